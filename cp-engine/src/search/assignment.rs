//! Values that a user proposes, and the check of them against a model.

use std::sync::Arc;

use super::{Options, Search};
use crate::model::{AnyVar, Error, Evaluation, Integer, Model, Origin, Variable};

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
        let mut given = self.arrange(&assignment.0)?;
        if given.contains(&None) {
            let mut relaxed = self.relaxed(|place| self.is_guardable(place).then_some(1));
            relaxed.pin(&given);
            let mut search = Search::new(Arc::new(relaxed), Options::default())?;
            let best = std::iter::from_fn(|| search.next_solution()).last().map(|best| best.values).unwrap_or_default();
            given.iter_mut().zip(best).for_each(|(value, found)| *value = value.or(Some(found)));
        }
        let values: Vec<i64> = given.into_iter().map(Option::unwrap_or_default).collect();
        let names = self.names();
        Ok(Evaluation::new(self, &values).violations().map(|origin| names.resolve(origin)).collect())
    }
}
