//! Nine square systems of equations from the literature on interval solvers.

use std::f64::consts::TAU;

use cp::prelude::*;

/// What a solver should find.
pub struct System {
    pub name: &'static str,
    pub roots: usize,
    /// The fewest boxes on record for Ibex 2.9.1 with HC4, ACID and Newton. The way of writing a system changes them.
    pub peer_boxes: u64,
    pub solve: fn() -> Result<Tally, cp::Error>,
}

#[derive(Debug)]
pub struct Tally {
    pub proved: usize,
    pub unproved: usize,
    pub boxes: u64,
}

fn tally<S: cp::FromSolution>(problem: Problem<S>) -> Tally {
    let (mut search, mut counts) = (problem.solver().solutions(), [0; 2]);
    while search.next().is_some() {
        counts[usize::from(search.certainty() == Some(Certainty::Proved))] += 1;
    }
    Tally { proved: counts[1], unproved: counts[0], boxes: search.stats().nodes }
}

model! {
    /// `x[i]`, or 0 beyond the ends.
    #[function]
    fn padded(x: &[RealVar], i: usize) -> RealVar {
        if i < x.len() { x[i] } else { 0.0 }
    }

    fn brown(n: usize) -> Brown {
        var x: [real(-1e8..=1e8); n];
        for i in 0..n - 1 {
            x[i] + sum(&x) == (n + 1) as f64;
        }
        product(&x) == 1.0;
    }

    fn broyden_banded(n: usize) -> Banded {
        var x: [real(-100.0..=100.0); n];
        for i in 0..n {
            let band = (i.saturating_sub(5)..n.min(i + 2)).filter(|j| *j != i);
            x[i] * (2.0 + 5.0 * x[i].powi(2)) + 1.0 == sum(band.map(|j| x[j] * (1.0 + x[j])));
        }
    }

    fn broyden_tridiagonal(n: usize) -> Tridiagonal {
        var x: [real(-100.0..=100.0); n];
        for i in 0..n {
            (3.0 - 2.0 * x[i]) * x[i] - padded(&x, i.wrapping_sub(1)) - 2.0 * padded(&x, i + 1) + 1.0 == 0.0;
        }
    }

    fn discrete_boundary(n: usize) -> Boundary {
        var x: [real(-100.0..=100.0); n];
        let steps = (n + 1) as f64;
        for i in 0..n {
            let force = (x[i] + (i + 1) as f64 / steps + 1.0).powi(3) / (2.0 * steps * steps);
            2.0 * x[i] - padded(&x, i.wrapping_sub(1)) - padded(&x, i + 1) + force == 0.0;
        }
    }

    fn yamamura(n: usize) -> Yamamura {
        var x: [real(-1e8..=1e8); n];
        for i in 0..n {
            2.5 * x[i].powi(3) - 10.5 * x[i].powi(2) + 11.8 * x[i] + sum(&x) == (i + 1) as f64;
        }
    }

    fn brent(n: usize) -> Brent {
        var x: [real(-1e8..=1e8); n];
        for i in 0..n {
            let (before, after) = (padded(&x, i.wrapping_sub(1)), if i + 1 < n { x[i + 1] } else { 20.0 });
            3.0 * x[i] * (after - 2.0 * x[i] + before) + (after - before).powi(2) / 4.0 == 0.0;
        }
    }

    fn reduced_economics(n: usize) -> Economics {
        var x: [real(-1e8..=1e8); n];
        var u: real(-1e8..=1e8);
        for k in 1..=n {
            x[k - 1] + sum((0..n - k).map(|i| x[i] * x[i + k])) == k as f64 * u;
        }
        1.0 + sum(&x) == 0.0;
    }

    fn bratu(n: usize) -> Bratu {
        var x: [real(-1e8..=20.0); n];
        for i in 0..n {
            let source = x[i].exp() / ((n + 1) * (n + 1)) as f64;
            padded(&x, i.wrapping_sub(1)) - 2.0 * x[i] + padded(&x, i + 1) + source == 0.0;
        }
    }

    fn trigonometric(n: usize) -> Trigonometric {
        var x: [real(1e-8..=TAU - 1e-8); n];
        for i in 0..n {
            n as f64 - sum(x.iter().map(|x| x.cos())) + (i + 1) as f64 * (1.0 - x[i].cos()) == x[i].sin();
        }
    }
}

macro_rules! systems {
    ($($name:ident($n:literal): $roots:literal roots in $boxes:literal boxes,)*) => {
        [$(System { name: stringify!($name), roots: $roots, peer_boxes: $boxes, solve: || $name($n).map(tally) },)*]
    };
}

pub const SYSTEMS: [System; 9] = systems! {
    brown(5): 3 roots in 1437 boxes,
    broyden_banded(20): 1 roots in 15 boxes,
    broyden_tridiagonal(30): 2 roots in 11 boxes,
    discrete_boundary(100): 1 roots in 1 boxes,
    yamamura(8): 7 roots in 685 boxes,
    brent(8): 256 roots in 893 boxes,
    reduced_economics(7): 8 roots in 2145 boxes,
    bratu(30): 2 roots in 365 boxes,
    trigonometric(10): 9 roots in 837 boxes,
};
