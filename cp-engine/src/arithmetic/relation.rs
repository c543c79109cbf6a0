//! The six comparisons.

use super::IntRange;

/// A comparison between two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `==`
    Eq,
    /// `!=`
    Ne,
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
}

impl Relation {
    /// Whether it holds between `a` and `b`.
    pub fn holds<T: Ord + Copy>(self, a: T, b: T) -> bool {
        match self {
            Relation::Eq => a == b,
            Relation::Ne => a != b,
            Relation::Lt => a < b,
            Relation::Le => a <= b,
            Relation::Gt => a > b,
            Relation::Ge => a >= b,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Relation::Eq => "==",
            Relation::Ne => "!=",
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
        }
    }

    /// The relation that holds just when this one does not.
    #[inline]
    pub(crate) fn negated(self) -> Relation {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The members of `a` and of `b` that can be so related.
    #[inline]
    pub(crate) fn narrow(self, a: IntRange, b: IntRange) -> (IntRange, IntRange) {
        let ordered = |low: IntRange, high: IntRange, gap: i64| {
            (IntRange::new(low.lo, low.hi.min(high.hi - gap)), IntRange::new(high.lo.max(low.lo + gap), high.hi))
        };
        let apart = |own: IntRange, other: IntRange| if other.is_point() { own.without(other.lo) } else { own };
        match self {
            Relation::Eq => (a.meet(b), a.meet(b)),
            Relation::Ne => (apart(a, b), apart(b, a)),
            Relation::Lt | Relation::Le => ordered(a, b, (self == Relation::Lt).into()),
            Relation::Gt | Relation::Ge => {
                let (b, a) = ordered(b, a, (self == Relation::Gt).into());
                (a, b)
            }
        }
    }

    /// Whether some member of `a` is so related to some member of `b`.
    #[inline]
    pub(crate) fn is_possible(self, a: IntRange, b: IntRange) -> bool {
        !self.narrow(a, b).0.is_empty()
    }
}
