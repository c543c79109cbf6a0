//! Every form of every predicate, against brute force.

use std::collections::BTreeSet;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{Mode, builtins, globals};
use crate::testing::solutions;

/// The values of a call's arguments, with Booleans as 0 and 1. A scalar is a list of one.
type Values<'a> = &'a [Vec<i64>];

/// A predicate's name, the types of its arguments, and when it holds.
///
/// The types are `x` for an integer, `b` for a Boolean, `k` for a constant integer and `t` for a constant Boolean, in
/// capitals for arrays; `s` for a set; and `r` and `c` for the rows and columns of a matrix.
type Case = (&'static str, &'static str, fn(Values) -> bool);

const CASES: &[Case] = &[
    ("int_eq", "xx", |v| v[0] == v[1]),
    ("int_ne", "xx", |v| v[0] != v[1]),
    ("int_le", "xx", |v| v[0] <= v[1]),
    ("int_lt", "xx", |v| v[0] < v[1]),
    ("int_lin_eq", "KXk", |v| dot(v) == v[2][0]),
    ("int_lin_ne", "KXk", |v| dot(v) != v[2][0]),
    ("int_lin_le", "KXk", |v| dot(v) <= v[2][0]),
    ("int_abs", "xx", |v| v[0][0].abs() == v[1][0]),
    ("int_plus", "xxx", |v| v[0][0] + v[1][0] == v[2][0]),
    ("int_times", "xxx", |v| v[0][0] * v[1][0] == v[2][0]),
    ("int_div", "xxx", |v| v[0][0].checked_div(v[1][0]) == Some(v[2][0])),
    ("int_mod", "xxx", |v| v[0][0].checked_rem(v[1][0]) == Some(v[2][0])),
    ("int_min", "xxx", |v| v[0][0].min(v[1][0]) == v[2][0]),
    ("int_max", "xxx", |v| v[0][0].max(v[1][0]) == v[2][0]),
    ("int_pow", "xxx", is_power),
    ("int_pow_fixed", "xkx", is_power),
    ("array_int_minimum", "xX", |v| v[1].iter().min() == v[0].first()),
    ("array_int_maximum", "xX", |v| v[1].iter().max() == v[0].first()),
    ("set_in", "xs", |v| v[1].contains(&v[0][0])),
    ("bool2int", "bx", |v| v[0] == v[1]),
    ("bool_eq", "bb", |v| v[0] == v[1]),
    ("bool_not", "bb", |v| v[0] != v[1]),
    ("bool_le", "bb", |v| v[0] <= v[1]),
    ("bool_lt", "bb", |v| v[0] < v[1]),
    ("bool_clause", "BB", |v| v[0].contains(&1) || v[1].contains(&0)),
    ("bool_lin_eq", "KBx", |v| dot(v) == v[2][0]),
    ("bool_lin_le", "KBk", |v| dot(v) <= v[2][0]),
    ("bool_and", "bb", |v| v[0][0] + v[1][0] == 2),
    ("bool_or", "bb", |v| v[0][0] + v[1][0] > 0),
    ("bool_xor", "bb", |v| v[0] != v[1]),
    ("array_bool_and", "B", |v| !v[0].contains(&0)),
    ("array_bool_or", "B", |v| v[0].contains(&1)),
    ("array_bool_xor", "B", |v| v[0].iter().sum::<i64>() % 2 == 1),
    ("array_int_element", "xKx", is_element),
    ("array_var_int_element", "xXx", is_element),
    ("array_var_int_element_nonshifted", "xXx", is_element),
    ("array_bool_element", "xTb", is_element),
    ("array_var_bool_element", "xBb", is_element),
    ("array_var_bool_element_nonshifted", "xBb", is_element),
    ("cp_int_element2d", "xxrcXx", is_cell),
    ("cp_bool_element2d", "xxrcBb", is_cell),
    ("fzn_all_different_int", "X", |v| v[0].iter().collect::<BTreeSet<_>>().len() == v[0].len()),
];

fn dot(v: Values) -> i64 {
    v[0].iter().zip(&v[1]).map(|(coefficient, term)| coefficient * term).sum()
}

fn is_power(v: Values) -> bool {
    let magnitude = v[0][0].pow(v[1][0].unsigned_abs() as u32);
    Some(v[2][0]) == if v[1][0] < 0 { 1_i64.checked_div(magnitude) } else { Some(magnitude) }
}

fn is_element(v: Values) -> bool {
    (1..).zip(&v[1]).any(|(index, &cell)| index == v[0][0] && cell == v[2][0])
}

fn is_cell(v: Values) -> bool {
    let places = v[2].iter().flat_map(|&row| v[3].iter().map(move |&column| (row, column)));
    places.zip(&v[4]).any(|(place, &cell)| place == (v[0][0], v[1][0]) && cell == v[5][0])
}

/// The variables are `v0`, `v1` and so on: first the integers, then the Booleans.
const INTS: usize = 3;
const VARIABLES: usize = 6;

#[derive(Clone, Copy)]
enum Term {
    Variable(usize),
    Int(i64),
    Bool(bool),
}

impl Term {
    fn random(kind: char, random: &mut Xoshiro256PlusPlus) -> Term {
        match (kind, random.random_ratio(3, 4)) {
            ('x', true) => Term::Variable(random.random_range(0..INTS)),
            ('b', true) => Term::Variable(random.random_range(INTS..VARIABLES)),
            ('b' | 't', _) => Term::Bool(random.random()),
            _ => Term::Int(random.random_range(-3..=3)),
        }
    }

    fn text(&self) -> String {
        match self {
            Term::Variable(index) => format!("v{index}"),
            Term::Int(value) => value.to_string(),
            Term::Bool(value) => value.to_string(),
        }
    }

