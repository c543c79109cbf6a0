//! Products, quotients, remainders and powers of two views.

use super::{Definedness, Flattener, Target};
use crate::arithmetic::{BinaryOperator, DivEuclid, IntRange, MAX_VALUE, Relation};
use crate::flat::{Function, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, View};
use crate::model::Operator;

impl<T: Target> Flattener<'_, T> {
    /// The result: `target` if that is given, unless the result needs no variable.
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        a: View,
        b: View,
        defined: &mut Definedness,
        target: Option<View>,
    ) -> View {
        let Some(b) = self.make_defined(operator, b, defined) else { return self.undefined(defined) };
        if let Some(&known) = self.to.subexpressions().operations.get(&(operator, a, b)) {
            return known;
        }
        let range = operator.range(self.to.range(a), self.to.range(b)).0;
        let value = match (operator, self.to.value(a), self.to.value(b)) {
            _ if range.is_point() && range.fits() => View::constant(range.lo),
            (Operator::Mul, Some(factor), _) => self.scale(b, factor, target),
            (Operator::Mul, _, Some(factor)) => self.scale(a, factor, target),
            (Operator::Pow | Operator::Div | Operator::DivEuclid, _, Some(1)) => a,
            _ => {
                let range = range.meet(IntRange::new(-MAX_VALUE, MAX_VALUE));
                let result = target.unwrap_or_else(|| self.to.new_int(range));
                self.to.restrict(result, range);
                self.post_binary(operator, a, b, result);
                result
            }
        };
        if target.is_none() {
            self.to.subexpressions().operations.insert((operator, a, b), value);
        }
        value
    }

    fn scale(&mut self, x: View, factor: i64, target: Option<View>) -> View {
        let sum = LinearSum::default().with(factor.into(), x);
        let Some(target) = target else { return self.view_of(sum) };
        self.equate(target, sum);
        target
    }

    /// A right operand that equals `b` where the operator is defined, and is never undefined.
    fn make_defined(&mut self, operator: Operator, b: View, defined: &mut Definedness) -> Option<View> {
        let range = self.to.range(b);
        if defined.required && operator != Operator::Mul && operator != Operator::Pow {
            self.to.exclude(b, IntRange::point(0));
        }
        let (condition, stand_in) = match operator {
            Operator::Mul => return Some(b),
            Operator::Pow => (b.at_least(0), 0),
            _ => (!self.to.equals(b, 0), if range.hi > 0 { 1 } else { -1 }),
        };
        self.assume(condition, defined);
        if !self.to.is_open(condition) {
            return self.to.is_true(condition).then_some(b);
        }
        let safe = self.to.new_int(range);
        let holds = if operator == Operator::Pow { safe.at_least(0) } else { !self.to.equals(safe, 0) };
        self.to.require(holds);
        self.to.add_linear(condition, LinearSum::difference(safe, b), Relation::Eq);
        self.to.add_linear(!condition, LinearSum::from(safe).plus(-stand_in), Relation::Eq);
        Some(safe)
    }

    /// Each case states the result's range itself: `result` may share a variable with an operand, which is then
    /// narrower than when the range was worked out.
    fn post_binary(&mut self, operator: Operator, a: View, b: View, result: View) {
        let constant = self.to.value(b);
        let rounds_down = self.to.min(a) >= 0 || matches!(operator, Operator::DivEuclid | Operator::RemEuclid);
        match (operator, constant) {
            (Operator::Mul, _) if a != b => self.post_product(a, b, result),
            (Operator::Pow, Some(2)) => {
                self.to.add(Lit::TRUE, Kind::call(Function::Binary(Operator::Mul), vec![a, a], result))
            }
            (Operator::Div | Operator::DivEuclid, Some(divisor @ 1..)) if rounds_down => {
                let remainder = LinearSum::from(a).with((-divisor).into(), result);
                self.to.add_linear(Lit::TRUE, remainder.clone(), Relation::Ge);
                self.to.add_linear(Lit::TRUE, remainder.plus((-divisor).into()), Relation::Lt);
            }
            (Operator::Rem | Operator::RemEuclid, Some(divisor @ 1..)) if rounds_down => {
                // With a second quotient beside that of a division, the bounds of the two could creep.
                let division = (if operator == Operator::Rem { Operator::Div } else { Operator::DivEuclid }, a, b);
                let known = self.to.subexpressions().operations.get(&division).copied();
                let range = DivEuclid::forward(self.to.range(a), IntRange::point(divisor));
                let quotient = known.unwrap_or_else(|| self.to.new_int(range));
                self.to.subexpressions().operations.insert(division, quotient);
                self.to.restrict(result, IntRange::new(0, divisor - 1));
                self.equate(a, LinearSum::from(result).with(divisor.into(), quotient));
            }
            _ => self.to.add(Lit::TRUE, Kind::call(Function::Binary(operator), vec![a, b], result)),
        }
    }

    fn post_product(&mut self, a: View, b: View, result: View) {
        let kind = match [a, b].map(|x| self.to.range(x) == IntRange::new(0, 1)) {
            [true, true] => {
                self.to.restrict(result, IntRange::new(0, 1));
                let [a, b, both] = [a, b, result].map(|x| x.at_least(1));
                return [[!both, a, a], [!both, b, b], [!a, !b, both]]
                    .into_iter()
                    .for_each(|it| self.to.add_clause(it));
            }
            [false, false] => Kind::call(Function::Binary(Operator::Mul), vec![a, b], result),
            [is_first, _] => {
                let (on, other) = if is_first { (a.at_least(1), b) } else { (b.at_least(1), a) };
                Kind::call(Function::Choice(vec![on, !on]), vec![other, View::constant(0)], result)
            }
        };
        self.to.add(Lit::TRUE, kind);
    }
}
