//! Reasoning that joins several constraints, and so waits until they have all been posted.

use std::any::Any;

use super::Lowering;
use crate::kernel::store::View;

/// Facts that constraints of one kind gather. What it posts must follow from the model.
pub(crate) trait Deferred: Any {
    /// Draws the consequences. `costs` are what is minimised.
    fn post(self: Box<Self>, costs: &[View], to: &mut Lowering);
}

impl Lowering<'_> {
    /// The facts of this kind so far.
    pub(crate) fn gathered<D: Deferred + Default>(&mut self) -> &mut D {
        let is_kind = |facts: &dyn Any| facts.is::<D>();
        let place = self.deferred.iter().position(|facts| is_kind(&**facts)).unwrap_or_else(|| {
            self.deferred.push(Box::new(D::default()));
            self.deferred.len() - 1
        });
        (&mut *self.deferred[place] as &mut dyn Any).downcast_mut().expect("it was found by its kind")
    }

    pub(super) fn post_deferred(&mut self, costs: &[View]) {
        std::mem::take(&mut self.deferred).into_iter().for_each(|facts| facts.post(costs, self));
    }
}
