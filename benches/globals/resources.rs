//! No-overlap, cumulative, circuit, bin packing and diffn.

use cp::prelude::*;
use cp::{Domain, element};

use super::{Benchmark, Random, TWO_FORMS};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark {
        name: "no_overlap",
        size: 30,
        forms: &["pairs", "precedences", "edge finding", "not first", "decomposition"],
        build: machine,
    },
    Benchmark {
        name: "cumulative",
        size: 100,
        forms: &["time table", "overload", "edge finding", "decomposition"],
        build: resource,
    },
    Benchmark { name: "circuit", size: 50, forms: TWO_FORMS, build: tour },
    Benchmark { name: "bin_packing", size: 24, forms: TWO_FORMS, build: triples },
    Benchmark { name: "diffn", size: 20, forms: TWO_FORMS, build: tiles },
];

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|j| (0..j).map(move |i| (i, j)))
}

/// Tasks that exactly fill a machine, each with a window around its place in a planted schedule.
fn machine(n: usize, form: &str) -> Model {
    let (mut model, mut random) = (Model::new(), Random(4));
    let durations: Vec<usize> = (0..n).map(|_| 1 + random.below(20)).collect();
    let (horizon, mut time, mut tasks) = (durations.iter().sum::<usize>(), 0, Vec::new());
    for duration in durations {
        let window = usize::saturating_sub(time, random.below(100))..=horizon.min(time + duration + random.below(100));
        tasks.push(model.task(window, duration));
        time += duration;
    }
    let level = match form {
        "pairs" => Sequencing::Pairs,
        "precedences" => Sequencing::DetectablePrecedences,
        "edge finding" => Sequencing::EdgeFinding,
        _ => Sequencing::NotFirstNotLast,
    };
    model.post(match form {
        "decomposition" => {
            all(pairs(n).map(|(i, j)| tasks[i].end.le(tasks[j].start) | tasks[j].end.le(tasks[i].start)))
        }
        _ => no_overlap_with(&tasks, NoOverlap::new().reasoning(level)),
    });
    model
}

/// Tasks with a few precedences, in a fifth more time than their work needs.
fn resource(n: usize, form: &str) -> Model {
    const CAPACITY: usize = 20;
    let (mut model, mut random) = (Model::new(), Random(5));
    let (durations, demands): (Vec<_>, Vec<_>) = (0..n).map(|_| (1 + random.below(10), 1 + random.below(8))).unzip();
    let horizon = durations.iter().zip(&demands).map(|(d, r)| d * r).sum::<usize>() * 6 / 5 / CAPACITY;
    let tasks: Vec<Task> = durations.iter().map(|duration| model.task(0..=horizon, duration)).collect();
    (1..n).step_by(2).for_each(|later| model.post(tasks[random.below(later)].end.le(tasks[later].start)));
    let load_at_start = |task: &Task| {
        let runs = |other: &Task| other.start.le(task.start) & task.start.lt(other.end);
        sum(tasks.iter().zip(&demands).map(|(other, demand)| runs(other).as_int() * demand))
    };
    model.post(match form {
        "time table" => cumulative_with(&tasks, &demands, CAPACITY, Loading::TimeTable),
        "overload" => cumulative_with(&tasks, &demands, CAPACITY, Loading::Overload),
        "edge finding" => cumulative_with(&tasks, &demands, CAPACITY, Loading::EdgeFinding),
        _ => all(tasks.iter().map(|task| load_at_start(task).le(CAPACITY))),
    });
    model
}

/// A cycle through a random graph with four arcs from each node, one of them planted.
fn tour(n: usize, form: &str) -> Model {
    let (mut model, mut random) = (Model::new(), Random(6));
    let mut arcs = |node: usize| Domain::one_of([(node + 7) % n, random.below(n), random.below(n), random.below(n)]);
    let next: Vec<_> = (0..n).map(|node| model.int_var(arcs(node))).collect();
    if form == "global" {
        model.post(circuit(&next));
    } else {
        let place: Vec<_> = (0..n).map(|node| model.int_var(if node == 0 { 0..1 } else { 1..n })).collect();
        let follows = |node: usize| next[node].eq(0) | element(&place, next[node]).eq(place[node] + 1);
        model.post(all_different(&next) & all((0..n).map(follows)));
    }
    model
}

/// Items that fill their bins in threes, with a little room to spare.
fn triples(n: usize, form: &str) -> Model {
    const CAPACITY: usize = 1010;
    let (mut model, mut random, mut sizes) = (Model::new(), Random(7), Vec::new());
    for _ in 0..n / 3 {
        let (a, b) = (250 + random.below(200), 250 + random.below(50));
        sizes.extend([a, b, 1000 - a - b]);
    }
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let bin: Vec<_> = (0..n).map(|item| model.int_var(0..=item.min(n / 3 - 1))).collect();
    let load = |b: usize| sum(bin.iter().zip(&sizes).map(|(x, size)| x.eq(b).as_int() * size));
    model.post(match form {
        "global" => bin_packing(&bin, &sizes, vec![CAPACITY; n / 3]),
        _ => all((0..n / 3).map(|b| load(b).le(CAPACITY))),
    });
    model
}

/// Rectangles in a square that has a quarter more area than they do.
fn tiles(n: usize, form: &str) -> Model {
    let (mut model, mut random) = (Model::new(), Random(8));
    let mut sizes: Vec<_> = (0..n).map(|_| (2 + random.below(8), 2 + random.below(8))).collect();
    sizes.sort_unstable_by_key(|(w, h)| std::cmp::Reverse(w * h));
    let side = (sizes.iter().map(|(w, h)| w * h).sum::<usize>() * 5 / 4).isqrt();
    let r: Vec<_> =
        sizes.iter().map(|&(w, h)| (model.int_var(0..=side - w), model.int_var(0..=side - h), w, h)).collect();
    let before = |i: usize, j: usize| (r[i].0 + r[i].2).le(r[j].0) | (r[i].1 + r[i].3).le(r[j].1);
    model.post(if form == "global" {
        diffn(r.clone())
    } else {
        all(pairs(n).map(|(i, j)| before(i, j) | before(j, i)))
    });
    model
}
