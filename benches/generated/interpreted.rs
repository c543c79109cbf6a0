//! The baseline that a run-time solver offers for a whole expression: a tree, walked forward and backward on each
//! wake-up. It uses the same interval operators as the generated propagators.

use std::ops::{Add, Div, Mul, Rem, Sub};

use cp::{BoolExpr, IntVar, IntoIntExpr};
use cp_engine::extend::{
    Absolute, BinaryOperator, Change, Context, Contradiction, Cost, Difference, Global, IntRange, Lit, Lowering,
    Product, Progress, Propagator, Quotient, Remainder, Squaring, Subscriptions, Sum, UnaryOperator, View, because,
    global,
};
use cp_engine::shape::Relation;

type Projection = fn(IntRange, IntRange, IntRange) -> IntRange;

#[derive(Clone)]
enum Kind {
    Variable(usize),
    Constant,
    Unary(fn(IntRange) -> IntRange, fn(IntRange, IntRange) -> IntRange, Box<Tree>),
    Binary(fn(IntRange, IntRange) -> IntRange, [Projection; 2], Box<[Tree; 2]>),
}

/// An expression whose divisors are never zero.
#[derive(Clone)]
pub struct Tree {
    kind: Kind,
    range: IntRange,
}

pub fn var(index: usize) -> Tree {
    Tree { kind: Kind::Variable(index), range: IntRange::point(0) }
}

pub fn constant(value: i64) -> Tree {
    Tree { kind: Kind::Constant, range: IntRange::point(value) }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident;)*) => {$(
        impl $trait for Tree {
            type Output = Tree;

            fn $method(self, other: Tree) -> Tree {
                let kind = Kind::Binary($operator::forward, [$operator::left, $operator::right], Box::new([self, other]));
                Tree { kind, range: IntRange::point(0) }
            }
        }
    )*};
}

operators! { Add add Sum; Sub sub Difference; Mul mul Product; Div div Quotient; Rem rem Remainder; }

impl Tree {
    fn unary<O: UnaryOperator>(self) -> Tree {
        Tree { kind: Kind::Unary(O::forward, O::backward, Box::new(self)), range: IntRange::point(0) }
    }

    pub fn abs(self) -> Tree {
        self.unary::<Absolute>()
    }

    pub fn square(self) -> Tree {
        self.unary::<Squaring>()
    }

    /// `self relation other`, where variable `i` is `variables[i]`.
    pub fn compare(self, relation: Relation, other: Tree, variables: &[IntVar]) -> BoolExpr {
        global(Comparison { difference: self - other, relation }, variables.iter().map(IntoIntExpr::into_int_expr))
    }

    fn forward(&mut self, leaf: &dyn Fn(usize) -> IntRange) -> IntRange {
        self.range = match &mut self.kind {
            Kind::Variable(index) => leaf(*index),
            Kind::Constant => self.range,
            Kind::Unary(forward, _, a) => forward(a.forward(leaf)),
            Kind::Binary(forward, _, sides) => forward(sides[0].forward(leaf), sides[1].forward(leaf)),
        };
        self.range
    }

    fn backward(&self, target: IntRange, narrow: &mut dyn FnMut(usize, IntRange) -> bool) -> bool {
        let z = self.range.meet(target);
        !z.is_empty()
            && match &self.kind {
                Kind::Variable(index) => narrow(*index, z),
                Kind::Constant => true,
                Kind::Unary(_, backward, a) => a.backward(backward(z, a.range), narrow),
                Kind::Binary(_, projections, sides) => {
                    let targets = projections.map(|project| project(z, sides[0].range, sides[1].range));
                    sides[0].backward(targets[0], narrow) && sides[1].backward(targets[1], narrow)
                }
            }
    }
}

#[derive(Clone)]
struct Comparison {
    difference: Tree,
    /// `Eq` or `Le`.
    relation: Relation,
}

impl Comparison {
    fn post_within(&self, views: &[View], target: IntRange, when: Lit, to: &mut Lowering) {
        to.engine.add_propagator(Interpreter { tree: self.difference.clone(), views: views.to_vec(), target, when });
    }
}

impl Global for Comparison {
    fn holds(&self, values: &[i64]) -> bool {
        self.relation.holds(self.difference.clone().forward(&|index| IntRange::point(values[index])).lo, 0)
    }

    fn post(&self, views: &[View], when: Lit, to: &mut Lowering) {
        let lowest = if self.relation == Relation::Eq { 0 } else { -cp::MAX_VALUE };
        self.post_within(views, IntRange::new(lowest, 0), when, to);
    }

    fn post_negated(&self, views: &[View], when: Lit, to: &mut Lowering) {
        if self.relation == Relation::Le {
            self.post_within(views, IntRange::new(1, cp::MAX_VALUE), when, to);
        }
    }
}

/// `when -> tree in target`.
struct Interpreter {
    tree: Tree,
    views: Vec<View>,
    target: IntRange,
    when: Lit,
}

impl Propagator for Interpreter {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.views, Change::Bounds);
        to.add_lit(self.when);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Interpreter { tree, views, target, when } = self;
        if cx.is_false(*when) {
            return Ok(Progress::Entailed);
        }
        let range = tree.forward(&|index| cx.range(views[index]));
        if range.meet(*target).is_empty() {
            cx.set(!*when, because(|why| views.iter().for_each(|x| why.add_bounds(*x))))?;
        } else if cx.is_true(*when) {
            let why = cx.share(|why| {
                views.iter().for_each(|x| why.add_bounds(*x));
                why.add(*when);
            });
            if !tree.backward(*target, &mut |index, range| cx.set_range(views[index], range, why).is_ok()) {
                return Err(cx.fail(why));
            }
        }
        Ok(Progress::Partial)
    }
}
