//! Races MiniZinc solvers on a list of instances, checks every answer, and prints a table and a score.

mod cactus;
mod generate;
mod instances;
mod minizinc;
mod outcome;
mod race;
mod solver;
mod table;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// Races MiniZinc solvers, and checks their answers.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Time each solver on each instance, one process at a time. Fails if an answer is wrong or a solver crashes.
    Run(Box<race::Settings>),
    /// Write FlatZinc that is large but trivial to solve to standard output, to measure reading and posting.
    Generate {
        /// The size of the file.
        megabytes: u32,
    },
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Run(settings) => race::run(&settings),
        Command::Generate { megabytes } => {
            let mut out = BufWriter::new(io::stdout().lock());
            generate::write(&mut out, u64::from(megabytes) * 1_000_000)?;
            Ok(out.flush()?)
        }
    }
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cp-race: {error:#}");
            ExitCode::FAILURE
        }
    }
}
