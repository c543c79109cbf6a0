//! What the model's rows say about pairs of columns: variable bounds, and conflicts between literals.

use std::cmp::Reverse;

use super::conflicts::{Cliques, ConflictGraph, Lists};
use super::inequality::{Inequality, Literal, Side, add_product, float, product};
use super::{Column, Extent, Point, Row, TOLERANCE};
use crate::params::Params;

/// A bound on a column. That of a variable bound is `constant + slope * literal`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub column: Column,
    pub side: Side,
    pub constant: i128,
    pub switch: Option<(Literal, i128)>,
}

impl Bound {
    pub fn simple(point: &Point, column: Column, side: Side) -> Option<Bound> {
        Some(Bound { column, side, constant: side.of(point.extent(column))?, switch: None })
    }

    /// How far within the bound the point is.
    pub fn slack(&self, values: &[f64]) -> f64 {
        let variable = self.switch.map_or(0.0, |(literal, slope)| float(slope) * literal.value(values));
        self.side.distance(float(self.constant) + variable, values[self.column.index()])
    }

    /// Adds `factor * bound` on the left of an inequality.
    pub fn add_to(&self, inequality: &mut Inequality, factor: i128) -> Option<()> {
        if let Some((literal, slope)) = self.switch {
            inequality.add_literal(product(factor, slope)?, literal)?;
        }
        inequality.add_constant(factor, self.constant)
    }

    /// Adds `factor * slack` on the left of an inequality.
    pub fn add_slack_to(&self, inequality: &mut Inequality, factor: i128) -> Option<()> {
        inequality.terms.push((self.column, -factor * self.side.sign()));
        self.add_to(inequality, factor * self.side.sign())
    }
}

/// A column is within `tight` if the literal is true, and within `loose` anyway.
#[derive(Clone, Copy, Debug)]
struct Implication {
    literal: Literal,
    tight: i64,
    loose: i64,
}

/// Made once, from all the model's rows. It stays true as the extents tighten.
#[derive(Debug)]
pub(crate) struct Structure {
    /// By [`key`], tightest first.
    implications: Lists<Implication>,
    pub(super) conflicts: ConflictGraph,
    /// How many variable bounds of one key are looked at.
    substitutes: usize,
}

fn key(column: Column, side: Side) -> usize {
    2 * column.index() + side as usize
}

impl Structure {
    pub fn new(extents: &[Extent], rows: &[&Row], params: &Params) -> Structure {
        let (mut implications, mut cliques) = (Vec::new(), Cliques::default());
        for inequality in rows.iter().flat_map(|row| Inequality::sides(row)) {
            read(&inequality, extents, params, &mut implications, &mut cliques);
        }
        let order = |&(column, side, it): &(Column, Side, Implication)| {
            (column, side, side.sign() * i128::from(it.tight), it.literal, side.sign() * i128::from(it.loose))
        };
        implications.sort_unstable_by_key(order);
        implications.dedup_by_key(|&mut (column, side, it)| (column, side, it.literal, it.tight));
        let implications = implications.into_iter().map(|(column, side, it)| (key(column, side), it)).collect();
        Structure {
            implications: Lists::new(2 * extents.len(), implications),
            conflicts: ConflictGraph::new(2 * extents.len(), cliques),
            substitutes: params.cut_substitutes,
        }
    }

    /// The variable bounds that say more than the column's extent does. The constant of each is its tighter end.
    pub(super) fn variable_bounds(&self, point: &Point, column: Column, side: Side) -> impl Iterator<Item = Bound> {
        let simple = side.of(point.extent(column));
        self.implications.of(key(column, side)).iter().filter_map(move |it| {
            let (tight, loose) = (i128::from(it.tight), i128::from(it.loose));
            let loose = simple.filter(|simple| side.sign() * (loose - simple) > 0).unwrap_or(loose);
            let switch = Some((!it.literal, loose - tight));
            (side.sign() * (loose - tight) > 0).then_some(Bound { column, side, constant: tight, switch })
        })
    }

