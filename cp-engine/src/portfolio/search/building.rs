//! Makes the threads of a search: presolves once, and loads an engine for each.

use std::sync::Arc;
use std::time::Instant;

use super::{Search, Teamwork};
use crate::flatten::{Guard, Labels};
use crate::kernel::propagation::Budget;
use crate::load::Image;
use crate::model::{Error, Model};
use crate::params::Params;
use crate::portfolio::cubes::{self, Cube, CubeQueue};
use crate::portfolio::members::{Member, Mix};
use crate::portfolio::presolved::Presolved;
use crate::portfolio::scheduler::Scheduler;
use crate::portfolio::threads::in_parallel;
use crate::portfolio::{Options, TreeId};
use crate::tree_search::{Aim, Limit, Method, Role, Start, TreeSearch};

/// A tree search that is [asked](TreeSearch::ask) about the constraints that have switches.
pub(crate) fn prover(
    model: &Model,
    guards: &[Guard],
    params: &Arc<Params>,
    budget: Budget,
) -> Result<Option<TreeSearch>, Error> {
    let options = Options { aim: Aim::Any, params: params.clone(), ..Options::default() };
    let presolved = Presolved::labelled(model, &options, Labels::Guarded(guards), &budget)?;
    let start = presolved
        .map(|presolved| presolved.into_start(&options, true, budget, Image::default()))
        .transpose()?
        .flatten();
    Ok(start.map(|start| TreeSearch::new(&options.question(model), Method::default(), Role::Alone, start)))
}

impl Search {
    pub(super) fn build(&mut self) -> Result<(), Error> {
        let start = Instant::now();
        self.teamwork = self.choose_teamwork();
        self.schedulers = self.make_schedulers()?.unwrap_or_default();
        if self.schedulers.is_empty() {
            let otherwise = if self.options.limits.most_bytes().is_some() { Limit::Memory } else { Limit::Handle };
            self.stopped_by = self.interruption().or(Some(otherwise));
        }
        self.threads = self.schedulers.len();
        for (thread, scheduler) in self.schedulers.iter_mut().enumerate() {
            let id = TreeId { thread, threads: self.threads, companion: None };
            self.options.observers.follow(id, scheduler.tree_mut(), &self.model);
        }
        self.earlier.build_time += start.elapsed();
        Ok(())
    }

    fn budget(&self) -> Budget {
        self.options.budget(self.deadline, &self.pause).with_most_bytes(self.options.limits.most_bytes())
    }

    fn choose_teamwork(&self) -> Teamwork {
        let options = &self.options;
        let enumerates = match options.aim {
            _ if options.is_local || options.relaxes_reals(&self.model) => false,
            _ if self.model.is_continuous() => return Teamwork::Alone,
            Aim::Best | Aim::Pareto if !self.model.has_objective() => true,
            Aim::Exactly(_) | Aim::Any => true,
            Aim::Best | Aim::First => false,
            Aim::Step(_) | Aim::Cut(_) | Aim::Pareto => return Teamwork::Alone,
        };
        match (enumerates, options.threads.unwrap_or(1) > 1) {
            (true, true) if options.method.moves.is_none() && !options.method.is_greedy() => Teamwork::Split,
            (false, several) if several || !options.members.is_empty() => Teamwork::Portfolio,
            _ => Teamwork::Alone,
        }
    }

    /// What each thread is to do. It gives `None` if a limit comes first.
    fn plan(&mut self) -> Result<Option<Vec<(Member, Role)>>, Error> {
        let (options, model) = (&self.options, &self.model);
        Ok(match self.teamwork {
            Teamwork::Alone => Some(vec![(options.default_member(model), Role::Alone)]),
            Teamwork::Split => {
                let (threads, shards) = (options.threads.unwrap_or(1), options.shard.map_or(1, |shard| shard.1));
                let taker = |queue: CubeQueue| (options.default_member(model), Role::Taker(Box::new(queue)));
                let queues =
                    self.split(threads * shards)?.map(|it| CubeQueue::share(it, threads, options.reproducible));
                queues.map(|queues| queues.into_iter().map(taker).collect())
            }
            Teamwork::Portfolio => {
                let members = options.portfolio(model);
                self.names = members.iter().map(Member::name).collect();
                Some(members.into_iter().map(|member| (member, Role::Member)).collect())
            }
        })
    }

