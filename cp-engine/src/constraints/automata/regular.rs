//! An automaton accepts the list, perhaps at a cost. It is unrolled into a diagram with a layer for each variable.

use std::sync::Arc;

use super::automaton::{Automaton, Machine};
use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::extension::diagram::{Diagram, Distance};
use crate::constraints::intake::{Checked, constant, ints, named};
use crate::model::{BoolExpr, IntExpr, Integer, IntoIntExpr};

/// The greatest magnitude of a path's cost.
const MAX_COST: i128 = 1 << 58;

/// A step of an automaton along a list, whose cost is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The index of the variable that is read.
    pub position: usize,
    /// The state before it is read.
    pub state: usize,
    /// Its value.
    pub symbol: i64,
}

/// `automaton` accepts the word `xs`. It is domain consistent.
pub fn regular(xs: impl IntoIterator<Item: IntoIntExpr>, automaton: &Automaton) -> BoolExpr {
    named("regular", || accepted(ints(xs), automaton.machine()?))
}

/// The deterministic `automaton` accepts `xs`, and the `cost` of its transitions adds up to `total`.
pub fn cost_regular<C: Integer>(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    automaton: &Automaton,
    cost: impl Fn(Transition) -> C,
    total: impl IntoIntExpr,
) -> BoolExpr {
    named("cost_regular", || priced(ints(xs), automaton.machine()?, |_, step| cost(step), ints([total])))
}

/// [`cost_regular`] with several resources: `cost(r, transition)` adds up to `totals[r]`.
pub fn multi_cost_regular<C: Integer>(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    automaton: &Automaton,
    cost: impl Fn(usize, Transition) -> C,
    totals: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    named("multi_cost_regular", || priced(ints(xs), automaton.machine()?, cost, ints(totals)))
}

pub(super) fn accepted(xs: Vec<IntExpr>, machine: &Machine) -> Checked<BoolExpr> {
    priced(xs, machine, |_, _| 0, Vec::new())
}

fn priced<C: Integer>(
    mut xs: Vec<IntExpr>,
    machine: &Machine,
    cost: impl Fn(usize, Transition) -> C,
    totals: Vec<IntExpr>,
) -> Checked<BoolExpr> {
    if !totals.is_empty()
        && let Some((state, symbol)) = machine.ambiguity()
    {
        return Err(format!("the automaton must be deterministic, but state {state} has two transitions on {symbol}"));
    }
    let price = |position, state, symbol| {
        (0..totals.len()).map(|resource| constant(cost(resource, Transition { position, state, symbol }))).collect()
    };
    let moves = |state: usize| machine.moves[state].iter().copied();
    let diagram = Diagram::unroll((machine.start, xs.len()), moves, |state| machine.accepting[state], price)?;
    if diagram.cost_bound() > MAX_COST {
        return Err("the costs could add up to more than 2^58".into());
    }
    xs.extend(totals);
    Ok(spelled_by(xs, diagram))
}

/// `arguments` are the symbols and then the costs of a path in `diagram`.
pub(in crate::constraints) fn spelled_by(arguments: Vec<IntExpr>, diagram: Diagram) -> BoolExpr {
    let diagram = Arc::new(diagram);
    let meaning = diagram.clone();
    let holds = move |values: &[i64]| meaning.holds(values);
    let measured = diagram.clone();
    let holds = graded(holds, move |_| Distance::boxed(&measured));
    two_sided("regular", arguments, holds, move |views, when, truth, to| {
        if truth { diagram.post(views, when, to) } else { diagram.post_negated(views, when, to) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    #[test]
    fn nondeterministic() {
        check(|case| {
            let (xs, last) = (case.ints(0..=6, -1..=1), case.number(0..=3));
            let moves: Vec<_> = (0..case.length(0..=14))
                .map(|_| (case.number(0..=last), case.number(-1..=1), case.number(0..=last)))
                .collect();
            let accepting = [case.number(0..=last), last];
            Claim::new(regular(&xs, &Automaton::new(last + 1, 0, accepting, moves.clone())), move |v| {
                let step = |states: Vec<i64>, x: i64| {
                    moves.iter().filter(|it| states.contains(&it.0) && it.1 == x).map(|it| it.2).collect()
                };
                v.of(&xs).into_iter().fold(vec![0], step).iter().any(|state| accepting.contains(state))
            })
            .reaching(Consistency::Domain)
        });
    }

    #[test]
    fn with_costs() {
        check(|case| {
            let (xs, totals) = (case.ints(0..=4, 0..=2), case.ints(1..=2, -3..=4));
            // State 3 stands for no transition.
            let next: Vec<usize> = (0..9).map(|_| case.length(0..=6) / 2).collect();
            let prices: Vec<i64> = (0..72).map(|_| case.number(-1..=2)).collect();
            let cost = move |r: usize, t: Transition| prices[36 * r + 9 * t.position + 3 * t.state + t.symbol as usize];
            let moves = (0..9).map(|at| (at / 3, at % 3, next[at])).filter(|it| it.2 < 3);
            Claim::new(multi_cost_regular(&xs, &Automaton::new(3, 0, [0, 2], moves), &cost, &totals), move |v| {
                let (mut state, mut left) = (0, v.of(&totals));
                for (position, symbol) in v.of(&xs).into_iter().enumerate() {
                    if state < 3 {
                        (0..left.len()).for_each(|r| left[r] -= cost(r, Transition { position, state, symbol }));
                        state = next[3 * state + symbol as usize];
                    }
                }
                state % 2 == 0 && left.iter().all(|left| *left == 0)
            })
        });
    }

    #[test]
    fn regular_expressions() {
        type Meaning = fn(&[i64]) -> bool;
        const PATTERNS: [(&str, Meaning); 7] = [
            ("", |w| w.is_empty()),
            (".* 1 . .", |w| w.len() >= 3 && w[w.len() - 3] == 1),
            ("(<-1>|0 1)+", |w| {
                let fits = |i: usize| (w[i] == 0) == (w.get(i + 1) == Some(&1));
                w.first().is_some_and(|first| *first != 1) && (0..w.len()).all(fits)
            }),
            ("[^0]{2,3} 0?", |w| {
                let body = w.strip_suffix(&[0]).unwrap_or(w);
                (2..=3).contains(&body.len()) && !body.contains(&0)
            }),
            ("[<-1>-0]{2,} | 1{0}", |w| w.len() != 1 && !w.contains(&1)),
            ("(0* 1){2} 0*", |w| !w.contains(&-1) && w.iter().sum::<i64>() == 2),
            ("(0?|1){2,3}", |w| w.len() <= 3 && !w.contains(&-1)),
        ];
        check(|case| {
            let (xs, (pattern, meaning)) = (case.ints(0..=5, -1..=1), PATTERNS[case.length(0..=6)]);
            Claim::new(regular(&xs, &Automaton::from_regex(pattern, -1..=1)), move |v| meaning(&v.of(&xs)))
                .reaching(Consistency::Domain)
        });
    }
}
