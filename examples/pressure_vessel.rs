//! A design that is not convex: the cheapest tank with rounded ends that holds a given volume (Sandgren, 1990). Its
//! plates come in sixteenths of an inch. The answer is proved to be feasible, and to be the best there is.

use std::f64::consts::PI;

use cp::prelude::*;

model! {
    fn design(volume: f64) -> Vessel {
        var shell_sixteenths, head_sixteenths: 1..=99;
        var radius, length: real(10.0..=200.0);
        let (shell, head) = (shell_sixteenths as f64 / 16.0, head_sixteenths as f64 / 16.0);

        #[label("strength")]
        shell >= 0.0193 * radius && head >= 0.00954 * radius;
        #[label("volume")]
        PI * radius.powi(2) * (length + 4.0 / 3.0 * radius) >= volume;

        let material = 0.6224 * shell * radius * length + 1.7781 * head * radius.powi(2);
        let welding = shell.powi(2) * (3.1661 * length + 19.84 * radius);
        minimize material + welding;
    }
}

fn solve() -> Result<Outcome<Vessel>, cp::Error> {
    Ok(design(1_296_000.0)?.solver().real_gap(0.0, 1e-8)?.solve())
}

fn main() -> Result<(), cp::Error> {
    let outcome = solve()?;
    if let Some((best, cost)) = outcome.solution().zip(outcome.real_objective()) {
        println!("shell {}/16, heads {}/16", best.shell_sixteenths, best.head_sixteenths);
        println!("radius {:.6}, length {:.6}", best.radius.mid(), best.length.mid());
        println!(
            "{:?}: it costs {:.5}, and none costs under {:.5}",
            outcome.status(),
            cost.value().unwrap_or(f64::NAN),
            cost.bound()
        );
    }
    println!("{}", outcome.stats());
    Ok(())
}

#[test]
fn has_the_published_optimum() {
    let outcome = solve().unwrap();
    let (best, cost) = (outcome.solution().unwrap(), outcome.real_objective().unwrap());
    assert_eq!((outcome.status(), outcome.certainty()), (Status::Optimal, Some(Certainty::Proved)));
    assert_eq!((best.shell_sixteenths, best.head_sixteenths), (13, 7));
    assert!(
        (6059.714..6_059.714_336).contains(&cost.bound()) && (6_059.714_335..6059.715).contains(&cost.value().unwrap())
    );
}
