//! What a model's parts became in an engine.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::LoweredReals;
use crate::arithmetic::Relation;
use crate::model::expr::Operator;
use crate::model::{AnyVar, Handle, Model, Origin, Slot, Tag};
use crate::primitives::linear::LinearSum;
use crate::store::{Lit, Store, Var, View};

/// What a variable of the model is in the engine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    Int(View),
    Bool(Lit),
}

impl Binding {
    /// The value in a solution.
    #[inline]
    pub fn value(self, store: &Store) -> i64 {
        match self {
            Binding::Int(view) => store.min(view),
            Binding::Bool(lit) => store.is_true(lit).into(),
        }
    }
}

/// When one constraint holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    Always,
    Never,
    /// When the Boolean with this number is true.
    Switch(u32),
}

/// Which constraints hold.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Labels<'a> {
    /// Those under these labels are left out.
    Without(&'a [Arc<str>]),
    /// Each label gets a Boolean that turns its constraints on.
    Switchable,
    /// Each constraint has a guard of its own.
    Guarded(&'a [Guard]),
}

impl Labels<'_> {
    pub(super) fn is_always_on(self, place: usize, origin: &Origin) -> bool {
        match self {
            Labels::Without(left_out) => !left_out.iter().any(|label| origin.is_under(label)),
            Labels::Switchable => origin.label.is_none(),
            Labels::Guarded(guards) => guards[place] == Guard::Always,
        }
    }
}

/// All that has been posted to one engine, so that more can be posted later.
#[derive(Debug, Default)]
pub(crate) struct Translation {
    /// Whether alternatives between real constraints must not overlap, because all their boxes are to be listed.
    pub separates_reals: bool,
    pub(super) bindings: Vec<Option<Binding>>,
    /// The named expressions that are used more than once: an integer with where it is defined, or a Boolean.
    pub(super) named_ints: HashMap<usize, (LinearSum, Lit)>,
    pub(super) named_bools: HashMap<usize, Lit>,
    pub(super) sums: HashMap<LinearSum, View>,
    /// The literal that is true just when a short sum is, or is at most, 0.
    pub(super) comparisons: HashMap<(LinearSum, Relation), Lit>,
    pub(super) operations: HashMap<(Operator, View, View), View>,
    pub(super) indicators: HashMap<Lit, View>,
    pub(super) switches: BTreeMap<Arc<str>, Lit>,
    pub(super) numbered_switches: HashMap<u32, Lit>,
    /// How many constraints are posted.
    pub(super) constraints: usize,
    /// The last variable, named expression, constraint and objective that it covers, each with its tag.
    ends: [Option<(usize, Tag)>; 4],
}

impl Translation {
    /// Each label, with the Boolean that turns it on.
    pub fn switches(&self) -> impl Iterator<Item = (&Arc<str>, Lit)> {
        self.switches.iter().map(|(label, on)| (label, *on))
    }

    pub(super) fn catch_up(&mut self, model: &Model) {
        self.constraints = model.constraints.len();
        let lengths = [model.variables.len(), model.definitions.len(), model.constraints.len(), model.goals.len()];
        self.ends = std::array::from_fn(|list| {
            let last = lengths[list].checked_sub(1)?;
            Some((last, model.tag_in(list, last)?))
        });
    }
}

impl Model {
    fn tag_in(&self, list: usize, index: usize) -> Option<Tag> {
        match list {
            0 => self.variables.get(index).map(|declared| declared.tag),
            1 => self.definitions.get(index).map(|definition| definition.tag),
            2 => self.constraints.get(index).map(|constraint| constraint.tag),
            _ => self.goals.get(index).map(|goal| goal.tag),
        }
    }

    /// Whether it has all that `known` covers. A tag belongs to one line of growth, so the last of each list tells.
    pub(crate) fn extends(&self, known: &Translation) -> bool {
        let mut ends = known.ends.iter().enumerate();
        ends.all(|(list, end)| end.is_none_or(|(index, tag)| self.tag_in(list, index) == Some(tag)))
    }
}

/// How to read and steer an engine in its model's terms.
#[derive(Debug, Default)]
pub(crate) struct Lowered {
    /// For each declared variable.
    pub bindings: Vec<Binding>,
    /// The variables that are not hidden.
    pub visible: Vec<AnyVar>,
    /// What to minimise, most important first.
    pub costs: Vec<View>,
    /// Any new engine that the model is lowered to in the same way has the same variables below this index.
    pub common_variables: usize,
    /// The number of each Boolean that a [`Guard::Switch`] stands for.
    pub guarded: BTreeMap<Var, u32>,
    pub reals: Option<LoweredReals>,
    pub(super) declared: Vec<(AnyVar, Option<View>)>,
    pub(super) named: HashMap<Handle, View>,
}

impl Lowered {
    /// The view of a declared variable, or of a named expression that was requested.
    #[inline]
    pub fn view(&self, handle: Handle) -> Option<View> {
        match handle.slot() {
            Slot::Declared(index) => self.declared.get(index).filter(|declared| declared.0.0 == handle)?.1,
            Slot::Defined(_) => self.named.get(&handle).copied(),
        }
    }
}
