//! The integer and Boolean builtins of FlatZinc.

use std::iter;
use std::rc::Rc;

use cp_engine::constraints::{Consistency, domain_sum};
use cp_engine::{BoolExpr, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, all, any, element_nd, linear, max, min, sum};

use super::{Arguments, Predicate, connective, relation};
use crate::error::Checked;
use crate::value::{IndexSet, IntSet, Value};

pub const PREDICATES: &[Predicate] = &[
    relation("int_eq", 2, |a| Ok(a.int(0)?.eq(a.int(1)?))),
    relation("int_ne", 2, |a| Ok(a.int(0)?.ne(a.int(1)?))),
    relation("int_le", 2, |a| Ok(a.int(0)?.le(a.int(1)?))),
    relation("int_lt", 2, |a| Ok(a.int(0)?.lt(a.int(1)?))),
    relation("int_lin_eq", 3, linear_equation),
    relation("int_lin_ne", 3, |a| Ok(int_sum(a)?.ne(a.get::<i64>(2)?))),
    relation("int_lin_le", 3, |a| Ok(int_sum(a)?.le(a.get::<i64>(2)?))),
    relation("int_abs", 2, |a| Ok(a.int(1)?.eq(a.int(0)?.abs()))),
    relation("int_plus", 3, |a| Ok(a.int(2)?.eq(a.int(0)? + a.int(1)?))),
    relation("int_times", 3, |a| Ok(a.int(2)?.eq(a.int(0)? * a.int(1)?))),
    relation("int_div", 3, |a| Ok(a.int(2)?.eq(a.int(0)? / a.int(1)?))),
    relation("int_mod", 3, |a| Ok(a.int(2)?.eq(a.int(0)? % a.int(1)?))),
    relation("int_min", 3, |a| Ok(a.int(2)?.eq(a.int(0)?.min(a.int(1)?)))),
    relation("int_max", 3, |a| Ok(a.int(2)?.eq(a.int(0)?.max(a.int(1)?)))),
    relation("int_pow", 3, power),
    relation("int_pow_fixed", 3, power),
    relation("array_int_minimum", 2, |a| Ok(a.int(0)?.eq(min(a.ints(1)?)))),
    relation("array_int_maximum", 2, |a| Ok(a.int(0)?.eq(max(a.ints(1)?)))),
    relation("set_in", 2, membership),
    relation("bool2int", 2, |a| Ok(a.int(1)?.eq(a.bool(0)?.as_int()))),
    relation("bool_eq", 2, |a| Ok(a.bool(0)?.iff(a.bool(1)?))),
    relation("bool_not", 2, |a| Ok(a.bool(0)?.iff(!a.bool(1)?))),
    relation("bool_le", 2, |a| Ok(a.bool(0)?.implies(a.bool(1)?))),
    relation("bool_lt", 2, |a| Ok(!a.bool(0)? & a.bool(1)?)),
    relation("bool_clause", 2, |a| Ok(any(a.bools(0)?.into_iter().chain(a.bools(1)?.into_iter().map(|b| !b))))),
    relation("bool_lin_eq", 3, |a| Ok(a.int(2)?.eq(bool_sum(a)?))),
    relation("bool_lin_le", 3, |a| Ok(bool_sum(a)?.le(a.int(2)?))),
    connective("bool_and", 2, |a| Ok(a.bool(0)? & a.bool(1)?)),
    connective("bool_or", 2, |a| Ok(a.bool(0)? | a.bool(1)?)),
    connective("bool_xor", 2, |a| Ok(a.bool(0)? ^ a.bool(1)?)),
    connective("array_bool_and", 1, |a| Ok(all(a.bools(0)?))),
    connective("array_bool_or", 1, |a| Ok(any(a.bools(0)?))),
    connective("array_bool_xor", 1, |a| Ok(parity(&a.bools(0)?))),
    relation("array_int_element", 3, int_element),
    relation("array_var_int_element", 3, int_element),
    relation("array_var_int_element_nonshifted", 3, int_element),
    relation("array_bool_element", 3, bool_element),
    relation("array_var_bool_element", 3, bool_element),
    relation("array_var_bool_element_nonshifted", 3, bool_element),
    relation("cp_int_element2d", 6, |a| element2d(a, a.ints(4)?, a.int(5)?)),
    relation("cp_bool_element2d", 6, |a| element2d(a, as_ints(a.bools(4)?), a.bool(5)?.as_int())),
];

