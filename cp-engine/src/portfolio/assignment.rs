//! Values that a user proposes, and the check of them against a model.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Options, Search, Snapshot};
use crate::constraints::{GraphVar, ScheduledTask, SetVar, Task};
use crate::model::{AnyVar, Error, ErrorKind, Evaluation, Integer, Model, Origin, Valuation, Variable};

/// Values for some variables, to hint with or to check. A Boolean is 0 or 1.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Assignment {
    pub(crate) pairs: Vec<(AnyVar, i64)>,
    /// The first proposal that no values of the variables can express.
    fault: Option<String>,
}

impl Assignment {
    /// No values yet.
    pub fn new() -> Assignment {
        Assignment::default()
    }

    /// Gives `x` this value.
    pub fn set(mut self, x: impl Variable, value: impl Integer) -> Assignment {
        self.pairs.push((AnyVar::new(x), value.to_i128().clamp(i64::MIN.into(), i64::MAX.into()) as i64));
        self
    }

    /// Gives each variable its value: `set_all(xs.iter().zip(&values))`.
    pub fn set_all(self, pairs: impl IntoIterator<Item = (impl Variable, impl Integer)>) -> Assignment {
        pairs.into_iter().fold(self, |assignment, (x, value)| assignment.set(x, value))
    }

    /// Gives `set` just these members.
    pub fn set_members(mut self, set: &SetVar, members: impl IntoIterator<Item: Integer>) -> Assignment {
        let mut left: BTreeSet<i128> = members.into_iter().map(Integer::to_i128).collect();
        self.pairs.extend(set.members().map(|(value, is_in)| (AnyVar::new(is_in), left.remove(&value.into()).into())));
        let fault = left.first().map(|value| format!("a set is given {value}, which is outside its universe"));
        Assignment { fault: self.fault.or(fault), ..self }
    }

    /// Gives `graph` just these nodes, and the edges at these places in its declaration.
    pub fn set_graph(
        mut self,
        graph: &GraphVar,
        nodes: impl IntoIterator<Item: Integer>,
        edges: impl IntoIterator<Item: Integer>,
    ) -> Assignment {
        let nodes: BTreeSet<i128> = nodes.into_iter().map(Integer::to_i128).collect();
        let edges: BTreeSet<i128> = edges.into_iter().map(Integer::to_i128).collect();
        for (noun, mut left, flags) in [("node", nodes, graph.nodes()), ("edge", edges, graph.edges())] {
            self.pairs.extend((0..).zip(flags).map(|(place, is_in)| (AnyVar::new(is_in), left.remove(&place).into())));
            let fault = left.first().map(|place| format!("a graph is given {noun} {place}, which it cannot have"));
            self.fault = self.fault.or(fault);
        }
        self
    }

    /// Gives `task` this start, duration and presence.
    pub fn set_task(mut self, task: &Task, value: &ScheduledTask) -> Assignment {
        let parts = [AnyVar::new(task.start), AnyVar::new(task.duration), AnyVar::new(task.present)];
        let parts = parts.into_iter().zip([value.start, value.duration, value.present.into()]);
        self.pairs.extend(parts.filter(|part| Model::is_declared(part.0)));
        self
    }

    /// Notes that a list of `expected` variables is `given` this many values.
    #[doc(hidden)]
    pub fn with_lengths(self, expected: usize, given: usize) -> Assignment {
        let fault = || (given != expected).then(|| format!("{expected} variables are given {given} values"));
        Assignment { fault: self.fault.or_else(fault), ..self }
    }

    /// Its values, unless they leave out something that was proposed.
    pub(crate) fn exact_pairs(&self) -> Result<&[(AnyVar, i64)], ErrorKind> {
        self.fault.clone().map_or(Ok(&self.pairs), |fault| Err(ErrorKind::InvalidArgument(fault)))
    }
}

impl Model {
    /// Gives each integer and Boolean its value in `snapshot`, by the order of declaration.
    pub fn assignment(&self, snapshot: &Snapshot) -> Assignment {
        let assignment = Assignment::new().with_lengths(self.declared_variables().len(), snapshot.integers.len());
        assignment.set_all(self.declared_variables().zip(&snapshot.integers))
    }

    /// The declarations and constraints that `assignment` violates. Variables that it leaves out get the values that
    /// violate the fewest, which takes a search.
    ///
    /// # Errors
    /// The model's first fault, or an entry that is not one of its variables, or that contradicts another.
    pub fn violations(&self, assignment: &Assignment) -> Result<Vec<Origin>, Error> {
        self.check()?;
        let given = self.arrange(assignment.exact_pairs()?)?;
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
