//! Checks a schedule without the solver.

use crate::shop::Shop;

/// When the last step ends, or the first rule that `start` breaks.
pub fn makespan(shop: &Shop, start: &[Vec<i64>]) -> Result<i64, String> {
    if !start.iter().map(Vec::len).eq(shop.jobs.iter().map(Vec::len)) {
        return Err("it does not have one start for each step".to_owned());
    }
    let (mut busy, mut makespan) = (Vec::new(), 0);
    for (job, (steps, start)) in shop.jobs.iter().zip(start).enumerate() {
        let mut ready = 0;
        for (k, (step, &start)) in steps.iter().zip(start).enumerate() {
            if start < ready {
                return Err(format!("step {k} of job {job} starts at {start}, before {ready}"));
            }
            ready = start + i64::from(step.duration);
            busy.extend((step.duration > 0).then_some((step.machine, start, ready, job)));
        }
        makespan = makespan.max(ready);
    }
    busy.sort_unstable();
    for (&(machine, _, end, job), &(next_machine, next_start, _, next_job)) in busy.iter().zip(busy.iter().skip(1)) {
        if machine == next_machine && next_start < end {
            return Err(format!("jobs {job} and {next_job} are both on machine {machine} at {next_start}"));
        }
    }
    Ok(makespan)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accepts_only_schedules_that_keep_the_rules() {
        let shop = crate::reader::parse("2 2\n0 3 1 4\n1 5 0 6\n", None).unwrap();
        let check = |a: [i64; 2], b: [i64; 2]| makespan(&shop, &[a.to_vec(), b.to_vec()]);
        assert_eq!(check([0, 5], [0, 5]), Ok(11));
        assert_eq!(check([-1, 5], [0, 5]).unwrap_err(), "step 0 of job 0 starts at -1, before 0");
        assert_eq!(check([0, 5], [0, 4]).unwrap_err(), "step 1 of job 1 starts at 4, before 5");
        assert_eq!(check([0, 4], [0, 5]).unwrap_err(), "jobs 1 and 0 are both on machine 1 at 4");
        assert!(makespan(&shop, &[vec![0, 5]]).is_err());
    }
}
