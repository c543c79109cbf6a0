//! Each mistake in `errors/` gets exactly the message beside it. `TRYBUILD=overwrite` writes them again.

use std::fs;

#[test]
fn each_mistake_gets_its_message() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}

#[test]
fn each_mistake_gets_one_error_and_no_engine_type() {
    let files = fs::read_dir("tests/errors").unwrap().map(|entry| entry.unwrap().path());
    let messages: Vec<_> = files.filter(|path| path.extension().is_some_and(|end| end == "stderr")).collect();
    assert!(messages.len() >= 25);
    for path in messages {
        let text = fs::read_to_string(&path).unwrap();
        let reports = text.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
        assert_eq!(reports.count(), 1, "{}", path.display());
        // rustc's own `help` and `note` lines name the traits that failed. The message and its label are ours.
        let mut ours = text.lines().filter(|line| line.starts_with("error") || line.contains('^'));
        assert!(!ours.any(|line| line.contains("__private")), "{} names a private item", path.display());
        for internal in ["shape::", "Term<", "__cp"] {
            assert!(!text.contains(internal), "{} mentions {internal}", path.display());
        }
    }
}
