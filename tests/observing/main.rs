//! Progress, logs, profiles, listings and reports, as a user of `cp` sees them.

mod browser;
mod listing;
mod log;
mod models;
mod profile;
mod progress;
mod report;

use std::fs;
use std::path::{Path, PathBuf};

/// An empty folder for one test.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("observing").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}
