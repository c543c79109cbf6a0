//! Reads a file of job shops, and picks one. Comments start with `#`, and titles may stand before the numbers or after
//! them. A line `instance NAME`, also as a comment, names the next shop.

use crate::layouts;
use crate::shop::Shop;
use crate::text::{self, Line, is_number};

/// The model has a constraint for each two steps on a machine, which bounds the shops that fit in memory.
const MAX_PAIRS: u64 = 2_000_000;
/// The most instances that a message lists.
const MAX_LISTED: usize = 200;

struct Instance {
    name: Option<String>,
    /// The number of its first line.
    line: usize,
    shop: Shop,
}

/// The shop that has the name or the number `wanted`, or else the only one.
pub fn parse(text: &str, wanted: Option<&str>) -> Result<Shop, String> {
    let mut instances = instances(text)?;
    let place = pick(&instances, wanted).map_err(|fault| format!("{fault}{}", list(&instances)))?;
    let Instance { line, shop, .. } = instances.swap_remove(place);
    let mut steps_on = vec![0_u64; shop.machines];
    shop.jobs.iter().flatten().for_each(|step| steps_on[step.machine] += 1);
    let pairs: u64 = steps_on.iter().map(|steps| steps * steps.saturating_sub(1) / 2).sum();
    if pairs > MAX_PAIRS {
        return Err(format!("line {line}: {pairs} pairs of steps share a machine, and the limit is {MAX_PAIRS}"));
    }
    Ok(shop)
}

/// At least one.
fn instances(text: &str) -> Result<Vec<Instance>, String> {
    let (lines, uncommented) = (text::lines(text), text.replace('#', " "));
    let titles = text::lines(&uncommented);
    let rows: Vec<&Line> = lines.iter().filter(|line| line.words.iter().any(|word| is_number(word))).collect();
    let (mut instances, mut rest, mut last_row) = (Vec::<Instance>::new(), &rows[..], None::<&Line>);
    let one_too_many = |line: &Line, Instance { shop, line: header, .. }: &Instance| {
        line.error(format!("this is one job more than the {} that line {header} announces", shop.jobs.len()))
    };
    while let Some(at) = rest.iter().position(|line| line.is_numeric()) {
        let (header, below) = (rest[at], &rest[at + 1..]);
        let label = below.first().and_then(|row| lone_word(&lines[header.number..row.number - 1]));
        let is_like_last_row = last_row.is_some_and(|row| row.words.len() == header.words.len());
        let (shop, used) = layouts::shop(header, label, below).map_err(|fault| match instances.last() {
            Some(last) if is_like_last_row => one_too_many(header, last),
            _ => fault,
        })?;
        let name = name(&titles[last_row.map_or(0, |row| row.number)..header.number]);
        instances.push(Instance { name, line: header.number, shop });
        (last_row, rest) = (Some(below[used - 1]), &below[used..]);
    }
    let last = instances.last().ok_or("found no line with the numbers of jobs and machines")?;
    match rest.iter().find(|line| is_number(line.words[0])) {
        Some(extra) => Err(one_too_many(extra, last)),
        None => Ok(instances),
    }
}

fn lone_word<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    lines.iter().rev().find_map(|line| if let [word] = line.words[..] { Some(word) } else { None })
}

fn name(titles: &[Line]) -> Option<String> {
    titles.iter().rev().find_map(|line| match line.words[..] {
        [word, name] if word.trim_end_matches(':').eq_ignore_ascii_case("instance") => Some(name.to_owned()),
        _ => None,
    })
}

/// A name comes before a number, which counts from 1.
fn pick(instances: &[Instance], wanted: Option<&str>) -> Result<usize, String> {
    let count = instances.len();
    let Some(wanted) = wanted else {
        let fault = || format!("there are {count} instances, so pick one with --instance and its name or number:");
        return (count == 1).then_some(0).ok_or_else(fault);
    };
    let is_named =
        |place: &usize| instances[*place].name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(wanted));
    let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=count).contains(number));
    match (0..count).filter(is_named).collect::<Vec<_>>()[..] {
        [place] => Ok(place),
        [] => numbered.map(|number| number - 1).ok_or(format!("there is no instance {wanted:?}, only these:")),
        _ => Err(format!("several instances have the name {wanted:?}, so pick one by its number:")),
    }
}

