//! The float builtins of FlatZinc.

use std::rc::Rc;

use cp_engine::{BoolExpr, IntoRealExpr, RealExpr, any, dot, max, min, real_element};

use super::{Arguments, Predicate, relation, require_length};
use crate::error::Checked;
use crate::floats::literal::exact;
use crate::value::{FloatSet, Value};

/// The predicates, of which those with a position say that the argument there equals a function of the others.
macro_rules! predicates {
    (|$a:ident| relations: [$($relation:expr,)*] functions: [$($name:literal, $arity:literal, $result:literal: $value:expr;)*]) => {
        pub const PREDICATES: &[Predicate] =
            &[$($relation,)* $(relation($name, $arity, |$a| Ok($a.real($result)?.eq($value))),)*];

        /// The position of the result of a call and its value, if it is a valid call of a function.
        pub fn function(name: &str, values: &[Value]) -> Option<(usize, RealExpr)> {
            let (result, value): (usize, fn(&Arguments) -> Checked<RealExpr>) = match (name, values.len()) {
                $(($name, $arity) => ($result, |$a| Ok($value)),)*
                _ => return None,
            };
            Some((result, value(&Arguments { values, annotations: &[] }).ok()?))
        }
    };
}

predicates! { |a|
    relations: [
        relation("float_eq", 2, |a| Ok(a.real(0)?.eq(a.real(1)?))),
        relation("float_ne", 2, |a| Ok(a.real(0)?.ne(a.real(1)?))),
        relation("float_le", 2, |a| Ok(a.real(0)?.le(a.real(1)?))),
        relation("float_lt", 2, |a| Ok(a.real(0)?.lt(a.real(1)?))),
        relation("float_lin_eq", 3, |a| Ok(linear(a)?.eq(a.real(2)?))),
        relation("float_lin_ne", 3, |a| Ok(linear(a)?.ne(a.real(2)?))),
        relation("float_lin_le", 3, |a| Ok(linear(a)?.le(a.real(2)?))),
        relation("float_lin_lt", 3, |a| Ok(linear(a)?.lt(a.real(2)?))),
        relation("float_plus", 3, |a| Ok(a.real(2)?.eq(a.real(0)? + a.real(1)?))),
        relation("float_floor", 2, |a| Ok(excess(a)?.ge(0.0) & excess(a)?.lt(1.0))),
        relation("float_ceil", 2, |a| Ok(excess(a)?.gt(-1.0) & excess(a)?.le(0.0))),
        relation("float_round", 2, |a| {
            // A half goes away from zero.
            let (below, above) = (excess(a)?.gt(-0.5) | a.int(1)?.gt(0), excess(a)?.lt(0.5) | a.int(1)?.lt(0));
            Ok(excess(a)?.abs().le(0.5) & below & above)
        }),
        relation("float_in", 3, |a| Ok(a.real(0)?.ge(a.real(1)?) & a.real(0)?.le(a.real(2)?))),
        relation("float_set_in", 2, |a| Ok(within(&a.real(0)?, &a.get::<Rc<FloatSet>>(1)?))),
        relation("float_dom", 2, |a| {
            let ends: Vec<f64> = a.get(1)?;
            let ranges: Vec<_> = ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
            require_length(1, ends, 2 * ranges.len())?;
            Ok(within(&a.real(0)?, &ranges))
        }),
    ]
    functions: [
        "float_times", 3, 2: product(a)?;
        "float_div", 3, 2: a.real(0)? / a.real(1)?;
        "float_pow", 3, 2: a.real(0)?.powf(a.real(1)?);
        "float_min", 3, 2: a.real(0)?.min(a.real(1)?);
        "float_max", 3, 2: a.real(0)?.max(a.real(1)?);
        "array_float_minimum", 2, 0: min(a.get::<Vec<RealExpr>>(1)?);
        "array_float_maximum", 2, 0: max(a.get::<Vec<RealExpr>>(1)?);
        "array_float_element", 3, 2: element(a)?;
        "array_var_float_element", 3, 2: element(a)?;
        "array_var_float_element_nonshifted", 3, 2: element(a)?;
        "int2float", 2, 1: a.int(0)?.as_real();
        "float_abs", 2, 1: a.real(0)?.abs();
        "float_sqrt", 2, 1: a.real(0)?.sqrt();
        "float_exp", 2, 1: a.real(0)?.exp();
        "float_ln", 2, 1: a.real(0)?.ln();
        "float_log2", 2, 1: a.real(0)?.log2();
        "float_log10", 2, 1: a.real(0)?.log10();
        "float_sin", 2, 1: a.real(0)?.sin();
        "float_cos", 2, 1: a.real(0)?.cos();
        "float_tan", 2, 1: a.real(0)?.tan();
        "float_asin", 2, 1: a.real(0)?.asin();
        "float_acos", 2, 1: a.real(0)?.acos();
        "float_atan", 2, 1: a.real(0)?.atan();
        "float_sinh", 2, 1: a.real(0)?.sinh();
        "float_cosh", 2, 1: a.real(0)?.cosh();
        "float_tanh", 2, 1: a.real(0)?.tanh();
        "float_asinh", 2, 1: a.real(0)?.asinh();
        "float_acosh", 2, 1: a.real(0)?.acosh();
        "float_atanh", 2, 1: a.real(0)?.atanh();
    ]
}

