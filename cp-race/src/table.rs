//! The results as a Markdown table, printed a row at a time, and the score.

use std::time::Duration;

/// Added to each time in the score, so that differences between very short runs count for little.
const SHIFT_SECONDS: f64 = 0.1;
const NODES_RATIO: &str = "nodes/s ratio";

/// One solver's result on one instance.
#[derive(Clone, Copy)]
pub enum Cell {
    Finished {
        seconds: f64,
        nodes_per_second: Option<f64>,
    },
    Unfinished {
        best: Option<i64>,
    },
    /// A crash or a wrong answer.
    Fault,
}

impl Cell {
    fn seconds(self) -> Option<f64> {
        if let Cell::Finished { seconds, .. } = self { Some(seconds) } else { None }
    }

    fn nodes_per_second(self) -> Option<f64> {
        if let Cell::Finished { nodes_per_second, .. } = self { nodes_per_second } else { None }
    }
}

pub struct Table {
    solvers: Vec<String>,
    name_width: usize,
    unfinished_seconds: f64,
    shows_nodes: bool,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new<'a>(solvers: &[String], names: impl Iterator<Item = &'a str>, limit: Duration, nodes: bool) -> Table {
        Table {
            solvers: solvers.to_vec(),
            name_width: names.map(str::len).fold(NODES_RATIO.len(), usize::max),
            unfinished_seconds: 2.0 * limit.as_secs_f64(),
            shows_nodes: nodes,
            rows: Vec::new(),
        }
    }

    pub fn header(&self) -> String {
        let titles = self.line("instance", |column| self.solvers[column].clone());
        format!("{titles}\n{}", self.line("---", |_| "---:".into()))
    }

    /// Records a row, and returns its text.
    pub fn add_row(&mut self, name: &str, cells: Vec<Cell>) -> String {
        let line = self.line(name, |column| match cells[column] {
            Cell::Finished { seconds, nodes_per_second: Some(rate) } if self.shows_nodes => {
                format!("{seconds:.2} s {rate:>9.0} nodes/s")
            }
            Cell::Finished { seconds, .. } => format!("{seconds:.2} s"),
            Cell::Unfinished { best: Some(best) } => format!("- ({best})"),
            Cell::Unfinished { best: None } => "-".into(),
            Cell::Fault => "FAULT".into(),
        });
        self.rows.push(cells);
        line
    }

    /// The closing rows. Ratios are each solver's figure over the first solver's.
    pub fn summary(&self) -> String {
        let finished = |column: usize| self.rows.iter().filter_map(|row| row[column].seconds()).count();
        let mut lines = vec![
            self.line("finished", |column| format!("{} of {}", finished(column), self.rows.len())),
            self.line("score", |column| format!("{:.3}", self.score(column))),
            self.line("score ratio", |column| format!("{:.2}", self.score(column) / self.score(0))),
        ];
        if self.shows_nodes {
            let rates = |row: &Vec<Cell>| row.iter().map(|cell| cell.nodes_per_second()).collect::<Option<Vec<_>>>();
            let shared: Vec<_> = self.rows.iter().filter_map(rates).collect();
            let ratio = |column: usize| geometric_mean(shared.iter().map(|rates| rates[column] / rates[0]));
            lines.push(self.line(NODES_RATIO, |column| match shared.len() {
                0 => "-".into(),
                count => format!("{:.2} on {count}", ratio(column)),
            }));
        }
        lines.join("\n")
    }

    /// Each solver, with its seconds on the instances that it finished.
    pub fn times(&self) -> Vec<(&str, Vec<f64>)> {
        let times = |column: usize| self.rows.iter().filter_map(|row| row[column].seconds()).collect();
        self.solvers.iter().enumerate().map(|(column, solver)| (solver.as_str(), times(column))).collect()
    }

    pub fn faults(&self) -> usize {
        self.rows.iter().flatten().filter(|cell| matches!(cell, Cell::Fault)).count()
    }

    fn score(&self, column: usize) -> f64 {
        let seconds = self.rows.iter().map(|row| row[column].seconds().unwrap_or(self.unfinished_seconds));
        geometric_mean(seconds.map(|seconds| seconds + SHIFT_SECONDS))
    }

    fn line(&self, title: &str, cell: impl Fn(usize) -> String) -> String {
        let least_width = if self.shows_nodes { 25 } else { 12 };
        let cells = self.solvers.iter().enumerate().map(|(column, solver)| {
            let width = solver.len().max(least_width);
            format!(" {:>width$} |", cell(column))
        });
        format!("| {title:<0$} |{1}", self.name_width, cells.collect::<String>())
    }
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_unfinished_runs_at_twice_the_limit_and_compares_rates_where_all_finish() {
        let finished = |seconds, rate| Cell::Finished { seconds, nodes_per_second: Some(rate) };
        let solvers = ["a".to_owned(), "b".to_owned()];
        let mut table = Table::new(&solvers, ["x", "y"].into_iter(), Duration::from_secs(10), true);
        table.add_row("x", vec![finished(0.9, 100.0), finished(0.9, 300.0)]);
        table.add_row("y", vec![finished(3.9, 7.0), Cell::Unfinished { best: Some(3) }]);
        let expected =
            "|finished|2of2|1of2|\n|score|2.000|4.483|\n|scoreratio|1.00|2.24|\n|nodes/sratio|1.00on1|3.00on1|";
        assert_eq!(table.summary().replace(' ', ""), expected);
        assert_eq!(table.faults(), 0);
    }
}
