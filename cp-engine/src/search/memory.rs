//! Keeps an engine from one search to the next.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::model::{Model, Translation};
use crate::propagation::Engine;

/// What earlier searches of a problem have learned. Its clones are the same memory.
///
/// It stays useful when constraints are added, and under other assumptions and labels. For any other model, or with
/// learning set the other way, it starts afresh.
#[derive(Clone, Default)]
pub struct Memory(Arc<Mutex<Option<Kept>>>);

pub(super) struct Kept {
    pub engine: Engine,
    pub translation: Translation,
}

impl Memory {
    /// An empty memory.
    pub fn new() -> Memory {
        Memory::default()
    }

    pub(super) fn take(&self, model: &Model, learning: bool) -> Option<Kept> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        kept.filter(|kept| kept.engine.store.is_learning() == learning && model.extends(&kept.translation))
    }

    pub(super) fn keep(&self, kept: Kept) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(kept);
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory").finish_non_exhaustive()
    }
}
