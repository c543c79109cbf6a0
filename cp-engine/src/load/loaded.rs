//! How to read and steer an engine in its model's terms.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::arithmetic::IntRange;
use crate::flat::{Binding, LinearReals, Postsolve};
use crate::kernel::store::{Lit, Store, Var, View};
use crate::model::real::AtomId;
use crate::model::{AnyVar, Handle, Slot};
use crate::real::functions::{Link, System};
use crate::relaxation::Linearisation;

/// Each open variable of the flat model, and its view.
type OpenViews = Vec<(Var, View)>;

/// The real constraints of an engine.
#[derive(Debug)]
pub(crate) struct LoadedReals {
    pub system: System,
    pub link: Link,
    /// For each constraint but the objective: its atom, and the truth that it asks of that.
    pub atoms: Vec<(AtomId, bool)>,
    pub linear: Option<Arc<LinearReals>>,
}

#[derive(Debug, Default)]
pub(crate) struct Loaded {
    /// For each declared variable, unless presolve has eliminated it.
    pub bindings: Vec<Option<Binding>>,
    /// Those of them that are not hidden.
    pub visible: Vec<AnyVar>,
    /// What to minimise, most important first.
    pub costs: Vec<View>,
    /// Any new engine that loads the same flat model, and learns if this one does, has the same variables below this index.
    pub common_variables: usize,
    /// The number of each Boolean that a [`Guard::Switch`](crate::flatten::Guard::Switch) stands for.
    pub switches: BTreeMap<Var, u32>,
    /// Each label, with the Boolean that turns it on.
    pub labels: Vec<(Arc<str>, Lit)>,
    pub reals: Option<LoadedReals>,
    /// The only cost, if it is the [rank](crate::relaxation::rank) of a real one. No search decides it.
    pub rank: Option<View>,
    /// The linear forms of the constraints, if they were asked for, until a relaxation is made of them.
    pub linearisation: Option<Box<Linearisation>>,
    pub(super) declared: Arc<[AnyVar]>,
    pub(super) named: FxHashMap<Handle, View>,
    pub(super) postsolve: Option<(Arc<Postsolve>, OpenViews)>,
}

impl Loaded {
    /// The view of a declared variable, or of a named expression that was requested.
    #[inline]
    pub fn view(&self, handle: Handle) -> Option<View> {
        match handle.slot() {
            Slot::Declared(index) => {
                match self.declared.get(index).filter(|x| x.0 == handle).and(self.bindings.get(index))? {
                    Some(Binding::Int(view)) => Some(*view),
                    _ => None,
                }
            }
            Slot::Defined(_) => self.named.get(&handle).copied(),
        }
    }

    /// The place and the bounds of a declared variable that presolve has eliminated.
    pub fn eliminated(&self, handle: Handle) -> Option<(usize, IntRange)> {
        let index = handle.declared().filter(|index| self.declared.get(*index).is_some_and(|x| x.0 == handle))?;
        Some((index, self.postsolve.as_ref().filter(|_| self.bindings[index].is_none())?.0.range(index)))
    }

    pub fn has_eliminated(&self) -> bool {
        self.postsolve.is_some()
    }

    /// Each open variable of the flat model with its view, if it has [points](crate::flat::Flat::keep_points).
    pub fn open_views(&self) -> &[(Var, View)] {
        self.postsolve.as_ref().map_or(&[], |(_, open)| open)
    }

    /// The value of each variable of such a flat model, at a solution.
    pub fn point(&self, store: &Store) -> Option<Vec<i64>> {
        let (postsolve, open) = self.postsolve.as_ref()?;
        Some(postsolve.point(open.iter().map(|(var, view)| (*var, store.min(*view)))))
    }

    /// The value of each declared variable, at a solution.
    pub fn values(&self, store: &Store) -> Vec<i64> {
        match &self.postsolve {
            Some((postsolve, open)) => postsolve.solution(open.iter().map(|(var, view)| (*var, store.min(*view)))),
            None => self.bindings.iter().map(|binding| binding.map_or(0, |binding| binding.value(store))).collect(),
        }
    }
}
