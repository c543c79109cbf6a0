//! Checks the violations that a local search reads, and the solutions that it finds.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::kernel::propagation::Budget;
use crate::local_search::{Network, audit};
use crate::params::Params;
use crate::portfolio::presolved::Presolved;
use crate::{Model, Options, Search, Status};

/// Walks through the assignments of `model`, which has just these `solutions`.
pub(crate) fn walk(model: &Arc<Model>, solutions: &BTreeSet<Vec<i64>>, seed: u64) {
    // Where a structure keeps a constraint, its violation is not used.
    let params = Arc::new(Params { local_structures: !seed.is_multiple_of(3), ..Params::DEFAULT });
    let options = Options::default().with_params(&params).presolve(seed % 4 == 1).seed(seed);
    let flat =
        Presolved::new(model, &options, &Budget::default()).expect("the model is valid").expect("it has no limit").flat;
    if let Some(network) = Network::new(&flat, std::iter::empty(), &params, &mut Budget::default()) {
        audit(&network, 24, seed);
    }
    let mut search = Search::new(model.clone(), options.shrunk().local_search().failure_limit(8).node_limit(32))
        .expect("the model is valid");
    let found = search.next_solution().map(|solution| solution.values.integers);
    assert!(found.as_ref().is_none_or(|found| solutions.contains(found)), "local search has found a wrong solution");
    assert_eq!(search.status(), if found.is_some() { Status::Feasible } else { Status::Unknown });
}
