//! Each global constraint's propagator against its decomposition, at a usual size and at ten times that.
//!
//! `cargo bench --bench globals -- table` runs the benchmarks whose names contain `table`. `CP_LIMIT` is the time limit
//! of a run in seconds, and `CP_LEARNING=0` turns learning off. `-- growth` fits the growth of every constraint
//! instead, and `-- growth circuit` that of some.

mod catalogue;
mod growth;
mod resources;
mod sequences;

use std::time::{Duration, Instant};

use cp::{Model, Problem};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const TWO_FORMS: &[&str] = &["global", "decomposition"];

/// One problem, in several forms that have the same answer.
struct Benchmark {
    name: &'static str,
    /// The usual size.
    size: usize,
    forms: &'static [&'static str],
    /// Makes the model of a size, in a form.
    build: fn(usize, &str) -> Model,
}

/// A fixed stream of numbers, so that every form gets the same instance.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let filter = arguments.next().unwrap_or_default();
    let limit = Duration::try_from_secs_f64(std::env::var("CP_LIMIT").map_or(Ok(5.0), |text| text.parse())?)?;
    let learning = std::env::var("CP_LEARNING").map_or(true, |text| text != "0");
    if filter == "growth" {
        return growth::run(&arguments.next().unwrap_or_default(), limit, learning);
    }
    println!(
        "{:<26} {:>7} {:<14} {:>8} {:>9} {:>8}  answer",
        "benchmark", "size", "form", "seconds", "failures", "heap MB"
    );
    let families = [sequences::BENCHMARKS, resources::BENCHMARKS];
    for Benchmark { name, size, forms, build } in families.into_iter().flatten().filter(|it| it.name.contains(&filter))
    {
        for size in [*size, 10 * size] {
            for form in *forms {
                HEAP.reset_peak_usage();
                let start = Instant::now();
                let outcome = Problem::new(build(size, form))?.solver().learning(learning).time_limit(limit).solve();
                let (seconds, heap) = (start.elapsed().as_secs_f64(), HEAP.peak_usage_as_mb());
                let (failures, status) = (outcome.stats().failures, outcome.status());
                let best = outcome.objective().and_then(|it| it.value()).map_or(String::new(), |it| it.to_string());
                println!("{name:<26} {size:>7} {form:<14} {seconds:>8.3} {failures:>9} {heap:>8.1}  {status:?} {best}");
            }
        }
    }
    Ok(())
}
