//! Solves a linear program in rationals. The simplex guesses a basis, and its vertex and duals are then worked out and
//! checked exactly (Applegate, Cook, Dash and Espinoza, 2007). A wrong guess gives nothing, and never a wrong answer.

use cp_simplex::{Column, Limits, Row, Simplex, Status};
use num_traits::{One, Signed, Zero};

use super::elimination::{self, RATIONAL_WORK};
use crate::arithmetic::Relation;
use crate::flat::{RationalRow, RationalSum};
use crate::kernel::propagation::Budget;
use crate::params::Params;
use crate::rational::{self, Rational};
use crate::real::interval::Interval;
use crate::relaxation::noise::Noise;

/// No point of these rows costs less than `bound`.
pub(super) struct Proof {
    pub bound: Rational,
    pub rows: Vec<usize>,
}

pub(super) enum Solved {
    /// The point is sure to satisfy the closure of every row but those of `!=`.
    Optimal {
        point: Option<Vec<Rational>>,
        proof: Option<Proof>,
    },
    /// These two are only what the floats say.
    Infeasible,
    Unbounded,
    Unknown,
}

/// The tightest bound on one side of an unknown, and the row that gives it.
type End = Option<(Rational, usize)>;

struct Basis<'a> {
    rows: &'a [RationalRow],
    /// By unknown: its lower and upper ends.
    ends: Vec<[End; 2]>,
    /// The places of the rows that the simplex has.
    places: Vec<usize>,
    simplex: Simplex,
    noise: Noise,
}

/// Minimises `cost` over the closure of `rows`, on so many unknowns.
pub(super) fn minimise(
    cost: &RationalSum,
    rows: &[RationalRow],
    unknowns: usize,
    params: &Params,
    budget: &mut Budget,
) -> Solved {
    budget.spend(RATIONAL_WORK * rows.iter().map(|row| 1 + row.sum.terms.len() as u64).sum::<u64>());
    let Some(mut basis) = Basis::new(cost, rows, unknowns, params) else { return Solved::Infeasible };
    let status = loop {
        let before = basis.simplex.work();
        let status = basis.simplex.solve(Limits { work: params.relaxation_solve_work, ..Limits::NONE });
        budget.spend(basis.simplex.work() - before);
        if status != Status::Limit || budget.is_spent() {
            break status;
        }
    };
    match status {
        Status::Optimal => {
            let most = params.exact_work;
            Solved::Optimal { point: basis.vertex(most, budget), proof: basis.proof(cost, most, budget) }
        }
        Status::Infeasible => Solved::Infeasible,
        Status::Unbounded => Solved::Unbounded,
        _ => Solved::Unknown,
    }
}

/// A direction along which `cost` falls and none of `rows` comes nearer to failing, if one is found.
pub(crate) fn improving_direction(
    cost: &RationalSum,
    rows: &[RationalRow],
    unknowns: usize,
    params: &Params,
    budget: &mut Budget,
) -> Option<Vec<Rational>> {
    let slope = |sum: &RationalSum| RationalSum { terms: sum.terms.clone(), constant: Rational::zero() };
    let along = |row: &RationalRow| {
        RationalRow::new(
            slope(&row.sum),
            if matches!(row.relation, Relation::Eq | Relation::Ne) { Relation::Eq } else { Relation::Le },
        )
    };
    let (cost, mut rows) = (slope(cost), Vec::from_iter(rows.iter().map(along)));
    rows.push(RationalRow::new(RationalSum { constant: Rational::one(), ..cost.clone() }, Relation::Ge));
    let Solved::Optimal { point, .. } = minimise(&cost, &rows, unknowns, params, budget) else { return None };
    point.filter(|direction| cost.value(direction).is_negative())
}

