//! Chooses the variables that a subproblem frees, at a cost that follows their number.

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use super::State;
use super::network::{Form, Network, NodeId, Source};
use super::structures::Pattern;
use super::walk::{Gear, Walk};
use crate::arithmetic::Relation;
use crate::flat::{Function, Kind};
use crate::kernel::store::{Bounds, Var};
use crate::violation::from_anywhere;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Neighbourhood {
    /// The variables that are near a random one in the constraint graph.
    Graph,
    /// Those of random constraints, above all the ones that are in use: the items of a few bins.
    Constraints,
    /// Random ones, each with its one-hot row.
    Rows,
    /// Those that were declared one after another.
    Segment,
    /// Those that would lessen terms of the cost, and those that stand in their way.
    Objective,
    /// Those in which the linear relaxation differs (Danna, Rothberg and Le Pape, 2005).
    Relaxation,
    /// Those in which another good solution differs (Rothberg, 2007).
    Difference,
}

impl Neighbourhood {
    pub const ALL: [Neighbourhood; 7] = {
        use Neighbourhood::*;
        [Objective, Constraints, Graph, Relaxation, Rows, Segment, Difference]
    };
}

pub(crate) struct Chooser {
    gear: Gear,
}

/// A neighbourhood in the making.
struct Choice<'a> {
    walk: Walk<'a>,
    /// The searched variables that are freed, and how many more may be. A one-hot row counts once.
    free: Vec<Var>,
    room: usize,
    /// The variables that have been met, defined ones too, in order.
    met: Vec<Var>,
    is_met: FxHashSet<Var>,
    visited: FxHashSet<NodeId>,
    /// How many of those it has spread from.
    spread: usize,
}

impl Chooser {
    pub fn new(net: &Network, seed: u64) -> Chooser {
        Chooser { gear: Gear::new(net, SmallRng::seed_from_u64(seed)) }
    }

    pub fn rng(&mut self) -> &mut SmallRng {
        &mut self.gear.rng
    }

    /// About `size` variables or one-hot rows to free from the solution in `state`. The last two kinds start from those
    /// that are `differing`.
    pub fn choose(
        &mut self,
        net: &Network,
        state: &mut State,
        kind: Neighbourhood,
        size: usize,
        mut differing: Vec<Var>,
    ) -> Vec<Var> {
        let (free, met, is_met, visited) = Default::default();
        let mut choice =
            Choice { walk: Walk::new(net, state, &mut self.gear), free, room: size, met, is_met, visited, spread: 0 };
        // The rounds are limited, as there may be fewer variables to be had.
        for _ in 0..if net.searched.is_empty() { 0 } else { 4 * size } {
            choice.walk.state.work += 16;
            match kind {
                _ if choice.room == 0 || choice.free.len() == net.searched.len() => break,
                Neighbourhood::Graph => {
                    choice.meet_any();
                    choice.spread(size, false);
                }
                Neighbourhood::Constraints => choice.meet_constraint(size),
                Neighbourhood::Rows => choice.meet_any(),
                Neighbourhood::Segment => from_anywhere(net.searched.len(), choice.rng())
                    .take_while(|at| choice.meet(net.searched[*at]))
                    .for_each(drop),
                Neighbourhood::Objective => {
                    let room = choice.room;
                    choice.improve(true);
                    if choice.room == room {
                        choice.improve(false);
                    }
                }
                Neighbourhood::Relaxation | Neighbourhood::Difference => {
                    // If there are too many, some that were declared together are likely to belong together.
                    let first = choice.rng().random_range(0..differing.len().max(1));
                    differing.rotate_left(first);
                    if choice.rng().random() {
                        differing.shuffle(choice.rng());
                    }
                    differing.drain(..).take_while(|var| choice.meet(*var)).for_each(drop);
                    choice.spread(size, true);
                    choice.meet_any();
                }
            }
        }
        choice.add_followers(size);
        choice.walk.state.work += 16 * choice.met.len() as u64;
        choice.free
    }
}

