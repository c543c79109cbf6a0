//! Large neighbourhood search in which each neighbourhood is a model of its own: what is left of the best solution when a
//! few variables are freed, presolved, and searched by an engine that is made for it.
//!
//! Each kind of neighbourhood grows while its subproblems are solved, and shrinks while they are given up. Work goes to the
//! kinds, and to the searches with and without a relaxation, by what they have lately gained.

use std::sync::Arc;

use rand::RngExt;

use super::appetite::Appetite;
use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::kernel::propagation::Budget;
use crate::kernel::store::Var;
use crate::local_search::{Bandit, Chooser, Neighbourhood, Network, Restriction, State};
use crate::tree_search::{Find, Limit, Node, Report, Run, TreeSearch};

const KINDS: usize = Neighbourhood::ALL.len();

pub(crate) struct Subproblems {
    series: Option<Box<Series>>,
    seed: u64,
    appetite: Appetite,
    /// The work of the shared tree search at which it next wants a turn.
    due_at: u64,
}

/// One subproblem after another.
struct Series {
    net: Arc<Network>,
    chooser: Chooser,
    /// The solution that they are of, with its costs, and the last one of the pool that it has taken or given.
    base: Option<(State, Vec<i64>)>,
    pooled: Option<Arc<[i64]>>,
    current: Option<Subproblem>,
    kinds: Bandit<KINDS>,
    /// Without a relaxation, and with one.
    searches: Bandit<2>,
    /// By kind and search: the size of its next neighbourhood, and how many it has had.
    sizes: [[(f64, u32); 2]; KINDS],
    /// The subproblems since the last gain.
    failures: u32,
    /// All but that of the base and of the current tree search.
    work: u64,
}

struct Subproblem {
    tree: TreeSearch,
    outer: Vec<Var>,
    kind: usize,
    search: usize,
    /// The work of the series at which it began, and that of its tree search at which it is given up.
    began_at: u64,
    ends_at: u64,
    /// The work that its search was given.
    allowance: u64,
    /// The values of its variables in its best solution.
    best: Option<Vec<i64>>,
}

impl Subproblems {
    /// It is to take turns with the search at `top`, and has at least this share.
    pub fn new(top: &Node, least_share: f64, seed: u64) -> Subproblems {
        let due_at = top.params().subproblem_head_start + top.work();
        Subproblems { series: None, seed, appetite: Appetite::new(least_share), due_at }
    }
}

impl Subsolver for Subproblems {
    fn name(&self) -> &'static str {
        "subproblems"
    }

    fn start_turn(&mut self, shared: &Shared, earned: u64, _: &dyn Loader) -> Option<u64> {
        let (work, turn) = (shared.tree.node.work(), shared.tree.node.params().finder_first_turn);
        (work >= self.due_at && !shared.pool.all().is_empty()).then_some(())?;
        self.due_at = work + 1;
        Some(if self.series.is_none() { turn } else { earned })
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, loader: &dyn Loader) -> Outcome {
        let series = match &mut self.series {
            Some(series) => series,
            None => match loader.network(shared.tree.node.bytes()) {
                Ok(Some(network)) => {
                    self.appetite.begin(network.flat.size() as u64, &network.params);
                    self.series.insert(Box::new(Series::new(network, self.seed)))
                }
                Ok(None) | Err(Limit::Memory) => return Outcome::TurnOver(Gain::Hopeless),
                Err(limit) => return Outcome::Report(Report::Limited(limit)),
            },
        };
        if left == 0 {
            return Outcome::TurnOver(self.appetite.prospect(series.work(), shared));
        }
        let end = series.work().saturating_add(left.min(slice));
        while series.work() < end && series.step(end, shared, loader) {}
        match series.share(shared) {
            Some(find) => {
                self.appetite.feed(series.work(), &find.costs, shared);
                Outcome::Found(find)
            }
            None if series.base.is_none() => Outcome::TurnOver(Gain::Nothing),
            None => Outcome::Report(Report::Paused),
        }
    }

    fn own_work(&self) -> u64 {
        self.series.as_ref().map_or(0, |series| series.work())
    }

    fn own_bytes(&self) -> usize {
        let Some(Series { base, current, .. }) = self.series.as_deref() else { return 0 };
        base.as_ref().map_or(0, |base| base.0.bytes()) + current.as_ref().map_or(0, |it| it.tree.node.engine.bytes())
    }
}

