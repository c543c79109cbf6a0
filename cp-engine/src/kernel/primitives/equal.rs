//! What `x == y` and `x != y` say about single values. Their bounds are left to the linear constraints.

use crate::kernel::propagation::{Change, Context, Cost, Engine, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, Role, Store, View};

/// Adds that under `condition`, a value missing from one of `x` and `y` is missing from the other.
pub(super) fn post_holes(engine: &mut Engine, condition: Lit, x: View, y: View) {
    let largest = engine.store().size(x).max(engine.store().size(y));
    if largest <= engine.store.params.equality_clause_values {
        for (own, other) in [(x, y), (y, x)] {
            for value in engine.store().values(own).collect::<Vec<_>>() {
                let clause = [!condition, !engine.equals(own, value), engine.equals(other, value)];
                engine.add_clause(clause);
            }
        }
    } else if largest <= engine.store.params.equality_hole_values {
        engine.add_propagator(SameHoles { x, y, condition });
    }
}

/// Adds `condition -> x != y` as clauses, if there are few enough.
pub(super) fn post_different_by_clauses(engine: &mut Engine, condition: Lit, x: View, y: View) -> bool {
    let store = engine.store();
    if store.size(x).max(store.size(y)) > store.params.equality_clause_values {
        return false;
    }
    for value in store.values(x).filter(|value| store.contains(y, *value)).collect::<Vec<_>>() {
        let clause = [!condition, !engine.equals(x, value), !engine.equals(y, value)];
        engine.add_clause(clause);
    }
    true
}

fn may_have_holes(x: View, store: &Store) -> bool {
    matches!(store.role(x.var()), Role::Dense(_) | Role::Sparse(_))
}

/// Removes from each of `x` and `y` the holes of the other, because the true `condition` makes them equal.
pub(super) fn copy_holes(cx: &mut Context, condition: Lit, x: View, y: View) -> Result<(), Contradiction> {
    for (from, to) in [(x, y), (y, x)] {
        if !may_have_holes(from, cx) || cx.size(to) > cx.params.equality_hole_values {
            continue;
        }
        let mut next = cx.min(from).max(cx.min(to));
        while let Some(value) = cx.next_value(to, next).filter(|value| *value <= cx.max(from)) {
            next = value + 1;
            if !cx.contains(from, value) {
                let why = because(|why| {
                    why.add(condition);
                    why.add_absent(from, value);
                });
                cx.remove(to, value, why)?;
            }
        }
    }
    Ok(())
}

/// Makes `condition` false if one of `x` and `y` is fixed to a value that the other lacks.
#[inline]
pub(super) fn refute_on_hole(cx: &mut Context, condition: Lit, x: View, y: View) -> Result<(), Contradiction> {
    for (fixed, other) in [(x, y), (y, x)] {
        if let Some(value) = cx.value(fixed).filter(|value| !cx.contains(other, *value)) {
            let why = because(|why| {
                why.add_value(fixed);
                why.add_absent(other, value);
            });
            return cx.set(!condition, why);
        }
    }
    Ok(())
}

struct SameHoles {
    x: View,
    y: View,
    condition: Lit,
}

impl Propagator for SameHoles {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all([&self.x, &self.y], Change::Hole);
        to.add_all([&self.x, &self.y], Change::Fixed);
        to.add_lit(self.condition);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if cx.is_true(self.condition) {
            copy_holes(cx, self.condition, self.x, self.y)?;
        } else {
            refute_on_hole(cx, self.condition, self.x, self.y)?;
        }
        Ok(if cx.is_false(self.condition) { Progress::Entailed } else { Progress::Partial })
    }
}
