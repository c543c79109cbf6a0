//! No two tasks run at once. Each pair gets a literal for its order, and a propagator reasons on sets of tasks.
//!
//! Very many tasks are a resource of capacity one with a lazy time table, and a check for overload now and then.

mod sets;
mod tree;

use sets::{Overload, TaskSets};

use super::IntoSpan;
use super::activity::{Activity, post_one_of};
use super::cumulative::LazyTimeTable;
use crate::arithmetic::{IntRange, MAX_VALUE};
use crate::constraints::backoff::Backoff;
use crate::constraints::intake::{check_total, invalid, refuse_negative};
use crate::constraints::lazy::are_many;
use crate::constraints::throttle::Throttle;
use crate::kernel::propagation::Propagator;
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, ErrorKind, Family, Integer, IntoBoolExpr};
use crate::violation::{Pairwise, Shape, Violation};

const DEFAULT_SEQUENCING: Sequencing = Sequencing::EdgeFinding;

/// How hard [`no_overlap`] reasons. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sequencing {
    /// On two tasks at a time. Without precedence literals, this is the next level.
    Pairs,
    /// A task starts after all those that it cannot precede.
    DetectablePrecedences,
    /// Overload checking and edge finding.
    EdgeFinding,
    /// A task that cannot be the first or the last of a set is moved inwards.
    NotFirstNotLast,
}

/// The options of [`no_overlap_with`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct NoOverlap {
    sequencing: Option<Sequencing>,
    literals: Option<bool>,
    is_strict: bool,
    setup: Option<Vec<Vec<i128>>>,
}

impl NoOverlap {
    /// What [`no_overlap`] uses.
    pub fn new() -> NoOverlap {
        NoOverlap::default()
    }

    /// Chooses how hard to reason.
    pub fn reasoning(self, sequencing: Sequencing) -> NoOverlap {
        NoOverlap { sequencing: Some(sequencing), ..self }
    }

    /// Whether each pair gets a Boolean for its order. By default a few hundred tasks do; with setup times, all do.
    pub fn precedence_literals(self, wanted: bool) -> NoOverlap {
        NoOverlap { literals: Some(wanted), ..self }
    }

    /// A task of no duration cannot be inside another, and needs its setup times.
    pub fn strict(self) -> NoOverlap {
        NoOverlap { is_strict: true, ..self }
    }

    /// If task `j` is anywhere after task `i`, it starts at least `times[i][j]` after that ends.
    pub fn setup_times(self, times: impl IntoIterator<Item: IntoIterator<Item: Integer>>) -> NoOverlap {
        let rows = times.into_iter().map(|row| row.into_iter().map(Integer::to_i128).collect());
        NoOverlap { setup: Some(rows.collect()), ..self }
    }

    fn gap(&self, from: usize, to: usize) -> i64 {
        self.setup.as_ref().map_or(0, |times| times[from][to] as i64)
    }

    fn refuse_setup(&self, tasks: usize) -> Option<BoolExpr> {
        let times = self.setup.as_ref()?;
        if times.len() != tasks || times.iter().any(|row| row.len() != tasks) {
            return Some(invalid(format!("`no_overlap` has {tasks} tasks, so needs {tasks} by {tasks} setup times")));
        }
        let time = times.iter().flatten().find(|time| !(0..=MAX_VALUE.into()).contains(*time))?;
        Some(invalid(format!("`no_overlap`: a setup time must be from 0 to 2^60, and one is {time}")))
    }
}

/// No two present tasks run at once, and no duration is negative. A task of no duration may be anywhere.
pub fn no_overlap(tasks: impl IntoIterator<Item: IntoSpan>) -> BoolExpr {
    no_overlap_with(tasks, NoOverlap::new())
}

/// [`no_overlap`] with setup times, or other options.
pub fn no_overlap_with(tasks: impl IntoIterator<Item: IntoSpan>, options: NoOverlap) -> BoolExpr {
    let spans: Vec<_> = tasks.into_iter().map(IntoSpan::into_span).collect();
    refuse_negative("`no_overlap`: the duration of task", spans.iter().map(|span| &span[1]))
        .or_else(|| options.refuse_setup(spans.len()))
        .unwrap_or_else(|| global(Disjunctive(options), spans.into_iter().flatten()))
}