impl<'a> Basis<'a> {
    /// It is `None` if the rows of one unknown or none cannot hold.
    fn new(cost: &RationalSum, rows: &'a [RationalRow], unknowns: usize, params: &Params) -> Option<Basis<'a>> {
        let (mut ends, mut places) = (vec![[None, None]; unknowns], Vec::new());
        for (place, RationalRow { sum, relation }) in rows.iter().enumerate().filter(|it| it.1.relation != Relation::Ne)
        {
            let is_equation = *relation == Relation::Eq;
            match &sum.terms[..] {
                [] => (sum.constant.is_zero() || (sum.constant.is_negative() && !is_equation)).then_some(())?,
                [(unknown, a)] => {
                    let end = if a.is_one() || sum.constant.is_zero() { -&sum.constant } else { -&sum.constant / a };
                    let [lower, upper]: &mut [End; 2] = &mut ends[*unknown];
                    if (is_equation || a.is_negative()) && lower.as_ref().is_none_or(|lower| lower.0 < end) {
                        *lower = Some((end.clone(), place));
                    }
                    if (is_equation || a.is_positive()) && upper.as_ref().is_none_or(|upper| upper.0 > end) {
                        *upper = Some((end, place));
                    }
                }
                _ => places.push(place),
            }
        }
        let (mut simplex, float) = (Simplex::new(), |end: &End| end.as_ref().map(|end| rational::nearest(&end.0)));
        for [lower, upper] in &ends {
            lower.as_ref().zip(upper.as_ref()).is_none_or(|(lower, upper)| lower.0 <= upper.0).then_some(())?;
            simplex.add_column(0.0, float(lower).unwrap_or(f64::NEG_INFINITY), float(upper).unwrap_or(f64::INFINITY));
        }
        let floats = |sum: &RationalSum| {
            Vec::from_iter(sum.terms.iter().map(|(unknown, a)| (Column(*unknown as u32), rational::nearest(a))))
        };
        floats(cost).into_iter().for_each(|(column, cost)| simplex.set_cost(column, cost));
        for RationalRow { sum, relation } in places.iter().map(|place| &rows[*place]) {
            let side = -rational::nearest(&sum.constant);
            simplex.add_row(floats(sum), if *relation == Relation::Eq { side } else { f64::NEG_INFINITY }, side);
        }
        Some(Basis { rows, ends, places, simplex, noise: Noise::new(params) })
    }

    fn is_basic(&self, unknown: usize) -> bool {
        self.simplex.is_basic(Column(unknown as u32))
    }

    /// The places of the rows that the basis makes tight.
    fn tight(&self) -> impl Iterator<Item = usize> {
        (0..).map(Row).zip(&self.places).filter(|(row, _)| !self.simplex.is_slack_basic(*row)).map(|it| *it.1)
    }

    fn vertex(&mut self, most: u64, budget: &mut Budget) -> Option<Vec<Rational>> {
        let mut point = vec![Rational::zero(); self.ends.len()];
        for (unknown, ends) in self.ends.iter().enumerate() {
            let column = Column(unknown as u32);
            let (value, (lower, upper)) = (self.noise.blur(self.simplex.value(column)), self.simplex.bounds(column));
            if let Some((end, _)) =
                ends[usize::from(upper - value < value - lower)].as_ref().filter(|_| !self.is_basic(unknown))
            {
                point[unknown] = end.clone();
            }
        }
        let on_basics = |place: usize| {
            let sum = &self.rows[place].sum;
            let terms = sum.terms.iter().filter(|term| self.is_basic(term.0)).cloned().collect();
            RationalSum { terms, constant: sum.value(&point) }
        };
        let basics = elimination::solve(self.tight().map(on_basics).collect(), point.len(), most, budget)?;
        basics.into_iter().enumerate().filter(|it| !it.1.is_zero()).for_each(|(unknown, value)| point[unknown] = value);
        let is_within = |(value, [lower, upper]): (&Rational, &[End; 2])| {
            lower.as_ref().is_none_or(|lower| lower.0 <= *value) && upper.as_ref().is_none_or(|upper| *value <= upper.0)
        };
        let holds = |place: &usize| {
            let (value, relation) = (self.rows[*place].sum.value(&point), self.rows[*place].relation);
            value.is_zero() || (value.is_negative() && relation != Relation::Eq)
        };
        (point.iter().zip(&self.ends).all(is_within) && self.places.iter().all(holds)).then_some(point)
    }

    /// The cost plus the multiples of the tight rows that cancel its basic unknowns, at its least.
    fn proof(&self, cost: &RationalSum, most: u64, budget: &mut Budget) -> Option<Proof> {
        let (tight, mut reduced) = (Vec::from_iter(self.tight()), vec![Rational::zero(); self.ends.len()]);
        cost.terms.iter().for_each(|(unknown, a)| reduced[*unknown] = a.clone());
        let mut equations = vec![RationalSum::default(); reduced.len()];
        for (at, place) in tight.iter().enumerate() {
            let basics = self.rows[*place].sum.terms.iter().filter(|term| self.is_basic(term.0));
            basics.for_each(|(unknown, a)| equations[*unknown].terms.push((at, a.clone())));
        }
        equations.iter_mut().zip(&reduced).for_each(|(equation, cost)| equation.constant = cost.clone());
        let multipliers = elimination::solve(equations, tight.len(), most, budget)?;
        let mut proof = Proof { bound: cost.constant.clone(), rows: Vec::new() };
        let is_allowed = |(place, multiplier): &(usize, Rational)| {
            multiplier.is_positive() || (self.rows[*place].relation == Relation::Eq && multiplier.is_negative())
        };
        let used: Vec<(usize, Rational)> = tight.into_iter().zip(multipliers).filter(is_allowed).collect();
        // Most unknowns rest at zero, where the sign of the reduced cost is all that counts. Intervals give that.
        let around = |number: &Rational| Interval::around(rational::nearest(number));
        let mut slopes: Vec<Interval> = reduced.iter().map(around).collect();
        for (sum, multiplier) in used.iter().map(|(place, multiplier)| (&self.rows[*place].sum, around(multiplier))) {
            sum.terms.iter().for_each(|(unknown, a)| slopes[*unknown] = slopes[*unknown] + around(a) * multiplier);
        }
        let at_zero = |(slope, [lower, _]): (Interval, &[End; 2])| {
            lower
                .as_ref()
                .filter(|lower| lower.0.is_zero() && slope.is_bounded() && !slope.is_empty() && slope.lo() > 0.0)
                .map(|lower| lower.1)
        };
        let at_zero: Vec<Option<usize>> = slopes.into_iter().zip(&self.ends).map(at_zero).collect();
        proof.rows.extend(at_zero.iter().flatten());
        for (place, multiplier) in used {
            let sum = &self.rows[place].sum;
            budget.spend(RATIONAL_WORK * sum.terms.len() as u64);
            let others = sum.terms.iter().filter(|term| at_zero[term.0].is_none());
            others.for_each(|(unknown, a)| reduced[*unknown] += a * &multiplier);
            proof.bound += &sum.constant * multiplier;
            proof.rows.push(place);
        }
        let others = reduced.into_iter().zip(&self.ends).zip(at_zero).filter(|it| it.1.is_none()).map(|it| it.0);
        for (slope, ends) in others.filter(|it| !it.0.is_zero()) {
            let (end, place) = ends[usize::from(slope.is_negative())].as_ref()?;
            if !end.is_zero() {
                proof.bound += slope * end;
            }
            proof.rows.push(*place);
        }
        Some(proof)
    }
}
