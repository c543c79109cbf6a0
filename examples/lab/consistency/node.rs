//! Node consistency: each value satisfies the unary constraints. One pass is enough.

use crate::network::{Domains, Network, WipeOut, keep};

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    for x in network.variables() {
        keep(&mut domains[x], |a| network.allows_value(x, a))?;
    }
    Ok(())
}
