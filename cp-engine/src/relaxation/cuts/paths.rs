//! Path inequalities: the mixing of the roundings along a chain of balance rows. In lot sizing they are the (l, S)
//! inequalities, whose setups each have their own coefficient, which one rounding cannot give.
//!
//! Each sum along the chain says that some inflows, measured from their lower bounds, cover a demand, and the demands
//! `b(1) < b(2) < ...` grow. An inflow is counted either by its amount, with its largest coefficient, or by an
//! indicator that is at least 1 if it flows, with the total of the steps `b(i) - b(i - 1)` of the sums that it is in.
//! Then the count is at least the last demand: the amounts cover the last sum that has no indicator on, and indicators
//! each later step.

use std::collections::BTreeMap;

use super::aggregation::{Aggregate, Slack};
use super::conflicts::Lists;
use super::inequality::{Inequality, Literal, Side, add_product, float};
use super::structure::Bound;
use super::{Column, Cuts, EXACT_WORK, Family, Point, Structure, TOLERANCE};

/// Follows a chain from each of the rows that has a flow with a fractional indicator.
pub(super) fn paths(point: &Point, structure: &Structure, rows: &[Slack], next: &Lists<Slack>, cuts: &mut Cuts) {
    let limit = cuts.work + cuts.limit.saturating_sub(cuts.work) / point.params.path_cut_work_parts;
    for &start in rows {
        let terms = &point.rows[start.row].terms;
        if cuts.work >= limit {
            return;
        }
        cuts.spend(2 * terms.len());
        let is_partly_open = |column| {
            point.is_wide(column)
                && structure.indicator(point, column).is_some_and(|it| point.is_fractional(it.0.column))
        };
        for sign in [1, -1] {
            let is_allowed = start.is_always_zero(point) || start.side.sign() == sign;
            if is_allowed && terms.iter().any(|term| sign * i128::from(term.1) < 0 && is_partly_open(term.0)) {
                let cut = follow(point, structure, start, sign, next, cuts);
                cuts.offer(point, Family::Mir, cut);
            }
        }
    }
}

/// The deepest cut along a chain. Its sums are read as `<=`, so inflows have negative coefficients.
fn follow(
    point: &Point,
    structure: &Structure,
    start: Slack,
    sign: i128,
    next: &Lists<Slack>,
    cuts: &mut Cuts,
) -> Option<Inequality> {
    let mut aggregate = Aggregate::default();
    aggregate.add(point, sign, start)?;
    let (mut mixture, mut best, mut deepest) = (Mixture::default(), None, TOLERANCE);
    while aggregate.sum.terms.len() <= point.params.path_cut_terms
        && mixture.add(point, structure, &aggregate.sum).is_some()
    {
        cuts.spend(20 + 4 * EXACT_WORK * aggregate.sum.terms.len() + 2 * mixture.inflows.len());
        let efficacy = mixture.efficacy(point);
        if efficacy > deepest {
            (best, deepest) = (mixture.inequality(point), efficacy * (1.0 + TOLERANCE));
        }
        let Some((column, slack)) = outflow(point, &aggregate, next) else { break };
        if aggregate.slacks.len() == point.params.path_cut_rows || aggregate.eliminate(point, column, slack).is_none() {
            break;
        }
    }
    best
}

/// The largest outflow that is an inflow of another row, and that row. Its slack then has a sign that can be dropped.
fn outflow(point: &Point, aggregate: &Aggregate, next: &Lists<Slack>) -> Option<(Column, Slack)> {
    let choices = aggregate.sum.terms.iter().filter(|term| term.1 > 0).filter_map(|&(column, coefficient)| {
        let flows_in = |slack: &Slack| {
            let terms = &point.rows[slack.row].terms;
            let found = terms.binary_search_by_key(&column, |term| term.0);
            slack.is_always_zero(point) || found.is_ok_and(|at| slack.side.sign() * i128::from(terms[at].1) < 0)
        };
        let mut rows = next.of(column.index()).iter().take(2 * point.params.path_cut_rows);
        let slack = *rows.find(|slack| !aggregate.has_row(slack.row) && flows_in(slack))?;
        Some((float(coefficient) * Bound::simple(point, column, Side::Lower)?.slack(point.values), column, slack))
    });
    choices.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, column, slack)| (column, slack))
}

struct Inflow {
    lower: Bound,
    indicator: Option<Literal>,
    /// Its largest coefficient.
    rate: i128,
    /// The total of the steps that it can cover.
    steps: i128,
}

impl Inflow {
    /// The indicator, if it counts for no more at the point than the amount does.
    fn cheaper_indicator(&self, point: &Point) -> Option<Literal> {
        let amount = float(self.coefficient(point)) * self.lower.slack(point.values);
        self.indicator.filter(|literal| float(self.steps) * literal.value(point.values) <= amount)
    }

    /// The coefficient of the amount. An integer is its own indicator.
    fn coefficient(&self, point: &Point) -> i128 {
        if point.extent(self.lower.column).is_integral { self.rate.min(self.steps) } else { self.rate }
    }
}

#[derive(Default)]
struct Mixture {
    inflows: BTreeMap<Column, Inflow>,
    demand: i128,
}

impl Mixture {
    /// Takes in a valid inequality, unless its demand is no greater than the last.
    fn add(&mut self, point: &Point, structure: &Structure, sum: &Inequality) -> Option<()> {
        let demand = sum.terms.iter().try_fold(-sum.upper, |demand, &(column, coefficient)| {
            add_product(demand, coefficient, Side::Lower.of(point.extent(column))?)
        })?;
        if demand <= self.demand {
            return Some(());
        }
        for &(column, coefficient) in sum.terms.iter().filter(|term| term.1 < 0) {
            let lower = Bound::simple(point, column, Side::Lower)?;
            let inflow = self.inflows.entry(column).or_insert_with(|| Inflow {
                lower,
                indicator: structure.indicator(point, column).map(|it| it.0),
                rate: 0,
                steps: 0,
            });
            inflow.rate = inflow.rate.max(-coefficient);
            inflow.steps += demand - self.demand;
        }
        self.demand = demand;
        Some(())
    }

    fn efficacy(&self, point: &Point) -> f64 {
        let (mut violation, mut squares) = (float(self.demand), 0.0);
        for inflow in self.inflows.values() {
            let (coefficient, value) = match inflow.cheaper_indicator(point) {
                Some(literal) => (float(inflow.steps), literal.value(point.values)),
                None => (float(inflow.coefficient(point)), inflow.lower.slack(point.values)),
            };
            violation -= coefficient * value;
            squares += coefficient * coefficient;
        }
        violation / squares.sqrt()
    }

    fn inequality(&self, point: &Point) -> Option<Inequality> {
        let mut cut = Inequality::at_most(-self.demand);
        for inflow in self.inflows.values() {
            match inflow.cheaper_indicator(point) {
                Some(literal) => cut.add_literal(-inflow.steps, literal)?,
                None => inflow.lower.add_slack_to(&mut cut, -inflow.coefficient(point))?,
            }
        }
        Some(cut)
    }
}
