//! Tasks share a resource of limited capacity. An absent task is one whose demand is zero.

mod energy;
mod lazy;
mod profile;
mod time_table;
mod violation;

use std::cmp::Reverse;

use energy::Energy;
pub(super) use lazy::LazyTimeTable;
use time_table::TimeTable;
use violation::Overload;

use super::IntoSpan;
use super::activity::{Activity, post_one_of};
use super::machines::Rivals;
use crate::arithmetic::IntRange;
use crate::constraints::intake::{check_total, invalid, refuse_negative};
use crate::constraints::lazy::are_many;
use crate::constraints::throttle::Throttle;
use crate::kernel::propagation::{Change, Subscriptions};
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, ErrorKind, Family, IntoIntExpr};
use crate::violation::Violation;

const DEFAULT_LOADING: Loading = Loading::TimeTable;

/// How hard [`cumulative`] reasons. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Loading {
    /// On the times at which a task runs wherever it is put.
    TimeTable,
    /// Fails when a stretch of time holds more work than fits in it.
    Overload,
    /// Moves a task out of a stretch of time that has too little room for it.
    EdgeFinding,
}

/// At every time, the demands of the present tasks that are running add up to at most `capacity`.
///
/// No duration, demand or capacity is negative. A task of no duration uses nothing.
pub fn cumulative(
    tasks: impl IntoIterator<Item: IntoSpan>,
    demands: impl IntoIterator<Item: IntoIntExpr>,
    capacity: impl IntoIntExpr,
) -> BoolExpr {
    cumulative_with(tasks, demands, capacity, DEFAULT_LOADING)
}

/// [`cumulative`] with a chosen strength of reasoning.
pub fn cumulative_with(
    tasks: impl IntoIterator<Item: IntoSpan>,
    demands: impl IntoIterator<Item: IntoIntExpr>,
    capacity: impl IntoIntExpr,
    loading: Loading,
) -> BoolExpr {
    let spans: Vec<_> = tasks.into_iter().map(IntoSpan::into_span).collect();
    let demands: Vec<_> = demands.into_iter().map(IntoIntExpr::into_int_expr).collect();
    if spans.len() != demands.len() {
        return invalid(format!("`cumulative` is given {} tasks and {} demands", spans.len(), demands.len()));
    }
    refuse_negative("`cumulative`: the duration of task", spans.iter().map(|span| &span[1]))
        .or_else(|| refuse_negative("`cumulative`: the demand of task", &demands))
        .unwrap_or_else(|| {
            let tasks = spans.into_iter().zip(demands).flat_map(|(span, demand)| span.into_iter().chain([demand]));
            global(Cumulative(loading), [capacity.into_int_expr()].into_iter().chain(tasks))
        })
}

/// The arguments are the capacity, and then the start, duration, presence and demand of each task.
struct Cumulative(Loading);

#[derive(Clone)]
struct Resource {
    tasks: Vec<Activity>,
    demands: Vec<View>,
    capacity: View,
}

impl Resource {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(to));
        to.add_all(&self.demands, Change::Min);
        to.add(self.capacity, Change::Max);
    }

    fn task(&self, index: usize, is_mirrored: bool) -> Activity {
        if is_mirrored { self.tasks[index].mirrored() } else { self.tasks[index] }
    }

    fn order_exclusive_pairs(&self, when: Lit, to: &mut Lowering) {
        let mut tasks: Vec<_> = self.demands.iter().map(|demand| to.store().min(*demand)).zip(&self.tasks).collect();
        tasks.sort_by_key(|task| Reverse(task.0));
        let capacity = to.store().max(self.capacity);
        let rivals = |j: usize| {
            let (demand, task) = tasks[j];
            tasks[..j].iter().take_while(move |other| other.0 + demand > capacity).map(move |other| (other.1, task))
        };
        let most = to.store().params.cumulative_pairs;
        let pairs: Vec<_> = (0..tasks.len()).flat_map(rivals).take(most + 1).collect();
        if pairs.len() <= most {
            for (a, b) in pairs {
                post_one_of(&[(a, 0, b), (b, 0, a)], when, to);
                if to.store().is_true(when) {
                    Rivals::note(a, b, to);
                }
            }
        }
    }
}

