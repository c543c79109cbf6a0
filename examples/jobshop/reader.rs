//! Reads the usual job shop format: the numbers of jobs and machines, then a line of (machine, duration) pairs for
//! each job. Comments start with `#`, and titles may stand before the numbers or after them.

use crate::shop::{Shop, Step};
use crate::text::{self, Line, is_number};

/// The model has a constraint for each two steps on a machine, which bounds the shops that fit in memory.
const MAX_PAIRS: u64 = 2_000_000;

pub fn parse(text: &str) -> Result<Shop, String> {
    let mut lines = text::lines(text).into_iter().filter(|line| line.words.iter().any(|word| is_number(word)));

    let header = lines.find(Line::is_numeric).ok_or("found no line with the numbers of jobs and machines")?;
    let (job_count, machines) = sizes(&header)?;
    let jobs: Vec<_> = lines.by_ref().take(job_count).map(|line| job(&line, machines)).collect::<Result<_, _>>()?;
    if jobs.len() < job_count {
        return Err(header.error(format!("{job_count} jobs are announced, but the file ends after {}", jobs.len())));
    }
    if let Some(extra) = lines.find(|line| is_number(line.words[0])) {
        return Err(
            extra.error(format!("this is one job more than the {job_count} that line {} announces", header.number))
        );
    }
    let mut steps_on = vec![0_u64; machines];
    jobs.iter().flatten().for_each(|step: &Step| steps_on[step.machine] += 1);
    let pairs: u64 = steps_on.iter().map(|steps| steps * steps.saturating_sub(1) / 2).sum();
    if pairs > MAX_PAIRS {
        return Err(header.error(format!("{pairs} pairs of steps share a machine, and the limit is {MAX_PAIRS}")));
    }
    Ok(Shop { machines, jobs })
}

fn sizes(header: &Line) -> Result<(usize, usize), String> {
    if header.words.len() != 2 {
        return Err(
            header.error(format!("expected two numbers, of jobs and of machines, but found {}", header.words.len()))
        );
    }
    match (header.whole_number(0, "the number of jobs")?, header.whole_number(1, "the number of machines")?) {
        (0, _) | (_, 0) => Err(header.error("a shop needs at least one job and one machine")),
        (jobs, machines) => Ok((jobs as usize, machines as usize)),
    }
}

fn job(line: &Line, machines: usize) -> Result<Vec<Step>, String> {
    let what = |position: usize| if position.is_multiple_of(2) { "a machine" } else { "a duration" };
    let numbers = (0..line.words.len()).map(|position| line.whole_number(position, what(position)));
    let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
    if numbers.len() != machines.saturating_mul(2) {
        let found = numbers.len();
        return Err(line.error(format!("expected {machines} pairs of machine and duration, but found {found} numbers")));
    }
    let step = |pair: &[u32]| match pair[0] as usize {
        machine if machine < machines => Ok(Step { machine, duration: pair[1] }),
        machine => Err(line.error(format!("there is no machine {machine}: they are numbered 0 to {}", machines - 1))),
    };
    numbers.chunks(2).map(step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expected() -> Shop {
        let job = |steps: [(usize, u32); 2]| steps.map(|(machine, duration)| Step { machine, duration }).to_vec();
        Shop { machines: 2, jobs: vec![job([(0, 3), (1, 4)]), job([(1, 5), (0, 6)])] }
    }

    #[test]
    fn reads_every_layout() {
        for text in [
            "2 2\r\n0 3 1 4\r\n1 5 0 6",
            "2 2\r0 3 1 4\r1 5 0 6\r",
            "\n\n 2\t2 \n\n0\t3\u{a0}1  4\n\n1 5 0 6\n\n\u{1a}",
            "2;2;;\n0;3;1;4\n;;;\n1,5,0,6\n",
            "instance 7\n2 x 2 shop\n+++\n2 2 # sizes\nmachine time\n0 3 1 4\n# 9 9\n1 5 0 6\nbest known: 11\n",
        ] {
            assert_eq!(parse(text), Ok(expected()), "{text:?}");
        }
    }

    #[test]
    fn names_the_line_and_the_cause() {
        for (text, message) in [
            ("# nothing\n", "found no line with the numbers"),
            ("0 3 1 4\n", "line 1: expected two numbers"),
            ("\r\n0 2\r\n", "line 2: a shop needs at least one job"),
            ("2 2\n0 3 1 4\n", "line 1: 2 jobs are announced, but the file ends after 1"),
            ("1 2\n0 3 1 4\n1 5 0 6\n", "line 3: this is one job more"),
            ("1 2\n0 3 1\n", "line 2: expected 2 pairs of machine and duration, but found 3"),
            ("1 2\n1 3 2 4\n", "line 2: there is no machine 2"),
            ("1 2\n0 3 1 -4\n", "line 2: a duration must be a whole number"),
            ("1 2\n0 3.5 1 4\n", "line 2: a duration must be a whole number"),
            ("1 2\nO 3 1 4\n", "line 2: a machine must be a whole number"),
            ("4000000000 4000000000\n0 1\n", "line 2: expected 4000000000 pairs"),
            (&format!("3000 1\n{}", "0 1\n".repeat(3000)), "line 1: 4498500 pairs of steps share a machine"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
