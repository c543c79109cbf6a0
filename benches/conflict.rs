//! Finds a conflict of ten constraints in a roster of over 10,000. `peers/conflict.py` does the same with CPMpy.

use std::time::Instant;

use cp::prelude::*;

const NURSES: usize = 50;
const DAYS: usize = 60;
const OFF: usize = 0;
const EARLY: usize = 1;
const NIGHT: usize = 3;

fn main() -> Result<(), cp::Error> {
    let start = Instant::now();
    let roster = model! {
        var shift: [[OFF..=NIGHT; DAYS]; NURSES];
        for day in 0..DAYS {
            for kind in EARLY..=NIGHT {
                count(shift.iter().map(|own| own[day] == kind)) >= 6;
            }
        }
        for (nurse, own) in shift.iter().enumerate() {
            for pair in own.windows(2) {
                pair[0] != NIGHT || pair[1] != EARLY;
            }
            for week in own.windows(6) {
                count(week.iter().map(|day| day != OFF)) <= 5;
            }
            for days in own.windows(4) {
                count(days.iter().map(|day| day == NIGHT)) <= 3;
            }
            for day in (0..DAYS).filter(|day| (nurse + day * 3) % 7 < 3 && *day != 21) {
                own[day] != (nurse + day) % 2 + 1;
            }
        }
        // A team shares a night, and its last member has asked for the next morning.
        shift[10][20] == NIGHT;
        for nurse in 10..17 {
            shift[nurse][20] == shift[nurse + 1][20];
        }
        shift[17][21] == EARLY;
    }?;
    let built = start.elapsed();
    let conflict = roster.explain().expect("the roster is impossible");
    let (constraints, explained) = (roster.model().origins().count(), start.elapsed() - built);
    println!("{} of {constraints} constraints in {explained:.3?}, after {built:.3?} to build", conflict.len());
    Ok(())
}
