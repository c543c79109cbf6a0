//! Finds the machines whose tasks all end before the cost, through precedences. Their work then bounds it.

use std::collections::VecDeque;

use crate::relaxation::program::Program;
use crate::relaxation::row::{Affine, Column};

/// Gives each machine of `program` a makespan, where `cost` is one.
pub(super) fn find_makespans(program: &mut Program, cost: Column) {
    if program.machines.is_empty() {
        return;
    }
    let tails = tails(program, cost);
    for (machine, makespan) in &mut program.machines {
        let spare = machine.tasks.iter().map(|task| match task.start.terms[..] {
            [(column, 1)] => Some(tails[column.index()]? - task.start.constant - i128::from(task.duration)),
            _ => None,
        });
        *makespan = spare.min().flatten().map(|spare| Affine::column(cost).plus(-1, &Affine::constant(spare)));
    }
}

/// By column: how far `cost` is sure to be above it. Stopping early only makes some too short.
fn tails(program: &Program, cost: Column) -> Vec<Option<i128>> {
    let mut earlier = vec![Vec::new(); program.extents.len()];
    for (row, _) in &program.rows {
        if let [(a, 1), (b, -1)] | [(b, -1), (a, 1)] = row.terms[..] {
            earlier[b.index()].extend(row.upper.map(|upper| (a, -i128::from(upper))));
            earlier[a.index()].extend(row.lower.map(|lower| (b, i128::from(lower))));
        }
    }
    let (mut tails, mut waiting) = (vec![None; earlier.len()], VecDeque::from([(cost, 0)]));
    for _ in 0..8 * program.rows.len() {
        let Some((column, tail)) = waiting.pop_front() else { break };
        if tails[column.index()] < Some(tail) && waiting.len() <= 8 * program.rows.len() {
            tails[column.index()] = Some(tail);
            waiting.extend(earlier[column.index()].iter().map(|&(other, gap)| (other, tail + gap)));
        }
    }
    tails
}
