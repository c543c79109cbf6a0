//! The constraints that make one float a function of others.

use std::rc::Rc;

use cp_engine::{IntVar, Model, RealExpr, real_element, sum};

use super::{Call, literal};
use crate::predicates::floats;
use crate::value::{FloatSet, Serial, Value};

pub enum Definition {
    /// The result of a function such as `float_times`.
    Function,
    /// An equation is solved for the term at this place.
    Linear(usize),
    /// One of these constants, at a new index.
    Listed(Vec<f64>),
}

/// Its terms and their total, if it is a linear equation.
fn equation(call: &Call) -> Option<(Vec<(f64, &Value)>, &Value)> {
    match (call.form.plain_name()?, &call.arguments[..]) {
        ("float_eq", [a, b]) => Some((vec![(1.0, a), (-1.0, b)], &Value::Float(0.0))),
        ("float_plus", [a, b, c]) => Some((vec![(1.0, a), (1.0, b), (-1.0, c)], &Value::Float(0.0))),
        ("float_lin_eq", [coefficients, xs, total]) if total.serial().is_none() => {
            Some((coefficients.get::<Vec<f64>>().ok()?.into_iter().zip(xs.elements().ok()?).collect(), total))
        }
        _ => None,
    }
}

/// The members of `ranges`, if each is a point.
pub fn points(ranges: &[(f64, f64)]) -> Option<Vec<f64>> {
    let mut points: Vec<f64> =
        ranges.iter().map(|(lo, hi)| (lo == hi && lo.is_finite()).then_some(*lo)).collect::<Option<_>>()?;
    points.sort_by(f64::total_cmp);
    points.dedup();
    (!points.is_empty()).then_some(points)
}

impl Definition {
    /// How `call` fixes `float`, which it mentions once, from its other arguments.
    pub fn of(call: &Call, float: Serial) -> Option<Definition> {
        if let Some((terms, _)) = equation(call) {
            return terms.iter().position(|(a, x)| x.serial() == Some(float) && *a != 0.0).map(Definition::Linear);
        }
        match (call.form.plain_name()?, &call.arguments[..]) {
            ("float_dom", [_, ends]) => {
                let ends: Vec<f64> = ends.get().ok()?;
                points(&Vec::from_iter(ends.chunks_exact(2).map(|pair| (pair[0], pair[1])))).map(Definition::Listed)
            }
            ("float_set_in", [_, set]) => points(&set.get::<Rc<FloatSet>>().ok()?).map(Definition::Listed),
            (name, arguments) => {
                let (result, _) = floats::function(name, arguments)?;
                (arguments[result].serial() == Some(float)).then_some(Definition::Function)
            }
        }
    }

    /// The value that `call` gives, unless this is a list.
    pub fn value(&self, call: &Call) -> Option<RealExpr> {
        match self {
            Definition::Function => Some(floats::function(call.form.plain_name()?, &call.arguments)?.1),
            Definition::Linear(place) => {
                let (mut terms, total) = equation(call)?;
                let (own, _) = terms.remove(*place);
                let others = terms.into_iter().map(|(a, x)| Some(literal::exact(-a) * x.get::<RealExpr>().ok()?));
                let rest: RealExpr = sum(others.chain([total.get().ok()]).collect::<Option<Vec<_>>>()?);
                Some(if own == 1.0 { rest } else { rest / literal::exact(own) })
            }
            Definition::Listed(_) => None,
        }
    }
}

/// One of `points`, and the index that chooses it.
pub fn choice(points: &[f64], model: &mut Model) -> (RealExpr, IntVar) {
    let index = model.int_var(0..points.len());
    (real_element(points.iter().map(|point| literal::exact(*point)), index), index)
}
