//! Finds tasks that are kept apart in pairs, by `a + p <= b || b + q <= a`, and reasons on them as one machine.

use std::collections::HashMap;

use super::LEAST_CLIQUE;
use crate::accounts::Source;
use crate::constraints::post_implied_no_overlap;
use crate::graph::{Link, cover_by_cliques};
use crate::model::{Lowering, Pieces};
use crate::propagation::Engine;
use crate::store::{Key, Lit, Var, View};

/// With later times than this, the sums of a machine's durations could leave the range of values.
const MAX_TIME: i64 = 1 << 50;
/// How many ways to put the same two tasks in one order are tried.
const MAX_WAYS: usize = 4;

/// `condition -> second >= first + gap`, with a positive gap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    tasks: (Var, Var),
    gap: i64,
    condition: Lit,
}

pub(super) fn post(pieces: &Pieces, to: &mut Lowering) {
    let pairs = disjunctions(&orders(pieces, to.engine), to.engine);
    to.engine.post_for(Source::SOLVER);
    pairs.iter().for_each(|[one, other]| to.engine.add_clause([!one.condition, !other.condition]));
    let link = |[order, _]: &[Order; 2]| Link { from: order.tasks.0.0, to: order.tasks.1.0, offset: 0 };
    for clique in cover_by_cliques(&pairs.iter().map(link).collect::<Vec<_>>(), LEAST_CLIQUE) {
        // A task takes the least time by which it must precede any other.
        let mut durations = HashMap::new();
        for order in clique.links.iter().flat_map(|place| pairs[*place]) {
            let duration = durations.entry(order.tasks.0).or_insert(order.gap);
            *duration = order.gap.min(*duration);
        }
        let tasks = clique.members.iter().map(|member| (View::from(Var(member.0)), durations[&Var(member.0)]));
        post_implied_no_overlap(tasks, to.engine);
    }
}

/// The open orders that no global constraint has made, sorted.
fn orders(pieces: &Pieces, engine: &Engine) -> Vec<Order> {
    let store = engine.store();
    let is_time = |var: Var| store.range(var.into()).abs().hi < MAX_TIME;
    let order = |(condition, from, gap, to): (Lit, Key, i64, Key)| {
        let tasks = if from.is_negative() { (to.var(), from.var()) } else { (from.var(), to.var()) };
        let is_order = from.is_negative() == to.is_negative() && gap > 0 && is_time(tasks.0) && is_time(tasks.1);
        (is_order && store.is_open(condition) && !pieces.is_handled(condition.key.var())).then_some(Order {
            tasks,
            gap,
            condition,
        })
    };
    let mut orders: Vec<Order> = engine.conditional_differences().filter_map(order).collect();
    orders.sort_unstable();
    orders
}

/// For each two tasks, two opposite orders of which one must hold, if there are such.
fn disjunctions(orders: &[Order], engine: &Engine) -> Vec<[Order; 2]> {
    let disjunction = |ways: &[Order]| {
        let reversed = (ways[0].tasks.1, ways[0].tasks.0);
        let later = &orders[orders.partition_point(|order| order.tasks < reversed)..];
        let opposites = later.iter().take(MAX_WAYS).take_while(|order| order.tasks == reversed);
        let mut pairs = opposites.flat_map(|other| ways.iter().take(MAX_WAYS).map(|one| [*one, *other]));
        pairs.find(|[one, other]| {
            one.condition == !other.condition || engine.clauses.has_pair(one.condition, other.condition)
        })
    };
    let forward = orders.chunk_by(|a, b| a.tasks == b.tasks).filter(|ways| ways[0].tasks.0 < ways[0].tasks.1);
    forward.filter_map(disjunction).collect()
}
