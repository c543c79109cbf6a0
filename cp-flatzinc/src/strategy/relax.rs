//! `relax_and_reconstruct`: large neighbourhood search that keeps each variable by chance.

use cp_engine::AnyVar;
use cp_engine::search::{Decision, Lns, Neighbourhood, Node, Restarts};

use crate::error::Checked;

/// The failures that a neighbourhood gets, unless a restart annotation gives a scale.
const FAILURE_LIMIT: u64 = 100;

#[derive(Clone)]
pub struct Relax {
    variables: Vec<AnyVar>,
    /// The chance in a hundred that a variable keeps its value.
    percentage: u64,
}

impl Relax {
    pub fn new(variables: Vec<AnyVar>, percentage: i64) -> Checked<Relax> {
        match percentage {
            0..=100 => Ok(Relax { variables, percentage: percentage.unsigned_abs() }),
            _ => Err("the percentage must be from 0 to 100".into()),
        }
    }
}

impl Neighbourhood for Relax {
    fn keep(&mut self, _: f64, top: &mut Node) -> Vec<Decision> {
        top.shuffle(&mut self.variables);
        let kept = |&x: &AnyVar| {
            top.last_solution(x).filter(|_| top.random(100) < self.percentage).map(|value| Decision::assign(x, value))
        };
        self.variables.iter().filter_map(kept).collect()
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.variables.clone()
    }
}

/// The move that searches each of `neighbourhoods` in turn, for as long as the first of `restarts` takes.
pub fn in_turn(neighbourhoods: Vec<Relax>, restarts: Option<Restarts>) -> Lns {
    let failure_limit = match restarts {
        Some(
            Restarts::Constant(scale)
            | Restarts::Linear(scale)
            | Restarts::Luby(scale)
            | Restarts::Geometric { scale, .. },
        ) => scale,
        _ => FAILURE_LIMIT,
    };
    neighbourhoods.into_iter().fold(Lns::new(), |lns, relax| lns.with(relax, failure_limit))
}