    /// The bound on this side that is nearest to the point, and its slack. A variable bound wins a tie if its switch is
    /// fractional, as rounding then has something to work on.
    pub(super) fn nearest_bound(&self, point: &Point, column: Column, side: Side) -> Option<(Bound, f64)> {
        let mut nearest = Bound::simple(point, column, side).map(|bound| (bound, bound.slack(point.values)));
        for bound in self.variable_bounds(point, column, side).take(self.substitutes) {
            let slack = bound.slack(point.values);
            let is_fractional = bound.switch.is_some_and(|(literal, _)| point.is_fractional(literal.column));
            let margin = if is_fractional { TOLERANCE } else { -TOLERANCE };
            if nearest.is_none_or(|(_, least)| slack < least + margin) {
                nearest = Some((bound, slack));
            }
        }
        nearest
    }

    /// Of the literals without which the column is at its lower bound, the one that is least at the point. With it
    /// comes the most that the column can exceed that bound by.
    pub(super) fn indicator(&self, point: &Point, column: Column) -> Option<(Literal, i128)> {
        let lower = Side::Lower.of(point.extent(column))?;
        let bounds = self.variable_bounds(point, column, Side::Upper).take(self.substitutes);
        let switches = bounds.filter(|bound| bound.constant <= lower).filter_map(|bound| bound.switch);
        switches.min_by(|a, b| a.0.value(point.values).total_cmp(&b.0.value(point.values)))
    }

    /// The work of looking through a column's bounds.
    pub(super) fn search_work(&self, column: Column) -> usize {
        Side::BOTH.iter().map(|&side| 2 + 2 * self.implications.of(key(column, side)).len().min(self.substitutes)).sum()
    }
}

/// Adds what one inequality implies. Gives `None` where it stops early.
fn read(
    inequality: &Inequality,
    extents: &[Extent],
    params: &Params,
    implications: &mut Vec<(Column, Side, Implication)>,
    cliques: &mut Cliques,
) -> Option<()> {
    // The room that is left when each term is least. If one has no least value, only its column can be bounded.
    let (mut room, mut unbounded, mut binaries) = (inequality.upper, None, Vec::new());
    for &(column, coefficient) in &inequality.terms {
        let extent = extents[column.index()];
        match Side::least(coefficient).of(extent) {
            Some(bound) => room = add_product(room, -coefficient, bound)?,
            None if unbounded.is_none() => unbounded = Some(column),
            None => return None,
        }
        if extent.is_binary() {
            binaries.push((Literal::raising(column, coefficient), coefficient.abs()));
        }
    }
    binaries.sort_by_key(|item| Reverse(item.1));
    if unbounded.is_none() {
        cliques.add_knapsack(&binaries, room, params.conflict_graph_literals);
    }
    for &(literal, weight) in binaries.iter().take(params.cut_switches_per_row) {
        for &(column, coefficient) in &inequality.terms {
            let extent = extents[column.index()];
            // Binaries of like weight are left to the cliques.
            let is_peer = extent.is_binary() && coefficient.abs() >= weight && inequality.terms.len() > 2;
            if column == literal.column || is_peer || unbounded.is_some_and(|only| only != column) {
                continue;
            }
            let side = Side::least(-coefficient);
            let limit = |room| limit(room, coefficient, extent);
            if let (Some(tight), Some(loose)) = (limit(room - weight), limit(room))
                && tight != loose
            {
                implications.push((column, side, Implication { literal, tight, loose }));
            }
        }
    }
    Some(())
}

/// How far a column can go, within its extent, if its term may exceed its least value (or else 0) by `room`.
fn limit(room: i128, coefficient: i128, extent: Extent) -> Option<i64> {
    let side = Side::least(-coefficient);
    let rounding = if extent.is_integral { 0 } else { coefficient.abs() - 1 };
    let steps = (room + rounding).div_euclid(coefficient.abs());
    let reach = side.sign() * side.opposite().of(extent).unwrap_or(0) + steps;
    i64::try_from(side.sign() * side.of(extent).map_or(reach, |bound| reach.min(side.sign() * bound))).ok()
}
