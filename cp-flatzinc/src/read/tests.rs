use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use cp_engine::{Options, Search};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::read;
use crate::testing::solutions;

const TEXT: &str = r#"% Most of the grammar.
predicate fzn_all_different_int(array [int] of var int: xs);
set of int: odd = {3, 1, 5};
float: ratio = 1.5e+0;
array [1..2] of int: weights = [0x2, -0o1];
array [1..2] of set of int: unused = [1..2, {}];
var 1..5: x :: output_var :: mzn_path("a \"path\"; 100% é");
var int: y;
var bool: b :: var_is_introduced;
var bool: spare;
var 0..3: alias = x;
array [1..4] of var int: all :: output_array([1..4]) = [x, y, alias, -7];
array [1..2] of var bool: flags :: output_array([1..2]) = [b, true];
constraint set_in(x, odd);
constraint int_lin_eq(weights, [x, y], 0) :: defines_var(y) :: domain;
constraint set_in_reif(all[2], 5..infinity, b);
constraint fzn_all_different_int([x, y]);
solve :: seq_search([int_search(all, first_fail, indomain_min, complete)]) :: restart_geometric(ratio, 10) satisfy;"#;

/// The same model, a section at a time.
const JSON: [&str; 6] = [
    r#""variables": {
        "alias": {"type": "int", "domain": [[0, 3]], "rhs": "x"},
        "x": {"domain": [[1, 5]], "type": "int", "ann": [{"id": "mzn_path", "args": [{"string": "a \"]} \u00e9"}]}]},
        "\u0079": {"type": "int", "defined": true},
        "b": {"type": "bool", "introduced": true},
        "spare": {"type": "bool"}}"#,
    r#""arrays": {"weights": {"a": [2, -1]}, "all": {"a": ["x", "y", "alias", -7]}, "flags": {"a": ["b", true]}}"#,
    r#""constraints": [
        {"id": "set_in", "args": ["x", {"set": [[1, 1], [3, 3], [5, 5]]}]},
        {"args": ["weights", ["x", "y"], 0], "ann": ["domain"], "defines": "y", "id": "int_lin_eq"},
        {"id": "int_le_reif", "args": [5, "y", "b"]},
        {"id": "fzn_all_different_int", "args": [["x", "y"]]}]"#,
    r#""output": ["x", "all", "flags"]"#,
    r#""solve": {"ann": [{"args": ["all", "first_fail", "indomain_min", "complete"], "id": "int_search"},
        {"id": "restart_geometric", "args": [1.5, 10]}], "method": "satisfy"}"#,
    r#""version": "1.0", "tool": {"notes": [null, 1e-3]}"#,
];

const SOLUTIONS: [&str; 2] = [
    "x = 1;\nall = array1d(1..4, [1, 2, 1, -7]);\nflags = array1d(1..2, [false, true]);\n",
    "x = 3;\nall = array1d(1..4, [3, 6, 3, -7]);\nflags = array1d(1..2, [true, true]);\n",
];

fn json(order: [usize; 6]) -> String {
    format!("{{{}}}", order.map(|section| JSON[section]).join(",\n"))
}

fn fault(source: impl Read) -> String {
    read(source).err().expect("the input is refused").to_string()
}

#[test]
fn reads_text_however_it_was_saved() {
    for source in [TEXT.into(), format!("\u{feff}{TEXT}\n\n"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")] {
        assert_eq!(solutions(&source), SOLUTIONS);
        assert_eq!(read(source.as_bytes()).unwrap().warnings, []);
        assert!(fault(source.replace("odd);", "even);").as_bytes()).starts_with("line 14: "));
    }
}

#[test]
fn reads_json_in_any_order() {
    for order in [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [1, 2, 3, 4, 0, 5], [0, 2, 4, 1, 5, 3]] {
        let source = json(order);
        assert_eq!(solutions(&source), SOLUTIONS);
        let line = source.lines().position(|line| line.contains("int_le_reif")).unwrap() + 1;
        let broken = source.replace("int_le_reif", "nonsense");
        assert_eq!(fault(broken.as_bytes()), format!("line {line}: unknown predicate `nonsense`"));
    }
}

#[test]
fn tokens_may_span_reads() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let source = TEXT.replace('\n', "\r\n").replace("ratio, 10", "ratio, 0");
    assert_eq!(fault(Trickle(source.as_bytes())), "line 18: `restart_geometric`: the scale must be at least 1");
}

