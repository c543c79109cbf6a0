//! Ends a creep of bounds that is not one linear cycle: through a minimum, an element, a remainder, or rounding.
//!
//! The propagators that move the creeping keys give a [`Sketch`] of themselves. A short stretch of propagation on that is
//! shown to repeat, either for ever, which is a conflict, or up to bounds that are then set at once.

mod induction;
mod sketch;

use std::collections::VecDeque;

use induction::{Lowers, Proof, Rule, Stretch};
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use sketch::Case;
pub use sketch::Sketch;

use super::Engine;
use crate::kernel::store::{Contradiction, Key, Lit};

/// The work for each term of a rule: to make it, and to apply it once.
const MAKING_WORK: u64 = 16;
const PASS_WORK: u64 = 2;

/// The rules that raise the creeping keys.
struct Creep<'a> {
    sketch: Sketch<'a>,
    /// The key and the disjunction of each, from effects to causes.
    rules: Vec<(Key, usize)>,
    /// The disjunctions that can raise each key whose rules are still to be made.
    raising: FxHashMap<Key, Vec<usize>>,
    sketched: FxHashSet<usize>,
    terms: u64,
    work: u64,
}

/// `reason` implies `facts`.
struct Jump {
    reason: Vec<Lit>,
    facts: Vec<Lit>,
}

impl Engine {
    /// Skips to the end of a creep, if it finds one with about this much `work`, and tells whether it did.
    #[cold]
    pub(crate) fn skip_creep(&mut self, work: u64) -> Result<bool, Contradiction> {
        let mut creep = Creep::gather(self, work / 4);
        let (jump, work) = (creep.jump(work), creep.work);
        self.budget.spend(work);
        let Some(Jump { reason, facts }) = jump else { return Ok(false) };
        let reason = self.store.store_reason(|_, lits| lits.extend(reason));
        facts.into_iter().try_for_each(|fact| self.store.set(fact, reason)).map(|()| true)
    }
}

