//! A whole local search, in rounds that grow. A round of weighting seeks a solution, or one under a ceiling on the cost;
//! a round of annealing goes on from the best. A round starts from a guess, from the best solution, or afresh.

use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::annealing::{Annealing, BATCH};
use super::network::Network;
use super::starts::{Guess, random_point};
use super::walk::{Gear, Walk};
use super::weighting::Weighting;
use super::{Bandit, State};
use crate::kernel::store::{Bounds, Point, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Annealing,
    Weighting,
}

struct Round {
    method: Method,
    state: State,
    /// The work of the state at which it began, and at which it ends.
    span: (u64, u64),
    /// The cost of the solution that it started from, and the least that it has reached since.
    first_cost: Option<i64>,
    least_cost: Option<i64>,
    /// Annealing starts at this temperature, once that is known.
    heat: Option<f64>,
    /// Its steps since it last gained.
    idle: u32,
    /// The fewest constraints that weighting has had violated.
    fewest: usize,
    /// By how much weighting asks the next solution to be better, and the work at which it stops asking for so much.
    stride: (i64, u64),
}

pub(crate) struct LocalSearch {
    net: Arc<Network>,
    gear: Gear,
    weighting: Weighting,
    annealing: Annealing,
    round: Option<Round>,
    methods: Bandit<2>,
    /// By method.
    rounds: [u32; 2],
    /// The first temperature, in small rises of the cost.
    warmth: f64,
    guesses: Vec<Guess>,
    /// A solution that a guess has led to, which the next round goes on from even if it is not the best.
    lead: Option<Arc<[i64]>>,
    /// The best solution that it knows of, with its costs, and whether it is its own and is still to be taken.
    best: Option<(Arc<[i64]>, Vec<i64>)>,
    has_news: bool,
    /// The best of the last round, if that was not the best of all.
    runner_up: Option<(Arc<[i64]>, Vec<i64>)>,
    earlier_work: u64,
    /// The moves that it has made, and the steps at which it made none.
    steps: (u64, u64),
}

impl LocalSearch {
    pub fn new(net: Arc<Network>, seed: u64) -> LocalSearch {
        let params = &net.params;
        LocalSearch {
            gear: Gear::new(&net, SmallRng::seed_from_u64(seed)),
            weighting: Weighting::new(params),
            annealing: Annealing::new(params),
            round: None,
            methods: Bandit::new(params.local_method_memory, params.local_method_exploration),
            rounds: [0; 2],
            warmth: params.annealing_warmth,
            guesses: Vec::new(),
            lead: None,
            best: None,
            has_news: false,
            runner_up: None,
            earlier_work: 0,
            steps: (0, 0),
            net,
        }
    }

    pub fn network(&self) -> &Network {
        &self.net
    }

    pub fn work(&self) -> u64 {
        self.earlier_work + self.round.as_ref().map_or(0, |round| round.state.work)
    }

    pub fn steps(&self) -> (u64, u64) {
        self.steps
    }

    pub fn bytes(&self) -> usize {
        self.round.as_ref().map_or(0, |round| round.state.bytes())
    }

    /// Has a later round start from `guess`.
    pub fn guess(&mut self, guess: Guess) {
        self.guesses.retain(|old| matches!(old, Guess::Hints(_)));
        self.guesses.push(guess);
    }

    /// Tells it of a solution. It keeps the better, or the newer of two equal ones.
    pub fn offer(&mut self, point: &Arc<[i64]>, costs: &[i64]) {
        if self.best.as_ref().is_none_or(|best| costs <= &best.1[..]) {
            (self.best, self.has_news) = (Some((point.clone(), costs.to_vec())), false);
        }
    }

    /// A solution that is better than any that it has given or was offered, with its costs.
    pub fn take_solution(&mut self) -> Option<(Arc<[i64]>, Vec<i64>)> {
        self.best.clone().filter(|_| std::mem::take(&mut self.has_news))
    }

    /// Another good solution.
    pub fn take_runner_up(&mut self) -> Option<(Arc<[i64]>, Vec<i64>)> {
        self.runner_up.take()
    }

