//! Conflicts, relaxations and chains of random infeasible models, against brute force.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Mutex;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::*;
use crate::constraints::all_different;
use crate::portfolio::tests::{for_each_seed, pigeons, sorted};
use crate::propagator::{Change, Context, Cost, Progress, Propagator, Subscriptions, Unexplained, View, custom};
use crate::search::{Event, Operator};
use crate::shape::{Add, Mul, Relation, compare};
use crate::{AnyVar, BoolExpr, IntVar, element};

/// A user's propagator with no reasons of its own: the sum of two arguments is odd.
struct OddSum([View; 2]);

impl Propagator for OddSum {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.0, Change::Fixed);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, crate::propagator::Contradiction> {
        for [fixed, other] in [self.0, [self.0[1], self.0[0]]] {
            let Some(value) = cx.value(fixed) else { continue };
            let wrong: Vec<i64> = cx.values(other).filter(|own| (own + value) % 2 == 0).collect();
            wrong.into_iter().try_for_each(|own| cx.remove(other, own, Unexplained))?;
        }
        Ok(Progress::Partial)
    }
}

fn odd_sum(a: impl crate::IntoIntExpr + Copy, b: impl crate::IntoIntExpr + Copy) -> BoolExpr {
    custom([a.into_int_expr(), b.into_int_expr()], |v| (v[0] + v[1]) % 2 != 0, |xs, _| OddSum([xs[0], xs[1]]))
}

#[test]
fn a_users_propagator_passes_the_harness_with_the_default_reason() {
    crate::harness::check(|case| {
        let (a, b) = (case.int(-4..=4), case.int(-4..=4));
        crate::harness::Claim::new(odd_sum(a, b), move |v| (v[a] + v[b]) % 2 != 0)
    });
}

type Meaning = Rc<dyn Fn(&[i64]) -> bool>;

/// Nine constraints on four variables over `0..4`.
struct Tangle {
    model: Arc<Model>,
    xs: Vec<IntVar>,
    meanings: Vec<Meaning>,
    background: Vec<usize>,
    /// Each assignment, with a bit for each constraint that it violates.
    assignments: Vec<(Vec<i64>, u32)>,
}

fn random_constraint(xs: &[IntVar], rng: &mut SmallRng) -> (BoolExpr, Meaning) {
    let ([i, j, k], c) = ([(); 3].map(|()| rng.random_range(0..4)), rng.random_range(0..4));
    match rng.random_range(0..8) {
        0 => (
            all_different([xs[i] + 0, xs[j] + 1, xs[k] + 2]),
            Rc::new(move |v| BTreeSet::from([v[i], v[j] + 1, v[k] + 2]).len() == 3),
        ),
        1 => {
            (compare(Add(Mul(xs[i], xs[j]), xs[j]), Relation::Ge, xs[k]), Rc::new(move |v| v[i] * v[j] + v[j] >= v[k]))
        }
        2 => (odd_sum(xs[i], xs[(i + 1) % 4]), Rc::new(move |v| (v[i] + v[(i + 1) % 4]) % 2 != 0)),
        3 => (element(xs, xs[i]).ne(c), Rc::new(move |v| v[v[i] as usize] != c)),
        4 => {
            let (body, meaning) = random_constraint(xs, rng);
            (xs[i].ge(c).implies(body), Rc::new(move |v| v[i] < c || meaning(v)))
        }
        5 => (xs[i].eq(c), Rc::new(move |v| v[i] == c)),
        _ => ((xs[i] + xs[k]).lt(2 * xs[j] + c), Rc::new(move |v| v[i] + v[k] < 2 * v[j] + c)),
    }
}

impl Tangle {
    fn new(rng: &mut SmallRng) -> Tangle {
        let (mut model, mut meanings, mut background) = (Model::new(), Vec::new(), Vec::new());
        let xs: Vec<IntVar> = (0..4).map(|_| model.int_var(0..4)).collect();
        for place in 0..9 {
            let (constraint, meaning) = random_constraint(&xs, rng);
            let origin = Origin::new("", "", place as u32).with_label(format!("kind {}", place % 4));
            if rng.random_ratio(1, 10) {
                background.push(place);
                model.post_background_at(origin, constraint);
            } else {
                model.post_at(origin, constraint);
            }
            meanings.push(meaning);
        }
        let broken = |values: &[i64]| (0..9).filter(|place| !meanings[*place](values)).map(|place| 1 << place).sum();
        let all = (0..256).map(|code| (0..4).map(|i| code >> (2 * i) & 3).collect::<Vec<i64>>());
        let assignments = all.map(|values| (broken(&values), values)).map(|(mask, values)| (values, mask)).collect();
        Tangle { model: Arc::new(model), xs, meanings, background, assignments }
    }