    fn make_schedulers(&mut self) -> Result<Option<Vec<Scheduler>>, Error> {
        self.presolved = None;
        let (Some(foreign), Some(mut plans)) = (self.foreign_cubes()?, self.plan()?) else { return Ok(None) };
        let (model, options, budget) = (&self.model, &self.options, self.budget());
        // Only the first thread has the memory.
        let remembers =
            !options.is_traced && !options.is_local && !model.is_continuous() && self.teamwork != Teamwork::Split;
        let memory = options.memory.as_ref().filter(|_| remembers);
        let mut presolved = None;
        if memory.is_none() || plans.len() > 1 {
            let Some(made) = Presolved::new(model, options, &budget)? else { return Ok(None) };
            self.presolve_summary.clone_from(&made.summary);
            presolved = Some(made);
        }
        if model.is_continuous() && !presolved.as_ref().is_some_and(Presolved::has_linear_reals) {
            (self.teamwork, self.names, plans) =
                (Teamwork::Alone, Vec::new(), vec![(options.default_member(model), Role::Alone)]);
        }
        // Each engine may take its part of what is left.
        let left =
            options.limits.most_bytes().map(|most| most.saturating_sub(presolved.as_ref().map_or(0, Presolved::bytes)));
        let budget = budget.with_most_bytes(left.map(|left| left / plans.len()));
        let is_large = presolved.as_ref().is_some_and(|made| made.flat.size() > options.params.kept_model_size);
        // With no cost, local search needs nothing from the engines, and can flatten a large model again if it has a turn.
        let needs_flat = |mix: Mix| {
            mix.is_local
                || (mix.has_finders && model.has_objective())
                || (!is_large && (mix.has_plain || mix.has_relaxation || mix.has_finders))
        };
        let is_kept = plans.iter().any(|plan| needs_flat(plan.0.mix));
        let learns = |member: &Member| !member.method.no_learning || options.is_traced;
        let finish = |(Member { method, mix, .. }, role): (Member, Role), start: Option<Start>| {
            let seed = method.seed;
            let mut tree = TreeSearch::new(&options.question(model), method, role, start?);
            tree.node.engine.budget.limit_as(&options.budget(self.deadline, &self.pause));
            tree.forbid(&foreign);
            Some(
                if is_large { Mix { has_plain: false, has_relaxation: false, ..mix } } else { mix }
                    .schedule(tree, seed),
            )
        };
        if let Some(large) = presolved.take_if(|_| is_large && !is_kept && plans.len() == 1) {
            let start = large.into_start(options, learns(&plans[0].0), budget, Image::default())?;
            return Ok(plans.into_iter().next().and_then(|plan| finish(plan, start)).map(|only| vec![only]));
        }
        let schedulers = in_parallel(plans.into_iter().enumerate(), &self.pause, |(thread, plan)| {
            let start = match (memory.filter(|_| thread == 0), &presolved) {
                (Some(memory), _) => memory.start(model, options, learns(&plan.0), budget.clone())?,
                (None, Some(presolved)) if options.is_local => presolved.load_variables(options, budget.clone())?,
                (None, presolved) => {
                    let image = &mut Image::linearising(plan.0.mix.is_relaxed && !is_large);
                    presolved.as_ref().expect("it was made").load(options, learns(&plan.0), budget.clone(), image)?
                }
            };
            Ok(finish(plan, start))
        });
        self.presolved = presolved.filter(|_| is_kept);
        schedulers.into_iter().collect()
    }

    /// The parts that belong to other shards.
    fn foreign_cubes(&self) -> Result<Option<Vec<Cube>>, Error> {
        let Some((index, shards)) = self.options.shard.filter(|shard| shard.1 > 1) else { return Ok(Some(Vec::new())) };
        let is_foreign = |(at, cube): (usize, Cube)| (at % shards != index).then_some(cube);
        Ok(self.split(shards)?.map(|cubes| cubes.into_iter().enumerate().filter_map(is_foreign).collect()))
    }

    /// Parts for `takers`. They come from an engine of their own, so that no option changes them.
    fn split(&self, takers: usize) -> Result<Option<Vec<Cube>>, Error> {
        let (disabled, projection) = (self.options.disabled.clone(), self.options.projection.clone());
        let plain = Options { disabled, projection, ..Options::default() }.learning(false).presolve(false);
        let Some(presolved) = Presolved::new(&self.model, &plain, &self.budget())? else { return Ok(None) };
        Ok(presolved.into_start(&plain, false, self.budget(), Image::default())?.and_then(|start| {
            let mut tree = TreeSearch::new(&plain.question(&self.model), plain.method.clone(), Role::Alone, start);
            let variables = plain.projection.unwrap_or_else(|| tree.node.loaded.visible.clone());
            cubes::split(&mut tree.node, &variables, takers.min(1 << 16)).ok()
        }))
    }
}
