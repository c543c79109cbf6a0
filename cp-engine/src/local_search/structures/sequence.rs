//! The moves of the tasks on a machine: one goes elsewhere, or two swap, and those in the way make room.

use rand::RngExt;

use super::{Draft, Layout};
use crate::flat::Domains;
use crate::kernel::store::{Bounds, Point, View};

/// Starts each task when it is wanted or else as soon after as it can. Failing that, it leaves no idle time, in that
/// order or by the deadlines.
pub(super) fn restore(starts: &[View], durations: &[i64], wanted: &[i64], domains: &Domains) -> Option<Vec<i64>> {
    let deadline = |task: usize| domains.max(starts[task]) + durations[task];
    [(true, false), (false, false), (false, true)].into_iter().find_map(|(waits, is_urgent_first)| {
        let mut order: Vec<usize> = (0..starts.len()).collect();
        order.sort_by_key(|task| (if is_urgent_first { 0 } else { wanted[*task] }, deadline(*task)));
        let (mut values, mut end) = (wanted.to_vec(), -crate::MAX_VALUE);
        for task in order {
            values[task] = domains.least_from(starts[task], if waits { end.max(wanted[task]) } else { end })?;
            end = values[task] + durations[task];
        }
        Some(values)
    })
}

pub(super) fn sort(layout: &mut Layout, starts: &[View], values: &[i64]) {
    let Some((first, last)) = layout.unsorted.take() else { return };
    let start = |task: &u32| Point(values).min(starts[*task as usize]);
    let (earlier, rest) = layout.members.split_at(first as usize);
    let (moved, later) = rest.split_at((last - first) as usize + 1);
    // A task may have passed others that did not move.
    let (least, most) = (moved.iter().map(start).min(), moved.iter().map(start).max());
    let first = earlier.partition_point(|task| Some(start(task)) < least);
    let last = last as usize + later.partition_point(|task| Some(start(task)) < most);
    layout.members[first..=last].sort_by_key(start);
    (first..=last).for_each(|position| layout.positions[layout.members[position] as usize] = position as u32);
}

/// Drafts a move that starts `task` at about `time`.
pub(super) fn shift(
    starts: &[View],
    durations: &[i64],
    layout: &Layout,
    task: usize,
    time: i64,
    keeps_order: bool,
    draft: &mut Draft,
) -> Option<()> {
    // Time is mirrored if need be, so that the task goes earlier.
    let (is_mirrored, last) = (time > draft.value(starts[task]), starts.len() - 1);
    let mirrored = |position: usize| if is_mirrored { last - position } else { position };
    let at = |position: usize| {
        let task = layout.members[mirrored(position)] as usize;
        (if is_mirrored { -starts[task].plus(durations[task]) } else { starts[task] }, durations[task])
    };
    let (own, time) =
        (mirrored(layout.positions[task] as usize), if is_mirrored { -time - durations[task] } else { time });
    let (start, duration) = at(own);
    let end_at = |position: usize, draft: &Draft| draft.value(at(position).0) + at(position).1;
    let time = own.checked_sub(draft.reach).map_or(time, |farthest| time.max(draft.value(at(farthest).0)));
    let first = (0..own).rev().take_while(|position| end_at(*position, draft) > time).last().unwrap_or(own);
    if first == own || keeps_order || draft.rng.random_ratio(1, 8) {
        let mut limit = time;
        for position in (0..own).rev() {
            if end_at(position, draft) <= limit {
                break;
            }
            limit -= at(position).1;
            draft.put(at(position).0, limit)?;
        }
        return draft.put(start, time);
    }
    if draft.rng.random_ratio(1, 3) {
        let (other, other_duration) = at(first);
        draft.put(start, draft.value(other))?;
        draft.put(other, end_at(own, draft) - other_duration)?;
        let mut between = (first + 1..own).map(|position| at(position).0);
        return between.try_for_each(|x| draft.put(x, draft.value(x) + duration - other_duration));
    }
    let time = time.min(draft.value(at(first).0));
    draft.put(start, time)?;
    let mut end = time + duration;
    for (x, length) in (first..own).map(at) {
        if draft.value(x) >= end {
            break;
        }
        draft.put(x, end)?;
        end += length;
    }
    Some(())
}
