//! Dual fixing, and its form for bounds: no variable need be higher than the most that any constraint asks of it.

use super::locks::{each_lock, held_keys, terms_of, totals};
use crate::kernel::store::{Bounds, Key, Lit};
use crate::presolve::{Presolver, Rule};

const FAR: i64 = 1 << 50;

pub(in crate::presolve) fn fix(p: &mut Presolver) -> Option<()> {
    let (totals, mut needed) = (totals(p)?, vec![i64::MIN; 2 * p.flat.domains.len()]);
    held_keys(p).into_iter().for_each(|key| needed[key.index()] = i64::MAX);
    let mut lock = |fact: Lit| needed[fact.key.index()] = needed[fact.key.index()].max(fact.bound);
    for (id, constraint) in p.flat.iter() {
        match totals.get(&id).zip(p.equation(id)) {
            Some((&total, sum)) => {
                let held = terms_of(sum, total).map(|term| term.1.negated()).chain([total, total.negated()]);
                held.for_each(|key| lock(key.at_least(i64::MAX)));
            }
            None => each_lock(p, constraint, &mut lock),
        }
    }
    p.spend(8 * p.flat.constraints.len())?;
    for var in p.flat.domains.variables().filter(|var| !p.flat.removed.contains(var.index())).collect::<Vec<_>>() {
        // With no lock either way it goes to zero, or else to the end that is nearer to that.
        let keys: [Key; 2] = [var.key(), var.key().negated()];
        let is_upwards = p.upper(var.key()).abs() < p.lower(var.key()).abs();
        if keys.iter().all(|key| needed[key.index()] == i64::MIN) && p.flat.domains.contains(var.into(), 0) {
            keys.iter().for_each(|key| needed[key.index()] = 0);
        }
        for key in [keys[usize::from(is_upwards)], keys[usize::from(!is_upwards)]] {
            // Nobody expects a variable with no bound to be at the end of the engine's range.
            let floor = if p.lower(key) < -FAR { p.upper(key).min(0) } else { p.lower(key) };
            let enough = needed[key.index()].max(floor);
            if enough < p.upper(key) && p.require(key.at_most(p.flat.domains.next_value(key, enough))) {
                p.note(Rule::DualFixing);
            }
        }
    }
    Some(())
}
