//! Random MiniZinc models, each with its meaning as a plain function.
//!
//! Three things are left out, because MiniZinc itself flattens them wrongly for every solver: negative exponents, terms
//! that are undefined whatever the variables' values, and `in` on a term that may be undefined.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub const INTS: [&str; 3] = ["x", "y", "z"];
pub const BOOLS: [&str; 2] = ["p", "q"];
/// The values that the set variable `s` may hold.
pub const UNIVERSE: [i64; 2] = [1, 2];

/// The values of the integers, then 0 or 1 for each Boolean, and for each value that `s` may hold.
pub type Assignment = Vec<i64>;

/// MiniZinc text, and its value.
pub struct Term<T> {
    pub text: String,
    pub value: Function<T>,
}

type Function<T> = Box<dyn Fn(&[i64]) -> T>;

/// An undefined integer is `None`, and makes the nearest Boolean around it false.
type Int = Term<Option<i64>>;
type Bool = Term<bool>;

fn term<T>(text: String, value: impl Fn(&[i64]) -> T + 'static) -> Term<T> {
    Term { text, value: Box::new(value) }
}

fn list<T>(terms: &[Term<T>]) -> String {
    format!("[{}]", terms.iter().map(|term| term.text.as_str()).collect::<Vec<_>>().join(", "))
}

fn values(terms: &[Int], assignment: &[i64]) -> Option<Vec<i64>> {
    terms.iter().map(|term| (term.value)(assignment)).collect()
}

fn set_text(members: &[i64]) -> String {
    format!("{members:?}").replace('[', "{").replace(']', "}")
}

/// The position of `index` in an array of `length` elements that starts at `first`.
fn position(index: Option<i64>, first: i64, length: usize) -> Option<usize> {
    usize::try_from(index? - first).ok().filter(|&position| position < length)
}

