//! A lab for a course on constraint programming. `docs/lab.md` is its tutorial.

mod consistency;
mod filtering;
mod money;
mod network;
mod plot;
mod queens;
mod random;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod transition;

use std::error::Error;
use std::process::ExitCode;

use random::Class;

const USAGE: &str = "usage: lab [consistency | search | money | order | transition [PLOT.svg]]";
const EXPERIMENTS: [&str; 5] = ["consistency", "search", "money", "order", "transition"];
const CLASS: Class = Class { variables: 15, values: 8, density: 0.5 };

/// Runs the experiment that the arguments name, and gives what is to be printed.
fn run(arguments: &[&str]) -> Result<String, Box<dyn Error>> {
    let table = match arguments {
        _ if arguments.iter().any(|word| ["--help", "-h"].contains(word)) => return Ok(format!("{USAGE}\n")),
        [] => return EXPERIMENTS.iter().map(|name| Ok(format!("{name}\n\n{}\n", run(&[name])?))).collect(),
        ["consistency"] => filtering::compare(),
        ["search"] => queens::compare_searches(6),
        ["money"] => money::compare()?,
        ["order"] => queens::compare_orders(24)?,
        ["transition"] => transition::table(&transition::sweep(CLASS)),
        ["transition", file] => {
            let points = transition::sweep(CLASS);
            std::fs::write(file, plot::svg(CLASS, &points)).map_err(|error| format!("cannot write {file}: {error}"))?;
            transition::table(&points)
        }
        _ => return Err(format!("`{}` is not an experiment\n{USAGE}", arguments.join(" ")).into()),
    };
    Ok(table.to_string())
}

fn main() -> ExitCode {
    let Ok(arguments) = std::env::args_os().skip(1).map(|word| word.into_string()).collect::<Result<Vec<_>, _>>()
    else {
        eprintln!("error: an argument is not UTF-8");
        return ExitCode::FAILURE;
    };
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(results) => {
            print!("{results}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
