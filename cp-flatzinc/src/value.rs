//! FlatZinc's values, with names already resolved, and their conversion to the types that a predicate asks for.

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use cp_engine::constraints::{IntoSetExpr, SetExpr, SetVar};
use cp_engine::{BoolExpr, BoolVar, Domain, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, RealExpr, any};

use crate::error::Checked;
use crate::floats::{Float, literal};

/// A variable's place in the order of declaration, which tells variables apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serial(pub u32);

/// The ends of each range.
pub type FloatSet = Vec<(f64, f64)>;

#[derive(Clone)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Float(f64),
    BoolVar(BoolVar, Serial),
    IntVar(IntVar, Serial),
    FloatVar(Rc<Float>, Serial),
    SetVar(SetVar, Serial),
    /// A set variable with no universe, which is made when an operation has it as its result.
    LateSet(Rc<OnceCell<Value>>),
    Set(Rc<IntSet>),
    Array(Rc<Vec<Value>>),
    FloatSet(Rc<FloatSet>),
    String(Rc<String>),
}

impl Value {
    pub fn array(elements: Vec<Value>) -> Value {
        Value::Array(Rc::new(elements))
    }

    pub fn set(ranges: Vec<RangeInclusive<i64>>) -> Value {
        Value::Set(Rc::new(IntSet::new(ranges)))
    }

    pub fn get<T: FromValue>(&self) -> Checked<T> {
        T::from_value(self.resolved())
    }

    /// The variable that has been made for a late set, or else the value itself.
    pub fn resolved(&self) -> &Value {
        if let Value::LateSet(cell) = self { cell.get().unwrap_or(self) } else { self }
    }

    /// All that can be in it, if it is a set.
    pub fn universe(&self) -> Checked<Vec<RangeInclusive<i64>>> {
        match self.resolved() {
            Value::Set(set) => Ok(set.ranges().to_vec()),
            Value::SetVar(set, _) => Ok(set.members().map(|(value, _)| value..=value).collect()),
            other => other.mismatch("a set of integers"),
        }
    }

    /// Which variable it is, if it is one.
    pub fn serial(&self) -> Option<Serial> {
        match *self.resolved() {
            Value::IntVar(_, serial)
            | Value::BoolVar(_, serial)
            | Value::FloatVar(_, serial)
            | Value::SetVar(_, serial) => Some(serial),
            _ => None,
        }
    }

    pub fn elements(&self) -> Checked<&[Value]> {
        match self {
            Value::Array(elements) => Ok(elements),
            _ => self.mismatch("an array"),
        }
    }

    /// The elements of an array, or else the value alone.
    pub fn scalars(&self) -> &[Value] {
        if let Value::Array(elements) = self { elements } else { std::slice::from_ref(self) }
    }

    /// The error for a value that is not what was `expected`.
    pub fn mismatch<T>(&self, expected: &str) -> Checked<T> {
        let found = match self {
            Value::Bool(_) => "a Boolean",
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::BoolVar(..) => "a Boolean variable",
            Value::IntVar(..) => "an integer variable",
            Value::Set(_) => "a set",
            Value::SetVar(..) => "a set variable",
            Value::LateSet(_) => "a set variable with no finite universe",
            Value::Array(_) => "an array",
            Value::FloatVar(..) => "a float variable",
            Value::FloatSet(_) => "a set of floats",
            Value::String(_) => "a string",
        };
        Err(format!("expected {expected}, found {found}"))
    }
}

/// A constant set, as sorted ranges with gaps between them.
pub struct IntSet(Vec<RangeInclusive<i64>>);

impl IntSet {
    pub fn new(mut ranges: Vec<RangeInclusive<i64>>) -> IntSet {
        ranges.retain(|range| !range.is_empty());
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end().saturating_add(1);
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        IntSet(ranges)
    }

    pub fn contains(&self, value: i64) -> bool {
        self.0.get(self.0.partition_point(|range| *range.end() < value)).is_some_and(|range| range.contains(&value))
    }

    pub fn members(&self) -> impl Iterator<Item = i64> {
        self.0.iter().cloned().flatten()
    }

    /// The number of members, up to `usize::MAX`.
    pub fn len(&self) -> usize {
        self.0.iter().fold(0, |count, range| range.size_hint().0.saturating_add(count))
    }

