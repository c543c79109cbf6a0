//! `-s`: blocks of statistics, under MiniZinc's names.

use std::fmt::{Display, Write};
use std::fs;
use std::time::{Duration, Instant};

use cp_engine::Search;

const KINDS: [&str; 4] = ["intVariables", "boolVariables", "floatVariables", "setVariables"];

pub struct Statistics {
    init_time: Duration,
    search_start: Instant,
    /// How many the file declares of each of the [`KINDS`].
    variables: [usize; 4],
}

impl Statistics {
    /// For a search that starts now, in a run that began at `start`.
    pub fn new(start: Instant, variables: [usize; 4]) -> Statistics {
        Statistics { init_time: start.elapsed(), search_start: Instant::now(), variables }
    }

    /// The state of `search`, as one block of comments.
    pub fn block(&self, search: &Search) -> String {
        let mut text = String::new();
        let mut line = |name: &str, value: &dyn Display| _ = writeln!(text, "%%%mzn-stat: {name}={value}");
        for (name, time) in [("initTime", self.init_time), ("solveTime", self.search_start.elapsed())] {
            line(name, &format_args!("{:.6}", time.as_secs_f64()));
        }
        if let Some(objective) = search.real_objective() {
            objective.value().inspect(|value| line("objective", &format_args!("{value:?}")));
            if objective.bound().is_finite() {
                line("objectiveBound", &format_args!("{:?}", objective.bound()));
            }
        } else if let Some(objective) = search.objective() {
            objective.value().inspect(|value| line("objective", value));
            line("objectiveBound", &objective.bound());
        }
        let stats = search.stats();
        for (name, count) in [
            ("nSolutions", stats.solutions),
            ("nodes", stats.nodes),
            ("failures", stats.failures),
            ("restarts", stats.restarts),
            ("propagations", stats.propagations),
            ("nogoods", stats.nogoods),
            ("peakDepth", stats.peak_depth),
            ("propagators", stats.propagators),
            ("variables", stats.variables),
        ] {
            line(name, &count);
        }
        KINDS.into_iter().zip(self.variables).for_each(|(name, count)| line(name, &count));
        peak_megabytes().inspect(|peak| line("peakMem", &format_args!("{peak:.2}")));
        text + "%%%mzn-stat-end\n"
    }
}

/// The most memory that the process has had resident, where the system tells that in a file, as Linux does.
fn peak_megabytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kilobytes.trim().parse::<f64>().ok()? / 1024.0)
}