impl Series {
    fn new(net: Arc<Network>, seed: u64) -> Series {
        let params = &net.params;
        Series {
            chooser: Chooser::new(&net, seed),
            base: None,
            pooled: None,
            current: None,
            kinds: Bandit::new(params.subproblem_memory, params.subproblem_exploration),
            searches: Bandit::new(params.subproblem_memory, params.subproblem_exploration),
            sizes: [[(params.subproblem_first_size, 0); 2]; KINDS],
            failures: 0,
            work: 0,
            net,
        }
    }

    fn work(&self) -> u64 {
        self.work
            + self.base.as_ref().map_or(0, |base| base.0.work)
            + self.current.as_ref().map_or(0, |it| it.tree.node.work())
    }

    /// Starts a subproblem, or goes on with one until about that work of the series. It tells whether it can go on.
    fn step(&mut self, until: u64, shared: &Shared, loader: &dyn Loader) -> bool {
        let quota = until.saturating_sub(self.work());
        let Some(current) = &mut self.current else {
            self.take_best(shared);
            return self.start(shared, loader).is_some();
        };
        let (before, tree) = (current.tree.node.work(), &mut current.tree);
        let report = tree.steer(quota.min(current.ends_at.saturating_sub(before)), |_, _| Some(Run::new()));
        match report {
            Report::Solution => current.best = tree.point(),
            Report::Paused if tree.node.work() < current.ends_at => {}
            _ => self.finish(report == Report::Exhausted),
        }
        true
    }

    /// Moves to the best solution of the pool, unless its own is better.
    fn take_best(&mut self, shared: &Shared) {
        let is_new = |it: &&(Arc<[i64]>, Vec<i64>)| self.pooled.as_ref().is_none_or(|last| !Arc::ptr_eq(last, &it.0));
        let Some((point, costs)) = shared.pool.all().first().filter(is_new) else { return };
        self.pooled = Some(point.clone());
        if self.base.as_ref().is_none_or(|base| *costs < base.1) {
            self.work += self.base.as_ref().map_or(0, |base| base.0.work);
            self.base = Some((State::new(&self.net, point), costs.clone()));
            self.review_base();
        }
    }

    /// The state computes its helpers for itself, and may come to other values than those of a solution.
    fn review_base(&mut self) {
        self.work += self.base.take_if(|base| !base.0.is_feasible()).map_or(0, |base| base.0.work);
        self.base.iter_mut().for_each(|(state, costs)| *costs = state.costs(&self.net));
    }

    /// The variables in which the relaxation or another solution differs from the base.
    fn differing(&mut self, kind: Neighbourhood, shared: &Shared) -> Vec<Var> {
        let values = self.base.as_ref().map_or(&[][..], |base| base.0.values());
        let differing = match (kind, &shared.relaxed) {
            (Neighbourhood::Relaxation, Some((point, _))) => {
                let differs = |it: &&(Var, f64)| {
                    values.get(it.0.index()).is_some_and(|value| (*value as f64 - it.1).abs() > 0.01)
                };
                point.iter().filter(differs).map(|it| it.0).filter(|var| self.net.is_searched(*var)).collect()
            }
            (Neighbourhood::Difference, _) => {
                let other = &shared.pool.all()[self.chooser.rng().random_range(1..shared.pool.all().len())].0;
                self.net.searched().iter().copied().filter(|var| other[var.index()] != values[var.index()]).collect()
            }
            _ => return Vec::new(),
        };
        self.work += values.len() as u64;
        differing
    }

