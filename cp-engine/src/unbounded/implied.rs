//! The bounds that the constraints imply, by interval propagation on the expressions with true infinities.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::Item;
use crate::arithmetic::{IntRange, MAX_VALUE, Relation};
use crate::flatten::{Request, flatten};
use crate::kernel::propagation::{Budget, Engine};
use crate::load::Image;
use crate::model::expr::{BoolNode, IntNode, Operator, Term};
use crate::model::real::{RealAtom, RealNode};
use crate::model::{Body, BoolExpr, Domain, IntExpr, IntoIntExpr, Meaning, Model, RealExpr, Slot};
use crate::real::functions::{Function, Operation};
use crate::real::interval::Interval;

const RANGE: Interval = Interval::new(-MAX_VALUE as f64, MAX_VALUE as f64);
const TRUTHS: Interval = Interval::new(0.0, 1.0);
const NEARBY: Interval = Interval::new(-1.0, 1.0);
/// Bounds can creep. After so many changes of one, only a decisive change is passed on.
const MAX_CHANGES: u8 = 16;
/// A bound that a global constraint gives is its own, and no echo of the range, if all its arguments are within this.
const MODEST: i64 = 1 << 40;

/// `None` stands for a contradiction.
type Narrowed = Option<()>;

#[derive(Clone, Copy)]
struct Known {
    values: Interval,
    /// Whether it is sure to be defined. Only then do its values say anything about what it names.
    is_required: bool,
    changes: u8,
}

pub(super) struct Implied<'m> {
    pub model: &'m Model,
    declared: Vec<Known>,
    defined: Vec<Known>,
    changed: Vec<Slot>,
}

fn hull_of(domain: &Domain) -> Interval {
    // An end beyond the range has been cut short.
    let [lo, hi] = domain.stated_ends();
    let lo = lo.filter(|lo| *lo >= -MAX_VALUE).map_or(f64::NEG_INFINITY, |lo| Interval::integer(lo.into()).lo());
    let hi = hi.filter(|hi| *hi <= MAX_VALUE).map_or(f64::INFINITY, |hi| Interval::integer(hi.into()).hi());
    Interval::new(lo, hi)
}

fn of_range(range: IntRange) -> Interval {
    Interval::integer(range.lo.into()).hull(Interval::integer(range.hi.into()))
}

fn as_range(values: Interval) -> Option<IntRange> {
    values.is_subset(RANGE).then(|| IntRange::new(values.lo() as i64, values.hi() as i64))
}

fn up_to(magnitude: f64) -> Interval {
    Interval::new(-magnitude, magnitude)
}

/// Where a difference that is so related to zero lies. A `step` is what a strict relation adds.
fn side(relation: Relation, step: f64) -> Interval {
    match relation {
        Relation::Eq => Interval::ZERO,
        Relation::Ne => Interval::ENTIRE,
        Relation::Le => Interval::at_most(0.0),
        Relation::Lt => Interval::at_most(-step),
        Relation::Ge => Interval::at_least(0.0),
        Relation::Gt => Interval::at_least(step),
    }
}

/// Whether both are the same variable.
fn is_square(a: &IntExpr, b: &IntExpr) -> bool {
    let variable = |expr: &IntExpr| match (&expr.terms[..], expr.constant) {
        ([(1, Term::Var(x))], 0) => Some(x.0),
        _ => None,
    };
    variable(a).is_some() && variable(a) == variable(b)
}

