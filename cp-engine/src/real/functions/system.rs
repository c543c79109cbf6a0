//! The real constraints of a model, of which some are in force.

use std::sync::Arc;

use super::operators::Regularity;
use super::worklist::Worklist;
use super::{Condition, Function};
use crate::accounts::{Accounts, Source};
use crate::arithmetic::Relation;
use crate::params::Params;
use crate::real::interval::Interval;

/// A condition, and the truth that it must have.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    condition: Condition,
    truth: bool,
    pub dimensions: Vec<usize>,
    pub work: u64,
    pub source: Source,
}

/// A constraint `f(x) == 0` or `f(x) <= 0`, on a box where `f` is continuous.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub constraint: usize,
    pub is_equation: bool,
    pub range: Interval,
    /// The slopes along the real variables that it reads.
    pub slopes: Vec<(usize, Interval)>,
}

impl Constraint {
    pub fn new(condition: Condition, truth: bool, source: Source) -> Constraint {
        Constraint { dimensions: condition.dimensions(), work: condition.work(), condition, truth, source }
    }

    /// Whether it holds, if that is sure to be the same all over `bounds`.
    pub fn verdict(&mut self, bounds: &[Interval]) -> Option<bool> {
        self.condition.verdict(bounds).map(|holds| holds == self.truth)
    }

    /// One forward and backward pass. It is `None` if nothing is left.
    #[inline]
    pub fn narrow(&mut self, bounds: &mut [Interval]) -> Option<()> {
        self.condition.narrow(self.truth, bounds)
    }

    /// [`narrow`](Constraint::narrow), as a call in `accounts`. `before` has the bounds of its dimensions.
    fn narrow_metered(&mut self, bounds: &mut [Interval], before: &[Interval], accounts: &mut Accounts) -> Option<()> {
        let account = accounts.of(self.source);
        let started = account.start_call();
        let result = self.narrow(bounds);
        started.into_iter().for_each(|started| account.end_timed_call(started));
        let narrowed = self.dimensions.iter().zip(before).filter(|(dimension, old)| bounds[**dimension] != **old);
        match result {
            Some(()) => account.effort.prunings += narrowed.count() as u64,
            None => account.effort.conflicts += 1,
        }
        result
    }

    /// How its function must be related to zero where it is defined, if it is a comparison.
    fn relation(&self) -> Option<Relation> {
        let Condition::Compare(_, relation) = self.condition else { return None };
        Some(if self.truth { relation } else { relation.negated() })
    }

    pub fn is_equation(&self) -> bool {
        self.relation() == Some(Relation::Eq)
    }

    /// Its function, and whether that must be negated to be at most zero, if it is an equation or an inequality.
    fn as_row(&mut self) -> Option<(&mut Function, bool)> {
        let relation = self.relation().filter(|relation| *relation != Relation::Ne)?;
        let Condition::Compare(function, _) = &mut self.condition else { return None };
        Some((function, matches!(relation, Relation::Gt | Relation::Ge)))
    }
}

/// Whether `new` is enough of a gain on `old` to pass on: by `share` of its width, or of the bound that moved.
#[inline]
pub(crate) fn has_shrunk(old: Interval, new: Interval, share: f64) -> bool {
    let width = old.hi() - old.lo();
    if width.is_finite() {
        return width - (new.hi() - new.lo()) > share * width;
    }
    let has_moved = |old: f64, new: f64| old != new && (old.is_infinite() || (new - old).abs() > share * old.abs());
    has_moved(old.lo(), new.lo()) || has_moved(old.hi(), new.hi())
}

#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub constraints: Vec<Constraint>,
    /// The number of real variables, which is also the dimension of the cost.
    pub reals: usize,
    /// The constraint that keeps the cost dimension at or above the objective.
    pub objective: Option<usize>,
    /// The constraints that are in force, without the objective.
    pub active: Vec<usize>,
    /// The real variables that they and the objective read.
    pub unknowns: Vec<usize>,
    /// The constraints in force that read each dimension.
    pub readers: Vec<Vec<usize>>,
    /// The work done since this was last taken.
    pub work: u64,
    /// What [`propagate`](System::propagate) has done, if the search is metered.
    pub accounts: Option<Accounts>,
    pub params: Arc<Params>,
    worklist: Worklist,
    before: Vec<Interval>,
}

impl System {
    pub fn new(constraints: Vec<Constraint>, reals: usize, objective: Option<usize>) -> System {
        System { worklist: Worklist::new(constraints.len()), constraints, reals, objective, ..System::default() }
    }