impl Arguments<'_> {
    fn real(&self, position: usize) -> Checked<RealExpr> {
        self.get(position)
    }
}

fn linear(a: &Arguments) -> Checked<RealExpr> {
    let variables: Vec<RealExpr> = a.get(1)?;
    Ok(dot(require_length(0, a.get::<Vec<f64>>(0)?, variables.len())?.into_iter().map(exact), variables))
}

fn product(a: &Arguments) -> Checked<RealExpr> {
    let is_square = a.values[0].serial().is_some() && a.values[0].serial() == a.values[1].serial();
    Ok(if is_square { a.real(0)?.powi(2) } else { a.real(0)? * a.real(1)? })
}

/// Place 0 is left undefined, as subtracting 1 from an unbounded index could overflow.
fn element(a: &Arguments) -> Checked<RealExpr> {
    let cells = std::iter::once(0.0.into_real_expr().recip()).chain(a.get::<Vec<RealExpr>>(1)?);
    Ok(real_element(cells, a.int(0)?))
}

/// A float less the integer that it is rounded to.
fn excess(a: &Arguments) -> Checked<RealExpr> {
    Ok(a.real(0)? - a.int(1)?.as_real())
}

pub fn within(x: &RealExpr, ranges: &[(f64, f64)]) -> BoolExpr {
    let is_in = |&(lo, hi): &(f64, f64)| {
        if lo == hi { x.clone().eq(exact(lo)) } else { x.clone().ge(exact(lo)) & x.clone().le(exact(hi)) }
    };
    any(ranges.iter().map(is_in))
}

#[cfg(test)]
mod tests {
    use super::PREDICATES;
    use crate::testing::solutions;

