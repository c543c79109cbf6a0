//! What each thread runs: its method, its subsolvers, and the shares that they start with.

use std::sync::Arc;

use super::Options;
use super::scheduler::{Scheduler, Slot};
use crate::model::Model;
use crate::subsolvers::{Cores, Learning, Local, Neighbourhoods, Plain, Relaxed, Subproblems};
use crate::tree_search::{Aim, Method, TreeSearch};

/// How a thread shares its work out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mix {
    /// Nearly all of it goes to neighbourhoods.
    pub favours_neighbourhoods: bool,
    /// It makes a second engine for the plain search, if it runs for long.
    pub has_plain: bool,
    /// The same for branch and cut.
    pub has_relaxation: bool,
    /// The same for local search and subproblems, which read the flat model.
    pub has_finders: bool,
    /// Nothing but local search runs.
    pub is_local: bool,
    /// Its one engine gets a relaxation, to prune for branchers that are followed exactly.
    pub is_relaxed: bool,
}

pub(super) struct Member {
    pub name: &'static str,
    /// The name that the user gave it, in place of that.
    pub own_name: Option<Arc<str>>,
    pub method: Method,
    pub mix: Mix,
}

impl Member {
    pub fn name(&self) -> Arc<str> {
        self.own_name.clone().unwrap_or_else(|| self.name.into())
    }
}

impl Options {
    /// `method`, without learning if the plain search is the only subsolver that is on.
    fn switched(&self, method: &Method) -> Method {
        let p = &self.params;
        let others = [p.subsolver_learning, p.subsolver_neighbourhoods, p.subsolver_cores, p.subsolver_relaxation];
        let is_plain =
            p.subsolver_plain && !others.contains(&true) && !p.subsolver_local_search && !p.subsolver_subproblems;
        Method { no_learning: method.no_learning || is_plain, ..method.clone() }
    }

    /// The method of the plain search that takes turns with the user's.
    pub(super) fn plain_method(&self) -> Method {
        Method { no_learning: true, free_search: false, restarts: None, ..self.method.clone() }
    }

    /// Whether `method` may have help: the user wants one solution, and has chosen at most the branching.
    fn admits_help(&self, method: &Method, model: &Model) -> bool {
        let wants_one = matches!((&self.aim, model.senses().count()), (Aim::First, _) | (Aim::Best, 1..));
        let is_whole = self.shard.is_none_or(|shard| shard.1 == 1);
        method.is_default() && wants_one && is_whole && !self.is_traced && !model.is_continuous()
    }

    /// Whether local search or subproblems may help a free search by `method`.
    pub(super) fn has_finders(&self, method: &Method, model: &Model) -> bool {
        let is_free = method.free_search || (method.strategy.is_empty() && method.restarts.is_none());
        let is_on = self.params.subsolver_local_search || (self.params.subsolver_subproblems && model.has_objective());
        is_on && is_free && self.admits_help(method, model) && self.memory.is_none()
    }

    /// The member that searches as the user said.
    pub(super) fn default_member(&self, model: &Model) -> Member {
        let method = self.switched(&self.method);
        let is_free = method.free_search || (method.strategy.is_empty() && method.restarts.is_none());
        let (admits, p) = (self.admits_help(&method, model), &self.params);
        let mix = Mix {
            favours_neighbourhoods: false,
            has_plain: admits && is_free && p.subsolver_plain && model.senses().count() <= 1 && self.memory.is_none(),
            has_finders: self.has_finders(&method, model),
            is_local: self.is_local,
            has_relaxation: admits && is_free && p.subsolver_relaxation,
            is_relaxed: admits
                && !is_free
                && p.subsolver_relaxation
                && !method.strategy.is_empty()
                && model.has_objective(),
        };
        Member { name: "default", own_name: None, method, mix }
    }

