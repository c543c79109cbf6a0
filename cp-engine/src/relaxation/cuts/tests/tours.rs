//! Subtour cuts on small random graphs.

use rand::seq::IndexedRandom;

use super::*;

fn complete(nodes: usize, has_arc: impl FnMut(&(usize, usize)) -> bool) -> Tour {
    let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))).filter(has_arc);
    Tour { nodes, arcs: pairs.enumerate().map(|(index, (from, to))| (from, to, column(index))).collect() }
}

/// Each choice of one arc out of and one into every node, and whether those that are not loops make one cycle.
fn assignments(tour: &Tour) -> Vec<(Vec<i128>, bool)> {
    let leaving = |node| tour.arcs.iter().filter(|arc| arc.0 == node).map(|arc| arc.1).collect();
    let mut successors = combinations(&(0..tour.nodes).map(leaving).collect::<Vec<_>>());
    successors.retain(|next| (0..tour.nodes).all(|node| next.contains(&node)));
    let describe = |next: Vec<usize>| {
        let present: Vec<usize> = (0..tour.nodes).filter(|&node| next[node] != node).collect();
        let cycle = |first| std::iter::successors(Some(first), |&it| Some(next[it]).filter(|&it| it != first)).count();
        let is_tour = present.first().is_none_or(|&first| cycle(first) == present.len());
        (tour.arcs.iter().map(|arc| i128::from(next[arc.0] == arc.1)).collect(), is_tour)
    };
    successors.into_iter().map(describe).collect()
}

/// The most by which the point violates any subtour inequality.
fn greatest_violation(tour: &Tour, values: &[f64]) -> f64 {
    let total = |counts: &dyn Fn(usize, usize) -> bool| -> f64 {
        tour.arcs.iter().filter(|arc| counts(arc.0, arc.1)).map(|arc| arc.2.value(values)).sum()
    };
    let violation = |inside: Vec<bool>| {
        let absences = |side| {
            let nodes = (0..tour.nodes).filter(|&node| inside[node] == side);
            nodes.map(|node| total(&|from, to| from == node && to == node)).fold(1.0, f64::min)
        };
        1.0 - absences(true) - absences(false) - total(&|from, to| inside[from] && !inside[to])
    };
    combinations(&vec![vec![false, true]; tour.nodes]).into_iter().map(violation).fold(0.0, f64::max)
}

#[test]
fn subtour_cuts_keep_every_tour_and_miss_no_violation() {
    run_cases(500, &[Family::Subtour], 100, |seed, rng| {
        let (nodes, loops) = (rng.random_range(4..=6), [0.0, 0.4][rng.random_range(0..2)]);
        let tour = complete(nodes, |(from, to)| rng.random_bool(if from == to { loops } else { 0.8 }));
        let assignments = assignments(&tour);
        let mut values = vec![0.0; tour.arcs.len()];
        for share in [0.7, 0.2, 0.1] {
            let Some((taken, _)) = assignments.choose(rng) else { return Vec::new() };
            values.iter_mut().zip(taken).for_each(|(value, &taken)| *value += share * taken as f64);
        }
        let extents = vec![Extent::integers(0, 1); values.len()];
        let is_cut = !separate(|cuts| subtours(&bare(&extents, &values), &tour, cuts)).is_empty();
        assert_eq!(is_cut, greatest_violation(&tour, &values) > 0.01, "seed {seed}");

        spoil(rng, &mut values);
        let found = separate(|cuts| subtours(&bare(&extents, &values), &tour, cuts));
        let tours = assignments.into_iter().filter(|it| it.1).map(|it| Solution::integers(it.0));
        check(seed, &found, &values, &tours.collect::<Vec<_>>());
        found
    });
}

#[test]
fn a_short_subtour_is_cut_by_its_own_arcs() {
    let (tour, next) = (complete(6, |(from, to)| from != to), [1, 0, 3, 4, 5, 2]);
    let values: Vec<f64> = tour.arcs.iter().map(|arc| f64::from(next[arc.0] == arc.1)).collect();
    let found = separate(|cuts| subtours(&bare(&[Extent::integers(0, 1); 30], &values), &tour, cuts));
    assert_eq!(found.into_iter().map(|cut| cut.row).collect::<Vec<_>>(), [at_most(&[(0, 1), (5, 1)], 1)]);
}