impl Creep<'_> {
    /// Goes back from the latest events, through all that may have caused them.
    fn gather(engine: &Engine, most_work: u64) -> Creep<'_> {
        let (rules, raising, sketched) = Default::default();
        let mut creep = Creep { sketch: Sketch::new(&engine.store), rules, raising, sketched, terms: 0, work: 0 };
        // In a propagation that is only long, none of these has moved often, and that takes no work to speak of.
        let events = engine.store.events_from(engine.store.level_start(engine.store.level()));
        let mut latest = events.iter().rev().take((most_work / MAKING_WORK) as usize).map(|event| event.key);
        let (mut waiting, mut seen) = (VecDeque::new(), FxHashSet::default());
        while creep.work < most_work
            && let Some(key) = waiting.pop_front().or_else(|| latest.next())
        {
            if creep.may_move(key) && seen.insert(key) {
                creep.work += MAKING_WORK;
                creep.sketch_causes(key, engine);
                creep.make_rules(key, &mut waiting);
            }
        }
        creep
    }

    /// Whether `key` is a helper, or has moved often at this level.
    fn may_move(&self, key: Key) -> bool {
        let store = self.sketch.store;
        let (start, moves) = (store.level_start(store.level()), store.params.creep_moves);
        let events = || std::iter::successors(Some(store.latest(key)), |at| Some(store.event(*at).previous));
        self.sketch.is_helper(key) || events().take(moves).all(|at| at >= start)
    }

    /// Adds the constraints that can raise `key`. Those of a helper came with it.
    fn sketch_causes(&mut self, key: Key, engine: &Engine) {
        if self.sketch.is_helper(key) {
            return;
        }
        for inequality in engine.inequalities_raising(key) {
            self.work += inequality.terms.len() as u64;
            self.raising.entry(key).or_default().push(self.sketch.add(inequality));
        }
        let first = self.sketch.disjunctions.len();
        for id in engine.raisers(key).filter(|id| self.sketched.insert(id.index())) {
            self.sketch.conditions.clear();
            engine.posted[id.index()].propagator.sketch(&mut self.sketch);
        }
        for (at, disjunction) in self.sketch.disjunctions.iter().enumerate().skip(first) {
            for (_, other) in disjunction.cases.iter().flat_map(|case| &case.terms) {
                let places = self.raising.entry(other.negated()).or_default();
                places.extend((places.last() != Some(&at)).then_some(at));
                self.work += MAKING_WORK;
            }
        }
    }

    /// Makes the rules that could go on raising `key`, and lists their sources as `waiting`.
    fn make_rules(&mut self, key: Key, waiting: &mut VecDeque<Key>) {
        let sketch = &self.sketch;
        let is_open = |case: &Case| {
            case.terms.iter().all(|term| !sketch.is_helper(term.1))
                && !case.is_refuted(|key| Some(sketch.store.lower(key).into()))
        };
        for at in self.raising.remove(&key).unwrap_or_default() {
            let rule = Rule { key, disjunction: &sketch.disjunctions[at] };
            let cases = &rule.disjunction.cases;
            if !cases.iter().any(|case| case.coefficient(key).is_none() && is_open(case))
                && (sketch.is_helper(key) || rule.sources().any(|source| self.may_move(source)))
            {
                let terms = cases.iter().map(|case| case.terms.len() as u64).sum::<u64>();
                (self.terms, self.work) = (self.terms + terms, self.work + MAKING_WORK * terms);
                self.rules.push((key, at));
                waiting.extend(rule.sources());
            }
        }
    }

    fn jump(&mut self, work: u64) -> Option<Jump> {
        let (sketch, store) = (&self.sketch, self.sketch.store);
        let rule = |&(key, at): &(Key, usize)| Rule { key, disjunction: &sketch.disjunctions[at] };
        let rules: Vec<Rule> = self.rules.iter().rev().map(rule).collect();
        let keys = rules.iter().flat_map(|rule| rule.sources().chain([rule.key])).filter(|key| !sketch.is_helper(*key));
        let now: Lowers = keys.map(|key| (key, store.lower(key).into())).collect();
        // A creep that would also start from the root has a reason with none of the bounds that it has passed.
        let mut from_root = now.clone();
        for rule in rules.iter().filter(|rule| !sketch.is_helper(rule.key)) {
            from_root.insert(rule.key, store.root_lower(rule.key).into());
        }
        let rounds = work.checked_div(4 * PASS_WORK * self.terms)?;
        [from_root, now].into_iter().find_map(|start| {
            let mut stretch = Stretch::new(&rules, start.clone(), rounds);
            let jump = [false, true].into_iter().find_map(|it| Jump::new(stretch.proof(it)?, &rules, &start, sketch));
            self.work += PASS_WORK * self.terms * stretch.passes;
            jump
        })
    }
}

impl Jump {
    /// What `proof` says of the store's variables, if that is worth while.
    fn new(proof: Proof, rules: &[Rule], start: &Lowers, sketch: &Sketch) -> Option<Jump> {
        let store = sketch.store;
        let fact = |&(key, bound): &(Key, i128)| {
            let is_new = !sketch.is_helper(key) && bound > store.lower(key).into();
            is_new.then(|| key.at_least(bound.min(i128::from(store.upper(key)) + 1) as i64))
        };
        let facts: Vec<Lit> = match proof.repeats {
            None => vec![Lit::FALSE],
            Some(repeats) if repeats < store.params.creep_least_repeats.into() => return None,
            Some(_) => proof.bounds.iter().filter_map(fact).collect(),
        };
        let bounds = proof.keys.iter().filter_map(|key| Some(key.at_least(*start.get(key)? as i64)));
        let conditions = proof.rules.iter().flat_map(|at| &rules[*at].disjunction.conditions).copied();
        let mut reason: Vec<Lit> =
            bounds.chain(conditions).filter(|lit| lit.bound > store.root_lower(lit.key)).collect();
        reason.sort_unstable();
        reason.dedup();
        (!facts.is_empty()).then_some(Jump { reason, facts })
    }
}
