//! What the resource constraints take as a task.

use super::Task;
use crate::model::{IntExpr, IntoBoolExpr, IntoIntExpr};

/// A stretch of time: a [`Task`], `(start, duration)` or `(start, duration, present)`.
#[diagnostic::on_unimplemented(
    message = "expected a task, `(start, duration)` or `(start, duration, present)`, found `{Self}`",
    label = "not a task"
)]
pub trait IntoSpan {
    /// The start, the duration, and 1 if it is present or 0 if not.
    #[doc(hidden)]
    fn into_span(self) -> [IntExpr; 3];
}

impl IntoSpan for Task {
    fn into_span(self) -> [IntExpr; 3] {
        (self.start, self.duration, self.present).into_span()
    }
}

impl<S: IntoIntExpr, D: IntoIntExpr> IntoSpan for (S, D) {
    fn into_span(self) -> [IntExpr; 3] {
        [self.0.into_int_expr(), self.1.into_int_expr(), 1.into_int_expr()]
    }
}

impl<S: IntoIntExpr, D: IntoIntExpr, P: IntoBoolExpr> IntoSpan for (S, D, P) {
    fn into_span(self) -> [IntExpr; 3] {
        [self.0.into_int_expr(), self.1.into_int_expr(), self.2.into_bool_expr().as_int()]
    }
}

impl<T: IntoSpan + Clone> IntoSpan for &T {
    fn into_span(self) -> [IntExpr; 3] {
        self.clone().into_span()
    }
}
