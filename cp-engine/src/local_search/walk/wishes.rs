//! Follows a wish back through the definitions to a searched variable, with random choices on the way. In a linear row
//! the step is the one that just satisfies it (the critical move of Cai, Li and Zhang, 2022).

use rand::RngExt;

use super::{Change, Style, Walk};
use crate::arithmetic::Relation;
use crate::flat::{Call, Function, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::local_search::network::{Form, NodeId, Source};
use crate::local_search::state::{making, under};
use crate::local_search::structures::any_magnitude;
use crate::violation::{Wish, from_anywhere};

/// Beyond every value, and still safe to add to one.
const FAR: i128 = 1 << 61;

fn narrow(value: i128) -> i64 {
    value.clamp(-FAR, FAR) as i64
}

/// The wish for `x` that grants `wish` for the variable under it.
fn lifted(x: View, wish: Wish) -> Wish {
    let value = |of_var: i64| {
        narrow(i128::from(of_var) * i128::from(x.key.sign()) * i128::from(x.scale) + i128::from(x.offset))
    };
    match (wish, x.key.is_negative()) {
        (Wish::AtLeast(it), false) | (Wish::AtMost(it), true) => Wish::AtLeast(value(it)),
        (Wish::AtMost(it) | Wish::AtLeast(it), _) => Wish::AtMost(value(it)),
        (Wish::Exactly(it), _) => Wish::Exactly(value(it)),
        (Wish::Other, _) => Wish::Other,
    }
}

impl Walk<'_> {
    fn coin(&mut self) -> bool {
        self.gear.rng.random()
    }

    fn any<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.gear.rng.random_range(0..items.len().max(1))).copied()
    }

    /// The first of `items`, from a random place on, that is `wanted`.
    fn find<T: Copy>(&mut self, items: &[T], wanted: impl Fn(&Self, T) -> bool) -> Option<T> {
        let mut looked = 0;
        let places = from_anywhere(items.len(), &mut self.gear.rng).inspect(|_| looked += 1);
        let found = places.map(|at| items[at]).find(|item| wanted(self, *item));
        self.state.work += 4 + looked;
        found
    }

    /// Whether `var` has room in this direction, or in either if that is 0.
    #[inline]
    fn can_move(&self, var: Var, direction: i64) -> bool {
        let (range, value) = (self.state.ranges[var.index()], self.state.values[var.index()]);
        let has_room = (direction >= 0 && value < range.hi) || (direction <= 0 && value > range.lo);
        has_room && !self.is_locked(var) && self.style.admits(self.net, var, direction)
    }

    fn make(&mut self, lit: Lit) -> Option<Change> {
        self.wish(lit.key.into(), Wish::AtLeast(lit.bound))
    }

    /// Gives one of `lits` that has this `truth` the other.
    fn flip_one(&mut self, lits: &[Lit], truth: bool, skipped: Var) -> Option<Change> {
        let can_flip = |walk: &Self, lit: Lit| {
            let direction = if truth { -lit.key.sign() } else { lit.key.sign() };
            walk.state.is_true(lit) == truth && lit.key.var() != skipped && walk.can_move(lit.key.var(), direction)
        };
        self.find(lits, can_flip).and_then(|lit| self.make(lit.with_sign(!truth)))
    }

    fn wish(&mut self, x: View, wish: Wish) -> Option<Change> {
        let of_lit =
            |Lit { key, bound }: Lit| if key.is_negative() { Wish::AtMost(-bound) } else { Wish::AtLeast(bound) };
        let wish = match wish {
            Wish::AtLeast(least) => of_lit(x.at_least(narrow(least.into()))),
            Wish::AtMost(most) => of_lit(x.at_most(narrow(most.into()))),
            Wish::Exactly(value) => Wish::Exactly(narrow(under(x, value.into()))),
            Wish::Other => Wish::Other,
        };
        self.wish_var(x.var(), wish)
    }

    /// A value of `var` that grants `wish`, or comes nearest to that.
    fn target(&mut self, var: Var, wish: Wish) -> i64 {
        let (range, value) = (self.state.ranges[var.index()], self.state.values[var.index()]);
        let (domains, x, rng) = (&self.net.domains, View::from(var), &mut self.gear.rng);
        let above = |least: i64| domains.least_from(x, least.min(range.hi)).unwrap_or(range.hi);
        let below = |most: i64| domains.least_from(-x, -most.max(range.lo)).map_or(range.lo, |it| -it);
        let mut stride = |room: i64| any_magnitude(room as u64, rng) as i64;
        let is_bold = self.is_bold && !matches!(self.net.source(var), Source::Defined(_));
        match wish {
            _ if range.hi - range.lo == 1 && wish == Wish::Other => range.lo + range.hi - value,
            Wish::AtLeast(least) if is_bold && least < range.hi => {
                above(least - 1 + stride(range.hi + 1 - least.max(range.lo)))
            }
            Wish::AtMost(most) if is_bold && most > range.lo => {
                below(most + 1 - stride(most.min(range.hi) + 1 - range.lo))
            }
            Wish::AtLeast(least) => above(least.max(value)),
            Wish::AtMost(most) => below(most.min(value)),
            Wish::Exactly(exact) => self.state.nearest(self.net, var, exact.into()),
            Wish::Other => {
                let (other, is_near) = (rng.random_range(range.lo..=range.hi), rng.random::<bool>());
                let distance = other.abs_diff(value).max(1);
                let step = if is_near { any_magnitude(distance, rng) } else { distance } as i64;
                if other > value || value == range.lo { above(value + step) } else { below(value - step) }
            }
        }
    }

    pub(super) fn wish_var(&mut self, var: Var, wish: Wish) -> Option<Change> {
        self.state.work += 8;
        self.depth += 1;
        (self.net.source(var) != Source::Fixed && self.depth <= self.net.params.local_wish_depth).then_some(())?;
        let (value, target) = (self.state.values[var.index()], self.target(var, wish));
        (target != value && self.can_move(var, target - value)).then_some(())?;
        let Source::Defined(node) = self.net.source(var) else { return Some((var, target)) };
        let wish = match wish {
            Wish::AtLeast(_) => Wish::AtLeast(target),
            Wish::AtMost(_) => Wish::AtMost(target),
            _ => Wish::Exactly(target),
        };
        let is_made = |lit: Lit| making(lit, true) == target.into();
        match (self.net.node(node).form, &self.net.constraint(node).kind) {
            (Form::Gate(gate), _) => self.switch_gate(gate, is_made(self.net.gates[gate as usize].0)),
            (_, Kind::Linear(sum, _)) => {
                let coefficient = self.net.node(node).defines.map_or(0, |it| i128::from(it.1));
                let need = -self.state.gauges[node.index()].tally - coefficient * i128::from(target - value);
                self.shift(sum, need, matches!(wish, Wish::Exactly(_)), var)
            }
            (_, &Kind::Equality { holds, x, value }) => {
                self.wish(x, if is_made(holds) { Wish::Exactly(value) } else { Wish::Other })
            }
            _ => self.steer(node, lifted(self.net.call(node).result, wish)),
        }
    }

    /// Has one term add `need` to `sum`. If that is 0, any change will do.
    fn shift(&mut self, sum: &LinearSum, need: i128, is_exact: bool, skipped: Var) -> Option<Change> {
        let direction = |a: i128| (a.signum() * need.signum()) as i64;
        let is_reached =
            |walk: &Self, var: Var| walk.style != Style::Cells || walk.net.scales.variables[var.index()].reads_cell;
        let (a, var) = self.find(&sum.terms, |walk, (a, var)| {
            var != skipped && walk.can_move(var, direction(a)) && is_reached(walk, var)
        })?;
        let (need, a_size) = (narrow(need).unsigned_abs(), narrow(a).unsigned_abs().max(1));
        let units = if is_exact { ((need + a_size / 2) / a_size).max(1) } else { need.div_ceil(a_size) };
        let target = self.state.values[var.index()] + direction(a) * units as i64;
        let wish = match direction(a) {
            0 => Wish::Other,
            _ if is_exact => Wish::Exactly(target),
            1 => Wish::AtLeast(target),
            _ => Wish::AtMost(target),
        };
        self.wish_var(var, wish)
    }

    fn switch_gate(&mut self, gate: u32, truth: bool) -> Option<Change> {
        let (lit, inputs) = &self.net.gates[gate as usize];
        let mut nodes = from_anywhere(inputs.len(), &mut self.gear.rng).map(|at| inputs[at]);
        if truth {
            let node = nodes.find(|node| self.state.lack(self.net, *node) > 0)?;
            return self.satisfy(node, lit.key.var());
        }
        let node = nodes.next()?;
        let tally = self.state.gauges[node.index()].tally;
        match &self.net.constraint(node).kind {
            Kind::Clause(lits) => self.flip_one(lits, true, lit.key.var()),
            Kind::Linear(sum, Relation::Le) => self.shift(sum, 1 - tally, false, Var::ZERO),
            Kind::Linear(sum, _) => self.shift(sum, -tally, true, Var::ZERO),
            Kind::Predicate(predicate) => self.disturb(&predicate.operands),
            _ => None,
        }
    }

    /// Any change to one of `operands`.
    fn disturb(&mut self, operands: &[View]) -> Option<Change> {
        self.find(operands, |walk, x| walk.can_move(x.var(), 0)).and_then(|x| self.wish(x, Wish::Other))
    }

    /// A change that may lessen the violation of `node`.
    pub(super) fn mend(&mut self, node: NodeId) -> Option<Change> {
        let (own, kind) = (self.net.node(node), &self.net.constraint(node).kind);
        let (guard, fails) = match kind {
            Kind::Predicate(predicate) if self.state.degree(self.net, node) == 0 => (predicate.fails, Some(predicate)),
            _ => (own.guard, None),
        };
        if guard != Lit::TRUE && self.style.may_choose() && self.gear.rng.random_ratio(1, 4) {
            return self.make(!guard);
        }
        match fails {
            Some(predicate) => self.disturb(&predicate.operands),
            None => self.satisfy(node, own.defines.map_or(Var::ZERO, |it| it.0)),
        }
    }

    /// The same with no regard to its guard, and no change to the `skipped` variable.
    fn satisfy(&mut self, node: NodeId, skipped: Var) -> Option<Change> {
        let (form, tally) = (self.net.node(node).form, self.state.gauges[node.index()].tally);
        match &self.net.constraint(node).kind {
            Kind::Clause(lits) => self.flip_one(lits, false, skipped),
            Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) => self.flip_one(lits, tally > 1, skipped),
            Kind::Xor(lits) => self.any(lits).and_then(|lit| self.make(lit.with_sign(!self.state.is_true(lit)))),
            Kind::Linear(sum, relation) => self.shift(sum, -tally, *relation == Relation::Eq, skipped),
            &Kind::Equality { holds, x, value } => match self.state.is_true(holds) {
                truth if holds.key.var() != skipped && self.coin() => self.make(holds.with_sign(!truth)),
                truth => self.wish(x, if truth { Wish::Exactly(value) } else { Wish::Other }),
            },
            Kind::Function(call) => match (call.value(self.state), self.state.min(call.result)) {
                (None, _) => self.disturb(&call.operands),
                (Some(value), _) if call.result.var() != skipped && self.coin() => {
                    self.wish(call.result, Wish::Exactly(narrow(value)))
                }
                (Some(value), result) if value > result.into() && result == self.ceiling(call.result) => {
                    self.steer(node, Wish::AtMost(result))
                }
                (_, result) => self.steer(node, Wish::Exactly(result)),
            },
            Kind::Predicate(predicate) => {
                let Form::Predicate(Some(global)) = form else { return self.disturb(&predicate.operands) };
                match self.state.suggestion(global, &mut self.gear.rng) {
                    Some((place, wish)) => self.wish(predicate.operands[place], wish),
                    None => self.disturb(&predicate.operands),
                }
            }
            Kind::Reals(_) => None,
        }
    }

    /// The greatest value that `x` may have now.
    fn ceiling(&self, x: View) -> i64 {
        let range = self.state.ranges[x.var().index()];
        x.of_key(if x.key.is_negative() { -range.lo } else { range.hi })
    }

    /// A change that may bring the function of `node` to grant `wish`.
    fn steer(&mut self, node: NodeId, wish: Wish) -> Option<Change> {
        let call = self.net.call(node);
        match (&call.function, wish) {
            (Function::Max, Wish::AtMost(most) | Wish::Exactly(most))
                if self.state.gauges[node.index()].tally > most.into() =>
            {
                self.find(&call.operands, |walk, x| walk.state.min(x) > most)
                    .and_then(|x| self.wish(x, Wish::AtMost(most)))
            }
            (Function::Max, _) => self
                .find(&call.operands, |walk, x| walk.can_move(x.var(), x.key.sign()))
                .and_then(|x| self.wish(x, wish)),
            (Function::Element(lengths), _) => {
                match self.state.chosen_cell(call).filter(|cell| self.can_move(cell.var(), 0)) {
                    Some(cell) if !self.style.may_choose() || self.coin() => self.wish(cell, wish),
                    _ if self.style.may_choose() => self.choose_cell(node, call, lengths, wish),
                    _ => None,
                }
            }
            (Function::Choice(selectors), _) => match selectors.iter().position(|lit| self.state.is_true(*lit)) {
                Some(chosen) if self.coin() => self.wish(call.operands[chosen], wish),
                _ => self.flip_one(selectors, false, Var::ZERO),
            },
            _ => self.disturb(&call.operands),
        }
    }

    /// Changes an index, to a cell that grants `wish` or else to one that is nearer to that.
    fn choose_cell(&mut self, node: NodeId, call: &Call, lengths: &[usize], wish: Wish) -> Option<Change> {
        let (indices, cells) = call.operands.split_at(lengths.len());
        let (Some(chosen), Wish::AtLeast(target) | Wish::AtMost(target) | Wish::Exactly(target)) =
            (self.state.chosen_cell(call), wish)
        else {
            return self.disturb(indices);
        };
        let now = self.state.min(chosen);
        let granting = match wish {
            Wish::AtLeast(_) => target..=i64::MAX,
            Wish::AtMost(_) => i64::MIN..=target,
            _ => target..=target,
        };
        if let Some(order) = self.net.scales.orders.get(&node) {
            let from = |least: i64| order.partition_point(|place| self.state.min(cells[*place as usize]) < least);
            let nearer = if target < now { 0..from(now) } else { from(now + 1)..order.len() };
            let places =
                Some(from(*granting.start())..from(granting.end().saturating_add(1))).filter(|it| !it.is_empty());
            self.state.work += 16;
            let place = self.any(&order[places.unwrap_or(nearer)])?;
            return self.wish(indices[0], Wish::Exactly(place.into()));
        }
        let axis =
            from_anywhere(indices.len(), &mut self.gear.rng).find(|axis| self.can_move(indices[*axis].var(), 0))?;
        let index = |at: usize| if at == axis { 0 } else { self.state.min(indices[at]) as usize };
        let first = (0..lengths.len()).fold(0, |place, at| place * lengths[at] + index(at));
        let (stride, samples) = (lengths[axis + 1..].iter().product::<usize>(), self.net.params.local_samples);
        let error = |value: usize| self.state.min(cells[first + value * stride]).abs_diff(target);
        let is_granting = |value: usize| granting.contains(&self.state.min(cells[first + value * stride]));
        let tried = from_anywhere(lengths[axis], &mut self.gear.rng).take(samples);
        let possible = tried.filter(|value| self.net.domains.contains(indices[axis], *value as i64));
        let value = possible.min_by_key(|value| if is_granting(*value) { 0 } else { error(*value) })?;
        self.state.work += 2 * lengths[axis].min(samples) as u64;
        self.wish(indices[axis], Wish::Exactly(value as i64))
    }
}
