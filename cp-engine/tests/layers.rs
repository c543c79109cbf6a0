//! Each module imports only those that `lib.rs` lists above it, so there is no cycle. Tests may import any.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn imports_run_one_way() {
    let root = fs::read_to_string("src/lib.rs").unwrap();
    let modules: Vec<&str> = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(modules.len() > 10);
    let mut faults = Vec::new();
    for (place, module) in modules.iter().enumerate() {
        let files = sources(&Path::new("src").join(module));
        for file in files.iter().filter(|file| !file.iter().any(|part| part == "tests" || part == "tests.rs")) {
            let text = fs::read_to_string(file).unwrap();
            let code = text.lines().take_while(|line| !["#[test]", "mod tests {"].contains(line));
            for line in code.filter(|line| !line.trim_start().starts_with("//")) {
                let upward = modules[place + 1..].iter().find(|later| line.contains(&format!("crate::{later}::")));
                faults.extend(upward.map(|later| format!("{} imports {later}", file.display())));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}
