//! Energy and completion time cuts on small random machines. Task `i` has the columns `2i` and `2i + 1` for its start
//! and presence, and the last column is the makespan.

use super::*;

fn task(index: usize, is_optional: bool, duration: i64, demand: i64, starts: (i64, i64)) -> Task {
    let presence = if is_optional { column(2 * index + 1) } else { Affine::constant(1) };
    Task { start: column(2 * index), presence, duration, demand, earliest_start: starts.0, latest_start: starts.1 }
}

fn extents(machine: &Machine, makespan: Extent) -> Vec<Extent> {
    let of = |task: &Task| [Extent::integers(task.earliest_start, task.latest_start), Extent::integers(0, 1)];
    machine.tasks.iter().flat_map(of).chain([makespan]).collect()
}

/// Every schedule whose starts are multiples of `unit` from the earliest, each with its least makespan.
fn schedules(machine: &Machine, unit: i64, least_makespan: i64) -> Vec<Solution> {
    let choices = |task: &Task| {
        let present = (task.earliest_start..=task.latest_start).step_by(unit as usize).map(|start| (start, true));
        present.chain((!task.presence.terms.is_empty()).then_some((task.earliest_start, false))).collect()
    };
    let schedule = |choice: Vec<(i64, bool)>| {
        let present = || machine.tasks.iter().zip(&choice).filter(|it| it.1.1).map(|(task, it)| (task, it.0));
        let load = |time| -> i64 {
            present()
                .filter(|&(task, start)| (start..start + task.duration).contains(&time))
                .map(|it| it.0.demand)
                .sum()
        };
        let makespan = present().map(|(task, start)| start + task.duration).fold(least_makespan, i64::max);
        let values = choice.iter().flat_map(|it| [it.0.into(), it.1.into()]).chain([makespan.into()]);
        present().all(|(_, start)| load(start) <= machine.capacity).then(|| Solution::integers(values.collect()))
    };
    combinations(&machine.tasks.iter().map(choices).collect::<Vec<_>>()).into_iter().filter_map(schedule).collect()
}

fn case(seed: u64, rng: &mut SmallRng, unit: i64, load: i64) -> Vec<Cut> {
    let (capacity, optional) = (rng.random_range(1..=3), [0.0, 0.5, 1.0][rng.random_range(0..3)]);
    let random_task = |index| {
        let earliest = rng.random_range(-2..=2);
        let starts = (earliest * unit, (earliest + rng.random_range(0..=5)) * unit);
        let (duration, demand) = (rng.random_range(0..=3) * unit, rng.random_range(1..=capacity) * load);
        task(index, rng.random_bool(optional), duration, demand, starts)
    };
    let machine = Machine { capacity: capacity * load, tasks: (0..4).map(random_task).collect() };
    let least_makespan = rng.random_range(-3..=3) * unit;
    let extents = extents(&machine, Extent::integers(least_makespan, 12 * unit));
    let mut value = |it: &Extent| {
        let (lower, upper) = (it.lower.unwrap() as f64, it.upper.unwrap() as f64);
        lower + (upper - lower) * [0.0, 1.0, rng.random()][rng.random_range(0..3)]
    };
    let mut values: Vec<f64> = extents.iter().map(&mut value).collect();
    spoil(rng, &mut values);
    let mut found = separate(|cuts| {
        energy(&bare(&extents, &values), &machine, Some(&column(8)), cuts);
        completion_times(&bare(&extents, &values), &machine, cuts);
    });
    let schedules = schedules(&machine, unit, least_makespan);
    check(seed, &found, &values, &schedules);
    found.retain(|_| !schedules.is_empty());
    found
}

#[test]
fn cuts_keep_every_schedule() {
    run_cases(1500, &[Family::Energy, Family::CompletionTime], 100, |seed, rng| case(seed, rng, 1, 1));
}

#[test]
fn cuts_keep_every_schedule_with_large_numbers() {
    run_cases(1500, &[Family::Energy, Family::CompletionTime], 30, |seed, rng| {
        let (unit, load) = (rng.random_range(1..1 << 56) >> rng.random_range(0..56), 1 << rng.random_range(0..58));
        case(seed, rng, 1 + unit, load)
    });
}

#[test]
fn two_tasks_cannot_both_start_first() {
    let machine = Machine { capacity: 1, tasks: vec![task(0, false, 2, 1, (1, 20)), task(1, false, 3, 1, (1, 20))] };
    let (extents, values) = (extents(&machine, Extent::integers(0, 30)), [1.0, 1.0, 1.0, 1.0, 4.0]);
    let found = separate(|cuts| completion_times(&bare(&extents, &values), &machine, cuts));
    assert_eq!(found[0].row, at_most(&[(0, -2), (2, -3)], -11));
    let found = separate(|cuts| energy(&bare(&extents, &values), &machine, Some(&column(4)), cuts));
    assert_eq!(found[0].row, at_most(&[(4, -1)], -6));
}