impl<'m> Implied<'m> {
    /// It is `None` if the model has no solution at all.
    pub fn of(model: &'m Model) -> Option<Implied<'m>> {
        let known = |values, is_required| Known { values, is_required, changes: 0 };
        let declared = model.variables.iter().map(|it| Some(known(hull_of(&it.domain).non_empty()?, true)));
        let (declared, defined) =
            (declared.collect::<Option<_>>()?, vec![known(Interval::ENTIRE, false); model.definitions.len()]);
        let mut implied = Implied { model, declared, defined, changed: Vec::new() };

        let names = (0..model.definitions.len()).filter(|index| model.definitions[*index].summary.is_ok());
        let (mut items, mut readers) = (Vec::new(), HashMap::<Slot, Vec<usize>>::new());
        for item in names.map(Item::Definition).chain((0..model.constraints.len()).map(Item::Constraint)) {
            let mut slots = model.mentioned(item);
            slots.retain(|slot| !matches!(slot, Slot::Declared(index) if !model.variables[*index].domain.is_open()));
            slots.extend(if let Item::Definition(index) = item { Some(Slot::Defined(index)) } else { None });
            slots.iter().for_each(|slot| readers.entry(*slot).or_default().push(items.len()));
            items.extend((!slots.is_empty()).then_some(item));
        }
        let (mut waiting, mut is_waiting) = (VecDeque::from_iter(0..items.len()), vec![true; items.len()]);
        while let Some(number) = waiting.pop_front() {
            is_waiting[number] = false;
            implied.revise(items[number])?;
            for reader in implied.changed.drain(..).filter_map(|slot| readers.get(&slot)).flatten() {
                waiting.extend((!std::mem::replace(&mut is_waiting[*reader], true)).then_some(*reader));
            }
        }
        Some(implied)
    }

    /// The bounds of a declared variable, if they are within the range.
    pub fn range(&self, index: usize) -> Option<IntRange> {
        as_range(self.declared[index].values)
    }

    /// The declared variables that may leave the range.
    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.declared.len()).filter(|index| self.range(*index).is_none())
    }

    pub fn is_beyond_range(&self, index: usize) -> bool {
        self.declared[index].values.meet(RANGE).is_empty()
    }

    pub fn values(&self, slot: Slot) -> Interval {
        match slot {
            Slot::Declared(index) => self.declared[index].values,
            Slot::Defined(index) => self.defined[index].values,
        }
    }

    fn revise(&mut self, item: Item) -> Narrowed {
        let index = match item {
            Item::Constraint(place) => return self.require(&self.model.constraints[place].expr, true),
            Item::Definition(index) => index,
        };
        let body = &self.model.definitions[index].body;
        let values = match body {
            Body::Int(expr) => self.int(expr),
            Body::Bool(_) => TRUTHS,
            Body::Real(expr) => self.real(expr),
        };
        self.update(Slot::Defined(index), values, false)?;
        let Known { values, is_required: true, .. } = self.defined[index] else { return Some(()) };
        match body {
            Body::Int(expr) => self.narrow_int(expr, values),
            Body::Bool(expr) => self.narrow_bool(expr, values),
            Body::Real(expr) => self.narrow_real(expr, values),
        }
    }

    fn update(&mut self, slot: Slot, values: Interval, is_required: bool) -> Narrowed {
        let known = match slot {
            Slot::Declared(index) => &mut self.declared[index],
            Slot::Defined(index) => &mut self.defined[index],
        };
        let stage = |it: &Known| {
            (it.is_required, it.values.lo().is_finite(), it.values.hi().is_finite(), it.values.is_subset(RANGE))
        };
        let old = *known;
        (known.values, known.is_required) = (old.values.meet(values), old.is_required || is_required);
        if stage(known) != stage(&old) || (known.values != old.values && old.changes < MAX_CHANGES) {
            known.changes = old.changes.saturating_add(1);
            self.changed.push(slot);
        }
        (!known.is_required || !known.values.is_empty()).then_some(())
    }
}

/// Enclosures of values, where they are defined.
impl Implied<'_> {
    pub fn int(&self, expr: &IntExpr) -> Interval {
        self.terms(expr).fold(Interval::integer(expr.constant.into()), |total, term| total + term)
    }

    fn terms(&self, expr: &IntExpr) -> impl Iterator<Item = Interval> {
        expr.terms.iter().map(|(coefficient, term)| Interval::integer((*coefficient).into()) * self.term(term))
    }

    fn term(&self, term: &Term) -> Interval {
        match term {
            Term::Var(x) => self.values(x.0.slot()),
            Term::View(_) => Interval::ENTIRE,
            Term::Node(node) => self.node(node),
        }
    }

    pub fn node(&self, node: &IntNode) -> Interval {
        match node {
            IntNode::Binary(Operator::Mul, a, b) if is_square(a, b) => self.int(a).square(),
            IntNode::Binary(operator, a, b) => binary(*operator, self.int(a), self.int(b)),
            IntNode::Abs(a) => self.int(a).abs(),
            IntNode::Max(operands) => {
                operands.iter().map(|a| self.int(a)).reduce(Interval::max).unwrap_or(Interval::EMPTY)
            }
            IntNode::Element(element) => {
                element.cells.iter().flatten().fold(Interval::EMPTY, |hull, cell| hull.hull(self.int(cell)))
            }
            IntNode::Select(_, a, b) => self.int(a).hull(self.int(b)),
            IntNode::FromBool(_) => TRUTHS,
            IntNode::Derived(function, arguments) => {
                let ranges: Option<Vec<_>> = arguments.iter().map(|a| as_range(self.int(a).non_empty()?)).collect();
                ranges.and_then(|ranges| function.range(&ranges)).map_or(Interval::ENTIRE, of_range)
            }
            IntNode::Generated(generated) => self.int(&generated.expand_value()),
            IntNode::Invalid(_) => Interval::ENTIRE,
        }
    }

    fn real(&self, expr: &RealExpr) -> Interval {
        match &expr.node {
            RealNode::Constant(constant) => constant.enclosure(),
            RealNode::Declared(index) => self.model.reals[*index].domain.outer,
            RealNode::Named(x) => self.values(x.0.slot()),
            RealNode::Integer(integer) => self.int(integer),
            RealNode::Apply(operation, operands) => step(*operation, operands.len()).evaluate(&self.reals(operands)).0,
            RealNode::Invalid(_) => Interval::ENTIRE,
        }
    }

    fn reals(&self, operands: &[RealExpr]) -> Vec<Interval> {
        operands.iter().map(|operand| self.real(operand)).collect()
    }
}

