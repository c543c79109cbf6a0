//! Posts one flat constraint, on an engine's own variables, as clauses and propagators.

use super::checker::Checker;
use super::global::postable;
use super::{Deferred, Derived, Global};
use crate::arithmetic::{
    BinaryOperator, DivEuclid, IntRange, Power, Product, Quotient, Relation, RemEuclid, Remainder, Squaring,
};
use crate::flat::{Call, Function, Kind, Predicate, Test};
use crate::flatten::{Subexpressions, Target, flatten_into};
use crate::kernel::primitives::element::{self, Choice};
use crate::kernel::primitives::fused::{self, Binary, Demand, Leaf, Unary};
use crate::kernel::primitives::linear::{self, LinearSum};
use crate::kernel::primitives::times::Times;
use crate::kernel::primitives::{at_most_one, maximum};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Bounds, Key, Lit, Store, View};
use crate::model::{FunctionMeaning, IntoBoolExpr, IntoIntExpr, Operator};
use crate::relaxation::{Linearisation, Writer};

/// What a global constraint posts itself to.
pub struct Lowering<'a> {
    /// The engine, for variables, clauses and propagators.
    pub engine: &'a mut Engine,
    pub(super) subexpressions: &'a mut Subexpressions,
    pub(super) deferred: Vec<Box<dyn Deferred>>,
    pub(super) linearisation: Option<Box<Linearisation>>,
}

impl Lowering<'_> {
    /// Makes `constraint`, an expression on views and literals, hold whenever `when` is true.
    pub fn enforce(&mut self, when: Lit, constraint: impl IntoBoolExpr) {
        flatten_into(self, |flattener| flattener.enforce(when, &constraint.into_bool_expr()));
    }

    /// A literal that is true just when `expr` holds.
    pub fn literal(&mut self, expr: impl IntoBoolExpr) -> Lit {
        flatten_into(self, |flattener| flattener.literal(&expr.into_bool_expr()))
    }

    /// A view that equals `expr` where that is defined. Its range must be one that a variable can have.
    pub fn view(&mut self, expr: impl IntoIntExpr) -> View {
        flatten_into(self, |flattener| flattener.view(&expr.into_int_expr()))
    }

    /// The domains so far.
    pub fn store(&self) -> &Store {
        self.engine.store()
    }

    /// Has `write` add rows that the constraint implies, if the engine is to have a linear relaxation. What is posted
    /// through this `Lowering`, and not straight to the engine, adds its own.
    #[inline]
    pub(crate) fn relax(&mut self, write: impl FnOnce(&mut Writer)) {
        if let Some(mut writer) = self.linearisation.as_mut().and_then(|it| it.writer(self.engine.store())) {
            write(&mut writer);
        }
    }

    pub(super) fn equate(&mut self, a: View, b: View) {
        self.add(Lit::TRUE, Kind::Linear(LinearSum::difference(a, b), Relation::Eq));
    }

    fn post_choice(&mut self, choices: Vec<(Lit, View)>, result: View) {
        self.relax(|lp| lp.choice(&choices, result));
        element::post(
            self.engine,
            choices.into_iter().map(|(selector, cell)| Choice { selector, cell }).collect(),
            result,
        );
    }

    /// Each assignment of even parity is ruled out by a clause.
    fn post_xor(&mut self, lits: &[Lit]) {
        for even in (0..1_u32 << lits.len()).filter(|bits| bits.count_ones() % 2 == 0) {
            self.engine.add_clause(lits.iter().enumerate().map(|(at, lit)| lit.with_sign(even >> at & 1 == 0)));
        }
    }

    fn post_maximum(&mut self, mut operands: Vec<View>, result: View) {
        if operands.len() > self.store().params.maximum_operands {
            let of_part = |part: &[View]| {
                let hull = part.iter().map(|x| self.store().range(*x)).fold(IntRange::EMPTY, IntRange::hull);
                let greatest = self.engine.new_int(hull);
                maximum::post(self.engine, part.to_vec(), greatest);
                greatest
            };
            operands = operands.chunks(operands.len().isqrt()).map(of_part).collect();
        }
        maximum::post(self.engine, operands, result);
    }

    fn post_call(&mut self, Call { function, operands, result }: Call) {
        match function {
            Function::Max => self.post_maximum(operands, result),
            Function::Binary(operator) => self.post_binary(operator, [operands[0], operands[1], result]),
            Function::Element(lengths) => {
                let (indices, cells) = operands.split_at(lengths.len());
                let selectors = flatten_into(self, |flattener| flattener.selectors(indices, &lengths, Lit::FALSE));
                self.relax(|lp| lp.grid(indices, &lengths, &selectors));
                self.post_choice(selectors.into_iter().map(|(place, it)| (it, cells[place])).collect(), result);
            }
            Function::Choice(selectors) => self.post_choice(selectors.into_iter().zip(operands).collect(), result),
            Function::Derived(function) => {
                let value = self.derive(&*function, &operands);
                self.equate(value, result);
            }
            Function::Generated(shape) => match shape.instantiate(&operands, self.store()) {
                Some(mut instance) => {
                    instance.leaves.push(result);
                    (instance.post)(self.engine, &instance.leaves, Demand::EQUAL);
                }
                // It fitted on wider domains, so it is undefined on all of these.
                None => self.engine.require(Lit::FALSE),
            },
        }
    }

    pub(super) fn derive(&mut self, function: &dyn FunctionMeaning, operands: &[View]) -> View {
        let ranges: Vec<IntRange> = operands.iter().map(|x| self.store().range(*x)).collect();
        let range = function.range(&ranges).expect("the declared ranges were checked");
        postable::<dyn Derived>(function).post(operands, range, self)
    }

    fn post_binary(&mut self, operator: Operator, views @ [a, b, result]: [View; 3]) {
        fn general<O: BinaryOperator>(engine: &mut Engine, views: [View; 3]) {
            fused::post::<Binary<O, Leaf, Leaf>, Leaf>(engine, &views, Demand::EQUAL);
        }
        let unsigned = |x: View| [(x, true), (-x, false)].into_iter().find(|(x, _)| self.store().min(*x) >= 0);
        match (operator, unsigned(a).zip(unsigned(b))) {
            (Operator::Mul, _) if a == b => {
                fused::post::<Unary<Squaring, Leaf>, Leaf>(self.engine, &[a, result], Demand::EQUAL);
            }
            (Operator::Mul, Some(((x, x_sign), (y, y_sign)))) => {
                self.engine.add_propagator(Times { x, y, z: if x_sign == y_sign { result } else { -result } });
            }
            (Operator::Mul, None) => general::<Product>(self.engine, views),
            (Operator::Div, _) => general::<Quotient>(self.engine, views),
            (Operator::Rem, _) => general::<Remainder>(self.engine, views),
            (Operator::DivEuclid, _) => general::<DivEuclid>(self.engine, views),
            (Operator::RemEuclid, _) => general::<RemEuclid>(self.engine, views),
            (Operator::Pow, _) => general::<Power>(self.engine, views),
        }
    }

    fn post_predicate(&mut self, holds: Lit, Predicate { test, operands, fails }: Predicate) {
        let meaning = match test {
            Test::Global(meaning) => meaning,
            Test::Generated(shape, relation) => {
                return match shape.instantiate(&operands, self.store()) {
                    Some(instance) => (instance.post)(self.engine, &instance.leaves, Demand { relation, holds, fails }),
                    None => self.engine.require(!holds),
                };
            }
        };
        let (global, may_fail) = (postable::<dyn Global>(&*meaning), !self.store().is_false(fails));
        if !self.store().is_false(holds) {
            global.post(&operands, holds, self);
        }
        if may_fail {
            global.post_negated(&operands, fails, self);
        }
        if may_fail || self.store().is_open(holds) {
            self.engine.add_propagator(Checker { global: meaning, arguments: operands, holds, fails, open: 0 });
        }
    }
}

