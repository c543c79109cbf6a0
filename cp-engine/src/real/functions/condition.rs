//! What can be true or false of a point.

use super::Function;
use super::operators::Regularity;
use crate::arithmetic::Relation;
use crate::real::interval::Interval;

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// The function is defined, and so related to zero.
    Compare(Box<Function>, Relation),
    Not(Box<Condition>),
    /// At least this many hold.
    AtLeast(usize, Vec<Condition>),
}

/// The closure of the numbers that are so related to zero.
fn closure(relation: Relation) -> Interval {
    match relation {
        Relation::Eq => Interval::ZERO,
        Relation::Ne => Interval::ENTIRE,
        Relation::Lt | Relation::Le => Interval::NON_POSITIVE,
        Relation::Gt | Relation::Ge => Interval::NON_NEGATIVE,
    }
}

/// Whether some member of `values` is so related to zero.
fn is_possible(relation: Relation, values: Interval) -> bool {
    let allowed = values.meet(closure(relation));
    !allowed.is_empty() && (allowed != Interval::ZERO || relation.holds(0, 0))
}

/// Whether the members of `values` are so related to zero, if that is the same for all. With no member it is false.
pub(crate) fn verdict(relation: Relation, values: Interval) -> Option<bool> {
    if is_possible(relation, values) { (!is_possible(relation.negated(), values)).then_some(true) } else { Some(false) }
}

impl Condition {
    /// Its truth, if that is sure to be the same all over `bounds`.
    pub fn verdict(&mut self, bounds: &[Interval]) -> Option<bool> {
        match self {
            Condition::Compare(function, relation) => {
                let (values, regularity) = function.evaluate(bounds);
                verdict(*relation, values).filter(|holds| !holds || regularity != Regularity::Partial)
            }
            Condition::Not(condition) => condition.verdict(bounds).map(|holds| !holds),
            Condition::AtLeast(count, conditions) => {
                let verdicts: Vec<_> = conditions.iter_mut().map(|condition| condition.verdict(bounds)).collect();
                let with = |truth: bool| verdicts.iter().filter(|verdict| **verdict == Some(truth)).count();
                if verdicts.len() - with(false) < *count { Some(false) } else { (with(true) >= *count).then_some(true) }
            }
        }
    }

    /// Narrows `bounds` to where it may have this `truth`. It is `None` if that is nowhere.
    pub fn narrow(&mut self, truth: bool, bounds: &mut [Interval]) -> Option<()> {
        match self {
            Condition::Compare(function, relation) => {
                let (values, regularity) = function.evaluate(bounds);
                if !truth && regularity == Regularity::Partial {
                    return Some(());
                }
                let relation = if truth { *relation } else { relation.negated() };
                is_possible(relation, values).then_some(())?;
                function.narrow(closure(relation), bounds)
            }
            Condition::Not(condition) => condition.narrow(!truth, bounds),
            Condition::AtLeast(count, conditions) => {
                let count = if truth { *count } else { (conditions.len() + 1).saturating_sub(*count) };
                if count == conditions.len() {
                    return conditions.iter_mut().try_for_each(|condition| condition.narrow(truth, bounds));
                }
                q_intersection(count, conditions, truth, bounds)
            }
        }
    }

    /// The dimensions that it reads, in order and once each.
    pub fn dimensions(&self) -> Vec<usize> {
        let mut dimensions: Vec<usize> = match self {
            Condition::Compare(function, _) => function.dimensions().collect(),
            Condition::Not(condition) => condition.dimensions(),
            Condition::AtLeast(_, conditions) => conditions.iter().flat_map(Condition::dimensions).collect(),
        };
        dimensions.sort_unstable();
        dimensions.dedup();
        dimensions
    }

    /// About how many units of work a pass takes.
    pub fn work(&self) -> u64 {
        match self {
            Condition::Compare(function, _) => function.work(),
            Condition::Not(condition) => condition.work(),
            Condition::AtLeast(_, conditions) => conditions.iter().map(|condition| 16 + condition.work()).sum(),
        }
    }
}

/// Narrows by each condition alone, and keeps in each dimension what `count` of them allow (Jaulin and Bazeille, 2009).
fn q_intersection(count: usize, conditions: &mut [Condition], truth: bool, bounds: &mut [Interval]) -> Option<()> {
    let narrowed = |condition: &mut Condition| {
        let mut own = bounds.to_vec();
        condition.narrow(truth, &mut own).map(|()| own)
    };
    let boxes: Vec<Vec<Interval>> = conditions.iter_mut().filter_map(narrowed).collect();
    (boxes.len() >= count).then_some(())?;
    for (dimension, bound) in bounds.iter_mut().enumerate() {
        if boxes.iter().filter(|own| own[dimension] == *bound).count() < count {
            *bound = Interval::shared_by(count, boxes.iter().map(|own| own[dimension])).non_empty()?;
        }
    }
    Some(())
}
