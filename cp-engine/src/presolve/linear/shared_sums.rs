//! Computes a sum once: a row that contains the body of an equation uses its other side, and many conditions on one sum
//! get a variable for it.

use super::parallel::Direction;
use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::presolve::duplicates::groups;
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn share(p: &mut Presolver) -> Option<()> {
    p.spend(8 * p.flat.constraints.len())?;
    let parallel = groups(p, |kind| Direction::of(kind).filter(|direction| direction.len() >= 3));
    for group in parallel.into_iter().filter(|group| group.len() as u64 >= p.params.shared_sum_rows) {
        name(p, &group);
    }
    for id in p.ids() {
        p.spend(1)?;
        if let Some(equation) = p.equation(id).filter(|sum| sum.terms.len() >= 3 && sum.is_narrow(p)).cloned() {
            cancel(p, id, &equation)?;
        }
    }
    Some(())
}

/// Gives a variable to the direction of parallel rows.
fn name(p: &mut Presolver, rows: &[ConstraintId]) -> Option<()> {
    let sum = LinearSum { terms: Direction::of(&p.settled(rows[0])?.kind)?.terms().collect(), constant: 0 };
    let range = sum.range(p)?;
    p.focus(rows[0]);
    let total = p.new_int(range);
    p.add(Kind::Linear(sum.with(-1, total), Relation::Eq));
    for &id in rows {
        let Kind::Linear(sum, relation) = &p.flat.get(id)?.kind else { continue };
        p.rewrite(
            id,
            Kind::Linear(LinearSum::default().with(sum.terms[0].0.signum(), total).plus(sum.constant), *relation),
        );
    }
    p.note(Rule::SharedSums);
    Some(())
}

/// Subtracts `equation` from each row in which that cancels all its terms, or all but one.
fn cancel(p: &mut Presolver, id: ConstraintId, equation: &LinearSum) -> Option<()> {
    let mut rarest = equation.terms.clone();
    rarest.sort_by_key(|term| p.variables[term.1.index()].readers.len());
    // Such a row has one of any two terms.
    for &(a, var) in &rarest[..2] {
        for other in p.uses(var).to_vec().into_iter().filter(|other| *other != id) {
            let Some(Constraint { kind: Kind::Linear(row, relation), .. }) = p.settled(other) else { continue };
            let (factor, mut looks) = (row.coefficient(var) / a, 0);
            let is_missed = |term: &&(i128, _)| {
                looks += 1;
                Some(row.coefficient(term.1)) != term.0.checked_mul(factor)
            };
            if factor != 0 && rarest.iter().filter(is_missed).nth(1).is_none() && row.is_narrow(p) {
                let mut shorter = row.clone();
                shorter.add_sum(-factor, equation);
                shorter.simplify(p);
                if shorter.terms.len() < row.terms.len() && shorter.is_narrow(p) {
                    p.rewrite(other, Kind::Linear(shorter, *relation));
                    p.note(Rule::SharedSums);
                }
            }
            p.spend(8 * looks)?;
        }
    }
    Some(())
}
