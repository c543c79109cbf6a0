//! A random model with every kind of variable, and what each assignment does to it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::{decimals, globals, unbounded};
use crate::constraints::{GraphVar, IntoSetExpr, SetExpr, SetVar, Task, digraph, graph, set_of, subset_of};
use crate::harness::cartesian_product;
use crate::model::{Evaluation, Valuation};
use crate::rational::{self, Rational};
use crate::shape::{Add, Mul, Relation, Square, Sub, compare};
use crate::{BoolExpr, BoolVar, Domain, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, Model, Origin, RealDomain};
use crate::{Solution, Variable, all, any, element, linear};

/// One value for each variable.
pub(super) struct Point {
    pub values: Vec<i64>,
    /// A bit for each constraint that it violates.
    pub broken: u32,
    /// The value of each objective, if they are all defined. The first may be the weight of soft constraints.
    pub costs: Option<Vec<Rational>>,
}

pub(super) struct Specimen {
    pub model: Arc<Model>,
    /// The integers, which come first among the variables.
    pub xs: Vec<IntVar>,
    /// The constraints that come with the declarations. The random ones are each written on the line of their bit.
    pub declared: usize,
    pub points: Vec<Point>,
    /// A bit for each constraint that is background.
    pub background: u32,
    /// Whether a solution may need a value beyond the engine's range.
    pub is_steep: bool,
}

/// The unknowns, and the making of expressions on them.
pub(super) struct Maker<'a> {
    pub rng: &'a mut SmallRng,
    model: Model,
    xs: Vec<IntVar>,
    flags: Vec<BoolVar>,
    sets: Vec<SetVar>,
    pub graph: Option<GraphVar>,
    pub task: Option<Task>,
}

