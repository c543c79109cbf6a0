//! Reads the arguments of a constraint, and words what is wrong with them.

use crate::arithmetic::{IntRange, MAX_VALUE};
use crate::model::{BoolExpr, ErrorKind, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, operands};

/// A value, or what is wrong with the arguments.
pub(super) type Checked<T> = Result<T, String>;

/// What `build` makes, or else its fault under the name of the constraint.
pub(super) fn named(name: &str, build: impl FnOnce() -> Checked<BoolExpr>) -> BoolExpr {
    build().unwrap_or_else(|fault| invalid(format!("`{name}`: {fault}")))
}

pub(super) fn ints(xs: impl IntoIterator<Item: IntoIntExpr>) -> Vec<IntExpr> {
    operands(xs.into_iter().map(IntoIntExpr::into_int_expr), IntExpr::invalid).collect()
}

/// Booleans as 0 and 1.
pub(super) fn indicators(bs: impl IntoIterator<Item: IntoBoolExpr>) -> Vec<IntExpr> {
    ints(bs.into_iter().map(|b| b.into_bool_expr().as_int()))
}

pub(super) fn constant(value: impl Integer) -> Checked<i64> {
    let value = value.to_i128();
    let fitting = i64::try_from(value).ok().filter(|value| (-MAX_VALUE..=MAX_VALUE).contains(value));
    fitting.ok_or_else(|| format!("{value} is beyond the solver's range of -2^60..=2^60"))
}

pub(super) fn constants(values: impl IntoIterator<Item: Integer>) -> Checked<Vec<i64>> {
    operands(values.into_iter().map(constant), |kind| Err(kind.to_string())).collect()
}

/// `value` as an index into `length` things, each called a `noun`.
pub(super) fn index(value: impl Integer, length: usize, noun: &str) -> Checked<usize> {
    let value = value.to_i128();
    let fitting = usize::try_from(value).ok().filter(|index| *index < length);
    fitting.ok_or_else(|| format!("there is no {noun} {value}: they are numbered 0..{length}"))
}

pub(super) fn same_length((a, a_name): (usize, &str), (b, b_name): (usize, &str)) -> Checked<()> {
    if a == b { Ok(()) } else { Err(format!("{a_name} has length {a}, but {b_name} has length {b}")) }
}

/// Rows of one length, which is given too.
pub(super) fn matrix(
    rows: impl IntoIterator<Item: IntoIterator<Item: IntoIntExpr>>,
) -> Checked<(Vec<Vec<IntExpr>>, usize)> {
    let rows: Vec<_> = rows.into_iter().map(ints).collect();
    let width = rows.first().map_or(0, Vec::len);
    for (place, row) in rows.iter().enumerate() {
        same_length((row.len(), &format!("row {place}")), (width, "row 0"))?;
    }
    Ok((rows, width))
}

pub(super) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

pub(super) fn require_distinct(values: &[i64]) -> Checked<()> {
    let mut seen = std::collections::HashSet::new();
    values.iter().find(|value| !seen.insert(**value)).map_or(Ok(()), |value| Err(format!("{value} is listed twice")))
}

pub(super) fn invalid(reason: String) -> BoolExpr {
    BoolExpr::invalid(ErrorKind::InvalidArgument(reason))
}

/// The error for the first of `amounts` that is a negative constant. `what` is, say, "the duration of task".
pub(super) fn refuse_negative<'a>(what: &str, amounts: impl IntoIterator<Item = &'a IntExpr>) -> Option<BoolExpr> {
    amounts.into_iter().enumerate().find_map(|(index, amount)| {
        let amount = amount.as_constant().filter(|amount| *amount < 0)?;
        Some(invalid(format!("{what} {index} is {amount}, and cannot be negative")))
    })
}

/// Refuses ranges unless the widest of `starts` plus all the `amounts` stays within the engine's range.
pub(super) fn check_total(
    starts: impl IntoIterator<Item = IntRange>,
    amounts: impl IntoIterator<Item = IntRange>,
) -> Result<(), ErrorKind> {
    let magnitude = |range: IntRange| i128::from(range.lo).abs().max(i128::from(range.hi).abs());
    let widest = starts.into_iter().map(magnitude).max().unwrap_or(0);
    let total = widest + amounts.into_iter().map(magnitude).sum::<i128>();
    if total <= MAX_VALUE.into() { Ok(()) } else { Err(ErrorKind::Overflow) }
}
