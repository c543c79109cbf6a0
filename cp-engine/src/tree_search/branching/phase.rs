//! Branching by two rules: choose a variable, then a fact about it.

use super::{Brancher, Cursor, ValueSelector, VariableChoice, VariableSelector};
use crate::kernel::store::View;
use crate::model::{AnyVar, Variable};
use crate::part::{Part, part};
use crate::tree_search::{Decision, Node, Operator};

/// A brancher that lasts until its variables are fixed.
#[derive(Debug)]
#[must_use]
pub struct Phase {
    variables: Vec<AnyVar>,
    /// Each breaks the ties of those before it.
    selectors: Vec<Part<dyn VariableSelector>>,
    values: Part<dyn ValueSelector>,
    operator: Option<Operator>,
    views: Vec<View>,
    is_in_order: bool,
    cursor: Cursor,
    candidates: Vec<AnyVar>,
}

impl Phase {
    /// Branches on `variables` by these rules. Ties go to the first.
    pub fn new(
        variables: impl IntoIterator<Item: Variable>,
        selector: impl VariableSelector + Clone + 'static,
        values: impl ValueSelector + Clone + 'static,
    ) -> Phase {
        Phase::of(variables.into_iter().map(AnyVar::new).collect(), vec![part!(selector)], part!(values))
    }

    fn of(
        variables: Vec<AnyVar>,
        selectors: Vec<Part<dyn VariableSelector>>,
        values: Part<dyn ValueSelector>,
    ) -> Phase {
        let (views, cursor, candidates) = Default::default();
        Phase { variables, selectors, values, operator: None, views, is_in_order: false, cursor, candidates }
    }

    /// Chooses by `selector` among the variables that tie so far.
    pub fn break_ties(mut self, selector: impl VariableSelector + Clone + 'static) -> Phase {
        self.selectors.push(part!(selector));
        self
    }

    fn preceded_by(mut self, choice: VariableChoice) -> Phase {
        self.selectors.insert(0, part!(choice));
        self
    }

    /// Stays with the variable whose decision led to the last conflict, until it is fixed.
    pub fn last_conflict(self) -> Phase {
        self.preceded_by(VariableChoice::LastConflict)
    }

    /// Takes first the variables whose decisions led to conflicts, the most recent first.
    pub fn conflict_ordering(self) -> Phase {
        self.preceded_by(VariableChoice::ConflictOrdering)
    }

    /// Applies `operator` to the chosen value. A split at the end of a domain moves inward by one.
    pub fn operator(self, operator: Operator) -> Phase {
        Phase { operator: Some(operator), ..self }
    }

    fn select(&mut self, node: &mut Node) -> Option<AnyVar> {
        if self.views.len() != self.variables.len() {
            self.views = self.variables.iter().map(|x| node.view(x)).collect();
            self.is_in_order = self.selectors[0].takes_first();
        }
        let first = self.cursor.advance(&self.views, &mut node.engine.store);
        if self.is_in_order || first == self.views.len() {
            return self.variables.get(first).copied();
        }
        let listed = self.variables[first..].iter().zip(&self.views[first..]);
        self.candidates.clear();
        self.candidates.extend(listed.filter(|(_, view)| !node.engine.store.is_fixed(**view)).map(|(x, _)| *x));
        node.engine.budget.spend((self.views.len() - first) as u64);
        for selector in self.selectors.iter_mut().take_while(|selector| !selector.takes_first()) {
            selector.keep_best(&mut self.candidates, node);
        }
        self.candidates.first().copied()
    }
}

/// The clone has not yet been used in a search.
impl Clone for Phase {
    fn clone(&self) -> Phase {
        Phase {
            operator: self.operator,
            ..Phase::of(self.variables.clone(), self.selectors.clone(), self.values.clone())
        }
    }
}

impl Brancher for Phase {
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        let x = self.select(node)?;
        let decision = self.values.decide(x, node);
        let value = decision.value();
        Some(match self.operator {
            None => decision,
            Some(Operator::Split) => Decision::at_most(x, value.min(node.max(x) - 1)),
            Some(Operator::ReverseSplit) => Decision::at_least(x, value.max(node.min(x) + 1)),
            Some(operator) => Decision::new(x, operator, node.nearest(x, value)),
        })
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.variables.clone()
    }

    fn reads_history(&self) -> bool {
        self.values.reads_history() || self.selectors.iter().any(|selector| selector.reads_history())
    }
}
