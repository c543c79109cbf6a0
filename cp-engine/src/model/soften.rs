//! Soft constraints, and the copies of a model that explanations work on.

use std::ops::Range;
use std::sync::Arc;

use super::{
    AnyVar, BoolVar, DecimalCost, Domain, ErrorKind, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, Model, Origin,
    RealDomain, Slot, Strength, Validation, sum,
};
use crate::MAX_VALUE;
use crate::arithmetic::IntRange;

/// A constraint that may be violated, at a price.
#[derive(Clone, Debug)]
pub(crate) struct Soft {
    pub holds: BoolVar,
    weight: i64,
    /// The weight of this and all earlier ones.
    total: i64,
    pub origin: Origin,
}

impl Soft {
    /// Its weight if it is violated, and otherwise 0.
    pub fn cost(&self) -> IntExpr {
        (!self.holds).as_int() * self.weight
    }
}

impl Model {
    /// Adds a constraint that may be violated. The total weight of the violated ones is minimised, as the first
    /// objective.
    #[track_caller]
    pub fn post_soft(&mut self, weight: impl Integer, constraint: impl IntoBoolExpr) {
        self.post_soft_at(Origin::of_caller(), weight, constraint);
    }

    /// [`post_soft`](Model::post_soft), with the place where the constraint was written.
    pub fn post_soft_at(&mut self, origin: Origin, weight: impl Integer, constraint: impl IntoBoolExpr) {
        let (holds, weight) = (self.define_bool(constraint), weight.to_i128());
        let total = weight.saturating_add(self.soft.last().map_or(0, |last| last.total).into());
        match self.validate(|validation| validation.handle(holds.0)) {
            Err(kind) => self.report(kind, &origin),
            Ok(_) if self.real_goal.is_some() => self.report_second_objective(&origin),
            Ok(_) if weight < 0 => {
                self.report(
                    ErrorKind::InvalidArgument(format!("a weight cannot be negative, but is {weight}")),
                    &origin,
                );
            }
            Ok(_) if total > MAX_VALUE.into() => self.report(ErrorKind::Overflow, &origin),
            Ok(_) => self.soft.push(Soft { holds, weight: weight as i64, total: total as i64, origin }),
        }
    }

    /// The total weight of the violated soft constraints, if there are any soft ones.
    pub(crate) fn penalty(&self) -> Option<IntExpr> {
        (!self.soft.is_empty()).then(|| sum(self.soft.iter().map(Soft::cost)))
    }

    /// For each objective, the penalty first: whether it is maximised.
    pub(crate) fn senses(&self) -> impl Iterator<Item = bool> {
        (!self.soft.is_empty()).then_some(false).into_iter().chain(self.goals.iter().map(|goal| goal.maximize))
    }

    /// For each objective, the penalty first: the places of its digits among the costs, and its scale if it is a real.
    pub(crate) fn cost_places(&self) -> impl Iterator<Item = (Range<usize>, Option<&DecimalCost>)> {
        let penalty = (!self.soft.is_empty()).then_some((1, None));
        let goals = self.goals.iter().map(|goal| (goal.digits().count(), goal.decimal.as_deref()));
        penalty.into_iter().chain(goals).scan(0, |end, (count, decimal)| {
            *end += count;
            Some((*end - count..*end, decimal))
        })
    }

    /// Whether the first objective is an integer.
    pub(crate) fn has_integer_objective(&self) -> bool {
        self.cost_places().next().is_some_and(|(_, decimal)| decimal.is_none())
    }

    pub(crate) fn has_objective(&self) -> bool {
        self.senses().next().is_some()
    }

    /// Makes background of the constraints from this place on, so that no explanation blames them.
    #[doc(hidden)]
    pub fn make_background_from(&mut self, place: usize) {
        self.constraints.iter_mut().skip(place).for_each(|constraint| constraint.strength = Strength::Background);
    }

    /// Whether an explanation may blame the constraint at `place`.
    pub(crate) fn is_blamable(&self, place: usize) -> bool {
        self.constraints[place].strength == Strength::Hard
    }

    /// Whether the constraint at `place` can be put under a condition.
    pub(crate) fn is_guardable(&self, place: usize) -> bool {
        self.constraints[place].is_guardable
    }

    /// The value that `pairs` give each declared variable, if any.
    pub(crate) fn arrange(&self, pairs: &[(AnyVar, i64)]) -> Result<Vec<Option<i64>>, ErrorKind> {
        let mut values = vec![None; self.variables.len()];
        for &(x, value) in pairs {
            let Slot::Declared(index) = self.slot(x.0)? else {
                return Err(ErrorKind::InvalidArgument("a value is given to an expression, not a variable".into()));
            };
            if let Some(other) = values[index].replace(value).filter(|other| *other != value) {
                return Err(ErrorKind::InvalidArgument(format!("one variable is given both {other} and {value}")));
            }
        }
        Ok(values)
    }