/// The first argument of a linear constraint.
fn coefficients(arguments: &Arguments) -> Checked<Vec<i64>> {
    let coefficients: Vec<i64> = arguments.get(0)?;
    let terms = arguments.with(1, Value::elements)?.len();
    if coefficients.len() != terms {
        return Err(format!("the arrays have different lengths, {} and {terms}", coefficients.len()));
    }
    Ok(coefficients)
}

fn weighted_sum(coefficients: Vec<i64>, terms: Vec<IntExpr>) -> IntExpr {
    sum(terms.into_iter().zip(coefficients).map(|(term, coefficient)| term * coefficient))
}

fn int_sum(arguments: &Arguments) -> Checked<IntExpr> {
    let coefficients = coefficients(arguments)?;
    // The usual case, with no constant among the variables, needs no expression for each term.
    if let Ok(variables) = arguments.get::<Vec<IntVar>>(1) {
        return Ok(linear(coefficients.into_iter().zip(variables)));
    }
    Ok(weighted_sum(coefficients, arguments.ints(1)?))
}

fn linear_equation(arguments: &Arguments) -> Checked<BoolExpr> {
    let total: i64 = arguments.get(2)?;
    if arguments.consistency() == Some(Consistency::Domain) {
        let coefficients = coefficients(arguments)?;
        // MiniZinc shifts an index with such a pair. Left as it is, one variable becomes a view of the other.
        let is_view = coefficients.len() <= 2 && coefficients.iter().any(|coefficient| matches!(coefficient, 1 | -1));
        if !is_view {
            return Ok(domain_sum(arguments.ints(1)?, coefficients, total));
        }
    }
    Ok(int_sum(arguments)?.eq(total))
}

fn bool_sum(arguments: &Arguments) -> Checked<IntExpr> {
    Ok(weighted_sum(coefficients(arguments)?, as_ints(arguments.bools(1)?)))
}

pub(super) fn as_ints(booleans: Vec<BoolExpr>) -> Vec<IntExpr> {
    booleans.into_iter().map(BoolExpr::as_int).collect()
}

/// With a negative exponent, MiniZinc's power is `1 div x^-y`. That equals `(1 div x)^-y`, which cannot overflow.
fn power(arguments: &Arguments) -> Checked<BoolExpr> {
    let (base, exponent) = (arguments.int(0)?, arguments.int(1)?);
    let power = match arguments.values[1] {
        Value::Int(0..) => base.pow(exponent),
        _ => exponent.clone().ge(0).select(base.clone(), 1.into_int_expr() / base).pow(exponent.abs()),
    };
    Ok(arguments.int(2)?.eq(power))
}

fn membership(arguments: &Arguments) -> Checked<BoolExpr> {
    Ok(match &arguments.values[1] {
        Value::SetVar(set, _) => set.contains(arguments.int(0)?),
        _ => arguments.int(0)?.is_in(arguments.get::<Rc<IntSet>>(1)?.domain()),
    })
}

/// A balanced tree, so that a long array does not make a deep expression.
fn parity(booleans: &[BoolExpr]) -> BoolExpr {
    match booleans {
        [] => false.into_bool_expr(),
        [only] => only.clone(),
        _ => {
            let (left, right) = booleans.split_at(booleans.len() / 2);
            parity(left) ^ parity(right)
        }
    }
}

/// Place 0 is left undefined, as subtracting 1 from an unbounded index could overflow.
fn element_from_one(cells: Vec<IntExpr>, index: IntExpr) -> IntExpr {
    element_nd(&[cells.len() + 1], iter::once(None).chain(cells.into_iter().map(Some)), vec![index])
}

fn int_element(arguments: &Arguments) -> Checked<BoolExpr> {
    Ok(arguments.int(2)?.eq(element_from_one(arguments.ints(1)?, arguments.int(0)?)))
}

fn bool_element(arguments: &Arguments) -> Checked<BoolExpr> {
    Ok(arguments.bool(2)?.as_int().eq(element_from_one(as_ints(arguments.bools(1)?), arguments.int(0)?)))
}

/// The arguments are a row, a column, the index sets of rows and of columns, the cells row by row, and the result.
fn element2d(arguments: &Arguments, cells: Vec<IntExpr>, result: IntExpr) -> Checked<BoolExpr> {
    let (rows, columns): (IndexSet, IndexSet) = (arguments.get(2)?, arguments.get(3)?);
    IndexSet::check_shape(&[rows, columns], cells.len())?;
    if cells.is_empty() {
        return Ok(false.into_bool_expr());
    }
    let indices = vec![arguments.int(0)? - rows.first, arguments.int(1)? - columns.first];
    Ok(result.eq(element_nd(&[rows.length, columns.length], cells.into_iter().map(Some), indices)))
}
