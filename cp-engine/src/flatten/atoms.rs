//! The leaves of Boolean structure: comparisons, membership and global constraints.

use std::sync::Arc;

use super::{Definedness, Flattener, Polarity, Target};
use crate::arithmetic::Relation;
use crate::flat::{Kind, Test};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, View};
use crate::model::expr::BoolNode;
use crate::model::real::RealAtom;
use crate::model::{BoolExpr, Domain, Family};

/// A leaf whose operands have been lowered.
enum Atom {
    Linear(LinearSum, Relation),
    Member(View, Domain),
    Predicate(Test, Vec<View>),
    Real(Arc<RealAtom>),
}

impl<T: Target> Flattener<'_, T> {
    pub(super) fn impose_atom(&mut self, when: Lit, expr: &BoolExpr, truth: bool) {
        let model = self.model;
        let mut defined = Definedness::required_if(truth && self.to.is_true(when));
        if let (BoolNode::Compare(difference, Relation::Eq), true) = (&expr.node, defined.required)
            && let Some((node, result)) = model.as_assignment(difference)
            && let result = self.sum(&result, &mut defined)
            && result.range(self.to).is_some()
        {
            let result = self.view_of(result);
            self.node(node, &mut defined, Some(result));
            return;
        }
        let atom = self.prepare(expr, &mut defined);
        if truth {
            defined.conditions.iter().for_each(|&condition| self.to.add_clause([!when, condition]));
            self.post_atom(atom, when, Lit::FALSE);
        } else {
            defined.conditions.push(when);
            let when_defined = self.conjunction(defined.conditions, Polarity::only(false), None);
            self.post_atom(atom, Lit::FALSE, when_defined);
        }
    }

    pub(super) fn reify_atom(&mut self, expr: &BoolExpr, polarity: Polarity, target: Option<Lit>) -> Lit {
        let mut defined = Definedness::default();
        let atom = self.prepare(expr, &mut defined);
        let is_separated = self.scope.separates_reals && matches!(atom, Atom::Real(_));
        let polarity = if is_separated { Polarity::BOTH } else { polarity };
        let known = match &atom {
            Atom::Linear(sum, relation) => self.to.as_literal(sum, *relation),
            _ => None,
        };
        let form = match &atom {
            Atom::Linear(sum, relation) if known.is_none() && sum.terms.len() <= self.params.flatten_shared_terms => {
                self.scope.merges.then(|| canonical(sum, *relation))
            }
            _ => None,
        };
        let shared = form
            .as_ref()
            .and_then(|(form, sign)| Some(self.to.subexpressions().comparisons.get(form)?.with_sign(*sign)));
        let lit = known.or(shared).unwrap_or_else(|| {
            let lit = target.filter(|_| defined.conditions.is_empty()).unwrap_or_else(|| self.to.new_bool());
            let direction = |needed: bool, lit: Lit| if needed { lit } else { Lit::FALSE };
            self.post_atom(atom, direction(polarity.positive, lit), direction(polarity.negative, !lit));
            let exact = form.filter(|_| polarity == Polarity::BOTH);
            self.to.subexpressions().comparisons.extend(exact.map(|(form, sign)| (form, lit.with_sign(sign))));
            lit
        });
        if defined.conditions.is_empty() {
            return lit;
        }
        defined.conditions.push(lit);
        self.conjunction(defined.conditions, polarity, target)
    }

    fn prepare(&mut self, expr: &BoolExpr, defined: &mut Definedness) -> Atom {
        match &expr.node {
            BoolNode::Compare(difference, relation) => Atom::Linear(self.sum(difference, defined), *relation),
            BoolNode::Member(member) => Atom::Member(self.operand(&member.0, defined), member.1.clone()),
            BoolNode::Global(global, arguments) => {
                let operands = arguments.iter().map(|argument| self.operand(argument, defined)).collect();
                Atom::Predicate(Test::Global(global.clone()), operands)
            }
            BoolNode::Generated(generated, relation) => match self.instantiate(generated, defined) {
                Some((views, _)) => Atom::Predicate(Test::Generated((**generated).clone(), *relation), views),
                None => self.prepare(&generated.expand_comparison(*relation), defined),
            },
            BoolNode::Real(atom) => Atom::Real(atom.clone()),
            _ => {
                self.overflow();
                Atom::Linear(LinearSum::default(), Relation::Eq)
            }
        }
    }

    /// Makes `atom` hold when `holds` is true, and fail when `fails` is true.
    fn post_atom(&mut self, atom: Atom, holds: Lit, fails: Lit) {
        let may_fail = !self.to.is_false(fails);
        match atom {
            Atom::Linear(sum, relation) => {
                if may_fail {
                    self.to.add_linear(fails, sum.clone(), relation.negated());
                }
                self.to.add_linear(holds, sum, relation);
            }
            Atom::Real(atom) => self.post_real(&atom, holds, fails),
            Atom::Member(x, domain) => self.post_member(x, &domain, holds, fails),
            Atom::Predicate(test, operands) => {
                let family = if let Test::Global(global) = &test { Some(global.family()) } else { None };
                let lits = || operands.iter().map(|x| x.at_least(1)).collect();
                match family.filter(|_| self.to.is_true(holds) && !may_fail) {
                    Some(Family::AtMostOne) => self.to.add(Lit::TRUE, Kind::AtMostOne(lits())),
                    Some(Family::ExactlyOne) => self.to.add(Lit::TRUE, Kind::ExactlyOne(lits())),
                    _ => self.to.add(holds, Kind::predicate(test, operands, fails)),
                }
            }
        }
    }

    fn post_member(&mut self, x: View, domain: &Domain, holds: Lit, fails: Lit) {
        self.to.add_clause([!holds, x.at_least(domain.range.lo)]);
        self.to.add_clause([!holds, x.at_most(domain.range.hi)]);
        if !self.to.is_false(holds) {
            domain
                .gaps()
                .iter()
                .for_each(|gap| self.to.exclude_when(holds, x, *gap, self.params.flatten_listed_values));
        }
        if !self.to.is_false(fails) {
            domain.parts().for_each(|part| self.to.exclude_when(fails, x, part, self.params.flatten_listed_values));
        }
        // With holes known, the values that are left can decide the literal before `x` is fixed.
        for (lit, inside) in [(holds, true), (fails, false)] {
            if self.to.is_open(lit) && self.to.size(x) <= 64 && !domain.gaps().is_empty() {
                let mut values = self.to.values(x, self.to.range(x));
                values.retain(|value| domain.contains(*value) == inside);
                let supports: Vec<Lit> = values.into_iter().map(|value| self.to.equals(x, value)).collect();
                self.to.add_clause(supports.into_iter().chain([!lit]));
            }
        }
    }
}

/// The form that `sum relation 0` shares with its mirror image and its negation, and whether it says the same.
fn canonical(sum: &LinearSum, relation: Relation) -> ((LinearSum, Relation), bool) {
    let is_mirrored = sum.terms.first().is_some_and(|term| term.0 < 0);
    let sum = if is_mirrored { -sum.clone() } else { sum.clone() };
    match (relation, is_mirrored) {
        (Relation::Eq | Relation::Ne, _) => ((sum, Relation::Eq), relation == Relation::Eq),
        (Relation::Le, false) | (Relation::Ge, true) => ((sum, Relation::Le), true),
        (Relation::Gt, false) | (Relation::Lt, true) => ((sum, Relation::Le), false),
        (Relation::Lt, false) | (Relation::Gt, true) => ((sum.plus(1), Relation::Le), true),
        (Relation::Ge, false) | (Relation::Le, true) => ((sum.plus(1), Relation::Le), false),
    }
}
