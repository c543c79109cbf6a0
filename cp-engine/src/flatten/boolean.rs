//! Boolean structure becomes clauses. A subexpression is tied to its literal only in the directions that matter.

use super::{Flattener, Polarity, Target};
use crate::flat::{Binding, Kind};
use crate::kernel::store::Lit;
use crate::model::expr::BoolNode;
use crate::model::{Body, BoolExpr, Slot};

impl<T: Target> Flattener<'_, T> {
    /// Makes `expr` equal `truth` whenever `when` is true.
    pub(super) fn impose(&mut self, when: Lit, expr: &BoolExpr, truth: bool) {
        if self.to.is_false(when) {
            return;
        }
        let model = self.model;
        let expr = model.resolve(expr);
        match (&expr.node, truth) {
            (BoolNode::Not(operand), _) => self.impose(when, operand, !truth),
            (BoolNode::And(operands), true) | (BoolNode::Or(operands), false) => {
                operands.iter().for_each(|operand| self.impose(when, operand, truth));
            }
            (BoolNode::And(_) | BoolNode::Or(_), _) => self.impose_some(when, expr, truth),
            (BoolNode::Iff(sides), _) => self.impose_same(when, sides, truth),
            (BoolNode::Implying(parts), true) => parts.iter().for_each(|part| self.impose(when, part, true)),
            (BoolNode::Implying(parts), false) => self.impose(when, &parts[0], false),
            (BoolNode::Lit(_) | BoolNode::Var(_), _) => {
                let lit = self.reify(expr, Polarity::only(truth), None);
                self.to.add_clause([!when, lit.with_sign(truth)]);
            }
            _ => self.impose_atom(when, expr, truth),
        }
    }

    /// Makes one of the alternatives of a disjunction hold.
    fn impose_some(&mut self, when: Lit, disjunction: &BoolExpr, truth: bool) {
        let (mut clause, mut compound) = (vec![!when], Vec::new());
        let mut waiting = vec![(disjunction, truth)];
        let model = self.model;
        while let Some((expr, truth)) = waiting.pop() {
            let expr = model.resolve(expr);
            match (&expr.node, truth) {
                (BoolNode::Not(operand), _) => waiting.push((operand, !truth)),
                (BoolNode::Or(operands), true) | (BoolNode::And(operands), false) => {
                    waiting.extend(operands.iter().rev().map(|operand| (operand, truth)));
                }
                (node, _) if matches!(node, BoolNode::Lit(_) | BoolNode::Var(_)) || model.is_literal(expr) => {
                    clause.push(self.reify(expr, Polarity::only(truth), None).with_sign(truth));
                }
                _ => compound.push((expr, truth)),
            }
        }
        if clause.iter().any(|lit| self.to.is_true(*lit)) {
            return;
        }
        clause.retain(|lit| !self.to.is_false(*lit));
        match (&clause[..], &compound[..]) {
            ([], &[(only, truth)]) => self.impose(Lit::TRUE, only, truth),
            (&[otherwise], &[(only, truth)]) => self.impose(!otherwise, only, truth),
            // One Boolean chooses between two alternatives.
            ([], &[first, second]) if !self.scope.separates_reals => {
                let choice = self.to.new_bool();
                self.impose(choice, first.0, first.1);
                self.impose(!choice, second.0, second.1);
            }
            _ => {
                for (expr, truth) in compound {
                    clause.push(self.reify(expr, Polarity::only(truth), None).with_sign(truth));
                }
                self.to.add_clause(clause);
            }
        }
    }

    fn impose_same(&mut self, when: Lit, [a, b]: &[BoolExpr; 2], same: bool) {
        let (a, b) = if self.model.is_literal(b) { (b, a) } else { (a, b) };
        let a = self.reify(a, Polarity::BOTH, None).with_sign(same);
        if !self.to.is_open(a) {
            self.impose(when, b, self.to.is_true(a));
        } else if self.to.is_true(when) {
            self.reify(b, Polarity::BOTH, Some(a));
        } else {
            let b = self.reify(b, Polarity::BOTH, None);
            self.to.add_clause([!when, !a, b]);
            self.to.add_clause([!when, a, !b]);
        }
    }

    /// A literal for `expr`. If `target` is given, it is that literal, and the polarity is both.
    pub(super) fn reify(&mut self, expr: &BoolExpr, polarity: Polarity, target: Option<Lit>) -> Lit {
        let model = self.model;
        let expr = model.resolve(expr);
        let lit = match &expr.node {
            BoolNode::Lit(lit) => *lit,
            BoolNode::Var(var) => match var.0.slot() {
                Slot::Declared(index) => match self.binding(index) {
                    Binding::Bool(lit) => lit,
                    Binding::Int(view) => view.at_least(1),
                },
                Slot::Defined(index) => match &model.definitions[index].body {
                    Body::Bool(body) => self.named_bool(index, body),
                    _ => unreachable!("a Boolean names a Boolean"),
                },
            },
            BoolNode::Not(operand) => !self.reify(operand, polarity.with_sign(false), target.map(|lit| !lit)),
            BoolNode::And(operands) | BoolNode::Or(operands) => {
                // A disjunction is the negated conjunction of the negations.
                let sign = matches!(expr.node, BoolNode::And(_));
                let lits = operands.iter().map(|operand| self.reify(operand, polarity, None).with_sign(sign)).collect();
                self.conjunction(lits, polarity.with_sign(sign), target.map(|lit| lit.with_sign(sign))).with_sign(sign)
            }
            BoolNode::Iff(sides) => {
                let [a, b] = sides.each_ref().map(|side| self.reify(side, Polarity::BOTH, None));
                self.equivalence(a, b, target)
            }
            BoolNode::Implying(parts) => self.reify(&parts[0], polarity, target),
            _ => self.reify_atom(expr, polarity, target),
        };
        if let Some(target) = target.filter(|target| *target != lit) {
            self.to.add_equivalence(target, lit);
        }
        lit
    }

    pub(super) fn named_bool(&mut self, index: usize, body: &BoolExpr) -> Lit {
        if let Some(lit) = self.scope.named_bools.get(&index) {
            return *lit;
        }
        let lit = self.reify(body, Polarity::BOTH, None);
        self.scope.named_bools.insert(index, lit);
        lit
    }

    /// A literal for all of `lits`: `target`, unless none is given or it needs no Boolean of its own.
    pub(super) fn conjunction(&mut self, mut lits: Vec<Lit>, polarity: Polarity, target: Option<Lit>) -> Lit {
        lits.retain(|lit| !self.to.is_true(*lit));
        if lits.iter().any(|lit| self.to.is_false(*lit)) {
            return Lit::FALSE;
        }
        if lits.len() <= 1 {
            return lits.pop().unwrap_or(Lit::TRUE);
        }
        let all = target.unwrap_or_else(|| self.to.new_bool());
        if polarity.positive {
            lits.iter().for_each(|&lit| self.to.add_clause([!all, lit]));
        }
        if polarity.negative {
            self.to.add_clause(lits.into_iter().map(|lit| !lit).chain([all]));
        }
        all
    }

    fn equivalence(&mut self, a: Lit, b: Lit, target: Option<Lit>) -> Lit {
        for (known, other) in [(a, b), (b, a)] {
            if !self.to.is_open(known) {
                return other.with_sign(self.to.is_true(known));
            }
        }
        let same = target.unwrap_or_else(|| self.to.new_bool());
        self.to.add(Lit::TRUE, Kind::Xor(vec![same, a, b]));
        same
    }
}
