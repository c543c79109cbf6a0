//! The names by which users refer to variables and named expressions.

use std::sync::atomic::{AtomicU32, Ordering};

/// Tells apart the variables of different models, and of different copies of one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag(u32);

impl Tag {
    pub fn fresh() -> Tag {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Tag(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The place of a variable or a named expression in its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Declared(usize),
    Defined(usize),
}

/// A [`Slot`] and its model's [`Tag`], in one word.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle {
    pub(crate) tag: Tag,
    code: u32,
}

impl Handle {
    pub(crate) fn new(tag: Tag, slot: Slot) -> Handle {
        let code = match slot {
            Slot::Declared(index) => 2 * index,
            Slot::Defined(index) => 2 * index + 1,
        };
        Handle { tag, code: code.try_into().expect("a model has under 2^31 variables") }
    }

    /// Its place among the declared variables, or among the named expressions.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.code as usize / 2
    }

    /// Its place among the declared variables, if it is one.
    pub(crate) fn declared(self) -> Option<usize> {
        if let Slot::Declared(index) = self.slot() { Some(index) } else { None }
    }

    #[inline]
    pub(crate) fn slot(self) -> Slot {
        let index = self.index();
        if self.code.is_multiple_of(2) { Slot::Declared(index) } else { Slot::Defined(index) }
    }
}

/// An unknown integer: a variable, or an expression named by [`Model::define`](crate::Model::define).
#[derive(Clone, Copy, Debug)]
pub struct IntVar(pub(crate) Handle);

/// An unknown Boolean: a variable, or an expression named by [`Model::define_bool`](crate::Model::define_bool).
#[derive(Clone, Copy, Debug)]
pub struct BoolVar(pub(crate) Handle);

/// An unknown real: a variable, or an expression named by [`Model::define_real`](crate::Model::define_real).
#[derive(Clone, Copy, Debug)]
pub struct RealVar(pub(crate) Handle);

/// Either kind of variable, as the parts of a search see it. Two are equal if they are the same variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnyVar(pub(crate) Handle);

impl AnyVar {
    /// `variable`, of either kind.
    pub fn new(variable: impl Variable) -> AnyVar {
        AnyVar(variable.handle())
    }
}

impl Variable for AnyVar {
    #[inline]
    fn handle(self) -> Handle {
        self.0
    }
}

/// An [`IntVar`] or a [`BoolVar`]. As a number, a Boolean is 0 or 1.
pub trait Variable: Copy {
    #[doc(hidden)]
    fn handle(self) -> Handle;
}

impl Variable for IntVar {
    fn handle(self) -> Handle {
        self.0
    }
}

impl Variable for BoolVar {
    fn handle(self) -> Handle {
        self.0
    }
}

impl<T: Variable> Variable for &T {
    fn handle(self) -> Handle {
        (*self).handle()
    }
}
