//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

pub const USAGE: &str = "\
usage: jobshop [FILE] [--time-limit SECONDS]

FILE has the numbers of jobs and machines on one line, and then a line for each job: the machine (from 0) and the
duration of each of its steps. Without it, a built-in shop of 10 jobs and 10 machines is solved.";

#[derive(Debug, PartialEq)]
pub enum Command {
    Help,
    Solve { file: Option<PathBuf>, time_limit: Option<Duration> },
}

pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Command, String> {
    let (mut file, mut time_limit) = (None, None);
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy().into_owned();
        if text == "--help" || text == "-h" {
            return Ok(Command::Help);
        } else if text == "--time-limit" {
            let value = arguments.next().ok_or("--time-limit needs a number of seconds")?;
            time_limit = Some(seconds(&value.to_string_lossy())?);
        } else if let Some(value) = text.strip_prefix("--time-limit=") {
            time_limit = Some(seconds(value)?);
        } else if text.starts_with('-') {
            return Err(format!("unknown option {text:?}\n{USAGE}"));
        } else if file.replace(PathBuf::from(argument)).is_some() {
            return Err(format!("{text:?} is a second file, and only one can be solved\n{USAGE}"));
        }
    }
    Ok(Command::Solve { file, time_limit })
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
        let expected = Ok(Command::Solve { file: Some("a.txt".into()), time_limit: Some(Duration::from_millis(1500)) });
        assert_eq!(parsed("a.txt --time-limit 1.5"), expected);
        assert_eq!(parsed("--time-limit=1.5 a.txt"), expected);
    }

    #[test]
    fn names_what_is_wrong() {
        for (line, cause) in [
            ("--time-limit", "needs a number"),
            ("--time-limit -1", "\"-1\""),
            ("--time-limit NaN", "\"NaN\""),
            ("--fast", "unknown option \"--fast\""),
            ("a b", "\"b\" is a second file"),
        ] {
            assert!(parsed(line).unwrap_err().contains(cause), "{line}");
        }
    }
}
