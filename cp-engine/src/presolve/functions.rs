//! Narrows the result and the operands of a function, and makes it linear where it has become so.

use fixedbitset::FixedBitSet;

use super::settle::Fate;
use super::{Presolver, Rule};
use crate::arithmetic::{IntRange, MAX_VALUE, Relation};
use crate::flat::{Call, Function, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, View};
use crate::model::Operator;

fn equal(a: View, b: View) -> Fate {
    Fate::Replaced(Kind::Linear(LinearSum::difference(a, b), Relation::Eq))
}

impl Presolver<'_> {
    pub(super) fn simplify_call(&mut self, call: &mut Call) -> Fate {
        let is_choice = matches!(call.function, Function::Choice(_));
        if !is_choice && call.operands.iter().all(|x| self.value(*x).is_some()) {
            let value = call.value(self).filter(|value| value.abs() <= MAX_VALUE.into()).map(|value| value as i64);
            let facts = value.map(|value| [call.result.at_least(value), call.result.at_most(value)]);
            return self.settle_for(facts.unwrap_or([Lit::FALSE; 2]));
        }
        if !self.is_on(Rule::Domains) {
            return Fate::Kept;
        }
        let changes = self.changes;
        let Call { function, operands, result } = call;
        let fate = match function {
            Function::Max => self.simplify_max(operands, *result),
            Function::Binary(operator) => self.simplify_binary(*operator, [operands[0], operands[1]], *result),
            Function::Element(lengths) => self.simplify_element(lengths, operands, *result),
            Function::Choice(selectors) => self.simplify_choice(selectors, operands, *result),
            Function::Derived(_) | Function::Generated(_) => Fate::Kept,
        };
        if self.changes > changes || !matches!(fate, Fate::Kept) {
            self.note(Rule::Domains);
        }
        fate
    }

    /// The bounds of the greatest of `operands`.
    pub(super) fn range_of_max(&self, operands: &[View]) -> IntRange {
        let ranges = operands.iter().map(|x| self.range(*x));
        ranges.reduce(|a, b| IntRange::new(a.lo.max(b.lo), a.hi.max(b.hi))).expect("there is an operand")
    }

    fn simplify_max(&mut self, operands: &mut Vec<View>, result: View) -> Fate {
        let highest = *operands.iter().max_by_key(|x| self.min(**x)).expect("there is an operand");
        operands.retain(|x| self.max(*x) > self.min(highest) && self.max(*x) >= self.min(result) && *x != highest);
        operands.push(highest);
        operands.sort_unstable();
        operands.dedup();
        if operands.len() == 1 {
            return equal(highest, result);
        }
        let range = self.range_of_max(operands);
        let most = self.max(result).min(range.hi);
        self.restrict(result, range);
        operands.iter().for_each(|x| _ = self.require(x.at_most(most)));
        Fate::Kept
    }

    fn simplify_binary(&mut self, operator: Operator, [a, b]: [View; 2], result: View) -> Fate {
        let scaled = [(a, b), (b, a)].into_iter().find_map(|(x, other)| Some((x, self.value(other)?)));
        // The product of a scale and a factor could be beyond what a row may have.
        if let Some((x, factor)) = scaled.filter(|(x, _)| operator == Operator::Mul && x.scale == 1 && x.offset == 0) {
            return Fate::Replaced(Kind::Linear(LinearSum::from(-result).with(factor.into(), x), Relation::Eq));
        }
        self.restrict(result, operator.range(self.range(a), self.range(b)).0);
        Fate::Kept
    }

    /// Whether `cell` and `result` can be equal, as far as their bounds and single values tell.
    fn may_equal(&self, cell: View, result: View) -> bool {
        let admits = |x: View, other: View| self.value(other).is_none_or(|value| self.flat.domains.contains(x, value));
        !self.range(cell).meet(self.range(result)).is_empty() && admits(cell, result) && admits(result, cell)
    }

    /// The places of the cells that `indices` can choose.
    pub(super) fn reachable(&self, lengths: &[usize], indices: &[View]) -> Vec<usize> {
        indices.iter().zip(lengths).fold(vec![0], |rows, (index, length)| {
            let axis = self.flat.domains.values(*index, self.range(*index));
            rows.iter().flat_map(|row| axis.iter().map(move |at| row * length + *at as usize)).collect()
        })
    }

    fn simplify_element(&mut self, lengths: &[usize], operands: &[View], result: View) -> Fate {
        let (indices, cells) = operands.split_at(lengths.len());
        let mut places = self.reachable(lengths, indices);
        let reachable = places.len();
        places.retain(|place| self.may_equal(cells[*place], result));
        let Some(&first) = places.first() else { return self.settle_for([Lit::FALSE]) };
        if places.len() < reachable {
            let mut stride = cells.len();
            for (&index, &length) in indices.iter().zip(lengths) {
                stride /= length;
                let mut supported: FixedBitSet = places.iter().map(|place| place / stride % length).collect();
                supported.grow(length);
                supported.zeroes().for_each(|at| _ = self.exclude(index, IntRange::point(at as i64)));
            }
        } else if places.iter().all(|place| cells[*place] == cells[first]) {
            return equal(cells[first], result);
        } else if let ([index], Some(slope)) = (indices, self.slope(&places, cells)) {
            let line = LinearSum::from(cells[first]).with(slope, *index).plus(-slope * first as i128);
            return Fate::Replaced(Kind::Linear(line.with(-1, result), Relation::Eq));
        }
        self.restrict(
            result,
            places.iter().map(|place| self.range(cells[*place])).fold(IntRange::EMPTY, IntRange::hull),
        );
        Fate::Kept
    }

    /// The modest whole slope of the line that the cells at two or more `places` are on, if they are.
    fn slope(&self, places: &[usize], cells: &[View]) -> Option<i128> {
        let rise = |place: usize| Some(i128::from(self.value(cells[place])? - self.value(cells[places[0]])?));
        let slope = rise(places[1])? / (places[1] - places[0]) as i128;
        let is_on_line = |place: &usize| rise(*place) == Some(slope * (place - places[0]) as i128);
        (slope.abs() <= i32::MAX.into() && places.iter().all(is_on_line)).then_some(slope)
    }

    fn simplify_choice(&mut self, selectors: &mut Vec<Lit>, cells: &mut Vec<View>, result: View) -> Fate {
        if let Some(chosen) = selectors.iter().position(|lit| self.is_true(*lit)) {
            return equal(cells[chosen], result);
        }
        for (selector, cell) in selectors.iter().zip(&*cells) {
            if !self.may_equal(*cell, result) {
                self.require(!*selector);
            }
        }
        (*selectors, *cells) = selectors.iter().zip(&*cells).filter(|(lit, _)| !self.is_false(**lit)).unzip();
        self.restrict(result, cells.iter().map(|cell| self.range(*cell)).fold(IntRange::EMPTY, IntRange::hull));
        Fate::Kept
    }
}
