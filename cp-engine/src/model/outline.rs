//! A model's variables and statements, as they are shown to people.

use fixedbitset::FixedBitSet;

use super::expr::BoolNode;
use super::{AnyVar, Declared, Goal, Handle, Model, Names, Origin, Slot, Validation, Valuation};
use crate::kernel::store::Lit;

/// What a statement asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// A constraint that must hold.
    Constraint,
    /// One that was already known to be true, or false, when it was stated.
    Constant(bool),
    /// One that may be violated.
    Soft,
    /// An objective.
    Objective,
}

/// Where a variable occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// In some constraint, hard or soft.
    Constrained,
    /// In an objective, and no constraint.
    OnlyInObjective,
    /// Nowhere.
    Unused,
}

/// A declared variable.
#[derive(Clone, Debug)]
pub struct VariableOutline<'a> {
    /// Its name, or one made from its place.
    pub name: String,
    /// Its declared values, or `None` if there are none.
    pub domain: Option<String>,
    /// Its declaration.
    pub origin: &'a Origin,
    /// Where it occurs.
    pub usage: Usage,
}

impl Model {
    /// Each constraint, then each soft constraint, then each objective.
    #[doc(hidden)]
    pub fn statements(&self) -> impl Iterator<Item = (&Origin, StatementKind)> {
        let constraints = self.constraints.iter().map(|constraint| match constraint.expr.node {
            BoolNode::Lit(lit) => (&constraint.origin, StatementKind::Constant(lit == Lit::TRUE)),
            _ => (&constraint.origin, StatementKind::Constraint),
        });
        let goals = self.goals.iter().map(|goal| &goal.origin).chain(self.real_goal.iter().map(|goal| &goal.origin));
        let soft = self.soft.iter().map(|soft| (&soft.origin, StatementKind::Soft));
        constraints.chain(soft).chain(goals.map(|origin| (origin, StatementKind::Objective)))
    }

    /// The same, with the name of each unknown that a loop variable held.
    #[doc(hidden)]
    pub fn named_statements(&self) -> impl Iterator<Item = (Origin, StatementKind)> {
        let names = self.names();
        self.statements().map(move |(origin, kind)| (names.resolve(origin), kind))
    }

    /// Where the statement at `place` in [`statements`](Model::statements) was written.
    pub(crate) fn statement(&self, place: usize) -> &Origin {
        let later = || self.statements().nth(place).expect("a source is a statement of its model").0;
        let soft = || self.soft.get(place - self.constraints.len()).map(|soft| &soft.origin);
        self.constraints.get(place).map(|constraint| &constraint.origin).or_else(soft).unwrap_or_else(later)
    }

    /// The values of each variable.
    #[cfg(test)]
    pub(crate) fn declared_values(&self) -> Vec<Vec<i64>> {
        let values = |declared: &Declared| declared.domain.parts().flat_map(|part| part.lo..=part.hi).collect();
        self.variables.iter().map(values).collect()
    }

    /// Each declared integer and Boolean.
    pub(crate) fn declared_variables(&self) -> impl ExactSizeIterator<Item = AnyVar> {
        let declared = self.variables.iter().enumerate();
        declared.map(|(index, declared)| AnyVar(Handle::new(declared.tag, Slot::Declared(index))))
    }

    /// Whether `x` is a variable, and not a named expression.
    pub(crate) fn is_declared(x: AnyVar) -> bool {
        matches!(x.0.slot(), Slot::Declared(_))
    }

    /// Where variables were declared.
    #[doc(hidden)]
    pub fn declarations(&self) -> &[Origin] {
        &self.declarations
    }

    /// The integers and Booleans, and then the reals.
    #[doc(hidden)]
    pub fn outline_variables(&self) -> Vec<VariableOutline<'_>> {
        let constrained = self.variables_met(|validation| {
            self.constraints.iter().for_each(|constraint| drop(validation.constraint(&constraint.expr)));
            self.soft.iter().for_each(|soft| drop(validation.handle(soft.holds.0)));
        });
        let optimised = self.variables_met(|validation| {
            self.goals.iter().flat_map(Goal::digits).for_each(|digit| drop(validation.operand(digit)));
            self.real_goal.iter().for_each(|goal| drop(validation.real(&goal.cost)));
        });
        let names = self.names();
        let integers = self.named_integers(&names).map(|(name, declared)| (name, declared.values(), declared.origin));
        let reals = self.reals.iter().enumerate().map(|(index, real)| {
            let domain = (!real.domain.is_empty()).then(|| format!("real {}", real.domain.outer));
            (names.of_real(real.var, index), domain, real.origin)
        });
        let outline = |(place, (name, domain, declaration))| {
            let usage = match (constrained.contains(place), optimised.contains(place)) {
                (true, _) => Usage::Constrained,
                (false, true) => Usage::OnlyInObjective,
                (false, false) => Usage::Unused,
            };
            VariableOutline { name, domain, origin: self.declaration(declaration), usage }
        };
        integers.chain(reals).enumerate().map(outline).collect()
    }

    /// The name and the value of each variable that is not hidden.
    pub(crate) fn name_values(&self, values: &Valuation) -> Vec<(String, String)> {
        let names = self.names();
        let integers = self.named_integers(&names).zip(&values.integers).filter(|((_, declared), _)| !declared.hidden);
        let integers = integers.map(|((name, declared), &value)| {
            (name, if declared.is_bool { (value == 1).to_string() } else { value.to_string() })
        });
        let reals = self.reals.iter().zip(values.reals.iter().flat_map(|reals| &reals.bounds)).enumerate();
        let reals = reals.filter(|(_, (real, _))| !real.hidden);
        integers
            .chain(reals.map(|(index, (real, bounds))| (names.of_real(real.var, index), bounds.to_string())))
            .collect()
    }

    fn named_integers(&self, names: &Names) -> impl Iterator<Item = (String, &Declared)> {
        let name = |index, declared: &Declared| names.of(AnyVar(Handle::new(declared.tag, Slot::Declared(index))));
        self.variables.iter().enumerate().map(move |(index, declared)| (name(index, declared), declared))
    }

    /// The places, with the reals after the integers, of the variables in what `visit` validates.
    fn variables_met(&self, visit: impl FnOnce(&mut Validation)) -> FixedBitSet {
        let mut validation = Validation::recording(self);
        visit(&mut validation);
        let integers = validation.declared();
        integers.into_iter().chain(validation.declared_reals.iter().map(|real| self.variables.len() + real)).collect()
    }
}

impl Declared {
    fn values(&self) -> Option<String> {
        const MOST_PARTS: usize = 12;
        if self.is_bool {
            return Some("bool".into());
        }
        let parts = self.domain.parts().enumerate().take(MOST_PARTS + 1).map(|(at, part)| match at {
            MOST_PARTS => format!("and more, up to {}", self.domain.range.hi),
            _ if part.is_point() => part.lo.to_string(),
            _ => format!("{}..={}", part.lo, part.hi),
        });
        (!self.domain.is_empty()).then(|| parts.collect::<Vec<_>>().join(", "))
    }
}
