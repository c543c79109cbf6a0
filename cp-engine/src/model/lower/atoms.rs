//! The leaves of Boolean structure: comparisons, membership and global constraints.

use std::sync::Arc;

use super::checker::Checker;
use super::pieces::canonical;
use super::{Definedness, Lowering, Polarity};
use crate::arithmetic::Relation;
use crate::model::expr::BoolNode;
use crate::model::real::RealAtom;
use crate::model::shape::Instance;
use crate::model::{BoolExpr, Domain, Global};
use crate::primitives::fused::Demand;
use crate::primitives::linear::{self, LinearSum};
use crate::store::{Lit, View};

/// Comparisons of up to this many variables share a literal with their copies and negations.
const MAX_SHARED_TERMS: usize = 3;

/// A leaf whose operands have been lowered.
enum Atom {
    Linear(LinearSum, Relation),
    Member(View, Domain),
    Global(Arc<dyn Global>, Vec<View>),
    Generated(Instance, Relation),
    Real(Arc<RealAtom>),
}

impl Lowering<'_> {
    pub(super) fn impose_atom(&mut self, when: Lit, expr: &BoolExpr, truth: bool) {
        let model = self.model;
        let mut defined = Definedness::required_if(truth && self.store().is_true(when));
        if let (BoolNode::Compare(difference, Relation::Eq), true) = (&expr.node, defined.required)
            && let Some((node, result)) = model.as_assignment(difference)
            && let result = self.sum(&result, &mut defined)
            && result.range(self.store()).is_some()
        {
            let result = self.view_of(result);
            self.node(node, &mut defined, Some(result));
            return;
        }
        let atom = self.prepare(expr, &mut defined);
        if truth {
            defined.conditions.iter().for_each(|&condition| self.engine.add_clause([!when, condition]));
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
        let is_separated = self.known.separates_reals && matches!(atom, Atom::Real(_));
        let polarity = if is_separated { Polarity::BOTH } else { polarity };
        let known = match &atom {
            Atom::Linear(sum, relation) => linear::as_literal(self.engine, sum, *relation),
            _ => None,
        };
        let form = match &atom {
            Atom::Linear(sum, relation) if known.is_none() && sum.terms.len() <= MAX_SHARED_TERMS => {
                self.presolver.map(|_| canonical(sum, *relation))
            }
            _ => None,
        };
        let shared = form.as_ref().and_then(|(form, sign)| Some(self.known.comparisons.get(form)?.with_sign(*sign)));
        let lit = known.or(shared).unwrap_or_else(|| {
            let lit = target.filter(|_| defined.conditions.is_empty()).unwrap_or_else(|| self.engine.new_bool());
            let direction = |needed: bool, lit: Lit| if needed { lit } else { Lit::FALSE };
            self.post_atom(atom, direction(polarity.positive, lit), direction(polarity.negative, !lit));
            let exact = form.filter(|_| polarity == Polarity::BOTH);
            self.known.comparisons.extend(exact.map(|(form, sign)| (form, lit.with_sign(sign))));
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
                Atom::Global(global.clone(), arguments.iter().map(|argument| self.operand(argument, defined)).collect())
            }
            BoolNode::Generated(generated, relation) => match self.instantiate(generated, defined) {
                Some(instance) => Atom::Generated(instance, *relation),
                None => self.prepare(&generated.expand_comparison(*relation), defined),
            },
            BoolNode::Real(atom) => Atom::Real(atom.clone()),
            _ => {
                // Only a global constraint's own decomposition can have got past validation.
                self.overflowed = true;
                Atom::Linear(LinearSum::default(), Relation::Eq)
            }
        }
    }

    /// Makes `atom` hold when `holds` is true, and fail when `fails` is true.
    fn post_atom(&mut self, atom: Atom, holds: Lit, fails: Lit) {
        let (may_hold, may_fail) = (!self.store().is_false(holds), !self.store().is_false(fails));
        match atom {
            Atom::Linear(sum, relation) => {
                if may_fail {
                    self.post_linear(fails, sum.clone(), relation.negated());
                }
                self.post_linear(holds, sum, relation);
            }
            Atom::Real(atom) => self.post_real(&atom, holds, fails),
            Atom::Member(x, domain) => self.post_member(x, &domain, holds, fails),
            Atom::Generated(instance, relation) => {
                (instance.post)(self.engine, &instance.leaves, Demand { relation, holds, fails });
            }
            Atom::Global(global, arguments) => {
                if may_hold {
                    global.post(&arguments, holds, self);
                }
                if may_fail {
                    global.post_negated(&arguments, fails, self);
                }
                if may_fail || self.store().is_open(holds) {
                    self.engine.add_propagator(Checker { global, arguments, holds, fails });
                }
            }
        }
    }

    fn post_linear(&mut self, when: Lit, sum: LinearSum, relation: Relation) {
        if !(self.store().is_true(when) && self.hold_back(&sum, relation)) {
            linear::post(self.engine, when, sum, relation);
        }
    }

    fn post_member(&mut self, x: View, domain: &Domain, holds: Lit, fails: Lit) {
        self.engine.add_clause([!holds, x.at_least(domain.range.lo)]);
        self.engine.add_clause([!holds, x.at_most(domain.range.hi)]);
        if !self.store().is_false(holds) {
            domain.gaps().iter().for_each(|gap| self.engine.exclude_when(holds, x, *gap));
        }
        if !self.store().is_false(fails) {
            domain.parts().for_each(|part| self.engine.exclude_when(fails, x, part));
        }
        // With holes known, the values that are left can decide the literal before `x` is fixed.
        for (lit, inside) in [(holds, true), (fails, false)] {
            if self.store().is_open(lit) && self.store().size(x) <= 64 && !domain.gaps().is_empty() {
                let values: Vec<i64> = self.store().values(x).filter(|v| domain.contains(*v) == inside).collect();
                let supports: Vec<Lit> = values.into_iter().map(|value| self.engine.equals(x, value)).collect();
                self.engine.add_clause(supports.into_iter().chain([!lit]));
            }
        }
    }
}
