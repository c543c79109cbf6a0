//! Reads one shop, in either layout. Both start with the numbers of jobs and machines.
//!
//! The usual one goes on with a line of (machine, duration) pairs for each job. Taillard's may have seeds and bounds
//! on its first line, and goes on with two matrices: a line of durations for each job, and then one of machines.

use crate::shop::{Shop, Step};
use crate::text::Line;

/// The shop that `header` announces, and how many of `rows` it takes. `label` is any lone word above the first row.
pub fn shop(header: &Line, label: Option<&str>, rows: &[&Line]) -> Result<(Shop, usize), String> {
    let is_label = |word: &str| label.is_some_and(|label| label.trim_end_matches(':').eq_ignore_ascii_case(word));
    let width = rows.first().map(|row| row.words.len());
    let has_matrices = match header.words[..] {
        [_, machines, ..] if width.is_some() && machines.parse().ok() == width => true,
        [_, _, _, ..] if is_label("times") || is_label("machines") => true,
        [_, _] => false,
        _ => {
            let found = header.words.len();
            return Err(header.error(format!("expected two numbers, of jobs and of machines, but found {found}")));
        }
    };
    let (count, machines) = sizes(header)?;
    let jobs: Vec<_> = if has_matrices {
        let (first, second) = rows.split_at(count.min(rows.len()));
        let (durations, orders) = if is_label("machines") { (second, first) } else { (first, second) };
        if second.len() < count {
            let needed = format!("{count} jobs need {count} lines of durations and {count} of machines");
            return Err(header.error(format!("{needed}, but the file ends after {} lines", rows.len())));
        }
        // Taillard counts machines from 1, and some copies from 0.
        let first_machine = usize::from(!orders[0].words.iter().any(|word| word.parse() == Ok(0)));
        let job = |(durations, order): (&&Line, &&Line)| of_matrices(durations, order, machines, first_machine);
        durations.iter().zip(orders).map(job).collect::<Result<_, _>>()?
    } else {
        rows.iter().take(count).map(|row| of_pairs(row, machines)).collect::<Result<_, _>>()?
    };
    if jobs.len() < count {
        return Err(header.error(format!("{count} jobs are announced, but the file ends after {}", jobs.len())));
    }
    Ok((Shop { machines, jobs }, if has_matrices { 2 * count } else { count }))
}

fn sizes(header: &Line) -> Result<(usize, usize), String> {
    match (header.whole_number(0, "the number of jobs")?, header.whole_number(1, "the number of machines")?) {
        (0, _) | (_, 0) => Err(header.error("a shop needs at least one job and one machine")),
        (jobs, machines) => Ok((jobs as usize, machines as usize)),
    }
}

fn of_pairs(line: &Line, machines: usize) -> Result<Vec<Step>, String> {
    let what = |position: usize| if position.is_multiple_of(2) { "a machine" } else { "a duration" };
    let numbers = (0..line.words.len()).map(|position| line.whole_number(position, what(position)));
    let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
    if numbers.len() != machines.saturating_mul(2) {
        let found = numbers.len();
        return Err(line.error(format!("expected {machines} pairs of machine and duration, but found {found} numbers")));
    }
    let step = |pair: &[u32]| Ok(Step { machine: machine(line, pair[0], 0, machines)?, duration: pair[1] });
    numbers.chunks(2).map(step).collect()
}

fn of_matrices(durations: &Line, order: &Line, machines: usize, first: usize) -> Result<Vec<Step>, String> {
    for (line, what) in [(durations, "durations"), (order, "machines")] {
        if line.words.len() != machines {
            return Err(line.error(format!("expected {machines} {what}, but found {}", line.words.len())));
        }
    }
    // With no labels, only this tells the matrix of machines from any other.
    let mut is_visited = vec![false; machines];
    let step = |position: usize| {
        let number = order.whole_number(position, "a machine")?;
        let machine = machine(order, number, first, machines)?;
        if std::mem::replace(&mut is_visited[machine], true) {
            return Err(order.error(format!("machine {number} comes twice, but a job visits each one once")));
        }
        Ok(Step { machine, duration: durations.whole_number(position, "a duration")? })
    };
    (0..machines).map(step).collect()
}

/// The place from 0 of the machine that has this `number`, where they count from `first`.
fn machine(line: &Line, number: u32, first: usize, machines: usize) -> Result<usize, String> {
    (number as usize).checked_sub(first).filter(|machine| *machine < machines).ok_or_else(|| {
        line.error(format!("there is no machine {number}: they are numbered {first} to {}", first + machines - 1))
    })
}
