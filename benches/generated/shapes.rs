//! Each shape three times: in `model!`, through the plain API, and as an interpreted tree.

use std::ops::RangeInclusive;

use cp::prelude::*;
use cp::{BoolExpr, IntExpr};
use cp_engine::shape::Relation::{Eq, Le};

use crate::interpreted::{Tree, constant, var};

/// A constraint on six variables.
pub struct Shape {
    pub name: &'static str,
    pub domain: RangeInclusive<i64>,
    pub generated: fn([IntVar; 6]) -> BoolVar,
    pub decomposed: fn([IntVar; 6]) -> BoolExpr,
    pub interpreted: fn([IntVar; 6]) -> BoolExpr,
}

fn leaves() -> [Tree; 6] {
    [0, 1, 2, 3, 4, 5].map(var)
}

fn square(x: IntExpr) -> IntExpr {
    x.pow(2)
}

model! {
    #[predicate]
    fn polynomial(v: [IntVar; 6]) {
        v[0] * v[1] + v[2] * v[3] == v[4] * v[5];
    }

    #[predicate]
    fn distance(v: [IntVar; 6]) {
        (v[0] - v[1]) * (v[0] - v[1]) + (v[2] - v[3]) * (v[2] - v[3]) == (v[4] + v[5]) * (v[4] + v[5]);
    }

    #[predicate]
    fn div_and_mod(v: [IntVar; 6]) {
        (v[0] * v[1] + v[2]) / v[3] + (v[4] + 100) % v[5] == 31;
    }

    #[predicate]
    fn reified(v: [IntVar; 6]) {
        (v[0] * v[1] + v[2] * v[3] <= v[4] * v[5]) == ((v[0] - v[4]).abs() * v[2] + (v[1] - v[5]).abs() * v[3] <= 60);
    }

    #[predicate]
    fn repeated(v: [IntVar; 6]) {
        (v[0] * v[1] + v[2]) * v[3] == (v[0] * v[1] + v[2]) + v[4] * v[5];
    }
}

pub fn all_shapes() -> [Shape; 5] {
    [
        Shape {
            name: "polynomial",
            domain: 1..=18,
            generated: polynomial,
            decomposed: |[a, b, c, d, e, f]| (a * b + c * d).eq(e * f),
            interpreted: |v| {
                let [a, b, c, d, e, f] = leaves();
                (a * b + c * d).compare(Eq, e * f, &v)
            },
        },
        Shape {
            name: "distance",
            domain: 1..=20,
            generated: distance,
            decomposed: |[a, b, c, d, e, f]| (square(a - b) + square(c - d)).eq(square(e + f)),
            interpreted: |v| {
                let [a, b, c, d, e, f] = leaves();
                ((a - b).square() + (c - d).square()).compare(Eq, (e + f).square(), &v)
            },
        },
        Shape {
            name: "div_and_mod",
            domain: 1..=13,
            generated: div_and_mod,
            decomposed: |[a, b, c, d, e, f]| ((a * b + c) / d + (e + 100) % f).eq(31),
            interpreted: |v| {
                let [a, b, c, d, e, f] = leaves();
                ((a * b + c) / d + (e + constant(100)) % f).compare(Eq, constant(31), &v)
            },
        },
        Shape {
            name: "reified",
            domain: 1..=8,
            generated: reified,
            decomposed: |[a, b, c, d, e, f]| {
                (a * b + c * d).le(e * f).iff(((a - e).abs() * c + (b - f).abs() * d).le(60))
            },
            interpreted: |v| {
                let ([a, b, c, d, e, f], [g, h, i, j, k, l]) = (leaves(), leaves());
                let second = ((g - k).abs() * i + (h - l).abs() * j).compare(Le, constant(60), &v);
                (a * b + c * d).compare(Le, e * f, &v).iff(second)
            },
        },
        Shape {
            name: "repeated",
            domain: 1..=30,
            generated: repeated,
            decomposed: |[a, b, c, d, e, f]| ((a * b + c) * d).eq(a * b + c + e * f),
            interpreted: |v| {
                let [a, b, c, d, e, f] = leaves();
                let shared = a * b + c;
                (shared.clone() * d).compare(Eq, shared + e * f, &v)
            },
        },
    ]
}