impl Global for Cumulative {
    fn family(&self) -> Family {
        Family::Other("cumulative")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (capacity, tasks) = (values[0], values[1..].chunks(4));
        let present = tasks.clone().filter(|task| task[2] == 1);
        let mut changes: Vec<_> =
            present.flat_map(|task| [(task[0], task[3]), (task[0] + task[1], -task[3])]).collect();
        changes.sort_unstable();
        let mut load = 0;
        let fits = changes.iter().all(|(_, change)| {
            load += change;
            load <= capacity
        });
        fits && capacity >= 0 && tasks.into_iter().all(|task| task[1] >= 0 && task[3] >= 0)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(Overload::boxed(values))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let mut resource = Resource { tasks: Vec::new(), demands: Vec::new(), capacity: arguments[0] };
        to.engine.add_clause([!when, resource.capacity.at_least(0)]);
        for task in arguments[1..].chunks(4) {
            let activity = Activity::new(task[0], task[1], task[1].at_least(1), when, to);
            to.engine.add_clause([!when, task[3].at_least(0)]);
            let demand = match (to.store().value(task[2]), to.store().value(task[3])) {
                (Some(present), _) => to.view(task[3].into_int_expr() * present),
                (_, Some(demand)) => to.view(task[2].into_int_expr() * demand),
                _ => to.view(task[2].into_int_expr() * task[3]),
            };
            if to.store().max(demand) > 0 && !to.store().is_false(activity.active) {
                to.enforce(when, demand.into_int_expr().le(resource.capacity) | !activity.active);
                resource.tasks.push(activity);
                resource.demands.push(demand);
            }
        }
        Activity::relax(resource.tasks.iter().zip(resource.demands.iter().copied()), resource.capacity, when, to);
        if to.store().is_learning() {
            resource.order_exclusive_pairs(when, to);
        }
        let count = resource.tasks.len();
        let has_energy = self.0 > Loading::TimeTable && Energy::can_measure(&resource, to.store());
        let energy = has_energy.then(|| Energy::new(resource.clone(), self.0));
        if are_many(count, to.store()) {
            if let Some(energy) = energy {
                to.engine.add_uncounted(when, Throttle::until_conflict(energy, count * count));
            }
            return LazyTimeTable::post(resource.tasks, resource.demands, resource.capacity, when, to.engine);
        }
        energy.into_iter().for_each(|energy| to.engine.add_guarded(when, energy));
        let time_table = TimeTable::new(resource, to.engine);
        to.engine.add_guarded(when, time_table);
    }

    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind> {
        let column = |place: usize| ranges[1..].chunks(4).map(move |task| task[place]);
        column(0).zip(column(1)).try_for_each(|(start, duration)| check_total([start], [duration]))?;
        check_total([], column(3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, agree, check};
    use crate::model::{all, sum};

    const LEVELS: [Loading; 3] = [Loading::TimeTable, Loading::Overload, Loading::EdgeFinding];

    #[test]
    fn with_everything_variable() {
        check(|case| {
            let (capacity, starts) = (case.int(-1..=4), case.ints(0..=3, -1..=3));
            let n = starts.len();
            let [durations, demands, present] = [-1, -1, 0].map(|least| case.ints(n..=n, least..=3));
            let tasks = (0..n).map(|i| (starts[i], durations[i], present[i].is_set()));
            Claim::new(cumulative_with(tasks, &demands, capacity, LEVELS[case.length(0..=2)]), move |v| {
                let runs = |i: usize, t| v[present[i]] > 0 && (0..v[durations[i]]).contains(&(t - v[starts[i]]));
                let load = |t: i64| (0..n).filter(|i| runs(*i, t)).map(|i| v[demands[i]]).sum::<i64>();
                durations.iter().chain(&demands).all(|x| v[*x] >= 0) && (-2..7).all(|t| load(t) <= v[capacity])
            })
        });
    }

    #[test]
    fn reasons_on_tight_resources() {
        check(|case| {
            let starts = case.ints(4..=5, 0..=6);
            let tasks: Vec<_> = starts.iter().map(|start| (*start, case.number(1..=6))).collect();
            let demands: Vec<_> = tasks.iter().map(|_| case.number(1..=2)).collect();
            Claim::new(cumulative_with(&tasks, &demands, 4, Loading::EdgeFinding), move |v| {
                let uses =
                    |t: i64| tasks.iter().zip(&demands).filter(move |((s, d), _)| (0..*d).contains(&(t - v[*s])));
                (0..12).all(|t| uses(t).map(|(_, demand)| demand).sum::<i64>() <= 4)
            })
        });
    }

    #[test]
    fn agrees_with_a_sum_for_each_time() {
        agree(LEVELS.len() + 1, |case, form| {
            let (mut tasks, mut demands) = (Vec::new(), Vec::new());
            for index in 0..6 {
                let (start, duration) = (case.number(0..=3), case.number(1..=6));
                let window = start..=start + duration + case.number(0..=if index == 0 { 12 } else { 4 });
                tasks.push(case.model.task(window, if index == 0 { 1..=2 } else { duration..=duration }));
                demands.push(case.number(1..=3));
            }
            let load = |t| sum(tasks.iter().zip(&demands).map(|(a, h)| (a.start.le(t) & a.end.gt(t)).as_int() * *h));
            match LEVELS.get(form) {
                Some(level) => cumulative_with(&tasks, &demands, 5, *level),
                None => all((0..22).map(|time| load(time).le(5))),
            }
        });
    }
}
