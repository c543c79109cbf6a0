//! Draws the consequences of an exact sum: a bound on the cost, fixings by reduced costs, or a conflict.
//!
//! A reason is the bounds that the sum rests on, less those that it can spare. It is worked out only if analysis asks.

use std::sync::{Arc, Mutex, MutexGuard};

use super::cost::Cost;
use super::exact::ExactSum;
use super::row::Extent;
use super::subject::Subject;
use crate::kernel::propagation::{self, Context, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, PropagatorId};

/// A bound that has moved since the root, and so has raised a sum.
#[derive(Clone, Copy)]
struct Premise {
    fact: Lit,
    column: u32,
    coefficient: i128,
    steps: i64,
}

enum Conclusion {
    /// The least value of the sum is so much over what it can be.
    Conflict {
        excess: i128,
    },
    Bound {
        cost: Cost,
        scale: i128,
        least: i128,
    },
    /// The column can go no more than `slack / coefficient` of its `span` steps from the bound that `fixing` would fix
    /// it at, under the `ceiling` on the cost.
    Fixing {
        column: u32,
        coefficient: i128,
        span: i64,
        fixing: Lit,
        slack: i128,
        ceiling: Lit,
    },
}

/// What is needed to explain the inferences on the current branch.
#[derive(Default)]
struct Record {
    premises: Vec<Premise>,
    /// Each with the range of its premises.
    conclusions: Vec<(Conclusion, usize, usize)>,
    /// The start of the last premises to be sorted.
    sorted: Option<usize>,
}

/// The relaxation as the engine knows it. The search runs it last of all at a node, so nothing wakes it.
struct LinearRelaxation(Arc<Mutex<Record>>);

fn lock(record: &Mutex<Record>) -> MutexGuard<'_, Record> {
    record.lock().expect("only one thread uses it")
}

impl Propagator for LinearRelaxation {
    fn subscribe(&self, _: &mut Subscriptions) {}

    fn cost(&self) -> propagation::Cost {
        propagation::Cost::Constant
    }

    fn propagate(&mut self, _: &mut Context) -> Result<Progress, Contradiction> {
        Ok(Progress::Fixpoint)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let Record { premises, conclusions, sorted } = &mut *lock(&self.0);
        let (conclusion, start, end) = &conclusions[payload as usize];
        let (mut spare, own) = match *conclusion {
            Conclusion::Conflict { excess } => (excess - 1, None),
            Conclusion::Bound { cost, scale, least } => (least - cost.most(scale, fact.bound - 1) - 1, None),
            Conclusion::Fixing { column, coefficient, span, fixing, slack, ceiling } => {
                why.add(ceiling);
                let steps = (fixing.bound - fact.bound + 1).min(span);
                // It keeps the column from an end that its own premise has left behind.
                (coefficient * i128::from(steps) - slack - 1, Some(column))
            }
        };
        debug_assert!(spare >= 0);
        let premises = &mut premises[*start..*end];
        if sorted.replace(*start) != Some(*start) {
            premises.sort_by_cached_key(|premise| premise.coefficient * i128::from(premise.steps));
        }
        for &Premise { fact, coefficient, steps, .. } in premises.iter().filter(|it| Some(it.column) != own) {
            let gain = coefficient * i128::from(steps);
            if gain <= spare {
                spare -= gain;
            } else if coefficient <= spare {
                let steps = spare / coefficient;
                spare -= steps * coefficient;
                why.add(fact.key.at_least(fact.bound - steps as i64));
            } else {
                why.add(fact);
            }
        }
    }
}

/// The columns, with their extents at the root and now.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub subjects: &'a [Subject],
    pub root: &'a [Extent],
    pub now: &'a [Extent],
}

pub(super) struct Inference {
    id: PropagatorId,
    record: Arc<Mutex<Record>>,
    /// The number of conclusions on this branch.
    count: Cell,
}

impl Inference {
    pub fn post(engine: &mut Engine) -> Inference {
        let record = Arc::<Mutex<Record>>::default();
        let id = engine.add_passive(LinearRelaxation(record.clone()));
        Inference { id, record, count: engine.new_cells([0]) }
    }

    /// Propagates `sum`, whose left side is at `least`.
    pub fn propagate(
        &self,
        (sum, least): (&ExactSum, i128),
        columns: Columns,
        cost: Cost,
        engine: &mut Engine,
    ) -> Result<(), Contradiction> {
        let (cx, record) = (&mut engine.context(self.id), &mut *lock(&self.record));
        record.conclusions.truncate(cx.cell(self.count) as usize);
        record.premises.truncate(record.conclusions.last().map_or(0, |last| last.2));
        record.sorted = None;
        let start = record.premises.len();
        note_premises(sum, columns, &mut record.premises);
        let end = record.premises.len();
        let mut reason = |conclusion: Conclusion, cx: &mut Context| {
            // Nothing at the root is ever explained.
            if cx.level() > 0 {
                record.conclusions.push((conclusion, start, end));
                cx.set_cell(self.count, record.conclusions.len() as i64);
            }
            Lazy(record.conclusions.len().saturating_sub(1) as u32)
        };
        let Some(key) = cost.key().filter(|_| sum.scale > 0) else {
            if least <= 0 {
                return Ok(());
            }
            let why = reason(Conclusion::Conflict { excess: least }, cx);
            return Err(cx.fail(why));
        };
        let (ceiling, scale) = (key.at_most(cx.upper(key)), sum.scale);
        let slack = cost.most(scale, cx.upper(key)) - least;
        let bound = if slack < 0 { !ceiling } else { key.at_least(cost.bound(scale, least).max(cx.lower(key))) };
        if !cx.is_true(bound) {
            let why = reason(Conclusion::Bound { cost, scale, least }, cx);
            cx.set(bound, why)?;
        }
        for (column, (&coefficient, extent)) in (0..).zip(sum.coefficients.iter().zip(columns.now)) {
            let (Some(lower), Some(upper), true) = (extent.lower, extent.upper, coefficient != 0) else { continue };
            let (subject, span, size) = (columns.subjects[column as usize], upper - lower, coefficient.abs());
            if size * i128::from(span) <= slack || subject == Subject::Helper {
                continue;
            }
            let fixing = if coefficient > 0 { subject.at_most(lower) } else { subject.at_least(upper) };
            let steps = if span == 1 { 0 } else { (slack / size) as i64 };
            let why = reason(Conclusion::Fixing { column, coefficient: size, span, fixing, slack, ceiling }, cx);
            cx.set(fixing.key.at_least(fixing.bound - steps), why)?;
        }
        Ok(())
    }
}

fn note_premises(sum: &ExactSum, columns: Columns, premises: &mut Vec<Premise>) {
    let extents = columns.now.iter().zip(columns.root);
    for (column, (&coefficient, (now, root))) in (0..).zip(sum.coefficients.iter().zip(extents)) {
        let ends = if coefficient > 0 { now.lower.zip(root.lower) } else { now.upper.zip(root.upper) };
        if let Some((now, root)) = ends.filter(|(now, root)| now != root && coefficient != 0) {
            let subject = columns.subjects[column as usize];
            let fact = if coefficient > 0 { subject.at_least(now) } else { subject.at_most(now) };
            premises.push(Premise { fact, column, coefficient: coefficient.abs(), steps: (now - root).abs() });
        }
    }
}