    pub fn is_subset(&self, other: &IntSet) -> bool {
        let holder = |start: &i64| other.0.get(other.0.partition_point(|range| range.end() < start));
        self.0
            .iter()
            .all(|own| holder(own.start()).is_some_and(|it| it.start() <= own.start() && own.end() <= it.end()))
    }

    /// Whether it has each member of `set`. It may be far too large to list.
    pub fn encloses(&self, set: &SetVar) -> BoolExpr {
        !any(set.members().filter(|(value, _)| !self.contains(*value)).map(|(_, is_in)| is_in))
    }

    pub fn ranges(&self) -> &[RangeInclusive<i64>] {
        &self.0
    }

    pub fn domain(&self) -> Domain {
        Domain::from_ranges(self.0.iter().cloned()).open_at_limits()
    }
}

/// The indices of one dimension of an array.
#[derive(Clone, Copy)]
pub struct IndexSet {
    pub first: i64,
    pub length: usize,
}

impl IndexSet {
    /// Fails unless an array with these dimensions has `length` elements.
    pub fn check_shape(dimensions: &[IndexSet], length: usize) -> Checked<()> {
        let cells = dimensions.iter().fold(1, |cells, dimension| dimension.length.saturating_mul(cells));
        if cells == length && !dimensions.is_empty() {
            return Ok(());
        }
        Err(format!("the index sets do not fit an array of {length} elements"))
    }
}

/// A type that an argument can be read as.
pub trait FromValue: Sized {
    fn from_value(value: &Value) -> Checked<Self>;
}

/// Implements [`FromValue`] from a description of the type, and the values that convert to it.
macro_rules! from_value {
    ($type:ty, $expected:literal, $($pattern:pat => $result:expr),+) => {
        impl FromValue for $type {
            fn from_value(value: &Value) -> Checked<Self> {
                match value {
                    $($pattern => Ok($result),)+
                    _ => value.mismatch($expected),
                }
            }
        }
    };
}

from_value!(bool, "a constant Boolean", &Value::Bool(b) => b);
from_value!(i64, "a constant integer", &Value::Int(k) => k);
from_value!(f64, "a constant float", &Value::Float(r) => r, &Value::Int(k) => k as f64);
from_value!(Rc<IntSet>, "a constant set of integers", Value::Set(set) => Rc::clone(set));
from_value!(Rc<FloatSet>, "a constant set of floats", Value::FloatSet(set) => Rc::clone(set),
    Value::Set(set) => Rc::new(set.0.iter().map(|range| (*range.start() as f64, *range.end() as f64)).collect()));
from_value!(RealExpr, "a float", &Value::Float(r) => literal::exact(r), &Value::Int(k) => k.into_int_expr().as_real(),
    Value::FloatVar(x, _) => x.expr());
from_value!(IntVar, "an integer variable", &Value::IntVar(x, _) => x);
from_value!(IntExpr, "an integer", &Value::Int(k) => k.into_int_expr(), &Value::IntVar(x, _) => x.into_int_expr());
from_value!(BoolExpr, "a Boolean", &Value::Bool(b) => b.into_bool_expr(), &Value::BoolVar(b, _) => b.into_bool_expr());

from_value!(SetExpr, "a set of integers", Value::Set(set) => set.domain().into_set_expr(),
    Value::SetVar(set, _) => set.into_set_expr());

impl FromValue for IndexSet {
    fn from_value(value: &Value) -> Checked<Self> {
        match &value.get::<Rc<IntSet>>()?.0[..] {
            [] => Ok(IndexSet { first: 1, length: 0 }),
            [range] => {
                let span = usize::try_from(range.end().abs_diff(*range.start())).unwrap_or(usize::MAX);
                Ok(IndexSet { first: *range.start(), length: span.saturating_add(1) })
            }
            _ => Err("an index set cannot have holes".into()),
        }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Checked<Self> {
        let elements = value.elements()?;
        let mut converted = Vec::with_capacity(elements.len());
        for (element, position) in elements.iter().zip(1..) {
            converted.push(element.get().map_err(|fault| format!("element {position}: {fault}"))?);
        }
        Ok(converted)
    }
}
