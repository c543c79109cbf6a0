//! Compound moves: after a first move, further ones mend what it broke, and what they break in turn (the ejection chains
//! of Glover, 1996, as Davies, Didier and Perron, 2024, use them).

use super::Walk;
use crate::kernel::store::{Bounds, Var};
use crate::local_search::network::{Form, Network, Source};
use crate::local_search::state::{Earlier, Mark};

/// How a chain chooses each of its moves. All but the first take no time to compare, and keep to one way, so that a long
/// chain does not turn back on itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::local_search) enum Style {
    /// The best of a few.
    Greedy,
    /// Variables only rise, as when a task delays those after it.
    Rising,
    Falling,
    /// Only the cells that elements have chosen change, as when a load is passed on to the successor.
    Cells,
    /// Only variables that are named outright change, as when it is taken from the predecessor.
    Named,
}

pub(in crate::local_search) const STYLES: [Style; 5] =
    [Style::Greedy, Style::Rising, Style::Falling, Style::Cells, Style::Named];

impl Style {
    pub fn suits(self, net: &Network) -> bool {
        self.may_choose() || net.scales.has_variable_cells
    }

    /// Whether it may change an index or a guard.
    pub(super) fn may_choose(self) -> bool {
        !matches!(self, Style::Cells | Style::Named)
    }

    #[inline]
    pub(super) fn admits(self, net: &Network, var: Var, direction: i64) -> bool {
        match (self, net.source(var)) {
            (Style::Greedy, _) | (Style::Rising | Style::Falling, Source::Defined(_)) => true,
            (Style::Rising, _) => direction >= 0,
            (Style::Falling, _) => direction <= 0,
            (Style::Cells, Source::Defined(_)) => net.scales.variables[var.index()].reads_cell,
            (Style::Named, Source::Defined(node)) => matches!(net.node(node).form, Form::Linear(_) | Form::Gate(_)),
            (_, source) => source == Source::Searched,
        }
    }
}

impl Walk<'_> {
    /// Mends each node that has been broken `since` then, in that order. With a `ceiling`, it stops once the cost is above
    /// that, or a node cannot be mended. With none, it keeps the part of the chain after which the loss is least.
    pub fn chain(&mut self, since: Mark, style: Style, ceiling: Option<i64>) {
        let (params, cost) = (&self.net.params, self.net.cost());
        let price = cost.filter(|_| ceiling.is_some()).map_or(0.0, |cost| {
            params.local_chain_price / f64::from(self.net.scales.variables[cost.var().index()].step.max(1.0))
        });
        let (mut best, mut next) = (self.state.mark(), since.nodes);
        let mut steps = if style == Style::Greedy { params.local_greedy_steps } else { params.local_chain_steps };
        self.style = style;
        while let Some(&Earlier { node, violation, .. }) = self.state.earlier.get(next).filter(|_| steps > 0) {
            next += 1;
            let now = self.state.gauges[node.index()].violation;
            if now == 0.0 || now == violation {
                continue;
            }
            steps -= 1;
            let chosen = if style == Style::Greedy {
                self.draft_for(node, params.local_chain_samples);
                self.best_draft(price).map(|(number, _)| self.apply_and_lock(number))
            } else {
                self.clear();
                self.depth = 0;
                self.mend(node).and_then(|change| self.draft(change)).map(|number| self.apply(number))
            };
            let is_too_dear = || cost.zip(ceiling).is_some_and(|(cost, ceiling)| self.state.min(cost) > ceiling);
            if (chosen.is_none() && ceiling.is_some()) || is_too_dear() {
                break;
            }
            if self.state.loss < best.loss || self.state.is_feasible() {
                best = self.state.mark();
            }
        }
        self.style = Style::Greedy;
        if ceiling.is_none() {
            self.state.undo(self.net, best);
        }
    }
}
