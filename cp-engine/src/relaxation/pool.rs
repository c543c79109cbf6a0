//! Every row of the model and every cut, of which the simplex has those that have lately mattered.

use std::hash::BuildHasher;

use cp_simplex::Simplex;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cuts::Family;
use super::exact::magnitude;
use super::program::Presence;
use super::row::{Extent, Row};
use crate::params::Params;

/// A row is violated if it is missed by this much, for a norm of 1.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Model(Presence),
    Cut(Family),
}

pub(super) struct Entry {
    pub row: Row,
    pub origin: Origin,
    pub magnitude: f64,
    norm: f64,
    is_loaded: bool,
    /// In the simplex, the solves since it last had a dual. Outside, the scans since it was last violated.
    age: u32,
}

impl Entry {
    pub fn is_cut(&self) -> bool {
        matches!(self.origin, Origin::Cut(_))
    }

    /// The cosine of the angle between two rows, without its sign.
    fn parallelism(&self, other: &Entry) -> f64 {
        let (mut others, mut product) = (other.row.terms.iter().peekable(), 0.0);
        for &(column, a) in &self.row.terms {
            while others.next_if(|term| term.0 < column).is_some() {}
            product += others.next_if(|term| term.0 == column).map_or(0.0, |term| a as f64 * term.1 as f64);
        }
        product.abs() / (self.norm * other.norm)
    }
}

#[derive(Default)]
pub(super) struct Pool {
    entries: Vec<Entry>,
    /// By row of the simplex: its place among the entries.
    loaded: Vec<usize>,
    hashes: FxHashSet<u64>,
    /// The terms of the rows that the simplex does not have.
    pub waiting_terms: usize,
    /// The terms of all the rows.
    pub terms: usize,
}

impl Pool {
    /// Adds a row, unless it has it. One that is always present goes straight into `simplex`.
    pub fn add(&mut self, row: Row, origin: Origin, extents: &[Extent], simplex: &mut Simplex) {
        if !self.hashes.insert(FxBuildHasher.hash_one(&row)) && matches!(origin, Origin::Cut(_)) {
            return;
        }
        let side = [row.lower, row.upper].into_iter().flatten().map(i64::unsigned_abs).max().unwrap_or(0);
        let (magnitude, norm) = (magnitude(&row.terms, side as f64, extents), row.norm().max(1.0));
        self.waiting_terms += row.terms.len();
        self.terms += row.terms.len();
        self.entries.push(Entry { row, origin, magnitude, norm, is_loaded: false, age: 0 });
        if matches!(origin, Origin::Model(presence) if presence != Presence::Lazy) {
            self.load(self.entries.len() - 1, simplex);
        }
    }

    fn load(&mut self, place: usize, simplex: &mut Simplex) {
        let Entry { row, is_loaded, age, .. } = &mut self.entries[place];
        let lower = row.lower.map_or(f64::NEG_INFINITY, |lower| lower as f64);
        let upper = row.upper.map_or(f64::INFINITY, |upper| upper as f64);
        simplex.add_row(row.terms.iter().map(|&(column, a)| (column, a as f64)), lower, upper);
        (*is_loaded, *age) = (true, 0);
        self.waiting_terms -= row.terms.len();
        self.loaded.push(place);
    }

    pub fn entry(&self, row: cp_simplex::Row) -> &Entry {
        &self.entries[self.loaded[row.index()]]
    }

    /// The rows of the simplex, in its order.
    pub fn loaded(&self) -> impl Iterator<Item = (cp_simplex::Row, &Entry)> + Clone {
        (0..).map(cp_simplex::Row).zip(self.loaded.iter().map(|place| &self.entries[*place]))
    }

    #[cfg(test)]
    pub fn cut_families(&self) -> impl Iterator<Item = Family> {
        self.entries.iter().filter_map(|entry| if let Origin::Cut(family) = entry.origin { Some(family) } else { None })
    }

    pub fn model_rows(&self) -> impl Iterator<Item = &Row> {
        self.entries.iter().filter(|entry| !entry.is_cut()).map(|entry| &entry.row)
    }

    /// Gives `simplex` the rows that `values` violate most, and tells how many, and the work that it took.
    ///
    /// Cuts are ranked by their distance from the point, and one that is nearly parallel to a better one must wait.
    pub fn load_violated(&mut self, values: &[f64], simplex: &mut Simplex, params: &Params) -> (usize, u64) {
        let (mut violated, mut work) = (Vec::new(), (self.entries.len() + self.waiting_terms) / 2);
        for (place, entry) in self.entries.iter_mut().enumerate().filter(|(_, entry)| !entry.is_loaded) {
            let violation = entry.row.violation(values);
            let least = if entry.is_cut() { params.cut_least_efficacy } else { TOLERANCE };
            entry.age = entry.age.saturating_add(1);
            if violation > least * entry.norm {
                violated.push((violation / entry.norm, place));
            }
        }
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (before, mut cuts) = (self.loaded.len(), Vec::<usize>::new());
        for (_, place) in violated {
            let entry = &self.entries[place];
            if entry.is_cut() {
                if cuts.len() >= params.cuts_per_round {
                    continue;
                }
                work += cuts.len() * entry.row.terms.len() / 2;
                if cuts.iter().any(|other| entry.parallelism(&self.entries[*other]) > params.cut_most_parallelism) {
                    continue;
                }
                cuts.push(place);
            } else if self.loaded.len() - before >= params.relaxation_rows_per_round.max(before / 2) {
                continue;
            }
            self.load(place, simplex);
        }
        (self.loaded.len() - before, work as u64)
    }

    /// Ages the rows that have no dual in this solution.
    pub fn note_duals(&mut self, duals: &[(cp_simplex::Row, f64)]) {
        self.loaded.iter().for_each(|place| self.entries[*place].age += 1);
        duals.iter().for_each(|(row, _)| self.entries[self.loaded[row.index()]].age = 0);
    }

    /// Takes out of `simplex` the rows that are slack, and have been idle for so many solves. It forgets the old cuts.
    pub fn unload_idle(&mut self, solves: u32, simplex: &mut Simplex, params: &Params) {
        let is_idle = |(row, entry): (cp_simplex::Row, &Entry)| {
            let may_go = entry.is_cut() || entry.origin == Origin::Model(Presence::Lazy);
            may_go && entry.age >= solves && simplex.is_slack_basic(row)
        };
        let goes: Vec<bool> = self.loaded().map(is_idle).collect();
        if goes.contains(&true) {
            simplex.retain_rows(|row| !goes[row.index()]);
        }
        for (place, _) in self.loaded.iter().zip(&goes).filter(|it| *it.1) {
            let entry = &mut self.entries[*place];
            (entry.is_loaded, entry.age) = (false, 0);
        }
        self.loaded.retain(|place| self.entries[*place].is_loaded);
        let is_kept = |entry: &Entry| entry.is_loaded || !entry.is_cut() || entry.age <= params.cut_most_age;
        let mut count = 0;
        let mut renumber = |entry: &Entry| (count, count += usize::from(is_kept(entry))).0;
        let places: Vec<usize> = self.entries.iter().map(&mut renumber).collect();
        self.loaded.iter_mut().for_each(|place| *place = places[*place]);
        for gone in self.entries.extract_if(.., |entry| !is_kept(entry)) {
            self.hashes.remove(&FxBuildHasher.hash_one(&gone.row));
            self.terms -= gone.row.terms.len();
        }
        self.waiting_terms = self.entries.iter().filter(|it| !it.is_loaded).map(|it| it.row.terms.len()).sum();
    }
}
