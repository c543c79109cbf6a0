//! Values first occur in a given order, which breaks the symmetry between them (Law and Lee, 2004). For each value and
//! place, a literal says that the value has occurred. With too many of those, a propagator narrows only the first
//! argument that is open, and its reason is those before.

use rustc_hash::FxHashMap;

use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::intake::{constants, ints, named, require_distinct};
use crate::constraints::lazy::Side;
use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, Integer, IntoIntExpr, all, any};
use crate::violation::recomputed;

/// Each of `values` but the first occurs in `xs` only after the one before it has. Other values are free.
pub fn value_precede_chain(
    values: impl IntoIterator<Item: Integer>,
    xs: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    named("value_precede_chain", || {
        let values = constants(values)?;
        require_distinct(&values)?;
        let ranks: FxHashMap<i64, usize> = values.iter().copied().zip(0..).collect();
        let order = ranks.clone();
        let holds = move |xs: &[i64]| {
            let step = |seen: usize, rank: &usize| (*rank <= seen).then(|| seen.max(rank + 1));
            xs.iter().filter_map(|x| order.get(x)).try_fold(0, step).is_some()
        };
        let order = std::sync::Arc::new(ranks.clone());
        let holds = graded(holds, move |xs| {
            let order = order.clone();
            // The values that come too early.
            let step = |(seen, early): (usize, i128), rank: &usize| {
                if *rank <= seen { (seen.max(rank + 1), early) } else { (seen, early + 1) }
            };
            recomputed(xs, move |xs| xs.iter().filter_map(|x| order.get(x)).fold((0, 0), step).1)
        });
        Ok(two_sided("value_precede", ints(xs), holds, move |xs, when, truth, to| {
            if xs.len().saturating_mul(values.len()) <= to.store().params.eager_parts {
                let rules = rules(&values, xs, to);
                to.enforce(when, if truth { rules } else { !rules });
            } else if truth {
                let frontier = Frontier::new(xs, &values, ranks.clone(), to.engine);
                to.engine.add_lazy(when, frontier);
            }
        }))
    })
}

fn rules(values: &[i64], xs: &[View], to: &mut Lowering) -> BoolExpr {
    let (mut seen, mut rules) = (vec![Lit::FALSE; values.len()], Vec::new());
    for x in xs {
        // Backwards, so that the value before is still as it was before `x`.
        for place in (0..values.len()).rev() {
            let is_here = to.engine.equals(*x, values[place]);
            seen[place] = to.literal(any([seen[place], is_here]));
            rules.extend(place.checked_sub(1).map(|before| any([!seen[place], seen[before]])));
        }
    }
    all(rules)
}

struct Frontier {
    xs: Vec<View>,
    ranks: FxHashMap<i64, usize>,
    /// The first value and the step, if each is one more than the one before, or each is one less.
    progression: Option<(i64, i64)>,
    /// How many arguments at the start are fixed, and how many of the values they have.
    done: Cell,
    seen: Cell,
}

impl Frontier {
    fn new(xs: &[View], values: &[i64], ranks: FxHashMap<i64, usize>, engine: &mut Engine) -> Frontier {
        let step = [1, -1].into_iter().find(|step| values.is_sorted_by(|a, b| a + step == *b));
        let progression = values.first().copied().zip(step);
        let done = engine.new_cells([0, 0]);
        Frontier { xs: xs.to_vec(), ranks, progression, done, seen: done.offset(1) }
    }

    /// The least number from `from` on whose product with `sign` may follow the first `seen` values.
    fn next_allowed(&self, from: i64, sign: i64, seen: usize) -> i64 {
        let is_allowed = |number: &i64| self.ranks.get(&(sign * number)).is_none_or(|rank| *rank <= seen);
        match self.progression.filter(|_| !is_allowed(&from)) {
            Some((first, step)) if step == sign => sign * first + self.ranks.len() as i64,
            Some((first, _)) => sign * first - seen as i64,
            None => (from..).find(is_allowed).expect("only listed values are barred"),
        }
    }
}

impl Propagator for Frontier {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for at in cx.cell(self.done) as usize..self.xs.len() {
            let (seen, value) = (cx.cell(self.seen) as usize, cx.value(self.xs[at]));
            for side in Side::both(at) {
                let x = side.view(&self.xs);
                cx.set_min(x, self.next_allowed(cx.min(x), side.sign, seen), Lazy(side.payload()))?;
            }
            let Some(value) = value else { break };
            cx.set_cell(self.done, at as i64 + 1);
            cx.set_cell(self.seen, seen as i64 + i64::from(self.ranks.get(&value) == Some(&seen)));
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, _fact: Lit, why: &mut Explainer) {
        let side = Side::of_payload(payload);
        self.xs[..side.argument].iter().for_each(|x| why.add_value(*x));
        why.add_min(side.view(&self.xs));
    }
}

#[test]
fn of_any_length() {
    use crate::constraints::Consistency;
    crate::harness::check(|case| {
        let (xs, values) = (
            case.ints(0..=6, 0..=3),
            &[[2, 0, 3, 1], [0, 1, 2, 3], [2, 1, 0, -1]][case.length(0..=2)][..case.length(0..=4)],
        );
        crate::harness::Claim::new(value_precede_chain(values, &xs), move |v| {
            let xs = v.of(&xs);
            values.windows(2).all(|pair| (0..xs.len()).all(|at| xs[at] != pair[1] || xs[..at].contains(&pair[0])))
        })
        .reaching(if values.len() <= 2 { Consistency::Domain } else { Consistency::Value })
    });
}
