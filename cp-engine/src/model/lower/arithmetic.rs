//! Products, quotients, remainders and powers of two views.

use super::{Definedness, Lowering};
use crate::arithmetic::{
    BinaryOperator, DivEuclid, IntRange, MAX_VALUE, Power, Product, Quotient, Relation, RemEuclid, Remainder, Squaring,
};
use crate::model::expr::Operator;
use crate::primitives::element::{self, Choice};
use crate::primitives::fused::{self, Binary, Demand, Leaf, Unary};
use crate::primitives::linear::{self, LinearSum};
use crate::primitives::times::Times;
use crate::store::{Lit, View};

impl Lowering<'_> {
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
        if let Some(&known) = self.known.operations.get(&(operator, a, b)) {
            return known;
        }
        let range = operator.range(self.store().range(a), self.store().range(b)).0;
        let value = match (operator, self.store().value(a), self.store().value(b)) {
            _ if range.is_point() && range.fits() => View::constant(range.lo),
            (Operator::Mul, Some(factor), _) => self.scale(b, factor, target),
            (Operator::Mul, _, Some(factor)) => self.scale(a, factor, target),
            (Operator::Pow | Operator::Div | Operator::DivEuclid, _, Some(1)) => a,
            _ => {
                let range = range.meet(IntRange::new(-MAX_VALUE, MAX_VALUE));
                let result = target.unwrap_or_else(|| self.engine.new_int(range));
                self.engine.restrict(result, range);
                self.post_binary(operator, a, b, result);
                result
            }
        };
        if target.is_none() {
            self.known.operations.insert((operator, a, b), value);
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
        let range = self.store().range(b);
        let (condition, stand_in) = match operator {
            Operator::Mul => return Some(b),
            Operator::Pow => (b.at_least(0), 0),
            _ => (!self.engine.equals(b, 0), if range.hi > 0 { 1 } else { -1 }),
        };
        self.assume(condition, defined);
        if !self.store().is_open(condition) {
            return self.store().is_true(condition).then_some(b);
        }
        let safe = self.engine.new_int(range);
        let holds = if operator == Operator::Pow { safe.at_least(0) } else { !self.engine.equals(safe, 0) };
        self.engine.require(holds);
        linear::post(self.engine, condition, LinearSum::difference(safe, b), Relation::Eq);
        linear::post(self.engine, !condition, LinearSum::from(safe).plus(-stand_in), Relation::Eq);
        Some(safe)
    }

    /// Each case states the result's range itself: `result` may share a variable with an operand, which is then
    /// narrower than when the range was worked out.
    fn post_binary(&mut self, operator: Operator, a: View, b: View, result: View) {
        fn general<O: BinaryOperator>(to: &mut Lowering, views: [View; 3]) {
            fused::post::<Binary<O, Leaf, Leaf>, Leaf>(to.engine, &views, Demand::EQUAL);
        }
        let constant = self.store().value(b);
        let rounds_down = self.store().min(a) >= 0 || matches!(operator, Operator::DivEuclid | Operator::RemEuclid);
        match (operator, constant) {
            (Operator::Mul, _) if a != b => self.post_product(a, b, result),
            (Operator::Mul, _) | (Operator::Pow, Some(2)) => {
                fused::post::<Unary<Squaring, Leaf>, Leaf>(self.engine, &[a, result], Demand::EQUAL);
            }
            (Operator::Div | Operator::DivEuclid, Some(divisor @ 1..)) if rounds_down => {
                let remainder = LinearSum::from(a).with((-divisor).into(), result);
                linear::post(self.engine, Lit::TRUE, remainder.clone(), Relation::Ge);
                linear::post(self.engine, Lit::TRUE, remainder.plus((-divisor).into()), Relation::Lt);
            }
            (Operator::Rem | Operator::RemEuclid, Some(divisor @ 1..)) if rounds_down => {
                let quotient = self.engine.new_int(DivEuclid::forward(self.store().range(a), IntRange::point(divisor)));
                self.engine.restrict(result, IntRange::new(0, divisor - 1));
                self.equate(a, LinearSum::from(result).with(divisor.into(), quotient));
            }
            (Operator::Div, _) => general::<Quotient>(self, [a, b, result]),
            (Operator::Rem, _) => general::<Remainder>(self, [a, b, result]),
            (Operator::DivEuclid, _) => general::<DivEuclid>(self, [a, b, result]),
            (Operator::RemEuclid, _) => general::<RemEuclid>(self, [a, b, result]),
            (Operator::Pow, _) => general::<Power>(self, [a, b, result]),
        }
    }

    fn post_product(&mut self, a: View, b: View, result: View) {
        let store = self.store();
        if [a, b].iter().all(|x| store.range(*x) == IntRange::new(0, 1)) {
            self.engine.restrict(result, IntRange::new(0, 1));
            let [a, b, both] = [a, b, result].map(|x| x.at_least(1));
            [[!both, a, a], [!both, b, b], [!a, !b, both]]
                .into_iter()
                .for_each(|clause| self.engine.add_clause(clause));
            return;
        }
        if let Some((flag, other)) = [(a, b), (b, a)].into_iter().find(|(x, _)| store.range(*x) == IntRange::new(0, 1))
        {
            let on = Choice { selector: flag.at_least(1), cell: other };
            element::post(
                self.engine,
                vec![on, Choice { selector: !on.selector, cell: View::constant(0) }],
                Some(result),
            );
            return;
        }
        let unsigned = |x: View| [(x, true), (-x, false)].into_iter().find(|(x, _)| store.min(*x) >= 0);
        match unsigned(a).zip(unsigned(b)) {
            Some(((x, x_sign), (y, y_sign))) => {
                self.engine.add_propagator(Times { x, y, z: if x_sign == y_sign { result } else { -result } });
            }
            None => fused::post::<Binary<Product, Leaf, Leaf>, Leaf>(self.engine, &[a, b, result], Demand::EQUAL),
        }
    }
}
