//! Constraints that hold from the start, and that every move keeps (the implicit constraints of Björdal and others, 2015).
//! A change to one member becomes a move of several.

mod circuit;
mod one_hot;
mod permutation;
mod sequence;

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::flat::{Constraint, ConstraintId, Domains, Kind, Test};
use crate::kernel::store::{Bounds, Lit, Point, Var, View};
use crate::load::global_of;
use crate::params::Params;
use crate::violation::Shape;

/// New values for some variables.
pub(super) type Writes = Vec<(Var, i64)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    /// One member is 1, and the others are 0.
    OneHot,
    /// The members have each value from 0 once.
    Permutation,
    Circuit {
        may_skip: bool,
    },
    /// The members are the starts of tasks with these durations, which do not overlap.
    Sequence(Vec<i64>),
}

#[derive(Clone, Debug)]
pub(super) struct Structure {
    pub id: ConstraintId,
    pub pattern: Pattern,
    /// Some may be fixed. No two have one variable.
    pub members: Vec<View>,
}

/// What the values of a structure's members imply, at hand.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The member that is on; by value, the member that has it; or the tasks in order.
    members: Vec<u32>,
    /// For a sequence: the position of each task, and the positions that may be out of order.
    positions: Vec<u32>,
    unsorted: Option<(u32, u32)>,
}

/// A move in the making.
pub(super) struct Draft<'a> {
    pub domains: &'a Domains,
    pub values: &'a [i64],
    pub params: &'a Params,
    /// About the most members that it may turn round, carry or pass.
    pub reach: usize,
    pub rng: &'a mut SmallRng,
    pub writes: &'a mut Writes,
}

impl Draft<'_> {
    fn value(&self, x: View) -> i64 {
        Point(self.values).min(x)
    }

    /// Has the move give `x` this value, unless it cannot have it.
    fn put(&mut self, x: View, value: i64) -> Option<()> {
        self.domains.contains(x, value).then_some(())?;
        if self.value(x) != value {
            self.writes.push((x.var(), x.to_var(value)?));
        }
        Some(())
    }
}

/// A number from 1 to `most`, whose logarithm is about uniform.
pub(super) fn any_magnitude(most: u64, rng: &mut SmallRng) -> u64 {
    let least = 1 << rng.random_range(0..=most.max(1).ilog2());
    rng.random_range(least..=most.clamp(1, 2 * least - 1))
}

impl Structure {
    /// The structure that says all that `constraint` does, if there is one.
    pub fn of(id: ConstraintId, constraint: &Constraint, domains: &Domains) -> Option<Structure> {
        let (pattern, members) = match &constraint.kind {
            Kind::ExactlyOne(lits) => {
                let is_boolean = |lit: &Lit| domains.is_binary(lit.key) && domains.is_open(*lit);
                let indicator = |lit: &Lit| is_boolean(lit).then(|| View::from(lit.key).plus(1 - lit.bound));
                (Pattern::OneHot, lits.iter().map(indicator).collect::<Option<Vec<View>>>()?)
            }
            Kind::Predicate(it) if domains.is_true(constraint.guard) && domains.is_false(it.fails) => {
                let Test::Global(global) = &it.test else { return None };
                let fixed: Vec<Option<i64>> = it.operands.iter().map(|x| domains.value(*x)).collect();
                match global_of(&**global).shape(&fixed)? {
                    Shape::Distinct => {
                        let hull = it.operands.iter().map(|x| domains.range(*x)).reduce(|a, b| a.hull(b))?;
                        (hull.size() == it.operands.len() as u64).then_some(())?;
                        (Pattern::Permutation, it.operands.iter().map(|x| x.plus(-hull.lo)).collect())
                    }
                    Shape::Circuit { may_skip } => (Pattern::Circuit { may_skip }, it.operands.clone()),
                    Shape::Machine(tasks) => {
                        let (starts, durations) = tasks.iter().map(|&(at, length)| (it.operands[at], length)).unzip();
                        (Pattern::Sequence(durations), starts)
                    }
                }
            }
            _ => return None,
        };
        let mut open: Vec<Var> = members.iter().filter(|x| domains.value(**x).is_none()).map(|x| x.var()).collect();
        open.sort_unstable();
        (open.len() >= 2 && open.windows(2).all(|pair| pair[0] != pair[1])).then_some(Structure {
            id,
            pattern,
            members,
        })
    }

