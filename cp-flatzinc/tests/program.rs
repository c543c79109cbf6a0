//! The program as MiniZinc and a shell see it.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_fzn-cp");
const SATISFY: &str = "var 1..3: x :: output_var; var bool: hidden; solve :: int_search([x], input_order, indomain_min, complete) satisfy;";

fn start(flags: &str, model: &str) -> Child {
    let mut command = Command::new(PROGRAM);
    command.args(flags.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(model.as_bytes()).unwrap();
    child
}

/// The output of a successful run, on one line, with `/` after a solution and `!` for a complete search.
fn run(flags: &str, model: &str) -> String {
    let output = start(flags, model).wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)
        .unwrap()
        .replace("----------\n", "/")
        .replace("==========\n", "!")
        .replace('\n', "")
}

/// Thirty pigeons in 29 holes, unless `x` is 0: a solution is easy, and a proof of optimality out of reach.
fn endless() -> String {
    let mut model = "var 0..1: x :: output_var; var bool: on; array [1..30] of var 1..29: hole;".to_owned();
    model += "constraint bool2int(on, x);";
    for (a, b) in (1..=30).flat_map(|a| (1..a).map(move |b| (a, b))) {
        model += &format!("constraint int_ne_imp(hole[{a}], hole[{b}], on);");
    }
    model + "solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
}

#[test]
fn flags_choose_which_solutions_are_printed() {
    let maximize = SATISFY.replace("satisfy", "maximize x");
    let all = "x = 1;/x = 2;/x = 3;/!";
    for (flags, model, expected) in [
        ("", SATISFY, "x = 1;/"),
        ("-i -", SATISFY, "x = 1;/"),
        ("-a", SATISFY, all),
        ("-n 0", SATISFY, all),
        ("-n 2", SATISFY, "x = 1;/x = 2;/"),
        ("-a -n 2", SATISFY, "x = 1;/x = 2;/"),
        ("-n 4 --no-learning -p 2 -r -5 -t 0 -v", SATISFY, all),
        ("", &maximize, "x = 3;/!"),
        ("-f -n 1", &maximize, "x = 3;/!"),
        ("-a", &maximize, all),
        ("-i", &maximize, all),
        ("", "solve minimize 4;", "/!"),
        ("", "constraint int_lt(2, 1); solve satisfy;", "=====UNSATISFIABLE====="),
    ] {
        assert_eq!(run(flags, model), expected, "{flags} on {model}");
    }
}

#[test]
fn statistics_have_the_standard_names() {
    let output = run("-s", &SATISFY.replace("satisfy", "maximize x"));
    for part in ["objective=3%", "objectiveBound=3%", "nSolutions=3%", "intVariables=1%", "nodes=", "solveTime="] {
        assert!(output.contains(&format!("%%%mzn-stat: {part}")), "{part} in {output}");
    }
    assert!(output.ends_with("%%%mzn-stat-end"));
    if cfg!(target_os = "linux") {
        let peak: f64 = output.rsplit("peakMem=").next().unwrap().trim_end_matches("%%%mzn-stat-end").parse().unwrap();
        assert!((0.5..500.0).contains(&peak), "{peak}");
    }
}

#[test]
fn each_solution_has_its_own_statistics_before_its_separator() {
    let maximize = SATISFY.replace("satisfy", "maximize x");
    for (flags, values) in [("-s -a", 1..=3), ("-s", 3..=3)] {
        let output = run(flags, &maximize);
        let (solutions, last) = output.rsplit_once("/!").unwrap();
        assert_eq!(solutions.split('/').count(), values.clone().count(), "{output}");
        for (text, x) in solutions.split('/').zip(values) {
            assert!(text.starts_with(&format!("x = {x};%%%")) && text.ends_with("%%%mzn-stat-end"), "{text}");
            assert!(text.contains(&format!("objective={x}%")) && text.contains(&format!("nSolutions={x}%")), "{text}");
        }
        assert!(last.contains("objectiveBound=3%"), "{last}");
    }
}

