//! Facts that the search can try.

use crate::MAX_VALUE;
use crate::kernel::store::{Lit, Store, Var, View};
use crate::model::{AnyVar, Handle, Variable};

/// How a decision restricts its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `x == value`.
    Assign,
    /// `x != value`.
    Remove,
    /// `x <= value`.
    Split,
    /// `x >= value`.
    ReverseSplit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Variable(Handle),
    /// A variable that only the engine has.
    Helper(Var),
}

/// A fact about one variable. As a number, a Boolean is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    pub(crate) subject: Subject,
    operator: Operator,
    value: i64,
}

impl Decision {
    /// `x operator value`.
    pub fn new(x: impl Variable, operator: Operator, value: i64) -> Decision {
        // Any value beyond the range means the same as the first one beyond it.
        Decision { subject: Subject::Variable(x.handle()), operator, value: value.clamp(-MAX_VALUE - 1, MAX_VALUE + 1) }
    }

    /// `x == value`.
    pub fn assign(x: impl Variable, value: i64) -> Decision {
        Decision::new(x, Operator::Assign, value)
    }

    /// `x != value`.
    pub fn remove(x: impl Variable, value: i64) -> Decision {
        Decision::new(x, Operator::Remove, value)
    }

    /// `x <= value`.
    pub fn at_most(x: impl Variable, value: i64) -> Decision {
        Decision::new(x, Operator::Split, value)
    }

    /// `x >= value`.
    pub fn at_least(x: impl Variable, value: i64) -> Decision {
        Decision::new(x, Operator::ReverseSplit, value)
    }

    pub(crate) fn of_lit(lit: Lit) -> Decision {
        let operator = if lit.key.is_negative() { Operator::Split } else { Operator::ReverseSplit };
        Decision { subject: Subject::Helper(lit.key.var()), operator, value: lit.bound * lit.key.sign() }
    }

    /// The variable, unless it is a helper that the solver made.
    pub fn variable(self) -> Option<AnyVar> {
        if let Subject::Variable(handle) = self.subject { Some(AnyVar(handle)) } else { None }
    }

    /// How it restricts the variable.
    pub fn operator(self) -> Operator {
        self.operator
    }

    /// The value that it compares the variable with.
    pub fn value(self) -> i64 {
        self.value
    }

    /// The opposite fact.
    #[must_use]
    pub fn negated(self) -> Decision {
        let (operator, value) = match self.operator {
            Operator::Assign => (Operator::Remove, self.value),
            Operator::Remove => (Operator::Assign, self.value),
            Operator::Split => (Operator::ReverseSplit, self.value + 1),
            Operator::ReverseSplit => (Operator::Split, self.value - 1),
        };
        Decision { operator, value, ..self }
    }

    /// A literal that says the same about `x`, given its present bounds.
    #[inline]
    pub(crate) fn literal(self, x: View, store: &mut Store) -> Lit {
        match self.operator {
            Operator::Assign => equality(x, self.value, store),
            Operator::Remove => !equality(x, self.value, store),
            Operator::Split => x.at_most(self.value),
            Operator::ReverseSplit => x.at_least(self.value),
        }
    }
}

#[inline]
fn equality(x: View, value: i64, store: &mut Store) -> Lit {
    let range = store.range(x);
    if !store.is_learning() && value == range.lo {
        return x.at_most(value);
    }
    let Some(of_var) = x.to_var(value).filter(|of_var| store.var_contains(x.var(), *of_var)) else { return Lit::FALSE };
    match store.find_equals(x.var(), of_var).filter(|_| store.is_learning()) {
        _ if range.is_point() => Lit::TRUE,
        Some(equals) => equals,
        None if value == range.lo => x.at_most(value),
        None if value == range.hi => x.at_least(value),
        None => store.equals(x.var(), of_var),
    }
}
