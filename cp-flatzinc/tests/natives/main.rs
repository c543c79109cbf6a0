//! Each global that our MiniZinc library makes native is right in every context.
//!
//! The judge is MiniZinc's own decomposition at the root, which says on which values a call holds. What every other
//! context allows follows from that. `MINIZINC` names the program, and `NATIVES` keeps the calls that contain it.

mod cases;
mod model;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use cases::{CASES, Case};
use model::{Arguments, Assignment, Context, Model};

/// Expressions become variables as MiniZinc flattens them, so plain variables need fewer runs.
const RUNS: [(Context, Arguments); 7] = [
    (Context::Root, Arguments::Variables),
    (Context::Reified, Arguments::Variables),
    (Context::Root, Arguments::Expressions),
    (Context::Negated, Arguments::Expressions),
    (Context::Implied, Arguments::Expressions),
    (Context::Implying, Arguments::Expressions),
    (Context::Reified, Arguments::Expressions),
];

/// Makes MiniZinc replace each set by Booleans.
const NO_SETS: &str = "include \"nosets.mzn\";\n";

/// Runs MiniZinc with `fzn-cp`, in a folder of its own.
struct Runner {
    folder: PathBuf,
    /// The predicates in the FlatZinc that our library has led to.
    called: BTreeSet<String>,
}

fn minizinc() -> Command {
    Command::new(env::var_os("MINIZINC").unwrap_or("minizinc".into()))
}

impl Runner {
    fn new(name: &str) -> Runner {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("natives-{}-{name}", std::process::id()));
        let installed = Command::new(env!("CARGO_BIN_EXE_fzn-cp")).arg("--install-minizinc").arg(&folder).output();
        assert!(installed.unwrap().status.success());
        Runner { folder, called: BTreeSet::new() }
    }

    /// What MiniZinc prints on its standard output and error.
    fn run(&self, source: &str, flags: &[&str]) -> (String, String) {
        fs::write(self.folder.join("model.mzn"), source).unwrap();
        let mut minizinc = minizinc();
        minizinc.current_dir(&self.folder).arg("--solver").arg(self.folder.join("fzn-cp.msc"));
        let output = minizinc.args(flags).arg("model.mzn").output().unwrap();
        (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into())
    }

    fn solutions(&self, source: &str, flags: &[&str]) -> Result<BTreeSet<Assignment>, String> {
        let (printed, errors) = self.run(source, &[&["-a"], flags].concat());
        if !printed.ends_with("==========\n") && !printed.ends_with("=====UNSATISFIABLE=====\n") {
            return Err(format!("{errors}{}\n{source}", printed.lines().last().unwrap_or_default()));
        }
        Ok(printed.lines().filter(|line| line.starts_with('[')).map(|it| serde_json::from_str(it).unwrap()).collect())
    }

    fn check(&mut self, case: &Case) -> Result<(), String> {
        let model = Model::new(case.call);
        let decomposed = model.source(case.meaning, Context::Root, Arguments::Variables);
        let holding = self.solutions(&format!("{NO_SETS}{decomposed}"), &["-G", "std"])?;
        let assignments = model.assignments();
        if holding.is_empty() || holding.len() == assignments.len() {
            return Err("it should hold on some values, and not on all".into());
        }
        let mut sources =
            RUNS.map(|(context, arguments)| (context, model.source(case.call, context, arguments))).to_vec();
        if model.has_sets() && !case.global.is_empty() {
            let without_sets = |context| format!("{NO_SETS}{}", model.source(case.call, context, Arguments::Variables));
            sources.extend([Context::Root, Context::Reified].map(|context| (context, without_sets(context))));
        }
        for (context, source) in sources {
            let found = self.solutions(&source, &["--fzn", "model.fzn"])?;
            let mut expected = BTreeSet::new();
            for values in &assignments {
                let holds = holding.contains(&[&values[..], &[1]].concat());
                let flags = [false, true].into_iter().filter(|flag| context.allows(holds, *flag));
                expected.extend(flags.map(|flag| [&values[..], &[flag.into()]].concat()));
            }
            if let Some(odd) = found.symmetric_difference(&expected).next() {
                return Err(format!(
                    "{odd:?} is {} in\n{source}",
                    if found.contains(odd) { "wrong" } else { "missing" }
                ));
            }
            let flat = fs::read_to_string(self.folder.join("model.fzn")).unwrap();
            let calls = flat.lines().filter_map(|line| line.strip_prefix("constraint ")?.split_once('('));
            self.called.extend(calls.map(|(name, _)| name.to_owned()));
        }
        Ok(())
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.folder).unwrap();
    }
}

