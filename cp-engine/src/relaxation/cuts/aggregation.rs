//! Sums of rows. Each row keeps its slack, so a sum is an equation, and a multiplier may have either sign.

use super::conflicts::Lists;
use super::inequality::{Inequality, Side, product};
use super::{Column, Cuts, Point, Row};
use crate::arithmetic::gcd;

/// How far a row is within one of its sides. It is never negative in a solution.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slack {
    pub row: usize,
    pub side: Side,
    pub value: f64,
}

impl Slack {
    /// That of the side which is nearer to the point.
    pub fn nearest(point: &Point, row: usize) -> Option<Slack> {
        let Row { lower, upper, .. } = *point.rows[row];
        let (side, value) = Side::nearest(lower, upper, point.rows[row].activity(point.values))?;
        Some(Slack { row, side, value })
    }

    pub fn is_always_zero(&self, point: &Point) -> bool {
        point.rows[self.row].lower == point.rows[self.row].upper
    }
}

/// `sum.terms + slacks == sum.upper`.
#[derive(Clone, Debug, Default)]
pub(super) struct Aggregate {
    pub sum: Inequality,
    pub slacks: Vec<(Slack, i128)>,
}

impl Aggregate {
    pub fn of(point: &Point, slack: Slack) -> Option<Aggregate> {
        let mut aggregate = Aggregate::default();
        aggregate.add(point, 1, slack).map(|()| aggregate)
    }

    /// Adds a multiple of a row's terms, whichever side its slack is on. It leaves the terms to be merged.
    pub fn add(&mut self, point: &Point, multiplier: i128, slack: Slack) -> Option<()> {
        let factor = multiplier * slack.side.sign();
        self.slacks.push((slack, factor));
        self.sum.add_row(factor, point.rows[slack.row], slack.side)
    }

    pub fn scale(&mut self, factor: i128) -> Option<()> {
        for slack in &mut self.slacks {
            slack.1 = product(slack.1, factor)?;
        }
        self.sum.scale(factor)
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.slacks.iter().any(|(slack, _)| slack.row == row)
    }

    /// Adds the multiple of a row that cancels a column of both. The sum so far is scaled by a positive number.
    pub fn eliminate(&mut self, point: &Point, column: Column, slack: Slack) -> Option<()> {
        let terms = &point.rows[slack.row].terms;
        let theirs = i128::from(terms[terms.binary_search_by_key(&column, |term| term.0).ok()?].1);
        let ours = self.sum.terms[self.sum.terms.binary_search_by_key(&column, |term| term.0).ok()?].1;
        let common = gcd(ours, theirs);
        if theirs.abs() != common {
            self.scale(theirs.abs() / common)?;
        }
        self.add(point, -ours / common * theirs.signum(), slack)?;
        self.sum.merge()
    }
}

/// Some rows, by each wide column that they can eliminate, in the order given.
pub(super) fn by_wide_column(point: &Point, rows: &[Slack], cuts: &mut Cuts) -> Lists<Slack> {
    let mut pairs = Vec::new();
    for &slack in rows {
        let columns = point.rows[slack.row].terms.iter().map(|term| term.0);
        pairs.extend(columns.filter(|&column| point.is_wide(column)).map(|column| (column.index(), slack)));
        cuts.spend(point.rows[slack.row].terms.len());
    }
    cuts.spend(point.extents.len() / 2 + 8 * pairs.len());
    Lists::new(point.extents.len(), pairs)
}