impl Bounds for Lowering<'_> {
    fn lower(&self, key: Key) -> i64 {
        self.store().lower(key)
    }

    fn root_lower(&self, key: Key) -> i64 {
        self.store().root_lower(key)
    }
}

impl Target for Lowering<'_> {
    fn subexpressions(&mut self) -> &mut Subexpressions {
        self.subexpressions
    }

    fn is_infeasible(&self) -> bool {
        self.engine.is_infeasible()
    }

    fn size(&self, x: View) -> u64 {
        self.store().size(x)
    }

    fn values(&self, x: View, range: IntRange) -> Vec<i64> {
        self.store().values_within(x, range).collect()
    }

    fn new_int(&mut self, range: IntRange) -> View {
        self.engine.new_int(range)
    }

    fn equals(&mut self, x: View, value: i64) -> Lit {
        self.engine.equals(x, value)
    }

    fn expect_holes(&mut self, x: View) {
        self.engine.expect_holes(x);
    }

    fn require(&mut self, lit: Lit) {
        self.engine.require(lit);
    }

    fn exclude(&mut self, x: View, gap: IntRange) {
        self.engine.exclude(x, gap);
    }

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        match self.linearisation {
            Some(_) => self.add(Lit::TRUE, Kind::Clause(lits.into_iter().collect())),
            None => self.engine.add_clause(lits),
        }
    }

    fn add(&mut self, guard: Lit, kind: Kind) {
        self.relax(|lp| lp.constraint(guard, &kind));
        match kind {
            Kind::Clause(lits) => self.engine.add_clause(lits),
            Kind::AtMostOne(lits) => at_most_one::post(self.engine, lits),
            Kind::ExactlyOne(lits) => {
                self.engine.add_clause(lits.iter().copied());
                at_most_one::post(self.engine, lits);
            }
            Kind::Xor(lits) => self.post_xor(&lits),
            Kind::Linear(sum, relation) => linear::post(self.engine, guard, sum, relation),
            Kind::Equality { holds, x, value } => {
                let equals = self.engine.equals(x, value);
                self.add_equivalence(holds, equals);
            }
            Kind::Function(call) => self.post_call(*call),
            Kind::Predicate(predicate) => self.post_predicate(guard, *predicate),
            Kind::Reals(_) => unreachable!("the loader keeps the reals"),
        }
    }
}
