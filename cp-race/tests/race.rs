//! The runner against a real solver, and against scripts that give wrong answers.

#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// A solver's name, what its script does, and what the runner must say of it.
const SCRIPTS: [(&str, &str, &str); 6] = [
    ("infeasible", "printf 'x = 1;\ny = 1;\n----------\n'", "does not satisfy the model"),
    ("suboptimal", "printf 'x = 4;\ny = 1;\n----------\n==========\n'", "answered 4, but the answer is 2"),
    ("refuter", "echo =====UNSATISFIABLE=====", "answered unsat, but the answer is 2"),
    ("crasher", "echo oops >&2; exit 3", "oops"),
    ("mute", "true", "stopped early without an answer"),
    ("sleeper", "printf 'x = 3;\ny = 1;\n----------\n'; exec sleep 100", "- (3)"),
];

#[test]
#[ignore = "needs MiniZinc and Gecode; .ci/checks/minizinc runs it"]
fn accepts_right_answers_and_names_wrong_ones() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("race");
    fs::create_dir_all(&folder).unwrap();
    let write = |name: &str, contents: &str| fs::write(folder.join(name), contents).unwrap();
    write("model.mzn", "int: n; var 1..n: x; var 1..n: y; constraint x > y; solve minimize x; output [\"done\"];");
    write("data.dzn", "n = 5;");
    write("list.tsv", "name\tmodel\tdata\texpect\nsmall\tmodel.mzn\tdata.dzn\t2\nother\tmissing.mzn\t-\tsat\n");
    let race = |solver: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cp-race"));
        command.current_dir(&folder).env("MZN_SOLVER_PATH", &folder);
        command.args([
            "run",
            "list.tsv",
            "--filter",
            "small",
            "-G",
            "std",
            "-t",
            "2",
            "--solver",
            solver,
            "--minizinc",
        ]);
        let output = command.arg(env::var_os("MINIZINC").unwrap_or("minizinc".into())).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };

    let (is_success, said) = race("gecode -f");
    assert!(is_success && said.contains("1 of 1"), "{said}");
    for (name, script, verdict) in SCRIPTS {
        write(name, &format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o755)).unwrap();
        let configuration =
            format!(r#"{{"id": "test.{name}", "name": "{name}", "version": "1", "executable": "./{name}"}}"#);
        write(&format!("{name}.msc"), &configuration);
        let (is_success, said) = race(name);
        assert!(is_success == (name == "sleeper") && said.contains(verdict) && said.contains("0 of 1"), "{said}");
    }

    // The cached FlatZinc must not outlive its data.
    write("data.dzn", "n = 1;");
    let (is_success, said) = race("gecode");
    assert!(!is_success && said.contains("answered unsat"), "{said}");
}
