//! What variables are called. The table is only made when something is to be printed.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use super::{AnyVar, BoolVar, Handle, LoopValue, Model, Origin, RealVar, Slot, Variable};

/// A name for each variable that has one.
#[derive(Debug, Default)]
pub struct Names {
    names: HashMap<Handle, String>,
    /// For the Booleans whose names are statements, such as `3 in team`.
    denials: HashMap<Handle, String>,
    booleans: HashSet<usize>,
}

impl Names {
    /// Calls `x` by `name`, unless it has a name already.
    pub fn insert(&mut self, x: impl Variable, name: impl Into<String>) {
        self.names.entry(x.handle()).or_insert_with(|| name.into());
    }

    /// Calls `x` by "`item` in `owner`".
    pub(crate) fn insert_membership(&mut self, x: BoolVar, item: impl fmt::Display, owner: &str) {
        self.insert(x, format!("{item} in {owner}"));
        self.denials.entry(x.handle()).or_insert_with(|| format!("{item} not in {owner}"));
    }

    /// How to say that the Boolean `x` is false.
    pub(crate) fn denial(&self, x: AnyVar) -> String {
        self.denials.get(&x.0).cloned().unwrap_or_else(|| format!("!{}", self.of(x)))
    }

    /// [`insert`](Names::insert) for a real.
    pub fn insert_real(&mut self, x: RealVar, name: impl Into<String>) {
        self.names.entry(x.0).or_insert_with(|| name.into());
    }

    /// The name of `x`, or one made from its `place` among the reals.
    pub(crate) fn of_real(&self, x: RealVar, place: usize) -> String {
        self.names.get(&x.0).cloned().unwrap_or_else(|| format!("real #{place}"))
    }

    /// The name of `x`, or one made from its place in the model.
    pub(crate) fn of(&self, x: AnyVar) -> String {
        let (Slot::Declared(index) | Slot::Defined(index)) = x.0.slot();
        self.names.get(&x.0).cloned().unwrap_or_else(|| format!("variable #{index}"))
    }

    pub(crate) fn get(&self, x: AnyVar) -> Option<&str> {
        self.names.get(&x.0).map(String::as_str)
    }

    pub(crate) fn is_bool(&self, x: AnyVar) -> bool {
        matches!(x.0.slot(), Slot::Declared(index) if self.booleans.contains(&index))
    }

    /// `origin`, with the name of each unknown that one of its loop variables held.
    pub(crate) fn resolve(&self, origin: &Origin) -> Origin {
        origin.map_loop_values(|value| match value {
            LoopValue::Unknown(x) => self.names.get(&x.0).map(|name| LoopValue::Text(name.as_str().into())),
            known => Some(known.clone()),
        })
    }
}

#[derive(Clone)]
pub(super) struct Namer(Arc<dyn Fn(&mut Names) + Send + Sync>);

impl fmt::Debug for Namer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Namer")
    }
}

impl Model {
    /// Calls `x` by `name` in explanations.
    pub fn name(&mut self, x: impl Variable, name: impl Into<String>) {
        let (x, name) = (AnyVar::new(x), name.into());
        self.name_with(move |names| names.insert(x, name.as_str()));
    }

    /// [`name`](Model::name) for a real.
    pub fn name_real(&mut self, x: RealVar, name: impl Into<String>) {
        let name = name.into();
        self.name_with(move |names| names.insert_real(x, name.as_str()));
    }

    /// Has `namer` name variables, if that is ever needed.
    #[doc(hidden)]
    pub fn name_with(&mut self, namer: impl Fn(&mut Names) + Send + Sync + 'static) {
        self.namers.push(Namer(Arc::new(namer)));
    }

    pub(crate) fn names(&self) -> Names {
        let booleans = (0..self.variables.len()).filter(|index| self.variables[*index].is_bool).collect();
        let mut names = Names { booleans, ..Names::default() };
        self.namers.iter().for_each(|namer| namer.0(&mut names));
        names
    }
}
