//! Factorises a basis: first its slacks and singletons, which need no arithmetic, and then the kernel that is left.

use super::Lu;
use super::kernel::Kernel;
use super::lines::Lines;
use crate::matrix::Matrix;

/// A pivot below this is taken for zero.
pub const SINGULAR: f64 = 1e-13;

/// The room for a factorisation. It numbers the basic columns of the matrix from 0.
#[derive(Clone, Default)]
pub struct Elimination {
    /// The basis in the rows that no slack covers.
    columns: Lines,
    rows: Lines,
    /// The entries of each line that are not eliminated yet. Zero once it has a pivot.
    column_counts: Vec<u32>,
    row_counts: Vec<u32>,
    /// The variable that has its pivot in each row.
    owners: Vec<Option<u32>>,
    singletons: Vec<u32>,
    kernel: Kernel,
}

impl Elimination {
    /// Factorises as many of `variables`, which are sorted, as are independent, and completes them with slacks. It
    /// leaves in `variables` the one at each position. Returns the work.
    pub fn factorise(&mut self, matrix: &Matrix, variables: &mut Vec<u32>, lu: &mut Lu) -> u64 {
        let (first_slack, dimension) = (matrix.columns(), matrix.rows());
        lu.lower.reset(dimension);
        lu.upper.reset(dimension);
        lu.etas.reset(0);
        lu.eta_rows.clear();
        (lu.growth, lu.waste) = (0, 0);
        self.owners.clear();
        self.owners.resize(dimension, None);

        let (columns, slacks) = variables.split_at(variables.partition_point(|&own| (own as usize) < first_slack));
        slacks.iter().for_each(|&slack| self.record(lu, slack as usize - first_slack, slack, 1.0));
        self.load(matrix, columns);
        self.eliminate_column_singletons(matrix, columns, lu);
        self.eliminate_row_singletons(matrix, columns, lu);
        let work = self.eliminate_kernel(matrix, columns, lu);
        for row in 0..dimension {
            if self.owners[row].is_none() {
                self.record(lu, row, (first_slack + row) as u32, 1.0);
            }
        }
        lu.lower.rows.transpose(&lu.lower.columns, dimension);
        lu.upper.rows.transpose(&lu.upper.columns, dimension);
        variables.clear();
        variables.extend(self.owners.iter().flatten());
        work + 4 * lu.size() + 8 * self.columns.size()
    }

    fn record(&mut self, lu: &mut Lu, row: usize, variable: u32, pivot: f64) {
        self.owners[row] = Some(variable);
        lu.lower.push(row, 1.0);
        lu.upper.push(row, pivot);
    }

    fn load(&mut self, matrix: &Matrix, variables: &[u32]) {
        self.columns.reset(0);
        for &variable in variables {
            self.columns.append(entries(matrix, variable).filter(|entry| self.owners[entry.0 as usize].is_none()));
        }
        self.rows.transpose(&self.columns, matrix.rows());
        self.column_counts.clear();
        self.column_counts.extend((0..variables.len()).map(|column| self.columns.get(column).len() as u32));
        self.row_counts.clear();
        self.row_counts.extend((0..matrix.rows()).map(|row| self.rows.get(row).len() as u32));
    }

    fn eliminate_column_singletons(&mut self, matrix: &Matrix, variables: &[u32], lu: &mut Lu) {
        self.singletons.extend(singletons(&self.column_counts));
        while let Some(column) = self.singletons.pop() {
            let is_open = |entry: &&(u32, f64)| self.owners[entry.0 as usize].is_none() && entry.1.abs() > SINGULAR;
            let Some(&(row, pivot)) = self.columns.get(column as usize).iter().find(is_open) else { continue };
            let variable = variables[column as usize];
            lu.upper.columns.set(row as usize, entries(matrix, variable).filter(|entry| entry.0 != row));
            self.record(lu, row as usize, variable, pivot);
            self.row_counts[row as usize] = 0;
            count_out(self.rows.get(row as usize), &mut self.column_counts, &mut self.singletons);
        }
    }

    fn eliminate_row_singletons(&mut self, matrix: &Matrix, variables: &[u32], lu: &mut Lu) {
        self.singletons.extend(singletons(&self.row_counts));
        while let Some(row) = self.singletons.pop() {
            let is_open = |entry: &&(u32, f64)| self.column_counts[entry.0 as usize] > 0 && entry.1.abs() > SINGULAR;
            let Some(&(column, pivot)) = self.rows.get(row as usize).iter().find(is_open) else { continue };
            let (variable, own) = (variables[column as usize], self.columns.get(column as usize));
            let is_done = |entry: &(u32, f64)| self.owners[entry.0 as usize].is_some();
            lu.upper.columns.set(row as usize, entries(matrix, variable).filter(is_done));
            let below = own.iter().filter(|entry| entry.0 != row && !is_done(entry));
            lu.lower.columns.set(row as usize, below.map(|&(other, value)| (other, value / pivot)));
            count_out(own, &mut self.row_counts, &mut self.singletons);
            self.column_counts[column as usize] = 0;
            self.record(lu, row as usize, variable, pivot);
        }
    }

    fn eliminate_kernel(&mut self, matrix: &Matrix, variables: &[u32], lu: &mut Lu) -> u64 {
        if self.column_counts.iter().all(|count| *count == 0) {
            return 0;
        }
        self.kernel.reset(matrix.rows(), variables.len());
        for (column, &variable) in variables.iter().enumerate().filter(|own| self.column_counts[own.0] > 0) {
            for entry in entries(matrix, variable) {
                self.kernel.insert(column, entry, self.owners[entry.0 as usize].is_none());
            }
        }
        self.kernel.start();
        while let Some((row, column)) = self.kernel.choose_pivot() {
            let pivot = self.kernel.eliminate(row, column, &mut lu.lower.columns, &mut lu.upper.columns);
            self.record(lu, row, variables[column], pivot);
        }
        self.kernel.work as u64
    }
}

fn entries(matrix: &Matrix, variable: u32) -> impl Iterator<Item = (u32, f64)> {
    matrix.column(variable as usize).iter().map(|entry| (entry.index() as u32, entry.value))
}

fn singletons(counts: &[u32]) -> impl Iterator<Item = u32> {
    (0..).zip(counts).filter(|line| *line.1 == 1).map(|line| line.0)
}

/// Takes an eliminated line out of the counts of those that cross it.
fn count_out(line: &[(u32, f64)], counts: &mut [u32], singletons: &mut Vec<u32>) {
    for &(other, _) in line {
        let count = &mut counts[other as usize];
        *count = count.saturating_sub(1);
        if *count == 1 {
            singletons.push(other);
        }
    }
}
