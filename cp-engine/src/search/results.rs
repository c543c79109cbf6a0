//! What a search reports.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::constraints::{GraphVar, SetVar, Subgraph};
use crate::interval::Interval;
use crate::model::{
    BoolVar, Certainty, Error, Evaluation, Handle, IntVar, Model, Names, Origin, RealVar, Valuation, Variable,
};

/// What is known about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Status {
    /// No solution is better than the last one found; with a real objective, by more than the gap.
    Optimal,
    /// A solution was found. With reals, its [`Certainty`] says whether that is proved.
    Feasible,
    /// There is no solution.
    Infeasible,
    /// The search stopped before it found a solution or showed that there is none.
    Unknown,
}

/// The state of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective<T = i64> {
    pub(crate) value: Option<T>,
    pub(crate) bound: T,
}

impl<T> Objective<T> {
    /// The value in the best solution so far. A real one is rounded to the worse side.
    pub fn value(self) -> Option<T> {
        self.value
    }

    /// No solution is better than this.
    pub fn bound(self) -> T {
        self.bound
    }
}

/// A value for each variable of a model.
#[derive(Clone)]
pub struct Solution {
    pub(super) model: Arc<Model>,
    pub(crate) values: Valuation,
    pub(super) costs: Vec<i64>,
    pub(super) finder: Option<Arc<str>>,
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
        Ok(Evaluation::of(&self.model, &self.values).real_value(var)?)
    }

    /// What is proved about the box of its reals.
    pub fn certainty(&self) -> Certainty {
        self.values.reals.as_ref().map_or(Certainty::Proved, |reals| reals.certainty)
    }

    pub(crate) fn of_values(model: Arc<Model>, values: Valuation) -> Solution {
        Solution { model, values, costs: Vec::new(), finder: None }
    }

    /// The soft constraints that it violates.
    pub fn violated(&self) -> Vec<Origin> {
        let broken: Vec<&Origin> = Evaluation::of(&self.model, &self.values).broken_soft().collect();
        let names = if broken.is_empty() { Names::default() } else { self.model.names() };
        broken.into_iter().map(|origin| names.resolve(origin)).collect()
    }

    /// The value of each objective, in order. The weight of the violated soft constraints is the first.
    pub fn objectives(&self) -> Vec<i64> {
        self.model.senses().zip(&self.costs).map(|(maximize, &cost)| if maximize { -cost } else { cost }).collect()
    }

    /// Whether it is at least as good as `other` in every objective, and better in one.
    pub fn dominates(&self, other: &Solution) -> bool {
        let [own, others] = [self, other].map(|solution| solution.values.reals.as_ref().and_then(|reals| reals.cost));
        own < others
            || self.costs != other.costs && self.costs.iter().zip(&other.costs).all(|(own, other)| own <= other)
    }

    /// The name of the member of the portfolio that found it.
    pub fn found_by(&self) -> Option<&str> {
        self.finder.as_deref()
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

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("Solution");
        tuple.field(&self.values.integers);
        self.values.reals.iter().for_each(|reals| _ = tuple.field(&reals.bounds));
        tuple.finish()
    }
}

/// How much work a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Stats {
    /// Solutions found.
    pub solutions: u64,
    /// Decisions, their opposites when those were tried, and boxes of reals.
    pub nodes: u64,
    /// Conflicts.
    pub failures: u64,
    /// The times that the search went back up.
    pub backtracks: u64,
    /// Restarts.
    pub restarts: u64,
    /// Runs of propagators. Clauses and differences of two variables are not counted.
    pub propagations: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// The most decisions in force at once.
    pub peak_depth: u64,
    /// The engine's variables, with its helpers.
    pub variables: u64,
    /// Propagators.
    pub propagators: u64,
    /// Clauses that were not learned.
    pub clauses: u64,
    /// The time taken to post the model to the engine.
    pub build_time: Duration,
    /// The time spent searching.
    pub solve_time: Duration,
}

impl Stats {
    /// Adds the work of another thread on the same model.
    pub(super) fn absorb(&mut self, other: &Stats) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.backtracks += other.backtracks;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.nogoods += other.nogoods;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.variables = self.variables.max(other.variables);
        self.propagators = self.propagators.max(other.propagators);
        self.clauses = self.clauses.max(other.clauses);
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Stats { solutions, nodes, failures, restarts, propagations, .. } = self;
        let seconds = (self.build_time + self.solve_time).as_secs_f64();
        write!(f, "solutions {solutions}, nodes {nodes}, failures {failures}, restarts {restarts}, ")?;
        write!(f, "propagations {propagations}, time {seconds:.3} s")
    }
}
