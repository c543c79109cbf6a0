//! The linear form of a diagram: one unit flows from the root to the end. It is the convex hull of the paths.

use super::graph::Graph;
use crate::arithmetic::IntRange;
use crate::kernel::store::{Lit, View};
use crate::relaxation::{Affine, Writer};

/// `lits` are by choice. Each total comes with the cost of each link.
pub(super) fn relax(
    graph: &Graph,
    lits: &[Lit],
    totals: impl Iterator<Item = (View, impl Iterator<Item = i64>)>,
    lp: &mut Writer,
) {
    if !lp.has_room(3 * graph.links.len()) {
        return;
    }
    let flows: Vec<Affine> = graph.links.iter().map(|_| lp.helper(IntRange::new(0, 1))).collect();
    let (mut balances, mut labelled) =
        (vec![Affine::default(); graph.end() as usize + 1], vec![Affine::default(); lits.len()]);
    balances[0] = Affine::constant(1);
    for (link, flow) in graph.links.iter().zip(&flows) {
        balances[link.from as usize].add(-1, flow);
        balances[link.to as usize].add(1, flow);
        labelled[link.choice as usize].add(1, flow);
    }
    // The balance of the end follows from the others.
    balances.pop();
    balances.into_iter().for_each(|balance| lp.equal_to_zero(Lit::TRUE, balance));
    for (total, lit) in labelled.into_iter().zip(lits) {
        let lit = lp.lit(*lit);
        lp.equal_to_zero(Lit::TRUE, total.plus(-1, &lit));
    }
    for (total, costs) in totals {
        let rest = flows.iter().zip(costs).fold(lp.view(total), |rest, (flow, cost)| rest.plus(-cost, flow));
        lp.equal_to_zero(Lit::TRUE, rest);
    }
}
