//! The value of a real expression at a solution: exact where the integers fix it, and otherwise enclosed.

use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::Constant;
use crate::arithmetic::Relation;
use crate::rational::{self, Rational};
use crate::real::functions::operators::Exact;
use crate::real::functions::{Function, Operation, verdict};
use crate::real::interval::Interval;

/// A longer number is only enclosed. This is far more than anything that has been scaled to integers takes.
const MAX_SIZE: u64 = 1 << 15;

#[derive(Clone, Debug)]
pub(crate) enum RealValue {
    Exact(Rational),
    /// It is undefined if the interval is empty.
    Within(Interval),
}

impl RealValue {
    pub const UNDEFINED: RealValue = RealValue::Within(Interval::EMPTY);

    pub fn of(constant: Constant) -> RealValue {
        constant.exact().map_or_else(|| RealValue::Within(constant.enclosure()), RealValue::Exact)
    }

    pub fn enclosure(&self) -> Interval {
        match self {
            RealValue::Exact(value) => rational::enclosure(value),
            RealValue::Within(values) => *values,
        }
    }

    pub fn exact(&self) -> Option<Rational> {
        if let RealValue::Exact(value) = self { Some(value.clone()) } else { None }
    }

    /// Whether it is sure to be so related to zero, wherever it is defined, and is defined somewhere.
    pub fn is_surely(&self, relation: Relation) -> bool {
        match self {
            RealValue::Exact(value) => relation.holds(value.cmp(&Rational::zero()) as i128, 0),
            RealValue::Within(values) => verdict(relation, *values) == Some(true),
        }
    }

    pub fn apply(operation: Operation, mut operands: Vec<RealValue>) -> RealValue {
        let exact = || operands.iter().map(RealValue::exact).collect::<Option<Vec<_>>>();
        let result = match operation {
            Operation::Choice => {
                let index = operands[0].exact().and_then(|index| index.to_usize());
                let place = index.filter(|index| *index < operands.len() - 1);
                return place.map_or(RealValue::UNDEFINED, |place| operands.swap_remove(place + 1));
            }
            Operation::Sum => exact().map(|terms| Some(terms.into_iter().sum())),
            Operation::Generated(kernel) => exact().and_then(|operands| {
                kernel.tree.fold(&mut operands.into_iter().map(Some), &mut |operator, a, b| match (a, b) {
                    (None, _) | (_, Some(None)) => Some(None),
                    (Some(a), b) => exactly(operator, a, b.flatten()),
                })
            }),
        };
        match result {
            Some(result) => result.map_or(RealValue::UNDEFINED, RealValue::Exact),
            None => RealValue::enclose(operation, &operands),
        }
    }

    pub fn enclose(operation: Operation, operands: &[RealValue]) -> RealValue {
        let mut function = Function::default();
        let operands: Vec<_> = operands.iter().map(|operand| function.constant(operand.enclosure())).collect();
        let result = function.apply(operation, &operands);
        RealValue::Within(function.finish(result).evaluate(&[]).0)
    }
}

/// The result, which may be undefined. The outer `None` means that it is irrational, or too long.
fn exactly(operator: Exact, a: Rational, b: Option<Rational>) -> Option<Option<Rational>> {
    let result = match operator {
        Exact::Recip if a.is_zero() => return Some(None),
        Exact::Div if b.as_ref()?.is_zero() => return Some(None),
        Exact::Power if a.is_zero() && b.as_ref()?.is_negative() => return Some(None),
        Exact::Neg => -a,
        Exact::Abs => a.abs(),
        Exact::Sign => a.signum(),
        Exact::Signum => rational::integer(if a.is_negative() { -1 } else { 1 }),
        Exact::Recip => a.recip(),
        Exact::Square => &a * &a,
        Exact::Add => a + b?,
        Exact::Sub => a - b?,
        Exact::Mul => a * b?,
        Exact::Div => a / b?,
        Exact::Max => a.max(b?),
        Exact::Min => a.min(b?),
        Exact::Power => {
            let exponent = b.filter(Rational::is_integer)?.to_i32()?;
            let size = (rational::size(&a).saturating_sub(2)) * u64::from(exponent.unsigned_abs());
            (size <= MAX_SIZE).then(|| Pow::pow(a, exponent))?
        }
    };
    (rational::size(&result) <= MAX_SIZE).then_some(Some(result))
}
