//! Which tasks could overlap at all. In a long schedule, that is often only a few for each.

use super::activity::Activity;
use crate::kernel::store::Store;

/// By task: the others whose windows overlap its own, unless there are too many such pairs. It takes a sort.
pub(in crate::constraints) fn neighbours(tasks: &[Activity], store: &Store) -> Option<Vec<Vec<u32>>> {
    let mut by_start: Vec<_> = (0..).zip(tasks).map(|(at, task)| (task.window(store), at)).collect();
    by_start.sort_by_key(|(window, _)| window.start);
    let (mut neighbours, mut room) =
        (vec![Vec::new(); tasks.len()], store.params.neighbour_pairs.saturating_mul(tasks.len()));
    for (place, &(window, task)) in by_start.iter().enumerate() {
        for &(_, other) in by_start[place + 1..].iter().take_while(|(later, _)| later.start < window.end) {
            room = room.checked_sub(1)?;
            neighbours[task as usize].push(other);
            neighbours[other as usize].push(task);
        }
    }
    Some(neighbours)
}
