//! Finds machines among tasks that are known to be apart in pairs, and reasons on their sets of tasks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::activity::Activity;
use super::no_overlap::implied_sets;
use crate::graph::{Clique, Link, cover_by_cliques};
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::load::{Deferred, Global, Lowering, meaning};
use crate::model::{Family, Meaning};
use crate::violation::{Pairwise, Shape, Violation};

/// With later times than this, the sums of a machine's durations could leave the range of values.
const MAX_TIME: i64 = 1 << 50;

/// Two starts, each with the positive time by which it precedes the other if it is first.
pub(crate) type Disjunction = [(Var, i64); 2];

/// The arguments are the starts of tasks with these durations. Other constraints keep them apart already.
struct Machine(Vec<i64>);

impl Global for Machine {
    fn family(&self) -> Family {
        Family::Other("no_overlap")
    }

    fn holds(&self, starts: &[i64]) -> bool {
        let mut tasks: Vec<_> = starts.iter().zip(&self.0).collect();
        tasks.sort_unstable();
        tasks.windows(2).all(|pair| pair[0].0 + pair[0].1 <= *pair[1].0)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        let durations = self.0.clone();
        Some(Pairwise::<1, _>::boxed(values, &[], move |(i, a): (usize, &[i64]), (_, b): (usize, &[i64])| {
            [a[0] + durations[i] - b[0]]
        }))
    }

    fn shape(&self, _: &[Option<i64>]) -> Option<Shape> {
        Some(Shape::Machine(self.0.iter().copied().enumerate().collect()))
    }

    fn post(&self, starts: &[View], when: Lit, to: &mut Lowering) {
        let activity = |(&start, &length): (&View, &i64)| Activity {
            start,
            duration: View::constant(length),
            end: start.plus(length),
            active: Lit::TRUE,
        };
        let tasks: Vec<Activity> = starts.iter().zip(&self.0).map(activity).collect();
        Activity::relax(tasks.iter().map(|task| (task, View::constant(1))), View::constant(1), when, to);
        to.engine.add_guarded(when, implied_sets(tasks, to.store().params.no_overlap_backoff));
    }
}

fn cliques(pairs: &[Disjunction], least: usize, bounds: &impl Bounds) -> Vec<(Machine, Vec<View>)> {
    let is_time = |&(start, gap): &(Var, i64)| bounds.range(start.into()).abs().hi < MAX_TIME && gap <= i32::MAX.into();
    let pairs: Vec<&Disjunction> = pairs.iter().filter(|pair| pair.iter().all(is_time)).collect();
    let links: Vec<Link> = pairs.iter().map(|[a, b]| Link { from: a.0.0, to: b.0.0, offset: 0 }).collect();
    let machine = |clique: Clique| {
        // A task takes the least time by which it must precede any other.
        let mut durations = FxHashMap::default();
        for &(start, gap) in clique.links.iter().flat_map(|place| pairs[*place]) {
            durations.entry(start).and_modify(|least: &mut i64| *least = gap.min(*least)).or_insert(gap);
        }
        let starts = || clique.members.iter().map(|member| Var(member.0));
        (Machine(starts().map(|start| durations[&start]).collect()), starts().map(View::from).collect())
    };
    cover_by_cliques(&links, least).into_iter().map(machine).collect()
}

/// Each machine of at least `least` tasks, as a constraint and its arguments.
pub(crate) fn machines(
    pairs: &[Disjunction],
    least: usize,
    bounds: &impl Bounds,
) -> Vec<(Arc<dyn Meaning>, Vec<View>)> {
    cliques(pairs, least, bounds).into_iter().map(|(machine, starts)| (meaning(machine), starts)).collect()
}

/// The tasks that some resource has no room for together.
#[derive(Default)]
pub(super) struct Rivals(Vec<Disjunction>);

impl Rivals {
    /// Notes that `a` and `b` are apart, if they are sure to be there and have plain starts.
    pub fn note(a: &Activity, b: &Activity, to: &mut Lowering) {
        let store = to.store();
        let task = |own: &Activity, other: &Activity| {
            let gap = store.min(own.duration) + own.start.offset - other.start.offset;
            let is_plain = own.start.scale == 1 && !own.start.key.is_negative() && !store.is_fixed(own.start);
            (is_plain && store.is_true(own.active) && gap > 0).then(|| (own.start.var(), gap))
        };
        let pair = task(a, b).zip(task(b, a)).filter(|(a, b)| a.0 != b.0);
        to.gathered::<Rivals>().0.extend(pair.map(|(a, b)| [a.min(b), a.max(b)]));
    }
}

impl Deferred for Rivals {
    fn post(mut self: Box<Self>, _: &[View], to: &mut Lowering) {
        self.0.sort_unstable_by_key(|[a, b]| (a.0, b.0, a.1, b.1));
        self.0.dedup_by_key(|[a, b]| (a.0, b.0));
        cliques(&self.0, to.store().params.machine_least_tasks, to.store())
            .iter()
            .for_each(|(machine, starts)| machine.post(starts, Lit::TRUE, to));
    }
}
