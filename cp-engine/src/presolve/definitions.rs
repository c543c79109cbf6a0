//! Drops the definition of a variable that nothing else uses, if its domain has room for every value.

use super::{Presolver, Rule};
use crate::arithmetic::IntRange;
use crate::flat::{Call, ConstraintId, Function, Kind, Step};
use crate::kernel::store::{Bounds, Var, View};

pub(super) fn remove_unused(p: &mut Presolver) -> Option<()> {
    // A definition comes before its uses, so going backwards removes whole chains.
    for id in p.ids().rev() {
        p.spend(2)?;
        let var = match p.settled(id).map(|constraint| &constraint.kind) {
            Some(Kind::Equality { holds, .. }) => holds.key.var(),
            Some(Kind::Function(call)) => call.result.var(),
            _ => continue,
        };
        if p.is_private(var) && p.uses(var) == [id] && defines(p, id, var) {
            let step = match p.remove(id)?.kind {
                Kind::Equality { holds, x, value } => Step::Equality(holds, x, value),
                Kind::Function(call) => Step::Function(call),
                _ => unreachable!("it is a definition"),
            };
            p.eliminate(var, step);
            p.note(Rule::Definitions);
        }
    }
    Some(())
}

fn defines(p: &Presolver, id: ConstraintId, var: Var) -> bool {
    let (Some(constraint), mut places) = (p.flat.get(id), 0) else { return false };
    constraint.each_use(|other, _| places += usize::from(other == var));
    places == 1 && if let Kind::Function(call) = &constraint.kind { is_total(p, call) } else { p.is_binary(var.key()) }
}

fn is_total(p: &Presolver, Call { function, operands, result }: &Call) -> bool {
    let domains = &p.flat.domains;
    let has_all = |range: IntRange| match range.is_point() {
        true => domains.contains(*result, range.lo),
        false => result.scale == 1 && !domains.has_gaps(result.var()) && range.meet(p.range(*result)) == range,
    };
    let has_values = |x: &View| has_all(p.range(*x));
    match function {
        Function::Max => has_all(p.range_of_max(operands)),
        Function::Binary(operator) => {
            let (range, is_partial) = operator.range(p.range(operands[0]), p.range(operands[1]));
            !is_partial && has_all(range)
        }
        Function::Element(lengths) => {
            let (indices, cells) = operands.split_at(lengths.len());
            p.reachable(lengths, indices).into_iter().all(|place| has_values(&cells[place]))
        }
        Function::Choice(_) => operands.iter().all(has_values),
        Function::Derived(function) => {
            function.range(&operands.iter().map(|x| p.range(*x)).collect::<Vec<_>>()).is_some_and(has_all)
        }
        Function::Generated(_) => false,
    }
}
