//! How far successors are from a circuit. It is computed anew, in linear time: most circuits are kept by moves instead.

use super::successors::as_node;

/// The nodes that nothing leads to, those that are wrongly skipped, and the cycles but one.
pub(super) fn circuit_faults(next: &[i64], may_skip: bool) -> i128 {
    let successor = |node: usize| as_node(next[node], next.len());
    let mut is_reached = vec![false; next.len()];
    (0..next.len()).filter_map(successor).for_each(|node| is_reached[node] = true);
    let unreached = is_reached.iter().filter(|is_reached| !**is_reached).count();
    let skipped = (0..next.len()).filter(|node| !may_skip && successor(*node) == Some(*node)).count();
    // By node: the first node of the walk that came to it.
    let (mut walks, mut cycles) = (vec![None; next.len()], 0_usize);
    for first in 0..next.len() {
        let mut node = Some(first).filter(|first| walks[*first].is_none());
        while let Some(at) = node.filter(|at| walks[*at].is_none()) {
            (walks[at], node) = (Some(first), successor(at));
        }
        cycles += usize::from(node.is_some_and(|at| walks[at] == Some(first) && successor(at) != Some(at)));
    }
    (unreached + skipped + cycles.saturating_sub(1)) as i128
}
