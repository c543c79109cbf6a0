//! The global constraints on schedules, packings and routes.

use cp_engine::constraints::{self as global, Diffn, NoOverlap, Task};
use cp_engine::{BoolExpr, IntExpr};

use super::{Arguments, Predicate, relation, require_length};
use crate::error::Checked;

pub const PREDICATES: &[Predicate] = &[
    relation("cp_no_overlap", 4, no_overlap),
    relation("fzn_cumulative", 4, cumulative),
    // It is `fzn_cumulative_imp` under a name that MiniZinc does not call of its own accord.
    relation("cp_cumulative_if", 5, |a| Ok(a.bool(4)?.implies(cumulative(a)?))),
    relation("cp_alternative", 3, alternative),
    relation("cp_diffn", 5, diffn),
    relation("cp_bin_packing", 4, |a| Ok(global::bin_packing(a.indices(0, 1)?, a.get::<Vec<i64>>(2)?, a.ints(3)?))),
    relation("cp_bin_loads", 4, |a| Ok(global::bin_loads(a.indices(0, 1)?, a.get::<Vec<i64>>(2)?, a.ints(3)?))),
    relation("cp_circuit", 2, |a| Ok(global::circuit(a.indices(0, 1)?))),
    relation("cp_sub_circuit", 2, |a| Ok(global::sub_circuit(a.indices(0, 1)?))),
];

/// The first `N` arguments, which are lists of one length, as rows.
fn rows<const N: usize>(a: &Arguments) -> Checked<Vec<[IntExpr; N]>> {
    let (length, mut columns) = (a.with(0, |list| Ok(list.elements()?.len()))?, Vec::new());
    for position in 0..N {
        columns.push(require_length(position, a.ints(position)?, length)?.into_iter());
    }
    Ok((0..length).map(|_| std::array::from_fn(|column| columns[column].next().unwrap_or_default())).collect())
}

fn no_overlap(a: &Arguments) -> Checked<BoolExpr> {
    let tasks = rows(a)?.into_iter().map(|[start, duration, present]| (start, duration, present.ge(1)));
    Ok(global::no_overlap_with(tasks, if a.get(3)? { NoOverlap::new().strict() } else { NoOverlap::new() }))
}

fn cumulative(a: &Arguments) -> Checked<BoolExpr> {
    Ok(global::cumulative(rows(a)?.into_iter().map(|[start, duration]| (start, duration)), a.ints(2)?, a.int(3)?))
}

/// The first task is the one that the others are options for. If it is absent, it has no duration.
fn alternative(a: &Arguments) -> Checked<BoolExpr> {
    let mut tasks = rows(a)?.into_iter().map(|[start, duration, present]| ([start, duration], present.ge(1)));
    let (times, is_present) = tasks.next().ok_or("there is no task")?;
    let has_one = Task::one_alternative((times.clone(), is_present.clone()), tasks);
    Ok(has_one & (is_present | times[1].clone().eq(0)))
}

fn diffn(a: &Arguments) -> Checked<BoolExpr> {
    let rectangles = rows(a)?.into_iter().map(|[x, y, width, height]| (x, y, width, height));
    Ok(global::diffn_with(rectangles, if a.get(4)? { Diffn::new() } else { Diffn::new().non_strict() }))
}

#[test]
fn each_predicate_has_the_solutions_that_it_should() {
    crate::testing::check_calls(
        PREDICATES.len(),
        &[
            (
                "cp_no_overlap([x, y, z, 1, 1], [2, 1, 0, 1, 9], [1, 1, 1, 0, 0], true)",
                "131 133 211 212 311 312 313 321 322 323",
            ),
            ("fzn_cumulative([x, y], [2, 2], [2, 2], z)", "132 133 312 313"),
            ("cp_cumulative_if([x, y], [2, 2], [2, 2], z, true)", "132 133 312 313"),
            ("cp_alternative([x, y, 3], [z, 2, 1], [1, 1, 0])", "112 222 332"),
            ("cp_diffn([x, y, 2], [1, 1, 1], [2, z, 0], [1, 1, 1], true)", "211 311 321"),
            ("cp_bin_packing([x, y, z], 2, [2, 1, 1], [1, 3])", "323 332"),
            ("cp_bin_loads([x, y], 1, [1, 2], [z, 2])", "121"),
            ("cp_circuit([x, y, z], 1)", "231 312"),
            ("cp_sub_circuit([x, y, z], 1)", "123 132 213 231 312 321"),
        ],
    );
}
