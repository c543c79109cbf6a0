//! Literals in eight bytes, as clauses and watches hold them.

use crate::kernel::store::{Key, Lit};

/// A literal whose bound fits in 32 bits, or else the index of one in a table of wide literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packed {
    pub key: u32,
    pub bound: i32,
}

/// The key of a wide literal. It is past the end of the bounds, so the index check also tells the two kinds apart.
const WIDE: u32 = u32::MAX;

impl Packed {
    pub const FALSE: Packed = Packed { key: Lit::FALSE.key.0, bound: Lit::FALSE.bound as i32 };

    /// `lit` packed, if its bound is far enough from the ends of `i32` that its negation's is not clamped.
    #[inline]
    pub fn narrow(lit: Lit) -> Option<Packed> {
        (lit.bound.abs() < i64::from(i32::MAX - 2)).then_some(Packed { key: lit.key.0, bound: lit.bound as i32 })
    }

    pub fn new(lit: Lit, wide: &mut Vec<Lit>) -> Packed {
        Packed::narrow(lit).unwrap_or_else(|| {
            wide.push(lit);
            Packed { key: WIDE, bound: wide.len() as i32 - 1 }
        })
    }

    #[inline]
    pub fn unpack(self, wide: &[Lit]) -> Lit {
        if self.key == WIDE { wide[self.bound as usize] } else { self.unpack_narrow() }
    }

    #[inline]
    pub fn unpack_narrow(self) -> Lit {
        Key(self.key).at_least(self.bound.into())
    }

    /// This literal as a blocker, which is always narrow so that it outlives the table.
    #[inline]
    pub fn as_blocker(self) -> Packed {
        if self.key == WIDE { Packed::FALSE } else { self }
    }

    #[inline]
    pub fn is_true(self, bounds: &[i64], wide: &[Lit]) -> bool {
        match bounds.get(self.key as usize) {
            Some(&bound) => bound >= self.bound.into(),
            None => holds(wide[self.bound as usize], bounds),
        }
    }

    #[inline]
    pub fn is_false(self, bounds: &[i64], wide: &[Lit]) -> bool {
        match bounds.get((self.key ^ 1) as usize) {
            Some(&negated) => negated + i64::from(self.bound) > 0,
            None => holds(!wide[self.bound as usize], bounds),
        }
    }
}

#[cold]
fn holds(lit: Lit, bounds: &[i64]) -> bool {
    bounds[lit.key.index()] >= lit.bound
}