    type Function = (&'static str, fn(f64) -> f64);

    /// The values of `r` and `k` under `calls`.
    fn solve(calls: &str) -> Vec<(f64, i64)> {
        let constraints: String = calls.split("; ").map(|call| format!("constraint {call};\n")).collect();
        let source =
            format!("var -9.0..9.0: r :: output_var; var -9..9: k :: output_var;\n{constraints}solve satisfy;");
        let read = |text: &String| {
            let mut values = text.lines().map(|line| line[4..].trim_end_matches(';'));
            (values.next().unwrap().parse().unwrap(), values.next().unwrap().parse().unwrap())
        };
        solutions(&source).iter().map(read).collect()
    }

    #[test]
    fn each_function_has_its_value() {
        let of_half: [Function; 17] = [
            ("abs", f64::abs),
            ("sqrt", f64::sqrt),
            ("exp", f64::exp),
            ("ln", f64::ln),
            ("log2", f64::log2),
            ("log10", f64::log10),
            ("sin", f64::sin),
            ("cos", f64::cos),
            ("tan", f64::tan),
            ("asin", f64::asin),
            ("acos", f64::acos),
            ("atan", f64::atan),
            ("sinh", f64::sinh),
            ("cosh", f64::cosh),
            ("tanh", f64::tanh),
            ("asinh", f64::asinh),
            ("atanh", f64::atanh),
        ];
        let others = [
            ("float_acosh(2.0, r)", 2_f64.acosh()),
            ("float_eq(r, 0.1)", 0.1),
            ("float_lin_eq([2.0, 1.0], [r, 3.0], 4.0)", 0.5),
            ("float_plus(1.5, r, 1.0)", -0.5),
            ("float_times(r, 4.0, 1.0)", 0.25),
            ("float_div(3.0, r, 2.0)", 1.5),
            ("float_pow(r, 3.0, -8.0)", -2.0),
            ("float_min(r, 2.0, 1.0)", 1.0),
            ("float_max(r, 2.0, 3.0)", 3.0),
            ("array_float_minimum(r, [2.0, 1.5, 7.0])", 1.5),
            ("array_float_maximum(r, [2.0, 1.5, 7.0])", 7.0),
            ("array_float_element(2, [2.0, 1.5], r)", 1.5),
            ("array_var_float_element(1, [r, 1.5], 4.0)", 4.0),
            ("array_var_float_element_nonshifted(2, [2.0, r], 5.0)", 5.0),
            ("float_set_in(r, {2.5})", 2.5),
        ];
        let of_half = of_half.map(|(name, f)| (format!("float_{name}(0.5, r)"), f(0.5)));
        for (call, value) in of_half.into_iter().chain(others.map(|(call, value)| (call.to_owned(), value))) {
            let found = solve(&format!("{call}; int_eq(k, 0)"));
            assert!(found.len() == 1 && (found[0].0 - value).abs() < 1e-12, "{call}: {found:?}");
        }
        assert_eq!(PREDICATES.len(), 17 + others.len() + 12, "each other predicate is in the next test");
    }

    #[test]
    fn domains_with_gaps_are_read_from_text_and_json() {
        let text = "var {-2.0, 0.5, 2.0}: r :: output_var; constraint float_times(r, r, 4.0); solve maximize r;";
        let json = r#"{"variables": {"r": {"type": "float", "domain": [[-3, -2.5], [0.5, 2]]}}, "output": ["r"],
            "arrays": {}, "constraints": [{"id": "float_times", "args": ["r", "r", 4.0]}],
            "solve": {"method": "satisfy"}}"#;
        assert_eq!(solutions(text).last().unwrap(), "r = 2.0;\n");
        assert_eq!(solutions(json), ["r = 2.0;\n"]);
    }

    #[test]
    fn each_relation_has_its_solutions() {
        for (call, expected) in [
            ("float_le(r, -8.0)", &[-9, -8][..]),
            ("float_lt(7.0, r)", &[8, 9]),
            ("float_in(r, 0.5, 3.0); float_ne(r, 2.0)", &[1, 3]),
            ("float_lin_le([-0.5], [r], -4.0)", &[8, 9]),
            ("float_lin_lt([0.5], [r], -4.0)", &[-9]),
            ("float_dom(r, [0.0, 1.0, 4.5, 6.0]); float_lin_ne([2.0], [r], 10.0)", &[0, 1, 6]),
            ("float_floor(-2.5, k)", &[-3]),
            ("float_ceil(-2.5, k)", &[-2]),
            ("float_round(-2.5, k)", &[-3]),
            ("float_round(0.5, k)", &[1]),
            ("float_le_reif(r, 8.0, false)", &[9]),
            ("float_times(r, r, 9.0)", &[-3, 3]),
        ] {
            let mut found: Vec<i64> = solve(&format!("{call}; int2float(k, r)")).iter().map(|found| found.1).collect();
            found.sort_unstable();
            assert_eq!(found, expected, "{call}");
        }
    }
}
