//! The jump value of Feasibility Jump (Luteberget and Sartor, 2023): the value of one variable at which the weighted
//! violation of its rows is least. That is convex in the variable, so the value is a weighted median of the breakpoints.

use super::Walk;
use crate::arithmetic::Relation;
use crate::kernel::store::{Bounds, Var};
use crate::local_search::network::{Form, Role, Source};

impl Walk<'_> {
    /// Drafts the jump of each wide variable that a drafted move changes alone.
    pub fn draft_jumps(&mut self) {
        for number in 0..self.drafted() {
            if let &[(var, _)] = self.writes(number)
                && self.net.source(var) == Source::Searched
                && self.state.ranges[var.index()].size() > 2
            {
                let value = self.jump_value(var);
                (value != self.state.values[var.index()]).then(|| self.draft((var, value)));
            }
        }
    }

    pub(in crate::local_search) fn jump_value(&mut self, var: Var) -> i64 {
        let (state, uses) = (&*self.state, self.net.plain_uses(var));
        // The slope far to the left, and each step of the variable at which it grows.
        let (mut slope, mut breakpoints) = (0.0, Vec::new());
        for it in uses {
            let (node, gauge) = (self.net.node(it.node), state.gauges[it.node.index()]);
            let (Role::Term(a), Form::Linear(relation), true) = (it.role, node.form, state.is_true(node.guard)) else {
                continue;
            };
            // A defined variable takes up as much as its range allows.
            let slack = node.defines.map_or([0; 2], |(own, sign)| {
                let (range, value) = (state.ranges[own.index()], state.values[own.index()]);
                if sign > 0 { [value - range.hi, value - range.lo] } else { [range.lo - value, range.hi - value] }
            });
            let ends = [(slack[0], relation == Relation::Eq, a < 0), (slack[1], relation != Relation::Ne, a > 0)];
            for (end, _, hurts_above) in ends.into_iter().filter(|end| end.1) {
                let (step, rise) =
                    ((end as f64 - gauge.tally as f64) / a as f64, f64::from(gauge.weight) * a.abs() as f64);
                breakpoints.push((if hurts_above { step.floor() } else { step.ceil() }, rise));
                slope -= if hurts_above { 0.0 } else { rise };
            }
        }
        breakpoints.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let is_lowest = |(_, rise): &&(f64, f64)| {
            slope += rise;
            slope >= 0.0
        };
        let step = breakpoints.iter().find(is_lowest).or(breakpoints.last()).map_or(0, |it| it.0 as i64);
        self.state.work += 8 + 6 * uses.len() as u64;
        self.state.nearest(self.net, var, i128::from(self.state.values[var.index()]) + i128::from(step))
    }
}
