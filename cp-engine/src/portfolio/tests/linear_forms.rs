//! Each linear form is there: with no cuts, it bounds a small model better than propagation does.

use super::relaxation::variables;
use super::*;
use crate::constraints::{Automaton, at_most_one, bin_packing, circuit, global_cardinality, knapsack, regular, table};
use crate::relaxation::{Cost, Relaxation};
use crate::shape::{Abs, Min, Mul, Sub};
use crate::{IntExpr, IntoIntExpr, element, max, min, sum};

/// The bound of the relaxation on the cost that `state` gives. It is checked to be better than that of propagation.
#[track_caller]
fn bound(state: impl FnOnce(&mut Model) -> IntExpr) -> i64 {
    let mut model = Model::new();
    let cost = state(&mut model);
    model.minimize(cost);
    let mut tree = tree_search(&model, &Options::default().presolve(false).param("cut_root_rounds", 0), true);
    let (engine, loaded) = (&mut tree.node.engine, &mut tree.node.loaded);
    engine.propagate().unwrap();
    let (cost, linearisation) = (loaded.costs[0], *loaded.linearisation.take().unwrap());
    let propagated = engine.store.min(cost);
    let mut relaxation = Relaxation::new(linearisation, Cost::Integer(cost.key), engine).unwrap();
    crate::harness::relaxed::propagate(&mut relaxation, engine).unwrap();
    assert!(engine.store.min(cost) > propagated, "both give {propagated}");
    engine.store.min(cost)
}

#[test]
fn guarded_rows() {
    let either = |model: &mut Model| {
        let (xs, ys, first) = (variables(2, 10, model), variables(2, 10, model), model.bool_var());
        model.post(first.implies(sum(&xs).ge(10)) & (!first).implies(sum(&ys).ge(10)));
        sum(&xs) + sum(&ys)
    };
    assert_eq!(bound(either), 10);
}

#[test]
fn clauses() {
    let triples = |model: &mut Model| {
        let flags = [(); 6].map(|()| model.bool_var());
        flags.chunks(3).for_each(|triple| model.post(any(triple.iter().copied())));
        sum(flags.map(|flag| flag.as_int()))
    };
    assert_eq!(bound(triples), 2);
}

#[test]
fn at_most_one_flag() {
    let most = |model: &mut Model| {
        let flags = [(); 7].map(|()| model.bool_var());
        model.post(at_most_one(flags));
        -sum(flags.map(|flag| flag.as_int()))
    };
    assert_eq!(bound(most), -1);
}

#[test]
fn literals_of_values_and_of_bounds() {
    for most in [3, 1000] {
        let values = |model: &mut Model| {
            let x = model.int_var(0..=most);
            x - x.eq(1).as_int() * 5 - x.eq(2).as_int() * 5
        };
        assert_eq!(bound(values), -4);
    }
    let thresholds = |model: &mut Model| {
        let [x, y] = [(); 2].map(|()| model.int_var(0..=100));
        model.post(x.ge(20) | y.ge(30));
        x + y
    };
    assert_eq!(bound(thresholds), 20);
}

#[test]
fn elements() {
    let constants = |model: &mut Model| {
        let index = model.int_var(0..3);
        element([5, 1, 9], index) + element([1, 6, 0], index)
    };
    assert_eq!(bound(constants), 6);
    let cells = |model: &mut Model| {
        let index = model.int_var(0..3);
        let mut cell = |least: [i64; 3]| element(least.map(|least| model.int_var(least..=20)), index);
        cell([5, 1, 9]) + cell([1, 6, 0])
    };
    assert_eq!(bound(cells), 6);
}

#[test]
fn tables() {
    let cheapest = |model: &mut Model| {
        let xs = variables(3, 6, model);
        model.post(table(&xs, [[0, 5, 2], [5, 0, 2], [2, 5, 0], [0, 2, 6], [6, 2, 0], [2, 0, 6]]));
        sum(&xs)
    };
    assert_eq!(bound(cheapest), 7);
}

#[test]
fn functions_as_calls_and_as_generated_shapes() {
    let of_two =
        |cost: fn(IntVar, IntVar) -> IntExpr| bound(|model| cost(model.int_var(-9..=9), model.int_var(-9..=9)));
    assert_eq!(of_two(|x, y| max([x, y]) - x), 0);
    assert_eq!(of_two(|x, y| x - min([x, y])), 0);
    assert_eq!(of_two(|x, y| x.abs() - x + y), -9);
    // The chord.
    assert_eq!(of_two(|x, _| x - (x + 3).abs() * 2), -21);
    assert_eq!(of_two(|x, y| (x + 9) * (y + 10) - x), 9);
    assert_eq!(of_two(|x, y| Sub(x, Min(x, y)).into_int_expr()), 0);
    assert_eq!(of_two(|x, y| Sub(Abs(x), Min(x, y)).into_int_expr()), 0);
    let product = |model: &mut Model| {
        let (x, y) = (model.int_var(0..=9), model.int_var(1..=9));
        Sub(Mul(x, y), x).into_int_expr()
    };
    assert_eq!(bound(product), 0);
}

#[test]
fn all_different_values() {
    let weighted = |model: &mut Model| {
        let xs = variables(4, 5, model);
        model.post(all_different(&xs));
        linear((1..).zip(xs))
    };
    assert_eq!(bound(weighted), 3 + 2 * 2 + 3);
}

#[test]
fn cardinality() {
    let weighted = |model: &mut Model| {
        let xs = variables(4, 3, model);
        model.post(global_cardinality(&xs, [0, 1, 2], [0..=1, 0..=1, 0..=2]));
        linear((1..).zip(xs))
    };
    assert_eq!(bound(weighted), 2 + 2 * 2 + 3);
}

#[test]
fn circuits_have_no_subtours() {
    let two_towns = |model: &mut Model| {
        let next = variables(6, 5, model);
        model.post(circuit(&next));
        sum((0..6).map(|from| element((0..6).map(|to| if from / 3 == to / 3 { 1 } else { 10 }), next[from])))
    };
    assert_eq!(bound(two_towns), 4 + 2 * 10);
}

#[test]
fn bins() {
    let first_fit = |model: &mut Model| {
        let bins = variables(6, 2, model);
        model.post(bin_packing(&bins, [3; 6], [6, 9, 12]));
        sum(&bins)
    };
    assert_eq!(bound(first_fit), 3 + 2);
}

#[test]
fn knapsacks() {
    let packed = |model: &mut Model| {
        let (counts, weight, profit) = (variables(4, 1, model), model.int_var(0..=7), model.int_var(0..=99));
        model.post(knapsack(&counts, [3, 4, 5, 6], [9, 8, 7, 6], weight, profit));
        // The constraint's own filtering may bound the profit alone.
        weight - profit
    };
    assert_eq!(bound(packed), 7 - 17);
}

#[test]
fn automata() {
    let never_twice = |model: &mut Model| {
        let moves = (0..4).flat_map(|state| (0..3).filter(move |it| *it != state).map(move |it| (state, it, it)));
        let xs = variables(6, 2, model);
        model.post(regular(&xs, &Automaton::new(4, 3, 0..3, moves)));
        sum(&xs)
    };
    assert_eq!(bound(never_twice), 3);
}
