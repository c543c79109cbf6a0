//! Turns cliques of `x != y + k` into all different.

use crate::arithmetic::Relation;
use crate::constraints::implied_all_different;
use crate::flat::{Constraint, Kind, Test};
use crate::graph::{Link, cover_by_cliques};
use crate::kernel::store::{Lit, Var, View};
use crate::presolve::{Presolver, Rule};

fn link(constraint: &Constraint) -> Option<Link> {
    let Constraint { kind: Kind::Linear(sum, Relation::Ne), guard: Lit::TRUE, .. } = constraint else { return None };
    let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = sum.terms[..] else { return None };
    Some(Link { from: x.0, to: y.0, offset: i32::try_from(-sum.constant).ok()? })
}

pub(in crate::presolve) fn recover(p: &mut Presolver) -> Option<()> {
    let (ids, links): (Vec<_>, Vec<_>) = p.ids().filter_map(|id| Some((id, link(p.settled(id)?)?))).unzip();
    let cliques = cover_by_cliques(&links, p.params.global_least as usize);
    for clique in &cliques {
        let xs = clique.members.iter().map(|&(var, offset)| View::from(Var(var)).plus(offset)).collect();
        p.focus(ids[clique.links[0]]);
        p.add(Kind::predicate(Test::Global(implied_all_different()), xs, Lit::FALSE));
        p.note(Rule::AllDifferent);
    }
    cliques.iter().flat_map(|clique| &clique.links).for_each(|place| drop(p.remove(ids[*place])));
    Some(())
}