#[test]
fn declarations_restrict_and_print_as_specified() {
    let solve = |declarations: &str| solutions(&format!("{declarations} solve satisfy;"));
    assert_eq!(solve("var 1..3: x = 4;"), [""; 0]);
    assert_eq!(solve("var 3..1: x;"), [""; 0]);
    assert_eq!(solve("var 1..3: x :: output_var; array [1..1] of var {3,4}: xs = [x];"), ["x = 3;\n"]);
    assert_eq!(solve("array [1..0] of var int: xs :: output_array([{}]) = [];"), ["xs = array1d(1..0, []);\n"]);
    assert_eq!(solve("var int: i :: output_var; constraint array_int_element(i, [7, 8], 8);"), ["i = 2;\n"]);
    let late =
        "var set of 1..1: a; var set of int: d; array [1..1] of var set of int: ds :: output_array([1..1]) = [d];
                constraint set_symdiff(a, {1, 7}, d); constraint set_card(d, 2);";
    assert_eq!(solve(late), ["ds = array1d(1..1, [{1,7}]);\n"]);
    let matrix = "array [1..2] of var int: m :: output_array([0..0, -1..0]) = [4, 5];";
    assert_eq!(solve(matrix), ["m = array2d(0..0, -1..0, [4, 5]);\n"]);
}

#[test]
fn warns_once_of_each_unknown_annotation() {
    let source = "var 1..2: x :: shiny;\nconstraint int_le(x, 2) :: shiny :: priority(3);\n\
                  solve :: int_search([x], loudest, indomain_min, complete) :: lns(x, [0.1..0.2, \"a\"]) satisfy;";
    let warnings: Vec<_> = read(source.as_bytes()).unwrap().warnings.iter().map(ToString::to_string).collect();
    let expected = [(1, "shiny"), (2, "priority"), (3, "loudest"), (3, "lns")];
    assert_eq!(warnings, expected.map(|(line, name)| format!("line {line}: ignoring the unknown annotation `{name}`")));
}

#[test]
fn names_the_line_and_the_cause_of_a_fault() {
    for (item, cause) in [
        ("constraint int_foo(x);", "unknown predicate `int_foo`"),
        ("constraint int_le(x);", "`int_le`: expected 2 arguments, found 1"),
        ("constraint int_le_imp(x, 1);", "`int_le_imp`: expected 3 arguments, found 2"),
        ("constraint int_le(x, true);", "argument 2: expected an integer, found a Boolean"),
        ("constraint int_le_reif(x, 1, x);", "argument 3: expected a Boolean, found an integer variable"),
        ("constraint int_lin_le([x], [x], 1);", "argument 1: element 1: expected a constant integer"),
        ("constraint int_lin_le([1, 2], [x], 1);", "different lengths, 2 and 1"),
        ("constraint cp_int_element2d(x, x, 1..2, 1..2, [1], x);", "do not fit an array of 1 elements"),
        ("constraint int_le(x, y);", "`y` is not declared"),
        ("constraint int_le(x 1);", "expected `,` or `)`, found `1`"),
        ("constraint int_le(x, 1x);", "`1x` is not a number"),
        ("constraint int_le(x, 9223372036854775808);", "the integer `9223372036854775808` is out of range"),
        ("constraint int_le(x, 1) :: a(\"open);", "a string is not closed"),
        ("constraint int_le(x, \u{2212}1);", "unexpected byte 0xE2"),
        ("var 0..9223372036854775807: y;", "`y`: the domain goes beyond"),
        ("var bool: x;", "`x` is declared twice"),
        ("var bool: b = x;", "expected a Boolean, found an integer variable"),
        ("var 0.0..1.0: f = true;", "`f`: expected a float, found a Boolean"),
        ("var set of int: s;", "`s`: a set variable needs a finite universe"),
        ("var set of 1..2000000000: s;", "`s`: a set may range over at most 1000000 values"),
        ("array [1..1000] of var set of 1..1000000: s;", "the limit of 100000000 variables"),
        ("int: k;", "a parameter needs a value"),
        ("array [1..2] of int: ks = [1];", "expected 2 elements, found 1"),
        ("array [0..0] of int: ks = [1];", "must start at 1"),
        ("array [1..1] of int: ks = [1]; int: k = ks[2];", "the index `2` is outside the array"),
        ("array [1..1] of var int: xs :: output_array([1..2]) = [x];", "do not fit"),
        ("array [1..999999999999] of var int: xs;", "limit of 100000000 elements"),
        ("solve minimize true;", "the objective: expected an integer"),
        ("solve :: int_search(xs, input_order, indomain_min, complete) satisfy;", "`xs` is not declared"),
        ("solve :: restart_luby satisfy;", "wrong number or type of arguments"),
        ("solve satisfy; solve satisfy;", "expected the end of the input, found `solve`"),
    ] {
        let end = if item.starts_with("solve") { "" } else { "solve satisfy;" };
        let message = fault(format!("var 1..3: x;\n{item}\n{end}").as_bytes());
        assert!(message.starts_with("line 2: ") && message.contains(cause), "{item} gave {message}");
    }
}

