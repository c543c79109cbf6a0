//! An installed solver with its flags, and one timed run of it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use wait_timeout::ChildExt;

/// How long a solver may overrun its time limit, to print its best solution, before it is killed.
const GRACE: Duration = Duration::from_secs(2);

pub struct Solver {
    /// The id and flags as the user wrote them.
    pub label: String,
    pub id: String,
    /// The library chosen with `-G`, in place of the solver's own.
    pub globals: Option<String>,
    /// The folder of the solver's own library.
    pub library: Option<PathBuf>,
    pub reads_json: bool,
    executable: PathBuf,
    flags: Vec<String>,
    standard_flags: Vec<String>,
}

/// What a solver's process did.
pub struct Run {
    pub time: Duration,
    pub output: String,
}

impl Solver {
    /// Finds the solver that `label` starts with among `installed`, the configurations that MiniZinc lists.
    pub fn find(label: &str, installed: &[Value], globals: Option<&str>) -> Result<Solver> {
        let mut words = label.split_whitespace();
        let name = words.next().context("a solver needs an id")?;
        let (mut flags, mut globals) = (Vec::new(), globals);
        while let Some(word) = words.next() {
            match word {
                "-G" => globals = Some(words.next().context("-G needs a library")?),
                _ => flags.push(word.to_owned()),
            }
        }
        let id_of = |config: &Value| config["id"].as_str().unwrap_or_default().to_owned();
        let is_named = |config: &&Value| id_of(config) == name || id_of(config).ends_with(&format!(".{name}"));
        let Some(config) = installed.iter().find(is_named) else {
            bail!(
                "MiniZinc has no solver `{name}`, only {}",
                installed.iter().map(id_of).collect::<Vec<_>>().join(", ")
            )
        };
        let path = |key: &str| config["extraInfo"][key].as_str().map(PathBuf::from);
        let standard_flags = config["stdFlags"].as_array().into_iter().flatten();
        Ok(Solver {
            label: label.to_owned(),
            id: id_of(config),
            globals: globals.map(str::to_owned),
            library: path("mznlib").filter(|folder| folder.is_dir()),
            reads_json: config["inputType"] == "JSON",
            executable: path("executable").with_context(|| format!("the solver `{name}` has no program to run"))?,
            flags,
            standard_flags: standard_flags.filter_map(Value::as_str).map(str::to_owned).collect(),
        })
    }

    /// Times the whole process. Output goes to files in `work`, so that a full pipe never holds the solver up.
    pub fn run(&self, flatzinc: &Path, limit: Duration, statistics: bool, work: &Path) -> Result<Run> {
        let supports = |flag| self.standard_flags.iter().any(|supported| supported == flag);
        let (output, errors) = (work.join("solver.out"), work.join("solver.err"));
        let mut command = Command::new(&self.executable);
        command.args(&self.flags);
        if supports("-t") {
            command.args(["-t", &limit.as_millis().to_string()]);
        }
        if statistics && supports("-s") {
            command.arg("-s");
        }
        command.arg(flatzinc).stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);

        let start = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot run {}", self.executable.display()))?;
        let status = child.wait_timeout(limit + GRACE)?;
        let time = start.elapsed();
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        match status {
            Some(status) => ensure!(status.success(), "{status}: {}", read(&errors)?.trim()),
            None => {
                child.kill()?;
                child.wait()?;
            }
        }
        Ok(Run { time, output: read(&output)? })
    }
}
