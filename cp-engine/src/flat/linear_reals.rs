//! The real constraints of a model in which all of them are linear, with exact coefficients.

use num_traits::Zero;

use crate::arithmetic::Relation;
use crate::rational::Rational;

/// `sum of coefficient * unknown + constant`. The terms are in the order of their unknowns, and none is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct RationalSum {
    pub terms: Vec<(usize, Rational)>,
    pub constant: Rational,
}

impl RationalSum {
    /// The sum of `terms`, which may be in any order and repeat an unknown.
    pub fn new(mut terms: Vec<(usize, Rational)>, constant: Rational) -> RationalSum {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 += &later.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        RationalSum { terms, constant }
    }

    pub fn negated(&self) -> RationalSum {
        RationalSum { terms: self.terms.iter().map(|(unknown, a)| (*unknown, -a)).collect(), constant: -&self.constant }
    }

    pub fn value(&self, point: &[Rational]) -> Rational {
        let terms = self.terms.iter().filter(|term| !point[term.0].is_zero());
        terms.fold(self.constant.clone(), |total, (unknown, a)| total + a * &point[*unknown])
    }
}

/// `sum relation 0`, where the relation is never `>` or `>=`.
#[derive(Clone, Debug)]
pub(crate) struct RationalRow {
    pub sum: RationalSum,
    pub relation: Relation,
}

impl RationalRow {
    pub fn new(sum: RationalSum, relation: Relation) -> RationalRow {
        match relation {
            Relation::Ge => RationalRow { sum: sum.negated(), relation: Relation::Le },
            Relation::Gt => RationalRow { sum: sum.negated(), relation: Relation::Lt },
            _ => RationalRow { sum, relation },
        }
    }

    pub fn holds(&self, point: &[Rational]) -> bool {
        self.relation.holds(self.sum.value(point).cmp(&Rational::zero()) as i128, 0)
    }
}

/// The unknowns are the dimensions of a box: the reals, one that is not used, and then the integers.
#[derive(Debug)]
pub(crate) struct LinearReals {
    /// For each constraint but the objective.
    pub rows: Vec<RationalRow>,
    /// The ends of the domains.
    pub ends: Vec<RationalRow>,
    /// If there is one, the last of the integers stands for it.
    pub cost: Option<RationalSum>,
}
