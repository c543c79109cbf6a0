//! The steps by which propagation reached a fact, in the model's terms.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::{Decision, Node, Operator};
use crate::kernel::learning::ancestors;
use crate::kernel::store::{Lit, Position, Reason, Store};
use crate::model::{Model, Names, Origin};

/// One step of a [`Chain`]: its constraints, its premises and the declared domains imply its conclusion.
#[derive(Clone, Debug)]
pub struct Inference {
    conclusion: Option<Decision>,
    premises: Vec<Decision>,
    places: Vec<usize>,
    constraints: Vec<Origin>,
}

impl Inference {
    /// What follows, or `None` for a contradiction.
    pub fn conclusion(&self) -> Option<Decision> {
        self.conclusion
    }

    /// The facts that it used: decisions, and conclusions of earlier steps or weaker forms of them.
    pub fn premises(&self) -> &[Decision] {
        &self.premises
    }

    /// Usually one. There is none for reasoning within a domain, and more for a clause that the search had learned.
    pub fn constraints(&self) -> &[Origin] {
        &self.constraints
    }

    /// The places of those constraints in [`Model::origins`].
    pub fn places(&self) -> &[usize] {
        &self.places
    }
}

/// How a fact or a contradiction follows. It prints one step a line.
#[derive(Clone, Debug)]
pub struct Chain {
    decisions: Vec<Decision>,
    steps: Vec<Inference>,
    names: Arc<Names>,
}

impl Chain {
    /// The decisions that it rests on, the oldest first. One on a helper has no [variable](Decision::variable).
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// The steps, in order. There is none if a decision or a declared domain says it all.
    pub fn steps(&self) -> &[Inference] {
        &self.steps
    }

    /// `fact` in the model's names, such as `start[2] >= 9`.
    pub fn describe(&self, fact: Decision) -> String {
        describe(&self.names, fact)
    }
}

/// `fact` in these names.
pub(crate) fn describe(names: &Names, fact: Decision) -> String {
    let Some(x) = fact.variable() else { return "a choice between alternatives".into() };
    let (name, value) = (names.of(x), fact.value());
    match fact.operator() {
        Operator::Assign | Operator::ReverseSplit if names.is_bool(x) && value == 1 => name,
        Operator::Assign | Operator::Split if names.is_bool(x) && value == 0 => names.denial(x),
        Operator::Assign => format!("{name} == {value}"),
        Operator::Remove => format!("{name} != {value}"),
        Operator::Split => format!("{name} <= {value}"),
        Operator::ReverseSplit => format!("{name} >= {value}"),
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |facts: &[Decision]| facts.iter().map(|fact| self.describe(*fact)).collect::<Vec<_>>().join(", ");
        if !self.decisions.is_empty() {
            writeln!(f, "Given {}:", list(&self.decisions))?;
        } else if self.steps.is_empty() {
            writeln!(f, "The declared domains say so.")?;
        }
        for (number, step) in (1..).zip(&self.steps) {
            write!(f, "{number:>3}. {}", step.conclusion.map_or("a contradiction".into(), |fact| self.describe(fact)))?;
            if !step.premises.is_empty() {
                write!(f, ", from {}", list(&step.premises))?;
            }
            writeln!(f)?;
            step.constraints.iter().try_for_each(|origin| writeln!(f, "       by {}", origin.row()))?;
        }
        Ok(())
    }
}

/// A [`Node`] that can also say how its facts came about. [`Options::trace`](crate::Options::trace) gives one.
pub struct Trace<'a> {
    pub(crate) node: &'a mut Node,
    pub(crate) model: &'a Model,
    pub(crate) names: &'a Arc<Names>,
    pub(crate) has_failed: bool,
}

impl Deref for Trace<'_> {
    type Target = Node;

    fn deref(&self) -> &Node {
        self.node
    }
}

