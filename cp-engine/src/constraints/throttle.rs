//! Runs a propagator that reads all of a large constraint only now and then, so that a dive is not quadratic.

use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, View};

/// The propagator hears no notices, and keeps nothing on the trail. Each run that gains nothing doubles its pause.
pub(super) struct Throttle<P> {
    propagator: P,
    /// The work of one run.
    steps: usize,
    /// Whether a pruning is a gain, as a conflict is.
    values_pruning: bool,
    /// It always runs once these are fixed. Without any, other propagators must enforce its constraint.
    deciding: Vec<View>,
    /// The one of them that was last found open.
    open: usize,
    /// How many wake-ups are still to be let pass, of how many, and the most that there may be.
    left: usize,
    pause: usize,
    longest: usize,
}

impl<P: Propagator + 'static> Throttle<P> {
    /// Adds a redundant propagator. If a run takes many `steps`, it pauses for as long as it prunes nothing.
    pub fn add_while_idle(propagator: P, steps: usize, when: Lit, engine: &mut Engine) {
        match (steps / engine.store.params.throttle_steps).saturating_pow(2).min(steps) {
            0 => engine.add_guarded(when, propagator),
            longest => {
                let throttle =
                    Throttle { values_pruning: true, longest, ..Throttle::until_conflict(propagator, steps) };
                engine.add_uncounted(when, throttle);
            }
        }
    }

    /// A redundant propagator that pauses for as long as it does not fail, as it may prune at every node.
    pub fn until_conflict(propagator: P, steps: usize) -> Throttle<P> {
        let (values_pruning, deciding) = (false, Vec::new());
        Throttle { propagator, steps, values_pruning, deciding, open: 0, left: 0, pause: 0, longest: steps }
    }

    /// The same for one that is not redundant, and that settles its constraint once `deciding` are fixed.
    pub fn decided_by(self, deciding: &[View]) -> Throttle<P> {
        Throttle { deciding: deciding.to_vec(), ..self }
    }

    fn is_decided(&mut self, cx: &Context) -> bool {
        let open = (self.open..self.deciding.len()).chain(0..self.open).find(|at| !cx.is_fixed(self.deciding[*at]));
        self.open = open.unwrap_or(self.open);
        open.is_none() && !self.deciding.is_empty()
    }
}

impl<P: Propagator + 'static> Propagator for Throttle<P> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.propagator.subscribe(to);
        to.add_all(&self.deciding, Change::Fixed);
    }

    fn cost(&self) -> Cost {
        self.propagator.cost()
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if self.left > 0 && cx.level() > 0 && !self.is_decided(cx) {
            self.left -= 1;
            return Ok(Progress::Partial);
        }
        let (pause, before) = (std::mem::take(&mut self.pause), cx.now());
        self.left = 0;
        cx.spend(self.steps);
        let progress = self.propagator.propagate(cx)?;
        if !self.values_pruning || cx.now() == before {
            self.pause = (2 * pause + 1).min(self.longest);
            self.left = self.pause;
        }
        Ok(progress)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        self.propagator.explain(payload, fact, why);
    }
}
