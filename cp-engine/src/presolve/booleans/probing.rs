//! Tries each Boolean both ways on an engine (Savelsbergh, 1994). A way that fails is ruled out, what both ways imply
//! holds, and a Boolean that follows it both ways is equivalent to it.

use crate::arithmetic::IntRange;
use crate::flat::{Constraint, Kind, Test};
use crate::kernel::propagation::{Engine, Halt};
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::load::Image;
use crate::model::Family;
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn probe(p: &mut Presolver) -> Option<()> {
    (!p.is_tiny()).then_some(())?;
    let is_loaded = |constraint: &Constraint| match &constraint.kind {
        Kind::Predicate(predicate) => match &predicate.test {
            Test::Global(global) => p.params.probing_globals && global.family() != Family::Custom,
            Test::Generated(..) => true,
        },
        kind => !matches!(kind, Kind::Reals(_)),
    };
    let (start, patience) = (p.budget.work(), (p.allowance as f64 * p.params.probing_patience) as u64);
    let mut engine = Engine::new(false, p.budget.clone().with_most_work(Some(start + p.allowance)));
    let (mut image, mut equivalences) = (Image::default(), Vec::new());
    let is_whole = matches!(image.load_only(p.flat, &mut engine, is_loaded), Ok(Some(_)));
    let views = p.flat.open_variables().filter_map(|var| Some((var, image.view(var).filter(|_| is_whole)?)));
    let views: Vec<(Var, View)> = views.collect();
    let ending =
        if is_whole { probe_all(&mut engine, &views, patience, &mut equivalences) } else { Err(Halt::Stopped) };
    engine.backtrack(0);
    p.budget.spend(engine.budget.work() - start);
    if ending == Err(Halt::Contradiction) {
        p.note(Rule::Probing);
        p.require(Lit::FALSE);
        return None;
    }
    let store = engine.store();
    for (var, x) in views {
        let mut has_changed = p.restrict(var.into(), store.range(x));
        if ending.is_ok()
            && (store.size(x) + 1..=p.params.probing_hole_values).contains(&p.flat.domains.size(var.into()))
        {
            for value in p.flat.domains.values(var.into(), store.range(x)) {
                has_changed |= !store.contains(x, value) && p.exclude(var.into(), IntRange::point(value));
            }
        }
        if has_changed {
            p.note(Rule::Probing);
        }
    }
    for [a, b] in equivalences {
        if p.merge(a, b) {
            p.note(Rule::Probing);
        }
    }
    Some(())
}

/// Narrows the root of `engine`, and lists the `equivalences` in the flat model's terms.
fn probe_all(
    engine: &mut Engine,
    views: &[(Var, View)],
    patience: u64,
    equivalences: &mut Vec<[Lit; 2]>,
) -> Result<(), Halt> {
    engine.propagate()?;
    let mut flat_of = vec![None; engine.store().var_count()];
    views.iter().for_each(|(var, x)| flat_of[x.var().index()] = Some((*var, *x)));
    let in_flat = |lit: Lit| {
        let (var, x) = (*flat_of.get(lit.key.var().index())?)?;
        Some(if x.key == lit.key {
            var.key().at_least(x.of_key(lit.bound))
        } else {
            var.key().at_most(x.of_key(-lit.bound))
        })
    };
    let (mut implied, mut gained_at) = (Vec::new(), engine.budget.work());
    for (_, x) in views {
        if engine.budget.work() - gained_at > patience {
            break;
        }
        let known = equivalences.len();
        if !engine.store().is_binary(x.key) {
            continue;
        }
        let lit = engine.store().at_top(x.key);
        let mut facts = vec![!lit];
        if holds(engine, lit)? {
            let store = engine.store();
            implied.clear();
            implied
                .extend(store.events_from(store.level_start(1) + 1).iter().map(|event| event.key.at_least(event.new)));
            engine.backtrack(0);
            facts = vec![lit];
            if holds(engine, !lit)? {
                let store = engine.store();
                let either = implied.iter().map(|fact| fact.key.at_least(fact.bound.min(store.lower(fact.key))));
                facts = either.filter(|fact| fact.bound > store.root_lower(fact.key)).collect();
                let followers = implied.iter().filter(|fact| store.is_false(**fact) && fact.key.var() > lit.key.var());
                let booleans = followers.filter(|fact| store.root_range(fact.key.into()).size() == 2);
                equivalences.extend(booleans.filter_map(|fact| Some([in_flat(lit)?, in_flat(*fact)?])));
            }
        }
        engine.backtrack(0);
        if !facts.is_empty() || equivalences.len() > known {
            gained_at = engine.budget.work();
        }
        facts.into_iter().for_each(|fact| engine.require(fact));
        engine.propagate()?;
    }
    Ok(())
}

fn holds(engine: &mut Engine, lit: Lit) -> Result<bool, Halt> {
    engine.decide(lit);
    match engine.propagate() {
        Err(Halt::Contradiction) => Ok(false),
        ending => ending.map(|()| true),
    }
}