    /// A member for each thread: the user's own, the default, and then variations on that.
    pub(super) fn portfolio(&self, model: &Model) -> Vec<Member> {
        let own = |(name, method): &(Arc<str>, Method)| Member {
            name: "own",
            own_name: Some(name.clone()),
            method: self.switched(method),
            mix: Mix { is_local: self.is_local, ..Mix::default() },
        };
        let chosen = (0..self.threads.unwrap_or(0).saturating_sub(self.members.len()))
            .map(|index| if index == 0 { self.default_member(model) } else { self.variation(index, model) });
        let mut members: Vec<Member> = self.members.iter().map(own).chain(chosen).collect();
        // With a thread of its own, the plain search needs no turns on another.
        if members.iter().any(|member| member.method.no_learning) {
            members.iter_mut().for_each(|member| member.mix.has_plain = false);
        }
        members
    }

    fn variation(&self, index: usize, model: &Model) -> Member {
        let (mut name, mut method, mut mix) = ("reseeded", self.method.clone(), Mix::default());
        method.seed = method.seed.wrapping_add(index as u64);
        (method.free_search, method.moves, method.restarts) = (true, None, None);
        method.strategy.retain(|brancher| !brancher.is_greedy());
        let other_is_on = if method.no_learning { self.params.subsolver_learning } else { self.params.subsolver_plain };
        if model.is_continuous() {
            method.seeks_solutions = index % 2 == 1;
            name = if method.seeks_solutions { "neighbourhoods" } else { name };
        } else if index % 2 == 1 && model.has_objective() && self.params.subsolver_neighbourhoods {
            (name, mix.favours_neighbourhoods) = ("neighbourhoods", true);
        } else if (index % 4 == 1 || index % 8 == 2) && other_is_on {
            (name, method.no_learning) = ("other learning", !method.no_learning);
        }
        method = self.switched(&method);
        mix.has_finders = index % 2 == 1 && self.has_finders(&method, model);
        mix.is_local = self.is_local;
        Member { name: if self.is_local { "reseeded" } else { name }, own_name: None, method, mix }
    }
}

impl Mix {
    /// The subsolvers of a thread that has this tree search, in the order of their turns.
    pub fn schedule(self, tree: TreeSearch, seed: u64) -> Scheduler {
        if self.is_local {
            let only = Slot::new(Local::alone(&tree.node, seed), 1.0, 1.0);
            return Scheduler::new(tree, vec![only], true);
        }
        let p = tree.node.params();
        let (share, least) = match () {
            () if !p.subsolver_learning => (p.most_share, p.most_share),
            () if self.favours_neighbourhoods => (p.most_share, p.most_share / 2.0),
            () => (1.0, p.least_share),
        };
        let mut slots = Vec::with_capacity(7);
        slots.push(Slot::new(Learning::new(&tree.node, !p.subsolver_learning), 1.0, 1.0));
        let floor = if p.subsolver_learning && !self.favours_neighbourhoods { 0.0 } else { least };
        if self.has_finders && p.subsolver_local_search {
            slots.push(Slot::new(Local::new(&tree.node, floor, seed), share, least));
        }
        if self.has_relaxation {
            slots.push(Slot::new(Relaxed::new(&tree.node, !p.subsolver_learning), share, least));
        }
        if self.has_finders && p.subsolver_subproblems && !tree.node.goals.is_empty() {
            slots.push(Slot::new(Subproblems::new(&tree.node, floor, seed), share, least));
        }
        if tree.is_steered() && p.subsolver_neighbourhoods {
            slots.push(Slot::new(Neighbourhoods::default(), share, least));
        }
        if tree.is_steered() && p.subsolver_cores && !self.favours_neighbourhoods {
            slots.push(Slot::new(Cores::default(), share, least));
        }
        if self.has_plain {
            slots.push(Slot::new(Plain::new(&tree.node), share, least));
        }
        let keeps_best = (self.has_plain || self.has_relaxation || self.has_finders) && !tree.node.goals.is_empty();
        Scheduler::new(tree, slots, keeps_best)
    }
}
