//! The cost of a node in a depth-first branch and bound, on the degenerate programs of the tests.

#[allow(dead_code)]
#[path = "../tests/certificates/generate.rs"]
mod generate;
#[allow(dead_code)]
#[path = "../tests/certificates/program.rs"]
mod program;

use std::time::Instant;

use cp_simplex::{Column, Limits, Simplex, Status};
use generate::{Family, Random};

const NODES: u32 = 2000;

/// Fixes a binary column at each node, a fractional one if there is any, and goes half way up from each leaf.
fn dive(lp: &mut Simplex, binaries: &[Column], random: &mut Random) {
    let (mut path, mut status) = (Vec::new(), Status::Optimal);
    for _ in 0..NODES {
        let open = (0..50).map(|_| binaries[random.below(binaries.len())]).filter(|own| lp.bounds(*own) == (0.0, 1.0));
        let doubt = |column: &Column| lp.value(*column).min(1.0 - lp.value(*column));
        match open.max_by(|a, b| doubt(a).total_cmp(&doubt(b))) {
            Some(column) if status == Status::Optimal && path.len() < 40 => {
                let value = f64::from(lp.value(column) < 0.5);
                lp.set_bounds(column, value, value);
                path.push(column);
            }
            _ => path.drain(path.len() / 2..).for_each(|column| lp.set_bounds(column, 0.0, 1.0)),
        }
        status = lp.solve(Limits::NONE);
        assert_ne!(status, Status::Failed);
    }
}

fn main() {
    println!("family\trows\tcolumns\troot iterations\troot ms\titerations/node\twork/node\tµs/node\tns/work");
    let cases = [
        (Family::Assignment, [25, 200]),
        (Family::SetCover, [12, 60]),
        (Family::FacilityLocation, [10, 70]),
        (Family::LotSizing, [10, 600]),
    ];
    for (family, size) in cases.into_iter().flat_map(|(family, sizes)| sizes.map(|size| (family, size))) {
        let mut random = Random::new(1);
        let mut program = random.member(family, size);
        let binaries: Vec<Column> = program.columns().filter(|own| program.lp.bounds(*own) == (0.0, 1.0)).collect();
        let (lp, start) = (&mut program.lp, Instant::now());
        assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
        let (root, iterations, work) = (start.elapsed(), lp.iterations(), lp.work());
        print!("{family:?}\t{}\t{}\t{iterations}\t{:.2}\t", lp.rows(), lp.columns(), 1e3 * root.as_secs_f64());
        dive(lp, &binaries, &mut random);
        let [iterations, work, micros] =
            [lp.iterations() - iterations, lp.work() - work, (start.elapsed() - root).as_micros() as u64]
                .map(|total| total as f64 / f64::from(NODES));
        println!("{iterations:.1}\t{work:.0}\t{micros:.1}\t{:.1}", 1e3 * micros / work);
    }
}
