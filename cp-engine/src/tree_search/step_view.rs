//! What an observer sees of a tree search, in the model's terms.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::decision::Subject;
use super::trace::describe;
use super::{Decision, Event, Node, Operator, Trace};
use crate::accounts::Source;
use crate::kernel::store::{Key, Ledger, Lit, Var};
use crate::model::{Model, Names, Origin};

/// What made a change or a contradiction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Culprit {
    /// The statement at this place in [`Model::statements`].
    Statement(usize),
    /// A clause that the search has learned.
    Learned,
    /// The demand for a better solution than the last.
    Bound,
    /// The search of the reals, once the integers were fixed.
    Reals,
    /// The domains, and what the search has ruled out.
    Search,
}

impl Culprit {
    fn of(source: Source) -> Culprit {
        let other = if source == Source::LEARNED { Culprit::Learned } else { Culprit::Search };
        source.statement().map_or(other, Culprit::Statement)
    }
}

/// Hears a step, and tells whether it wants the next.
pub(crate) type Hook = Box<dyn FnMut(Event, &mut StepView) -> bool + Send>;

/// What a tree search has while it is watched.
pub(crate) struct Watcher {
    hook: Hook,
    glossary: Glossary,
}

struct Glossary {
    model: Arc<Model>,
    names: OnceCell<Arc<Names>>,
    /// `(from, gap, to)` for each literal that implies `to >= from + gap`.
    orders: OnceCell<HashMap<Lit, (Key, i64, Key)>>,
}

impl Glossary {
    fn names(&self) -> &Arc<Names> {
        self.names.get_or_init(|| Arc::new(self.model.names()))
    }
}

impl Watcher {
    pub fn new(hook: Hook, model: Arc<Model>) -> Watcher {
        Watcher { hook, glossary: Glossary { model, names: OnceCell::new(), orders: OnceCell::new() } }
    }

    pub fn view<'a>(&'a self, node: &'a mut Node, has_failed: bool) -> StepView<'a> {
        StepView { node, glossary: &self.glossary, has_failed }
    }

    /// Tells the hook of a solution that is no step of the tree, and says whether it wants more.
    pub fn show(&mut self, node: &mut Node) -> bool {
        (self.hook)(Event::Solution, &mut StepView { node, glossary: &self.glossary, has_failed: false })
    }

    /// Tells the hook of `event`, and says whether it wants more.
    pub fn tell(&mut self, event: Event, node: &mut Node) -> bool {
        let has_failed = event == Event::Contradiction;
        let goes_on = (self.hook)(event, &mut StepView { node, glossary: &self.glossary, has_failed });
        // What posting has done is still news after the start.
        if let Some(ledger) = node.engine.store.ledger.as_deref_mut().filter(|_| event != Event::Start || !goes_on) {
            (ledger.culprit, ledger.shallowest) = (None, u32::MAX);
            ledger.changes.take_if(|_| !goes_on);
            ledger.changes.iter_mut().for_each(Vec::clear);
        }
        goes_on
    }
}

/// A tree search at an [`Event`]. It can name the constraint behind a step only if the search is metered.
pub struct StepView<'a> {
    node: &'a mut Node,
    glossary: &'a Glossary,
    has_failed: bool,
}

