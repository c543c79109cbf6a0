//! The plainest search that learns. It serves checks, which should not rest on the search that they check.

use super::Analysis;
use crate::kernel::propagation::{Engine, Halt};
use crate::kernel::store::{Var, View};

/// Fixes every variable of `engine`, trying the `preferred` values first.
pub(crate) fn complete(engine: &mut Engine, preferred: &[(View, i64)]) -> Result<(), Halt> {
    let mut analysis = Analysis::default();
    loop {
        match engine.propagate() {
            Err(Halt::Contradiction) if engine.store.level() > 0 => {
                analysis.analyse(engine, 0).map_err(|_| Halt::Contradiction)?;
                let nogood = &analysis.nogood;
                engine.backtrack(nogood.backjump_level);
                let reason = engine.clauses.add_learned(&nogood.clause, nogood.levels, &mut engine.store);
                engine.store.set(nogood.clause[0], reason)?;
            }
            Err(halt) => return Err(halt),
            Ok(()) => {
                let store = &engine.store;
                let wishes = preferred.iter().flat_map(|&(x, value)| [x.at_least(value), x.at_most(value)]);
                let least =
                    (0..store.var_count() as u32).map(|var| Var(var).key()).map(|key| key.at_most(store.lower(key)));
                let Some(decision) = wishes.chain(least).find(|lit| store.is_open(*lit)) else { return Ok(()) };
                engine.decide(decision);
            }
        }
    }
}
