//! Complemented mixed-integer rounding cuts (Marchand and Wolsey, 2001).
//!
//! From each row, wide columns that lie between their bounds are eliminated one at a time with other rows. Each sum on
//! the way is rounded, with the divisor and the complements that give the deepest cut. An integer with more than two
//! values is eliminated and substituted as a continuous column is, and is still rounded as an integer.

use super::aggregation::{Aggregate, Slack, by_wide_column};
use super::conflicts::Lists;
use super::inequality::{Side, float};
use super::paths::paths;
use super::rounding::Base;
use super::{Column, Cuts, EXACT_WORK, Family, Point, Structure, TOLERANCE, is_fractional};

pub(crate) fn mir(point: &Point, structure: &Structure, cuts: &mut Cuts) {
    if cuts.is_exhausted() {
        return;
    }
    let rows = promising_rows(point, cuts);
    // Sums of cuts are dense and have large coefficients.
    let of_model: Vec<Slack> = rows.iter().copied().filter(|slack| slack.row < point.model_rows).collect();
    let eliminators = by_wide_column(point, &of_model, cuts);
    paths(point, structure, &of_model, &eliminators, cuts);
    let search = Search { point, structure, eliminators, room: room(point, structure, cuts) };
    for start in rows {
        if cuts.is_exhausted() {
            return;
        }
        search.start_from(start, cuts);
    }
}

/// The rows that are not loose: the model's before cuts, tight ones first, and then by their weight in the dual.
fn promising_rows(point: &Point, cuts: &mut Cuts) -> Vec<Slack> {
    let mut rows = Vec::new();
    for (index, row) in point.rows.iter().enumerate() {
        cuts.spend(10 + row.terms.len());
        let Some(slack) = Slack::nearest(point, index) else { continue };
        let (norm, is_cut) = (row.norm(), index >= point.model_rows);
        let distance = if slack.value > TOLERANCE * norm { slack.value / norm } else { 0.0 };
        if distance <= if is_cut { 0.0 } else { point.params.mir_distance } {
            let weight = point.duals.get(index).map_or(0.0, |dual| dual.abs() * norm);
            rows.push((is_cut, distance, weight, slack));
        }
    }
    rows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(b.2.total_cmp(&a.2)));
    rows.into_iter().map(|row| row.3).collect()
}

/// How far each wide column is from its nearest bound. It is 0 for the others.
fn room(point: &Point, structure: &Structure, cuts: &mut Cuts) -> Vec<f64> {
    cuts.spend(point.extents.len());
    let room = |column| {
        if !point.is_wide(column) {
            return 0.0;
        }
        cuts.spend(structure.search_work(column));
        let bounds = Side::BOTH.into_iter().filter_map(|side| structure.nearest_bound(point, column, side));
        bounds.map(|bound| bound.1).fold(f64::INFINITY, f64::min)
    };
    (0..point.extents.len() as u32).map(Column).map(room).collect()
}

struct Search<'a> {
    point: &'a Point<'a>,
    structure: &'a Structure,
    eliminators: Lists<Slack>,
    room: Vec<f64>,
}

impl Search<'_> {
    /// Extends a sum until it gives a cut. Gives `None` if it never does.
    fn start_from(&self, start: Slack, cuts: &mut Cuts) -> Option<()> {
        let mut aggregate = Aggregate::of(self.point, start)?;
        while !self.separate(&aggregate, cuts) {
            let is_full = aggregate.slacks.len() == self.point.params.mir_rows
                || aggregate.sum.terms.len() > self.point.params.mir_terms;
            if is_full || start.row >= self.point.model_rows {
                return None;
            }
            let (column, slack) = self.next_elimination(&aggregate)?;
            aggregate.eliminate(self.point, column, slack)?;
            cuts.spend(2 * EXACT_WORK * aggregate.sum.terms.len());
        }
        Some(())
    }

    /// The column whose distance from its bounds costs most, and the most promising row that it is in.
    fn next_elimination(&self, aggregate: &Aggregate) -> Option<(Column, Slack)> {
        let is_usable = |slack: &&Slack| {
            !aggregate.has_row(slack.row) && self.point.rows[slack.row].terms.len() <= self.point.params.mir_terms
        };
        let inner = aggregate.sum.terms.iter().filter(|term| self.room[term.0.index()] > TOLERANCE);
        let choices = inner.filter_map(|&(column, coefficient)| {
            let slack = *self.eliminators.of(column.index()).iter().find(is_usable)?;
            Some((float(coefficient.abs()) * self.room[column.index()], column, slack))
        });
        choices.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, column, slack)| (column, slack))
    }

    /// Rounds the sum with variable bounds, and without them if that gives no cut.
    fn separate(&self, aggregate: &Aggregate, cuts: &mut Cuts) -> bool {
        let Some(base) = Base::new(self.point, Some(self.structure), aggregate, cuts) else { return false };
        let has_variable_bounds = base.has_variable_bounds();
        round_both_ways(self.point, base, cuts)
            || has_variable_bounds
                && Base::new(self.point, None, aggregate, cuts).is_some_and(|it| round_both_ways(self.point, it, cuts))
    }
}

/// Rounds the equation as `<=` and as `>=`, and offers the deeper cut.
fn round_both_ways(point: &Point, mut base: Base, cuts: &mut Cuts) -> bool {
    if !base.terms.iter().any(|term| term.is_integral && is_fractional(term.value)) {
        return false;
    }
    base.terms.sort_by_key(|term| !term.is_active());
    let active = base.terms.partition_point(|term| term.is_active());
    base.terms[..active].sort_by(|a, b| fractionality(b.value).total_cmp(&fractionality(a.value)));
    cuts.spend(2 * base.terms.len() + 8 * active);
    let mut negated = base.clone();
    let choices = [Some(base), negated.scale(-1).map(|()| negated)].into_iter().flatten();
    let best = choices.filter_map(|base| deepest(point, base, active, cuts)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.is_some_and(|(_, base, divisor)| cuts.offer(point, Family::Mir, base.round(point, divisor)))
}

fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// The best efficacy that a greedy search finds, with its base and divisor.
fn deepest(point: &Point, mut base: Base, active: usize, cuts: &mut Cuts) -> Option<(f64, Base, i128)> {
    let mut divisors = Vec::new();
    for term in base.terms[..active].iter().filter(|term| term.is_integral) {
        if divisors.len() < point.params.mir_divisors && !divisors.contains(&term.coefficient.abs()) {
            divisors.push(term.coefficient.abs());
        }
    }
    divisors.push(divisors.iter().max()? + 1);
    let tried = divisors.into_iter().filter_map(|it| Some((base.efficacy(active, float(it), cuts)?, it)));
    let (mut best, divisor) = tried.max_by(|a, b| a.0.total_cmp(&b.0))?;

    // To halve the divisor is to double the base.
    let mut improves =
        |efficacy: Option<f64>| efficacy.filter(|&it| it > best * (1.0 + TOLERANCE)).inspect(|&it| best = it).is_some();
    let mut factor = 1;
    for candidate in [2, 4, 8] {
        if improves(base.efficacy(active, float(divisor) / float(candidate), cuts)) {
            factor = candidate;
        }
    }
    base.scale(factor)?;
    for index in 0..active.min(point.params.mir_complements) {
        if base.terms[index].is_integral
            && base.complement(point, index).is_some()
            && !improves(base.efficacy(active, float(divisor), cuts))
        {
            base.complement(point, index)?;
        }
    }
    Some((best, base, divisor))
}
