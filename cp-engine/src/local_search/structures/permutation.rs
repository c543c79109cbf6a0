//! A first permutation. Its move is a swap.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Draft;
use crate::kernel::store::{Bounds, View};

/// A member that cannot have the value that it wants takes a free one, or else takes one from another member.
pub(super) fn restore(members: &[View], wanted: &[i64], draft: &mut Draft) -> Option<Vec<i64>> {
    let (count, domains) = (members.len(), draft.domains);
    let (mut holders, mut waiting) = (vec![None; count], Vec::new());
    let is_fixed = |member: &usize| domains.value(members[*member]).is_some();
    for member in (0..count).filter(is_fixed).chain((0..count).filter(|member| !is_fixed(member))) {
        match &mut holders[wanted[member] as usize] {
            Some(_) => waiting.push(member),
            holder => *holder = Some(member),
        }
    }
    let mut free: Vec<usize> = (0..count).filter(|value| holders[*value].is_none()).collect();
    free.shuffle(draft.rng);
    for _ in 0..draft.params.local_restoring_tries * count {
        let Some(member) = waiting.pop() else { break };
        let allows = |value: usize| domains.contains(members[member], value as i64);
        let range = domains.range(members[member]);
        let value = match free.iter().take(draft.params.local_samples).position(|value| allows(*value)) {
            Some(at) => free.swap_remove(at),
            None => domains.nearest(members[member], draft.rng.random_range(range.lo..=range.hi)) as usize,
        };
        match holders[value].replace(member) {
            Some(evicted) => waiting.push(evicted),
            None if free.len() > waiting.len() => free.retain(|other| *other != value),
            None => {}
        }
    }
    let mut values = vec![0; count];
    for (value, holder) in (0..).zip(holders) {
        values[holder?] = value;
    }
    Some(values)
}
