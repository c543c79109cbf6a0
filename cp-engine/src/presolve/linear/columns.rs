//! Eliminates a variable through an equation that defines it: a singleton, which is in no other row, or an implied free
//! one, whose bounds follow from the equation.

use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Kind, Step};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Var, View};
use crate::presolve::{Presolver, Rule};

/// What the equation `id` says that `var` is, if that is always a whole number.
fn definition(p: &Presolver, id: ConstraintId, var: Var) -> Option<LinearSum> {
    let equation = p.equation(id).filter(|sum| sum.coefficient(var).abs() == 1 && sum.is_narrow(p))?;
    let mut value = LinearSum::from(View::from(var));
    value.add_sum(-equation.coefficient(var), equation);
    value.simplify(p);
    Some(value)
}

/// Calls `visit` with each variable that could go, and the `N` constraints that it is in.
fn each_column<const N: usize>(
    p: &mut Presolver,
    mut visit: impl FnMut(&mut Presolver, Var, [ConstraintId; N]) -> Option<()>,
) -> Option<()> {
    for var in p.flat.domains.variables() {
        p.spend(1)?;
        if p.is_private(var)
            && !p.flat.domains.has_gaps(var)
            && let Ok(uses) = p.uses(var).try_into()
        {
            visit(p, var, uses);
        }
    }
    Some(())
}

/// The equation becomes the inequalities that the variable's bounds stood for.
pub(in crate::presolve) fn remove_singletons(p: &mut Presolver) -> Option<()> {
    each_column(p, |p, var, [id]| {
        let (value, range) = (definition(p, id, var)?, p.range(var.into()));
        p.remove(id);
        p.add(Kind::linear(value.clone().plus((-range.lo).into()), Relation::Ge));
        p.add(Kind::linear(value.clone().plus((-range.hi).into()), Relation::Le));
        p.eliminate(var, Step::Sum(var, Box::new(value)));
        p.note(Rule::Singletons);
        Some(())
    })
}

/// Only one that is in a single other row goes, so the model gets no denser.
pub(in crate::presolve) fn remove_implied_free(p: &mut Presolver) -> Option<()> {
    each_column(p, |p, var, [a, b]| inline(p, var, a, b).or_else(|| inline(p, var, b, a)))
}

fn inline(p: &mut Presolver, var: Var, equation: ConstraintId, other: ConstraintId) -> Option<()> {
    let Constraint { kind: Kind::Linear(row, relation), guard, .. } = p.settled(other)? else { return None };
    let value = definition(p, equation, var).filter(|_| guard.key.var() != var && row.is_narrow(p))?;
    value.range(p).filter(|range| range.meet(p.range(var.into())) == *range)?;
    let (mut longer, a) = (row.clone(), row.coefficient(var));
    longer.add_view(-a, var.into());
    longer.add_sum(a, &value);
    longer.simplify(p);
    longer.is_narrow(p).then_some(())?;
    p.rewrite(other, Kind::Linear(longer, *relation));
    p.remove(equation);
    p.eliminate(var, Step::Sum(var, Box::new(value)));
    p.note(Rule::ImpliedFree);
    Some(())
}
