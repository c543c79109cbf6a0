//! A random global constraint, on random arguments.

use rand::RngExt;

use super::specimen::Maker;
use crate::constraints::*;
use crate::{BoolExpr, IntoBoolExpr, IntoIntExpr};

pub(super) fn random(maker: &mut Maker) -> BoolExpr {
    match maker.number(0..=5) {
        0 => on_sets(maker),
        1 if maker.graph.is_some() => on_graph(maker),
        2 => on_resources(maker),
        _ => on_lists(maker),
    }
}

fn on_lists(maker: &mut Maker) -> BoolExpr {
    let (count, level) = (maker.number(1..=4) as usize, maker.number(0..=2) as usize);
    let level = [Consistency::Value, Consistency::Bounds, Consistency::Domain][level];
    let (xs, ys, x, k) = (maker.ints(count), maker.ints(count), maker.int(0), maker.number(0..=2));
    let mut rows = |rows: usize| -> Vec<Vec<i64>> {
        (0..rows).map(|_| (0..count).map(|_| maker.number(-1..=2)).collect()).collect()
    };
    let (rows, automaton) =
        (rows(8), Automaton::new(2, 0, [k % 2], [(0, 0, 1), (0, 1, 0), (1, 1, 1), (1, 2, 0), (1, -1, 1)]));
    let flags = [(); 3].map(|()| maker.condition(0));
    match maker.number(0..=29) {
        0 | 1 => all_different_with(xs, level),
        2 => all_different_except_with(xs, [k], level),
        3 => all_equal(xs),
        4 => member(x, xs),
        5 => global_cardinality_with(xs, [0, 1], [x, k.into_int_expr()], level),
        6 => n_values(xs, x),
        7 => count_equal(xs, x, k..=3),
        8 => among(xs, [0, 2], x),
        9 => sliding_sum(xs, 2, k..=3),
        10 => table(xs, rows),
        11 => forbidden_table(xs, rows),
        12 => regular(xs, &automaton),
        13 => cost_regular(xs, &automaton, |step| step.symbol + step.state as i64, x),
        14 => inverse(xs, ys),
        15 => lex_less(xs, ys),
        16 => increasing(xs),
        17 => value_precede_chain([k, k + 1], xs),
        18 => sort(xs, ys),
        19 => arg_max(xs, x),
        20 => circuit(xs),
        21 => sub_circuit(xs),
        22 => tree(xs),
        23 => at_most_one(flags),
        24 => odd_parity(flags),
        25 => pseudo_boolean(flags, [2, -1, 3], ..=k),
        26 => channel_bits(x, flags),
        27 => symmetric_all_different(xs),
        28 => domain_sum(xs, &rows[0], x),
        _ => scaled_spread(xs).le(x * 3),
    }
}

fn on_resources(maker: &mut Maker) -> BoolExpr {
    let (xs, ys, x) = (maker.ints(3), maker.ints(3), maker.int(0));
    let sizes = [(); 3].map(|()| maker.number(0..=2));
    let mut spans: Vec<_> =
        xs.iter().zip(sizes).map(|(x, size)| (x.clone(), size.into_int_expr(), true.into_bool_expr())).collect();
    if let Some(task) = maker.task {
        spans[0] = (task.start.into_int_expr(), task.duration.into_int_expr(), task.present.into_bool_expr());
    }
    match maker.number(0..=5) {
        0 => no_overlap(spans),
        1 => no_overlap_with(spans, NoOverlap::new().precedence_literals(false)),
        2 => cumulative(spans, [1, 2, 1], x),
        3 => diffn((0..3).map(|i| (&xs[i], &ys[i], sizes[i], sizes[2 - i]))),
        4 => bin_loads(xs, sizes, &ys[..2]),
        _ => knapsack(xs, sizes, [1, 2, 2], x, &ys[0]),
    }
}

fn on_sets(maker: &mut Maker) -> BoolExpr {
    let ([a, b, c], x) = ([(); 3].map(|()| maker.set(1)), maker.int(0));
    match maker.number(0..=7) {
        0 => a.contains(x),
        1 => a.is_subset(b),
        2 => a.is_disjoint(b),
        3 => a.eq(b),
        4 => a.lt(b),
        5 => partition([a, b], c),
        6 => takes_values([x, maker.int(0)], a),
        _ => set_element([a, b], x).ne(c),
    }
}

fn on_graph(maker: &mut Maker) -> BoolExpr {
    // A constant that is no node would be a fault in the model.
    let [x, y] = [(); 2].map(|()| match maker.number(0..=3) {
        0 => maker.number(0..=1).into_int_expr(),
        _ => maker.variable().into_int_expr(),
    });
    let graph = maker.graph.clone().expect("there is a graph");
    let weight = graph.weight(graph.edges().iter().map(|_| maker.rng.random_range(-1..=3_i64)).collect::<Vec<_>>());
    match maker.number(0..=9) {
        0 => graph.is_connected() & weight.le(x),
        1 => graph.is_acyclic(),
        2 => graph.is_tree_from(x),
        3 => graph.is_spanning_tree() & weight.le(x),
        4 => graph.is_tour() & weight.le(x + 3),
        5 => graph.is_path(x, y),
        6 => graph.reaches(x, y),
        7 => graph.component_count().eq(x),
        8 => graph.diameter().eq(x),
        _ => graph.has_edge(x, y),
    }
}
