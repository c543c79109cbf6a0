//! At most one literal holds. A few get a clause for each pair. More get a propagator that wakes only when one becomes
//! true, and gives that one as the reason for the rest.

use crate::kernel::propagation::{Context, Cost, Engine, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit};

pub(crate) fn post(engine: &mut Engine, mut lits: Vec<Lit>) {
    lits.retain(|lit| !engine.store().is_false(*lit));
    if lits.len() > engine.store.params.pairwise_literals {
        return engine.add_propagator(AtMostOne(lits));
    }
    for (at, lit) in lits.iter().enumerate() {
        lits[..at].iter().for_each(|other| engine.add_clause([!*lit, !*other]));
    }
}

struct AtMostOne(Vec<Lit>);

impl Propagator for AtMostOne {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.iter().for_each(|lit| to.add_lit(*lit));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Some(chosen) = self.0.iter().position(|lit| cx.is_true(*lit)) else { return Ok(Progress::Fixpoint) };
        self.0[..chosen].iter().chain(&self.0[chosen + 1..]).try_for_each(|lit| cx.set(!*lit, self.0[chosen]))?;
        Ok(Progress::Entailed)
    }
}
