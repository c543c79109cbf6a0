//! Linear `<=`, `==` and `!=`, each under a condition. This file picks the cheapest form for a given sum.

mod at_most;
mod exactly;
mod not_equal;
mod sum;
mod term;

use std::cmp::Reverse;

use at_most::{AtMost, LongAtMost};
use exactly::Exactly;
use not_equal::{Different, NotEqual};
pub(crate) use sum::{Fact, LinearSum};
use term::{Number, Term};

use super::equal;
use crate::arithmetic::{MAX_VALUE, Relation};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Key, Lit, Store, Var, View};

/// Adds `condition -> sum relation 0`.
pub(crate) fn post(engine: &mut Engine, condition: Lit, mut sum: LinearSum, relation: Relation) {
    if engine.store().is_false(condition) {
        return;
    }
    let condition = if engine.store().is_true(condition) { Lit::TRUE } else { condition };
    sum.simplify(engine.store());
    if let Some(lit) = as_literal(engine, &sum, relation) {
        return engine.add_clause([!condition, lit]);
    }
    match relation {
        Relation::Eq => post_equal(engine, condition, sum),
        Relation::Ne => post_not_equal(engine, condition, sum),
        _ => post_at_most(engine, condition, sum.at_most_zero(relation)),
    }
}

/// The literal that says `sum relation 0`, if the simplified `sum` has one variable or its bounds decide.
fn as_literal(engine: &mut Engine, sum: &LinearSum, relation: Relation) -> Option<Lit> {
    Some(match sum.as_fact(relation, engine.store())? {
        Fact::Bound(lit) => lit,
        Fact::Value { var, value, is_equal } => engine.equals(var.into(), value).with_sign(is_equal),
    })
}

/// The terms, widest first.
fn terms<N: Number>(sum: &LinearSum, store: &Store) -> Box<[Term<N>]> {
    let mut terms: Box<[Term<N>]> = sum.positive_terms().map(|(a, key)| Term { coefficient: N::of(a), key }).collect();
    terms.sort_by_key(|term| Reverse(term.span(store)));
    terms
}

/// If `sum` has two terms and one has only two values: the fact that it has the greater, and the rest of the sum when
/// it has the lesser and the greater.
fn cases(sum: &LinearSum, store: &Store) -> Option<(Lit, [LinearSum; 2])> {
    let [first, second] = sum.terms[..] else { return None };
    let is_binary = |var: Var| store.upper(var.key()) - store.lower(var.key()) == 1;
    let ((a, var), other) = [(first, second), (second, first)].into_iter().find(|(term, _)| is_binary(term.1))?;
    let key = if a > 0 { var.key() } else { var.key().negated() };
    let rest = |value: i64| LinearSum { terms: vec![other], constant: sum.constant + a.abs() * i128::from(value) };
    Some((key.at_least(store.upper(key)), [rest(store.lower(key)), rest(store.upper(key))]))
}

fn post_cases(engine: &mut Engine, condition: Lit, cases: [Lit; 2], rests: [LinearSum; 2], relation: Relation) {
    for (case, rest) in cases.into_iter().zip(rests) {
        let holds = as_literal(engine, &rest, relation).expect("one variable is left");
        engine.add_clause([!condition, !case, holds]);
    }
}

fn post_at_most(engine: &mut Engine, condition: Lit, sum: LinearSum) {
    let (lo, hi) = sum.bounds(engine.store());
    if lo > 0 || hi <= 0 {
        return engine.add_clause([!condition, (hi <= 0).into()]);
    }
    if sum.positive_terms().all(|(a, _)| hi <= a) {
        // It is enough for any one term to be below its maximum.
        let below: Vec<Lit> = sum.positive_terms().map(|(_, key)| key.at_most(engine.store().upper(key) - 1)).collect();
        return engine.add_clause(below.into_iter().chain([!condition]));
    }
    if let Some((is_greater, rests)) = cases(&sum, engine.store()) {
        return post_cases(engine, condition, [Lit::TRUE, is_greater], rests, Relation::Le);
    }
    if let Some((switch, rest)) = big_m(&sum, hi, engine.store()).filter(|_| condition == Lit::TRUE) {
        return post(engine, switch, rest, Relation::Le);
    }
    if let Some((from, to)) = unit_pair(&sum)
        && engine.try_add_difference(condition, from.key, sum.constant, to.key.negated())
    {
        return;
    }
    if !sum.is_narrow(engine.store()) {
        return engine.add_propagator(AtMost {
            terms: terms::<i128>(&sum, engine.store()),
            limit: -sum.constant,
            condition,
        });
    }
    let (terms, limit) = (terms::<i64>(&sum, engine.store()), -sum.constant as i64);
    match terms[..] {
        [a, b] => engine.add_propagator(AtMost { terms: [a, b], limit, condition }),
        [a, b, c] => engine.add_propagator(AtMost { terms: [a, b, c], limit, condition }),
        _ if terms.len() <= engine.store.params.short_sum_terms => {
            engine.add_propagator(AtMost { terms, limit, condition })
        }
        _ => {
            let long = LongAtMost::new(AtMost { terms, limit, condition }, engine);
            engine.add_propagator(long);
        }
    }
}

