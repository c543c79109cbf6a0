//! `fzn-cp`: solves FlatZinc with the cp engine, as a back end for MiniZinc.

mod annotation;
mod assumptions;
mod builder;
mod error;
mod explain;
mod flags;
mod floats;
mod install;
mod limits;
mod names;
mod observe;
mod output;
mod predicates;
mod read;
mod report;
mod solve;
mod statistics;
mod strategy;
#[cfg(test)]
mod testing;
mod value;
mod watchdog;

use clap::Parser;

fn main() {
    let flags = flags::Flags::parse();
    let outcome = match &flags.install_minizinc {
        Some(folder) => install::install(folder.as_deref()),
        None => solve::run(&flags).map(|never| match never {}),
    };
    match outcome {
        Ok(configuration) => report::log(format_args!("installed {}", configuration.display())),
        Err(message) => report::fail(message),
    }
}
