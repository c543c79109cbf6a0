//! Values that a user proposes, and the check of them against a model.

use std::sync::Arc;

use super::{Options, Search};
use crate::model::{AnyVar, Error, Evaluation, Integer, Model, Origin, Valuation, Variable};

/// Values for some variables, to hint with or to check. A Boolean is 0 or 1.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Assignment(pub(crate) Vec<(AnyVar, i64)>);

impl Assignment {
    /// No values yet.
    pub fn new() -> Assignment {
        Assignment::default()
    }

    /// Gives `x` this value.
    pub fn set(mut self, x: impl Variable, value: impl Integer) -> Assignment {
        self.0.push((AnyVar::new(x), value.to_i128().clamp(i64::MIN.into(), i64::MAX.into()) as i64));
        self
    }

    /// Gives each variable its value: `set_all(xs.iter().zip(&values))`.
    pub fn set_all(self, pairs: impl IntoIterator<Item = (impl Variable, impl Integer)>) -> Assignment {
        pairs.into_iter().fold(self, |assignment, (x, value)| assignment.set(x, value))
    }
}

impl Model {
    /// The declarations and constraints that `assignment` violates. Variables that it leaves out get the values that
    /// violate the fewest, which takes a search.
    ///
    /// # Errors
    /// The model's first fault, or an entry that is not one of its variables, or that contradicts another.
    pub fn violations(&self, assignment: &Assignment) -> Result<Vec<Origin>, Error> {
        self.check()?;
        let given = self.arrange(&assignment.0)?;
        let mut values = Valuation::default();
        if given.contains(&None) || self.is_continuous() {
            let mut relaxed = self.relaxed(|place| self.is_guardable(place).then_some(1));
            relaxed.pin(&given);
            let mut search = Search::new(Arc::new(relaxed), Options::default().first_solution())?;
            let most = if search.objective().is_some() { usize::MAX } else { 1 };
            values = std::iter::from_fn(|| search.next_solution()).take(most).last().map_or(values, |best| best.values);
        }
        values.integers.resize(given.len(), 0);
        values.integers.iter_mut().zip(given).for_each(|(value, given)| *value = given.unwrap_or(*value));
        let names = self.names();
        Ok(Evaluation::of(self, &values).violations().map(|origin| names.resolve(origin)).collect())
    }
}