    fn value(&self, assignment: &[i64]) -> i64 {
        match *self {
            Term::Variable(index) => assignment[index],
            Term::Int(value) => value,
            Term::Bool(value) => value.into(),
        }
    }
}

fn random_set(random: &mut Xoshiro256PlusPlus) -> Vec<Term> {
    (-3..=4).filter(|_| random.random_ratio(2, 3)).map(Term::Int).collect()
}

fn text_of(kind: char, terms: &[Term]) -> String {
    let list = terms.iter().map(Term::text).collect::<Vec<_>>().join(",");
    match kind {
        'A'..='Z' => format!("[{list}]"),
        's' | 'r' | 'c' => format!("{{{list}}}"),
        _ => list,
    }
}

/// Checks one call with random arguments, which may repeat variables and mix in constants.
fn check(name: &str, kinds: &str, holds: impl Fn(Values) -> bool, random: &mut Xoshiro256PlusPlus) {
    let (rows, columns) = (random.random_range(0..=2), random.random_range(1..=3));
    let length = if kinds.contains('r') { rows * columns } else { random.random_range(0..=4) };
    let mut argument = |kind: char| match kind {
        's' => random_set(random),
        'r' => (0..rows).map(|row| Term::Int(row - 1)).collect(),
        'c' => (0..columns).map(|column| Term::Int(column + 2)).collect(),
        'A'..='Z' => (0..length).map(|_| Term::random(kind.to_ascii_lowercase(), random)).collect(),
        _ => vec![Term::random(kind, random)],
    };
    let arguments: Vec<Vec<Term>> = kinds.chars().map(&mut argument).collect();

    let (mut source, mut assignments) = (String::new(), vec![Vec::new()]);
    for index in 0..VARIABLES {
        let domain = if index < INTS { random_set(random) } else { vec![Term::Bool(false), Term::Bool(true)] };
        let kind = if index < INTS { text_of('s', &domain) } else { "bool".into() };
        source += &format!("var {kind}: v{index} :: output_var;\n");
        let extended =
            |start: &Vec<Term>| domain.iter().map(|&value| [&start[..], &[value]].concat()).collect::<Vec<_>>();
        assignments = assignments.iter().flat_map(extended).collect();
    }
    let texts: Vec<_> = kinds.chars().zip(&arguments).map(|(kind, terms)| text_of(kind, terms)).collect();
    let level = ["", ":: domain", ":: bounds", ":: value_propagation"][random.random_range(0..4)];
    source += &format!("constraint {name}({}) {level};\nsolve satisfy;", texts.join(", "));

    assignments.retain(|assignment| {
        let assignment: Vec<_> = assignment.iter().map(|constant| constant.value(&[])).collect();
        let values = |terms: &Vec<Term>| terms.iter().map(|term| term.value(&assignment)).collect();
        holds(&arguments.iter().map(values).collect::<Vec<_>>())
    });
    let printed = |assignment: &Vec<Term>| {
        assignment.iter().enumerate().map(|(index, value)| format!("v{index} = {};\n", value.text())).collect()
    };
    let mut expected: Vec<String> = assignments.iter().map(printed).collect();
    expected.sort();
    let found = solutions(&source);
    assert!(found == expected, "{} solutions for {}:\n{source}", found.len(), expected.len());
}

#[test]
fn every_form_of_every_predicate_agrees_with_brute_force() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    // The others need arguments that fit each other, and have tests in their own files.
    for predicate in builtins::PREDICATES.iter().chain(globals::PREDICATES) {
        let case = CASES.iter().find(|(name, ..)| *name == predicate.name);
        let &(name, kinds, holds) = case.unwrap_or_else(|| panic!("{} has no test", predicate.name));
        let with_result = format!("{kinds}b");
        let result = |v: Values| v[kinds.len()][0] == 1;
        for _ in 0..12 {
            check(name, kinds, holds, &mut random);
            check(&format!("{name}_reif"), &with_result, |v| result(v) == holds(v), &mut random);
            check(&format!("{name}_imp"), &with_result, |v| !result(v) || holds(v), &mut random);
            if predicate.takes_result {
                check(name, &with_result, |v| result(v) == holds(v), &mut random);
            }
        }
    }
}

#[test]
fn every_predicate_that_the_library_declares_is_in_the_table() {
    let files = crate::install::LIBRARY.files().map(|file| file.contents_utf8().unwrap());
    let items = files.flat_map(|file| file.split(';')).filter(|item| !item.contains('='));
    let declared: Vec<_> = items.filter_map(|item| item.split_once("predicate ")?.1.split_once('(')).collect();
    assert!(declared.len() > 20);
    for (name, parameters) in declared {
        let form = super::find(name).unwrap();
        assert_eq!(
            parameters.matches(':').count(),
            form.predicate.arity + usize::from(form.mode != Mode::Plain),
            "{name}"
        );
    }
}

#[test]
fn a_linear_equation_with_domain_removes_inner_values() {
    // `z` has fewer values than `w`, and so is chosen first, only if its holes are known.
    let second_solution = |annotation: &str| {
        let source = format!(
            "var {{0, 3}}: x; var {{0, 4}}: y; var 0..7: z :: output_var; var 1..5: w :: output_var;
            constraint int_lin_eq([1, 1, -1], [x, y, z], 0) {annotation};
            solve :: int_search([w, z], first_fail, indomain_min, complete) satisfy;"
        );
        crate::testing::solutions_in_order(&source).swap_remove(1)
    };
    assert_eq!(second_solution(":: domain"), "z = 0;\nw = 2;\n");
    assert_eq!(second_solution(""), "z = 3;\nw = 1;\n");
}