/// The text of an operator or a function, and its meaning.
type Operator<In, Out> = (&'static str, fn(In, In) -> Out);
type Aggregate<In, Out> = (&'static str, fn(&[In]) -> Out);

const ARITHMETIC: [Operator<i64, Option<i64>>; 5] = [
    ("+", i64::checked_add),
    ("-", i64::checked_sub),
    ("*", i64::checked_mul),
    ("div", i64::checked_div),
    ("mod", i64::checked_rem),
];
const COMPARISONS: [Operator<i64, bool>; 6] = [
    ("=", |a, b| a == b),
    ("!=", |a, b| a != b),
    ("<", |a, b| a < b),
    ("<=", |a, b| a <= b),
    (">", |a, b| a > b),
    (">=", |a, b| a >= b),
];
const CONNECTIVES: [Operator<bool, bool>; 7] = [
    ("/\\", |a, b| a && b),
    ("\\/", |a, b| a || b),
    ("->", |a, b| !a || b),
    ("<->", |a, b| a == b),
    ("xor", |a, b| a != b),
    ("<", |a, b| !a && b),
    ("<=", |a, b| !a || b),
];
const FOLDS: [Aggregate<i64, Option<i64>>; 3] = [
    ("min", |xs| xs.iter().copied().min()),
    ("max", |xs| xs.iter().copied().max()),
    ("sum", |xs| Some(xs.iter().sum())),
];
const QUANTIFIERS: [Aggregate<bool, bool>; 4] = [
    ("forall", |bs| !bs.contains(&false)),
    ("exists", |bs| bs.contains(&true)),
    ("xorall", |bs| bs.iter().filter(|&&b| b).count() % 2 == 1),
    ("iffall", |bs| bs.iter().filter(|&&b| b).count() % 2 == 0),
];

pub struct Generator(Xoshiro256PlusPlus);

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    /// At least two values around zero, often with holes.
    pub fn set(&mut self) -> (String, Vec<i64>) {
        let (low, high) = (self.0.random_range(-3..=0), self.0.random_range(1..=3));
        let members: Vec<_> = (low..=high).filter(|&k| k == low || k == high || self.0.random_ratio(4, 5)).collect();
        (set_text(&members), members)
    }

    fn several<T>(&mut self, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.0.random_range(2..=3)).map(|_| one(self)).collect()
    }

    fn variable(&mut self) -> Int {
        let index = self.0.random_range(0..INTS.len());
        term(INTS[index].into(), move |v| Some(v[index]))
    }

    fn leaf(&mut self) -> Int {
        let constant = self.0.random_range(-3..=3);
        if self.0.random_ratio(1, 4) { term(format!("({constant})"), move |_| Some(constant)) } else { self.variable() }
    }

    fn divisor_or_index(&mut self) -> Int {
        let (variable, shift) = (self.variable(), self.0.random_range(0..=2));
        match self.0.random_range(0..4) {
            0 => term("2".into(), |_| Some(2)),
            _ => term(format!("({} + {shift})", variable.text), move |v| Some((variable.value)(v)? + shift)),
        }
    }

    /// A weighted sum of the variables, which is always defined.
    pub fn objective(&mut self) -> Int {
        let weights = INTS.map(|_| self.0.random_range(-4..=4));
        let text = format!("{} * x + {} * y + {} * z + x * y + p", weights[0], weights[1], weights[2]);
        term(text, move |v| Some(weights.iter().zip(v).map(|(w, x)| w * x).sum::<i64>() + v[0] * v[1] + v[INTS.len()]))
    }

    fn int(&mut self, depth: u32) -> Int {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.0.random_range(0..12) {
            0..4 => {
                let ((name, apply), a) = (self.pick(&ARITHMETIC), self.int(depth));
                let b = if apply(1, 0).is_some() { self.int(depth) } else { self.divisor_or_index() };
                term(format!("({} {name} {})", a.text, b.text), move |v| apply((a.value)(v)?, (b.value)(v)?))
            }
            4 => {
                let a = self.int(depth);
                term(format!("abs({})", a.text), move |v| Some((a.value)(v)?.abs()))
            }
            5 => {
                let ((name, apply), xs) = (self.pick(&FOLDS), self.several(|this| this.int(depth)));
                term(format!("{name}({})", list(&xs)), move |v| apply(&values(&xs, v)?))
            }
            6 => {
                let (base, exponent) = (self.variable(), self.leaf());
                let text = format!("pow({}, abs({}))", base.text, exponent.text);
                term(text, move |v| Some((base.value)(v)?.pow((exponent.value)(v)?.unsigned_abs() as u32)))
            }
            7 => {
                let (cells, index) = (self.several(Self::leaf), self.divisor_or_index());
                let text = format!("{}[{}]", list(&cells), index.text);
                term(text, move |v| (cells[position((index.value)(v), 1, cells.len())?].value)(v))
            }
            8 => {
                let (cells, row, column) = ([(); 6].map(|()| self.leaf()), self.variable(), self.variable());
                term(format!("array2d(0..1, -1..1, {})[{}, {}]", list(&cells), row.text, column.text), move |v| {
                    (cells[3 * position((row.value)(v), 0, 2)? + position((column.value)(v), -1, 3)?].value)(v)
                })
            }
            9 => {
                let (test, a, b) = (self.bool(depth), self.leaf(), self.leaf());
                let text = format!("(if {} then {} else {} endif)", test.text, a.text, b.text);
                term(text, move |v| if (test.value)(v) { (a.value)(v) } else { (b.value)(v) })
            }
            10 => {
                let test = self.bool(depth);
                term(format!("bool2int({})", test.text), move |v| Some((test.value)(v).into()))
            }
            _ => self.leaf(),
        }
    }

    fn flag(&mut self) -> Bool {
        let index = self.0.random_range(0..BOOLS.len());
        term(BOOLS[index].into(), move |v| v[INTS.len() + index] == 1)
    }

    pub fn bool(&mut self, depth: u32) -> Bool {
        let Some(depth) = depth.checked_sub(1) else { return self.flag() };
        match self.0.random_range(0..16) {
            0..5 => {
                let ((name, holds), a, b) = (self.pick(&COMPARISONS), self.int(depth), self.int(depth));
                let text = format!("({} {name} {})", a.text, b.text);
                term(text, move |v| (a.value)(v).zip((b.value)(v)).is_some_and(|(a, b)| holds(a, b)))
            }
            5..9 => {
                let ((name, holds), a, b) = (self.pick(&CONNECTIVES), self.bool(depth), self.bool(depth));
                term(format!("({} {name} {})", a.text, b.text), move |v| holds((a.value)(v), (b.value)(v)))
            }
            9 => {
                let a = self.bool(depth);
                term(format!("(not {})", a.text), move |v| !(a.value)(v))
            }
            10 => {
                let ((name, holds), parts) = (self.pick(&QUANTIFIERS), self.several(|this| this.bool(depth)));
                let text = format!("{name}({})", list(&parts));
                term(text, move |v| holds(&parts.iter().map(|part| (part.value)(v)).collect::<Vec<_>>()))
            }
            11 => {
                let (a, (set, members)) = (self.variable(), self.set());
                term(format!("({} in {set})", a.text), move |v| (a.value)(v).is_some_and(|a| members.contains(&a)))
            }
            12 => {
                let a = self.variable();
                term(format!("({} in s)", a.text), move |v| {
                    position((a.value)(v), UNIVERSE[0], UNIVERSE.len())
                        .is_some_and(|bit| v[INTS.len() + BOOLS.len() + bit] == 1)
                })
            }
            13 => {
                let (cells, index) = (self.several(|this| this.bool(depth)), self.divisor_or_index());
                let text = format!("{}[{}]", list(&cells), index.text);
                term(text, move |v| position((index.value)(v), 1, cells.len()).is_some_and(|at| (cells[at].value)(v)))
            }
            14 => {
                let (cells, row, column) =
                    ([(); 4].map(|()| self.bool(depth.min(1))), self.variable(), self.variable());
                term(format!("array2d(1..2, 0..1, {})[{}, {}]", list(&cells), row.text, column.text), move |v| {
                    let place = position((row.value)(v), 1, 2).zip(position((column.value)(v), 0, 2));
                    place.is_some_and(|(row, column)| (cells[2 * row + column].value)(v))
                })
            }
            _ => {
                let xs = self.several(|this| this.int(depth.min(1)));
                let level = self.pick(&["", " :: domain", " :: bounds", " :: value_propagation"]);
                term(format!("(all_different({}){level})", list(&xs)), move |v| {
                    values(&xs, v).is_some_and(|xs| (0..xs.len()).all(|i| !xs[..i].contains(&xs[i])))
                })
            }
        }
    }
}
