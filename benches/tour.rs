//! Proves the shortest tours of random points in a square. `benches/peers/tour.py` has the same points.
//!
//! Usage: `cargo bench --bench tour -- [CITIES [SEEDS]]`

use std::time::{Duration, Instant};

use cp::prelude::*;

/// The distance between each two of `count` points, rounded.
fn distances(count: usize, seed: u64) -> Vec<((usize, usize), i64)> {
    let mut state = seed;
    let mut coordinate = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % 1000) as f64
    };
    let points: Vec<_> = (0..count).map(|_| (coordinate(), coordinate())).collect();
    let distance = |a: usize, b: usize| (points[a].0 - points[b].0).hypot(points[a].1 - points[b].1).round() as i64;
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| ((a, b), distance(a, b))).collect()
}

fn main() -> Result<(), cp::Error> {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse().ok());
    let (cities, seeds) = (numbers.next().unwrap_or(50), numbers.next().unwrap_or(10));
    for seed in 1..=seeds as u64 {
        let (roads, lengths): (Vec<_>, Vec<_>) = distances(cities, seed).into_iter().unzip();
        let start = Instant::now();
        let problem = model! {
            var tour: graph(cities, &roads);
            tour.is_tour();
            minimize tour.weight(&lengths);
        }?;
        let outcome = problem.solver().time_limit(Duration::from_secs(60)).solve();
        let length = outcome.objective().and_then(|objective| objective.value()).unwrap_or(0);
        let (seconds, failures) = (start.elapsed().as_secs_f64(), outcome.stats().failures);
        println!("seed {seed}: {:?} {length} in {seconds:.3} s, {failures} failures", outcome.status());
    }
    Ok(())
}
