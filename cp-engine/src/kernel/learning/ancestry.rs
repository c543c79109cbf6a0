//! Follows reasons back from some facts to the decisions that they rest on.

use std::collections::BTreeMap;

use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, Position, Reason, Store};

/// The events that `facts` rest on, the latest first, each with what is needed of it. It looks behind an event unless
/// that is a decision or `stop` says not to.
pub(crate) fn ancestors(
    engine: &mut Engine,
    mut facts: Vec<Lit>,
    stop: impl Fn(Position, &Store) -> bool,
) -> Vec<(Position, Lit)> {
    let (mut waiting, mut found) = (BTreeMap::new(), Vec::new());
    loop {
        for fact in facts.drain(..) {
            let needed = waiting.entry(engine.store.position_of(fact)).or_insert(fact);
            *needed = fact.max(*needed);
        }
        let Some((at, fact)) = waiting.pop_last().filter(|(at, _)| engine.store.cause(*at).level > 0) else {
            return found;
        };
        if engine.store.cause(at).reason == Reason::Decision || stop(at, &engine.store) {
            found.push((at, fact));
        } else {
            engine.explain(at, fact, &mut facts);
        }
    }
}

/// The levels whose decisions `facts` rest on, in increasing order.
pub(crate) fn culprit_levels(engine: &mut Engine, facts: Vec<Lit>) -> Vec<u32> {
    let decisions = ancestors(engine, facts, |_, _| false);
    decisions.into_iter().rev().map(|(at, _)| engine.store.cause(at).level).collect()
}
