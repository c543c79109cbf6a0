//! Finds symmetries as automorphisms of a graph of the model, and breaks them by orbits: each variable of a base leads its
//! orbit under the symmetries that fix the earlier ones (Salvagnin, 2018).

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::arithmetic::{IntRange, Relation};
use crate::flat::{Constraint, Function, Kind, Test};
use crate::graph::{ColouredGraph, Edge};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::model::{Family, Operator};
use crate::presolve::{Presolver, Rule};

/// Vertices of one colour may change places.
#[derive(PartialEq, Eq, Hash)]
enum Colour {
    Unique(usize),
    Variable(Vec<IntRange>),
    Clause,
    AtMostOne,
    ExactlyOne,
    Xor,
    Row(Relation, i128),
    /// `a * x` and `a * y` are so related.
    Pair(Relation),
    Equality(i64),
    Max,
    Binary(Operator),
    Element(Vec<usize>),
    Choice,
    AllDifferent,
}

/// The part that a variable plays in a constraint.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Guard,
    Fails,
    Result,
    Any,
    At(usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Label {
    Term(i128),
    Lit { role: Role, is_negative: bool, bound: i64 },
    View { role: Role, factor: i64, offset: i64 },
}

fn number<T: Hash + Eq>(known: &mut FxHashMap<T, u32>, item: T) -> u32 {
    let next = known.len() as u32;
    *known.entry(item).or_insert(next)
}

fn of_lit(role: Role, lit: Lit) -> (Var, Label) {
    (lit.key.var(), Label::Lit { role, is_negative: lit.key.is_negative(), bound: lit.bound })
}

fn of_view(role: Role, x: View) -> (Var, Label) {
    (x.var(), Label::View { role, factor: i64::from(x.scale) * x.key.sign(), offset: x.offset })
}

/// The colour of the vertex of a row, which does not depend on the sign that an equation was written with.
fn describe_row(sum: &LinearSum, relation: Relation, ends: &mut Vec<(Var, Label)>) -> Colour {
    let signature = |sign: i128| {
        let mut coefficients: Vec<i128> = sum.terms.iter().map(|term| sign * term.0).collect();
        coefficients.sort_unstable();
        (sign * sum.constant, coefficients)
    };
    let order = if relation == Relation::Le { std::cmp::Ordering::Greater } else { signature(1).cmp(&signature(-1)) };
    let (is_pair, sign) = (order.is_eq() && sum.terms.len() == 2, if order.is_lt() { -1 } else { 1 });
    ends.extend(sum.terms.iter().map(|&(a, var)| (var, Label::Term(if is_pair { a.abs() } else { sign * a }))));
    if is_pair { Colour::Pair(relation) } else { Colour::Row(relation, sign * sum.constant) }
}

/// The colour of a constraint's vertex, or `None` if it is unlike any other. Its edges are added to `ends`.
fn describe(constraint: &Constraint, ends: &mut Vec<(Var, Label)>) -> Option<Colour> {
    let role = |is_ordered: bool, place: usize| if is_ordered { Role::At(place) } else { Role::Any };
    let (colour, lits, views): (_, &[Lit], &[View]) = match &constraint.kind {
        Kind::Clause(lits) => (Some(Colour::Clause), lits, &[]),
        Kind::AtMostOne(lits) => (Some(Colour::AtMostOne), lits, &[]),
        Kind::ExactlyOne(lits) => (Some(Colour::ExactlyOne), lits, &[]),
        Kind::Xor(lits) => (Some(Colour::Xor), lits, &[]),
        Kind::Linear(sum, relation) => (Some(describe_row(sum, *relation, ends)), &[], &[]),
        Kind::Equality { holds, x, value } => {
            (Some(Colour::Equality(*value)), std::slice::from_ref(holds), std::slice::from_ref(x))
        }
        Kind::Function(call) => {
            ends.push(of_view(Role::Result, call.result));
            match &call.function {
                Function::Max => (Some(Colour::Max), &[], &call.operands),
                Function::Binary(operator) => (Some(Colour::Binary(*operator)), &[], &call.operands),
                Function::Element(lengths) => (Some(Colour::Element(lengths.clone())), &[], &call.operands),
                Function::Choice(selectors) => (Some(Colour::Choice), selectors, &call.operands),
                Function::Derived(_) | Function::Generated(_) => (None, &[], &call.operands),
            }
        }
        Kind::Predicate(predicate) => {
            ends.push(of_lit(Role::Fails, predicate.fails));
            let is_known = matches!(&predicate.test, Test::Global(global) if global.family() == Family::AllDifferent);
            (is_known.then_some(Colour::AllDifferent), &[], &predicate.operands)
        }
        Kind::Reals(reals) => (None, &reals.guards, &reals.integers),
    };
    let is_ordered = match &colour {
        Some(Colour::Binary(operator)) => *operator != Operator::Mul,
        Some(colour) => matches!(colour, Colour::Element(_) | Colour::Choice),
        None => true,
    };
    ends.extend(lits.iter().enumerate().map(|(place, lit)| of_lit(role(is_ordered, place), *lit)));
    ends.extend(views.iter().enumerate().map(|(place, x)| of_view(role(is_ordered, place), *x)));
    ends.extend((constraint.guard != Lit::TRUE).then(|| of_lit(Role::Guard, constraint.guard)));
    colour
}

/// A vertex for each variable, and then one for each constraint.
fn graph(p: &Presolver) -> ColouredGraph {
    let (mut colours, mut labels, mut vertices, mut edges) = Default::default();
    let mut add_vertex = |vertices: &mut Vec<u32>, colour: Option<Colour>| {
        vertices.push(number(&mut colours, colour.unwrap_or(Colour::Unique(vertices.len()))));
    };
    for var in (0..p.flat.domains.len() as u32).map(Var) {
        add_vertex(
            &mut vertices,
            p.is_private(var).then(|| Colour::Variable(p.flat.domains.of(var).parts().collect())),
        );
    }
    let mut ends = Vec::new();
    for (_, constraint) in p.flat.iter() {
        let from = vertices.len() as u32;
        add_vertex(&mut vertices, describe(constraint, &mut ends));
        let edge = |(var, label): (Var, Label)| Edge { from, to: var.0, label: number(&mut labels, label) };
        Vec::extend(&mut edges, ends.drain(..).map(edge));
    }
    ColouredGraph::new(vertices, &edges)
}

pub(in crate::presolve) fn break_by_orbits(p: &mut Presolver) -> Option<()> {
    p.flat.open_variables().filter(|var| p.is_private(*var)).nth(1).filter(|_| !p.is_tiny())?;
    p.spend(16 * p.flat.size())?;
    let (graph, variables) = (graph(p), p.flat.domains.len() as u32);
    for orbit in graph.base_orbits(variables, &mut |work| p.spend(work)) {
        // The search tries low values first, and a Boolean that holds says more than one that does not.
        let leader = Var(orbit[0]);
        let relation = if p.is_binary(leader.key()) { Relation::Ge } else { Relation::Le };
        for &other in &orbit[1..] {
            p.add(Kind::linear(LinearSum::difference(leader.into(), Var(other).into()), relation));
            p.note(Rule::Symmetry);
        }
    }
    Some(())
}
