//! What the lazy forms of large constraints share.
//!
//! A propagator that prunes every argument after every decision makes a dive quadratic, in time and in trail. A lazy one
//! checks each argument as it is fixed, and narrows only the bounds of those in its [`Focus`]. If the search gives
//! another a wrong value, the conflict moves a bound of that one, and so brings it into focus.

mod focus;
mod loads;
mod log;
mod taken;

pub(super) use focus::Focus;
pub(super) use loads::Bins;
pub(super) use log::Log;
pub(super) use taken::Taken;

use crate::kernel::store::{Store, View};

/// Whether `count` arguments are too many for each to be pruned by each other.
pub(super) fn are_many(count: usize, store: &Store) -> bool {
    count.saturating_mul(count) > store.params.eager_values
}

/// How many values `xs` have together, counting no more than `most` of each.
pub(super) fn value_count(xs: &[View], most: usize, store: &Store) -> usize {
    xs.iter().map(|x| store.size(*x).min(most as u64) as usize).fold(0, usize::saturating_add)
}

/// One bound of an argument, as the minimum of the argument or of its negation.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub argument: usize,
    pub sign: i64,
}

impl Side {
    pub fn both(argument: usize) -> [Side; 2] {
        [1, -1].map(|sign| Side { argument, sign })
    }

    pub fn of_payload(payload: u32) -> Side {
        Side::both(payload as usize / 2)[payload as usize % 2]
    }

    pub fn payload(self) -> u32 {
        2 * self.argument as u32 + u32::from(self.sign < 0)
    }

    pub fn view(self, xs: &[View]) -> View {
        if self.sign > 0 { xs[self.argument] } else { -xs[self.argument] }
    }
}
