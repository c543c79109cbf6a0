//! A row of Booleans of which one is on.

use rand::RngExt;
use rand::rngs::SmallRng;

use super::Draft;
use crate::kernel::store::View;
use crate::violation::from_anywhere;

pub(super) fn restore(wanted: &[i64], rng: &mut SmallRng) -> Vec<i64> {
    let on = from_anywhere(wanted.len(), rng).max_by_key(|member| wanted[*member]);
    (0..wanted.len()).map(|member| (Some(member) == on).into()).collect()
}

/// Flips `member`, and one other.
pub(super) fn switch(members: &[View], on: usize, member: usize, draft: &mut Draft) -> Option<()> {
    let next = if member == on { (on + draft.rng.random_range(1..members.len())) % members.len() } else { member };
    draft.put(members[on], 0)?;
    draft.put(members[next], 1)
}
