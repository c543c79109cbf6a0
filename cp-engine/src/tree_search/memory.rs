//! Keeps an engine from one search to the next.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::accounts::Accounts;
use crate::flatten::Translation;
use crate::kernel::propagation::Engine;
use crate::load::Image;
use crate::model::Model;

/// What earlier searches of a problem have learned. Its clones are the same memory.
///
/// It stays useful when constraints are added, and under other assumptions and labels. For any other model, or with
/// learning set the other way, it starts afresh.
#[derive(Clone, Default)]
pub struct Memory(Arc<Mutex<Option<Kept>>>);

pub(crate) struct Kept {
    pub engine: Engine,
    pub translation: Translation,
    pub image: Image,
}

impl Kept {
    /// Has the engine note which statement of `model` it posts each thing for. It does so even with no `accounts`,
    /// because a later search may be metered, and must find the same engine as any other would.
    pub fn meter(&mut self, model: &Model, accounts: Option<&Accounts>) {
        let (count, constraints, soft) = (model.statements().count(), model.origins().count(), model.soft.len());
        let accounts = accounts.cloned().unwrap_or_else(|| Accounts::new(&vec![0; count]));
        self.engine.meter_again(accounts, [constraints, soft, count - constraints - soft]);
    }
}

impl Memory {
    /// An empty memory.
    pub fn new() -> Memory {
        Memory::default()
    }

    pub(crate) fn take(&self, model: &Model, learning: bool) -> Option<Kept> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        kept.filter(|kept| kept.engine.store.is_learning() == learning && kept.translation.is_start_of(model))
    }

    pub(crate) fn keep(&self, kept: Kept) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(kept);
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory").finish_non_exhaustive()
    }
}
