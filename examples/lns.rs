//! Large neighbourhood search on a quadratic assignment: place facilities on a grid, so that those with much traffic
//! between them are close. One neighbourhood is built in, and one is a closure that knows the problem.

use cp::prelude::*;
use cp::search::{Decision, Lns, Node, RandomNeighbourhood};

const WIDTH: usize = 4;
const SITES: usize = 16;

fn distance(a: usize, b: usize) -> usize {
    (a / WIDTH).abs_diff(b / WIDTH) + (a % WIDTH).abs_diff(b % WIDTH)
}

/// Each facility trades with three others: (from, to, amount).
fn traffic() -> Vec<(usize, usize, usize)> {
    let links = (0..SITES).flat_map(|from| [1, 3, 7].map(|step| (from, (from + step) % SITES)));
    links.map(|(from, to)| (from, to, 1 + (from * 5 + to * 3) % 9)).collect()
}

model! {
    fn layout() -> Layout {
        var site: [0..SITES; SITES];
        all_different(&site);
        let apart = |a: usize, b: usize| (site[a] / WIDTH - site[b] / WIDTH).abs() + (site[a] % WIDTH - site[b] % WIDTH).abs();
        minimize sum(traffic().into_iter().map(|(from, to, amount)| amount * apart(from, to)));
    }
}

fn improve(failures: u64, mut report: impl FnMut(i64)) -> Result<Outcome<Layout>, cp::Error> {
    let problem = layout()?;
    let sites = problem.variables().site.clone();
    let random = RandomNeighbourhood::new(&sites);
    // Frees the facilities that now stand near a random site.
    let district = move |freedom: f64, top: &mut Node| {
        let centre = top.random(SITES as u64) as usize;
        let mut placed: Vec<_> = sites.iter().filter_map(|x| Some((*x, top.last_solution(x)?))).collect();
        placed.sort_by_key(|&(_, site)| distance(site as usize, centre));
        let free = (freedom * SITES as f64).ceil() as usize;
        placed.into_iter().skip(free).map(|(x, site)| Decision::assign(x, site)).collect()
    };
    let moves = Lns::new().with(random, 50).with(district, 50).adaptive();
    let mut search = problem.solver().moves(moves)?.failure_limit(failures).solutions();
    while search.next().is_some() {
        search.objective().and_then(|objective| objective.value()).into_iter().for_each(&mut report);
    }
    Ok(search.outcome())
}

fn main() -> Result<(), cp::Error> {
    let outcome = improve(30_000, |cost| println!("cost {cost}"))?;
    if let Some(best) = outcome.solution() {
        println!("{:?}: sites {:?}\n{}", outcome.status(), best.site, outcome.stats());
    }
    Ok(())
}

#[test]
fn the_cost_falls_and_is_right() {
    let mut costs = Vec::new();
    let outcome = improve(1000, |cost| costs.push(cost)).unwrap();
    let site = &outcome.solution().unwrap().site;
    let cost: usize =
        traffic().iter().map(|&(a, b, amount)| amount * distance(site[a] as usize, site[b] as usize)).sum();
    assert_eq!(costs.last(), Some(&(cost as i64)));
    assert!(costs.len() > 3 && costs.is_sorted_by(|a, b| a > b));
}