fn binary(operator: Operator, a: Interval, b: Interval) -> Interval {
    if a.is_empty() || b.is_empty() {
        return Interval::EMPTY;
    }
    match operator {
        Operator::Mul => a * b,
        Operator::Div | Operator::DivEuclid if b.contains(0.0) => up_to(a.magnitude()),
        Operator::Div | Operator::DivEuclid => (a / b + NEARBY).integers(),
        Operator::Rem | Operator::RemEuclid => up_to(b.magnitude()),
        Operator::Pow if b.is_point() && (0.0..1e9).contains(&b.lo()) => a.powi(b.lo() as i32),
        Operator::Pow => {
            let most = a.abs().max(Interval::ONE).powf(b.max(Interval::ZERO)).hi();
            Interval::new(if a.lo() >= 0.0 { 0.0 } else { -most }, most)
        }
    }
}

/// One operation, as a function of its operands.
fn step(operation: Operation, operands: usize) -> Function {
    let mut function = Function::default();
    let inputs: Vec<_> = (0..operands).map(|dimension| function.input(dimension)).collect();
    let result = function.apply(operation, &inputs);
    function.finish(result)
}

/// Narrowing, of what is sure to be defined.
impl Implied<'_> {
    fn narrow_bool(&mut self, expr: &BoolExpr, values: Interval) -> Narrowed {
        if values.is_point() { self.require(expr, values.contains(1.0)) } else { Some(()) }
    }

    fn require(&mut self, expr: &BoolExpr, truth: bool) -> Narrowed {
        let is_total = |expr: &IntExpr| {
            expr.terms.iter().all(|term| matches!(&term.1, Term::Var(x) if matches!(x.0.slot(), Slot::Declared(_))))
        };
        match (&expr.node, truth) {
            (BoolNode::Var(x), _) => self.update(x.0.slot(), Interval::point(u8::from(truth).into()), true),
            (BoolNode::Not(operand), _) => self.require(operand, !truth),
            (BoolNode::Implying(sides), _) => self.require(&sides[0], truth),
            (BoolNode::And(operands), true) | (BoolNode::Or(operands), false) => {
                operands.iter().try_for_each(|operand| self.require(operand, truth))
            }
            (BoolNode::Or(operands), true) if operands.len() == 1 => self.require(&operands[0], true),
            (BoolNode::Compare(difference, relation), true) => self.narrow_int(difference, side(*relation, 1.0)),
            (BoolNode::Compare(difference, relation), false) if is_total(difference) => {
                self.narrow_int(difference, side(relation.negated(), 1.0))
            }
            (BoolNode::Generated(generated, relation), _) => {
                self.require(&generated.expand_comparison(*relation), truth)
            }
            (BoolNode::Member(member), true) => self.narrow_int(&member.0, hull_of(&member.1)),
            (BoolNode::Global(global, arguments), true) => self.narrow_arguments(global, arguments),
            (BoolNode::Real(atom), _) => match (self.model.scaled.atom(atom).flatten(), &**atom) {
                (Some(scaled), _) => self.require(scaled, truth),
                (None, RealAtom::Compare(difference, relation)) if truth => {
                    self.narrow_real(difference, side(*relation, 0.0))
                }
                _ => Some(()),
            },
            _ => Some(()),
        }
    }

    fn narrow_int(&mut self, expr: &IntExpr, target: Interval) -> Narrowed {
        let terms: Vec<Interval> = self.terms(expr).collect();
        let mut later = vec![Interval::integer(expr.constant.into()); terms.len() + 1];
        (0..terms.len()).rev().for_each(|place| later[place] = later[place + 1] + terms[place]);
        later[0].meet(target).non_empty()?;
        let mut earlier = Interval::ZERO;
        for (place, (coefficient, term)) in expr.terms.iter().enumerate() {
            let share = target - earlier - later[place + 1];
            let values =
                if *coefficient == 0 { Interval::ENTIRE } else { share / Interval::integer((*coefficient).into()) };
            match term {
                Term::Var(x) => self.update(x.0.slot(), values.integers(), true)?,
                Term::Node(node) => self.narrow_node(node, values.integers().non_empty()?)?,
                Term::View(_) => {}
            }
            earlier = earlier + terms[place];
        }
        Some(())
    }

    fn narrow_node(&mut self, node: &IntNode, target: Interval) -> Narrowed {
        match node {
            IntNode::Binary(Operator::Mul, a, b) if is_square(a, b) => {
                self.narrow_int(a, self.int(a).with_magnitude(target.sqrt()))
            }
            IntNode::Binary(Operator::Mul, a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(a, b)| {
                let divisors = if target.contains(0.0) { Interval::ENTIRE } else { up_to(target.magnitude()) };
                self.narrow_int(a, divisors.with_product(self.int(b), target))
            }),
            IntNode::Binary(Operator::Div | Operator::DivEuclid, a, b) => {
                self.narrow_int(a, (target + NEARBY) * self.int(b))
            }
            IntNode::Binary(Operator::Rem | Operator::RemEuclid, ..) => Some(()),
            IntNode::Binary(Operator::Pow, a, b) => {
                let (base, exponent, size) = (self.int(a), self.int(b), target.abs().max(Interval::ONE));
                if exponent.lo() >= 1.0 {
                    self.narrow_int(a, up_to(size.powf(Interval::point(exponent.lo()).recip()).hi()))?;
                }
                self.narrow_int(
                    b,
                    Interval::at_most(if base.abs().lo() >= 2.0 { size.log2().hi() } else { f64::INFINITY }),
                )
            }
            IntNode::Abs(a) => self.narrow_int(a, self.int(a).with_magnitude(target)),
            IntNode::Max(operands) => {
                operands.iter().try_for_each(|a| self.narrow_int(a, Interval::at_most(target.hi())))
            }
            IntNode::Element(element) => {
                let mut indices = element.indices.iter().zip(&element.lengths);
                indices.try_for_each(|(index, length)| self.narrow_int(index, Interval::new(0.0, *length as f64)))
            }
            IntNode::FromBool(condition) => self.narrow_bool(condition, target.meet(TRUTHS)),
            IntNode::Generated(generated) => self.narrow_int(&generated.expand_value(), target),
            IntNode::Select(..) | IntNode::Derived(..) | IntNode::Invalid(_) => Some(()),
        }
    }

    fn narrow_real(&mut self, expr: &RealExpr, target: Interval) -> Narrowed {
        match &expr.node {
            RealNode::Named(x) => self.update(x.0.slot(), target, true),
            RealNode::Integer(integer) => self.narrow_int(integer, target),
            RealNode::Apply(operation, operands) => {
                let (mut function, mut bounds) = (step(*operation, operands.len()), self.reals(operands));
                function.evaluate(&bounds);
                function.narrow(target, &mut bounds)?;
                // Only the index of a choice is sure to be defined.
                let needed = if matches!(operation, Operation::Choice) { 1 } else { operands.len() };
                operands
                    .iter()
                    .zip(bounds)
                    .take(needed)
                    .try_for_each(|(operand, values)| self.narrow_real(operand, values))
            }
            RealNode::Constant(_) | RealNode::Declared(_) | RealNode::Invalid(_) => Some(()),
        }
    }

    /// A table or a circuit bounds its arguments. Its own propagator shows that.
    fn narrow_arguments(&mut self, global: &Arc<dyn Meaning>, arguments: &[IntExpr]) -> Narrowed {
        let bounds: Vec<Interval> = arguments.iter().map(|argument| self.int(argument)).collect();
        if bounds.iter().all(|values| values.is_subset(RANGE)) {
            return Some(());
        }
        let Some(ranges) = propagated_alone(global, &bounds) else { return Some(()) };
        arguments.iter().zip(ranges).try_for_each(|(argument, range)| self.narrow_int(argument, of_range(range)))
    }
}

fn propagated_alone(global: &Arc<dyn Meaning>, bounds: &[Interval]) -> Option<Vec<IntRange>> {
    let ranges = bounds.iter().map(|values| as_range(values.meet(RANGE).non_empty()?)).collect::<Option<Vec<_>>>()?;
    let mut model = Model::new();
    let xs: Vec<_> = ranges.iter().map(|range| model.int_var(range.lo..=range.hi)).collect();
    model.post(BoolExpr::of_node(BoolNode::Global(global.clone(), xs.iter().map(|x| x.into_int_expr()).collect())));
    model.check().ok()?;
    let mut engine = Engine::new(true, Budget::default().with_most_work(Some(1 << 24)));
    let flat = flatten(&model, Request::PLAIN, &mut engine.budget).ok()??;
    let loaded = Image::default().load(&flat, &mut engine).ok()??;
    (!engine.is_infeasible() && engine.propagate().is_ok()).then_some(())?;
    let range = |view| IntRange::new(engine.store().min(view), engine.store().max(view));
    xs.iter().map(|x| loaded.view(x.0).map(range).filter(|range| range.abs().hi <= MODEST)).collect()
}