impl Maker<'_> {
    pub fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.rng.random_range(range)
    }

    fn assignments(&self) -> usize {
        self.model.declared_values().iter().map(Vec::len).product()
    }

    fn declare(&mut self) {
        let room = if self.rng.random_ratio(1, 40) { 1500 } else { 40 };
        while self.xs.len() < 2 || (self.xs.len() < 7 && self.assignments() < room && self.rng.random_ratio(4, 5)) {
            let (first, count) = (self.number(-2..=1).max(self.number(-2..=0)), self.number(1..=5).max(2));
            let values: Vec<i64> =
                (first..first + count).filter(|v| *v == first || self.rng.random_ratio(7, 8)).collect();
            self.xs.push(self.model.int_var(Domain::one_of(values)));
        }
        while self.assignments() < room {
            match self.number(0..=4) {
                0 => self.sets.push(self.model.set_var(subset_of(0..self.rng.random_range(1..=3)))),
                1 if self.graph.is_none() => {
                    let nodes = self.number(2..=3);
                    let edges = [(); 3].map(|()| (self.number(0..=nodes - 1), self.number(0..=nodes - 1)));
                    let edges = &edges[..self.rng.random_range(1..=3)];
                    let domain = if self.rng.random() { graph(nodes, edges) } else { digraph(nodes, edges) };
                    self.graph = Some(self.model.graph_var(domain));
                }
                2 if self.task.is_none() => {
                    self.task = Some(self.model.optional_task(0..=2, self.rng.random_range(0..=2)))
                }
                3 => self.flags.push(self.model.bool_var()),
                _ => break,
            }
        }
    }

    pub fn variable(&mut self) -> IntVar {
        self.xs[self.rng.random_range(0..self.xs.len())]
    }

    pub fn ints(&mut self, count: usize) -> Vec<IntExpr> {
        (0..count).map(|_| self.int(0)).collect()
    }

    pub fn int(&mut self, depth: u32) -> IntExpr {
        if depth == 0 {
            return match self.number(0..=11) {
                0 => self.number(-1..=3).into_int_expr(),
                1 => self.variable() * self.number(-2..=2) + self.number(-1..=2),
                2 => self.condition(0).as_int(),
                3 if self.rng.random() => self.int(1),
                _ => self.variable().into_int_expr(),
            };
        }
        let (a, b) = (self.int(depth - 1), self.int(0));
        let expr = match self.number(0..=13) {
            0 | 1 => a + b,
            2 => a - b,
            3 => a * b,
            4 => a / b,
            5 => a % b,
            6 => a.rem_euclid(b),
            7 => a.abs(),
            8 => a.min(b),
            9 => a.max(b),
            10 => element(self.ints(3), a),
            11 => self.condition(0).select(a, b),
            12 => self.variable().pow(self.variable()),
            _ => [SetExpr::len, SetExpr::min, SetExpr::sum][self.rng.random_range(0..3)](&self.set(1)),
        };
        if self.rng.random_ratio(1, 4) { self.model.define(expr).into_int_expr() } else { expr }
    }

    pub fn set(&mut self, depth: u32) -> SetExpr {
        match self.number(0..=if depth == 0 { 3 } else { 7 }) {
            0 => (0..self.number(0..=3)).into_set_expr(),
            1..=3 if self.sets.is_empty() => set_of([self.condition(0), self.condition(0)]),
            1..=3 => self.sets[self.rng.random_range(0..self.sets.len())].clone().into_set_expr(),
            4 => self.set(0) | self.set(0),
            5 => self.set(0) & self.set(0),
            6 => self.set(0) - self.set(0),
            _ => self.set(0) ^ self.set(0),
        }
    }

    fn compared(&mut self, a: IntExpr, b: IntExpr) -> BoolExpr {
        match self.number(0..=5) {
            0 => a.eq(b),
            1 | 2 => a.ne(b),
            3 => a.lt(b),
            _ => a.le(b),
        }
    }

    fn weighted_sum(&mut self) -> IntExpr {
        let terms: Vec<_> = self.xs.iter().map(|x| (self.rng.random_range(-3..=4), *x)).collect();
        let flags = self.flags.iter().chain(self.sets.iter().flat_map(SetVar::booleans));
        flags.fold(linear(terms), |total, flag| total + flag.as_int() * self.rng.random_range(-2..=3_i64))
    }

    pub fn condition(&mut self, depth: u32) -> BoolExpr {
        if depth == 0 {
            if !self.flags.is_empty() && self.rng.random() {
                return self.flags[self.rng.random_range(0..self.flags.len())].into_bool_expr();
            }
            let (x, bound) = (self.variable(), self.number(-1..=2));
            return self.compared(x.into_int_expr(), bound.into_int_expr());
        }
        let expr = match self.number(0..=17) {
            16 | 17 => decimals::comparison(self),
            0 => !self.condition(depth - 1),
            1 => self.condition(depth - 1).iff(self.condition(depth - 1)),
            2 => self.condition(0).implies(self.condition(depth)),
            3 => any([self.condition(depth - 1), self.condition(depth - 1), self.condition(0)]),
            4 => all([self.condition(depth - 1), self.condition(0)]),
            5 | 6 => {
                let (a, b) = (self.int(depth), self.int(0));
                self.compared(a, b)
            }
            7 => {
                let (total, bound) = (self.weighted_sum(), self.number(-2..=6));
                self.compared(total, bound.into_int_expr())
            }
            8 => {
                let [x, y, z] = [(); 3].map(|()| self.variable());
                let relation = [Relation::Eq, Relation::Ne, Relation::Ge][self.rng.random_range(0..3)];
                compare(Add(Mul(x, y), Square(Sub(z, x))), relation, self.variable())
            }
            9 => {
                // What presolve looks for.
                let (xs, gap) = (self.xs.clone(), self.number(0..=2));
                let apart = |a: IntVar, b: IntVar| if gap == 0 { a.ne(b) } else { (a + gap).le(b) | (b + 1).le(a) };
                all((0..xs.len().min(4)).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| apart(xs[i], xs[j])))
            }
            _ => globals::random(self),
        };
        if self.rng.random_ratio(1, 8) { self.model.define_bool(expr).into_bool_expr() } else { expr }
    }
}

