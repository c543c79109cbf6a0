//! Global constraints given by two closures: the meaning on values, and what to post.

use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, Family, IntExpr};
use crate::violation::Violation;

/// The meaning on values: a closure, which may be [`graded`].
pub(super) trait Test: Send + Sync + 'static {
    fn holds(&self, values: &[i64]) -> bool;

    fn violation(&self, _values: &[i64]) -> Option<Box<dyn Violation>> {
        None
    }
}

impl<H: Fn(&[i64]) -> bool + Send + Sync + 'static> Test for H {
    fn holds(&self, values: &[i64]) -> bool {
        self(values)
    }
}

struct Graded<H, V>(H, V);

impl<H: Test, V: Fn(&[i64]) -> Box<dyn Violation> + Send + Sync + 'static> Test for Graded<H, V> {
    fn holds(&self, values: &[i64]) -> bool {
        self.0.holds(values)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some((self.1)(values))
    }
}

/// `holds`, with a way to measure how far it is from that.
pub(super) fn graded(
    holds: impl Test,
    violation: impl Fn(&[i64]) -> Box<dyn Violation> + Send + Sync + 'static,
) -> impl Test {
    Graded(holds, violation)
}

struct Decomposition<H, P> {
    family: Family,
    holds: H,
    /// Makes the constraint equal the given truth under the literal.
    post: P,
}

impl<H, P> Global for Decomposition<H, P>
where
    H: Test,
    P: Fn(&[View], Lit, bool, &mut Lowering) + Send + Sync + 'static,
{
    fn family(&self) -> Family {
        self.family
    }

    fn holds(&self, values: &[i64]) -> bool {
        self.holds.holds(values)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        self.holds.violation(values)
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        (self.post)(arguments, when, true, to);
    }

    fn post_negated(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        (self.post)(arguments, when, false, to);
    }
}

/// A constraint that `post` enforces under a literal, if its Boolean is true, and negates if not.
pub(super) fn two_sided(
    family: impl Into<Family>,
    arguments: Vec<IntExpr>,
    holds: impl Test,
    post: impl Fn(&[View], Lit, bool, &mut Lowering) + Send + Sync + 'static,
) -> BoolExpr {
    global(Decomposition { family: family.into(), holds, post }, arguments)
}

/// A constraint that `post` enforces under a literal. Its negation waits until the arguments are fixed.
pub(super) fn one_sided(
    family: impl Into<Family>,
    arguments: Vec<IntExpr>,
    holds: impl Test,
    post: impl Fn(&[View], Lit, &mut Lowering) + Send + Sync + 'static,
) -> BoolExpr {
    two_sided(family, arguments, holds, move |views, when, truth, to| {
        if truth {
            post(views, when, to);
        }
    })
}

/// A constraint that is equivalent to the expression that `rewrite` gives, so its negation propagates too.
pub(super) fn rewritten(
    name: &'static str,
    arguments: Vec<IntExpr>,
    holds: impl Test,
    rewrite: impl Fn(&[View], &mut Lowering) -> BoolExpr + Send + Sync + 'static,
) -> BoolExpr {
    two_sided(name, arguments, holds, move |views, when, truth, to| {
        let expr = rewrite(views, to);
        to.enforce(when, if truth { expr } else { !expr });
    })
}