#[test]
fn a_list_of_points_from_a_continuum_is_not_called_complete() {
    let k = "var 1..2: k :: output_var; var 0.0..1.0: x";
    let search = ":: float_search([x], 2.0, input_order, indomain_split, complete)";
    for (model, is_complete) in [
        (format!("{k} :: output_var; solve satisfy;"), false),
        (format!("{k} :: output_var; constraint float_le(x, 0.5); solve satisfy;"), false),
        (format!("{k}; solve {search} satisfy;"), false),
        (format!("{k}; constraint float_le(x, 0.5); solve satisfy;"), true),
        (format!("{k} :: output_var; solve maximize x;"), true),
        (format!("{k} :: output_var; solve maximize k;"), true),
        ("var 0.5..0.5: x :: output_var; solve satisfy;".into(), true),
    ] {
        for flags in ["-a", "-n 1000 -f"] {
            assert!(run(flags, &model).ends_with(if is_complete { "/!" } else { "/" }), "{flags} on {model}");
        }
    }
    let impossible = format!("{k} :: output_var; constraint float_le(2.0, x); solve satisfy;");
    assert_eq!(run("-a", &impossible), "=====UNSATISFIABLE=====");
}

#[test]
fn assumptions_hold_and_a_proof_names_a_minimal_core_of_them() {
    let declarations =
        "var 1..9: x :: output_var; var bool: low; var bool: high; var bool: odd; var bool: an_alias = low;
        array [1..2] of var bool: both = [low, high]; array [1..2] of var bool: unnamed;
        constraint int_le_imp(x, 4, low); constraint int_le_imp(6, x, high); constraint set_in_imp(x, {3, 7}, odd);
        constraint bool_not(unnamed[1], unnamed[2]);";
    let unsatisfiable = |core: &str| format!("%%%mzn-core: [{core}]=====UNSATISFIABLE=====");
    for (calls, goal, expected) in [
        ("fzn_assume([odd, high])", "satisfy", "x = 7;/".to_owned()),
        ("fzn_assume([high, true, odd, an_alias])", "satisfy", unsatisfiable("high, low")),
        ("fzn_assume([odd]); constraint fzn_assume(both)", "minimize x", unsatisfiable("low, high")),
        ("fzn_assume(unnamed)", "satisfy", unsatisfiable("unnamed[1], unnamed[2]")),
        ("fzn_assume([odd, false])", "satisfy", unsatisfiable("false")),
        ("fzn_assume([odd]); constraint int_lt(x, 1)", "satisfy", unsatisfiable("")),
        ("fzn_assume([low, odd])", "minimize x", "x = 3;/%%%mzn-core: [odd, x < 3]!".into()),
        ("fzn_assume([low, odd])", "maximize x", "x = 3;/%%%mzn-core: [low, odd, x > 3]!".into()),
    ] {
        let model = format!("{declarations} constraint {calls}; solve {goal};");
        for flags in ["", "-f --no-learning -p 2"] {
            assert_eq!(run(flags, &model), expected, "{calls}");
        }
    }
}

#[test]
fn on_restart_is_refused_by_name() {
    let child = start("", "var 1..5: s; constraint fzn_on_restart_status(s); solve satisfy;");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    assert!(
        String::from_utf8(output.stderr).unwrap().contains("`fzn_on_restart_status`: `on_restart` is not supported")
    );
}

#[test]
fn a_fault_names_the_file_and_line_and_fails() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("faulty.fzn");
    fs::write(&path, "var bool: b;\nconstraint bool_foo(b);\n").unwrap();
    let fault = || {
        let output = Command::new(PROGRAM).arg(&path).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(fault(), format!("fzn-cp: error: {}: line 2: unknown predicate `bool_foo`\n", path.display()));
    if cfg!(unix) {
        // The file is sparse, and takes no space.
        File::create(&path).unwrap().set_len(5_000_000_000).unwrap();
        assert!(fault().contains("limit of 4000000000 bytes"));
    }
    fs::remove_file(&path).unwrap();
    assert!(fault().contains("faulty.fzn: "));
}

#[test]
fn the_time_limit_ends_a_search() {
    let output = run("-t 200", &endless());
    assert!(["x = 0;/", "=====UNKNOWN====="].contains(&output.as_str()), "{output}");
}

#[test]
fn the_memory_limit_ends_a_run_with_its_reason() {
    // No process is this small, so it stops while it waits for input.
    let mut child = start("--memory-limit 1", "var bool: b;");
    let _still_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert_eq!(output.stdout, b"% Stopped at the memory limit.\n=====UNKNOWN=====\n");
    assert_eq!(run("--memory-limit 1000", SATISFY), "x = 1;/");
}

#[test]
fn local_search_alone_claims_no_optimum() {
    let model = "var 1..9: x :: output_var; solve maximize x;";
    assert_eq!([run("--local-search", model), run("", model)], ["x = 9;/", "x = 9;/!"]);
}

