//! Algorithms that remove values which are in no solution, without search.

pub mod ac1;
pub mod ac3;
pub mod ac4;
pub mod ac6;
pub mod node;
pub mod path;

use crate::network::{Domains, Network, Variable, WipeOut, keep};

pub type Algorithm = fn(&Network, &mut Domains) -> Result<(), WipeOut>;

/// They all reach the same fixpoint, and differ in what they remember on the way.
pub const ARC_ALGORITHMS: [(&str, Algorithm); 4] =
    [("AC-1", ac1::enforce), ("AC-3", ac3::enforce), ("AC-4", ac4::enforce), ("AC-6", ac6::enforce)];

/// What node consistency and then `algorithm` leave of the full domains.
pub fn fixpoint(network: &Network, algorithm: Algorithm) -> Result<Domains, WipeOut> {
    let mut domains = network.full_domains();
    node::enforce(network, &mut domains)?;
    algorithm(network, &mut domains)?;
    Ok(domains)
}

/// Removes the values of `x` that have no support in `y`, and says whether there were any.
pub fn revise(network: &Network, domains: &mut Domains, x: Variable, y: Variable) -> Result<bool, WipeOut> {
    let [of_x, of_y] = domains.get_disjoint_mut([x, y]).expect("an arc joins two variables");
    keep(of_x, |a| of_y.iter().any(|&b| network.allows((x, a), (y, b))))
}
