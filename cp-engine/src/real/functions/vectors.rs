//! The operators against the IEEE 1788 test vectors of ITF1788, in the folder that `CP_ITF1788` names.

use super::form::Leaf;
use super::operators::*;
use crate::real::interval::Interval;

/// How many floats wider than the expected result a bound may be.
const SLACK: u64 = 8;

/// These two vectors expect more than the hull. No base from 1/4 to 1 reaches 2 with an exponent above -1/2.
const CORRECTIONS: [(&str, &str); 2] = [
    ("powRev2 [0.25, 0.5] [2.0, infinity] [entire]", "[-infinity, -0.5]"),
    ("powRev2 [0.25, 1.0] [2.0, infinity] [entire]", "[-infinity, -0.5]"),
];

fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let (sign, size) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |size| (-1.0, size));
    let Some((digits, exponent)) = size.strip_prefix("0x").and_then(|hex| hex.split_once('p')) else {
        return text.parse().unwrap_or_else(|_| panic!("{text} is not a number"));
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let significand = u64::from_str_radix(&format!("{whole}{fraction}"), 16).unwrap() as f64;
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    sign * significand * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2)
}

/// The intervals and numbers in `text`. Decorations are dropped.
fn values(text: &str) -> Vec<Interval> {
    let mut values = Vec::new();
    for piece in text.split('[') {
        let (inside, after) = piece.split_once(']').unwrap_or(("", piece));
        match (inside.trim(), inside.split_once(',')) {
            ("", _) => {}
            ("empty", _) => values.push(Interval::EMPTY),
            ("entire", _) => values.push(Interval::ENTIRE),
            (_, Some((lo, hi))) => values.push(Interval::new(number(lo), number(hi))),
            (point, None) => values.push(Interval::point(number(point))),
        }
        let numbers = after.split_whitespace().filter(|word| !word.starts_with('_'));
        values.extend(numbers.map(|word| Interval::point(number(word))));
    }
    values
}

fn compute(operation: &str, arguments: &[Interval]) -> Option<Interval> {
    type Pow = Powf<Leaf<false>>;
    let [a, b, c] = [0, 1, 2].map(|at| arguments.get(at).copied().unwrap_or(Interval::ENTIRE));
    macro_rules! by_name {
        ($call:ident: $($name:pat => $operator:ty),*) => {
            match operation {
                $($name => return Some($call!($operator)),)*
                _ => {}
            }
        };
    }
    macro_rules! forward {
        ($operator:ty) => {
            <$operator>::forward(a)
        };
    }
    macro_rules! backward {
        ($operator:ty) => {
            <$operator>::backward(a, b).meet(b)
        };
    }
    macro_rules! binary {
        ($operator:ty) => {
            <$operator>::forward(a, b)
        };
    }
    by_name!(forward: "neg" => Neg, "abs" => Abs, "sign" => Sign, "recip" => Recip, "sqr" => Square, "sqrt" => Sqrt,
        "exp" => Exp, "exp2" => Exp2, "log" => Ln, "log2" => Log2, "log10" => Log10, "sin" => Sin, "cos" => Cos,
        "tan" => Tan, "asin" => Asin, "acos" => Acos, "atan" => Atan, "sinh" => Sinh, "cosh" => Cosh, "tanh" => Tanh,
        "asinh" => Asinh, "acosh" => Acosh, "atanh" => Atanh);
    by_name!(backward: "absRev" | "absRevBin" => Abs, "sqrRev" | "sqrRevBin" => Square, "sinRev" | "sinRevBin" => Sin,
        "cosRev" | "cosRevBin" => Cos, "tanRev" | "tanRevBin" => Tan, "coshRev" | "coshRevBin" => Cosh);
    by_name!(binary: "add" => Add, "sub" => Sub, "mul" => Mul, "div" => Div, "min" => Min, "max" => Max,
        "atan2" => Atan2, "pown" => Powi, "pow" => Pow);
    Some(match operation {
        "exp10" => a.exp10(),
        "intersection" => a.meet(b),
        "convexHull" => a.hull(b),
        "mulRev" | "mulRevTen" | "mulRevToPair" => Mul::left(b, c, a).meet(c),
        "pownRev" => Powi::left(a, Interval::ENTIRE, b),
        "pownRevBin" => Powi::left(a, b, c),
        "powRev1" => Pow::left(b, c, a).meet(c),
        "powRev2" => Pow::right(b, a, c).meet(c),
        _ => return None,
    })
}

/// How many floats lie between them.
fn distance(a: f64, b: f64) -> u64 {
    let rank = |x: f64| (x.abs().to_bits() as i64) * if x < 0.0 { -1 } else { 1 };
    rank(a).abs_diff(rank(b))
}

#[test]
#[ignore = "needs the vectors; .ci/checks/intervals runs it"]
fn each_result_encloses_the_expected_one_closely() {
    let folder = std::env::var("CP_ITF1788").expect("CP_ITF1788 names the folder of the vectors");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let (mut checked, mut faults) = (0, Vec::new());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "itl")) {
        for line in std::fs::read_to_string(file).unwrap().lines().filter(|line| !line.contains("nai")) {
            let statement = line.split_once(';').and_then(|(statement, _)| statement.split_once('='));
            let Some(((operation, arguments), results)) =
                statement.and_then(|(call, results)| Some((call.trim().split_once(' ')?, results)))
            else {
                continue;
            };
            if compute(operation, &[]).is_none() {
                continue;
            }
            let actual = compute(operation, &values(arguments)).unwrap();
            let results = CORRECTIONS.iter().find(|it| line.trim().starts_with(it.0)).map_or(results, |it| it.1);
            let expected = values(results).into_iter().fold(Interval::EMPTY, Interval::hull);
            let slack = distance(actual.lo(), expected.lo()).max(distance(actual.hi(), expected.hi()));
            checked += 1;
            if !expected.is_subset(actual) || slack > SLACK {
                faults.push(format!("{}: expected {expected}, got {actual}", line.trim()));
            }
        }
    }
    println!("{checked} vectors");
    assert!(checked > 5000 && faults.is_empty(), "{} of {checked} are wrong:\n{}", faults.len(), faults.join("\n"));
}
