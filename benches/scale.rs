//! Builds and propagates n variables and n three-term constraints, for n of 10^5 and 10^6, each in a process of its
//! own. It prints the times, their ratio, and the peak memory where the system tells it.

use std::process::Command;
use std::time::Instant;

use cp::prelude::*;

/// Root propagation fixes every variable, one after the other, so there is no search to time.
fn build_and_propagate(n: usize) -> Result<f64, cp::Error> {
    let start = Instant::now();
    let chain = model! {
        var x: [-1000..=1000; n];
        for i in 2..n {
            x[i] == x[i - 1] - x[i - 2];
        }
        // Last, so that the constraints above are posted on open variables.
        x[0] == 1 && x[1] == 2;
    }?;
    let outcome = chain.solve();
    assert_eq!((outcome.status(), outcome.stats().nodes), (Status::Feasible, 0));
    Ok(start.elapsed().as_secs_f64())
}

fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Ok(size) = std::env::var("CP_SCALE") {
        println!("{} s, peak memory {}", build_and_propagate(size.parse()?)?, peak_memory().unwrap_or_default());
        return Ok(());
    }
    let mut best = [f64::INFINITY; 2];
    for _ in 0..3 {
        for (size, best) in ["100000", "1000000"].into_iter().zip(&mut best) {
            let line =
                String::from_utf8(Command::new(std::env::current_exe()?).env("CP_SCALE", size).output()?.stdout)?;
            print!("{size:>8}: {line}");
            *best = best.min(line.split(' ').next().unwrap_or_default().parse()?);
        }
    }
    println!("ratio of the best times: {:.1}", best[1] / best[0]);
    Ok(())
}