/// If one of three terms has only two values, and the lesser keeps the sum from exceeding 0 though its maximum is `hi`:
/// the fact that it has the greater, and the rest of the sum then.
fn big_m(sum: &LinearSum, hi: i128, store: &Store) -> Option<(Lit, LinearSum)> {
    let is_switch =
        |&(a, key): &(i128, Key)| sum.terms.len() == 3 && a >= hi && store.upper(key) - store.lower(key) == 1;
    let (a, key) = sum.positive_terms().find(is_switch)?;
    let rest = sum.clone().with(-a, key.into()).plus(a * i128::from(store.upper(key)));
    Some((key.at_least(store.upper(key)), rest))
}

/// The two terms of `sum`, if there are two and their coefficients are 1 or -1.
fn unit_pair(sum: &LinearSum) -> Option<(View, View)> {
    let mut terms = sum.positive_terms();
    match (terms.next()?, terms.next()?, terms.next()) {
        ((1, x), (1, y), None) => Some((x.into(), y.into())),
        _ => None,
    }
}

/// Views `x` and `y` such that `sum == 0` is `x == y`, if it has that form.
fn as_equation(sum: &LinearSum) -> Option<(View, View)> {
    let offset = i64::try_from(sum.constant).ok().filter(|offset| offset.abs() <= MAX_VALUE)?;
    unit_pair(sum).map(|(x, y)| (x.plus(offset), -y))
}

fn post_equal(engine: &mut Engine, condition: Lit, mut sum: LinearSum) {
    if !sum.reduce() {
        return engine.require(!condition);
    }
    let (equation, has_cases) = (as_equation(&sum), cases(&sum, engine.store()).is_some());
    if let Some((x, y)) = equation.filter(|_| !has_cases) {
        equal::post_holes(engine, condition, x, y);
    }
    let is_simple_pair = equation.is_some() || has_cases;
    if is_simple_pair
        || condition != Lit::TRUE
        || sum.terms.len() > engine.store.params.short_sum_terms
        || !sum.is_narrow(engine.store())
    {
        post(engine, condition, sum.clone(), Relation::Le);
        return post(engine, condition, sum, Relation::Ge);
    }
    let (terms, total) = (terms::<i64>(&sum, engine.store()), -sum.constant as i64);
    match terms[..] {
        [a, b] => engine.add_propagator(Exactly { terms: [a, b], total }),
        [a, b, c] => engine.add_propagator(Exactly { terms: [a, b, c], total }),
        _ => engine.add_propagator(Exactly { terms, total }),
    }
}

fn post_not_equal(engine: &mut Engine, condition: Lit, mut sum: LinearSum) {
    if !sum.reduce() {
        return;
    }
    if let Some((is_greater, rests)) = cases(&sum, engine.store()) {
        return post_cases(engine, condition, [!is_greater, is_greater], rests, Relation::Ne);
    }
    if let Some((x, y)) = as_equation(&sum) {
        if equal::post_different_by_clauses(engine, condition, x, y) {
            return;
        }
        engine.expect_holes(x);
        engine.expect_holes(y);
        if condition == Lit::TRUE {
            return engine.add_propagator(Different(x, y));
        }
    }
    if sum.is_narrow(engine.store()) {
        let terms = terms::<i64>(&sum, engine.store());
        engine.add_propagator(NotEqual { terms, total: -sum.constant as i64, condition });
    } else {
        engine.add_propagator(NotEqual { terms: terms::<i128>(&sum, engine.store()), total: -sum.constant, condition });
    }
}
