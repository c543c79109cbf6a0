//! Draws a schedule as text, and for a report.

use cp::observe::Gantt;

use crate::shop::Shop;

const MAX_COLUMNS: i64 = 100;
const SYMBOLS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// A row for each machine. Each column shows the job that runs at the start of its span of time.
pub fn chart(shop: &Shop, start: &[Vec<i64>], makespan: i64) -> String {
    let scale = ((makespan + MAX_COLUMNS - 1) / MAX_COLUMNS).max(1);
    let column = |time: i64| ((time + scale - 1) / scale) as usize;
    let mut rows = vec![vec!['.'; column(makespan)]; shop.machines];
    for ((steps, start), &symbol) in shop.jobs.iter().zip(start).zip(SYMBOLS.iter().cycle()) {
        for (step, &start) in steps.iter().zip(start) {
            rows[step.machine][column(start)..column(start + i64::from(step.duration))].fill(symbol.into());
        }
    }
    let width = shop.machines.saturating_sub(1).to_string().len();
    let mut chart = String::new();
    for (machine, row) in rows.iter().enumerate() {
        chart += &format!("machine {machine:width$} |{}|\n", String::from_iter(row));
    }
    let symbols = match shop.jobs.len() {
        0..=10 => "a digit is a job",
        jobs if jobs <= SYMBOLS.len() => "jobs are 0-9, A-Z, a-z",
        _ => "jobs are 0-9, A-Z, a-z, and round again",
    };
    chart + &format!("time 0 to {makespan}, {scale} to a column; {symbols}\n")
}

/// A row for each machine, and a colour for each job.
pub fn bars(shop: &Shop, start: &[Vec<i64>]) -> Gantt {
    let mut steps = Vec::new();
    for (job, (route, start)) in shop.jobs.iter().zip(start).enumerate() {
        steps.extend(route.iter().zip(start).map(|(step, &start)| (job, *step, start)));
    }
    steps.sort_by_key(|(_, step, _)| step.machine);
    steps.into_iter().fold(Gantt::new(), |chart, (job, step, start)| {
        chart.bar(format!("machine {}", step.machine), format!("job {job}"), start..start + i64::from(step.duration))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_each_step_on_its_machine() {
        let shop = crate::reader::parse("2 2\n0 3 1 4\n1 5 0 6\n", None).unwrap();
        let expected =
            "machine 0 |000..111111|\nmachine 1 |111110000..|\ntime 0 to 11, 1 to a column; a digit is a job\n";
        assert_eq!(chart(&shop, &[vec![0, 5], vec![0, 5]], 11), expected);
    }

    #[test]
    fn scales_a_long_schedule() {
        let shop = crate::reader::parse("2 1\n0 500\n0 499\n", None).unwrap();
        let expected = format!("machine 0 |{}{}|", "0".repeat(50), "1".repeat(50));
        assert_eq!(chart(&shop, &[vec![0], vec![500]], 999).lines().next(), Some(&*expected));
    }
}
