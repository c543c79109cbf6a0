//! What stops a search for good: a variable that one of its parts asked about and that it does not have, or a wrong solution.

use std::sync::{Arc, OnceLock};

use crate::handles::Handle;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    MissingVariable(Handle),
    /// It is a helper of another search.
    MissingHelper,
    /// With the place of a statement that it violates, if there is one.
    WrongSolution(Option<usize>),
}

/// The first fault. All the threads of a search share it, and stop for good once there is one.
#[derive(Clone, Default)]
pub(crate) struct Fault(Arc<OnceLock<Cause>>);

impl Fault {
    #[cold]
    pub fn note(&self, cause: Cause) {
        self.0.get_or_init(|| cause);
    }

    #[inline]
    pub fn has_happened(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn cause(&self) -> Option<Cause> {
        self.0.get().copied()
    }
}
