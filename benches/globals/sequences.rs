//! All different, cardinality, tables, automata and at-most-one.

use cp::prelude::*;
use cp::{BoolExpr, Domain, element};

use super::{Benchmark, Random, TWO_FORMS};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark {
        name: "all_different",
        size: 100,
        forms: &["value", "bounds", "domain", "decomposition"],
        build: queens,
    },
    Benchmark { name: "global_cardinality", size: 100, forms: TWO_FORMS, build: assignment },
    Benchmark { name: "global_cardinality, tight", size: 100, forms: TWO_FORMS, build: rota },
    Benchmark { name: "table", size: 10_000, forms: &["global", "mdd", "decomposition"], build: tables },
    Benchmark { name: "forbidden_table", size: 1_000, forms: TWO_FORMS, build: conflicts },
    Benchmark { name: "regular", size: 100, forms: TWO_FORMS, build: |size, form| words(size, form, false) },
    Benchmark { name: "cost_regular", size: 30, forms: TWO_FORMS, build: |size, form| words(size, form, true) },
    Benchmark { name: "at_most_one", size: 20, forms: TWO_FORMS, build: rooks },
];

fn variables(model: &mut Model, count: usize, values: usize) -> Vec<IntVar> {
    (0..count).map(|_| model.int_var(0..values)).collect()
}

fn queens(n: usize, form: &str) -> Model {
    let mut model = Model::new();
    let q = variables(&mut model, n, n);
    for slope in [0, 1, -1] {
        let line = |i: usize| q[i] + slope * i as i64;
        model.post(match form {
            "value" => all_different_with((0..n).map(line), Consistency::Value),
            "bounds" => all_different_with((0..n).map(line), Consistency::Bounds),
            "domain" => all_different_with((0..n).map(line), Consistency::Domain),
            _ => all((0..n).flat_map(|j| (0..j).map(move |i| line(i).ne(line(j))))),
        });
    }
    model
}

/// People fill teams of five. Each can join three teams, one of them in a planted solution, and has two rivals.
fn assignment(people: usize, form: &str) -> Model {
    let (mut model, mut random, teams) = (Model::new(), Random(1), people / 5);
    let mut options = |person| Domain::one_of([person % teams, random.below(teams), random.below(teams)]);
    let team: Vec<_> = (0..people).map(|person| model.int_var(options(person))).collect();
    for (a, b) in (0..people).map(|a| (a, random.below(people))).filter(|(a, b)| a % teams != b % teams) {
        model.post(team[a].ne(team[b]));
    }
    let level = if form == "global" { Consistency::Domain } else { Consistency::Value };
    model.post(global_cardinality_with(&team, 0..teams, vec![5; teams], level));
    model
}

/// Five people are on duty each week. Each is free for a random stretch of weeks, but one too many only in the first half.
fn rota(people: usize, form: &str) -> Model {
    let (mut model, mut random, weeks) = (Model::new(), Random(9), people / 5);
    let mut free = |person: usize| {
        let (week, end) = (person.saturating_sub(1) / 5, if person <= people / 2 { weeks / 2 } else { weeks });
        week.saturating_sub(random.below(10))..end.min(week + 1 + random.below(10))
    };
    let week: Vec<_> = (0..people).map(|person| model.int_var(free(person))).collect();
    let level = if form == "global" { Consistency::Domain } else { Consistency::Value };
    model.post(global_cardinality_with(&week, 0..weeks, vec![5; weeks], level));
    model
}

/// Random tables over a ring of variables.
fn random_tables(
    model: &mut Model,
    rows: usize,
    (width, values): (usize, usize),
) -> Vec<(Vec<IntVar>, Vec<Vec<usize>>)> {
    let (xs, mut random) = (variables(model, 16, values), Random(2));
    let scope = |first: usize| (0..width).map(|at| xs[(first + at) % xs.len()]).collect();
    let mut row = || (0..width).map(|_| random.below(values)).collect();
    (0..xs.len()).step_by(2).map(|first| (scope(first), (0..rows).map(|_| row()).collect())).collect()
}

