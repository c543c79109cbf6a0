//! The feasibility pump (Fischetti, Glover and Lodi, 2005), with a share of the objective that fades (Achterberg and
//! Berthold, 2007): round the solution, find the nearest point of the relaxation, and again.

use cp_simplex::{Limits, Status};
use rand::RngExt;
use rand::rngs::SmallRng;

use super::lp::Lp;
use super::row::Column;
use crate::kernel::propagation::Engine;

impl Lp {
    /// A point of the relaxation at the root that is nearly whole, starting from `values`, after at most `work`.
    pub fn pump(&mut self, mut values: Vec<f64>, work: u64, rng: &mut SmallRng, engine: &mut Engine) -> Vec<f64> {
        let (mut simplex, end) = (self.simplex.clone(), self.simplex.work() + work);
        let columns = || (0..self.root.len() as u32).map(Column);
        let integers: Vec<(Column, f64, f64)> = columns()
            .filter_map(|column| Some((column, self.subjects[column.index()].bounds(&engine.store)?)))
            .map(|(column, (lower, upper))| (column, lower as f64, upper as f64))
            .filter(|it| !self.is_cost(it.0))
            .collect();
        integers.iter().for_each(|&(column, lower, upper)| simplex.set_bounds(column, lower, upper));
        let norm = self.objective.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
        let mut weight = (integers.len() as f64).sqrt() / norm.max(1.0);
        let (mut targets, mut best) = (vec![f64::NAN; values.len()], (f64::INFINITY, values.clone()));
        for _ in 0..engine.store.params.pump_rounds {
            let miss = |&(column, ..): &(Column, f64, f64)| values[column.index()] - values[column.index()].round();
            let distance: f64 = integers.iter().map(|it| miss(it).abs()).sum();
            if distance < best.0 {
                best = (distance, values.clone());
            }
            if distance < 1e-6 || simplex.work() >= end {
                break;
            }
            let is_stuck = integers.iter().all(|it| targets[it.0.index()] == values[it.0.index()].round());
            let mut costs = vec![0.0; values.len()];
            for it @ &(column, lower, upper) in &integers {
                let flips = is_stuck && rng.random::<f64>() < miss(it).abs();
                let target = values[column.index()].round() + if flips { miss(it).signum() } else { 0.0 };
                targets[column.index()] = target;
                // The distance to a value between the bounds is not linear. Rounding at the end sees to those.
                costs[column.index()] = f64::from(i8::from(target <= lower) - i8::from(target >= upper));
            }
            weight *= engine.store.params.pump_fading;
            self.objective.terms.iter().for_each(|&(column, cost)| costs[column.index()] += weight * cost as f64);
            columns().for_each(|column| simplex.set_cost(column, costs[column.index()]));
            engine.budget.spend(4 * values.len() as u64);
            if simplex.solve(Limits { work: end.saturating_sub(simplex.work()), ..Limits::NONE }) != Status::Optimal {
                break;
            }
            values = columns().map(|column| simplex.value(column)).collect();
        }
        engine.budget.spend(simplex.work().saturating_sub(self.simplex.work()));
        best.1
    }
}
