//! The consistency algorithms side by side.

use crate::consistency::{ARC_ALGORITHMS, Algorithm, fixpoint, path};
use crate::network::Network;
use crate::queens;
use crate::random::{Class, Random};
use crate::table::Table;

/// `x0 < x1 < ..`: each removal causes another, further along.
pub fn chain(variables: usize, values: usize) -> Network {
    let mut network = Network::new(variables, values);
    for x in 1..variables {
        network.relate(x - 1, x, |a, b| a < b);
    }
    network
}

/// Three neighbours and two colours: each constraint can hold, but not all three.
pub fn triangle() -> Network {
    let mut network = Network::new(3, 2);
    for x in 0..3 {
        network.relate(x, (x + 1) % 3, |a, b| a != b);
    }
    network
}

/// Eight queens, of which the first two are placed by unary constraints.
pub fn started_queens() -> Network {
    let mut network = queens::network(8);
    network.restrict(0, |column| column == 0);
    network.restrict(1, |column| column == 4);
    network
}

pub fn compare() -> Table {
    let random = Class { variables: 10, values: 8, density: 0.5 }.sample(0.55, &mut Random(1));
    let networks = [chain(10, 12), started_queens(), random, triangle()];
    let nothing_more: (&str, Algorithm) = ("node", |_, _| Ok(()));
    let algorithms = [nothing_more].into_iter().chain(ARC_ALGORITHMS).chain([("path", path::enforce as Algorithm)]);

    let mut table = Table::new(["checks (values left)", "chain", "queens", "random", "triangle"]);
    for (name, algorithm) in algorithms {
        let cell = |network: &Network| {
            let (domains, checks) = network.counting(|| fixpoint(network, algorithm));
            format!("{checks} ({})", domains.map_or(0, |domains| domains.concat().len()))
        };
        table.row(name, networks.iter().map(cell));
    }
    table
}
