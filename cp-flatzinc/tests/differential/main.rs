//! Random small models through MiniZinc and `fzn-cp`, judged by brute force.
//!
//! `MINIZINC` names the program, if it is not `minizinc`, and `SEEDS=FIRST..END` chooses other models.

mod model;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use model::{Assignment, BOOLS, Generator, INTS, UNIVERSE};

const FLAGS: [&[&str]; 4] = [&[], &["-f"], &["--no-learning"], &["-f", "--no-learning"]];
const SEARCHES: [&str; 4] = [
    "",
    ":: int_search([z, y, x], first_fail, indomain_split)",
    ":: int_search([x, y], dom_w_deg, indomain_random) :: restart_luby(1)",
    ":: seq_search([bool_search([p], input_order, indomain_max), int_search([x, z], largest, indomain_median)])",
];

/// Runs the model of this seed, and says how the answer differs from brute force.
fn check(seed: u64, folder: &Path) -> Result<(), String> {
    let mut random = Generator::new(seed);
    let mut source = format!("include \"all_different.mzn\";\nvar set of {}..{}: s;\n", UNIVERSE[0], UNIVERSE[1]);
    let mut domains = Vec::new();
    for name in INTS {
        let (text, members) = random.set();
        source += &format!("var {text}: {name};\n");
        domains.push(members);
    }
    source.extend(BOOLS.map(|name| format!("var bool: {name};\n")));
    domains.extend(vec![vec![0, 1]; BOOLS.len() + UNIVERSE.len()]);
    let mut expected: Vec<Assignment> = domains.iter().fold(vec![Vec::new()], |starts, domain| {
        starts.iter().flat_map(|start| domain.iter().map(move |&value| [&start[..], &[value]].concat())).collect()
    });
    for _ in 0..random.pick(&[1, 2, 3]) {
        let depth = random.pick(&[2, 3, 4]);
        let constraint = random.bool(depth);
        source += &format!("constraint {};\n", constraint.text);
        expected.retain(|assignment| (constraint.value)(assignment));
    }
    let (direction, objective) = (random.pick(&[None, None, Some(1), Some(-1)]), random.objective());
    let goal = match direction {
        None => "satisfy".into(),
        Some(1) => format!("maximize {}", objective.text),
        Some(_) => format!("minimize {}", objective.text),
    };
    source += &format!("solve {} {goal};\n", random.pick(&SEARCHES));
    source += "output [show([x, y, z, bool2int(p), bool2int(q), bool2int(1 in s), bool2int(2 in s)])];\n";

    let flags = random.pick(&FLAGS);
    let context = |fault: String| format!("seed {seed} with {flags:?}: {fault}\n{source}");
    let mut found = solve(&source, flags, folder).map_err(context)?;
    let Some(direction) = direction else {
        found.sort();
        let fault = format!("the {} solutions found are not the {} expected", found.len(), expected.len());
        return if found == expected { Ok(()) } else { Err(context(fault)) };
    };
    if let Some(wrong) = found.iter().find(|solution| !expected.contains(solution)) {
        return Err(context(format!("{wrong:?} is not a solution")));
    }
    let gain = |assignment: &Assignment| direction * (objective.value)(assignment).unwrap();
    let gains: Vec<_> = found.iter().map(gain).collect();
    let best = expected.iter().map(gain).max();
    let is_right = gains.is_sorted_by(|a, b| a < b) && gains.last() == best.as_ref();
    if is_right { Ok(()) } else { Err(context(format!("the objective went {gains:?}, and the best is {best:?}"))) }
}

/// The solutions of a complete search, in the order found.
fn solve(source: &str, flags: &[&str], folder: &Path) -> Result<Vec<Assignment>, String> {
    let file = folder.join("model.mzn");
    fs::write(&file, source).unwrap();
    let mut minizinc = Command::new(env::var_os("MINIZINC").unwrap_or("minizinc".into()));
    minizinc.env("MZN_SOLVER_PATH", folder).arg("--solver").arg(folder.join("fzn-cp.msc"));
    let output = minizinc.args(["-a", "--non-unique", "-t", "20000"]).args(flags).arg(file).output().unwrap();
    let (printed, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let is_complete = printed.ends_with("==========\n") || printed.ends_with("=====UNSATISFIABLE=====\n");
    if !is_complete || errors.contains("fzn-cp:") {
        return Err(format!("{}: {errors}{}", output.status, printed.lines().last().unwrap_or_default()));
    }
    Ok(printed.lines().filter(|line| line.starts_with('[')).map(|line| serde_json::from_str(line).unwrap()).collect())
}

#[test]
#[ignore = "needs MiniZinc; .ci/checks/minizinc runs it"]
fn random_models_agree_with_brute_force() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("differential-{}", std::process::id()));
    assert!(
        Command::new(env!("CARGO_BIN_EXE_fzn-cp")).arg("--install-minizinc").arg(&folder).status().unwrap().success()
    );
    let seeds = env::var("SEEDS").unwrap_or("0..300".into());
    let (first, end) = seeds.split_once("..").expect("SEEDS is FIRST..END");
    let seeds = first.parse().unwrap()..end.parse().unwrap();
    let faults: Vec<_> = seeds.filter_map(|seed| check(seed, &folder).err()).collect();
    fs::remove_dir_all(folder).unwrap();
    assert!(faults.is_empty(), "{} models went wrong:\n\n{}", faults.len(), faults.join("\n"));
}
