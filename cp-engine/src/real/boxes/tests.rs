//! Whole searches of reals, on seeded random systems around a planted solution.

use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::{
    BoolExpr, Certainty, Interval, IntoRealExpr, Model, Options, RealDomain, RealExpr, RealVar, Search, Solution,
    Status, q_intersection, sum,
};

/// An expression, and an enclosure of its value at the planted point.
type Term = (RealExpr, Interval);

struct Planted {
    random: SmallRng,
    model: Model,
    point: Vec<(RealVar, f64)>,
}

impl Planted {
    fn new(seed: u64) -> Planted {
        let (mut random, mut model) = (SmallRng::seed_from_u64(seed), Model::new());
        let point = (0..random.random_range(1..=3)).map(|_| {
            let value = if random.random_bool(0.3) {
                random.random_range(-2..=2).into()
            } else {
                random.random_range(-3.0..3.0)
            };
            let mut reach = || [0.0, 0.3, 1.7, 9.0][random.random_range(0..4)];
            (model.real_var(RealDomain::new(value - reach()..=value + reach()).precision(1e-3)), value)
        });
        Planted { point: point.collect(), random, model }
    }

    fn term(&mut self, depth: u32) -> Term {
        if depth == 0 {
            let (x, value) = self.point[self.random.random_range(0..self.point.len())];
            let constant = Interval::point(self.random.random_range(-6..=6).into()) / Interval::point(2.0);
            let is_variable = self.random.random_bool(0.8);
            return if is_variable {
                (x.into_real_expr(), Interval::point(value))
            } else {
                (constant.into_real_expr(), constant)
            };
        }
        loop {
            let ((a, x), (b, y), n) = (self.term(depth - 1), self.term(depth / 2), self.random.random_range(-3..=5));
            macro_rules! choose {
                ($($unary:ident)*; $($binary:ident)*) => {{
                    let options = [
                        $((a.clone().$unary(), x.$unary()),)*
                        $((a.clone().$binary(&b), x.$binary(y)),)*
                        (a.clone().powi(n), x.powi(n)),
                    ];
                    options[self.random.random_range(0..options.len())].clone()
                }};
            }
            use std::ops::{Add, Div, Mul, Sub};
            let term = choose!(abs sign recip sqrt exp exp2 ln log2 log10 sin cos tan asin acos atan
                sinh cosh tanh asinh acosh atanh;
                add add add sub sub mul mul mul div min max atan2 powf);
            // A narrow enclosure of operands that are clear of the edges shows that the term is defined.
            let is_clear = |x: Interval| x.is_point() || [-1.0, 0.0, 1.0].iter().all(|edge| !x.contains(*edge));
            if !term.1.is_empty() && term.1.magnitude() < 1e6 && term.1.width() < 1e-7 && is_clear(x) && is_clear(y) {
                return term;
            }
        }
    }

    /// A condition that holds at the planted point.
    fn truth(&mut self) -> BoolExpr {
        let (term, value) = self.term(2);
        let [lo, hi] = [value.lo(), value.hi()].map(Interval::point);
        match self.random.random_range(0..6) {
            0 => term.le(hi),
            1 => !term.lt(lo),
            2 => q_intersection(2, [term.clone().ge(lo), self.term(1).0.eq(0.25), term.le(hi) & self.truth()]),
            _ => term.eq(value),
        }
    }

    fn is_in(&self, solution: &Solution) -> bool {
        self.point.iter().all(|&(x, value)| solution.real(x).unwrap().contains(value))
    }

    /// Drops each box that does not hold the point, so that the search only follows that.
    fn focus(&self) -> impl Contractor + Clone + use<> {
        let point = self.point.clone();
        move |region: &mut Region| {
            point.iter().all(|&(x, value)| region.get(x).contains(value)).then_some(()).ok_or(Empty)
        }
    }
}

fn cases() -> std::ops::Range<u64> {
    0..std::env::var("CP_CASES").map_or(300, |cases| cases.parse().unwrap())
}

fn all(model: &Model, options: Options) -> (Vec<Solution>, Search) {
    let mut search = Search::new(Arc::new(model.clone()), options).unwrap();
    (std::iter::from_fn(|| search.next_solution()).collect(), search)
}

fn survives(name: &str, contractor: impl Contractor + Clone + 'static) {
    for seed in cases() {
        let mut planted = Planted::new(seed);
        for _ in 0..=seed % 3 {
            let truth = planted.truth();
            planted.model.post(truth);
        }
        let bisection = [Bisection::RoundRobin, Bisection::LargestFirst, Bisection::Smear][(seed / 3 % 3) as usize];
        let options = Options::default().contractor(planted.focus().then(contractor.clone())).bisection(bisection);
        let (boxes, _) = all(&planted.model, options);
        assert!(
            boxes.iter().any(|found| planted.is_in(found)),
            "{name}, seed {seed}: {:?} is not in {boxes:?}",
            planted.point
        );
    }
}

#[test]
fn a_planted_solution_survives_every_contractor() {
    survives("HC4", Hc4::new());
    survives("shaving", Shaving::new(Hc4::new()).slices(4));
    survives("ACID", Acid::new(Hc4::new().then(Newton::new())));
    survives("Newton", Newton::new().fixpoint(0.1));
    survives("union", Newton::new().union(|_: &mut Region| Err(Empty)));
    survives(
        "q-intersection",
        QIntersection::new(2).with(Hc4::new()).with(|_: &mut Region| Err(Empty)).with(Newton::new()),
    );
    survives("X-Newton", XNewton::new());
}

