//! AC-3 remembers which arcs a change can have affected, and revises only those.

use std::collections::VecDeque;

use super::revise;
use crate::network::{Domains, Network, Variable, WipeOut};

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    propagate(network, domains, network.arcs().collect())
}

/// Restores arc consistency, given that only the arcs in `queue` may lack it.
pub fn propagate(
    network: &Network,
    domains: &mut Domains,
    mut queue: VecDeque<(Variable, Variable)>,
) -> Result<(), WipeOut> {
    while let Some((x, y)) = queue.pop_front() {
        if revise(network, domains, x, y)? {
            // What `x` lost was allowed with no value of `y`, so `y` lost no support.
            for z in network.neighbours(x).filter(|&z| z != y) {
                if !queue.contains(&(z, x)) {
                    queue.push_back((z, x));
                }
            }
        }
    }
    Ok(())
}
