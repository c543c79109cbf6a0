//! Gaussian elimination with the pivot rule of Markowitz (1957) and a threshold for stability.

use super::elimination::SINGULAR;
use super::lines::Lines;
use crate::sparse::NEGLIGIBLE;

/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.1;

/// The search for a pivot ends after this many lines, if it has one.
const SEARCHED_LINES: usize = 4;

const NONE: u32 = u32::MAX;

/// Lines in doubly linked lists by their number of entries.
#[derive(Clone, Default)]
struct Buckets {
    first: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    count: u32,
}

impl Buckets {
    fn reset(&mut self, lines: usize, longest: usize) {
        self.first.clear();
        self.first.resize(longest + 1, NONE);
        self.links.clear();
        self.links.resize(lines, Link { previous: NONE, next: NONE, count: 0 });
    }

    /// Moves a line to the list for `count`. Empty lines are in no list.
    fn file(&mut self, line: usize, count: usize) {
        let old = self.links[line];
        if old.count as usize == count {
            return;
        }
        if old.count > 0 {
            match old.previous {
                NONE => self.first[old.count as usize] = old.next,
                previous => self.links[previous as usize].next = old.next,
            }
            if old.next != NONE {
                self.links[old.next as usize].previous = old.previous;
            }
        }
        let next = if count > 0 { std::mem::replace(&mut self.first[count], line as u32) } else { NONE };
        self.links[line] = Link { previous: NONE, next, count: count as u32 };
        if next != NONE {
            self.links[next as usize].previous = line as u32;
        }
    }

    fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let some = |line: u32| (line != NONE).then_some(line as usize);
        std::iter::successors(some(self.first[count]), move |&line| some(self.links[line].next))
    }
}

#[derive(Clone, Default)]
struct KernelColumn {
    /// The entries in rows that have no pivot yet.
    active: Vec<(u32, f64)>,
    /// The others, which go to `U`.
    done: Vec<(u32, f64)>,
    /// The least size of a pivot among the active.
    least_pivot: f64,
}

impl KernelColumn {
    fn measure(&mut self) {
        let largest = self.active.iter().map(|entry| entry.1.abs()).fold(0.0, |a, b| if b > a { b } else { a });
        self.least_pivot = (THRESHOLD * largest).max(SINGULAR);
    }

    fn take(&mut self, row: usize) -> f64 {
        let place = self.active.iter().position(|entry| entry.0 as usize == row);
        place.map_or(0.0, |place| self.active.swap_remove(place).1)
    }
}

/// The part of the basis that is not eliminated yet: its values by columns, and its pattern by rows.
#[derive(Clone, Default)]
pub struct Kernel {
    columns: Vec<KernelColumn>,
    rows: Vec<Vec<u32>>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// The place of each row in the column that is being changed, or `NONE`.
    places: Vec<u32>,
    pub work: usize,
}

impl Kernel {
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.rows.resize_with(rows, Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.columns.resize_with(columns, KernelColumn::default);
        for column in &mut self.columns {
            column.active.clear();
            column.done.clear();
        }
        self.column_buckets.reset(columns, rows.max(columns));
        self.row_buckets.reset(rows, rows.max(columns));
        self.places.resize(rows, NONE);
        self.work = 4 * (rows + columns);
    }

    pub fn insert(&mut self, column: usize, entry: (u32, f64), is_active: bool) {
        if is_active {
            self.columns[column].active.push(entry);
            self.rows[entry.0 as usize].push(column as u32);
        } else {
            self.columns[column].done.push(entry);
        }
        self.work += 4;
    }

    /// Ends the insertions.
    pub fn start(&mut self) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.measure();
            self.column_buckets.file(index, column.active.len());
        }
        self.rows.iter().enumerate().for_each(|(index, row)| self.row_buckets.file(index, row.len()));
    }

    /// The row and the column of a stable pivot that makes little fill. There is none if what is left is zero.
    pub fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..self.row_buckets.first.len() {
            for index in self.column_buckets.with_count(count) {
                let column = &self.columns[index];
                for &(row, value) in &column.active {
                    let fill = (count - 1) * (self.rows[row as usize].len() - 1);
                    if fill < least_fill && value.abs() >= column.least_pivot {
                        (best, least_fill) = (Some((row as usize, index)), fill);
                    }
                }
                (searched, self.work) = (searched + 1, self.work + 8 + 2 * count);
                if best.is_some() && (searched >= SEARCHED_LINES || least_fill <= (count - 1) * (count - 1)) {
                    return best;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for &index in &self.rows[row] {
                    let column = &self.columns[index as usize];
                    let fill = (count - 1) * (column.active.len() - 1);
                    let is_stable = |entry: &(u32, f64)| entry.0 as usize == row && entry.1.abs() >= column.least_pivot;
                    if fill < least_fill && column.active.iter().any(is_stable) {
                        (best, least_fill) = (Some((row, index as usize)), fill);
                    }
                }
                (searched, self.work) = (searched + 1, self.work + 8 + 4 * count);
                if best.is_some() && (searched >= SEARCHED_LINES || least_fill <= count * (count - 1)) {
                    return best;
                }
            }
        }
        best
    }

    /// Writes the pivot's columns of `L` and `U`, and clears its row from the other columns. Returns its value.
    pub fn eliminate(&mut self, row: usize, column: usize, lower: &mut Lines, upper: &mut Lines) -> f64 {
        let own = &mut self.columns[column];
        let pivot = own.take(row);
        upper.set(row, own.done.drain(..));
        lower.set(row, own.active.drain(..).map(|(other, value)| (other, value / pivot)));
        let multipliers = lower.get(row);
        for &(other, _) in multipliers {
            let pattern = &mut self.rows[other as usize];
            if let Some(place) = pattern.iter().position(|&index| index as usize == column) {
                pattern.swap_remove(place);
            }
            self.work += 16 + pattern.len() / 4;
        }
        while let Some(other) = self.rows[row].pop() {
            if other as usize != column {
                self.subtract(other as usize, row, multipliers);
            }
        }
        self.column_buckets.file(column, 0);
        self.row_buckets.file(row, 0);
        for &(other, _) in multipliers {
            self.row_buckets.file(other as usize, self.rows[other as usize].len());
        }
        pivot
    }

    /// Subtracts from a column its entry in the pivot's row times `multipliers`.
    fn subtract(&mut self, index: usize, pivot_row: usize, multipliers: &[(u32, f64)]) {
        let column = &mut self.columns[index];
        let factor = column.take(pivot_row);
        if factor.abs() > NEGLIGIBLE {
            column.done.push((pivot_row as u32, factor));
            (0..).zip(&column.active).for_each(|(place, entry)| self.places[entry.0 as usize] = place);
            for &(row, multiplier) in multipliers {
                if let Some(entry) = column.active.get_mut(self.places[row as usize] as usize) {
                    entry.1 -= factor * multiplier;
                } else {
                    column.active.push((row, -factor * multiplier));
                    self.rows[row as usize].push(index as u32);
                }
            }
            column.active.iter().for_each(|entry| self.places[entry.0 as usize] = NONE);
        }
        column.measure();
        self.column_buckets.file(index, column.active.len());
        self.work += 20 + 2 * (column.active.len() + multipliers.len());
    }
}
