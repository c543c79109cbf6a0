//! Counts the solutions of 14 queens on one thread and on two, in turns, and takes the best of three times.

use std::time::{Duration, Instant};

use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let n = 14;
    let queens = model! {
        var q: [0..n; n];
        for slope in [-1, 0, 1] {
            all_different_with((0..n).map(|i| q[i] + slope * i as i64), Consistency::Value);
        }
    }?;
    let mut best = [Duration::MAX; 2];
    for threads in [1, 2].repeat(3) {
        let start = Instant::now();
        assert_eq!(queens.solver().learning(false).threads(threads).solutions().count(), 365_596);
        best[threads - 1] = best[threads - 1].min(start.elapsed());
    }
    let [one, two] = best;
    println!("one thread {one:.2?}, two {two:.2?}: {:.2}x", one.div_duration_f64(two));
    Ok(())
}
