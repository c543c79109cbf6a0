//! Standard error is only seen from outside, so these tests run this program again.

use std::process::Command;

use crate::models::golomb;

const SHOWS_PROGRESS: &str = "CP_TEST_SHOWS_PROGRESS";

#[test]
#[ignore = "the other tests run it, and read its standard error"]
fn child() {
    let solver = golomb(7).unwrap().solver();
    let solver = if std::env::var_os(SHOWS_PROGRESS).is_some() { solver.progress() } else { solver };
    assert_eq!(solver.solve().solution().unwrap().mark[6], 25);
}

fn stderr_of_child(variables: &[(&str, &str)]) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "--exact", "progress::child", "--nocapture"]).envs(variables.iter().copied());
    let output = command.output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("1 passed"));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_library_is_silent_unless_asked() {
    assert_eq!(stderr_of_child(&[]), "");
}

#[test]
fn a_pipe_gets_plain_lines() {
    let printed = stderr_of_child(&[(SHOWS_PROGRESS, "1")]);
    assert!(!printed.contains(['\x1b', '\r']), "{printed:?}");
    let last = printed.lines().last().unwrap();
    assert!(last.contains(" s  best 25  bound 25  gap 0%  nodes ") && last.ends_with("  optimal"), "{printed}");
}

#[test]
#[ignore = "needs `script`, from util-linux"]
fn a_terminal_gets_one_live_line_that_obeys_no_color() {
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let mut command = Command::new("script");
        command.args(["-qec", "\"$PROGRAM\" --ignored --exact progress::child --nocapture >/dev/null", "/dev/null"]);
        command.env("PROGRAM", std::env::current_exe().unwrap()).env(SHOWS_PROGRESS, "1");
        let output = command.env("TERM", "xterm").env("NO_COLOR", no_color).output().unwrap();
        let screen = String::from_utf8(output.stdout).unwrap();
        assert!(screen.contains("\r\x1b[K") && screen.contains("optimal"), "{screen:?}");
        assert_eq!((screen.matches('\n').count(), screen.contains("\x1b[0m")), (1, is_coloured), "{screen:?}");
    }
}
