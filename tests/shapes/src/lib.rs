//! The propagators that `model!` generates give exactly the solutions of the same expression in plain Rust.
//! `build.rs` makes the expressions.
#![cfg(test)]

use cp::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

#[allow(unused, clippy::all)]
mod generated {
    use cp::prelude::*;

    pub struct Shape {
        pub text: &'static str,
        pub model: fn([IntVar; 3]) -> BoolVar,
        pub plain: fn([i128; 3]) -> Option<bool>,
    }

    include!(concat!(env!("OUT_DIR"), "/shapes.rs"));
}
use generated::{SHAPES, Shape};

#[derive(Clone, Copy, Debug)]
enum Use {
    Posted,
    Negated,
    Reified,
    Implied,
    Implying,
}

impl Use {
    fn allows(self, holds: bool, flag: bool) -> bool {
        match self {
            Self::Posted => holds && flag,
            Self::Negated => !holds && flag,
            Self::Reified => holds == flag,
            Self::Implied => holds || !flag,
            Self::Implying => !holds || flag,
        }
    }
}

model! {
    /// `roles` says which variable is `x`, `y` and `z`, so two names may be one variable.
    fn problem(shape: &Shape, used: Use, domains: &[Vec<i64>; 3], roles: [usize; 3]) -> Values {
        var value: [one_of(domain); domain in domains];
        var flag: bool;
        let holds = (shape.model)(roles.map(|role| value[role]));
        match used {
            Use::Posted => holds && flag,
            Use::Negated => !holds && flag,
            Use::Reified => flag == holds,
            Use::Implied => flag.implies(holds),
            Use::Implying => holds.implies(flag),
        }
    }
}

fn brute_force(shape: &Shape, used: Use, domains: &[Vec<i64>; 3], roles: [usize; 3]) -> Vec<(Vec<i64>, bool)> {
    let mut solutions = Vec::new();
    for &a in &domains[0] {
        for &b in &domains[1] {
            for &c in &domains[2] {
                let holds = (shape.plain)(roles.map(|role| [a, b, c][role].into())) == Some(true);
                let flags = [false, true].into_iter().filter(|&flag| used.allows(holds, flag));
                solutions.extend(flags.map(|flag| (vec![a, b, c], flag)));
            }
        }
    }
    solutions
}

/// A range within `-6..=6`, often with holes.
fn domain(rng: &mut Xoshiro256PlusPlus) -> Vec<i64> {
    let low = rng.random_range(-6..=2);
    let (high, density) = (rng.random_range(low..=6), if rng.random() { 1.0 } else { 0.6 });
    (low..=high).filter(|&value| value == low || rng.random_bool(density)).collect()
}

fn check(used: Use) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(used as u64);
    for shape in &SHAPES {
        for roles in [[0, 1, 2], [0, 1, 2], [0, rng.random_range(0..2), rng.random_range(0..2)]] {
            let domains = [(); 3].map(|()| domain(&mut rng));
            let (problem, expected) =
                (problem(shape, used, &domains, roles), brute_force(shape, used, &domains, roles));
            let case = format!("{used:?} {} on {domains:?} as {roles:?}", shape.text);
            let problem = problem.unwrap_or_else(|error| panic!("{case}: {error}"));
            for learning in [false, true] {
                let solutions = problem.solver().learning(learning).solutions();
                let mut found: Vec<_> = solutions.map(|solution| (solution.value, solution.flag)).collect();
                found.sort();
                assert_eq!(found, expected, "{case}, learning {learning}");
            }
        }
    }
}

#[test]
fn posted() {
    check(Use::Posted);
}

#[test]
fn negated() {
    check(Use::Negated);
}

#[test]
fn reified() {
    check(Use::Reified);
}

#[test]
fn half_reified() {
    check(Use::Implied);
    check(Use::Implying);
}
