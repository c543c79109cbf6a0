//! At most one Boolean holds. A few get a clause for each pair. More get a propagator that wakes only when one becomes
//! true, and gives that one as the reason for the rest.

use crate::constraints::decomposition::two_sided;
use crate::constraints::intake::indicators;
use crate::model::{BoolExpr, IntExpr, IntoBoolExpr, sum};
use crate::propagation::{Context, Cost, Progress, Propagator, Subscriptions};
use crate::store::{Contradiction, Lit};

const MAX_PAIRWISE: usize = 5;

/// No two of `operands` hold.
pub fn at_most_one(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    one(indicators(operands), 0)
}

/// Just one of `operands` holds.
pub fn exactly_one(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    one(indicators(operands), 1)
}

fn one(operands: Vec<IntExpr>, least: i64) -> BoolExpr {
    let holds = move |values: &[i64]| (least..=1).contains(&values.iter().sum());
    two_sided(operands, holds, move |views, when, truth, to| {
        if !truth {
            return to.enforce(when, sum(views).lt(least) | sum(views).gt(1));
        }
        let lits: Vec<Lit> = views.iter().map(|x| x.at_least(1)).filter(|lit| !to.store().is_false(*lit)).collect();
        if least == 1 {
            to.engine.add_clause(lits.iter().copied().chain([!when]));
        }
        if lits.len() <= MAX_PAIRWISE {
            for (at, lit) in lits.iter().enumerate() {
                lits[..at].iter().for_each(|other| to.engine.add_clause([!when, !*lit, !*other]));
            }
        } else if to.store().is_true(when) {
            to.engine.add_propagator(AtMostOne(lits));
        } else {
            // The sum also refutes `when`, as soon as two hold.
            to.enforce(when, sum(views).le(1));
        }
    })
}

struct AtMostOne(Vec<Lit>);

impl Propagator for AtMostOne {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.iter().for_each(|lit| to.add_lit(*lit));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Some(chosen) = self.0.iter().position(|lit| cx.is_true(*lit)) else { return Ok(Progress::Fixpoint) };
        self.0[..chosen].iter().chain(&self.0[chosen + 1..]).try_for_each(|lit| cx.set(!*lit, self.0[chosen]))?;
        Ok(Progress::Entailed)
    }
}

#[test]
fn at_most_and_exactly() {
    crate::harness::check(|case| {
        let (mut xs, least) = (case.ints(0..=3, 0..=1), case.number(0..=1));
        xs.extend((0..case.length(0..=5)).map(|_| case.plain(0..=1)));
        let operands = xs.iter().map(|x| x.is_set());
        let constraint = if least == 1 { exactly_one(operands) } else { at_most_one(operands) };
        crate::harness::Claim::new(constraint, move |v| (least..=1).contains(&v.of(&xs).iter().sum()))
            .reaching(crate::constraints::Consistency::Domain)
    });
}