    /// Whether no solution can be better than the best.
    pub fn is_done(&self) -> bool {
        let is_least = |(cost, value): (&View, &i64)| self.net.domains.min(*cost) >= *value;
        let is_stuck = self.net.searched.is_empty() && self.rounds != [0; 2];
        is_stuck
            || self.best.as_ref().is_some_and(|best| self.net.flat.interface.costs.iter().zip(&best.1).all(is_least))
    }

    /// Does about this much work, or less if it finds its first solution.
    pub fn run(&mut self, work: u64) {
        let (end, had_solution) = (self.work().saturating_add(work), self.best.is_some());
        while self.work() < end && !self.is_done() && self.best.is_some() == had_solution {
            let mut round = self.round.take().unwrap_or_else(|| self.start_round());
            let until = end.saturating_sub(self.earlier_work);
            let (before, goes_on) = (
                round.least_cost,
                match round.method {
                    Method::Annealing => self.anneal(&mut round, until),
                    Method::Weighting => self.weigh(&mut round, until),
                },
            );
            let [moves, misses] = std::mem::take(&mut round.state.steps);
            self.steps = (self.steps.0 + moves, self.steps.1 + misses);
            if round.least_cost != before {
                self.note_saved(&mut round.state);
            }
            if goes_on { self.round = Some(round) } else { self.end_round(round) }
        }
    }

    fn note_saved(&mut self, state: &mut State) {
        let costs: Vec<i64> =
            self.net.flat.interface.costs.iter().map(|cost| Point(state.saved()).min(*cost)).collect();
        if self.best.as_ref().is_none_or(|best| costs < best.1) {
            (self.best, self.has_news) = (Some((state.saved().into(), costs)), true);
            state.work += self.net.size();
        }
    }

    /// The cost that it works on, at a point.
    fn cost_at(&self, point: &[i64]) -> i64 {
        self.net.cost().map_or(0, |cost| Point(point).min(cost))
    }

    fn start_round(&mut self) -> Round {
        let (net, lead) = (self.net.clone(), self.lead.take());
        let guess = (lead.is_none() && !self.guesses.is_empty()).then(|| self.guesses.remove(0));
        let best = lead.clone().or_else(|| self.best.as_ref().map(|best| best.0.clone()));
        let is_on = |method: usize| [net.params.local_annealing, true][method];
        let mut method = match (&guess, &best) {
            _ if lead.is_some() && is_on(0) => Method::Annealing,
            (None, Some(_)) if self.methods.choose(is_on, &mut self.gear.rng) == Some(0) => Method::Annealing,
            _ => Method::Weighting,
        };
        let state = match (&guess, &best) {
            (None, Some(best)) => State::new(&net, best),
            (Some(guess), _) => State::new(&net, &guess.point(&net, &mut self.gear.rng)),
            _ if self.rounds[Method::Weighting as usize].is_multiple_of(2) => State::new(&net, &net.start),
            _ => State::new(&net, &random_point(&net, &mut self.gear.rng)),
        };
        // A gate may not have the value that it had in the solution.
        method = if state.is_feasible() { method } else { Method::Weighting };
        let count = &mut self.rounds[method as usize];
        *count += u32::from(guess.is_none() || net.searched.is_empty());
        let growth = net.params.local_round_growth.powi(count.saturating_sub(1) as i32);
        let length = (net.params.local_round_work + net.params.local_round_passes * net.size()) as f64 * growth;
        Round {
            method,
            span: (state.work, state.work.saturating_add(length as u64)),
            first_cost: best.filter(|_| guess.is_none()).map(|best| self.cost_at(&best)),
            least_cost: None,
            heat: None,
            idle: 0,
            fewest: usize::MAX,
            stride: (1, u64::MAX),
            state,
        }
    }

