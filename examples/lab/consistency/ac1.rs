//! AC-1 remembers nothing: after any change, it revises every arc again.

use super::revise;
use crate::network::{Domains, Network, WipeOut};

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    let mut changed = true;
    while changed {
        changed = false;
        for (x, y) in network.arcs() {
            changed |= revise(network, domains, x, y)?;
        }
    }
    Ok(())
}
