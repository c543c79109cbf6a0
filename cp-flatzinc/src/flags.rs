//! The command line.

use std::path::PathBuf;
use std::time::Duration;

/// Solves a FlatZinc model, given as text or as JSON.
#[derive(clap::Parser)]
#[command(name = "fzn-cp", version, args_override_self = true)]
pub struct Flags {
    /// The model; standard input if absent or -
    pub file: Option<PathBuf>,
    /// Print every solution, or every improving one when optimizing
    #[arg(short, long)]
    pub all_solutions: bool,
    /// Stop after this many solutions of a satisfaction problem; 0 means all
    #[arg(short, long, value_name = "COUNT")]
    pub num_solutions: Option<u64>,
    /// Print every improving solution when optimizing
    #[arg(short, long)]
    pub intermediate: bool,
    /// Alternate the annotated search with the solver's own
    #[arg(short, long)]
    pub free_search: bool,
    /// The number of threads; 0 means one for each core
    #[arg(short, long, value_name = "THREADS")]
    pub parallel: Option<usize>,
    /// With several threads, give the same result in each run
    #[arg(long)]
    pub reproducible: bool,
    /// Search only part I of N, counting from 0; the parts are disjoint and cover the whole
    #[arg(long, value_name = "I/N", value_parser = parse_shard, default_value = "0/1")]
    pub shard: (usize, usize),
    /// The seed of random choices
    #[arg(short, long, value_name = "SEED", allow_negative_numbers = true)]
    pub random_seed: Option<i128>,
    /// Print statistics
    #[arg(short, long)]
    pub statistics: bool,
    /// Stop after this many milliseconds, reading included; 0 means no limit, and less means at once
    #[arg(short, long, value_name = "MS", allow_negative_numbers = true)]
    time_limit: Option<i128>,
    /// Stop with the best solution when the process takes this many megabytes, reading included
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..=1 << 40))]
    memory_limit: Option<u64>,
    /// Log progress to standard error
    #[arg(short, long)]
    pub verbose: bool,
    /// If there is no solution, print a minimal set of constraints that conflict
    #[arg(long)]
    pub explain: bool,
    /// Write an HTML page about the search to FILE
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Search without learning clauses
    #[arg(long)]
    pub no_learning: bool,
    /// Run only local search, which proves nothing; give it a time limit
    #[arg(long)]
    pub local_search: bool,
    /// Post the constraints as they are written
    #[arg(long)]
    pub no_presolve: bool,
    /// Print the model as the search would get it, and exit
    #[arg(long)]
    pub print_presolved: bool,
    /// Set tuning parameters, which may change in any release
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = parse_param)]
    pub param: Vec<(String, String)>,
    /// Has no effect: each solution is tested against the constraints before it is printed
    #[arg(long)]
    pub check_solutions: bool,
    /// Write the solver configuration and library to DIR, or to your MiniZinc solver folder, and exit
    #[arg(long, value_name = "DIR", conflicts_with = "file")]
    pub install_minizinc: Option<Option<PathBuf>>,
}

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers.filter(|(index, count)| index < count).ok_or("expected I/N with I from 0 to N - 1, such as 0/8")
}

fn parse_param(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE")
}

impl Flags {
    /// It is zero only if it has expired before the start.
    pub fn time_limit(&self) -> Option<Duration> {
        let milliseconds = self.time_limit.filter(|&milliseconds| milliseconds != 0)?;
        u64::try_from(milliseconds.max(0)).ok().map(Duration::from_millis)
    }

    /// In bytes.
    pub fn memory_limit(&self) -> Option<u64> {
        self.memory_limit.map(|megabytes| megabytes << 20)
    }

    /// How many solutions to look for, if not all of them.
    pub fn solution_limit(&self, is_optimization: bool) -> Option<u64> {
        match self.num_solutions {
            _ if is_optimization => None,
            Some(0) => None,
            None => (!self.all_solutions).then_some(1),
            limit => limit,
        }
    }
}
