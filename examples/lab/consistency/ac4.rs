//! AC-4 remembers every support. It checks all pairs at the start, and from then on only counts down.

use std::collections::HashMap;

use crate::network::{Domains, Network, Value, Variable, WipeOut, keep};

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    // For `x = a` and a neighbour: how many of the neighbour's values support it.
    let mut supports: HashMap<(Variable, Value, Variable), usize> = HashMap::new();
    // For `y = b`: all that it supports.
    let mut dependants: HashMap<(Variable, Value), Vec<(Variable, Value)>> = HashMap::new();
    let mut removed = Vec::new();

    for (x, y) in network.arcs() {
        for a in domains[x].clone() {
            let mut count = 0;
            for &b in domains[y].iter().filter(|&&b| network.allows((x, a), (y, b))) {
                count += 1;
                dependants.entry((y, b)).or_default().push((x, a));
            }
            supports.insert((x, a, y), count);
            if count == 0 {
                keep(&mut domains[x], |value| value != a)?;
                removed.push((x, a));
            }
        }
    }

    while let Some((y, b)) = removed.pop() {
        for (x, a) in dependants.remove(&(y, b)).unwrap_or_default() {
            let count = supports.get_mut(&(x, a, y)).expect("each dependant was counted");
            *count -= 1;
            if *count == 0 && keep(&mut domains[x], |value| value != a)? {
                removed.push((x, a));
            }
        }
    }
    Ok(())
}