    /// Weighs `until` that work of the state, and tells whether the round goes on.
    fn weigh(&mut self, round: &mut Round, until: u64) -> bool {
        let (net, length) = (&*self.net, round.span.1 - round.span.0);
        let best = self.best.as_ref().map(|best| self.cost_at(&best.0));
        let mut walk = Walk::new(net, &mut round.state, &mut self.gear);
        while walk.state.work < until {
            if walk.state.is_feasible() {
                let cost = net.cost().map_or(0, |cost| walk.state.min(cost));
                walk.state.save();
                let gain = round.least_cost.replace(cost).map_or(0, |last| last - cost);
                // Annealing is quicker to improve on a solution that is not near a good one.
                if round.first_cost.is_none() || gain < 0 || net.cost().is_none() {
                    return false;
                }
                let now = walk.state.work;
                round.stride = (gain.saturating_mul(2).max(1), now + length / net.params.local_stride_parts);
                round.span = if gain > 0 { (now, now.saturating_add(length)) } else { round.span };
                let least = best.map_or(cost, |best| best.min(cost));
                let mut is_possible = |stride: i64| walk.state.set_ceiling(net, Some(least.saturating_sub(stride)));
                if !(is_possible(round.stride.0) || is_possible(1))
                    || walk.state.is_feasible() && net.cost().is_some_and(|it| walk.state.min(it) >= cost)
                {
                    return false;
                }
            } else if walk.state.work >= round.span.1 {
                return false;
            } else if round.stride.0 > 1 && walk.state.work >= round.stride.1 {
                round.stride.0 = 1;
                walk.state.set_ceiling(net, round.least_cost.map(|cost| cost - 1));
            } else {
                self.weighting.step(&mut walk);
                // A search for a first solution goes on while it is getting nearer.
                if best.is_none() && walk.state.violated < round.fewest {
                    let now = walk.state.work;
                    (round.fewest, round.span.1) = (walk.state.violated, round.span.1.max(now + (now - round.span.0)));
                }
            }
        }
        true
    }

    /// The same for annealing. It first descends, and then cools from a temperature that suits the rises that it has met.
    fn anneal(&mut self, round: &mut Round, until: u64) -> bool {
        let (net, (start, end)) = (&*self.net, round.span);
        let Some(cost) = net.cost() else { return false };
        let mut least = round.least_cost.unwrap_or(round.state.min(cost));
        let mut walk = Walk::new(net, &mut round.state, &mut self.gear);
        while walk.state.work < until.min(end) {
            let done = (walk.state.work - start) as f64 / (end - start) as f64;
            if round.heat.is_none() && round.idle >= net.params.annealing_patience {
                round.heat = self.annealing.small_rise().map(|rise| rise * self.warmth);
            }
            let temperature = round.heat.map_or(0.0, |heat| heat * net.params.annealing_cooling.powf(done));
            let idle = self.annealing.run(&mut walk, cost, temperature, &mut least);
            (round.idle, round.least_cost) =
                if idle < BATCH { (idle, Some(least)) } else { (round.idle.saturating_add(idle), round.least_cost) };
        }
        round.state.work < end
    }

    fn end_round(&mut self, Round { method, state, first_cost, least_cost, heat, .. }: Round) {
        self.earlier_work += state.work;
        let gain = first_cost.zip(least_cost).map_or(0, |(first, least)| first - least);
        let has_gained = gain > 0;
        match first_cost {
            // Gains shrink as the search goes on, and the early ones must not outweigh all the later.
            Some(_) => self.methods.record(method as usize, state.work, (gain.max(0) as f64).sqrt()),
            None => self.lead = least_cost.map(|_| state.saved().into()),
        }
        let last_cost = self.cost_at(state.values());
        if method == Method::Annealing && heat.is_some() && !has_gained {
            // It was too warm if it did not come back, and too cold if it never left.
            let (change, was_worse) = (self.net.params.annealing_warmth_change, Some(last_cost) > first_cost);
            let is_cooler = was_worse && self.gear.rng.random_ratio(2, 3);
            self.warmth = (if is_cooler { self.warmth / change } else { self.warmth * change }).clamp(1e-3, 10.0);
        }
        if state.is_feasible() && self.best.as_ref().is_some_and(|best| *best.0 != *state.values()) {
            self.runner_up = Some((state.values().into(), state.costs(&self.net)));
        }
    }
}