#[test]
fn the_bound_is_never_beyond_a_planted_solution() {
    let mut proved = 0;
    for seed in cases() {
        let mut planted = Planted::new(seed);
        for _ in 0..seed % 3 {
            let truth = planted.truth();
            planted.model.post(truth);
        }
        let (cost, planted_cost) = planted.term(2);
        planted.model.minimize_real(cost);
        let (_, search) = all(&planted.model, Options::default().node_limit(300));
        assert!(search.real_objective().unwrap().bound() <= planted_cost.hi(), "seed {seed}");
        assert_ne!(search.status(), Status::Infeasible, "seed {seed}");
        proved += u64::from(search.status() == Status::Optimal);
    }
    assert!(proved > cases().end * 3 / 4, "only {proved} are optimal");
}

#[test]
fn each_root_of_a_polynomial_is_proved_once() {
    for seed in cases() {
        let (mut random, mut model) = (SmallRng::seed_from_u64(seed), Model::new());
        let mut roots: Vec<f64> = (-8..=8).filter(|_| random.random_bool(0.25)).map(|k| f64::from(k) / 4.0).collect();
        let (x, y) = (model.real_var(-10.0..=10.0), model.real_var(..));
        let times_root = |coefficients: Vec<f64>, root: &f64| {
            let raised = [0.0].into_iter().chain(coefficients.clone());
            raised.zip(coefficients.into_iter().chain([0.0])).map(|(a, b)| a - root * b).collect()
        };
        roots.truncate(6);
        let coefficients = roots.iter().fold(vec![1.0], times_root);
        model.post(sum((0..).zip(coefficients).map(|(k, a)| x.powi(k) * Interval::point(a))).eq(0.0));
        model.post((x + y).eq(1.0));
        let (mut found, _) = all(&model, Options::default());
        found.sort_by(|a, b| a.real(x).unwrap().lo().total_cmp(&b.real(x).unwrap().lo()));
        let is_root = |(found, root): (&Solution, &f64)| {
            found.real(x).unwrap().contains(*root) && found.certainty() == Certainty::Proved
        };
        assert!(found.len() == roots.len() && found.iter().zip(&roots).all(is_root), "{roots:?}: {found:?}");
    }
}

/// Whether an atom holds, given the two reals, an integer and a limit.
type Meaning = fn([f64; 2], i64, f64) -> bool;

/// The reals here equal integers, so brute force on those is exact.
#[test]
fn mixed_models_agree_with_brute_force() {
    for seed in cases() {
        let (mut random, mut model) = (SmallRng::seed_from_u64(seed), Model::new());
        let ks = [(); 4].map(|()| model.int_var(-2..=2));
        let rs = [(); 2].map(|()| model.real_var(-9.0..=9.0));
        model.post(rs[0].eq(ks[0].as_real() + ks[1].as_real() / 2.0) & (rs[1] - rs[0]).eq(ks[2].as_real()));
        let mut expected: Vec<[i64; 4]> =
            (0..625).map(|code| [1, 5, 25, 125].map(|unit| code / unit % 5 - 2)).collect();
        let reals = |k: &[i64; 4]| [k[0] as f64 + k[1] as f64 / 2.0, (k[0] + k[2]) as f64 + k[1] as f64 / 2.0];
        for _ in 0..3 {
            let (limit, at, form) = (
                f64::from(random.random_range(-8..8)) / 2.0 + 0.25,
                random.random_range(0..4),
                random.random_range(0..4),
            );
            let (atom, holds): (BoolExpr, Meaning) = match random.random_range(0..4) {
                0 => ((rs[0] * rs[1]).le(limit + 0.125), |r, _, limit| r[0] * r[1] <= limit + 0.125),
                1 => ((rs[1] / ks[at].as_real()).gt(limit + 0.125), |r, k, limit| {
                    k != 0 && r[1] / k as f64 > limit + 0.125
                }),
                2 => (crate::real_element(rs, ks[at]).lt(limit), |r, k, limit| {
                    r.get(k as usize).is_some_and(|r| *r < limit)
                }),
                _ => (ks[at].ge(0).select_real((2 / ks[at]).as_real(), rs[0]).ge(limit), |r, k, limit| {
                    k != 0 && if k > 0 { (2 / k) as f64 } else { r[0] } >= limit
                }),
            };
            model.post([atom.clone(), !atom.clone(), atom.clone().iff(ks[3].ge(0)), atom | ks[0].eq(1)][form].clone());
            expected.retain(|k| {
                let atom = holds(reals(k), k[at], limit);
                [atom, !atom, atom == (k[3] >= 0), atom || k[0] == 1][form]
            });
        }
        let options = Options::default().learning(seed % 4 != 0);
        let mut found: Vec<_> =
            all(&model, options.clone()).0.iter().map(|found| ks.map(|k| found.int(k).unwrap())).collect();
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "seed {seed}");

        model.maximize_real(rs[0] - (rs[1] - ks[3].as_real()).abs());
        let best = expected.iter().map(|k| reals(k)[0] - (reals(k)[1] - k[3] as f64).abs()).reduce(f64::max);
        let (_, search) = all(&model, options);
        assert_eq!(search.status(), if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        let value = search.real_objective().unwrap().value();
        assert!((value.unwrap_or(0.0) - best.unwrap_or(0.0)).abs() < 1e-9, "seed {seed}: {value:?} for {best:?}");
    }
}
