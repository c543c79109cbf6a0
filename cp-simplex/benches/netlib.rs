//! Solves the MPS files, or the folders of them, that it is given, and prints a line of tab-separated figures for each.
//!
//! `benches/peers/netlib.py` in the workspace runs this beside HiGHS.

mod mps;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use cp_simplex::Limits;

/// The time is the least of this many solves.
const RUNS: usize = 5;

fn main() -> ExitCode {
    // Cargo passes flags of its own.
    let paths: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if paths.is_empty() {
        eprintln!("usage: cargo bench -p cp-simplex --bench netlib -- <absolute path of an MPS file or a folder>...");
        return ExitCode::SUCCESS;
    }
    println!("problem\tstatus\tobjective\titerations\twork\tseconds");
    let failures = paths.iter().filter(|path| !visit(Path::new(path))).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Returns whether all could be read.
fn visit(path: &Path) -> bool {
    let outcome = if path.is_dir() {
        files(path).map(|files| files.iter().filter(|file| !visit(file)).count() == 0)
    } else {
        measure(path).map(|()| true)
    };
    outcome.inspect_err(|error| eprintln!("{}: {error}", path.display())).unwrap_or(false)
}

fn files(folder: &Path) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let mut files = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.is_file() && file.extension().is_some_and(|extension| extension == "mps"));
    files.sort();
    if files.is_empty() { Err("it has no `.mps` file".into()) } else { Ok(files) }
}

fn measure(file: &Path) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(file)?;
    let (loaded, offset) = mps::Mps::parse(&text)?.load();
    let run = |_| {
        let (mut lp, start) = (loaded.clone(), Instant::now());
        let status = lp.solve(Limits::NONE);
        (start.elapsed(), status, lp)
    };
    let (time, status, lp) = (0..RUNS).map(run).min_by_key(|run| run.0).expect("there is a run");
    let (name, objective) = (file.file_stem().unwrap_or_default().display(), lp.objective() + offset);
    let (iterations, work, seconds) = (lp.iterations(), lp.work() - loaded.work(), time.as_secs_f64());
    println!("{name}\t{status:?}\t{objective:.10e}\t{iterations}\t{work}\t{seconds:.6}");
    Ok(())
}
