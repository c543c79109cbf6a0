//! Zero-half cuts (Caprara and Fischetti, 1996): half the sum of some rows and bounds, rounded down.
//!
//! That cuts the point off if the sum has even coefficients and an odd right side, and its slacks add up to less than
//! 1. Such sums are sought by Gaussian elimination modulo 2, first of the columns that are furthest from their bounds.

use fixedbitset::FixedBitSet;

use super::aggregation::Slack;
use super::inequality::{Inequality, Side};
use super::structure::Bound;
use super::tidying::divide_by_gcd;
use super::{Column, Cuts, EXACT_WORK, Family, Point, TOLERANCE};

pub(crate) fn zero_half(point: &Point, cuts: &mut Cuts) {
    if cuts.is_exhausted() {
        return;
    }
    let rows = tight_rows(point, cuts);
    let columns = inner_columns(point, &rows, cuts);
    let mut places = vec![None; point.extents.len()];
    columns.iter().enumerate().for_each(|(place, column)| places[column.0.index()] = Some(place));
    let mut sums: Vec<Sum> = (0..rows.len()).map(|row| Sum::of(point, &rows, row, &places, columns.len())).collect();
    let words = 2 + (rows.len() + columns.len()) / 256;
    cuts.spend(rows.len() * (20 + words));

    let mut found: Vec<(f64, FixedBitSet)> = sums.iter().filter_map(|sum| sum.violated(point, &columns)).collect();
    for place in 0..columns.len() {
        if cuts.is_exhausted() {
            break;
        }
        cuts.spend(sums.len());
        let odd = (0..sums.len()).filter(|&index| sums[index].odd_columns.contains(place));
        let Some(pivot) = odd.min_by(|&a, &b| sums[a].cost().total_cmp(&sums[b].cost())) else { continue };
        let pivot = sums.swap_remove(pivot);
        for sum in sums.iter_mut().filter(|sum| sum.odd_columns.contains(place)) {
            sum.add(&pivot, &rows);
            cuts.spend(4 * words + sum.size);
            found.extend(sum.violated(point, &columns));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, chosen) in found.iter().take(point.params.zero_half_cuts) {
        cuts.spend(chosen.ones().map(|row| EXACT_WORK * rows[row].0.terms.len()).sum());
        cuts.offer(point, Family::ZeroHalf, even_sum(point, chosen.ones().map(|row| &rows[row].0)));
    }
}

/// The integral rows with little slack, each divided by its gcd, and their slacks.
fn tight_rows(point: &Point, cuts: &mut Cuts) -> Vec<(Inequality, f64)> {
    let mut rows = Vec::new();
    for (index, row) in point.rows.iter().enumerate() {
        cuts.spend(2 + row.terms.len());
        let mut inequality = Inequality::default();
        if row.terms.iter().all(|term| point.extent(term.0).is_integral)
            && row.terms.iter().any(|term| point.is_wide(term.0) || point.is_fractional(term.0))
            && let Some(slack) = Slack::nearest(point, index)
            && inequality.add_row(1, row, slack.side).is_some()
        {
            cuts.spend(10 + EXACT_WORK * row.terms.len());
            divide_by_gcd(&mut inequality, point.extents);
            let slack = -inequality.violation(point.values);
            if slack < point.params.zero_half_slack {
                rows.push((inequality, if slack > TOLERANCE { slack } else { 0.0 }));
            }
        }
    }
    rows.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.terms.len().cmp(&b.0.terms.len())));
    rows.truncate(point.params.zero_half_rows);
    rows
}

fn nearest_bound(point: &Point, column: Column) -> Option<Bound> {
    let extent = point.extent(column);
    Bound::simple(point, column, Side::nearest(extent.lower, extent.upper, point.value(column))?.0)
}

/// The columns that are odd in some row and not at a bound, with their distances from one, furthest first. The others
/// can be made even at no cost.
fn inner_columns(point: &Point, rows: &[(Inequality, f64)], cuts: &mut Cuts) -> Vec<(Column, f64)> {
    let mut is_odd = FixedBitSet::with_capacity(point.extents.len());
    is_odd.extend(rows.iter().flat_map(|row| &row.0.terms).filter(|term| term.1 & 1 == 1).map(|term| term.0.index()));
    let odd = is_odd.ones().map(|index| Column(index as u32));
    let distances = odd.filter_map(|column| Some((column, nearest_bound(point, column)?.slack(point.values))));
    let mut columns: Vec<(Column, f64)> = distances.filter(|column| column.1 > TOLERANCE).collect();
    columns.sort_by(|a, b| b.1.total_cmp(&a.1));
    cuts.spend(point.extents.len() + 8 * columns.len());
    columns
}

/// A sum of rows modulo 2, with each column measured from its nearest bound.
struct Sum {
    rows: FixedBitSet,
    size: usize,
    slack: f64,
    odd_columns: FixedBitSet,
    is_odd: bool,
}

impl Sum {
    fn of(point: &Point, rows: &[(Inequality, f64)], row: usize, places: &[Option<usize>], columns: usize) -> Sum {
        let (inequality, slack) = &rows[row];
        let mut sum = Sum {
            rows: FixedBitSet::with_capacity(rows.len()),
            size: 1,
            slack: *slack,
            odd_columns: FixedBitSet::with_capacity(columns),
            is_odd: inequality.upper & 1 == 1,
        };
        sum.rows.insert(row);
        for &(column, _) in inequality.terms.iter().filter(|term| term.1 & 1 == 1) {
            sum.is_odd ^= nearest_bound(point, column).is_some_and(|bound| bound.constant & 1 == 1);
            sum.odd_columns.extend(places[column.index()]);
        }
        sum
    }

    /// The slack, with ties going to sums of fewer rows.
    fn cost(&self) -> f64 {
        self.slack + TOLERANCE * self.size as f64
    }

    fn add(&mut self, other: &Sum, rows: &[(Inequality, f64)]) {
        self.rows ^= &other.rows;
        self.odd_columns ^= &other.odd_columns;
        self.is_odd ^= other.is_odd;
        (self.size, self.slack) = self.rows.ones().fold((0, 0.0), |(size, slack), row| (size + 1, slack + rows[row].1));
    }

    /// The cost, with the bounds that make the columns even, and the rows, if they give a cut.
    fn violated(&self, point: &Point, columns: &[(Column, f64)]) -> Option<(f64, FixedBitSet)> {
        let within = |cost: f64| (cost < point.params.zero_half_slack).then_some(cost);
        let cost = within(self.cost()).filter(|_| self.is_odd)?;
        let cost = self.odd_columns.ones().try_fold(cost, |cost, place| within(cost + columns[place].1))?;
        Some((cost, self.rows.clone()))
    }
}

/// The sum of the rows, made even with bounds. Tidying then divides it and rounds it down.
fn even_sum<'a>(point: &Point, rows: impl Iterator<Item = &'a Inequality>) -> Option<Inequality> {
    let mut sum = Inequality::default();
    for row in rows {
        sum.terms.extend(&row.terms);
        sum.add_constant(-1, row.upper)?;
    }
    sum.merge()?;
    let odd: Vec<Column> = sum.terms.iter().filter(|term| term.1 & 1 == 1).map(|term| term.0).collect();
    odd.into_iter().try_for_each(|column| nearest_bound(point, column)?.add_slack_to(&mut sum, -1))?;
    Some(sum)
}
