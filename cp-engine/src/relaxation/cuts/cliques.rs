//! Clique inequalities: of literals that conflict in pairs, at most one is true.
//!
//! A clique is grown greedily from each literal that is positive at the point. One that is violated is then extended
//! with literals that are zero, which keeps the next point from moving to them.

use super::conflicts::ConflictGraph;
use super::inequality::{Inequality, Literal};
use super::{Cuts, Family, Point, Structure, TOLERANCE};

pub(crate) fn cliques(point: &Point, structure: &Structure, cuts: &mut Cuts) {
    let graph = &structure.conflicts;
    if cuts.is_exhausted() || graph.members().is_empty() {
        return;
    }
    let value = |literal: Literal| literal.value(point.values);
    let support = graph.subgraph(|literal| value(literal) > TOLERANCE);
    cuts.spend(graph.literals() + graph.members().len() + 16 * support.members().len());
    let mut seeds = support.members().to_vec();
    sort_by_value(&mut seeds, point);

    let mut is_cut = vec![false; graph.literals()];
    let mut grower = Grower { point, marks: vec![0; graph.literals()], mark: 0 };
    for seed in seeds {
        if cuts.is_exhausted() {
            return;
        }
        if is_cut[seed.index()] {
            continue;
        }
        let mut clique = vec![seed];
        grower.grow(&support, &mut clique, usize::MAX, cuts);
        if clique.iter().map(|&literal| value(literal)).sum::<f64>() > 1.0 + 100.0 * TOLERANCE {
            clique.iter().for_each(|literal| is_cut[literal.index()] = true);
            grower.grow(graph, &mut clique, point.params.clique_cut_extension, cuts);
            let mut cut = Inequality::at_most(1);
            let built = clique.iter().try_for_each(|&literal| cut.add_literal(1, literal));
            cuts.offer(point, Family::Clique, built.map(|()| cut));
        }
    }
}

/// Greatest first, and each once.
fn sort_by_value(literals: &mut Vec<Literal>, point: &Point) {
    literals.sort_unstable_by(|a, b| b.value(point.values).total_cmp(&a.value(point.values)).then(a.cmp(b)));
    literals.dedup();
}

struct Grower<'a> {
    point: &'a Point<'a>,
    /// By literal. Those that equal `mark` are the neighbours of the last literal to be looked at.
    marks: Vec<u64>,
    mark: u64,
}

impl Grower<'_> {
    /// Adds up to `most` literals to a clique, each time the greatest that conflicts with all of it.
    fn grow(&mut self, graph: &ConflictGraph, clique: &mut Vec<Literal>, most: usize, cuts: &mut Cuts) {
        let mut candidates: Vec<Literal> = graph.neighbourhood(clique[0]).filter(|&it| it != clique[0]).collect();
        cuts.spend(10 + candidates.len());
        for &member in &clique[1..] {
            self.keep_neighbours(graph, member, &mut candidates, cuts);
        }
        cuts.spend(8 * candidates.len());
        sort_by_value(&mut candidates, self.point);
        for _ in 0..most {
            let Some(&greatest) = candidates.first() else { return };
            clique.push(greatest);
            self.keep_neighbours(graph, greatest, &mut candidates, cuts);
        }
    }

    fn keep_neighbours(&mut self, graph: &ConflictGraph, of: Literal, candidates: &mut Vec<Literal>, cuts: &mut Cuts) {
        self.mark += 1;
        let mut visits = candidates.len();
        for neighbour in graph.neighbourhood(of) {
            self.marks[neighbour.index()] = self.mark;
            visits += 1;
        }
        cuts.spend(2 + visits / 2);
        candidates.retain(|&candidate| candidate != of && self.marks[candidate.index()] == self.mark);
    }
}
