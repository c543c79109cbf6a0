//! Solves each system, and prints its roots, its boxes and the best of three times. An argument keeps the systems whose
//! names contain it.

mod systems;

use std::time::{Duration, Instant};

fn main() -> Result<(), cp::Error> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("system               roots proved unproved  boxes   Ibex  seconds");
    for system in systems::SYSTEMS.iter().filter(|system| system.name.contains(&filter)) {
        let (mut best, systems::Tally { proved, unproved, boxes }) = (Duration::MAX, (system.solve)()?);
        for _ in 0..3 {
            let start = Instant::now();
            (system.solve)()?;
            best = best.min(start.elapsed());
        }
        let systems::System { name, roots, peer_boxes, .. } = system;
        println!("{name:20} {roots:5} {proved:6} {unproved:8} {boxes:6} {peer_boxes:6} {:8.4}", best.as_secs_f64());
    }
    Ok(())
}
