//! Mixed-integer rounding.
//!
//! Take `sum of a * t <= b` with each `t >= 0`, and a divisor `d` that leaves `r` of `b`. Then the inequality still
//! holds with `(d - r) * floor(a / d) + max(0, a mod d - r)` for the coefficient of an integer, `min(0, a)` for any
//! other, and `(d - r) * floor(b / d)` on the right. The `t` are slacks: of rows, of bounds and of variable bounds.

use super::aggregation::{Aggregate, Slack};
use super::inequality::{Inequality, Side, add_product, float, product, width};
use super::structure::{Bound, Structure};
use super::{Column, Cuts, EXACT_WORK, Point, TOLERANCE};

#[derive(Clone, Copy, Debug)]
enum Source {
    Bound(Bound),
    Row(Slack),
}

/// A multiple of a slack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    source: Source,
    pub coefficient: i128,
    pub value: f64,
    pub is_integral: bool,
}

impl Term {
    /// Whether the slack is positive at the point. The others have no part in a violation.
    pub fn is_active(&self) -> bool {
        self.value > TOLERANCE
    }
}

/// `sum of terms == constant`, over slacks. It is rounded as `<=`.
#[derive(Clone, Debug)]
pub(super) struct Base {
    pub terms: Vec<Term>,
    pub constant: i128,
}

impl Base {
    /// Replaces each column by its distance from its nearest bound. With a structure, that may be a variable bound.
    pub fn new(point: &Point, structure: Option<&Structure>, aggregate: &Aggregate, cuts: &mut Cuts) -> Option<Base> {
        let mut terms = Vec::with_capacity(aggregate.sum.terms.len() + aggregate.slacks.len());
        let mut rest = Inequality { terms: Vec::with_capacity(aggregate.sum.terms.len()), upper: aggregate.sum.upper };
        let slack_term = |bound: Bound, coefficient: i128| Term {
            source: Source::Bound(bound),
            coefficient: -coefficient * bound.side.sign(),
            value: bound.slack(point.values),
            is_integral: point.extent(bound.column).is_integral,
        };
        cuts.spend(20 + 2 * EXACT_WORK * aggregate.sum.terms.len());
        for &(column, coefficient) in &aggregate.sum.terms {
            let structure = structure.filter(|_| point.is_wide(column));
            match structure.and_then(|structure| variable_bound(point, structure, column, cuts)) {
                Some(bound) => {
                    bound.add_to(&mut rest, coefficient)?;
                    terms.push(slack_term(bound, coefficient));
                }
                None => rest.terms.push((column, coefficient)),
            }
        }
        if !terms.is_empty() {
            rest.merge()?;
        }
        let mut constant = rest.upper;
        for &(column, coefficient) in &rest.terms {
            let extent = point.extent(column);
            let (side, _) = Side::nearest(extent.lower, extent.upper, point.value(column))?;
            let bound = Bound::simple(point, column, side)?;
            constant = add_product(constant, -coefficient, bound.constant)?;
            if extent.lower != extent.upper {
                terms.push(slack_term(bound, coefficient));
            }
        }
        for &(slack, coefficient) in aggregate.slacks.iter().filter(|(slack, _)| !slack.is_always_zero(point)) {
            let row = point.rows[slack.row];
            let is_integral = row.terms.iter().all(|term| point.extent(term.0).is_integral);
            cuts.spend(row.terms.len() / 2);
            terms.push(Term { source: Source::Row(slack), coefficient, value: slack.value, is_integral });
        }
        Some(Base { terms, constant })
    }

    pub fn has_variable_bounds(&self) -> bool {
        self.terms.iter().any(|term| matches!(term.source, Source::Bound(Bound { switch: Some(_), .. })))
    }

    pub fn scale(&mut self, factor: i128) -> Option<()> {
        for term in &mut self.terms {
            term.coefficient = product(term.coefficient, factor)?;
        }
        self.constant = product(self.constant, factor)?;
        Some(())
    }

    /// Measures a term from its column's other bound. It changes nothing and gives `None` if that cannot be done.
    pub fn complement(&mut self, point: &Point, index: usize) -> Option<()> {
        let term = &mut self.terms[index];
        let Source::Bound(Bound { column, side, switch: None, .. }) = term.source else { return None };
        let other = Bound::simple(point, column, side.opposite())?;
        self.constant = add_product(self.constant, -term.coefficient, width(point.extent(column))?)?;
        let (coefficient, value) = (-term.coefficient, other.slack(point.values));
        *term = Term { source: Source::Bound(other), coefficient, value, ..*term };
        Some(())
    }

    /// The rounded inequality, over the columns. The divisor must be positive.
    pub fn round(&self, point: &Point, divisor: i128) -> Option<Inequality> {
        let remainder = self.constant.rem_euclid(divisor);
        let step = divisor - remainder;
        let mut cut = Inequality::at_most(product(step, self.constant.div_euclid(divisor))?);
        for term in &self.terms {
            let coefficient = if term.is_integral {
                let quotient = term.coefficient.div_euclid(divisor);
                add_product((term.coefficient - quotient * divisor - remainder).max(0), step, quotient)?
            } else {
                term.coefficient.min(0)
            };
            match term.source {
                _ if coefficient == 0 => {}
                Source::Bound(bound) => bound.add_slack_to(&mut cut, coefficient)?,
                Source::Row(slack) => cut.add_row(-coefficient, point.rows[slack.row], slack.side)?,
            }
        }
        Some(cut)
    }

    /// An estimate of how far the rounded inequality is from the point, if it cuts the point off. The active terms must
    /// be the first `active`.
    pub fn efficacy(&self, active: usize, divisor: f64, cuts: &mut Cuts) -> Option<f64> {
        let quotient = float(self.constant) / divisor;
        let (whole, fraction) = (quotient.floor(), quotient - quotient.floor());
        cuts.spend(4 + 2 * active);
        if fraction < 1e-9 {
            return None;
        }
        let (inverse, stretch) = (1.0 / divisor, 1.0 / (1.0 - fraction));
        let rounded = |term: &Term| {
            let ratio = float(term.coefficient) * inverse;
            if !term.is_integral {
                return ratio.min(0.0) * stretch;
            }
            let whole = ratio.floor();
            whole + (ratio - whole - fraction).max(0.0) * stretch
        };
        let violation = self.terms[..active].iter().map(|term| rounded(term) * term.value).sum::<f64>() - whole;
        (violation > 100.0 * TOLERANCE).then(|| {
            cuts.spend(2 * self.terms.len());
            violation / self.terms.iter().map(|term| rounded(term).powi(2)).sum::<f64>().sqrt()
        })
    }
}

/// The column's nearest bound, if that is a variable bound.
fn variable_bound(point: &Point, structure: &Structure, column: Column, cuts: &mut Cuts) -> Option<Bound> {
    cuts.spend(structure.search_work(column));
    let bounds = Side::BOTH.into_iter().filter_map(|side| structure.nearest_bound(point, column, side));
    bounds.min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| nearest.0).filter(|bound| bound.switch.is_some())
}
