//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

pub const USAGE: &str = "\
usage: jobshop [FILE [--instance NAME]] [--time-limit SECONDS] [--threads N] [--report PAGE]

FILE has the numbers of jobs and machines on one line, and then a line for each job: the machine (from 0) and the
duration of each of its steps. Taillard's two matrices, of times and of machines, are read too. Without FILE, a
built-in shop of 10 jobs and 10 machines is solved.
NAME picks one shop from a file of several: by the name on its line `instance NAME`, or by its number from 1.
PAGE is an HTML file to write, with the search and a chart of the schedule.
Ctrl-C stops the search, and shows the best schedule so far.";

#[derive(Debug, PartialEq)]
pub enum Command {
    Help,
    Solve { file: Option<PathBuf>, instance: Option<String>, effort: Effort, report: Option<PathBuf> },
}

#[derive(Debug, PartialEq)]
pub struct Effort {
    pub time_limit: Option<Duration>,
    pub threads: usize,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort { time_limit: None, threads: 1 }
    }
}

pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Command, String> {
    let (mut file, mut instance, mut effort, mut report) = (None, None, Effort::default(), None);
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy().into_owned();
        let (option, attached) = text.split_once('=').map_or((&*text, None), |(option, value)| (option, Some(value)));
        let mut value = || {
            let next = || arguments.next().map(|value| value.to_string_lossy().into_owned());
            attached.map(String::from).or_else(next).ok_or(format!("{option} needs a number"))
        };
        if text == "--help" || text == "-h" {
            return Ok(Command::Help);
        } else if option == "--time-limit" {
            effort.time_limit = Some(seconds(&value()?)?);
        } else if option == "--threads" {
            effort.threads = threads(&value()?)?;
        } else if option == "--instance" {
            instance = Some(value().map_err(|_| "--instance needs a name or a number")?);
        } else if option == "--report" {
            let path = attached.map(OsString::from).or_else(|| arguments.next());
            report = Some(path.ok_or("--report needs the name of a file")?.into());
        } else if text.starts_with('-') {
            return Err(format!("unknown option {text:?}\n{USAGE}"));
        } else if file.replace(PathBuf::from(argument)).is_some() {
            return Err(format!("{text:?} is a second file, and only one can be solved\n{USAGE}"));
        }
    }
    if instance.is_some() && file.is_none() {
        return Err("--instance needs a file to pick from".into());
    }
    Ok(Command::Solve { file, instance, effort, report })
}

fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=1024).contains(count));
    count.ok_or_else(|| format!("--threads needs a number from 1 to 1024, not {text:?}"))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| format!("--time-limit needs a number of seconds, such as 60 or 0.5, not {text:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> Result<Command, String> {
        parse(line.split_whitespace().map(OsString::from))
    }

    #[test]
    fn takes_a_file_and_a_limit_in_any_order() {
        let effort = Effort { time_limit: Some(Duration::from_millis(1500)), threads: 2 };
        let (file, instance) = (Some("a.txt".into()), Some("la01".into()));
        let expected = Ok(Command::Solve { file, instance, effort, report: Some("a.html".into()) });
        assert_eq!(parsed("a.txt --time-limit 1.5 --threads 2 --report a.html --instance la01"), expected);
        assert_eq!(parsed("--instance=la01 --report=a.html --threads=2 --time-limit=1.5 a.txt"), expected);
    }

    #[test]
    fn names_what_is_wrong() {
        for (line, cause) in [
            ("--time-limit", "needs a number"),
            ("--time-limit -1", "\"-1\""),
            ("--time-limit NaN", "\"NaN\""),
            ("--threads 0", "from 1 to 1024"),
            ("--report", "needs the name of a file"),
            ("a --instance", "needs a name or a number"),
            ("--instance 2", "needs a file"),
            ("--fast", "unknown option \"--fast\""),
            ("a b", "\"b\" is a second file"),
        ] {
            assert!(parsed(line).unwrap_err().contains(cause), "{line}");
        }
    }
}
