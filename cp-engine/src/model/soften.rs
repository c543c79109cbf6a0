//! A model turned into the question of how few of its constraints some values must violate.

use super::{AnyVar, Domain, ErrorKind, Model, Slot, count};

impl Model {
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

    /// A copy with the `given` values, where their domains allow, that holds as many of the constraints as it can.
    pub(crate) fn softened(&self, given: &[Option<i64>]) -> Model {
        let mut soft = self.clone();
        for (declared, value) in soft.variables.iter_mut().zip(given) {
            let allowed = value.filter(|value| declared.domain.contains(*value));
            if let Some(value) = allowed.or(declared.domain.is_empty().then_some(0)) {
                declared.domain = Domain::from(value..=value);
            }
        }
        soft.goals.clear();
        let constraints = std::mem::take(&mut soft.constraints);
        soft.maximize(count(constraints.into_iter().map(|constraint| constraint.expr)));
        soft
    }
}
