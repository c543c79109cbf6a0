//! Queens, to compare searches and orders of variables.

use cp::prelude::*;
use cp::search::{Phase, Restarts, ValueChoice, VariableChoice};

use crate::network::Network;
use crate::search::{Goal, Method, solve};
use crate::table::Table;

/// A variable for each row, whose value is the column of its queen.
pub fn network(n: usize) -> Network {
    let mut network = Network::new(n, n);
    for y in 0..n {
        for x in 0..y {
            network.relate(x, y, |a, b| a != b && a.abs_diff(b) != y - x);
        }
    }
    network
}

model! {
    fn queens(n: usize) -> Board {
        var column: [0..n; n];
        all_different_with(&column, Consistency::Value);
        all_different_with((0..n).map(|row| column[row] + row), Consistency::Value);
        all_different_with((0..n).map(|row| column[row] - row), Consistency::Value);
    }
}

pub fn compare_searches(n: usize) -> Table {
    let (network, mut table) = (network(n), Table::new(["search", "solutions", "nodes", "checks"]));
    for (name, method) in Method::ALL {
        let (findings, checks) = network.counting(|| solve(&network, method, Goal::AllSolutions));
        table.row(name, [findings.solutions.len() as u64, findings.nodes, checks]);
    }
    table
}

/// The engine's work for one solution. Learning and restarts are off, so that only the order differs.
pub fn compare_orders(n: usize) -> Result<Table, cp::Error> {
    let (problem, mut table) = (queens(n)?, Table::new(["order", "nodes", "failures"]));
    for (name, order) in [("input order", VariableChoice::InputOrder), ("first fail", VariableChoice::FirstFail)] {
        let phase = Phase::new(&problem.variables().column, order, ValueChoice::Min);
        let outcome = problem.solver().learning(false).restarts(Restarts::Never).branch(phase)?.solve();
        table.row(name, [outcome.stats().nodes, outcome.stats().failures]);
    }
    Ok(table)
}
