//! Exponential backoff: runs a redundant propagator less often while it finds no conflict.

use crate::kernel::propagation::{Context, Cost, Progress, Propagator, Subscriptions};
use crate::kernel::store::Contradiction;

/// The propagator gives its reasons at once, and hears no notices.
pub(super) struct Backoff<P> {
    propagator: P,
    /// How many wake-ups are still to be let pass, of how many, and the most that there may be.
    left: usize,
    length: usize,
    longest: usize,
}

impl<P> Backoff<P> {
    pub fn new(propagator: P, longest: usize) -> Backoff<P> {
        Backoff { propagator, left: 0, length: 0, longest }
    }
}

impl<P: Propagator> Propagator for Backoff<P> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.propagator.subscribe(to);
    }

    fn cost(&self) -> Cost {
        self.propagator.cost()
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if self.left > 0 && cx.level() > 0 {
            self.left -= 1;
            return Ok(Progress::Partial);
        }
        let length = std::mem::take(&mut self.length);
        let progress = self.propagator.propagate(cx)?;
        self.length = (2 * length + 1).min(self.longest);
        self.left = self.length;
        Ok(progress)
    }
}
