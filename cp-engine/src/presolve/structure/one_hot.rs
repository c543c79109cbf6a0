//! Makes an integer of an exactly-one whose Booleans have different weights in some row. Its values go by rising weight,
//! and the row can then take the weight from a table.

use fixedbitset::FixedBitSet;

use crate::arithmetic::IntRange;
use crate::flat::{Constraint, Kind};
use crate::kernel::store::{Bounds, Lit};
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn recover(p: &mut Presolver) -> Option<()> {
    let equality =
        |(_, it): (_, &Constraint)| if let Kind::Equality { holds, .. } = it.kind { Some(holds) } else { None };
    // A Boolean can be the engine's own `x == k` for only one `x`.
    let mut taken: FixedBitSet = p.flat.iter().filter_map(equality).map(|holds| holds.key.var().index()).collect();
    for id in p.ids() {
        p.spend(1)?;
        let Some(Constraint { kind: Kind::ExactlyOne(lits), .. }) = p.settled(id) else { continue };
        let is_plain = |lit: &Lit| p.is_binary(lit.key) && !taken.contains(lit.key.var().index());
        let are_distinct = lits.windows(2).all(|pair| pair[0].key.var() != pair[1].key.var());
        if (lits.len() as u64) < p.params.one_hot_least || !are_distinct || !lits.iter().all(is_plain) {
            continue;
        }
        let lits = lits.clone();
        let Some(mut weighted) = weights(p, &lits) else { continue };
        weighted.sort_unstable();
        p.remove(id);
        let x = p.new_int(IntRange::new(0, lits.len() as i64 - 1));
        (0..).zip(weighted).for_each(|(value, (_, holds))| p.add(Kind::Equality { holds, x, value }));
        taken.extend(lits.iter().map(|lit| lit.key.var().index()));
        p.note(Rule::OneHot);
    }
    Some(())
}

/// The weight of each of `lits` in a row that has most of them, and not all alike.
fn weights(p: &mut Presolver, lits: &[Lit]) -> Option<Vec<(i128, Lit)>> {
    for id in lits[..2].iter().flat_map(|lit| p.uses(lit.key.var()).to_vec()).collect::<Vec<_>>() {
        p.spend(4 * lits.len())?;
        let Some(Constraint { kind: Kind::Linear(sum, _), .. }) = p.settled(id) else { continue };
        let weight = |lit: &Lit| (sum.coefficient(lit.key.var()) * i128::from(lit.key.sign()), *lit);
        let weighted: Vec<_> = lits.iter().map(weight).collect();
        let present: Vec<i128> = weighted.iter().map(|it| it.0).filter(|a| *a != 0).collect();
        if 2 * present.len() > lits.len() && present.iter().any(|a| *a != present[0]) {
            return Some(weighted);
        }
    }
    None
}
