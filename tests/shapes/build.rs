//! Writes seeded random comparisons twice: in `model!`, and as plain Rust on `i128`.

use std::fmt::Write;
use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const SHAPES: usize = 300;

/// No variable of the test leaves `-LIMIT..=LIMIT`.
const LIMIT: f64 = 6.0;

#[derive(Clone)]
struct Expression {
    model: String,
    /// Returns `None` from its closure where the expression is undefined.
    plain: String,
    /// At least its absolute value.
    magnitude: f64,
}

struct Generator {
    rng: Xoshiro256PlusPlus,
    /// The subterms of this comparison so far, to repeat.
    subterms: Vec<Expression>,
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).unwrap()
    }

    fn constant(&mut self) -> Expression {
        let value = self.rng.random_range(-4..=5);
        Expression { model: format!("({value})"), plain: format!("({value}_i128)"), magnitude: 5.0 }
    }

    /// An expression that holds an unknown, and stays well within the engine's range.
    fn unknown(&mut self, depth: u32) -> Expression {
        if depth == 0 {
            let name = self.pick(&["x", "y", "z"]);
            return Expression { model: name.into(), plain: name.into(), magnitude: LIMIT };
        }
        if !self.subterms.is_empty() && self.rng.random_bool(0.25) {
            return self.subterms.choose(&mut self.rng).unwrap().clone();
        }
        let operand = self.unknown(depth - 1);
        let result = if self.rng.random_bool(0.25) { self.unary(&operand) } else { self.binary(&operand, depth - 1) };
        if result.magnitude > 1e15 {
            return operand;
        }
        self.subterms.push(result.clone());
        result
    }

    fn operand(&mut self, max_depth: u32) -> Expression {
        let depth = self.rng.random_range(0..=max_depth);
        if self.rng.random_bool(0.25) { self.constant() } else { self.unknown(depth) }
    }

    fn unary(&mut self, operand: &Expression) -> Expression {
        let (form, power) = self.pick(&[("(-@)", 1), ("@.abs()", 1), ("(@ * @)", 2), ("@.pow(2)", 2), ("@.pow(3)", 3)]);
        let magnitude = operand.magnitude.powi(power);
        Expression { model: form.replace('@', &operand.model), plain: form.replace('@', &operand.plain), magnitude }
    }

    fn binary(&mut self, unknown: &Expression, depth: u32) -> Expression {
        let other = self.operand(depth);
        let (left, right) = if self.rng.random() { (unknown, &other) } else { (&other, unknown) };
        let (a, b) = (left.magnitude, right.magnitude);
        let (model, plain, magnitude) = self.pick(&[
            ("(@ + #)", "(@ + #)", a + b),
            ("(@ - #)", "(@ - #)", a + b),
            ("(@ * #)", "(@ * #)", a * b),
            ("(@ * #)", "(@ * #)", a * b),
            ("(@ / #)", "@.checked_div(#)?", a),
            ("(@ % #)", "@.checked_rem(#)?", a),
            ("@.div_euclid(#)", "@.checked_div_euclid(#)?", a + 1.0),
            ("@.rem_euclid(#)", "@.checked_rem_euclid(#)?", b),
            ("@.pow(#)", "@.pow(u32::try_from(#).ok()?)", a.powf(b)),
            ("@.min(#)", "@.min(#)", a.max(b)),
            ("@.max(#)", "@.max(#)", a.max(b)),
            ("@.abs_diff(#)", "(@ - #).abs()", a + b),
        ]);
        Expression {
            model: model.replace('@', &left.model).replace('#', &right.model),
            plain: plain.replace('@', &left.plain).replace('#', &right.plain),
            magnitude,
        }
    }
}

fn main() {
    let mut generator = Generator { rng: Xoshiro256PlusPlus::seed_from_u64(2), subterms: Vec::new() };
    let (mut functions, mut table) = (String::new(), String::new());
    for shape in 0..SHAPES {
        generator.subterms.clear();
        let depth = generator.pick(&[1, 2, 2, 3, 3]);
        let (left, right) = (generator.unknown(depth), generator.operand(2));
        let relation = generator.pick(&["==", "==", "!=", "<", "<=", ">", ">="]);
        let model = format!("{} {relation} {}", left.model, right.model);
        let plain = format!("|[x, y, z]| Some({} {relation} {})", left.plain, right.plain);
        writeln!(functions, "#[function] fn shape{shape}([x, y, z]: [IntVar; 3]) -> BoolVar {{ {model} }}").unwrap();
        writeln!(table, "Shape {{ text: {model:?}, model: shape{shape}, plain: {plain} }},").unwrap();
    }
    let source = format!("model! {{\n{functions}}}\npub static SHAPES: [Shape; {SHAPES}] = [\n{table}];\n");
    std::fs::write(Path::new(&std::env::var_os("OUT_DIR").unwrap()).join("shapes.rs"), source).unwrap();
    println!("cargo::rerun-if-changed=build.rs");
}
