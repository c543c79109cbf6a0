//! What the columns stand for.

use crate::kernel::store::{Bounds, Key, Lit, Var};

/// What a column is the value of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Var(Var),
    /// 1 if the variable is at least this, and 0 if not.
    Threshold(Var, i64),
    /// Something that only the relaxation has, such as the flow on an edge or a real.
    Helper,
}

impl Subject {
    pub fn var(self) -> Option<Var> {
        match self {
            Subject::Var(var) | Subject::Threshold(var, _) => Some(var),
            Subject::Helper => None,
        }
    }

    /// Its least and greatest values, if the engine has it.
    #[inline]
    pub fn bounds(self, bounds: &impl Bounds) -> Option<(i64, i64)> {
        match self {
            Subject::Var(var) => Some((bounds.lower(var.key()), bounds.upper(var.key()))),
            Subject::Threshold(var, least) => {
                Some(((bounds.lower(var.key()) >= least).into(), (bounds.upper(var.key()) >= least).into()))
            }
            Subject::Helper => None,
        }
    }

    /// The fact that it is at least `value`, which is above its least value at the root and not above its greatest.
    #[inline]
    pub fn at_least(self, value: i64) -> Lit {
        match self {
            Subject::Var(var) => var.key().at_least(value),
            Subject::Threshold(var, least) => var.key().at_least(least),
            Subject::Helper => unreachable!("the bounds of a helper never change"),
        }
    }

    /// The fact that it is at most `value`, likewise.
    #[inline]
    pub fn at_most(self, value: i64) -> Lit {
        !self.at_least(value + 1)
    }
}

/// The bounds of a store at the root.
pub(super) struct AtRoot<'a, B>(pub &'a B);

impl<B: Bounds> Bounds for AtRoot<'_, B> {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        self.0.root_lower(key)
    }
}
