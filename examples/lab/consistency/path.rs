//! Path consistency removes pairs of values: a pair stays if every third variable has a value that suits both.
//!
//! This is PC-1. A domain is kept as the relation of a variable with itself, so the result is arc consistent too.

use crate::network::{Domains, Network, WipeOut, keep};

/// `pairs[x][y][a][b]` says whether `x` may still be `a` while `y` is `b`.
pub type Pairs = Vec<Vec<Vec<Vec<bool>>>>;

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    let pairs = consistent_pairs(network, domains);
    for x in network.variables() {
        keep(&mut domains[x], |a| pairs[x][x][a][a])?;
    }
    Ok(())
}

/// The pairs that the constraints allow, with a relation between every two variables.
fn allowed_pairs(network: &Network, domains: &Domains) -> Pairs {
    let allows = |x: usize, y: usize, a, b| {
        domains[x].contains(&a)
            && domains[y].contains(&b)
            && if x == y { a == b } else { network.allows((x, a), (y, b)) }
    };
    let relation = |x, y| network.values().map(|a| network.values().map(|b| allows(x, y, a, b)).collect()).collect();
    network.variables().map(|x| network.variables().map(|y| relation(x, y)).collect()).collect()
}

pub fn consistent_pairs(network: &Network, domains: &Domains) -> Pairs {
    let mut pairs = allowed_pairs(network, domains);
    let mut changed = true;
    while changed {
        changed = false;
        for via in network.variables() {
            for x in network.variables() {
                for y in network.variables().skip(x) {
                    changed |= revise(network, &mut pairs, [x, via, y]);
                }
            }
        }
    }
    pairs
}

/// Removes the pairs of `x` and `y` that no value of `via` suits, and says whether there were any.
fn revise(network: &Network, pairs: &mut Pairs, [x, via, y]: [usize; 3]) -> bool {
    let mut changed = false;
    for a in network.values() {
        for b in network.values() {
            let suits = |c: usize| network.check(pairs[x][via][a][c]) && network.check(pairs[via][y][c][b]);
            if pairs[x][y][a][b] && !network.values().any(suits) {
                pairs[x][y][a][b] = false;
                pairs[y][x][b][a] = false;
                changed = true;
            }
        }
    }
    changed
}