    fn mask(places: &[usize]) -> u32 {
        places.iter().map(|place| 1 << place).sum()
    }

    fn is_possible(&self, mask: u32, wish: &dyn Fn(&[i64]) -> bool) -> bool {
        let mask = mask | Tangle::mask(&self.background);
        self.assignments.iter().any(|(values, broken)| broken & mask == 0 && wish(values))
    }

    fn minimal_conflicts(&self, wish: &dyn Fn(&[i64]) -> bool) -> Vec<u32> {
        let is_minimal = |mask: u32| (0..9).all(|bit| mask >> bit & 1 == 0 || self.is_possible(mask ^ 1 << bit, wish));
        (0..512).filter(|mask| !self.is_possible(*mask, wish) && is_minimal(*mask)).collect()
    }

    fn holds(&self, fact: Decision, values: &[i64]) -> bool {
        let index = self.xs.iter().position(|x| Some(AnyVar::new(x)) == fact.variable()).expect("no helper appears");
        let relation = match fact.operator() {
            Operator::Assign => Relation::Eq,
            Operator::Remove => Relation::Ne,
            Operator::Split => Relation::Le,
            Operator::ReverseSplit => Relation::Ge,
        };
        relation.holds(values[index], fact.value())
    }

    fn check(&self, chain: &Chain) {
        let mut known: Vec<Decision> = chain.decisions().to_vec();
        for step in chain.steps() {
            for (values, _) in &self.assignments {
                let all = |facts: &[Decision]| facts.iter().all(|fact| self.holds(*fact, values));
                assert!(!all(&known) || all(step.premises()), "a premise comes from nowhere in\n{chain}");
                let applies = all(step.premises()) && step.places().iter().all(|place| self.meanings[*place](values));
                assert!(
                    !applies || step.conclusion().is_some_and(|fact| self.holds(fact, values)),
                    "{step:?} in\n{chain}"
                );
            }
            known.extend(step.conclusion());
        }
    }
}

#[test]
fn the_conflicts_are_exactly_the_minimal_ones() {
    for_each_seed(150, |rng| {
        let tangle = Tangle::new(rng);
        let inquiry = Inquiry::shrunk(tangle.model.clone());
        let inquiry = if rng.random() { inquiry.by_label() } else { inquiry };
        let found = inquiry.conflicts().map(|conflict| Tangle::mask(conflict.unwrap().places()));
        assert_eq!(sorted(found), tangle.minimal_conflicts(&|_| true));
    });
}

#[test]
fn by_label_needs_each_of_its_labels() {
    for_each_seed(150, |rng| {
        let tangle = Tangle::new(rng);
        let Some(conflict) = Inquiry::shrunk(tangle.model.clone()).by_label().conflict().unwrap() else { return };
        let labelled = |kind: usize| Tangle::mask(&Vec::from_iter((kind..9).step_by(4)));
        let all = conflict.places().iter().fold(0, |mask, place| mask | labelled(place % 4));
        assert!(conflict.places().iter().all(|place| tangle.is_possible(all & !labelled(place % 4), &|_| true)));
    });
}

#[test]
fn why_not_gives_a_minimal_set() {
    for_each_seed(100, |rng| {
        let (tangle, value) = (Tangle::new(rng), rng.random_range(0..5));
        let mut model = Model::clone(&tangle.model);
        model.maximize(tangle.xs[1] + tangle.xs[2]);
        let inquiry = Inquiry::shrunk(Arc::new(model));
        let check = |answer: Option<Conflict>, wish: &dyn Fn(&[i64]) -> bool| match answer {
            Some(conflict) => assert!(tangle.minimal_conflicts(wish).contains(&Tangle::mask(conflict.places()))),
            None => assert!(tangle.is_possible(511, wish)),
        };
        check(inquiry.why_not_value(tangle.xs[0], value).unwrap(), &|values| values[0] == value);
        check(inquiry.why_not_better(value).unwrap(), &|values| values[1] + values[2] > value);
    });
}

