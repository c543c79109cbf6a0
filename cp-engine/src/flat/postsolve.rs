//! Takes a solution of a presolved model back to the variables that presolve removed.

use super::{Binding, Call, Constraint, Flat};
use crate::arithmetic::IntRange;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Point, Var, View};

/// How one removed variable gets its value from those that were still there.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    View(Var, View),
    Sum(Var, Box<LinearSum>),
    /// It is under the result.
    Function(Box<Call>),
    /// The literal says that the view has this value.
    Equality(Lit, View, i64),
    /// The literal is true only if one of these clauses, which had it, is false without it.
    Clauses(Lit, Vec<Vec<Lit>>),
    /// The literal is also true if the constraint would not hold without it.
    Repair(Lit, Box<Constraint>),
}

#[derive(Debug)]
pub(crate) struct Postsolve {
    /// In the order of removal.
    steps: Vec<Step>,
    /// The least value of each variable, which is right for those that are fixed.
    least: Vec<i64>,
    /// For each declared variable: what it is, and its bounds.
    declared: Vec<(Binding, IntRange)>,
}

impl Postsolve {
    pub fn new(steps: Vec<Step>, flat: &Flat) -> Postsolve {
        let domains = &flat.domains;
        let range = |binding: Binding| match binding {
            Binding::Int(x) => domains.range(x),
            Binding::Bool(lit) => IntRange::new(domains.is_true(lit).into(), (!domains.is_false(lit)).into()),
        };
        let least = (0..domains.len() as u32).map(|var| domains.lower(Var(var).key())).collect();
        Postsolve { steps, least, declared: flat.interface.bindings.iter().map(|it| (*it, range(*it))).collect() }
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Bounds of the declared variable at `index`.
    pub fn range(&self, index: usize) -> IntRange {
        self.declared[index].1
    }

    /// The value of each declared variable, given those of the open variables.
    pub fn solution(&self, open: impl Iterator<Item = (Var, i64)>) -> Vec<i64> {
        let values = self.point(open);
        self.declared.iter().map(|(binding, _)| binding.value(&Point(&values))).collect()
    }

    /// The same for each variable of the flat model.
    pub fn point(&self, open: impl Iterator<Item = (Var, i64)>) -> Vec<i64> {
        let mut values = self.least.clone();
        open.for_each(|(var, value)| values[var.index()] = value);
        for step in self.steps.iter().rev() {
            let at = &Point(&values);
            // The variable of a literal has two values.
            let making = |lit: Lit, truth: bool| (lit.key.var(), (lit.bound - i64::from(!truth)) * lit.key.sign());
            let (var, value) = match step {
                Step::View(var, view) => (*var, at.min(*view)),
                Step::Sum(var, sum) => (*var, sum.bounds(at).0 as i64),
                Step::Function(call) => {
                    let value = call.value(at).and_then(|value| call.result.to_var(value as i64));
                    (call.result.var(), value.expect("only a total function is removed"))
                }
                Step::Equality(lit, x, value) => making(*lit, at.min(*x) == *value),
                Step::Repair(lit, constraint) => making(*lit, at.is_true(*lit) || !constraint.holds(at)),
                Step::Clauses(lit, rests) => {
                    making(*lit, rests.iter().any(|rest| !rest.iter().any(|other| at.is_true(*other))))
                }
            };
            values[var.index()] = value;
        }
        values
    }
}
