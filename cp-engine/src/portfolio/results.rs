//! What a search reports.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::constraints::{GraphVar, ScheduledTask, SetVar, Subgraph, Task};
use crate::model::{
    BoolVar, Certainty, Error, Evaluation, Handle, IntVar, Model, Names, Origin, RealVar, Valuation, Variable,
};
use crate::real::interval::Interval;

/// What is known about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Status {
    /// No solution is better than the last one found; with a continuous objective, by more than the gap.
    Optimal,
    /// A solution was found. With reals, its [`Certainty`] says whether that is proved.
    Feasible,
    /// There is no solution.
    Infeasible,
    /// The search stopped before it found a solution or showed that there is none.
    Unknown,
}

/// A value for each variable of a model.
#[derive(Clone)]
pub struct Solution {
    pub(super) model: Arc<Model>,
    pub(crate) values: Valuation,
    pub(super) costs: Vec<i64>,
    pub(super) finder: Option<Arc<str>>,
    pub(super) subsolver: Option<&'static str>,
}

/// The values of a [`Solution`] apart from its model, each list in the order of declaration.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Snapshot {
    /// The integers, and the Booleans as 0 and 1, with those of sets and graphs.
    pub integers: Vec<i64>,
    /// The bounds of the reals.
    pub reals: Vec<Interval>,
}

impl Solution {
    /// Its values alone, which can be stored, and given to a later search by [`Model::assignment`].
    pub fn snapshot(&self) -> Snapshot {
        let reals = self.values.reals.iter().flat_map(|reals| reals.bounds.iter().copied()).collect();
        Snapshot { integers: self.values.integers.clone(), reals }
    }

    /// The value of `var`.
    ///
    /// # Errors
    /// If it belongs to another model, or names an expression that is undefined here.
    pub fn int(&self, var: IntVar) -> Result<i64, Error> {
        self.value(var.handle())
    }

    /// The value of `var`.
    ///
    /// # Errors
    /// If it belongs to another model.
    pub fn bool(&self, var: BoolVar) -> Result<bool, Error> {
        self.value(var.handle()).map(|value| value == 1)
    }

    /// The members of `set`.
    ///
    /// # Errors
    /// If it belongs to another model, or names an expression that is undefined here.
    pub fn set(&self, set: &SetVar) -> Result<BTreeSet<i64>, Error> {
        let mut evaluation = Evaluation::of(&self.model, &self.values);
        Ok(set.read(|x| evaluation.value(x.handle()))?)
    }

    /// The nodes and edges of `graph`.
    ///
    /// # Errors
    /// If it belongs to another model.
    pub fn graph(&self, graph: &GraphVar) -> Result<Subgraph, Error> {
        graph.read(|x| self.bool(x))
    }

    /// The bounds of `var`.
    ///
    /// # Errors
    /// If it belongs to another model, or names an expression that is undefined here.
    pub fn real(&self, var: RealVar) -> Result<Interval, Error> {
        self.reals()(var)
    }

    /// Reads the bounds of any number of reals, and works out each named expression once for them all.
    #[doc(hidden)]
    pub fn reals(&self) -> impl FnMut(RealVar) -> Result<Interval, Error> {
        let mut evaluation = Evaluation::of(&self.model, &self.values);
        move |var| Ok(evaluation.real_value(var)?)
    }

    /// What is proved about the box of its reals.
    pub fn certainty(&self) -> Certainty {
        self.values.reals.as_ref().map_or(Certainty::Proved, |reals| reals.certainty)
    }

    pub(crate) fn of_values(model: Arc<Model>, values: Valuation) -> Solution {
        Solution { model, values, costs: Vec::new(), finder: None, subsolver: None }
    }

    /// The soft constraints that it violates.
    pub fn violated(&self) -> Vec<Origin> {
        let broken: Vec<&Origin> = Evaluation::of(&self.model, &self.values).broken_soft().collect();
        let names = if broken.is_empty() { Names::default() } else { self.model.names() };
        broken.into_iter().map(|origin| names.resolve(origin)).collect()
    }

    /// The value of each integer objective, in order. The weight of the violated soft constraints is the first.
    pub fn objectives(&self) -> Vec<i64> {
        let integers = self.model.senses().zip(self.model.cost_places()).filter(|(_, (_, decimal))| decimal.is_none());
        let costs = integers.filter_map(|(maximize, (places, _))| Some((maximize, *self.costs.get(places.start)?)));
        costs.map(|(maximize, cost)| if maximize { -cost } else { cost }).collect()
    }

    /// Whether it is at least as good as `other` in every objective, and better in one.
    pub fn dominates(&self, other: &Solution) -> bool {
        let [own, others] = [self, other].map(|solution| solution.values.reals.as_ref().and_then(|reals| reals.cost));
        let is_as_good = |(places, _): (Range<usize>, _)| self.costs.get(places.clone()) <= other.costs.get(places);
        own < others || self.costs != other.costs && self.model.cost_places().all(is_as_good)
    }

    /// The name of the member of the portfolio that found it.
    pub fn found_by(&self) -> Option<&str> {
        self.finder.as_deref()
    }

    /// The name of the subsolver that found it.
    #[doc(hidden)]
    pub fn subsolver(&self) -> Option<&'static str> {
        self.subsolver
    }

    /// The name and the value of each variable that is not hidden.
    #[doc(hidden)]
    pub fn named_values(&self) -> Vec<(String, String)> {
        self.model.name_values(&self.values)
    }

    fn value(&self, handle: Handle) -> Result<i64, Error> {
        Ok(Evaluation::of(&self.model, &self.values).value(handle)?)
    }
}

impl Task {
    /// The task as `solution` has it.
    ///
    /// # Errors
    /// If the task belongs to another model.
    pub fn value(&self, solution: &Solution) -> Result<ScheduledTask, Error> {
        let (start, duration) = (solution.int(self.start)?, solution.int(self.duration)?);
        Ok(ScheduledTask { start, end: start + duration, duration, present: solution.bool(self.present)? })
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("Solution");
        tuple.field(&self.values.integers);
        self.values.reals.iter().for_each(|reals| _ = tuple.field(&reals.bounds));
        tuple.finish()
    }
}
