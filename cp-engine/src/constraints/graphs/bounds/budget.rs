//! A linear inequality on the edges of a graph, and its propagation with a lower bound on their weight.

use std::collections::HashMap;

use super::Connection;
use crate::constraints::graphs::literals::Literals;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Inequality, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Key, Lit, Store, Var, View};
use crate::load::Lowering;

/// The greatest weight of an edge, times the number of edges, that leaves room for the arithmetic of the relaxations.
const MAX_TOTAL: i128 = 1 << 48;

/// `the weight of the true edges + sum(coefficient * key) <= limit`.
pub(super) struct Budget {
    /// The edges that have a weight, with it.
    pub weights: Vec<(usize, i64)>,
    pub others: Vec<(i128, Key)>,
    pub limit: i128,
}

impl Budget {
    /// `places` gives an open edge for each variable that is one.
    pub fn read(sum: &Inequality, graph: &Literals, places: &HashMap<Var, usize>, store: &Store) -> Option<Budget> {
        let mut budget = Budget { weights: Vec::new(), others: Vec::new(), limit: sum.limit };
        for &(coefficient, key) in &sum.terms {
            let (least, most) = (i128::from(store.lower(key)), i128::from(store.upper(key)));
            match places.get(&key.var()).filter(|_| most - least == 1) {
                _ if least == most => budget.limit -= coefficient * least,
                Some(_) if coefficient * graph.edges.len() as i128 > MAX_TOTAL => return None,
                Some(&edge) => {
                    let rises = graph.edges[edge].key == key;
                    budget.limit -= coefficient * if rises { least } else { most };
                    budget.weights.push((edge, if rises { coefficient } else { -coefficient } as i64));
                }
                None => budget.others.push((coefficient, key)),
            }
        }
        Some(budget)
    }

    /// Whether lighter edges make for a lower cost.
    pub fn is_objective(&self, costs: &[View]) -> bool {
        self.others.iter().any(|(_, key)| costs.iter().any(|cost| cost.key == key.negated()))
    }

    /// Whether the shape of the graph can say more than the sum does alone.
    pub fn is_worth_bounding(&self, open_edges: usize, costs: &[View]) -> bool {
        let is_uniform = self.weights.windows(2).all(|pair| pair[0].1 == pair[1].1);
        let is_ceiling = self.weights.iter().map(|weight| weight.1).sum::<i64>() > 0;
        let is_floor_of_cost = self.others.iter().any(|(_, key)| costs.iter().any(|cost| cost.key == *key));
        2 * self.weights.len() > open_edges
            && (self.is_objective(costs) || (!is_uniform && is_ceiling && !is_floor_of_cost))
    }

    /// The same inequality, with the edges of negative weight among the other terms.
    pub fn without_gains(mut self, graph: &Literals) -> Budget {
        for (edge, weight) in self.weights.extract_if(.., |weight| weight.1 < 0) {
            let is_out = !graph.edges[edge];
            self.others.push(((-weight).into(), is_out.key));
            self.limit += i128::from(-weight) * i128::from(is_out.bound);
        }
        self
    }

    /// The weight of each edge of `graph`.
    pub fn all_weights(&self, graph: &Literals) -> Vec<i64> {
        let mut weights = vec![0; graph.edges.len()];
        self.weights.iter().for_each(|&(edge, weight)| weights[edge] = weight);
        weights
    }
}

/// An easier problem, whose optimum is no more than the weight of the graph.
pub(super) trait Relaxation: Send + 'static {
    /// A lower bound on the weight, unless the graph cannot have its form. It may stop once that is above `room`.
    fn solve(&mut self, room: i64, store: &Store) -> Option<i64>;

    /// Lists the open facts that hold in any graph that weighs no more than `room`, by the last bound.
    fn deduce(&mut self, room: i64, store: &Store, facts: &mut Vec<Lit>);

    /// Adds what the last bound rests on. With the `room` of the deductions, it adds what those rest on too.
    fn explain(&self, room: Option<i64>, why: &mut Explainer);

    /// An open decision that leads towards its optimum.
    fn advice(&self, store: &Store) -> Option<Lit>;
}

pub(super) struct WithinBudget<R> {
    graph: Literals,
    budget: Budget,
    relaxation: R,
    facts: Vec<Lit>,
}

impl<R: Relaxation> WithinBudget<R> {
    pub fn post(budget: Budget, relaxation: R, connection: &Connection, advises: bool, to: &mut Lowering) {
        let propagator = WithinBudget { graph: connection.graph.clone(), budget, relaxation, facts: Vec::new() };
        match advises {
            true => to.engine.add_adviser(connection.when, propagator),
            false => to.engine.add_guarded(connection.when, propagator),
        }
    }

    fn add_reason(&self, room: Option<i64>, why: &mut Explainer) {
        self.relaxation.explain(room, why);
        self.budget.others.iter().for_each(|(_, key)| why.add_min((*key).into()));
    }
}

impl<R: Relaxation> Propagator for WithinBudget<R> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        self.budget.others.iter().for_each(|(_, key)| to.add((*key).into(), Change::Min));
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let spent: i128 = self.budget.others.iter().map(|(a, key)| a * i128::from(cx.lower(*key))).sum();
        let left = self.budget.limit - spent;
        let room = left.clamp(-MAX_TOTAL - 1, MAX_TOTAL) as i64;
        let Some(bound) = self.relaxation.solve(room, cx) else { return Ok(Progress::Fixpoint) };
        let slack = left - i128::from(bound);
        if slack < 0 {
            let why = cx.share(|why| self.add_reason(None, why));
            return Err(cx.fail(why));
        }
        self.facts.clear();
        self.relaxation.deduce(room, cx, &mut self.facts);
        let for_edges = (!self.facts.is_empty()).then(|| cx.share(|why| self.add_reason(Some(room), why)));
        let deductions = self.facts.len();
        for &(coefficient, key) in &self.budget.others {
            let most = i128::from(cx.lower(key)) + slack / coefficient;
            self.facts.extend((most < cx.upper(key).into()).then(|| key.at_most(most as i64)));
        }
        let for_others = (self.facts.len() > deductions).then(|| cx.share(|why| self.add_reason(None, why)));
        for (facts, why) in [(&self.facts[..deductions], for_edges), (&self.facts[deductions..], for_others)] {
            why.map_or(Ok(()), |why| facts.iter().try_for_each(|fact| cx.set(*fact, why)))?;
        }
        // Other propagators enforce the constraint, so it is safe not to run again.
        Ok(Progress::Fixpoint)
    }

    fn advice(&self, store: &Store) -> Option<Lit> {
        self.relaxation.advice(store)
    }
}