/// Reasons on the sets of tasks that other constraints keep apart in pairs.
pub(super) fn implied_sets(tasks: Vec<Activity>, backoff: usize) -> impl Propagator {
    beside_pairs(tasks, DEFAULT_SEQUENCING, backoff)
}

/// A run is dear, above all on many tasks, so one that the literals of the pairs make redundant backs off.
fn beside_pairs(tasks: Vec<Activity>, sequencing: Sequencing, backoff: usize) -> Backoff<TaskSets> {
    let longest = (tasks.len() / 16).pow(2).max(backoff);
    Backoff::new(TaskSets::new(tasks, sequencing), longest)
}

/// The arguments are the start, duration and presence of each task.
struct Disjunctive(NoOverlap);

impl Global for Disjunctive {
    fn family(&self) -> Family {
        Family::Other("no_overlap")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let tasks = values.chunks(3).enumerate().filter(|(_, task)| task[2] == 1 && (self.0.is_strict || task[1] > 0));
        let mut tasks: Vec<_> = tasks.map(|(index, task)| (task[0], task[0] + task[1], index)).collect();
        tasks.sort_unstable();
        let precedes = |a: (i64, i64, usize), b: (i64, i64, usize)| a.1 + self.0.gap(a.2, b.2) <= b.0;
        let reach = if self.0.setup.is_some() { tasks.len() } else { 1 };
        let is_clear =
            |i: usize| tasks[i + 1..].iter().take(reach).all(|&b| precedes(tasks[i], b) || precedes(b, tasks[i]));
        values.chunks(3).all(|task| task[1] >= 0) && (0..tasks.len()).all(is_clear)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        let options = self.0.clone();
        Some(Pairwise::<3, _>::boxed(values, &[1], move |(i, a): (usize, &[i64]), (j, b): (usize, &[i64])| {
            let counts = a[2] == 1 && (options.is_strict || a[1] > 0);
            [if counts { a[0] + a[1] + options.gap(i, j) - b[0] } else { 0 }]
        }))
    }