#[test]
fn refuses_json_that_could_be_misread() {
    for (right, wrong, cause) in [
        ("\"constraints\"", "\"constraint\"", "the key `constraints` is missing"),
        ("\"version\": \"1.0\"", "\"output\": []", "the key `output` is repeated"),
        ("\"domain\": [[1", "\"domian\": [[1", "unknown key `domian`"),
        ("\"defines\": \"y\"", "\"id\": \"int_lin_le\"", "the key `id` is repeated"),
        ("[[0, 3]]", "[[0, 3, 4]]", "a range must have two ends"),
        ("\"satisfy\"", "\"minimize\"", "the key `objective` is missing"),
        ("\\u0079", "\\q", "bad escape"),
    ] {
        let message = fault(json([0, 1, 2, 3, 4, 5]).replace(right, wrong).as_bytes());
        assert!(message.contains(cause), "{wrong} gave {message}");
    }
}

#[test]
fn refuses_endless_input_at_a_limit() {
    for (start, filler, cause) in [
        ("solve :: a(", b'[', "limit of 200 levels"),
        ("{\"other\": ", b'[', "limit of 200 levels"),
        ("{\"solve\": ", b'[', "limit of 200 levels"),
        ("var bool: ", b'x', "limit of 10000000 bytes"),
        ("solve :: a(\"", b' ', "limit of 10000000 bytes"),
        ("v", 0, "UTF-16"),
        ("", 0, "unexpected byte 0x00"),
    ] {
        let message = fault(start.as_bytes().chain(io::repeat(filler)));
        assert!(message.contains(cause), "{start} gave {message}");
    }
}

#[test]
fn refuses_every_truncated_file() {
    for source in [TEXT.into(), json([0, 1, 2, 3, 4, 5]), json([5, 4, 3, 2, 1, 0])] {
        for length in 0..source.len() {
            assert!(read(&source.as_bytes()[..length]).is_err(), "{length}");
        }
    }
}

#[test]
fn mutated_files_are_solved_or_refused_with_a_line() {
    let extremes =
        ["9223372036854775807", "-9223372036854775808", "1152921504606846976", "1e999", "[]", "{}", "0", "-"];
    let samples = [TEXT.into(), json([0, 1, 2, 3, 4, 5]), json([5, 4, 3, 2, 1, 0])];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut accepted = 0;
    for sample in samples.iter().cycle().take(4500) {
        // Whole words and numbers are mutated, so that many files get past the lexer.
        let mut pieces: Vec<&[u8]> = sample
            .as_bytes()
            .chunk_by(|a, b| [a, b].iter().all(|c| c.is_ascii_alphanumeric() || **c == b'_'))
            .collect();
        let noise = [random.random()];
        for _ in 0..random.random_range(1..=2) {
            let [place, other] = [(); 2].map(|()| random.random_range(0..pieces.len()));
            match random.random_range(0..6) {
                0 => pieces[place] = b"",
                1 => pieces.insert(place, &noise),
                2 => pieces.swap(place, other),
                3 => pieces[place] = pieces[other],
                _ => {
                    let number = pieces[place..].iter().position(|piece| piece.first().is_some_and(u8::is_ascii_digit));
                    pieces[place + number.unwrap_or(0)] = extremes[other % extremes.len()].as_bytes();
                }
            }
        }
        let mutant = pieces.concat();
        match read(&mutant[..]) {
            Err(fault) => assert!((1..=mutant.split(|c| b"\r\n".contains(c)).count()).contains(&(fault.line as usize))),
            Ok(instance) => {
                accepted += 1;
                let options = instance.strategy.apply(Options::default().time_limit(Duration::from_millis(50)), false);
                if let Some(solution) =
                    Search::new(Arc::new(instance.model), options).ok().and_then(|mut s| s.next_solution())
                {
                    crate::output::format(&instance.outputs, &solution).unwrap();
                }
            }
        }
    }
    assert!(accepted > 150, "only {accepted} mutants were valid");
}
