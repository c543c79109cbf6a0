//! Bounded variable elimination (Eén and Biere, 2005): a Boolean that is only in clauses gives way to their resolvents,
//! if those are no more.

use crate::flat::{Kind, Step};
use crate::kernel::store::{Bounds, Lit, Var, simplify_clause};
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn eliminate(p: &mut Presolver) -> Option<()> {
    let is_candidate = |var: &Var| p.is_binary(var.key()) && p.is_private(*var);
    let mut candidates: Vec<Var> = p.flat.domains.variables().filter(is_candidate).collect();
    candidates.sort_by_key(|var| p.variables[var.index()].readers.len());
    for var in candidates {
        p.spend(4)?;
        if try_eliminate(p, var).is_some() {
            p.note(Rule::Elimination);
        }
    }
    Some(())
}

fn try_eliminate(p: &mut Presolver, var: Var) -> Option<()> {
    let (lit, params) = (p.at_top(var.key()), p.params);
    let uses = Some(p.uses(var)).filter(|uses| uses.len() as u64 <= params.elimination_clauses)?.to_vec();
    // What is left of the clauses that have the literal, and of those that have its negation.
    let mut rests: [Vec<Vec<Lit>>; 2] = Default::default();
    for &id in &uses {
        let clause = p.clause(id)?;
        rests[usize::from(!clause.contains(&lit))]
            .push(clause.iter().copied().filter(|it| it.key.var() != var).collect());
    }
    let mut resolvents = Vec::new();
    for (positive, negative) in rests[0].iter().flat_map(|a| rests[1].iter().map(move |b| (a, b))) {
        p.spend(16 + 4 * (positive.len() + negative.len()))?;
        let mut resolvent = [&positive[..], negative].concat();
        if simplify_clause(&mut resolvent, p) {
            (resolvents.len() < uses.len() && resolvent.len() as u64 <= params.elimination_length).then_some(())?;
            resolvents.push(resolvent);
        }
    }
    uses.into_iter().for_each(|id| drop(p.remove(id)));
    resolvents.into_iter().for_each(|resolvent| p.add(Kind::Clause(resolvent)));
    let [needing, _] = rests;
    p.eliminate(var, Step::Clauses(lit, needing));
    Some(())
}