    /// Adds writes to `draft` after which it holds, and which keep as many values as they easily can. It may fail.
    pub fn restore(&self, draft: &mut Draft) -> Option<()> {
        let wanted: Vec<i64> = self.members.iter().map(|x| draft.value(*x)).collect();
        let values = match &self.pattern {
            Pattern::OneHot => one_hot::restore(&wanted, draft.rng),
            Pattern::Permutation => permutation::restore(&self.members, &wanted, draft)?,
            Pattern::Circuit { may_skip } => circuit::restore(&self.members, *may_skip, &wanted, draft)?,
            Pattern::Sequence(durations) => sequence::restore(&self.members, durations, &wanted, draft.domains)?,
        };
        self.members.iter().zip(values).try_for_each(|(x, value)| draft.put(*x, value))
    }

    /// The layout of values in which it holds.
    pub fn layout(&self, values: &[i64]) -> Layout {
        let count = self.members.len() as u32;
        let mut layout = match self.pattern {
            Pattern::OneHot => Layout { members: vec![0], ..Layout::default() },
            Pattern::Sequence(_) => {
                Layout { members: (0..count).collect(), positions: (0..count).collect(), unsorted: None }
            }
            _ => Layout { members: vec![0; count as usize], ..Layout::default() },
        };
        (0..count).for_each(|member| self.note(&mut layout, member, values));
        layout
    }

    /// Tells `layout` of a new value of `member`. It is right again once it has heard of the whole move.
    #[inline]
    pub fn note(&self, layout: &mut Layout, member: u32, values: &[i64]) {
        let value = Point(values).min(self.members[member as usize]);
        match self.pattern {
            Pattern::OneHot if value == 0 => {}
            Pattern::OneHot => layout.members[0] = member,
            Pattern::Permutation | Pattern::Circuit { .. } => layout.members[value as usize] = member,
            Pattern::Sequence(_) => {
                let at = layout.positions[member as usize];
                layout.unsorted = Some(layout.unsorted.map_or((at, at), |(first, last)| (first.min(at), last.max(at))));
            }
        }
    }

    /// Drafts one of the moves that give `member` another `value`. A gentle one keeps the order of a sequence.
    pub fn draft(
        &self,
        layout: &mut Layout,
        member: usize,
        value: i64,
        is_gentle: bool,
        draft: &mut Draft,
    ) -> Option<()> {
        match &self.pattern {
            Pattern::OneHot => one_hot::switch(&self.members, layout.members[0] as usize, member, draft),
            Pattern::Permutation => {
                draft.put(self.members[member], value)?;
                draft.put(self.members[layout.members[value as usize] as usize], draft.value(self.members[member]))
            }
            Pattern::Circuit { may_skip } => {
                let target = usize::try_from(value).ok().filter(|node| *node < self.members.len())?;
                circuit::Tour { next: &self.members, before: &layout.members, draft }.link(member, target, *may_skip)
            }
            Pattern::Sequence(durations) => {
                sequence::sort(layout, &self.members, draft.values);
                sequence::shift(&self.members, durations, layout, member, value, is_gentle, draft)
            }
        }
    }

    /// The members that are next to `member`: the one that is on, or those before and after it.
    pub fn neighbours(
        &self,
        layout: &mut Layout,
        member: usize,
        values: &[i64],
    ) -> impl Iterator<Item = Var> + use<'_> {
        let value = Point(values).min(self.members[member]) as usize;
        let around =
            |at: usize, list: &[u32]| [at.wrapping_sub(1), at + 1].map(|at| list.get(at).map(|it| *it as usize));
        let members = match self.pattern {
            Pattern::OneHot => [Some(layout.members[0] as usize), None],
            Pattern::Permutation => around(value, &layout.members),
            Pattern::Circuit { .. } => [Some(value), Some(layout.members[member] as usize)],
            Pattern::Sequence(_) => {
                sequence::sort(layout, &self.members, values);
                around(layout.positions[member] as usize, &layout.members)
            }
        };
        members.into_iter().flatten().map(|member| self.members[member].var())
    }
}
