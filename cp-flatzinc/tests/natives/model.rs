//! The model around one call: its variables, the context of the call, and the form of its arguments.

use std::ops::RangeInclusive;

/// The values of a model's variables, with Booleans and the members of sets as 0 and 1. A solution has the flag last.
pub type Assignment = Vec<i64>;

/// Where the call stands, beside a Boolean `flag`.
#[derive(Clone, Copy)]
pub enum Context {
    Root,
    Negated,
    Implied,
    Implying,
    Reified,
}

impl Context {
    fn around(self, call: &str) -> String {
        match self {
            Context::Root => format!("flag /\\ ({call})"),
            Context::Negated => format!("flag /\\ not ({call})"),
            Context::Implied => format!("flag -> ({call})"),
            Context::Implying => format!("({call}) -> flag"),
            Context::Reified => format!("flag <-> ({call})"),
        }
    }

    pub fn allows(self, holds: bool, flag: bool) -> bool {
        match self {
            Context::Root => flag && holds,
            Context::Negated => flag && !holds,
            Context::Implied => !flag || holds,
            Context::Implying => flag || !holds,
            Context::Reified => flag == holds,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arguments {
    Variables,
    /// Each variable is written as an expression that equals it, and that would not if it were half-reified.
    Expressions,
}

enum Kind {
    Int(RangeInclusive<i64>),
    Bool,
    /// With its universe.
    Set(RangeInclusive<i64>),
}

/// A name, its indices if it is an array, and what it holds.
struct Variable(&'static str, Option<RangeInclusive<i64>>, Kind);

/// The names that a call may use. Most can take values that a constraint does not expect.
static VARIABLES: [Variable; 13] = [
    Variable("x", Some(0..=3), Kind::Int(0..=3)),
    Variable("y", Some(1..=3), Kind::Int(0..=4)),
    Variable("z", Some(2..=4), Kind::Int(-1..=1)),
    Variable("u", Some(1..=2), Kind::Int(0..=2)),
    Variable("v", Some(0..=1), Kind::Int(0..=3)),
    Variable("n", None, Kind::Int(0..=3)),
    Variable("m", None, Kind::Int(-1..=2)),
    Variable("b", Some(1..=3), Kind::Bool),
    Variable("c", Some(0..=1), Kind::Bool),
    Variable("s", Some(1..=2), Kind::Set(1..=3)),
    Variable("t", None, Kind::Set(0..=2)),
    Variable("ns", Some(1..=4), Kind::Bool),
    Variable("es", Some(1..=5), Kind::Bool),
];

/// `one` is 1, but MiniZinc does not see that. The graph has four nodes, a cycle, opposite edges and a loop.
const PREAMBLE: &str = r#"include "globals.mzn";
predicate same(array [int] of var bool: bs) = bs[1] <-> bs[2];
function var set of int: common(array [int] of var set of int: sets) :: promise_total =
  let { var set of 1..3: members; constraint members = array_intersect(sets) } in members;
array [int] of int: FROM = [1, 2, 3, 2, 4]; array [int] of int: TO = [2, 3, 1, 1, 4];
array [int] of int: WEIGHT = [1, 2, 0, -1, 1];
var 0..2: one; var 0..2: other; var bool: flag;
constraint one + other = 2 /\ one * other = 1;
"#;

fn range(range: &RangeInclusive<i64>) -> String {
    format!("{}..{}", range.start(), range.end())
}

impl Variable {
    fn declaration(&self) -> String {
        let Variable(name, indices, kind) = self;
        let array = indices.as_ref().map(|indices| format!("array [{}] of ", range(indices))).unwrap_or_default();
        match kind {
            Kind::Int(values) => format!("{array}var {}: {name};\n", range(values)),
            Kind::Bool => format!("{array}var bool: {name};\n"),
            Kind::Set(universe) => format!("{array}var set of {}: {name};\n", range(universe)),
        }
    }

    /// The integers that show its value, each with its domain.
    fn digits(&self) -> Vec<(String, RangeInclusive<i64>)> {
        let Variable(name, indices, kind) = self;
        let cells: Vec<String> = match indices {
            Some(indices) => indices.clone().map(|index| format!("{name}[{index}]")).collect(),
            None => vec![(*name).into()],
        };
        let digits = |cell: String| match kind {
            Kind::Int(values) => vec![(cell, values.clone())],
            Kind::Bool => vec![(format!("bool2int({cell})"), 0..=1)],
            Kind::Set(universe) => universe.clone().map(|it| (format!("bool2int({it} in {cell})"), 0..=1)).collect(),
        };
        cells.into_iter().flat_map(digits).collect()
    }

    fn as_expression(&self) -> String {
        let Variable(name, indices, kind) = self;
        let expression = |cell: &str| match kind {
            Kind::Int(_) => format!("({cell} * bool2int(one = other))"),
            Kind::Bool => format!("(bool2int({cell}) + one > other /\\ one <= other)"),
            Kind::Set(_) => format!("[{cell}, {{}}][2 - bool2int(one = other)]"),
        };
        match indices {
            Some(indices) => format!("array1d({}, [{} | cell in {name}])", range(indices), expression("cell")),
            None => expression(name),
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text.as_bytes().chunk_by(move |a, b| is_letter(a) == is_letter(b)).map(|word| str::from_utf8(word).unwrap())
}

/// The variables that a call uses.
pub struct Model(Vec<&'static Variable>);

impl Model {
    pub fn new(call: &str) -> Model {
        Model(VARIABLES.iter().filter(|variable| words(call).any(|word| word == variable.0)).collect())
    }

    pub fn has_sets(&self) -> bool {
        self.0.iter().any(|variable| matches!(variable.2, Kind::Set(_)))
    }

    fn digits(&self) -> impl Iterator<Item = (String, RangeInclusive<i64>)> {
        self.0.iter().flat_map(|variable| variable.digits())
    }

    pub fn assignments(&self) -> Vec<Assignment> {
        self.digits().fold(vec![Vec::new()], |starts, (_, domain)| {
            starts.iter().flat_map(|start| domain.clone().map(move |value| [&start[..], &[value]].concat())).collect()
        })
    }

    pub fn source(&self, call: &str, context: Context, arguments: Arguments) -> String {
        let written = |word: &str| match self.0.iter().find(|variable| variable.0 == word) {
            Some(variable) if arguments == Arguments::Expressions => variable.as_expression(),
            _ => word.into(),
        };
        let constraint = context.around(&words(call).map(written).collect::<String>());
        let declarations: String = self.0.iter().map(|variable| variable.declaration()).collect();
        let shown: String = self.digits().map(|(digit, _)| digit + ", ").collect();
        format!("{PREAMBLE}{declarations}constraint {constraint};\noutput [show([{shown}bool2int(flag)])];\n")
    }
}