    fn shape(&self, fixed: &[Option<i64>]) -> Option<Shape> {
        self.0.setup.is_none().then_some(())?;
        let mut tasks = Vec::new();
        for (at, task) in fixed.chunks(3).enumerate() {
            match (task[1]?, task[2]?) {
                (duration @ 1.., 1) => tasks.push((3 * at, duration)),
                (0.., 0) => {}
                (0, _) if !self.0.is_strict => {}
                _ => return None,
            }
        }
        Some(Shape::Machine(tasks))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let options = &self.0;
        let activity = |task: &[View]| {
            let is_long_enough = task[1].at_least((!options.is_strict).into());
            let active = to.literal(task[2].at_least(1).into_bool_expr() & is_long_enough);
            Activity::new(task[0], task[1], active, when, to)
        };
        let tasks: Vec<Activity> = arguments.chunks(3).map(activity).collect();
        Activity::relax(tasks.iter().map(|task| (task, View::constant(1))), View::constant(1), when, to);
        let has_literals = options.setup.is_some()
            || options.literals.unwrap_or(tasks.len() <= to.store().params.no_overlap_literal_tasks);
        if has_literals {
            for (j, b) in tasks.iter().enumerate() {
                for (i, a) in tasks[..j].iter().enumerate() {
                    post_one_of(&[(a, options.gap(i, j), b), (b, options.gap(j, i), a)], when, to);
                }
            }
        }
        let sequencing = options.sequencing.unwrap_or(DEFAULT_SEQUENCING);
        // A time table does not see a task of no duration.
        let is_lasting = |task: &Activity| !options.is_strict || to.store().min(task.duration) > 0;
        if !has_literals && are_many(tasks.len(), to.store()) && tasks.iter().all(is_lasting) {
            let (demands, steps) = (tasks.iter().map(|task| to.engine.as_int(task.active)).collect(), 32 * tasks.len());
            to.engine.add_uncounted(when, Throttle::until_conflict(Overload::new(tasks.clone()), steps));
            LazyTimeTable::post(tasks, demands, View::constant(1), when, to.engine);
        } else if !has_literals {
            to.engine.add_guarded(when, TaskSets::new(tasks, sequencing));
        } else if sequencing > Sequencing::Pairs && tasks.len() > 2 {
            to.engine.add_guarded(when, beside_pairs(tasks, sequencing, to.store().params.no_overlap_backoff));
        }
    }

    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind> {
        check_total(ranges.chunks(3).map(|task| task[0]), ranges.chunks(3).map(|task| task[1]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Claim, agree, check};

    const LEVELS: [Sequencing; 4] =
        [Sequencing::Pairs, Sequencing::DetectablePrecedences, Sequencing::EdgeFinding, Sequencing::NotFirstNotLast];

    #[test]
    fn with_each_option() {
        check(|case| {
            let starts = case.ints(0..=4, -1..=5);
            let n = starts.len();
            let (durations, present) = (case.ints(n..=n, -1..=3), case.ints(n..=n, 0..=3));
            let (strict, has_setup) = (case.number(0..=1) == 1, case.number(0..=3) == 0);
            let setup: Vec<Vec<i64>> =
                (0..n).map(|_| (0..n).map(|_| case.number(0..=2) * i64::from(has_setup)).collect()).collect();
            let options = NoOverlap::new().reasoning(LEVELS[case.length(0..=3)]);
            let mut options = options.precedence_literals(case.number(0..=2) == 0);
            options.is_strict = strict;
            let options = if has_setup { options.setup_times(&setup) } else { options };
            let tasks = (0..n).map(|i| (starts[i], durations[i], present[i].is_set()));
            Claim::new(no_overlap_with(tasks, options), move |v| {
                let exempt = |i: usize| v[present[i]] == 0 || (!strict && v[durations[i]] == 0);
                let before = |i: usize, j: usize| v[starts[i]] + v[durations[i]] + setup[i][j] <= v[starts[j]];
                let apart = |i, j| exempt(i) || exempt(j) || before(i, j) || before(j, i);
                (0..n).all(|j| v[durations[j]] >= 0 && (0..j).all(|i| apart(i, j)))
            })
        });
    }

    #[test]
    fn reasons_on_tight_sets() {
        check(|case| {
            let starts = case.ints(4..=5, 0..=9);
            let tasks: Vec<_> = starts.iter().map(|start| (*start, case.number(1..=3))).collect();
            let options = NoOverlap::new().reasoning(Sequencing::NotFirstNotLast).precedence_literals(false);
            Claim::new(no_overlap_with(&tasks, options), move |v| {
                (0..12).all(|time| tasks.iter().filter(|(s, d)| (v[*s]..v[*s] + d).contains(&time)).count() <= 1)
            })
        });
    }

    #[test]
    fn backoff_on_many_tasks_changes_no_solution() {
        agree(2, |case: &mut Case, level| {
            let mut task = |index: i64| {
                let window = if index < 3 { 0..=20 } else { 3 * index - 9..=3 * index - 7 + i64::from(index < 6) };
                let duration = case.number(1..=2);
                case.model
                    .task(*window.start()..=window.end() - i64::from(index >= 6) * (2 - duration), duration..=duration)
            };
            let tasks: Vec<_> = (0..34).map(&mut task).collect();
            no_overlap_with(tasks, NoOverlap::new().reasoning([Sequencing::Pairs, Sequencing::EdgeFinding][level]))
        });
    }

    #[test]
    fn sets_agree_with_pairs() {
        agree(LEVELS.len(), |case: &mut Case, level| {
            let mut tasks = Vec::new();
            for index in 0..7 {
                let (start, duration) = (case.number(0..=8), case.number(1..=4));
                let window = start..=start + duration + case.number(2..=9);
                tasks.push(match index {
                    0 => case.model.optional_task(window, duration),
                    _ => case.model.task(window, duration..=duration + i64::from(index == 1)),
                });
            }
            no_overlap_with(tasks, NoOverlap::new().reasoning(LEVELS[level]).precedence_literals(level == 0))
        });
    }
}
