//! Linear inequalities that have an integer solution have a small one (von zur Gathen and Sieveking, 1978).
//!
//! Once the bounded variables are fixed and each `if`, `max` or disjunction has gone one way, a piecewise linear model is
//! such a system. With `n` unknowns, constants up to `b` and subdeterminants up to `d`, every integer solution is one
//! within `(n + 1)² (b + 1) d`, plus whole steps of at most that size along which it stays one. Rows that are differences
//! are totally unimodular, so `d` is at most the product of the norms of `n` of the other rows.

use std::collections::HashMap;

use super::Item;
use super::implied::Implied;
use crate::arithmetic::MAX_VALUE;
use crate::model::expr::{BoolNode, IntNode, Operator, Term};
use crate::model::real::{RealAtom, RealNode};
use crate::model::{Body, BoolExpr, Domain, Family, IntExpr, RealExpr, Slot};
use crate::real::interval::Interval;

/// A free variable, or a value that is computed from some.
type Unknown = usize;

/// A sum of unknowns, and of a constant that depends on the bounded variables.
#[derive(Clone, Default)]
struct Form {
    terms: Vec<(f64, Unknown)>,
    /// The greatest magnitude of the constant.
    reach: f64,
}

impl Form {
    fn within(values: Interval) -> Form {
        Form { terms: Vec::new(), reach: values.non_empty().map_or(0.0, Interval::magnitude) }
    }

    fn of(unknown: Unknown) -> Form {
        Form { terms: vec![(1.0, unknown)], reach: 0.0 }
    }

    fn plus(mut self, factor: f64, other: &Form) -> Form {
        if factor != 0.0 {
            self.terms.extend(other.terms.iter().map(|(a, unknown)| (factor * a, *unknown)));
            self.reach += factor.abs() * other.reach;
        }
        self
    }

    fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.0.abs()).sum()
    }
}

/// Unknowns that share rows, and those rows.
#[derive(Default)]
struct Component {
    unknowns: usize,
    reach: f64,
    norms: Vec<f64>,
}

impl Component {
    fn bound(mut self) -> f64 {
        self.norms.sort_by(|a, b| b.total_cmp(a));
        let determinant: f64 = self.norms.iter().take(self.unknowns).product();
        // A strict inequality adds 1 to a constant.
        (self.unknowns as f64 + 1.0).powi(2) * (self.reach + 2.0) * determinant
    }
}

struct Rows<'a> {
    implied: &'a Implied<'a>,
    /// Of the free variables, and the names that depend on them.
    forms: HashMap<Slot, Form>,
    /// A forest, with a tree for each component.
    parents: Vec<Unknown>,
    /// One unknown of each row, the row's norm, and the reach of its constant.
    rows: Vec<(Unknown, f64, f64)>,
}

/// The free variables that may be needed beyond the range, when `known` solutions are within it and no more.
pub(super) fn suspects(implied: &Implied, known: u64) -> Vec<usize> {
    let (model, free) = (implied.model, Vec::from_iter(implied.free()));
    if free.is_empty() {
        return free;
    }
    let forms = free.iter().enumerate().map(|(unknown, index)| (Slot::Declared(*index), Form::of(unknown))).collect();
    let mut rows = Rows { implied, forms, parents: (0..free.len()).collect(), rows: Vec::new() };
    free.iter()
        .enumerate()
        .for_each(|(unknown, index)| rows.member(Form::of(unknown), &model.variables[*index].domain));

    let mut is_used = vec![false; model.definitions.len()];
    let mark = |item: Item, is_used: &mut [bool]| {
        model.mentioned(item).into_iter().for_each(|slot| {
            if let Slot::Defined(index) = slot {
                is_used[index] = true
            }
        });
    };
    (0..model.constraints.len()).for_each(|place| mark(Item::Constraint(place), &mut is_used));
    for index in (0..is_used.len()).rev() {
        if is_used[index] {
            mark(Item::Definition(index), &mut is_used);
        }
    }
    (0..is_used.len()).filter(|index| is_used[*index]).for_each(|index| rows.define(index));
    model.constraints.iter().for_each(|constraint| rows.boolean(&constraint.expr));

    let mut components = HashMap::<Unknown, Component>::new();
    (0..rows.parents.len()).for_each(|unknown| components.entry(rows.root(unknown)).or_default().unknowns += 1);
    for (unknown, norm, reach) in std::mem::take(&mut rows.rows) {
        let component = components.entry(rows.root(unknown)).or_default();
        component.reach = component.reach.max(reach);
        component.norms.extend((norm > 1.0).then_some(norm));
    }
    // A step would give more solutions within the range than are known. Half the range covers any rounding here.
    let is_small = |component: Component| component.bound() * (known as f64 + 2.0) <= MAX_VALUE as f64 / 2.0;
    let is_small: HashMap<_, _> = components.into_iter().map(|(root, component)| (root, is_small(component))).collect();
    free.into_iter().enumerate().filter(|(unknown, _)| !is_small[&rows.root(*unknown)]).map(|it| it.1).collect()
}

