//! Routes vans from a depot to customers, within their time windows and the vans' capacity, over the least distance.
//!
//! Each van has its own copy of the depot, so that all the routes join into one circuit.

use std::error::Error;
use std::ops::RangeInclusive;

use cp::prelude::*;

#[derive(Clone)]
struct Stop {
    place: (i64, i64),
    demand: i64,
    /// When the van may arrive. One that is early waits.
    window: RangeInclusive<i64>,
}

struct Fleet {
    vans: usize,
    capacity: i64,
    /// A copy of the depot for each van, and then the customers.
    stops: Vec<Stop>,
}

/// Along a grid of streets. A van covers one unit in a minute.
fn travel(a: &Stop, b: &Stop) -> i64 {
    (a.place.0 - b.place.0).abs() + (a.place.1 - b.place.1).abs()
}

model! {
    fn routes(fleet: &Fleet) -> Routes {
        let (stops, n) = (&fleet.stops, fleet.stops.len());
        let distance: Vec<Vec<i64>> = stops.iter().map(|a| stops.iter().map(|b| travel(a, b)).collect()).collect();
        var next: [0..n; n];
        /// At a copy of the depot, this is when the van before comes back.
        var arrival: [stop.window.clone(); stop in stops];
        /// What the van has delivered once it leaves.
        var delivered: [stop.demand..=fleet.capacity; stop in stops];

        circuit(&next);
        for from in 0..n {
            let departure = if from < fleet.vans { 0 } else { arrival[from] };
            for to in (0..n).filter(|to| *to != from) {
                if next[from] == to {
                    departure + distance[from][to] <= arrival[to];
                    if to >= fleet.vans {
                        delivered[from] + stops[to].demand <= delivered[to];
                    }
                }
            }
        }
        minimize sum((0..n).map(|from| distance[from][next[from]]));
    }
}

fn built_in() -> Fleet {
    let stop = |place, demand, window| Stop { place, demand, window };
    let mut stops = vec![stop((0, 0), 0, 0..=150); 3];
    stops.extend([
        stop((12, 5), 4, 0..=30),
        stop((15, -8), 3, 20..=60),
        stop((-9, 14), 5, 0..=40),
        stop((-16, 3), 2, 50..=90),
        stop((4, 18), 6, 30..=70),
        stop((-7, -12), 4, 10..=45),
        stop((6, -15), 3, 60..=100),
    ]);
    Fleet { vans: 3, capacity: 11, stops }
}

fn main() -> Result<(), Box<dyn Error>> {
    let fleet = built_in();
    let best = routes(&fleet)?.solve().into_solution().ok_or("the vans cannot serve everyone")?;
    for van in 0..fleet.vans {
        let visits = std::iter::successors(Some(van), |stop| Some(best.next[*stop] as usize)).skip(1);
        let visits = visits.take_while(|stop| *stop >= fleet.vans);
        let visits: Vec<_> = visits.map(|at| format!("{:?} at {}", fleet.stops[at].place, best.arrival[at])).collect();
        println!("van {van}: {}", visits.join(", "));
    }
    Ok(())
}

/// The least distance that serves the customers who are `left`, for a van at `here` with `vans` more at the depot.
#[cfg(test)]
fn brute_force(fleet: &Fleet, left: &[&Stop], vans: usize, (here, time, load): (&Stop, i64, i64)) -> Option<i64> {
    let depot = &fleet.stops[0];
    let goes_on = (0..left.len()).filter_map(|at| {
        let (next, rest) = (left[at], [&left[..at], &left[at + 1..]].concat());
        let (time, load) = ((time + travel(here, next)).max(*next.window.start()), load + next.demand);
        (next.window.contains(&time) && load <= fleet.capacity).then_some(())?;
        Some(travel(here, next) + brute_force(fleet, &rest, vans, (next, time, load))?)
    });
    let after_return = match vans {
        _ if !depot.window.contains(&(time + travel(here, depot))) => None,
        0 => left.is_empty().then_some(0),
        _ => brute_force(fleet, left, vans - 1, (depot, 0, 0)),
    };
    goes_on.chain(after_return.map(|rest| travel(here, depot) + rest)).min()
}

#[test]
fn has_the_optimum_of_brute_force() {
    let fleet = built_in();
    let outcome = routes(&fleet).unwrap().solve();
    let customers: Vec<_> = fleet.stops[fleet.vans..].iter().collect();
    assert_eq!(outcome.status(), Status::Optimal);
    assert_eq!(outcome.objective().unwrap().value(), brute_force(&fleet, &customers, 2, (&fleet.stops[0], 0, 0)));
}