    fn start(&mut self, shared: &Shared, loader: &dyn Loader) -> Option<()> {
        let (began_at, net) = (self.work(), self.net.clone());
        let params = &net.params;
        let is_possible = |kind: usize| match Neighbourhood::ALL[kind] {
            _ if params.subproblem_kinds >> kind & 1 == 0 => false,
            Neighbourhood::Relaxation => shared.relaxed.is_some(),
            Neighbourhood::Difference => shared.pool.all().len() > 1,
            _ => true,
        };
        self.base.as_ref()?;
        let kind = self.kinds.choose(is_possible, self.chooser.rng()).unwrap_or(0);
        let search = self.searches.choose(|search| search == 0 || params.subproblem_relaxation, self.chooser.rng())?;
        let differing = self.differing(Neighbourhood::ALL[kind], shared);
        let (state, costs) = self.base.as_mut()?;
        let free =
            self.chooser.choose(&net, state, Neighbourhood::ALL[kind], self.sizes[kind][search].0 as usize, differing);
        let mut restriction = Restriction::new(&net, state, &free);
        // One that is as good will do now and then, so that it can cross a plateau.
        let rng = self.chooser.rng();
        let takes_equal = self.failures >= params.subproblem_patience
            && !restriction.outer.is_empty()
            && rng.random_bool(params.subproblem_equal_share);
        if takes_equal {
            restriction.unsettle(rng.random_range(0..free.len().clamp(1, restriction.outer.len())), state.values());
        }
        restriction.cap(costs[0] - i64::from(!takes_equal && costs.len() == 1));
        let guide: Vec<i64> =
            [0].into_iter().chain(restriction.outer.iter().map(|var| state.values()[var.index()])).collect();
        self.work += params.subproblem_making_work * (16 + restriction.flat.size() as u64);
        let mut tree = loader.subproblem(restriction.flat, search == 1, rng.random())?;
        tree.guide(&guide);
        let growth =
            1 + u64::from(self.failures / params.subproblem_failures_per_growth).min(params.subproblem_most_growth);
        let allowance = params.subproblem_work * growth;
        let ends_at = tree.node.work() + allowance;
        // It may outlive the deadline, if the search is resumed.
        tree.node.engine.budget.limit_as(&Budget::default().with_most_work(Some(ends_at)));
        self.current =
            Some(Subproblem { tree, outer: restriction.outer, kind, search, began_at, ends_at, allowance, best: None });
        Some(())
    }

    fn finish(&mut self, is_solved: bool) {
        let Some(Subproblem { tree, outer, kind, search, began_at, allowance, best, .. }) = self.current.take() else {
            return;
        };
        self.work += tree.node.work();
        let mut gain = 0.0;
        if let Some((values, (state, costs))) = best.zip(self.base.as_mut()) {
            let undo: Vec<(Var, i64)> = outer.iter().map(|var| (*var, state.values()[var.index()])).collect();
            state.assign(&self.net, &Vec::from_iter(outer.into_iter().zip(values.into_iter().skip(1))));
            let now = state.costs(&self.net);
            if state.is_feasible() && now <= *costs {
                gain = ((costs[0] - now[0]) as f64).max(f64::from(now < *costs));
                *costs = now;
            } else {
                state.assign(&self.net, &undo);
                self.review_base();
            }
        }
        let work = self.work() - began_at;
        self.failures = if gain > 0.0 { 0 } else { self.failures.saturating_add(1) };
        // Gains shrink as the search goes on, and the early ones must not outweigh all the later.
        self.kinds.record(kind, work, gain.sqrt());
        self.searches.record(search, work, gain.sqrt());
        let (size, runs) = &mut self.sizes[kind][search];
        *runs = runs.saturating_add(1);
        let change = 1.0 + self.net.params.subproblem_growth.max(1.0 / f64::from(*runs).sqrt());
        // Presolve may settle a large one with no search, and still take all the work that it should.
        let is_solved = is_solved && work <= 2 * allowance;
        *size = (if is_solved { *size * change } else { *size / change })
            .clamp(2.0, self.net.searched().len().max(2) as f64);
    }

    /// The base, if it is better than any solution so far.
    fn share(&mut self, shared: &Shared) -> Option<Find> {
        let (state, costs) = self.base.as_ref().filter(|base| shared.is_improved_by(&base.1))?;
        let point: Arc<[i64]> = state.values().into();
        (self.pooled, self.work) = (Some(point.clone()), self.work + self.net.size());
        Some(Find::of_point(&self.net.flat, point, costs.clone()))
    }
}
