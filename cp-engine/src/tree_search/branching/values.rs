//! What to try first for a variable.

use crate::arithmetic::IntRange;
use crate::model::AnyVar;
use crate::tree_search::{Decision, Node};

/// Chooses what to try for an open variable. A closure `|x: AnyVar, node: &mut Node| -> i64` is one: it assigns the
/// nearest value that `x` has.
pub trait ValueSelector: Send + Sync {
    /// A fact about `x`. Its opposite is tried next.
    fn decide(&mut self, x: AnyVar, node: &mut Node) -> Decision;

    /// As [`Brancher::reads_history`](super::Brancher::reads_history).
    fn reads_history(&self) -> bool {
        true
    }
}

impl<F: FnMut(AnyVar, &mut Node) -> i64 + Send + Sync> ValueSelector for F {
    fn decide(&mut self, x: AnyVar, node: &mut Node) -> Decision {
        let wanted = self(x, node);
        Decision::assign(x, node.nearest(x, wanted))
    }
}

/// The usual ways to choose a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueChoice {
    /// Its least value.
    Min,
    /// Its greatest value.
    Max,
    /// The value nearest the middle of its bounds.
    Middle,
    /// The middle one of its values.
    Median,
    /// A random value.
    Random,
    /// The value that leaves the best bound on the objective, once propagated.
    BestForObjective,
    /// The value nearest to the one that it had in the last solution; before that, the least.
    LastSolution,
    /// The lower half.
    Split,
    /// The upper half.
    ReverseSplit,
    /// Either half, at random.
    SplitRandom,
    /// Its first run of consecutive values, or the lower half if it has no holes.
    Interval,
}

impl ValueSelector for ValueChoice {
    #[inline]
    fn decide(&mut self, x: AnyVar, node: &mut Node) -> Decision {
        let IntRange { lo: min, hi: max } = node.engine.store.range(node.view(x));
        let middle = min + (max - min) / 2;
        let value = match self {
            ValueChoice::Min => min,
            ValueChoice::Max => max,
            ValueChoice::Middle => node.nearest(x, middle),
            ValueChoice::Median => nth_value(x, (node.size(x) - 1) / 2, node),
            ValueChoice::Random => nth_value(x, node.random(node.size(x)), node),
            ValueChoice::BestForObjective => best_for_objective(x, node),
            ValueChoice::LastSolution => node.nearest(x, node.last_solution(x).unwrap_or(min)),
            ValueChoice::SplitRandom if node.random(2) == 0 => return Decision::at_most(x, middle),
            ValueChoice::Split => return Decision::at_most(x, middle),
            ValueChoice::ReverseSplit | ValueChoice::SplitRandom => return Decision::at_least(x, middle + 1),
            ValueChoice::Interval => {
                let before_hole = node
                    .values(x)
                    .take(node.params().walked_values as usize)
                    .find(|v| *v < max && !node.contains(x, v + 1));
                return Decision::at_most(x, before_hole.unwrap_or(middle));
            }
        };
        Decision::assign(x, value)
    }

    fn reads_history(&self) -> bool {
        *self == ValueChoice::LastSolution
    }
}

/// The value of `x` at `index`. In a large domain, holes are not counted.
fn nth_value(x: AnyVar, index: u64, node: &Node) -> i64 {
    if node.size(x) > node.params().walked_values {
        let view = node.view(x);
        return node.nearest(x, view.of_key(node.engine.store.lower(view.key) + index as i64));
    }
    node.values(x).nth(index as usize).unwrap_or(node.min(x))
}

fn best_for_objective(x: AnyVar, node: &mut Node) -> i64 {
    let values = if node.size(x) <= node.params().probed_values {
        node.values(x).collect()
    } else {
        vec![node.min(x), node.max(x)]
    };
    let mut cost = |value: &i64| {
        node.probe(|node| if node.assume(Decision::assign(x, *value)) { node.least_cost() } else { Some(i64::MAX) })
    };
    values.iter().copied().min_by_key(&mut cost).unwrap_or(values[0])
}
