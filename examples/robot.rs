//! Where is a robot, given its distances to some beacons, of which two may be wrong? It draws every possible position.
//!
//! ```text
//! cargo run --release --example robot > robot.svg
//! ```

use std::fmt::Write as _;
use std::io::{self, Write as _};

use cp::prelude::*;

/// Where each beacon is, and the distance that was read, in metres.
const READINGS: [(f64, f64, f64); 6] =
    [(1.0, 1.0, 5.9), (9.0, 1.5, 3.8), (8.5, 9.0, 5.5), (1.5, 8.0, 3.1), (5.0, 0.5, 3.7), (9.5, 5.0, 6.8)];
const ERROR: f64 = 0.4;
const SIZE: f64 = 10.0;

model! {
    fn locate(outliers: usize) -> Position {
        var x, y: real(0.0..=SIZE, 0.02);
        let agrees = READINGS.iter().map(|&(bx, by, distance)| ((x - bx).hypot(y - by) - distance).abs() <= ERROR);
        q_intersection(READINGS.len() - outliers, agrees);
    }
}

fn draw(paving: &[(Position, Certainty)]) -> Result<String, std::fmt::Error> {
    let mut svg = format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {SIZE} {SIZE}' width='800'>\n");
    writeln!(svg, "<title>Green: sure to fit the readings. Amber: undecided. Grey: each reading.</title>")?;
    writeln!(svg, "<rect width='{SIZE}' height='{SIZE}' fill='white'/>")?;
    for (x, y, distance) in READINGS {
        let (centre, band) = (format!("cx='{x}' cy='{}'", SIZE - y), 2.0 * ERROR);
        writeln!(svg, "<circle {centre} r='{distance}' fill='none' stroke='#0001' stroke-width='{band}'/>")?;
        writeln!(svg, "<circle {centre} r='0.08'/>")?;
    }
    for (Position { x, y }, certainty) in paving {
        let colour = if *certainty == Certainty::Inner { "#2a8" } else { "#e90" };
        let place =
            format!("x='{:.4}' y='{:.4}' width='{:.4}' height='{:.4}'", x.lo(), SIZE - y.hi(), x.width(), y.width());
        writeln!(svg, "<rect {place} fill='{colour}' stroke='#0004' stroke-width='0.002'/>")?;
    }
    Ok(svg + "</svg>\n")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paving: Vec<_> = locate(2)?.solver().boxes().collect();
    let (x, y) = paving.iter().fold((Interval::EMPTY, Interval::EMPTY), |(x, y), (at, _)| (x.hull(at.x), y.hull(at.y)));
    eprintln!("{} boxes: x is in {x:.2}, and y in {y:.2}", paving.len());
    Ok(io::stdout().write_all(draw(&paving)?.as_bytes())?)
}

#[test]
fn the_paving_holds_each_position_that_fits_and_its_inner_boxes_no_other() {
    assert_eq!(locate(1).unwrap().solve().status(), Status::Infeasible);
    let paving: Vec<_> = locate(2).unwrap().solver().boxes().collect();
    let mut inner = 0;
    for (x, y) in (0..200 * 200).map(|at| (f64::from(at / 200) * 0.0501, f64::from(at % 200) * 0.0501)) {
        let agreeing = READINGS.iter().filter(|(bx, by, distance)| ((x - bx).hypot(y - by) - distance).abs() <= ERROR);
        let found = paving.iter().find(|(at, _)| at.x.contains(x) && at.y.contains(y)).map(|found| found.1);
        assert!(if agreeing.count() >= 4 { found.is_some() } else { found != Some(Certainty::Inner) }, "{x}, {y}");
        inner += usize::from(found == Some(Certainty::Inner));
    }
    assert!(inner > 50);
    assert_eq!(draw(&paving).unwrap().matches("<rect").count(), 1 + paving.len());
}
