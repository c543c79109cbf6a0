//! A diagram with costs as clauses and sums, so that a search can learn about its states and not only its symbols.
//!
//! Each layer has a variable for its node, and each link a Boolean. A total is at least the cheapest path plus the
//! reduced cost of each step: what its link adds to the cheapest way on. So a prefix is bounded with its best ending.

use std::ops::Range;

use super::graph::{Graph, UNREACHABLE};
use crate::arithmetic::{IntRange, Relation};
use crate::kernel::primitives::element::{self, Choice};
use crate::kernel::primitives::linear::{self, LinearSum};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, View};

/// By link: whether the path takes it.
pub(super) struct Steps(Vec<Lit>);

impl Steps {
    /// Makes a path, which has the symbols that `lits` choose whenever `when` is true. They determine it.
    pub fn post(graph: &Graph, lits: &[Lit], when: Lit, engine: &mut Engine) -> Steps {
        let mut is_at = Vec::new();
        for nodes in &graph.nodes {
            let node = engine.new_int(IntRange::new(0, nodes.len() as i64 - 1));
            engine.expect_holes(node);
            is_at.extend((0..nodes.len() as i64).map(|number| engine.equals(node, number)));
        }
        let is_taken: Vec<Lit> = graph.links.iter().map(|_| engine.new_bool()).collect();
        for (link, &taken) in graph.links.iter().zip(&is_taken) {
            engine.add_clause([!taken, is_at[link.from as usize]]);
            engine.add_clause([!taken, is_at[link.to as usize]]);
            engine.add_clause([!taken, lits[link.choice as usize], !when]);
        }
        let one_of = |links: &[u32]| links.iter().map(|link| is_taken[*link as usize]).collect::<Vec<_>>();
        for node in 0..graph.end() {
            engine.add_clause(one_of(graph.leaving.successors(node)).into_iter().chain([!is_at[node as usize]]));
            engine
                .add_clause(one_of(graph.entering.successors(node + 1)).into_iter().chain([!is_at[node as usize + 1]]));
        }
        for (choice, lit) in (0..).zip(lits) {
            engine.add_clause(one_of(graph.labelled.successors(choice)).into_iter().chain([!*lit, !when]));
        }
        Steps(is_taken)
    }

    /// Makes the `costs` of the links that are taken add up to at most `total`, whenever `when` is true.
    pub fn bound_cost(&self, graph: &Graph, costs: &[i64], total: View, when: Lit, engine: &mut Engine) {
        let mut to_end = vec![UNREACHABLE; graph.end() as usize];
        to_end.push(0);
        for (link, cost) in graph.links.iter().zip(costs).rev() {
            to_end[link.from as usize] = to_end[link.from as usize].min(cost + to_end[link.to as usize]);
        }
        let reduced = |number: usize| {
            let link = graph.links[number];
            costs[number] + to_end[link.to as usize] - to_end[link.from as usize]
        };
        let mut excess = LinearSum::default().with(-1, total).plus(to_end[0].into());
        for links in graph.layers.iter().map(Range::clone) {
            let step = engine.new_int(IntRange::new(0, links.clone().map(reduced).max().unwrap_or(0)));
            let choices = links.map(|link| Choice { selector: self.0[link], cell: View::constant(reduced(link)) });
            element::post(engine, choices.collect(), step);
            excess.add_view(1, step);
        }
        linear::post(engine, when, excess, Relation::Le);
    }
}