impl Rows<'_> {
    fn root(&mut self, mut unknown: Unknown) -> Unknown {
        while self.parents[unknown] != unknown {
            self.parents[unknown] = self.parents[self.parents[unknown]];
            unknown = self.parents[unknown];
        }
        unknown
    }

    fn fresh(&mut self) -> Form {
        self.parents.push(self.parents.len());
        Form::of(self.parents.len() - 1)
    }

    fn row_of_norm(&mut self, form: &Form, norm: f64) {
        let Some(&(_, first)) = form.terms.first() else { return };
        for (_, unknown) in &form.terms {
            let root = self.root(*unknown);
            self.parents[root] = self.root(first);
        }
        self.rows.push((first, norm, form.reach));
    }

    /// `form` is compared with zero.
    fn row(&mut self, form: &Form) {
        let is_difference =
            matches!(form.terms[..], [_]) || matches!(form.terms[..], [a, b] if a.0 == -b.0 && a.0.abs() < 1e15);
        self.row_of_norm(form, if is_difference { 1.0 } else { form.norm() });
    }

    /// `form` takes part in something that is not linear.
    fn give_up(&mut self, form: &Form) {
        self.row_of_norm(form, f64::INFINITY);
    }

    fn member(&mut self, form: Form, domain: &Domain) {
        let gaps = domain.gaps().iter().flat_map(|gap| [gap.lo, gap.hi]);
        let ends = domain.stated_ends().into_iter().flatten().chain(gaps);
        let reach = ends.map(i64::abs).max().unwrap_or(0) as f64;
        self.row(&Form { reach: form.reach + reach, ..form });
    }

    fn define(&mut self, index: usize) {
        match &self.implied.model.definitions[index].body {
            Body::Int(expr) => {
                let form = self.int(expr);
                // A long form gets an unknown, so that a chain of names stays linear in size.
                let form = if form.terms.len() > 2 { self.one_of(&[form]) } else { form };
                self.forms.insert(Slot::Defined(index), form);
            }
            Body::Bool(expr) => self.boolean(expr),
            Body::Real(expr) => self.real(expr),
        }
    }

    /// A value that equals one of `forms`, and may be compared with each.
    fn one_of(&mut self, forms: &[Form]) -> Form {
        if forms.iter().all(|form| form.terms.is_empty()) {
            return Form { terms: Vec::new(), reach: forms.iter().map(|form| form.reach).fold(0.0, f64::max) };
        }
        let value = self.fresh();
        forms.iter().for_each(|form| self.row(&form.clone().plus(-1.0, &value)));
        value
    }

    /// `product` is `form` times some number in `factors`.
    fn multiple(&mut self, product: Form, form: &Form, factors: Interval) {
        let row = product.plus(-Form::within(factors).reach, form);
        if factors.is_subset(Interval::new(0.0, 1.0)) { self.row(&row) } else { self.row_of_norm(&row, row.norm()) }
    }

    fn ints<'e>(&mut self, exprs: impl IntoIterator<Item = &'e IntExpr>) -> Vec<Form> {
        exprs.into_iter().map(|expr| self.int(expr)).collect()
    }

    fn int(&mut self, expr: &IntExpr) -> Form {
        let constant = Form::within(Interval::integer(expr.constant.into()));
        expr.terms.iter().fold(constant, |total, (coefficient, term)| {
            let part = match term {
                Term::Var(x) => self
                    .forms
                    .get(&x.0.slot())
                    .cloned()
                    .unwrap_or_else(|| Form::within(self.implied.values(x.0.slot()))),
                Term::Node(node) => self.node(node),
                Term::View(_) => Form::within(Interval::ENTIRE),
            };
            total.plus(*coefficient as f64, &part)
        })
    }

    fn node(&mut self, node: &IntNode) -> Form {
        let operands = match node {
            IntNode::Binary(operator, a, b) => {
                let forms = self.ints([a, b]);
                let (own, other) = match (operator, forms[0].terms.is_empty(), forms[1].terms.is_empty()) {
                    (Operator::Mul, true, false) => (&forms[1], a),
                    (Operator::Pow, ..) | (_, true, _) | (_, _, false) => return self.opaque(node, &forms),
                    _ => (&forms[0], b),
                };
                return self.by_bounded(*operator, own, self.implied.int(other));
            }
            IntNode::Abs(a) => {
                let form = self.int(a);
                vec![Form::default().plus(-1.0, &form), form]
            }
            IntNode::Max(operands) => self.ints(operands),
            IntNode::Element(element) => {
                for (index, length) in element.indices.iter().zip(&element.lengths) {
                    let form = self.int(index);
                    self.member(form, &Domain::from(0..=*length));
                }
                self.ints(element.cells.iter().flatten())
            }
            IntNode::Select(condition, a, b) => {
                self.boolean(condition);
                self.ints([a, b])
            }
            IntNode::FromBool(condition) => {
                self.boolean(condition);
                return Form::within(Interval::ONE);
            }
            IntNode::Derived(_, arguments) => {
                let forms = self.ints(arguments);
                return self.opaque(node, &forms);
            }
            IntNode::Generated(generated) => return self.int(&generated.expand_value()),
            IntNode::Invalid(_) => Vec::new(),
        };
        self.one_of(&operands)
    }

    /// A node that is only understood on bounded operands.
    fn opaque(&mut self, node: &IntNode, operands: &[Form]) -> Form {
        operands.iter().for_each(|operand| self.give_up(operand));
        Form::within(self.implied.node(node))
    }

    /// `form` times, or divided by, a bounded `operand`.
    fn by_bounded(&mut self, operator: Operator, form: &Form, operand: Interval) -> Form {
        let (value, remainder) = (self.fresh(), Form::within(operand));
        if operator == Operator::Mul {
            self.multiple(value.clone(), form, operand);
            return value;
        }
        // Rounding depends on the sign.
        self.row(form);
        self.multiple(form.clone().plus(1.0, &remainder), &value, operand);
        if matches!(operator, Operator::Rem | Operator::RemEuclid) { remainder } else { value }
    }

    fn boolean(&mut self, expr: &BoolExpr) {
        match &expr.node {
            BoolNode::Lit(_) | BoolNode::Var(_) | BoolNode::Invalid(_) => {}
            BoolNode::Not(operand) => self.boolean(operand),
            BoolNode::And(operands) | BoolNode::Or(operands) => operands.iter().for_each(|it| self.boolean(it)),
            BoolNode::Iff(sides) => sides.iter().for_each(|side| self.boolean(side)),
            BoolNode::Implying(sides) => self.boolean(&sides[0]),
            BoolNode::Compare(difference, _) => {
                let form = self.int(difference);
                self.row(&form);
            }
            BoolNode::Member(member) => {
                let form = self.int(&member.0);
                self.member(form, &member.1);
            }
            BoolNode::Generated(generated, relation) => self.boolean(&generated.expand_comparison(*relation)),
            BoolNode::Global(global, arguments) => {
                let forms = self.ints(arguments);
                if global.family() != Family::AllDifferent {
                    return forms.iter().for_each(|form| self.give_up(form));
                }
                let reach = forms.iter().map(|form| form.reach).fold(0.0, f64::max);
                let free = forms.into_iter().filter(|form| !form.terms.is_empty());
                let terms = free.flat_map(|form| self.one_of(&[form]).terms).collect();
                self.row_of_norm(&Form { terms, reach }, 1.0);
            }
            BoolNode::Real(atom) => match (self.implied.model.scaled.atom(atom).flatten(), &**atom) {
                (Some(scaled), _) => self.boolean(scaled),
                (None, RealAtom::Compare(difference, _)) => self.real(difference),
                (None, RealAtom::AtLeast(_, conditions)) => conditions.iter().for_each(|it| self.boolean(it)),
            },
        }
    }

    fn real(&mut self, expr: &RealExpr) {
        match &expr.node {
            RealNode::Integer(integer) => {
                let form = self.int(integer);
                self.give_up(&form);
            }
            RealNode::Apply(_, operands) => operands.iter().for_each(|operand| self.real(operand)),
            RealNode::Constant(_) | RealNode::Declared(_) | RealNode::Named(_) | RealNode::Invalid(_) => {}
        }
    }
}
