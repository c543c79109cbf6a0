//! The limits on input. The manual states them.

use crate::error::Checked;

#[derive(Clone, Copy)]
pub struct Limit {
    most: u64,
    /// What is counted.
    unit: &'static str,
}

/// Line numbers therefore fit in a `u32`.
pub const INPUT: Limit = Limit { most: 4_000_000_000, unit: "bytes of input" };
pub const TOKEN: Limit = Limit { most: 10_000_000, unit: "bytes in a name, number or string" };
pub const ARRAY: Limit = Limit { most: 100_000_000, unit: "elements in an array" };
pub const VARIABLES: Limit = Limit { most: 100_000_000, unit: "variables" };
/// The parsers recurse on nested brackets.
pub const DEPTH: Limit = Limit { most: 200, unit: "levels of nested brackets" };

impl Limit {
    #[inline]
    pub fn check(self, count: impl TryInto<u64>) -> Checked<()> {
        if count.try_into().is_ok_and(|count| count <= self.most) { Ok(()) } else { Err(self.message()) }
    }

    #[cold]
    fn message(self) -> String {
        format!("the limit of {} {} is exceeded", self.most, self.unit)
    }
}
