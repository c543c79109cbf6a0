//! A task as a planner sees it: a start, an end, a duration, and whether it is done at all.

use crate::constraints::intake::invalid;
use crate::model::{
    BoolExpr, BoolVar, Domain, IntExpr, IntVar, IntoBoolExpr, IntoDomain, IntoIntExpr, Model, Origin, all, count,
};

/// Something that takes time, from `start` up to but not including `end`.
///
/// An absent task has its earliest start and its least duration, so that it does not multiply solutions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Task {
    /// When it starts.
    pub start: IntVar,
    /// `start + duration`.
    pub end: IntVar,
    /// How long it takes.
    pub duration: IntVar,
    /// Whether it is done. Only an optional task can be absent.
    pub present: BoolVar,
}

/// A [`Task`] in a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ScheduledTask {
    /// When it starts.
    pub start: i64,
    /// `start + duration`.
    pub end: i64,
    /// How long it takes.
    pub duration: i64,
    /// Whether it is done.
    pub present: bool,
}

impl Model {
    /// A new task, which starts and ends within `window`.
    #[track_caller]
    pub fn task(&mut self, window: impl Into<Domain>, duration: impl IntoDomain) -> Task {
        let present = self.define_bool(true);
        self.add_task(&window.into(), &duration.into_domain(), present)
    }

    /// A new task that may be absent. If it is present, it starts and ends within `window`.
    #[track_caller]
    pub fn optional_task(&mut self, window: impl Into<Domain>, duration: impl IntoDomain) -> Task {
        let present = self.bool_var();
        self.add_task(&window.into(), &duration.into_domain(), present)
    }

    #[track_caller]
    fn add_task(&mut self, window: &Domain, durations: &Domain, present: BoolVar) -> Task {
        let origin = Origin::of_caller();
        let (task, rules) = Task::declare(self, &origin, window, durations, present);
        self.post_at(origin, rules);
        task
    }
}

impl Task {
    /// Makes the variables of a task, and gives the constraint that the caller must post on them.
    #[doc(hidden)]
    pub fn declare(
        model: &mut Model,
        origin: &Origin,
        window: &Domain,
        durations: &Domain,
        present: BoolVar,
    ) -> (Task, BoolExpr) {
        let is_possible = !window.is_empty() && !durations.is_empty();
        let [window, durations] = [window, durations].map(|d| if d.is_empty() { (0..=0).into() } else { d.clone() });
        let (earliest, shortest) = (window.range.lo, durations.range.lo);
        let start = model.int_var_at(origin, window.clone());
        let duration = match durations.range.is_point() {
            true => model.define(shortest),
            false => model.int_var_at(origin, durations),
        };
        let end = model.define(start + duration);
        let rules = match shortest {
            ..0 => invalid(format!("the duration of a task cannot be negative, and this one can be {shortest}")),
            _ => all([
                present.implies(is_possible.into_bool_expr() & end.is_in(window)),
                (!present).implies(start.le(earliest) & duration.le(shortest)),
            ]),
        };
        (Task { start, end, duration, present }, rules)
    }
}

impl AsRef<Task> for Task {
    fn as_ref(&self) -> &Task {
        self
    }
}

/// The start and the end.
impl From<Task> for (IntVar, IntVar) {
    fn from(task: Task) -> Self {
        (task.start, task.end)
    }
}

/// The start and the end.
impl From<&Task> for (IntVar, IntVar) {
    fn from(task: &Task) -> Self {
        (*task).into()
    }
}

/// If `task` is present, exactly one of `options` is, with the same start and end. If it is absent, so are they all.
pub fn alternative(task: impl AsRef<Task>, options: impl IntoIterator<Item: AsRef<Task>>) -> BoolExpr {
    let parts =
        |task: &Task| ([task.start, task.end, task.duration].map(IntVar::into_int_expr), task.present.into_bool_expr());
    Task::one_alternative(parts(task.as_ref()), options.into_iter().map(|option| parts(option.as_ref())))
}

impl Task {
    /// [`alternative`] on expressions, for `cp-flatzinc`: each task is some times and its presence. This is not stable.
    #[doc(hidden)]
    pub fn one_alternative<const N: usize>(
        (times, is_present): ([IntExpr; N], BoolExpr),
        options: impl IntoIterator<Item = ([IntExpr; N], BoolExpr)>,
    ) -> BoolExpr {
        // Inequalities are difference edges, which also rule out an option that no longer fits.
        let same = |(a, b): (IntExpr, &IntExpr)| a.clone().le(b) & a.ge(b);
        let (chosen, coincide): (Vec<_>, Vec<_>) = options
            .into_iter()
            .map(|(own, is_chosen)| (is_chosen.clone(), is_chosen.implies(all(own.into_iter().zip(&times).map(same)))))
            .unzip();
        count(chosen).eq(is_present.as_int()) & all(coincide)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Options;
    use crate::harness::{Claim, check, enumerate};

    #[test]
    fn an_absent_task_is_one_solution() {
        for (latest, duration, expected) in [(4, 2..=3, 3 + 2 + 1), (1, 2..=3, 1), (-1, 0..=0, 1), (2, 0..=0, 3 + 1)] {
            let mut model = Model::new();
            model.optional_task(0..=latest, duration);
            assert_eq!(enumerate(&Arc::new(model), Options::default()).len(), expected);
        }
    }

    #[test]
    fn one_alternative_is_chosen() {
        check(|case| {
            let parts: Vec<_> = (0..case.length(1..=3)).map(|_| [0; 3].map(|_| case.int(0..=1))).collect();
            let mut tasks = Vec::new();
            for &[start, duration, present] in &parts {
                let [start, duration] = [start, duration].map(|x| case.model.define(x));
                let (end, present) = (case.model.define(start + duration), case.model.define_bool(present.is_set()));
                tasks.push(Task { start, end, duration, present });
            }
            Claim::new(alternative(tasks[0], &tasks[1..]), move |v| {
                let chosen: Vec<_> = parts[1..].iter().map(|option| v.of(option)).filter(|o| o[2] == 1).collect();
                if v[parts[0][2]] == 1 { chosen == [v.of(&parts[0])] } else { chosen.is_empty() }
            })
        });
    }
}