impl Specimen {
    pub fn new(rng: &mut SmallRng) -> Specimen {
        let (model, xs, flags, sets, graph, task) = Default::default();
        let mut maker = Maker { rng, model, xs, flags, sets, graph, task };
        maker.declare();
        let mut constraints: Vec<BoolExpr> = (0..maker.number(1..=6)).map(|_| maker.condition(2)).collect();
        let soft = maker.rng.random_ratio(1, 6).then(|| (maker.number(1..=3), maker.condition(1)));
        let goals: Vec<IntExpr> = (0..[0, 0, 1, 1, 1, 2][maker.rng.random_range(0..6)])
            .map(|_| if maker.rng.random_ratio(3, 4) { maker.weighted_sum() } else { maker.int(0).max(0) })
            .collect();
        let price = maker.rng.random_ratio(1, 5).then(|| decimals::amount(&mut maker, 3));
        let rooted = maker.rng.random_ratio(1, 12).then(|| (maker.variable(), maker.flags.first().copied()));
        let Maker { rng, mut model, xs, .. } = maker;

        // The judge has the same variables, and names each expression instead of posting it.
        let (mut judge, declared) = (model.clone(), model.origins().count());
        let mut verdicts: Vec<BoolVar> = constraints.iter().map(|constraint| judge.define_bool(constraint)).collect();
        let penalty = soft.iter().map(|(weight, wish)| (!wish.clone()).as_int() * weight);
        let costs: Vec<IntVar> = penalty.chain(goals.clone()).map(|cost| judge.define(cost)).collect();
        let named_price = price.as_ref().map(|price| judge.define_real(price));
        if let Some((x, flag)) = rooted {
            let (root, guard) =
                (model.real_var(RealDomain::new(0.0..=9.0)), flag.map_or(true.into_bool_expr(), |b| !b));
            model.hide_real(root);
            constraints.push((root * root).eq((x + 3).as_real()) & guard.clone().implies(root.le(2.1)));
            verdicts.push(judge.define_bool(guard.implies(x.le(1))));
        }
        let points = cartesian_product(&judge.declared_values()).into_iter().filter_map(|integers| {
            let valuation = Valuation { integers, reals: None };
            Evaluation::of(&judge, &valuation).violations().next().is_none().then_some(())?;
            let mut evaluation = Evaluation::of(&judge, &valuation);
            let broken = (0..)
                .zip(&verdicts)
                .map(|(bit, holds)| u32::from(evaluation.value(holds.handle()) != Ok(1)) << bit)
                .sum();
            let price = named_price.map(|price| evaluation.exact(price));
            let integers = costs.iter().map(|cost| evaluation.value(cost.handle()).ok().map(rational::integer));
            let costs = integers.chain(price).collect();
            Some(Point { values: valuation.integers, broken, costs })
        });
        let mut points: Vec<Point> = points.collect();

        // Most random constraints are too tight to meet together, so those that rule out a chosen point are negated.
        let planted = points[rng.random_range(0..points.len())].broken & if rng.random_ratio(2, 3) { !0 } else { 0 };
        let flipped = planted & !(u32::from(rooted.is_some()) << (constraints.len() - 1));
        points.iter_mut().for_each(|point| point.broken ^= flipped);
        model.make_background_from(0);
        let mut background = 0;
        for (bit, constraint) in (0..).zip(constraints) {
            let (origin, constraint) =
                (Origin::new("", "", bit), if flipped >> bit & 1 == 1 { !constraint } else { constraint });
            if rng.random_ratio(1, 10) {
                background |= 1 << bit;
                model.post_background_at(origin, constraint);
            } else {
                model.post_at(origin, constraint);
            }
        }
        soft.into_iter().for_each(|(weight, wish)| model.post_soft(weight, wish));
        goals.into_iter().for_each(|goal| model.minimize(goal));
        price.into_iter().for_each(|price| model.minimize_real(price));
        let is_steep = rng.random_ratio(1, 6) && unbounded::add(&mut model, &xs, rng);
        model.check().expect("a specimen is valid");
        Specimen { model: Arc::new(model), xs, declared, points, background, is_steep }
    }

    /// The point that `solution` is, if it is right.
    pub fn point_of(&self, solution: &Solution) -> &Point {
        self.solutions().find(|point| solution.values.integers.starts_with(&point.values)).expect("a solution is wrong")
    }

    pub fn solutions(&self) -> impl Iterator<Item = &Point> {
        self.points_meeting(!0)
    }

    /// The points that meet the constraints in `mask`. An objective must always be defined.
    pub fn points_meeting(&self, mask: u32) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(move |point| point.broken & mask == 0 && point.costs.is_some())
    }
}
