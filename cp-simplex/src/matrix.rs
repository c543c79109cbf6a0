//! The scaled coefficients, by columns and by rows.
//!
//! Each row has its priced entries first: those of the columns that can enter the basis. So basic and fixed columns
//! cost nothing in pricing.

use crate::sparse::Sparse;

#[derive(Clone, Copy)]
pub struct Entry {
    index: u32,
    /// Where the same coefficient is in the line that crosses this one.
    twin: u32,
    pub value: f64,
}

impl Entry {
    /// The row of a column's entry, or the column of a row's.
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Default)]
pub struct Matrix {
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<Entry>>,
    is_priced: Vec<bool>,
    /// For each row, how many of its entries are priced.
    priced: Vec<u32>,
    pub entries: usize,
    /// How many entries have come since the columns were scaled.
    pub unscaled: usize,
    /// Grows with each change of the coefficients.
    pub revision: u64,
}

impl Matrix {
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn column(&self, column: usize) -> &[Entry] {
        &self.columns[column]
    }

    pub fn row(&self, row: usize) -> &[Entry] {
        &self.rows[row]
    }

    pub fn is_priced(&self, column: usize) -> bool {
        self.is_priced[column]
    }

    pub fn add_column(&mut self) {
        self.columns.push(Vec::new());
        self.is_priced.push(false);
        self.revision += 1;
    }

    /// The columns of `terms` are distinct.
    pub fn add_row(&mut self, terms: &[(usize, f64)]) {
        let (row, mut entries) = (self.rows.len() as u32, Vec::with_capacity(terms.len()));
        for priced in [true, false] {
            for &(column, value) in terms.iter().filter(|term| self.is_priced[term.0] == priced) {
                let twin = self.columns[column].len() as u32;
                self.columns[column].push(Entry { index: row, twin: entries.len() as u32, value });
                entries.push(Entry { index: column as u32, twin, value });
            }
            if priced {
                self.priced.push(entries.len() as u32);
            }
        }
        self.rows.push(entries);
        self.entries += terms.len();
        self.unscaled += terms.len();
        self.revision += 1;
    }

    pub fn retain_rows(&mut self, keep: &[bool]) {
        retain_flagged(&mut self.rows, 0, keep);
        retain_flagged(&mut self.priced, 0, keep);
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, entries) in self.rows.iter_mut().enumerate() {
            for (place, entry) in entries.iter_mut().enumerate() {
                let column = &mut self.columns[entry.index()];
                entry.twin = column.len() as u32;
                column.push(Entry { index: row as u32, twin: place as u32, value: entry.value });
            }
        }
        self.entries = self.rows.iter().map(Vec::len).sum();
        self.revision += 1;
    }

    /// Multiplies each coefficient by the factors of its row and of its column.
    pub fn scale(&mut self, rows: &[f64], columns: &[f64]) {
        for (lines, own, crossing) in [(&mut self.rows, rows, columns), (&mut self.columns, columns, rows)] {
            for (line, factor) in lines.iter_mut().zip(own) {
                line.iter_mut().for_each(|entry| entry.value *= factor * crossing[entry.index()]);
            }
        }
        self.revision += 1;
    }

    /// Moves a column into or out of the priced part of its rows. Returns the work.
    #[inline]
    pub fn set_priced(&mut self, column: usize, priced: bool) -> u64 {
        if std::mem::replace(&mut self.is_priced[column], priced) == priced {
            return 0;
        }
        for place in 0..self.columns[column].len() {
            let entry = self.columns[column][place];
            let (row, count) = (&mut self.rows[entry.index()], &mut self.priced[entry.index()]);
            let border = if priced { *count } else { *count - 1 };
            *count = border + u32::from(priced);
            let other = row[border as usize];
            row.swap(entry.twin as usize, border as usize);
            self.columns[other.index()][other.twin as usize].twin = entry.twin;
            self.columns[column][place].twin = border;
        }
        6 * self.columns[column].len() as u64
    }

    /// Adds `factor` times the column of a variable, which may be a slack, to `sum`. Returns the work.
    pub fn add_to(&self, sum: &mut Sparse, variable: usize, factor: f64) -> u64 {
        let Some(column) = self.columns.get(variable) else {
            sum.add(variable - self.columns(), factor);
            return 2;
        };
        column.iter().for_each(|entry| sum.add(entry.index(), factor * entry.value));
        2 + 2 * column.len() as u64
    }

    /// Sets `product` to the rows added up by `multipliers`, on the priced columns and all slacks. Returns the work.
    pub fn price(&self, multipliers: &Sparse, product: &mut Sparse) -> u64 {
        let columns = self.columns();
        product.reset(columns + self.rows());
        let priced = |row: usize| &self.rows[row][..self.priced[row] as usize];
        let entries: usize = multipliers.iter().map(|(row, _)| priced(row).len()).sum();
        if 3 * entries < columns {
            for (row, multiplier) in multipliers.iter() {
                priced(row).iter().for_each(|entry| product.add(entry.index(), multiplier * entry.value));
            }
        } else {
            // One pass to find the indices is cheaper than a test at each entry.
            let values = &mut product.values[..columns];
            for (row, multiplier) in multipliers.iter() {
                priced(row).iter().for_each(|entry| values[entry.index()] += multiplier * entry.value);
            }
            product.indices.resize(columns, 0);
            let mut count = 0;
            for (column, value) in values.iter().enumerate() {
                product.indices[count] = column as u32;
                count += usize::from(*value != 0.0);
            }
            product.indices.truncate(count);
        }
        multipliers.iter().for_each(|(row, multiplier)| product.add(columns + row, multiplier));
        (entries + (2 * entries).min(columns / 2)) as u64 + 6 * multipliers.count()
    }
}

/// Keeps the items before `start`, and of the rest those that `keep` flags.
pub fn retain_flagged<T>(items: &mut Vec<T>, start: usize, keep: &[bool]) {
    let mut flags = std::iter::repeat_n(&true, start).chain(keep);
    items.retain(|_| flags.next() == Some(&true));
}