/// The name and text of each file at the top of the library.
fn library() -> Vec<(String, String)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("mznlib")).unwrap();
    let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files.map(|path| (path.file_stem().unwrap().to_str().unwrap().into(), fs::read_to_string(path).unwrap())).collect()
}

/// The predicates that the library declares with no body, and so leaves to `fzn-cp`.
fn declared() -> BTreeSet<String> {
    let code = |text: &str| text.lines().filter(|line| !line.starts_with('%')).collect::<String>();
    let code: String = library().iter().map(|(_, text)| code(text)).collect();
    let items = code.split(';').filter(|item| !item.contains('='));
    items.filter_map(|item| Some(item.split_once("predicate ")?.1.split_once('(')?.0.to_owned())).collect()
}

#[test]
fn each_global_of_the_library_has_a_case() {
    let files = library();
    // Brute force cannot list the values of floats.
    let globals = files.iter().filter_map(|(name, _)| name.strip_prefix("fzn_")).filter(|name| !name.contains("float"));
    let globals = globals.map(|name| name.strip_suffix("_reif").unwrap_or(name));
    let missing: BTreeSet<_> = globals.filter(|name| CASES.iter().all(|case| case.global != *name)).collect();
    assert!(files.len() > 100 && missing.is_empty(), "{missing:?}");
}

#[test]
fn the_library_does_not_let_minizinc_half_reify() {
    assert_eq!(declared().iter().find(|name| name.ends_with("_imp")), None);
    assert!(library().iter().all(|(_, text)| !text.contains("_imp(")));
}

#[test]
#[ignore = "needs MiniZinc; .ci/checks/minizinc runs it"]
fn each_native_is_right_in_every_context() {
    let (filter, next) = (env::var("NATIVES").unwrap_or_default(), AtomicUsize::new(0));
    let cases: Vec<_> = CASES.iter().filter(|case| case.call.contains(&filter)).collect();
    let work = |number: usize| {
        let (mut runner, mut faults) = (Runner::new(&number.to_string()), Vec::new());
        while let Some(case) = cases.get(next.fetch_add(1, Ordering::Relaxed)) {
            faults.extend(runner.check(case).err().map(|fault| format!("{}: {fault}", case.call)));
        }
        (faults, std::mem::take(&mut runner.called))
    };
    let (faults, called): (Vec<_>, Vec<_>) = thread::scope(|scope| {
        let numbers = 0..thread::available_parallelism().unwrap().get();
        let workers: Vec<_> = numbers.map(|number| scope.spawn(move || work(number))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).unzip()
    });
    let faults = faults.concat();
    assert!(faults.is_empty(), "{} calls went wrong:\n\n{}", faults.len(), faults.join("\n"));
    let mut unused = declared();
    unused.retain(|name| !name.contains("float") && called.iter().all(|called| !called.contains(name)));
    assert!(unused.is_empty() || !filter.is_empty(), "no case leads to {unused:?}");
}

#[test]
#[ignore = "needs MiniZinc; .ci/checks/minizinc runs it"]
fn parameters_have_their_standard_names() {
    // An older MiniZinc has other names, and no way to check them.
    let flag = "--warn-non-authoritative-names";
    let help = minizinc().arg("--help").output().unwrap().stdout;
    let flags = if String::from_utf8_lossy(&help).contains(flag) { &[flag][..] } else { &[] };
    let (printed, warnings) = Runner::new("names").run("include \"globals.mzn\";", flags);
    assert_eq!((printed.as_str(), warnings.as_str()), ("----------\n", ""));
}

#[test]
#[ignore = "needs MiniZinc; .ci/checks/minizinc runs it"]
fn an_index_needs_no_bounds() {
    let runner = Runner::new("unbounded");
    for (call, expected) in [
        ("circuit(w)", &[[2, 3, 1], [3, 1, 2]][..]),
        (r"subcircuit(w) /\ w[1] = w[2] + 1", &[[2, 1, 3], [3, 2, 1]]),
        ("inverse(w, [3, 1, 2])", &[[2, 3, 1]]),
        ("int_set_channel(w, [{3}, 1..2])", &[[2, 2, 1]]),
    ] {
        let source =
            format!("include \"globals.mzn\"; array [1..3] of var int: w; constraint {call}; output [show(w)]");
        assert_eq!(runner.solutions(&source, &[]), Ok(expected.iter().map(Vec::from).collect()), "{call}");
    }
}
