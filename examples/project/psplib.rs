//! Reads PSPLIB's single-mode `.sm` files: three tables of numbers, each under a heading in capitals.

use crate::text::{self, Line, is_number};
use crate::{Job, Project};

const HEADINGS: [&str; 3] = ["PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"];

pub fn parse(text: &str) -> Result<Project, String> {
    // Column titles such as `#modes` are comments to the reader of lines, which does no harm.
    let lines = text::lines(text);
    for line in &lines {
        let is_other_kind = line.words.iter().any(|word| word.starts_with("nonrenewable") || *word == "doubly");
        if is_other_kind && line.words.iter().any(|word| is_number(word) && *word != "0") {
            return Err(line.error("only renewable resources are supported"));
        }
    }
    let [precedences, requests, capacities] = HEADINGS.map(|heading| table(&lines, heading));
    let (precedences, requests, capacities) = (precedences?, requests?, capacities?);
    let (capacities, []) = (capacities[0].1.clone(), &capacities[1..]) else {
        return Err(capacities[1].0.error("expected one line of capacities"));
    };
    if let Some((extra, _)) = precedences.get(requests.len()).or(requests.get(precedences.len())) {
        return Err(extra.error("this job is in only one of the tables of precedences and of requests"));
    }
    let job = |(number, (precedence, request)): (u32, (&Row, &Row))| {
        let (count, successors) = of_job(precedence, number)?;
        if successors.len() != count as usize {
            return Err(precedence
                .0
                .error(format!("{count} successors are announced, and {} given", successors.len())));
        }
        if let Some(missing) = successors.iter().find(|next| !(1..=requests.len()).contains(&(**next as usize))) {
            return Err(precedence.0.error(format!("there is no job {missing}")));
        }
        let (duration, demands) = of_job(request, number)?;
        if demands.len() != capacities.len() {
            return Err(request.0.error(format!("expected {} demands, found {}", capacities.len(), demands.len())));
        }
        let successors = successors.iter().map(|next| *next as usize - 1).collect();
        Ok(Job { duration, demands: demands.to_vec(), successors })
    };
    let jobs = (1..).zip(precedences.iter().zip(&requests)).map(job).collect::<Result<_, _>>()?;
    Ok(Project { jobs, capacities })
}

type Row<'a> = (&'a Line<'a>, Vec<u32>);

fn is_heading(line: &Line, heading: &str) -> bool {
    line.words.concat().to_uppercase().starts_with(&heading.replace(' ', ""))
}

/// The rows under `heading`, from the first that starts with a number to the next line of stars or the next heading.
fn table<'a>(lines: &'a [Line<'a>], heading: &str) -> Result<Vec<Row<'a>>, String> {
    let start = lines.iter().position(|line| is_heading(line, heading)).ok_or(format!("found no {heading} table"))?;
    let is_end = |line: &Line| line.words[0].starts_with('*') || HEADINGS.iter().any(|next| is_heading(line, next));
    let section = lines[start + 1..].iter().filter(|line| !line.words.is_empty()).take_while(|line| !is_end(line));
    let numbers = |line: &'a Line| {
        let cells = (0..line.words.len()).map(|position| line.whole_number(position, "a cell"));
        Ok((line, cells.collect::<Result<_, _>>()?))
    };
    let rows = section.skip_while(|line| !is_number(line.words[0])).map(numbers).collect::<Result<Vec<_>, String>>()?;
    if rows.is_empty() { Err(lines[start].error("this table has no rows")) } else { Ok(rows) }
}

/// The third cell of a row and those after it, once the job's number and its one mode are checked.
fn of_job<'a>((line, cells): &'a Row, number: u32) -> Result<(u32, &'a [u32]), String> {
    match cells[..] {
        [job, 1, third, ref rest @ ..] if job == number => Ok((third, rest)),
        [job, _, _, ..] if job == number => Err(line.error("only one mode for each job is supported")),
        _ => Err(line.error(format!("expected the row of job {number}, with at least three numbers"))),
    }
}

#[test]
fn names_the_line_and_the_cause() {
    for (old, new, message) in [
        ("REQUESTS/", "", "found no REQUESTS/DURATIONS table"),
        (":  0   N", ":  2   N", "line 5: only renewable"),
        ("   4        1          1           7", "4 3 1 7", "line 13: only one mode"),
        ("   4        1          1           7", "4 1 2 7", "line 13: 2 successors are announced, and 1 given"),
        ("   4        1          1           7", "4 1 1 13", "line 13: there is no job 13"),
        ("   4        1          1           7", "5 1 1 7", "line 13: expected the row of job 4"),
        ("   4        1          1           7", "4 1 1 x", "line 13: a cell must be a whole number"),
        ("   12      1     0       0    0\n", "", "line 21: this job is in only one"),
        ("    5    4\n", "5\n", "line 26: expected 1 demands, found 2"),
    ] {
        let error = parse(&crate::BUILT_IN.replace(old, new)).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
