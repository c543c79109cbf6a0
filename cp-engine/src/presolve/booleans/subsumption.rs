//! Drops a clause that a shorter one implies, and a literal that resolution with a shorter one removes (Eén and Biere, 2005).

use crate::flat::Kind;
use crate::kernel::store::Lit;
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn subsume(p: &mut Presolver) -> Option<()> {
    let mut clauses: Vec<_> = p.ids().filter_map(|id| Some((p.clause(id)?.len(), id))).collect();
    p.spend(p.flat.constraints.len())?;
    clauses.sort_unstable();
    for (_, id) in clauses {
        let is_plain = |lits: &&[Lit]| lits.windows(2).all(|pair| pair[0].key.var() != pair[1].key.var());
        let Some(short) = p.clause(id).filter(is_plain).map(<[Lit]>::to_vec) else { continue };
        let rarest = short.iter().map(|lit| lit.key.var()).min_by_key(|var| p.variables[var.index()].readers.len())?;
        for at in 0..p.variables[rarest.index()].readers.len() {
            p.spend(2 + short.len())?;
            let other = p.variables[rarest.index()].readers[at];
            let Some(long) = p.clause(other).filter(|long| other != id && long.len() >= short.len()) else { continue };
            match compare(&short, long) {
                None => continue,
                Some(None) => drop(p.remove(other)),
                Some(Some(needless)) => {
                    p.rewrite(other, Kind::Clause(long.iter().copied().filter(|lit| *lit != needless).collect()));
                }
            }
            p.note(Rule::Subsumption);
        }
    }
    Some(())
}

/// Whether each literal of `short` implies one of `long`. One may instead contradict one, which is then given.
fn compare(short: &[Lit], long: &[Lit]) -> Option<Option<Lit>> {
    let on = |key| long.binary_search_by_key(&key, |lit| lit.key).ok().map(|at| long[at]);
    let mut needless = None;
    for lit in short.iter().filter(|lit| on(lit.key).is_none_or(|weaker| weaker.bound > lit.bound)) {
        let opposite = on(lit.key.negated()).filter(|opposite| opposite.bound + lit.bound >= 1)?;
        needless.replace(opposite).is_none().then_some(())?;
    }
    Some(needless)
}
