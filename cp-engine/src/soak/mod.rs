//! Random whole models, asked random questions with random settings, against brute force.
//!
//! `CP_CASES=1000000 cargo test --release -p cp-engine --lib soak` is the long run. `CP_SEED` sets the first seed.

mod globals;
mod questions;
mod specimen;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::harness::{OnFailure, seeds};
use specimen::Specimen;

#[test]
fn whole_models_agree_with_brute_force() {
    let (mut feasible, mut infeasible) = (0_u64, 0_u64);
    for seed in seeds(1500) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let _context = OnFailure(|| format!("CP_SEED={seed} CP_CASES=1"));
        let specimen = Specimen::new(&mut rng);
        questions::ask(&specimen, &mut rng);
        *if specimen.solutions().next().is_some() { &mut feasible } else { &mut infeasible } += 1;
    }
    println!("{feasible} feasible and {infeasible} infeasible models");
    assert!(feasible + infeasible < 100 || feasible.min(infeasible) > (feasible + infeasible) / 10);
}
