//! Rosters nurses for two weeks: each shift is covered, each nurse works a healthy pattern, and nights are shared
//! fairly.

use std::error::Error;

use cp::prelude::*;

const OFF: i64 = 0;
const DAY: i64 = 1;
const LATE: i64 = 2;
const NIGHT: i64 = 3;

struct Ward {
    nurses: Vec<&'static str>,
    days: usize,
    /// The least and most nurses on the day, late and night shifts.
    cover: [std::ops::RangeInclusive<usize>; 3],
    /// A nurse and a day that they would like off.
    wishes: Vec<(usize, usize)>,
}

model! {
    fn roster(ward: &Ward) -> Roster {
        var shift: [[OFF..=NIGHT; ward.days]; ward.nurses.len()];

        for day in 0..ward.days {
            #[label("cover on day {day}")]
            global_cardinality(shift.iter().map(|shifts| shifts[day]), [DAY, LATE, NIGHT], &ward.cover);
        }

        // Shifts only get later until a day off, and nights come in twos or threes.
        let pattern = Automaton::from_regex("(1* 2* (3{2,3})? 0)* 1* 2* 3{0,3}", OFF..=NIGHT);
        for (name, shifts) in ward.nurses.iter().zip(&shift) {
            #[label("{name}: pattern")]
            regular(shifts, &pattern);
            #[label("{name}: a day off in any six")]
            sliding_among(shifts, 6, [OFF], 1..);
            #[label("{name}: workload")]
            count_equal(shifts, OFF, 4..=6);
        }

        for &(nurse, day) in &ward.wishes {
            #[soft(1)]
            #[label("{} would like day {day} off", ward.nurses[nurse])]
            shift[nurse][day] == OFF;
        }

        let nights: Vec<_> = shift.iter().map(|shifts| count(shifts.iter().map(|shift| shift == NIGHT))).collect();
        minimize max(&nights) - min(&nights);
    }
}

fn built_in() -> Ward {
    let nurses = vec!["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus"];
    Ward { nurses, days: 14, cover: [2..=3, 1..=2, 1..=1], wishes: vec![(0, 5), (0, 6), (2, 1), (3, 9), (6, 12)] }
}

fn main() -> Result<(), Box<dyn Error>> {
    let ward = built_in();
    let outcome = roster(&ward)?.solve();
    for (name, shifts) in ward.nurses.iter().zip(&outcome.solution().ok_or("there is no roster")?.shift) {
        println!(
            "{name:<4} {}",
            shifts.iter().map(|shift| [". ", "D ", "L ", "N "][*shift as usize]).collect::<String>()
        );
    }
    outcome.violated().iter().for_each(|wish| println!("not granted: {wish}"));
    Ok(())
}

#[test]
fn the_roster_keeps_the_rules_and_shares_the_nights_equally() {
    let ward = built_in();
    let shift = roster(&ward).unwrap().solve().into_solution().unwrap().shift;
    for day in 0..ward.days {
        for (kind, cover) in (DAY..).zip(&ward.cover) {
            assert!(cover.contains(&shift.iter().filter(|shifts| shifts[day] == kind).count()));
        }
    }
    for shifts in &shift {
        assert!(shifts.split(|shift| *shift == OFF).all(|run| run.is_sorted() && run.len() <= 5));
        assert_eq!(shifts.iter().filter(|shift| **shift == NIGHT).count(), 2);
    }
    assert!(ward.wishes.iter().all(|&(nurse, day)| shift[nurse][day] == OFF));
}