    /// Puts the constraints that are `on`, and the objective, in force on boxes of so many `dimensions`.
    pub fn activate(&mut self, dimensions: usize, on: impl Fn(usize) -> bool) {
        self.active =
            (0..self.constraints.len()).filter(|index| on(*index) && Some(*index) != self.objective).collect();
        self.readers = vec![Vec::new(); dimensions];
        for index in self.in_force() {
            self.constraints[index].dimensions.iter().for_each(|dimension| self.readers[*dimension].push(index));
        }
        self.unknowns = (0..self.reals).filter(|real| !self.readers[*real].is_empty()).collect();
    }

    /// The constraints in force, and then the objective.
    pub fn in_force(&self) -> Vec<usize> {
        self.active.iter().copied().chain(self.objective).collect()
    }

    pub fn has_equations(&self) -> bool {
        self.equations().next().is_some()
    }

    pub fn equations(&self) -> impl Iterator<Item = usize> {
        self.active.iter().copied().filter(|index| self.constraints[*index].is_equation())
    }

    /// Whether the constraints in force that `counts` hold, if that is sure to be the same all over `bounds`.
    pub fn verdict(&mut self, bounds: &[Interval], counts: impl Fn(&Constraint) -> bool) -> Option<bool> {
        let mut verdict = Some(true);
        for &index in &self.active {
            let constraint = &mut self.constraints[index];
            self.work += constraint.work;
            match if counts(constraint) { constraint.verdict(bounds) } else { Some(true) } {
                Some(true) => {}
                Some(false) => return Some(false),
                None => verdict = None,
            }
        }
        verdict
    }

    /// The constraint as a row, if it is one on `bounds` and its slopes are finite.
    pub fn row(&mut self, constraint: usize, bounds: &[Interval]) -> Option<Row> {
        let (own, reals) = (&mut self.constraints[constraint], self.reals);
        let (is_equation, work) = (own.is_equation(), own.work);
        let (function, is_negated) = own.as_row()?;
        let signed = |x: Interval| if is_negated { -x } else { x };
        self.work += 2 * work;
        let (range, Regularity::Continuous) = function.evaluate(bounds) else { return None };
        let slopes = function.gradient().filter(|slope| slope.0 < reals).map(|(real, slope)| (real, signed(slope)));
        let row = Row { constraint, is_equation, range: signed(range), slopes: slopes.collect() };
        row.slopes.iter().all(|slope| slope.1.is_bounded()).then_some(row)
    }

    /// The range of a row's function where it is defined on `bounds`, and whether that is all over them.
    fn range(&mut self, constraint: usize, bounds: &[Interval]) -> Option<(Interval, bool)> {
        self.work += self.constraints[constraint].work;
        let (function, is_negated) = self.constraints[constraint].as_row()?;
        let (range, regularity) = function.evaluate(bounds);
        Some((if is_negated { -range } else { range }, regularity != Regularity::Partial))
    }

    /// The range of a row's function on `bounds`, if it is defined all over them.
    pub fn value(&mut self, constraint: usize, bounds: &[Interval]) -> Option<Interval> {
        self.range(constraint, bounds).and_then(|(range, is_defined)| is_defined.then_some(range))
    }

    /// The range of the objective where it is defined on `bounds`, and whether that is all over them.
    pub fn cost(&mut self, bounds: &[Interval]) -> (Interval, bool) {
        let Some(objective) = self.objective else { return (Interval::ZERO, true) };
        let mut bounds = bounds.to_vec();
        bounds[self.reals] = Interval::ZERO;
        self.range(objective, &bounds).expect("the objective is an inequality")
    }

    /// HC4: narrows by each constraint in force, and again whenever a dimension that it reads loses `share` of its
    /// width. It starts from the readers of `changed`, or else from all. It is `None` if nothing is left.
    pub fn propagate(&mut self, bounds: &mut [Interval], changed: Option<usize>, share: f64) -> Option<()> {
        let System { constraints, readers, worklist, before, accounts, .. } = self;
        worklist.clear();
        match changed {
            Some(dimension) => worklist.add(readers[dimension].iter().copied()),
            None => worklist.add(self.active.iter().copied().chain(self.objective)),
        }
        let mut passes_left = Worklist::most_passes(self.active.len());
        while let Some(index) = worklist.pop() {
            let constraint = &mut constraints[index];
            self.work += constraint.work;
            before.clear();
            before.extend(constraint.dimensions.iter().map(|dimension| bounds[*dimension]));
            match accounts {
                None => constraint.narrow(bounds)?,
                Some(accounts) => constraint.narrow_metered(bounds, before, accounts)?,
            }
            passes_left = passes_left.saturating_sub(1);
            for (&dimension, &old) in constraint.dimensions.iter().zip(&*before) {
                if passes_left > 0 && has_shrunk(old, bounds[dimension], share) {
                    worklist.add(readers[dimension].iter().copied());
                }
            }
        }
        Some(())
    }
}