#[test]
fn a_relaxation_is_the_cheapest() {
    for_each_seed(200, |rng| {
        let (tangle, prices) = (Tangle::new(rng), [(); 9].map(|()| rng.random_range(0..6)));
        let price = |mask: u32| (0..9).filter(|bit| mask >> bit & 1 == 1).map(|bit| prices[bit]).sum::<u64>();
        let allowed = tangle.assignments.iter().filter(|(_, broken)| broken & Tangle::mask(&tangle.background) == 0);
        let inquiry = Inquiry::shrunk(tangle.model.clone()).prices(move |origin| Some(prices[origin.line() as usize]));
        let relaxation = inquiry.relaxation().unwrap();
        assert_eq!(relaxation.as_ref().map(Relaxation::price), allowed.map(|(_, broken)| price(*broken)).min());
        if let Some(relaxation) = relaxation {
            let values: Vec<i64> = tangle.xs.iter().map(|x| relaxation.solution().int(*x).unwrap()).collect();
            assert!(tangle.assignments.contains(&(values, Tangle::mask(relaxation.places()))));
            assert_eq!(
                (relaxation.price(), relaxation.is_cheapest()),
                (price(Tangle::mask(relaxation.places())), true)
            );
        }
    });
}

#[test]
fn each_step_of_a_chain_follows_from_its_facts() {
    let steps = std::cell::Cell::new(0);
    for_each_seed(300, |rng| {
        let tangle = Tangle::new(rng);
        let (inquiry, fact) =
            (Inquiry::shrunk(tangle.model.clone()), Decision::remove(tangle.xs[0], rng.random_range(0..4)));
        let chains = Arc::new(Mutex::new(Vec::from_iter(inquiry.how_it_fails().unwrap())));
        chains.lock().unwrap().extend(inquiry.how(fact).unwrap());
        let log = chains.clone();
        let monitor = move |event: Event, trace: &mut crate::search::Trace| {
            log.lock().unwrap().extend(if event == Event::Contradiction {
                trace.how_it_failed()
            } else {
                trace.how(fact)
            });
        };
        let options = Options::default().disable("kind 0").disable("kind 1").trace(monitor);
        let phase = crate::search::Phase::new(
            &tangle.xs,
            crate::search::VariableChoice::Random,
            crate::search::ValueChoice::Random,
        );
        Search::new(tangle.model.clone(), options.branch(phase)).unwrap().next_solution();
        for chain in chains.lock().unwrap().iter() {
            tangle.check(chain);
            steps.set(steps.get() + chain.steps().len());
        }
    });
    assert!(steps.get() > 300);
}

#[test]
fn only_the_domains_that_matter_are_named() {
    let mut model = Model::new();
    let [x, y, z] = [1, 2, 3].map(|line| model.int_var_at(&Origin::new("", "", line), 0..=9));
    model.post(x.lt(y));
    model.post(y.le(0));
    model.post(z.ge(x));
    let conflict = Inquiry::shrunk(Arc::new(model)).conflict().unwrap().unwrap();
    assert_eq!((conflict.places(), conflict.domains().iter().map(Origin::line).collect()), (&[0, 1][..], vec![1]));
}

#[test]
fn a_limit_gives_an_error_or_a_conflict_that_says_it_is_not_minimal() {
    let handle = StopHandle::new();
    handle.stop();
    let stopped = Inquiry::shrunk(Arc::new(pigeons(4, 1))).stop_handle(&handle).conflict();
    assert_eq!(stopped.unwrap_err().kind(), &ErrorKind::Stopped);

    // The second engine to be built is the one that shrinks the core.
    let (mut model, handle, builds) = (pigeons(6, 1), StopHandle::new(), Mutex::new(0));
    let (stopper, [a, b]) = (handle.clone(), [(); 2].map(|()| model.int_var(0..=1)));
    model.post_background(custom(
        [a, b],
        |v| v[0] != v[1],
        move |xs, _| {
            let mut builds = builds.lock().unwrap();
            *builds += 1;
            if *builds == 2 {
                stopper.stop();
            }
            OddSum([xs[0], xs[1]])
        },
    ));
    let conflict = Inquiry::shrunk(Arc::new(model)).stop_handle(&handle).conflict().unwrap().unwrap();
    assert!(!conflict.is_minimal() && conflict.to_string().contains("fewer constraints may be enough"));
}

#[test]
fn soft_constraints_are_the_first_objective() {
    let mut model = Model::new();
    let x = model.int_var(0..=9);
    for (line, weight, value) in [(1, 2, 3), (2, 5, 7), (3, 4, 3)] {
        model.post_soft_at(Origin::new("", "", line), weight, x.le(value) & x.ge(value - 1));
    }
    model.maximize(x);
    let mut search = Search::new(Arc::new(model.clone()), Options::default()).unwrap();
    let best = std::iter::from_fn(|| search.next_solution()).last().unwrap();
    assert_eq!((best.objectives(), best.violated().iter().map(Origin::line).collect()), (vec![5, 3], vec![2]));
    model.post_soft(-1, true);
    assert!(model.check().unwrap_err().to_string().contains("cannot be negative"));
}
