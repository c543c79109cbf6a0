//! Solves random problems of rising tightness.

use crate::random::{Class, Random};
use crate::search::{Goal, Method, solve};
use crate::table::Table;

pub const SAMPLES: usize = 51;
const STEPS: u32 = 20;

/// The results of the samples at one tightness.
pub struct Point {
    pub tightness: f64,
    pub satisfiable_share: f64,
    pub median_checks: u64,
}

pub fn sweep(class: Class) -> Vec<Point> {
    let mut random = Random(1);
    (1..STEPS).map(|step| measure(class, f64::from(step) / f64::from(STEPS), &mut random)).collect()
}

fn measure(class: Class, tightness: f64, random: &mut Random) -> Point {
    let (mut satisfiable, mut efforts) = (0, Vec::new());
    for _ in 0..SAMPLES {
        let network = class.sample(tightness, random);
        let (findings, checks) = network.counting(|| solve(&network, Method::ForwardChecking, Goal::FirstSolution));
        satisfiable += findings.solutions.len();
        efforts.push(checks);
    }
    efforts.sort_unstable();
    Point { tightness, satisfiable_share: satisfiable as f64 / SAMPLES as f64, median_checks: efforts[SAMPLES / 2] }
}

pub fn table(points: &[Point]) -> Table {
    let mut table = Table::new(["tightness", "satisfiable", "median checks"]);
    for point in points {
        let cells = [format!("{:.0}%", 100.0 * point.satisfiable_share), point.median_checks.to_string()];
        table.row(&format!("{:.2}", point.tightness), cells);
    }
    table
}