impl Choice<'_> {
    fn rng(&mut self) -> &mut SmallRng {
        &mut self.walk.gear.rng
    }

    /// Frees `var` if it is searched, and tells whether there is room for more.
    fn meet(&mut self, var: Var) -> bool {
        let net = self.walk.net;
        if self.room > 0 && net.source(var) != Source::Fixed && self.is_met.insert(var) {
            self.met.push(var);
            self.room -= usize::from(!matches!(net.source(var), Source::Defined(_)));
            match net.source(var) {
                Source::Member { structure, .. } if net.structures[structure as usize].pattern == Pattern::OneHot => {
                    let members = net.structures[structure as usize].members.iter().map(|x| x.var());
                    self.free.extend(members.clone());
                    self.met.extend(
                        members.clone().filter(|other| *other != var && is_in_use(net, self.walk.state, *other)),
                    );
                    self.is_met.extend(members);
                }
                Source::Defined(_) => {}
                _ => self.free.push(var),
            }
        }
        self.room > 0
    }

    fn meet_any(&mut self) {
        let searched = &self.walk.net.searched;
        let var = searched[self.rng().random_range(0..searched.len())];
        self.meet(var);
    }

    /// Up to `most` of the variables that `node` reads now, first those that are in use if it `favours_used`.
    fn inputs(&mut self, node: NodeId, most: usize, favours_used: bool) -> Vec<Var> {
        let (net, state, mut inputs) = (self.walk.net, &mut *self.walk.state, Vec::new());
        let constraint = net.constraint(node);
        match (&constraint.kind, net.node(node).form) {
            (Kind::Function(call), Form::Element) => {
                let Function::Element(lengths) = &call.function else { unreachable!("its form is that of an element") };
                let views =
                    call.operands[..lengths.len()].iter().copied().chain(state.chosen_cell(call)).chain([call.result]);
                inputs.extend(views.map(|x| x.var()));
            }
            _ => constraint.each_use(|var, _| inputs.push(var)),
        }
        state.work += 4 * inputs.len() as u64;
        inputs.retain(|var| net.source(*var) != Source::Fixed && !self.is_met.contains(var));
        inputs.shuffle(&mut self.walk.gear.rng);
        if favours_used {
            // Those that are not get a part too.
            let rest = most.min(inputs.len()) / 8;
            inputs[rest..].sort_by_cached_key(|var| !is_in_use(net, state, *var));
            inputs.truncate(inputs.iter().filter(|var| is_in_use(net, state, **var)).count().max(1) * 2 + 1);
        }
        inputs.truncate(most);
        inputs
    }

    /// Meets `var`, and what it is computed from.
    fn meet_through(&mut self, var: Var, most: usize, depth: u32) {
        self.meet(var);
        if let (Source::Defined(node), 1..) = (self.walk.net.source(var), depth.min(self.room as u32)) {
            self.inputs(node, most, true).into_iter().for_each(|input| self.meet_through(input, most, depth - 1));
        }
    }

    fn defines_cost(&self, node: NodeId) -> bool {
        let net = self.walk.net;
        net.node(node).defines.is_some_and(|it| net.cost().is_some_and(|cost| cost.var() == it.0))
    }

    /// Frees the variables of a constraint of a random variable.
    fn meet_constraint(&mut self, size: usize) {
        let net = self.walk.net;
        let mut var = net.searched[self.rng().random_range(0..net.searched.len())];
        for _ in 0..net.params.local_wish_depth {
            let uses = net.uses(var);
            let Some(node) =
                from_anywhere(uses.len(), self.rng()).map(|at| uses[at].node).find(|node| !self.defines_cost(*node))
            else {
                break;
            };
            match net.node(node).defines {
                Some((defined, _)) if net.constraint(node).kind.len() <= 3 || net.node(node).form == Form::Element => {
                    var = defined
                }
                _ => {
                    return self
                        .inputs(node, size.div_ceil(2), true)
                        .into_iter()
                        .for_each(|var| self.meet_through(var, size, 4));
                }
            }
        }
        self.meet_any();
    }

    /// Goes breadth first from the variables that have been met.
    fn spread(&mut self, size: usize, favours_used: bool) {
        let (net, most) = (self.walk.net, (size / 4).max(3));
        let favours_used = favours_used || self.rng().random();
        while let Some(var) = self.met.get(self.spread).copied().filter(|_| self.room > 0) {
            self.spread += 1;
            self.walk.state.work += 32;
            self.meet_neighbours(var);
            let (uses, own) =
                (net.uses(var), if let Source::Defined(node) = net.source(var) { Some(node) } else { None });
            let used = from_anywhere(uses.len(), self.rng()).take(most).map(|at| uses[at].node);
            let nodes: Vec<NodeId> =
                own.into_iter().chain(used).chain(self.walk.state.watchers(var).iter().copied()).collect();
            for node in nodes {
                if !self.defines_cost(node) && self.visited.insert(node) {
                    self.inputs(node, most, favours_used).into_iter().take_while(|var| self.meet(*var)).for_each(drop);
                }
            }
        }
    }

    fn meet_neighbours(&mut self, var: Var) {
        let (net, state) = (self.walk.net, &mut *self.walk.state);
        if let Source::Member { structure, place } = net.source(var) {
            let layout = &mut state.layouts[structure as usize];
            net.structures[structure as usize]
                .neighbours(layout, place as usize, &state.values)
                .for_each(|var| _ = self.meet(var));
        }
    }

    /// Tries a move that lessens a term of the cost, perhaps one near what is free, and frees it with what would mend it.
    fn improve(&mut self, is_near: bool) {
        let (net, mark) = (self.walk.net, self.walk.state.mark());
        let Some(cost) = net.cost() else { return self.meet_any() };
        let lean = |var: &Var| net.scales.variables[var.index()].lean;
        let near = from_anywhere(self.free.len(), self.rng()).next().map(|at| self.free[at]).filter(|_| is_near);
        let term = near.and_then(|var| {
            self.meet_neighbours(var);
            let uses = net.uses(var);
            let defined =
                from_anywhere(uses.len(), self.rng()).take(4).filter_map(|at| Some(net.node(uses[at].node).defines?.0));
            [var].into_iter().chain(defined).find(|var| lean(var) != 0)
        });
        let term = term.unwrap_or(cost.var());
        self.walk.clear();
        let Some(first) = self.walk.draft_towards(term, -i64::from(lean(&term))) else { return };
        self.meet_draft(first);
        self.walk.apply_and_lock(first);
        let touched = self.walk.state.earlier[mark.nodes..].iter().map(|it| it.node);
        let broken: Vec<NodeId> =
            touched.filter(|node| self.walk.state.gauges[node.index()].violation > 0.0).take(4).collect();
        for node in broken {
            self.walk.draft_for(node, net.params.local_chain_samples);
            let price = 1.0 / f64::from(net.scales.variables[cost.var().index()].step.max(1.0));
            self.walk.best_draft(price).into_iter().for_each(|(number, _)| self.meet_draft(number));
        }
        self.walk.unlock();
        self.walk.state.undo(net, mark);
    }

    fn meet_draft(&mut self, number: usize) {
        let vars: Vec<Var> = self.walk.writes(number).iter().map(|it| it.0).collect();
        // The ends of a long move matter most.
        vars.iter().rev().take(4).chain(vars.first()).for_each(|var| _ = self.meet(*var));
    }

    /// Frees the variables that short equations tie to those that are free, as a load is tied to the one before it. With
    /// those fixed, nothing could move.
    fn add_followers(&mut self, size: usize) {
        let net = self.walk.net;
        let is_tie = |state: &State, node: NodeId| match net.node(node).form {
            Form::Linear(Relation::Eq) => state.is_true(net.node(node).guard) && net.constraint(node).kind.len() <= 4,
            Form::Element => net.scales.nodes[node.index()].reads_cell,
            _ => false,
        };
        (self.room, self.visited) = (net.params.subproblem_followers * size, FxHashSet::default());
        let mut next = 0;
        while let Some(var) = self.met.get(next).copied().filter(|_| self.room > 0) {
            next += 1;
            let own = if let Source::Defined(node) = net.source(var) { Some(node) } else { None };
            let nodes = net
                .plain_uses(var)
                .iter()
                .map(|it| it.node)
                .chain(self.walk.state.watchers(var).iter().copied())
                .chain(own);
            for node in nodes.filter(|node| is_tie(self.walk.state, *node)).collect::<Vec<_>>() {
                if !self.defines_cost(node) && self.visited.insert(node) {
                    let is_follower = |var: &Var| !matches!(net.source(*var), Source::Member { .. });
                    self.inputs(node, usize::MAX, false)
                        .into_iter()
                        .filter(is_follower)
                        .for_each(|var| _ = self.meet(var));
                }
            }
        }
    }
}

/// Whether `var` is above its least value.
fn is_in_use(net: &Network, state: &State, var: Var) -> bool {
    state.values[var.index()] > net.domains.lower(var.key())
}