impl StepView<'_> {
    /// Whether the step is a solution of local search or of a subproblem, which has no place in the tree.
    pub fn is_from_outside(&self) -> bool {
        self.node.visiting.is_some()
    }

    /// The domains and the statistics.
    pub fn node(&self) -> &Node {
        self.node
    }

    /// The clauses that this tree search has learned.
    pub fn nogoods(&self) -> u64 {
        self.node.stats.nogoods
    }

    /// The search must have a switch for each constraint.
    pub(crate) fn trace(&mut self) -> Trace<'_> {
        Trace {
            node: self.node,
            model: &self.glossary.model,
            names: self.glossary.names(),
            has_failed: self.has_failed,
        }
    }

    fn ledger(&self) -> Option<&Ledger> {
        self.node.engine.store.ledger.as_deref()
    }

    /// The least depth since the last event. The decisions below it were made with no event, as assumptions are.
    pub fn shallowest(&self) -> usize {
        self.node.depth().min(self.ledger().map_or(usize::MAX, |ledger| ledger.shallowest as usize))
    }

    /// At a solution: the value of the first objective, if there is an integer one.
    pub fn objective(&self) -> Option<i64> {
        let model = Some(&self.glossary.model).filter(|model| model.has_integer_objective())?;
        let (maximize, cost) = (model.senses().next()?, self.node.loaded.costs.first()?);
        Some(if maximize { -1 } else { 1 } * self.node.engine.store.min(*cost))
    }

    /// At a contradiction: what failed, and the fact about a variable of the model that it could not make true.
    pub fn failure(&self) -> (Culprit, Option<Decision>) {
        let engine = &self.node.engine;
        if let Some((source, denied)) = self.ledger().and_then(|ledger| ledger.culprit) {
            let is_fact = denied.key.var() != Lit::FALSE.key.var();
            let fact = is_fact.then(|| self.node.describe(denied)).filter(|fact| fact.variable().is_some());
            return (Culprit::of(source), fact);
        }
        match self.node.goals.cut() {
            Some(cut) if engine.store.is_false(cut) => (Culprit::Bound, None),
            _ if self.glossary.model.is_continuous() && !engine.is_infeasible() => (Culprit::Reals, None),
            _ => (Culprit::Search, None),
        }
    }

    /// What constraints have done to the model's integers and Booleans since the last event, in order.
    pub fn changes(&self) -> impl Iterator<Item = (Decision, Culprit)> {
        let changes = self.ledger().into_iter().flat_map(|ledger| ledger.changes.iter().flatten());
        let lasting = changes.filter(|(lit, _)| self.node.engine.store.is_true(*lit));
        let described = lasting.map(|(lit, source)| (self.node.describe(*lit), Culprit::of(*source)));
        described.filter(|(fact, culprit)| fact.variable().is_some() && *culprit != Culprit::Search)
    }

    /// Where the statement at `place` was written.
    pub fn origin(&self, place: usize) -> Origin {
        self.glossary.names().resolve(self.glossary.model.statement(place))
    }

    /// `fact` in the model's names. A helper is shown as the order that it stands for, or else by its number and line.
    pub fn describe(&self, fact: Decision) -> String {
        let Subject::Helper(var) = fact.subject else { return describe(self.glossary.names(), fact) };
        let is_lower = fact.operator() == Operator::ReverseSplit;
        let lit = if is_lower { var.key().at_least(fact.value()) } else { var.key().at_most(fact.value()) };
        self.order(lit)
            .unwrap_or_else(|| format!("{} {} {}", self.helper(var), if is_lower { ">=" } else { "<=" }, fact.value()))
    }

    fn helper(&self, var: Var) -> String {
        match self.ledger().and_then(|ledger| ledger.variables.get(var.index())?.statement()) {
            Some(place) => format!("helper #{} of line {}", var.index(), self.glossary.model.statement(place).line()),
            None => format!("helper #{}", var.index()),
        }
    }

    /// `a + gap <= b`, if `lit` puts two of the model's variables in that order.
    fn order(&self, lit: Lit) -> Option<String> {
        let orders = self.glossary.orders.get_or_init(|| {
            self.node.engine.conditional_differences().map(|(lit, from, gap, to)| (lit, (from, gap, to))).collect()
        });
        let &(from, gap, to) = orders.get(&lit)?;
        // The variable that rises one for one with `key`, and its value where `key` is 0.
        let rising = |key: Key| {
            let &(x, view) = self.node.shown().get(&key.var())?;
            (view.key == key && view.of_key(1) - view.of_key(0) == 1).then(|| (x, i128::from(view.of_key(0))))
        };
        let mirrored = || rising(to.negated()).zip(rising(from.negated()));
        let ((before, offset_before), (after, offset_after)) = rising(from).zip(rising(to)).or_else(mirrored)?;
        let [before, after] = [before, after].map(|x| self.glossary.names().of(x));
        Some(match i128::from(gap) + offset_after - offset_before {
            0 => format!("{before} <= {after}"),
            gap @ ..0 => format!("{before} <= {after} + {}", -gap),
            gap => format!("{before} + {gap} <= {after}"),
        })
    }
}
