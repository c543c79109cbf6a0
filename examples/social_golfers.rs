//! Golfers play in groups each week, and no two are in the same group twice.

use std::error::Error;

use cp::prelude::*;

model! {
    fn season(groups: usize, size: usize, weeks: usize) -> Season {
        let golfers = groups * size;
        var week: [[subset_of(0..golfers).of_len(size); groups]; weeks];

        for (w, current) in week.iter().enumerate() {
            #[label("everyone plays in week {w}")]
            partition(current, 0..golfers);
            for earlier in week[..w].iter().flatten() {
                #[label("no two meet again in week {w}")]
                all(current.iter().map(|group| (group & earlier).len() <= 1));
            }
        }

        #[label("golfers and groups are numbered by the first week")]
        for g in 0..groups {
            week[0][g] == (g * size..(g + 1) * size);
        }
        for later in &week[1..] {
            all((0..size.min(groups)).map(|g| later[g].contains(g)));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let season = season(8, 4, 5)?.solve().into_solution().ok_or("there is no such season")?;
    for (number, groups) in (1..).zip(&season.week) {
        println!("week {number}: {groups:?}");
    }
    Ok(())
}

#[test]
fn nine_golfers_can_play_four_weeks_and_not_five() {
    let groups = season(3, 3, 4).unwrap().solve().into_solution().unwrap().week.concat();
    for (a, b) in (0..9).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(groups.iter().filter(|group| group.contains(&a) && group.contains(&b)).count(), 1);
    }
    assert_eq!(season(3, 3, 5).unwrap().solve().status(), Status::Infeasible);
}
