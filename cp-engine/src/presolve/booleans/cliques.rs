//! Merges the pairs of literals that exclude each other, and short at-most-ones, into long at-most-ones.

use fixedbitset::FixedBitSet;

use super::Nodes;
use crate::flat::{ConstraintId, Kind};
use crate::graph::{Link, cover_by_cliques};
use crate::kernel::store::Lit;
use crate::presolve::{Presolver, Rule};

/// The work of covering, for each pair.
const WORK_PER_PAIR: usize = 60;

pub(in crate::presolve) fn merge(p: &mut Presolver) -> Option<()> {
    let (mut nodes, mut links, mut sources) = (Nodes::default(), Vec::new(), Vec::<ConstraintId>::new());
    for (id, constraint) in p.flat.iter() {
        let excluding: &[Lit] = match &constraint.kind {
            Kind::Clause(lits) if lits.len() == 2 => &[!lits[0], !lits[1]],
            Kind::AtMostOne(lits) if lits.len() as u64 <= p.params.clique_expansion => lits,
            _ => continue,
        };
        for (at, lit) in excluding.iter().enumerate() {
            links.extend(excluding[..at].iter().map(|other| Link {
                from: nodes.of(*other),
                to: nodes.of(*lit),
                offset: 0,
            }));
        }
        sources.resize(links.len(), id);
    }
    p.spend(WORK_PER_PAIR * links.len())?;
    let mut covered = FixedBitSet::with_capacity(links.len());
    for clique in cover_by_cliques(&links, p.params.clique_least as usize) {
        if clique.links.iter().any(|place| sources[*place] != sources[clique.links[0]]) {
            p.focus(sources[clique.links[0]]);
            p.add(Kind::AtMostOne(clique.members.iter().map(|member| nodes.lit(member.0)).collect()));
            covered.extend(clique.links);
            p.note(Rule::Cliques);
        }
    }
    let mut start = 0;
    for own in sources.chunk_by(|a, b| a == b) {
        if covered.contains_all_in_range(start..start + own.len()) {
            p.remove(own[0]);
        }
        start += own.len();
    }
    Some(())
}
