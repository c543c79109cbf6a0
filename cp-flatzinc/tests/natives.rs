//! Each global that our MiniZinc library makes native has the solutions of MiniZinc's own decomposition.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Calls on `x` (four values in `0..3`, indexed from 0), `y` (three in `1..3`), `n` (in `0..3`) and `b` (two Booleans).
const CALLS: &[&str] = &[
    "all_different([x[0], x[1], y[1], n])",
    "alldifferent_except_0(x)",
    "alldifferent_except(x, {1, 3})",
    "bin_packing(3, x, array1d(0..3, [2, 1, 0, 2]))",
    "bin_packing_capa(array1d(1..3, [2, 0, 3]), y, [2, 1, 2])",
    "bin_packing_load(x, [y[1] - 1, y[2], n], [1, 2, 0])",
    "circuit(x)",
    "circuit(y)",
    "subcircuit(x)",
    "cumulative([x[0], x[1], x[2]], [2, n, 1], [1, 2, x[3]], y[1])",
    "diffn([x[0], x[1]], [x[2], x[3]], [n, 2], [y[1], 1])",
    "diffn_nonstrict([x[0], x[1]], [x[2], x[3]], [n, 2], [y[1] - 1, 2])",
    "disjunctive([x[0], x[1], x[2]], [2, n, x[3]])",
    "disjunctive_strict([x[0], x[1], x[2]], [2, n, x[3]])",
    "global_cardinality(x, [0, 2], [n, y[1]])",
    "global_cardinality_closed(x, [0, 2, 3], [n, y[1], y[2]])",
    "global_cardinality(x, [1, 2], [0, 1], [2, 1])",
    "global_cardinality_closed(x, [1, 2], [0, 1], [3, 2])",
    "inverse(y, [x[0], x[1], x[2]])",
    "inverse(array1d(0..2, y), [x[0], x[1], x[2]])",
    "regular(y, 2, 3, [| 1, 2, 0 | 0, 1, 2 |], 1, {2})",
    "regular(x, 2, 0..2, array2d(1..2, 0..2, [1, 2, 0, 0, 1, 2]), 2, {1})",
    "regular_nfa(y, 2, 3, [| {1, 2}, {2}, {} | {}, {1}, {1, 2} |], 1, {2})",
    "cost_regular(y, 2, 3, [| 1, 2, 0 | 0, 1, 2 |], 1, {1, 2}, [| 1, 0, 5 | 4, 2, -1 |], n)",
    "mdd([y[1], y[2]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2, 3}, {3}, {1, 2}], [2, 3, 0, 0])",
    "mdd_nondet([y[1], y[2]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1, 2}, {2}, {3}, {1}], [2, 3, 0, 0])",
    "table([x[0], y[1], x[0]], [| 0, 1, 0 | 1, 2, 2 | 3, 3, 3 | 2, 7, 2 |])",
    "table(b, [| true, false | false, false |])",
];

/// The distinct values that the solutions give to the variables in `call`.
fn solutions(call: &str, library: &[&str], folder: &Path) -> Vec<String> {
    let mut source = String::from("include \"globals.mzn\";\ninclude \"nosets.mzn\";\n");
    let names: Vec<&str> = call.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let declarations =
        ["array[0..3] of var 0..3: x", "array[1..3] of var 1..3: y", "var 0..3: n", "array[1..2] of var bool: b"];
    let is_used = |declaration: &&str| declaration.rsplit(' ').next().is_some_and(|name| names.contains(&name));
    source.extend(declarations.into_iter().filter(is_used).map(|declaration| format!("{declaration};\n")));
    let file = folder.join("model.mzn");
    fs::write(&file, format!("{source}constraint {call};\nsolve satisfy;\n")).unwrap();

    let mut minizinc = Command::new(env::var_os("MINIZINC").unwrap_or("minizinc".into()));
    minizinc.env("MZN_SOLVER_PATH", folder).arg("--solver").arg(folder.join("fzn-cp.msc"));
    let output = minizinc.arg("-a").args(library).arg(file).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(
        printed.ends_with("==========\n"),
        "{call} {library:?}: {printed}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut found: Vec<String> = printed.split("----------\n").map(String::from).collect();
    found.sort();
    found
}

#[test]
#[ignore = "needs MiniZinc; .ci/checks/minizinc runs it"]
fn native_globals_agree_with_their_decompositions() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("natives-{}", std::process::id()));
    let installed = Command::new(env!("CARGO_BIN_EXE_fzn-cp")).arg("--install-minizinc").arg(&folder).status();
    assert!(installed.unwrap().success());
    let differs = |call: &&&str| solutions(call, &[], &folder) != solutions(call, &["-G", "std"], &folder);
    let faults: Vec<_> = CALLS.iter().filter(differs).collect();
    fs::remove_dir_all(folder).unwrap();
    assert!(faults.is_empty(), "these have other solutions: {faults:#?}");
}
