//! Each global that our MiniZinc library makes native has the solutions of MiniZinc's own decomposition.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Calls on `x` (four values in `0..3`, indexed from 0), `y` (three in `1..3`), `n` (in `0..3`) `b` (two Booleans),
/// `s` (three sets), and the nodes `ns` and edges `es` of [`GRAPH`].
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
    "disjoint(s[1], s[2])",
    "all_disjoint(s)",
    "partition_set(s, {1, 3})",
    "s[1] < s[2] /\\ s[3] <= s[2]",
    "s[y[1]] = s[2] symdiff {1, 7} diff {7}",
    "connected(FROM, TO, ns, es)",
    "dconnected(FROM, TO, ns, es)",
    "subgraph(FROM, TO, ns, es) /\\ dag(FROM, TO, ns, es)",
    "reachable(FROM, TO, n, ns, es)",
    "dreachable(4, 6, FROM, TO, n, ns, es)",
    "tree(4, 6, FROM, TO, n, ns, es)",
    "dtree(FROM, TO, n, ns, es)",
    "dtree([f - 1 | f in FROM], [t - 1 | t in TO], n, array1d(0..3, ns), es)",
    "path(FROM, TO, n, 4, ns, es)",
    "dpath(4, 6, FROM, TO, 2, n, ns, es)",
    "steiner(4, 6, FROM, TO, [1, 2, 0, 1, -1, 1], ns, es, n)",
    "dsteiner(4, 6, FROM, TO, [1, 2, 0, 1, -1, 1], 2, ns, es, n)",
    "weighted_spanning_tree(4, 6, FROM, TO, [1, 2, 0, 1, -1, 1], es, n)",
    "bounded_dpath(FROM, TO, [1, 0, 0, 1, -1, 1], 1, 4, ns, es, n)",
];

/// A graph on four nodes, with opposite edges and a loop.
const GRAPH: &str = "array[int] of int: FROM = [1, 2, 3, 3, 2, 4]; array[int] of int: TO = [2, 3, 1, 4, 1, 4];";

/// The distinct values that the solutions give to the variables in `call`.
fn solutions(call: &str, library: &[&str], folder: &Path) -> Vec<String> {
    let mut source = format!("include \"globals.mzn\";\n{GRAPH}\n");
    if !library.is_empty() {
        source += "include \"nosets.mzn\";\n";
    }
    let names: Vec<&str> = call.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let declarations = [
        "array[0..3] of var 0..3: x",
        "array[1..3] of var 1..3: y",
        "var 0..3: n",
        "array[1..2] of var bool: b",
        "array[1..3] of var set of 1..3: s",
        "array[1..4] of var bool: ns",
        "array[1..6] of var bool: es",
    ];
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
    // MiniZinc's own library cannot reify these.
    let count = |call: &str| solutions(call, &[], &folder).len() - 1;
    for call in ["connected(FROM, TO, ns, es)", "dpath(FROM, TO, 1, 4, ns, es)", "dtree(4, 6, FROM, TO, 2, ns, es)"] {
        assert_eq!(count(call) + count(&format!("not {call}")), 1 << 10, "{call}");
    }
    fs::remove_dir_all(folder).unwrap();
    assert!(faults.is_empty(), "these have other solutions: {faults:#?}");
}