    /// A copy with no objective, in which each constraint that has a price is soft.
    pub(crate) fn relaxed(&self, price: impl Fn(usize) -> Option<u64>) -> Model {
        let mut relaxed = self.clone();
        (relaxed.goals, relaxed.real_goal, relaxed.soft) = (Vec::new(), None, Vec::new());
        for (place, constraint) in std::mem::take(&mut relaxed.constraints).into_iter().enumerate() {
            match price(place) {
                Some(price) => relaxed.post_soft_at(constraint.origin, price, constraint.expr),
                None => relaxed.constraints.push(constraint),
            }
        }
        relaxed
    }

    /// Fixes variables to the `given` values, where their domains allow.
    pub(crate) fn pin(&mut self, given: &[Option<i64>]) {
        for (declared, value) in self.variables.iter_mut().zip(given) {
            let allowed = value.filter(|value| declared.domain.contains(*value));
            if let Some(value) = allowed.or(declared.domain.is_empty().then_some(0)) {
                declared.domain = Domain::from(value..=value);
            }
        }
    }

    /// Asks, as background, for the first objective to be better than `value`.
    pub(crate) fn demand_better_than(&mut self, value: i64) -> Result<(), ErrorKind> {
        let is_better = match (self.penalty(), self.goals.first()) {
            (Some(penalty), _) => penalty.lt(value),
            (None, Some(goal)) => {
                let limit = (if goal.maximize { -i128::from(value) } else { value.into() }).into_int_expr();
                match &goal.decimal {
                    Some(decimal) => decimal.written.clone().lt(limit.as_real()),
                    None => goal.cost.clone().lt(limit),
                }
            }
            (None, None) => return Err(ErrorKind::InvalidArgument("the model has no integer objective".into())),
        };
        self.post_background_at(Origin::of_caller(), is_better);
        Ok(())
    }

    /// A copy with no objective and only the constraints at `places`.
    pub(crate) fn excerpt(&self, places: impl Iterator<Item = usize>) -> Model {
        let constraints = places.map(|place| self.constraints[place].clone()).collect();
        let (variables, definitions) = (self.variables.clone(), self.definitions.clone());
        let (reals, has_continuous_atoms) = (self.reals.clone(), self.has_continuous_atoms);
        let (scaled, declarations) = (self.scaled.clone(), self.declarations.clone());
        Model { variables, reals, has_continuous_atoms, scaled, definitions, declarations, constraints, ..Model::new() }
    }

    /// A copy without the constraints that are under these labels.
    pub(crate) fn without(&self, labels: &[Arc<str>]) -> Model {
        let mut rest = self.clone();
        rest.constraints.retain(|constraint| !labels.iter().any(|label| constraint.origin.is_under(label)));
        rest
    }

    /// The declarations of the numbers in the constraints, and of any that has an empty domain, by number.
    pub(crate) fn mentioned_declarations(&self) -> Vec<u32> {
        let mut validation = Validation::recording(self);
        self.constraints.iter().for_each(|constraint| drop(validation.constraint(&constraint.expr)));
        let empty = (0..self.variables.len()).filter(|index| self.variables[*index].domain.is_empty());
        let variables = validation.declared().into_iter().chain(empty).map(|index| &self.variables[index]);
        let mut numbers: Vec<u32> =
            variables.filter(|declared| !declared.is_bool).map(|declared| declared.origin).collect();
        let empty = self.reals.iter().filter(|real| real.domain.is_empty());
        numbers.extend(
            validation.declared_reals.iter().map(|index| &self.reals[*index]).chain(empty).map(|real| real.origin),
        );
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    pub(crate) fn declaration(&self, number: u32) -> &Origin {
        &self.declarations[number as usize]
    }

    /// A copy in which the numbers of one declaration reach far beyond their domains, unless that could overflow or
    /// upset a user's propagator.
    pub(crate) fn widened(&self, declaration: u32) -> Option<Model> {
        const MARGIN: i64 = 1 << 20;
        let mut wide = self.clone();
        for declared in wide.variables.iter_mut().filter(|declared| declared.origin == declaration && !declared.is_bool)
        {
            let range = declared.domain.range;
            let margin = MARGIN + range.abs().hi;
            let range = IntRange::new(range.lo - margin, range.hi + margin).meet(IntRange::new(-MAX_VALUE, MAX_VALUE));
            let domain = Domain::from(range.lo..=range.hi);
            declared.domain = if declared.domain.is_open() { domain.open_at_limits() } else { domain };
        }
        for real in wide.reals.iter_mut().filter(|real| real.origin == declaration) {
            let reach = MARGIN as f64 + 2.0 * real.domain.outer.magnitude().max(0.0);
            real.domain = RealDomain::new(-reach..=reach).precision(real.domain.precision);
        }
        for index in 0..wide.definitions.len() {
            let mut summary = Validation::new(&wide).body(&wide.definitions[index].body).map_err(Box::new);
            wide.definitions[index].checkpoint = wide.definitions[index].body.takes_checkpoint(&mut summary);
            wide.definitions[index].summary = summary;
        }
        let mut validation = Validation::recording(&wide);
        let is_valid = wide.constraints.iter().all(|constraint| validation.constraint(&constraint.expr).is_ok());
        validation.declared();
        (is_valid && !validation.met_custom).then_some(wide)
    }
}
