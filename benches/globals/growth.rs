//! Fits the exponents by which the time and the memory of a first solution grow with the size of each constraint.

use std::error::Error;
use std::time::{Duration, Instant};

use cp::{Model, Problem};

use super::HEAP;
use super::catalogue::{Entry, catalogue};

/// A logarithm and the caches add about this much to a fitted exponent.
const TOLERANCE: f64 = 0.35;

/// The time that this thread has run, where the system tells it. Other programs do not add to that.
fn processor_time() -> Option<Duration> {
    std::thread::yield_now();
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(text.split(' ').next()?.parse().ok()?))
}

/// The seconds and the peak heap in MB for building, loading and a first solution, if one comes within `limit`.
fn measure(entry: &Entry, size: usize, limit: Duration, learning: bool) -> Result<Option<[f64; 2]>, Box<dyn Error>> {
    HEAP.reset_peak_usage();
    let (start, used) = (Instant::now(), processor_time());
    let mut model = Model::new();
    let constraint = (entry.build)(&mut model, size);
    model.post(constraint);
    // Another subsolver would start at some size, and add a step to the curve.
    let problem = Problem::new(model)?;
    let solver = problem.solver().param("subsolver_relaxation", false)?.param("subsolver_plain", false)?;
    let outcome = solver.learning(learning).time_limit(limit).solve();
    let time = processor_time().zip(used).map_or(start.elapsed(), |(now, before)| now - before);
    Ok(outcome.solution().map(|_| [time.as_secs_f64(), HEAP.peak_usage_as_mb().into()]))
}

/// The slope of the least squares line through the logarithms of `values`, whose sizes double.
fn exponent(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let middle = (values.len() - 1) as f64 / 2.0;
    let points = (0..).zip(values).map(|(at, value)| (f64::from(at) - middle, value.log2()));
    let (products, squares) = points.fold((0.0, 0.0), |sums, (x, y)| (sums.0 + x * y, sums.1 + x * x));
    products / squares
}

pub fn run(filter: &str, limit: Duration, learning: bool) -> Result<(), Box<dyn Error>> {
    println!(
        "{:<32} {:>7} {:>8} {:>8} {:>5} {:>7} {:>7}",
        "constraint", "size", "seconds", "heap MB", "time", "stated", "memory"
    );
    for entry in catalogue().iter().filter(|entry| entry.name.contains(filter)) {
        let Entry { name, size, stated, .. } = *entry;
        let runs = [size / 4, size / 2, size].into_iter().map(|size| measure(entry, size, limit, learning).transpose());
        let runs = runs.map_while(|run| run).collect::<Result<Vec<_>, _>>()?;
        let Some([seconds, heap]) = runs.get(2) else {
            println!("{name:<32} {:>7} has no solution in time", size >> (2 - runs.len()));
            continue;
        };
        let [time, memory] = [0, 1].map(|at| exponent(runs.iter().map(|run| run[at])));
        let verdict = if time > stated + TOLERANCE || memory > 1.0 + TOLERANCE { "worse" } else { "" };
        println!("{name:<32} {size:>7} {seconds:>8.3} {heap:>8.1} {time:>5.1} {stated:>7.1} {memory:>7.1}  {verdict}");
    }
    Ok(())
}
