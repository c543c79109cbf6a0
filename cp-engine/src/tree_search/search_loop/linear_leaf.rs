//! Solves a leaf whose real constraints are all linear. The boxes get only what that leaves undecided.

use super::{Report, State, TreeSearch};
use crate::rational::{self, Rational};
use crate::real::Certainty;
use crate::real::boxes::{Found, Goal};
use crate::real::interval::Interval;
use crate::relaxation::{LeafProgram, Refutation};

impl TreeSearch {
    /// Gives the best solution of the leaf, if that is a gain, and keeps what is proved about the rest.
    pub(super) fn solve_linear_leaf(&mut self) {
        let (Some(reals), engine) = (self.reals.as_deref_mut(), &mut self.node.engine) else { return };
        let (Some(linear), store) = (&reals.linear, &engine.store) else { return };
        let (count, link, explorer) = (reals.explorer.system().reals, &reals.link, &reals.explorer);
        let value = |dimension: usize| store.min(link.integers[dimension - count - 1]);
        let program = LeafProgram::new(linear, count, |place| store.is_true(link.guards[place]), value, &store.params);
        let leaf = program.solve(|cost| explorer.gap().at(cost) / 4.0, &mut engine.budget);
        reals.refutation = leaf.refutation;
        let is_best = explorer.goal == Goal::Best;
        let found = |(point, cost): (Vec<Rational>, Rational)| {
            let bounds: Vec<Interval> = point.iter().map(rational::enclosure).collect();
            let is_inner = !program.has_equations() && bounds.iter().all(|x| x.is_point());
            let certainty = if is_inner { Certainty::Inner } else { Certainty::Proved };
            let cost = is_best.then(|| rational::rounded_up(&cost));
            let is_in_floats = bounds.iter().all(|x| x.is_bounded()) && cost.is_none_or(f64::is_finite);
            is_in_floats.then_some(Found { bounds, certainty, cost })
        };
        let found = leaf.solution.and_then(found);
        reals.escape = leaf.escape.filter(|_| found.is_some() && is_best);
        if let Some(found) = found.filter(|found| explorer.is_improved_by(found)) {
            let found = reals.explorer.accept(found);
            self.take_box(found);
        }
    }

    /// Leaves the leaf if its proof shows that it has nothing to give, or that the search has. Tells whether it has.
    pub(super) fn refute_linear_leaf(&mut self) -> bool {
        let (Some(reals), engine) = (self.reals.as_deref_mut(), &mut self.node.engine) else { return false };
        if reals.escape.is_some() {
            self.end(Report::Incomplete);
            return true;
        }
        let ceiling = Rational::from_float(reals.explorer.ceiling());
        let is_over = |it: &mut Refutation| {
            it.bound.as_ref().is_none_or(|bound| ceiling.as_ref().is_some_and(|most| bound > most))
        };
        let Some(Refutation { bound, constraints }) = reals.refutation.take_if(is_over) else { return false };
        let (linear, link) = (reals.linear.as_ref().expect("it gave the proof"), &reals.link);
        let sums = constraints
            .iter()
            .map(|place| &linear.rows[*place].sum)
            .chain(linear.cost.iter().filter(|_| bound.is_some()));
        let first = reals.explorer.system().reals + 1;
        engine.fail(|why| {
            why.extend(constraints.iter().map(|place| link.guards[*place]));
            let integers = sums.flat_map(|sum| &sum.terms).filter_map(|term| term.0.checked_sub(first));
            integers.for_each(|place| why.add_bounds(link.integers[place]));
        });
        self.state = State::Searching;
        self.recover();
        true
    }
}
