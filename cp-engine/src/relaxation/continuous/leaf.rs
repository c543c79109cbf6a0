//! Decides linear constraints on reals exactly, once the integers are fixed.

use num_traits::{One, Signed, Zero};

use super::vertex::{Solved, improving_direction, minimise};
use crate::arithmetic::Relation;
use crate::flat::{LinearReals, RationalRow, RationalSum};
use crate::kernel::propagation::Budget;
use crate::params::Params;
use crate::rational::{self, Rational};

/// No solution of these constraints costs less than `bound`. With no bound, they have none at all.
pub(crate) struct Refutation {
    pub bound: Option<Rational>,
    pub constraints: Vec<usize>,
}

/// What is proved about a leaf. The floats may have been too poor a guide for any of it.
#[derive(Default)]
pub(crate) struct Leaf {
    /// A solution, with its cost.
    pub solution: Option<(Vec<Rational>, Rational)>,
    pub refutation: Option<Refutation>,
    /// A real along which the cost falls for ever from that solution.
    pub escape: Option<usize>,
}

pub(crate) struct LeafProgram<'a> {
    rows: Vec<RationalRow>,
    /// The constraint of each row. The rest are the ends of domains.
    constraints: Vec<usize>,
    cost: RationalSum,
    reals: usize,
    params: &'a Params,
}

impl<'a> LeafProgram<'a> {
    /// The constraints that are `on`, given so many `reals` and the value of each other dimension.
    pub fn new(
        linear: &LinearReals,
        reals: usize,
        on: impl Fn(usize) -> bool,
        value: impl Fn(usize) -> i64,
        params: &'a Params,
    ) -> LeafProgram<'a> {
        let on_reals = |sum: &RationalSum| {
            let (terms, integers) = sum.terms.split_at(sum.terms.partition_point(|term| term.0 < reals));
            let integers = integers.iter().filter(|term| value(term.0) != 0);
            let constant =
                integers.fold(sum.constant.clone(), |total, (at, a)| total + a * rational::integer(value(*at)));
            RationalSum { terms: terms.to_vec(), constant }
        };
        let constraints: Vec<usize> = (0..linear.rows.len()).filter(|place| on(*place)).collect();
        let rows = constraints.iter().map(|place| &linear.rows[*place]).chain(&linear.ends);
        let rows = rows.map(|row| RationalRow { sum: on_reals(&row.sum), relation: row.relation }).collect();
        LeafProgram { rows, constraints, cost: linear.cost.as_ref().map(on_reals).unwrap_or_default(), reals, params }
    }

    pub fn has_equations(&self) -> bool {
        self.rows.iter().any(|row| row.relation == Relation::Eq)
    }

    /// Solves it. Where the least cost is not reached, as with a strict row, a solution may cost `tolerance` more.
    pub fn solve(&self, tolerance: impl Fn(f64) -> f64, budget: &mut Budget) -> Leaf {
        let with_cost = |point: Vec<Rational>| (self.cost.value(&point), point);
        let mut leaf = Leaf::default();
        let point = match minimise(&self.cost, &self.rows, self.reals, self.params, budget) {
            Solved::Optimal { point, proof } => {
                leaf.refutation = proof.map(|proof| self.refutation(Some(proof.bound), &proof.rows));
                point
            }
            Solved::Unbounded => {
                let direction = improving_direction(&self.cost, &self.rows, self.reals, self.params, budget);
                let moves = |real: &&(usize, Rational)| {
                    direction.as_ref().is_some_and(|it| (&it[real.0] * &real.1).is_negative())
                };
                leaf.escape = self.cost.terms.iter().find(moves).map(|term| term.0);
                None
            }
            Solved::Infeasible | Solved::Unknown => None,
        };
        // A vertex satisfies the other rows.
        let is_open = |row: &&RationalRow| matches!(row.relation, Relation::Lt | Relation::Ne);
        let is_solution = |point: &Vec<Rational>| self.rows.iter().filter(is_open).all(|row| row.holds(point));
        let point = match point {
            Some(point) if is_solution(&point) => Some(point),
            None if leaf.refutation.is_some() => None,
            vertex => match self.inner_point(budget) {
                Ok(inner) => inner.map(|inner| self.towards(vertex, inner, tolerance)).filter(is_solution),
                Err(refutation) => return Leaf { refutation: Some(refutation), ..Leaf::default() },
            },
        };
        leaf.solution = point.map(with_cost).map(|(cost, point)| (point, cost));
        leaf
    }

    fn refutation(&self, bound: Option<Rational>, rows: &[usize]) -> Refutation {
        Refutation { bound, constraints: rows.iter().filter_map(|row| self.constraints.get(*row).copied()).collect() }
    }

    /// A point that leaves the strict rows room, or else why there is no solution.
    fn inner_point(&self, budget: &mut Budget) -> Result<Option<Vec<Rational>>, Refutation> {
        let excess = RationalSum { terms: vec![(self.reals, Rational::one())], constant: Rational::zero() };
        let eased = |mut sum: RationalSum| {
            sum.terms.push((self.reals, -Rational::one()));
            RationalRow::new(sum, Relation::Le)
        };
        // First only the strict rows may be exceeded. If the others cannot hold, all may, to show why.
        for eases_all in [false, true] {
            let (mut rows, mut places) = (Vec::new(), Vec::new());
            for (place, row) in self.rows.iter().enumerate() {
                match row.relation {
                    Relation::Eq if eases_all => rows.extend([eased(row.sum.clone()), eased(row.sum.negated())]),
                    Relation::Le if eases_all => rows.push(eased(row.sum.clone())),
                    Relation::Lt => rows.push(eased(row.sum.clone())),
                    _ => rows.push(row.clone()),
                }
                places.resize(rows.len(), place);
            }
            rows.push(RationalRow::new(RationalSum { constant: Rational::one(), ..excess.clone() }, Relation::Ge));
            let Solved::Optimal { point, proof } = minimise(&excess, &rows, self.reals + 1, self.params, budget) else {
                continue;
            };
            if let Some(proof) =
                proof.filter(|proof| proof.bound.is_positive() || (proof.bound.is_zero() && !eases_all))
            {
                let rows: Vec<usize> = proof.rows.iter().filter_map(|row| places.get(*row).copied()).collect();
                return Err(self.refutation(None, &rows));
            }
            let point = point.filter(|point| !point[self.reals].is_positive());
            return Ok(point.map(|point| point[..self.reals].to_vec()));
        }
        Ok(None)
    }

    /// A point on the way from `vertex` to `inner` that costs hardly more than `vertex`.
    fn towards(
        &self,
        vertex: Option<Vec<Rational>>,
        inner: Vec<Rational>,
        tolerance: impl Fn(f64) -> f64,
    ) -> Vec<Rational> {
        let Some(vertex) = vertex else { return inner };
        let [least, most] = [&vertex, &inner].map(|point| rational::nearest(&self.cost.value(point)));
        let share = (tolerance(least) / (most - least).abs()).log2().floor().clamp(-200.0, 0.0).exp2();
        let share = Rational::from_float(share).unwrap_or_else(Rational::one);
        vertex.iter().zip(inner).map(|(from, to)| from + (to - from) * &share).collect()
    }
}