fn list(instances: &[Instance]) -> String {
    let row = |(Instance { name, line, shop }, number): (&Instance, usize)| {
        let name = name.as_ref().map(|name| format!("{}, ", name.escape_debug())).unwrap_or_default();
        format!("\n{number:>4}: {name}{} jobs on {} machines, at line {line}", shop.jobs.len(), shop.machines)
    };
    let rows: String = instances.iter().zip(1..=MAX_LISTED).map(row).collect();
    rows + if instances.len() > MAX_LISTED { "\n   and more" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::Step;

    const TAILLARD: &str = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
        2 2 77 88 11 11\nTimes\n 3 4\n 5 6\nMachines\n 1 2\n 2 1\n";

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
            TAILLARD,
            "2 2\n3 4\n5 6\n1 2\n2 1\n",
            "2 2\n3 4\n5 6\n\n0 1\n1 0\n",
            "2 2 77 88 11 11\nMachines:\n1 2\n2 1\nTimes:\n3 4\n5 6\n",
        ] {
            assert_eq!(parse(text, None), Ok(expected()), "{text:?}");
        }
    }

    #[test]
    fn picks_one_of_several_by_name_or_number() {
        let library = "Here are 2 shops. Each instance has a title.\n+++\n\n instance one\n\n+++\nA 1x1 instance (Table 1, instance 5)
            1 1\n0 9\n+++\n instance Two\n+++\n2 x 2 shop\n2 2\n0 3 1 4\n1 5 0 6\n+++ EOF +++\n";
        let commented = "# instance one\n1 1\n0 9\n#instance two\n2 2\n0 3 1 4\n1 5 0 6\n";
        let taillard = TAILLARD.replace(" 3 4", " 9 4") + TAILLARD;
        for (text, second) in [(library, "two"), (library, "2"), (commented, "two"), (&taillard, "2")] {
            assert_eq!(parse(text, Some(second)), Ok(expected()), "{text}");
            assert_eq!(parse(text, Some("1")).unwrap().jobs[0][0].duration, 9, "{text}");
            assert!(parse(text, None).unwrap_err().starts_with("there are 2 instances, so pick one"), "{text}");
            assert!(parse(text, Some("3")).unwrap_err().starts_with("there is no instance \"3\""), "{text}");
        }
        let listed = "\n   1: one, 1 jobs on 1 machines, at line 2\n   2: two, 2 jobs on 2 machines, at line 5";
        assert!(parse(commented, None).unwrap_err().ends_with(listed));
        assert!(parse(&commented.replace("one", "two"), Some("two")).unwrap_err().starts_with("several instances"));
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
            ("1 3\n0 3 1 4 2 5\n2 1 1 5 0 6\n", "line 3: this is one job more"),
            ("1 2\n0 3 1 4\n1 5 O 6\n", "line 3: this is one job more"),
            (&TAILLARD.replace(" 2 1\n", ""), "line 2: 2 jobs need 2 lines of durations and 2 of machines"),
            (&TAILLARD.replace(" 3 4", " 3"), "line 4: expected 2 durations, but found 1"),
            (&TAILLARD.replace(" 2 1", " 2 0"), "line 8: there is no machine 0: they are numbered 1 to 2"),
            (&TAILLARD.replace(" 2 1", " 2 2"), "line 8: machine 2 comes twice"),
            (&format!("{TAILLARD}1 2\n"), "line 9: this is one job more"),
            ("2 2\n0 3\n1 4\n1 5\n0 6\n", "line 4: there is no machine 5"),
            ("4000000000 4000000000\n0 1\n", "line 2: expected 4000000000 pairs"),
            (&format!("3000 1\n{}", "0 1\n".repeat(3000)), "line 1: 4498500 pairs of steps share a machine"),
        ] {
            let error = parse(text, None).unwrap_err();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
