//! What each flat constraint means, when all its variables are fixed.

use super::{Call, Constraint, Function, Kind, Predicate, Test};
use crate::kernel::store::{Bounds, Lit};

impl Call {
    /// What the result must be, unless the function is undefined.
    pub fn value(&self, at: &impl Bounds) -> Option<i128> {
        let operand = |place: usize| i128::from(at.min(self.operands[place]));
        let mut operands = (0..self.operands.len()).map(operand);
        match &self.function {
            Function::Max => operands.max(),
            Function::Binary(operator) => operator.apply(operand(0), operand(1)),
            Function::Element(lengths) => {
                let step = |place: usize, (length, index): (&usize, i128)| {
                    usize::try_from(index).ok().filter(|index| index < length).map(|index| place * length + index)
                };
                Some(operand(lengths.len() + lengths.iter().zip(operands).try_fold(0, step)?))
            }
            Function::Choice(selectors) => selectors.iter().position(|lit| at.is_true(*lit)).map(operand),
            Function::Derived(function) => Some(function.value(&operands.collect::<Vec<_>>())),
            Function::Generated(shape) => shape.sides(|_| operands.next())?.pop(),
        }
    }
}

impl Predicate {
    pub fn passes(&self, at: &impl Bounds) -> bool {
        let mut operands = self.operands.iter().map(|x| at.min(*x));
        match &self.test {
            Test::Global(global) => global.holds(&operands.collect::<Vec<_>>()),
            Test::Generated(shape, relation) => {
                shape.sides(|_| operands.next().map(i128::from)).is_some_and(|sides| relation.holds(sides[0], sides[1]))
            }
        }
    }
}

impl Constraint {
    /// The reals are taken to hold.
    pub fn holds(&self, at: &impl Bounds) -> bool {
        let count = |lits: &[Lit]| lits.iter().filter(|lit| at.is_true(**lit)).count();
        let is_on = at.is_true(self.guard);
        match &self.kind {
            Kind::Clause(lits) => count(lits) >= 1,
            Kind::AtMostOne(lits) => count(lits) <= 1,
            Kind::ExactlyOne(lits) => count(lits) == 1,
            Kind::Xor(lits) => count(lits) % 2 == 1,
            Kind::Linear(sum, relation) => !is_on || relation.holds(sum.bounds(at).0, 0),
            Kind::Equality { holds, x, value } => at.is_true(*holds) == (at.min(*x) == *value),
            Kind::Function(call) => call.value(at) == Some(at.min(call.result).into()),
            Kind::Predicate(predicate) if predicate.passes(at) => !at.is_true(predicate.fails),
            Kind::Predicate(_) => !is_on,
            Kind::Reals(_) => true,
        }
    }
}