impl Trace<'_> {
    /// How `fact` came to hold, or `None` if it does not.
    pub fn how(&mut self, fact: Decision) -> Option<Chain> {
        let (x, value, store) = (self.node.view(fact.variable()?), fact.value(), &self.node.engine.store);
        if self.node.fault.has_happened() {
            return None;
        }
        let hole = x.to_var(value).and_then(|value| store.find_equals(x.var(), value)).map(|equals| !equals);
        let facts = match fact.operator() {
            Operator::Split => vec![x.at_most(value)],
            Operator::ReverseSplit => vec![x.at_least(value)],
            Operator::Assign => vec![x.at_least(value), x.at_most(value)],
            Operator::Remove if store.contains(x, value) => return None,
            Operator::Remove => {
                let ways = hole.into_iter().chain([x.at_least(value + 1), x.at_most(value - 1)]);
                Vec::from_iter(ways.filter(|way| store.is_true(*way)).min_by_key(|way| store.position_of(*way)))
            }
        };
        facts.iter().all(|fact| store.is_true(*fact)).then(|| self.chain(facts, false))
    }

    /// How the contradiction came about, or `None` if this is not one.
    pub fn how_it_failed(&mut self) -> Option<Chain> {
        if !self.has_failed {
            return None;
        }
        let mut facts = Vec::new();
        if self.node.depth() > 0 {
            self.node.engine.explain_conflict(&mut facts);
            return Some(self.chain(facts, true));
        }
        // No constraint was turned on, because one of them cannot hold even alone, or a domain is empty.
        let store = &self.node.engine.store;
        let off = self.node.loaded.switches.iter().find(|(on, _)| store.upper(on.key()) == 0);
        let step = self.step(None, Vec::new(), Vec::from_iter(off.map(|(_, place)| *place as usize)));
        Some(Chain { decisions: Vec::new(), steps: vec![step], names: self.names.clone() })
    }

    fn chain(&mut self, facts: Vec<Lit>, is_failure: bool) -> Chain {
        let mut chain = Chain { decisions: Vec::new(), steps: Vec::new(), names: self.names.clone() };
        // The events that are still to explain, each with the strongest fact that is needed of it.
        let mut waiting = BTreeMap::new();
        let last = self.inference(None, facts, &mut waiting);
        chain.steps.extend(is_failure.then_some(last));
        while let Some((at, fact)) = waiting.pop_last() {
            let engine = &mut self.node.engine;
            if is_given(at, &engine.store) {
                let event = engine.store.event(at);
                chain.decisions.push(self.node.describe(event.key.at_least(event.new)));
                continue;
            }
            let mut reason = Vec::new();
            engine.explain(at, fact, &mut reason);
            chain.steps.push(self.inference(Some(fact), reason, &mut waiting));
        }
        chain.steps.reverse();
        chain.decisions.reverse();
        chain
    }

    /// The step from `reason` to `conclusion`, with all that is about helpers expanded away.
    fn inference(
        &mut self,
        conclusion: Option<Lit>,
        reason: Vec<Lit>,
        waiting: &mut BTreeMap<Position, Lit>,
    ) -> Inference {
        let (engine, shown, guards) = self.node.for_tracing();
        let is_end = |at: Position, store: &Store| {
            let var = store.event(at).key.var();
            let is_shown = [var, store.owner(var)].iter().any(|var| shown.contains_key(var));
            is_shown || guards.contains_key(&var) || is_given(at, store)
        };
        let (mut places, mut premises) = (Vec::new(), Vec::new());
        for (at, fact) in ancestors(engine, reason, is_end).into_iter().rev() {
            if let Some(&place) = self.node.loaded.switches.get(&fact.key.var()) {
                places.push(place as usize);
            } else if self.node.scope_var != Some(fact.key.var()) {
                premises.push(self.node.describe(fact));
                let needed = waiting.entry(at).or_insert(fact);
                *needed = fact.max(*needed);
            }
        }
        self.step(conclusion, premises, places)
    }

    fn step(&self, conclusion: Option<Lit>, premises: Vec<Decision>, mut places: Vec<usize>) -> Inference {
        places.sort_unstable();
        let constraints = places.iter().map(|place| self.names.resolve(self.model.origin(*place))).collect();
        Inference { conclusion: conclusion.map(|fact| self.node.describe(fact)), premises, places, constraints }
    }
}

/// Whether the search itself made the event at `at`: by deciding, by refuting, or by what it was asked.
fn is_given(at: Position, store: &Store) -> bool {
    match store.cause(at).reason {
        Reason::Decision | Reason::AllDecisions => true,
        Reason::Lit(key, _) => store.level() > 0 && key == store.event(store.level_start(1)).key,
        _ => false,
    }
}