fn tables(rows: usize, form: &str) -> Model {
    let mut model = Model::new();
    // Each table allows about one combination in a hundred.
    let values = (100.0 * rows as f64).powf(1.0 / 6.0).round() as usize;
    for (xs, rows) in random_tables(&mut model, rows, (6, values)) {
        let constraint = match form {
            "global" => table(&xs, &rows),
            "mdd" => mdd(&xs, &Mdd::from_rows(&rows)),
            _ => {
                let chosen = model.int_var(0..rows.len());
                all((0..xs.len()).map(|at| xs[at].eq(element(rows.iter().map(|row| row[at]), chosen))))
            }
        };
        model.post(constraint);
    }
    model
}

fn conflicts(rows: usize, form: &str) -> Model {
    let mut model = Model::new();
    let values = (rows as f64 / 3.0).powf(0.25).round() as usize;
    for (xs, rows) in random_tables(&mut model, rows, (4, values)) {
        let differs = |row: &Vec<usize>| any(xs.iter().zip(row).map(|(x, value)| x.ne(value)));
        model.post(if form == "global" { forbidden_table(&xs, &rows) } else { all(rows.iter().map(differs)) });
    }
    model
}

/// A word that three random automata accept, perhaps at the least cost.
fn words(length: usize, form: &str, priced: bool) -> Model {
    const STATES: usize = 20;
    const SYMBOLS: usize = 5;
    let (mut model, mut random, mut totals) = (Model::new(), Random(3), Vec::new());
    let xs = variables(&mut model, length, SYMBOLS);
    for _ in 0..3 {
        // A next state of `STATES` or more rejects.
        let next: Vec<usize> = (0..STATES * SYMBOLS).map(|_| random.below(STATES * 3 / 2)).collect();
        let price: Vec<usize> = next.iter().map(|_| random.below(10)).collect();
        let total = model.int_var(0..=if priced { 10 * length } else { 0 });
        totals.push(total);
        let moves = next.iter().enumerate().map(|(at, to)| (at / SYMBOLS, at % SYMBOLS, *to));
        let automaton = Automaton::new(STATES, 0, 0..STATES, moves.filter(|it| it.2 < STATES));
        let constraint: BoolExpr = match (form, priced) {
            ("global", false) => regular(&xs, &automaton),
            ("global", true) => cost_regular(&xs, &automaton, |t| price[t.state * SYMBOLS + t.symbol as usize], total),
            _ => {
                let states = variables(&mut model, length + 1, STATES);
                let cells: Vec<_> = (0..length).map(|at| model.define(states[at] * SYMBOLS + xs[at])).collect();
                let steps = all((0..length).map(|at| states[at + 1].eq(element(&next, cells[at]))));
                let costs = cells.iter().filter(|_| priced).map(|cell| element(&price, cell));
                states[0].eq(0) & steps & sum(costs).eq(total)
            }
        };
        model.post(constraint);
    }
    if priced {
        model.minimize(sum(totals));
    }
    model
}

/// A rook in each row and column, and at most one on each diagonal.
fn rooks(n: usize, form: &str) -> Model {
    let mut model = Model::new();
    let squares: Vec<_> = (0..n * n).map(|at| (at / n, at % n, model.bool_var())).collect();
    for line in 0..2 * n {
        for (kind, (a, b, shift)) in [(1, 0, 0), (0, 1, 0), (1, 1, 0), (1, -1, n as i64)].into_iter().enumerate() {
            let on =
                || squares.iter().filter(|it| a * it.0 as i64 + b * it.1 as i64 + shift == line as i64).map(|it| it.2);
            model.post(if form == "global" { at_most_one(on()) } else { count(on()).le(1) });
            if kind < 2 && line < n {
                model.post(any(on()));
            }
        }
    }
    model
}
