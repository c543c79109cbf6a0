//! AC-6 remembers one support, the least. When that goes it looks further up, so no arc checks a pair twice.

use std::collections::{HashMap, VecDeque};

use crate::network::{Domains, Network, Value, Variable, WipeOut, keep};

/// `x = a` needs a support in `y`, and no value below `from` is one.
struct Need {
    x: Variable,
    a: Value,
    y: Variable,
    from: Value,
}

pub fn enforce(network: &Network, domains: &mut Domains) -> Result<(), WipeOut> {
    let mut open = VecDeque::new();
    for (x, y) in network.arcs() {
        open.extend(domains[x].iter().map(|&a| Need { x, a, y, from: 0 }));
    }
    // For `y = b`: the needs that it meets, each ready to go on from the next value.
    let mut met_by: HashMap<(Variable, Value), Vec<Need>> = HashMap::new();

    while let Some(Need { x, a, y, from }) = open.pop_front() {
        if !domains[x].contains(&a) {
            continue;
        }
        match domains[y].iter().find(|&&b| b >= from && network.allows((x, a), (y, b))) {
            Some(&b) => met_by.entry((y, b)).or_default().push(Need { x, a, y, from: b + 1 }),
            None => {
                keep(&mut domains[x], |value| value != a)?;
                open.extend(met_by.remove(&(x, a)).unwrap_or_default());
            }
        }
    }
    Ok(())
}