#[test]
fn a_negative_time_limit_has_expired() {
    for flags in ["-t -1", "--time-limit -99999999999999999999"] {
        assert_eq!(run(flags, ""), "=====UNKNOWN=====");
    }
    assert_eq!(run("-t 18446744073709551615", SATISFY), "x = 1;/");
}

#[test]
fn the_time_limit_ends_a_wait_for_input() {
    let mut child = start("-t 50", "var bool: b;");
    let _still_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert_eq!(output.stdout, b"=====UNKNOWN=====\n");
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    for signal in ["INT", "TERM"] {
        let mut child = start("-v", &endless());
        drop(child.stdin.take());
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("objective 0")));
        Command::new("sh").args(["-c", &format!("kill -s {signal} {}", child.id())]).status().unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        assert_eq!(output.stdout, b"x = 0;\n----------\n");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start("-a", "array [1..60] of var bool: bs :: output_array([1..60]); solve satisfy;");
    drop(child.stdin.take());
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
#[test]
fn installs_to_the_users_folder_and_replaces_an_older_library() {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("a \"home\"");
    let solvers = home.join(".minizinc/solvers");
    let stale = solvers.join("fzn-cp-library/stale.mzn");
    fs::create_dir_all(stale.parent().unwrap()).unwrap();
    fs::write(&stale, "").unwrap();
    assert!(Command::new(PROGRAM).arg("--install-minizinc").env("HOME", &home).output().unwrap().status.success());
    let configuration: serde_json::Value =
        serde_json::from_slice(&fs::read(solvers.join("fzn-cp.msc")).unwrap()).unwrap();
    assert!(Path::new(configuration["executable"].as_str().unwrap()).is_file());
    assert!(solvers.join(configuration["mznlib"].as_str().unwrap()).join("redefinitions.mzn").is_file());
    assert!(!stale.exists());
}

#[test]
fn the_solver_configuration_has_every_flag_and_kind_of_variable() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("configured");
    assert!(Command::new(PROGRAM).arg("--install-minizinc").arg(&folder).output().unwrap().status.success());
    let configuration: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("fzn-cp.msc")).unwrap()).unwrap();
    let list = |key: &str| configuration[key].as_array().unwrap().iter();
    assert!(["int", "float", "set"].iter().all(|kind| list("tags").any(|tag| tag == kind)));

    let declared = list("stdFlags").chain(list("extraFlags").map(|flag| &flag[0])).map(|name| name.as_str().unwrap());
    let declared: BTreeSet<&str> = declared.chain(["-h", "-V", "--install-minizinc"]).collect();
    let help = String::from_utf8(start("--help", "").wait_with_output().unwrap().stdout).unwrap();
    let first_words = help.lines().filter_map(|line| line.trim_start().split([' ', ',']).next());
    assert_eq!(declared, first_words.filter(|word| word.starts_with('-')).collect());

    for (name, kind, default) in
        [("--no-presolve", "bool", "false"), ("--shard", "string", "0/1"), ("--report", "string", "")]
    {
        assert!(list("extraFlags").any(|flag| flag[0] == name && flag[2] == kind && flag[3] == default), "{name}");
    }
}

#[test]
fn threads_and_shards_give_each_solution_once() {
    let sorted = |text: String| {
        let mut solutions: Vec<String> = text.split_terminator('/').map(String::from).collect();
        solutions.sort();
        solutions.concat()
    };
    assert_eq!(sorted(run("-a -p 2", SATISFY)), "!x = 1;x = 2;x = 3;");
    assert_eq!(sorted(run("-a --shard 0/2", SATISFY) + &run("-a --shard 1/2", SATISFY)), "x = 1;x = 2;x = 3;");
    assert_eq!(run("-p 2 -f", &SATISFY.replace("satisfy", "maximize x")), "x = 3;/!");
    assert_eq!(run("--shard 1/2", "var 1..2: x; constraint int_lt(x, x); solve satisfy;"), "=====UNKNOWN=====");
    assert!(!start("--shard 2/2", "").wait_with_output().unwrap().status.success());
}

#[test]
fn explain_prints_a_minimal_conflict_in_the_models_words() {
    let model = r#"var 0..9: x; var 0..9: y;
        constraint int_lt(x, y) :: mzn_constraint_name("order") :: mzn_path("/a/m.mzn|3|1|3|9|ca|forall;/a/m.mzn|4|2|4|2|i=2;");
        constraint int_le(x, 7);
        constraint int_le(y, x);
        solve satisfy;"#;
    let expected = "% These 2 constraints cannot hold together within the domains:\
        %   order   m.mzn:4   where i = 2   (int_lt at line 2)%   int_le at line 4=====UNSATISFIABLE=====";
    assert_eq!(run("--explain", model), expected);
    assert_eq!(run("--explain", SATISFY), "x = 1;/");
}

