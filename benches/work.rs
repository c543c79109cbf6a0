//! Counts the work of some searches, and compares it with `work.tsv`. The counts do not depend on the machine.
//!
//! Each is summed over several seeds, as one search varies by chance. `cargo bench --bench work -- save` rewrites the
//! file. The program fails if the geometric mean of the ratios is above 1.15.

use std::error::Error;
use std::fs;

use cp::prelude::*;
use cp::{FromSolution, Stats};

const BASELINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/work.tsv");
const SEEDS: u64 = 8;
const MOST_RATIO: f64 = 1.15;

/// A number from 1 to `most` that looks random.
fn noise(a: usize, b: usize, most: usize) -> usize {
    1 + (a * 7919 + b * 104_729 + 17).pow(2) % 1_000_003 % most
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

fn work<S: FromSolution>(problem: Result<Problem<S>, cp::Error>) -> Result<[u64; 2], cp::Error> {
    let problem = problem?;
    let runs: Vec<Stats> = (0..SEEDS).map(|seed| *problem.solver().seed(seed).solve().stats()).collect();
    Ok([runs.iter().map(|run| run.failures).sum(), runs.iter().map(|run| run.propagations).sum()])
}

fn measure() -> Result<Vec<(&'static str, [u64; 2])>, cp::Error> {
    let ruler = model! {
        var mark: [0..64; 8];
        mark[0] == 0 && strictly_increasing(&mark);
        all_different(pairs(8).map(|(i, j)| mark[j] - mark[i]));
        minimize mark[7];
    };
    let shop = model! {
        var start: [[0..2000; 9]; 9];
        let step = |job: usize, machine: usize| (machine * [1, 2, 4, 5, 7, 8][job % 6] + job) % 9;
        for job in 0..9 {
            all((1..9).map(|k| start[job][k - 1] + noise(job, k - 1, 99) <= start[job][k]));
        }
        for machine in 0..9 {
            no_overlap((0..9).map(|job| (start[job][step(job, machine)], noise(job, step(job, machine), 99))));
        }
        minimize max((0..9).map(|job| start[job][8] + noise(job, 8, 99)));
    };
    let project = model! {
        var start: [0..200; 16];
        for resource in 0..3 {
            cumulative((0..16).map(|i| (start[i], noise(i, 9, 9))), (0..16).map(|i| noise(i, resource, 8)), 14);
        }
        all(pairs(16).filter(|&(i, j)| noise(i, j, 6) == 1).map(|(i, j)| start[i] + noise(i, 9, 9) <= start[j]));
        minimize max((0..16).map(|i| start[i] + noise(i, 9, 9)));
    };
    let cover = model! {
        var chosen: [bool; 70];
        all(pairs(70).filter(|&(i, j)| noise(i, j, 12) == 1).map(|(i, j)| chosen[i] || chosen[j]));
        minimize sum((0..70).map(|i| noise(i, 0, 9) * chosen[i] as i64));
    };
    let colouring = model! {
        var colour: [0..12; 45];
        all(pairs(45).filter(|&(i, j)| noise(i, j, 2) == 1).map(|(i, j)| colour[i] != colour[j]));
        value_precede_chain(0..12, &colour);
        minimize max(&colour);
    };
    let tour = model! {
        var next: [0..16; 16];
        let distance: Vec<Vec<usize>> = (0..16).map(|i| (0..16).map(|j| noise(i, j, 99)).collect()).collect();
        circuit(&next);
        minimize sum((0..16).map(|i| distance[i][next[i]]));
    };
    let names = ["ruler", "shop", "project", "cover", "colouring", "tour"];
    Ok(names
        .into_iter()
        .zip([work(ruler)?, work(shop)?, work(project)?, work(cover)?, work(colouring)?, work(tour)?])
        .collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let counts = measure()?;
    if std::env::args().any(|argument| argument == "save") {
        let rows: String = counts.iter().map(|(name, [a, b])| format!("{name}\t{a}\t{b}\n")).collect();
        fs::write(BASELINE, format!("model\tconflicts\tpropagations\n{rows}"))?;
    }
    let (baseline, mut log_sum) = (fs::read_to_string(BASELINE)?, 0.0);
    for (name, now) in &counts {
        let row = baseline.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t')?.split_once('\t'));
        let (conflicts, propagations) = row.ok_or(format!("{name} has no baseline"))?;
        let ratios = [now[0] as f64 / conflicts.parse::<f64>()?, now[1] as f64 / propagations.parse::<f64>()?];
        println!("{name:10} {:9} conflicts, {:.2}x {:10} propagations, {:.2}x", now[0], ratios[0], now[1], ratios[1]);
        log_sum += (ratios[0] * ratios[1]).ln();
    }
    let mean = (log_sum / (2 * counts.len()) as f64).exp();
    println!("geometric mean {mean:.2}x");
    if mean > MOST_RATIO { Err("the searches take more work than they did".into()) } else { Ok(()) }
}
