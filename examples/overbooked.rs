//! A roster that asks too much. It prints why there is no solution, and the cheapest way out.

use cp::prelude::*;
use cp::{Conflict, Origin, Relaxation};

const NURSES: [&str; 4] = ["Ada", "Bo", "Cy", "Di"];
const DAYS: [&str; 5] = ["Mon", "Tue", "Wed", "Thu", "Fri"];
/// (nurse, day)
const LEAVE: [(usize, usize); 5] = [(0, 1), (1, 0), (1, 1), (2, 4), (3, 3)];

model! {
    fn roster() -> Roster {
        var works: [[bool; DAYS.len()]; NURSES.len()];
        for (day, name) in DAYS.iter().enumerate() {
            #[label("cover: {name}")]
            count(works.iter().map(|own| own[day])) >= 2;
        }
        for (nurse, own) in NURSES.iter().zip(&works) {
            #[label("contract: {nurse}")]
            count(own) <= 3;
        }
        for (nurse, day) in LEAVE {
            #[label("leave: {} on {}", NURSES[nurse], DAYS[day])]
            !works[nurse][day];
        }
        for day in 0..DAYS.len() {
            #[label("Cy and Di apart")]
            !(works[2][day] && works[3][day]);
        }
    }
}

/// Cover cannot be given up. Leave is dear, and the rest is cheap.
fn price(rule: &Origin) -> Option<u64> {
    match (rule.is_under("cover"), rule.is_under("leave")) {
        (true, _) => None,
        (_, true) => Some(5),
        _ => Some(2),
    }
}

fn diagnose() -> Result<Option<(Conflict, Relaxation<Roster>)>, cp::Error> {
    let roster = roster()?;
    Ok(roster.explain().zip(roster.inquire().prices(price).relaxation()?))
}

fn main() -> Result<(), cp::Error> {
    if let Some((conflict, repair)) = diagnose()? {
        println!("{conflict}\n\n{repair}\n");
        for (nurse, own) in NURSES.iter().zip(&repair.solution().works) {
            let days: Vec<&str> = DAYS.iter().zip(own).map(|(day, works)| if *works { day } else { " . " }).collect();
            println!("  {nurse:4} {}", days.join(" "));
        }
    }
    Ok(())
}

#[test]
fn tuesday_is_the_trouble() {
    let (conflict, repair) = diagnose().unwrap().unwrap();
    assert_eq!(conflict.labels(), ["cover: Tue", "leave: Ada on Tue", "leave: Bo on Tue", "Cy and Di apart"]);
    assert_eq!((repair.price(), repair.dropped()[0].loop_variables()), (2, vec![("day", "1".to_owned())]));
}