#[test]
fn report_writes_a_page_in_the_models_names_and_changes_no_output() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (source, page) = (folder.join("reported.fzn"), folder.join("reported.html"));
    let solve = |model: &str, flags: &[&str], page: &Path| {
        fs::write(&source, model).unwrap();
        let output = Command::new(PROGRAM).arg(&source).args(flags).arg("--report").arg(page).output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let has = |text: &str| fs::read_to_string(&page).unwrap().contains(text);

    let model = "var 1..2: a; var 1..2: b; array [1..2] of var int: x :: output_array([3..3, 1..2]) = [a, b];
        constraint int_lt(a, b); solve maximize a;";
    assert_eq!(solve(model, &[], &page).1, "x = array2d(3..3, 1..2, [1, 2]);\n----------\n==========\n");
    assert!(has(r#""status":"optimal""#) && has(r#""name":"x[3]","first":1,"isSet":false,"values":["1","2"]"#));

    let infeasible = r#"var 0..9: x; var 0..9: y;
        constraint int_lt(x, y) :: mzn_constraint_name("order") :: mzn_path("/a/m.mzn|4|2|4|2|i=2;");
        constraint int_le(y, x); solve satisfy;"#;
    assert_eq!(solve(infeasible, &[], &page).1, "=====UNSATISFIABLE=====\n");
    assert!(has(r#"{"place":"m.mzn:4","label":"order","text":"int_lt","loops":"where i = 2"}"#));
    assert!(has(r#"{"place":"","label":"","text":"int_le","loops":"at line 3"}"#));

    assert_eq!(solve(&endless(), &["-t", "1000"], &page).0, Some(0));
    assert!(has(r#""stoppedBy":"a request to stop""#));

    for (path, cause) in [(folder.join("missing/page.html"), "missing"), (source.clone(), "that is the model")] {
        let (code, output, errors) = solve(model, &[], &path);
        assert!(errors.contains("cannot write the report") && errors.contains(cause), "{errors}");
        assert_eq!((code, output.as_str(), fs::read_to_string(&source).unwrap().as_str()), (Some(1), "", model));
    }
}

#[test]
fn a_linear_objective_is_proved_unbounded() {
    for model in [
        "var int: y :: output_var; solve maximize y;",
        "var int: x; var int: y; constraint int_lin_le([2, -3], [x, y], 5); solve maximize x;",
        "var float: x; var float: y; constraint float_lin_le([2.5, -3.0], [x, y], 5.0); solve maximize x;",
    ] {
        let output = start("", model).wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"=====UNBOUNDED=====\n"[..]), "{model}");
    }
}

#[test]
fn an_answer_that_rests_on_the_range_is_an_error_that_names_the_variable() {
    let square = "var 2000000000..3000000000: x; var int: y :: output_var; constraint int_times(x, x, y);";
    let gapped = "var int: y :: output_var; var bool: b; constraint int_ne_reif(y, 7, b); solve maximize y;";
    let task = "var int: y; var 0..9: z; constraint fzn_cumulative([z, y], [2, 3], [1, 1], 1); solve satisfy;";
    for model in [gapped, &format!("{square} solve satisfy;"), task] {
        let output = start("", model).wait_with_output().unwrap();
        let [shown, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.code() == Some(1) && error.contains("`y`"), "{model} gave {error}");
        assert!(!shown.contains("----------") && !shown.contains("=========="), "{model} gave {shown}");
        assert!(!shown.contains("UNSATISFIABLE"), "{model} gave {shown}");
    }
    assert_eq!(run("", "var int: y :: output_var; constraint int_le(3, y); solve minimize y;"), "y = 3;/!");
}

#[test]
fn the_presolved_model_is_printed_as_its_parameters_say() {
    let model = "var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..9: z :: output_var;
        constraint int_lin_le([2, 4, 6], [x, y, z], 71); solve satisfy;";
    assert!(run("-a --print-presolved", model).ends_with("x + 2 * y + 3 * z <= 35;  // c0, line 2"));
    let plain = run("-a --print-presolved --param presolve_gcd=false,presolve_probing=false", model);
    assert!(plain.contains("2 * x + 4 * y + 6 * z <= 71;"), "{plain}");
    let refused = start("--param presolve_gcd=7", model).wait_with_output().unwrap();
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("`presolve_gcd`"));
}
