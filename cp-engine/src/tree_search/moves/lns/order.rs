//! Neighbourhoods of schedules. They keep the order of tasks rather than their times, so that the rest can slide.

use fixedbitset::FixedBitSet;

use super::{Neighbourhood, freed, window};
use crate::kernel::store::{Key, Var};
use crate::model::{AnyVar, IntVar};
use crate::tree_search::{Decision, Node};

/// The conditions that put two of the `frozen` variables in their last order, the tightest first.
fn last_order(frozen: &FixedBitSet, top: &mut Node) -> Vec<Decision> {
    let value = |key: Key| top.incumbent[key.var().index()] * key.sign();
    let mut orders = Vec::new();
    for (condition, from, gap, to) in top.engine.conditional_differences() {
        let is_frozen = frozen.contains(from.var().index()) && frozen.contains(to.var().index());
        if is_frozen && top.held_last(condition) && top.engine.store.is_open(condition) {
            orders.push((value(to) - value(from) - gap, condition));
        }
    }
    orders.sort_unstable_by_key(|order| order.0);
    top.engine.budget.spend(8 * orders.len() as u64);
    orders.into_iter().map(|order| Decision::of_lit(order.1)).collect()
}

/// Frees the tasks that start in a random stretch of time. The others keep their order on each machine; one that is on
/// no machine may only move earlier.
#[derive(Clone, Debug)]
pub struct TimeWindow(Vec<(IntVar, IntVar)>);

impl TimeWindow {
    /// On these tasks, given by their starts and ends.
    pub fn new(tasks: impl IntoIterator<Item: Into<(IntVar, IntVar)>>) -> TimeWindow {
        TimeWindow(tasks.into_iter().map(Into::into).collect())
    }
}

impl Neighbourhood for TimeWindow {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        self.0.sort_by_key(|task| top.last_solution(task.0));
        let free = window(self.0.len(), freedom, top);
        let others = || self.0[..free.start].iter().chain(&self.0[free.end..]);
        let frozen = others().flat_map(|task| [task.0, task.1]).map(|x| top.view(x).var().index()).collect();
        let ordered = top.engine.ordered_variables();
        let unordered = others().filter(|task| !ordered.contains(top.view(task.0).var().index()));
        let deadlines: Vec<_> =
            unordered.filter_map(|task| Some(Decision::at_most(task.0, top.last_solution(task.0)?))).collect();
        [last_order(&frozen, top), deadlines].concat()
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.0.iter().flat_map(|task| [task.0, task.1]).map(AnyVar::new).collect()
    }
}

/// The same for any model in which conditions order variables, with no list of tasks.
#[derive(Clone, Debug)]
pub(crate) struct Reordering {
    variables: Vec<Var>,
    by_time: bool,
}

impl Reordering {
    /// One that frees a stretch of time and one that frees at random, if the model looks like a schedule.
    pub fn both(top: &Node) -> Option<[Reordering; 2]> {
        let variables: Vec<Var> = top.engine.timeline()?.ones().map(|index| Var(index as u32)).collect();
        Some([true, false].map(|by_time| Reordering { variables: variables.clone(), by_time }))
    }
}

impl Neighbourhood for Reordering {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        top.shuffle(&mut self.variables);
        let mut free = 0..freed(self.variables.len(), freedom);
        if self.by_time {
            self.variables.sort_by_key(|var| top.incumbent[var.index()]);
            free = window(self.variables.len(), freedom, top);
        }
        let others = self.variables[..free.start].iter().chain(&self.variables[free.end..]);
        last_order(&others.map(|var| var.index()).collect(), top)
    }
}
