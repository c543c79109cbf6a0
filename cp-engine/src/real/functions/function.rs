//! A function of a box: a list of steps, each of which reads earlier slots and fills one of its own.
//!
//! A constraint that is written in one piece is one generated step. Named parts, sums and choices add more.

use std::ops::Range;

use super::form::{Frame, Kernel};
use super::operators::Regularity;
use crate::real::interval::Interval;

/// A place in a function's memory.
pub(crate) type Slot = u32;

/// What a step computes from its operands.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Generated(&'static Kernel),
    /// The sum of at least one operand.
    Sum,
    /// The first operand is an index, from 0, into the others. Only the chosen one need be defined.
    Choice,
}

#[derive(Clone, Debug)]
struct Step {
    operation: Operation,
    operands: Range<usize>,
    /// Later steps narrow this slot. The step's own slots follow it.
    result: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    /// The dimensions that it reads, and their slots.
    inputs: Vec<(usize, usize)>,
    constants: Vec<(Interval, usize)>,
    steps: Vec<Step>,
    operands: Vec<Slot>,
    result: usize,
    slots: Vec<Interval>,
    slopes: Vec<Interval>,
    /// For each slot, if there is a choice: how well it behaves, and whether the result is sure to depend on it.
    relevance: Vec<(Regularity, bool)>,
    is_partial: bool,
}

/// Building, which ends with [`finish`](Function::finish).
impl Function {
    fn new_slots(&mut self, count: usize) -> usize {
        self.slots.extend(std::iter::repeat_n(Interval::EMPTY, count));
        self.slots.len() - count
    }

    /// A slot for `dimension`, which has none yet.
    pub fn input(&mut self, dimension: usize) -> Slot {
        let slot = self.new_slots(1);
        self.inputs.push((dimension, slot));
        slot as Slot
    }

    /// An empty constant is undefined.
    pub fn constant(&mut self, value: Interval) -> Slot {
        let slot = self.new_slots(1);
        self.constants.push((value, slot));
        slot as Slot
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Slot]) -> Slot {
        let own = match operation {
            Operation::Generated(kernel) => kernel.slots,
            Operation::Sum => operands.len(),
            Operation::Choice => 0,
        };
        let (result, first) = (self.new_slots(1 + own), self.operands.len());
        self.operands.extend(operands);
        self.steps.push(Step { operation, operands: first..self.operands.len(), result });
        result as Slot
    }

    pub fn finish(mut self, result: Slot) -> Function {
        self.result = result as usize;
        if self.steps.iter().any(|step| matches!(step.operation, Operation::Choice)) {
            self.relevance = vec![(Regularity::Continuous, false); self.slots.len()];
        }
        self
    }

    pub fn dimensions(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().map(|input| input.0)
    }

    /// About how many units of work a pass takes.
    pub fn work(&self) -> u64 {
        4 * self.slots.len() as u64
    }
}

impl Function {
    /// Encloses its values where it is defined on `bounds`, and tells how well it behaves there.
    pub fn evaluate(&mut self, bounds: &[Interval]) -> (Interval, Regularity) {
        let Function { slots, relevance, .. } = self;
        self.inputs.iter().for_each(|&(dimension, slot)| slots[slot] = bounds[dimension]);
        self.constants.iter().for_each(|&(value, slot)| slots[slot] = value);
        let mut regularity = Regularity::Continuous;
        for step in &self.steps {
            let operands = &self.operands[step.operands.clone()];
            let mut frame = Frame { slots, operands, slopes: &mut [], regularity: Regularity::Continuous };
            let value = match step.operation {
                Operation::Generated(kernel) => (kernel.forward)(&mut frame, step.result + 1),
                Operation::Sum => sum(&mut frame, step.result + 1),
                Operation::Choice => choice(&mut frame),
            };
            regularity = regularity.min(frame.regularity);
            if !relevance.is_empty() {
                let read =
                    if matches!(step.operation, Operation::Choice) { candidates(&frame) } else { 0..operands.len() };
                let inherited = operands[read].iter().map(|slot| relevance[*slot as usize].0);
                relevance[step.result] = (inherited.fold(frame.regularity, Regularity::min), false);
            }
            slots[step.result] = value;
        }
        let value = slots[self.result];
        regularity = relevance.get(self.result).map_or(regularity, |own| own.0);
        self.is_partial = regularity == Regularity::Partial || value.is_empty();
        (value, if self.is_partial { Regularity::Partial } else { regularity })
    }

    /// After [`evaluate`](Function::evaluate), narrows `bounds` to where it is defined and within `target`.
    pub fn narrow(&mut self, target: Interval, bounds: &mut [Interval]) -> Option<()> {
        let Function { slots, relevance, .. } = self;
        if slots[self.result].is_subset(target) && !self.is_partial {
            return Some(());
        }
        slots[self.result] = slots[self.result].meet(target).non_empty()?;
        relevance.get_mut(self.result).into_iter().for_each(|own| own.1 = true);
        let regularity = if self.is_partial { Regularity::Partial } else { Regularity::Defined };
        for step in self.steps.iter().rev() {
            if relevance.get(step.result).is_some_and(|own| !own.1) {
                continue;
            }
            let (operands, target) = (&self.operands[step.operands.clone()], slots[step.result]);
            let mut frame = Frame { slots, operands, slopes: &mut [], regularity };
            let mut needed = operands;
            match step.operation {
                Operation::Generated(kernel) => (kernel.backward)(&mut frame, step.result + 1, target)?,
                Operation::Sum => narrow_sum(&mut frame, step.result + 1, target)?,
                Operation::Choice => needed = narrow_choice(&mut frame, target)?,
            }
            if !relevance.is_empty() {
                needed.iter().for_each(|slot| relevance[*slot as usize].1 = true);
            }
        }
        self.inputs.iter().for_each(|&(dimension, slot)| bounds[dimension] = slots[slot]);
        Some(())
    }

    /// After [`evaluate`](Function::evaluate) has found it continuous, encloses its slopes along each dimension.
    pub fn gradient(&mut self) -> impl Iterator<Item = (usize, Interval)> {
        let Function { slots, slopes, .. } = self;
        slopes.clear();
        slopes.resize(slots.len(), Interval::ZERO);
        slopes[self.result] = Interval::ONE;
        for step in self.steps.iter().rev() {
            let (operands, slope) = (&self.operands[step.operands.clone()], slopes[step.result]);
            let mut frame = Frame { slots, operands, slopes, regularity: Regularity::Continuous };
            match step.operation {
                _ if slope == Interval::ZERO => {}
                Operation::Generated(kernel) => (kernel.gradient)(&mut frame, step.result + 1, slope),
                Operation::Sum => (0..operands.len()).for_each(|operand| frame.add_slope(operand, slope)),
                Operation::Choice => candidates(&frame).for_each(|operand| frame.add_slope(operand, slope)),
            }
        }
        self.inputs.iter().map(|&(dimension, slot)| (dimension, self.slopes[slot]))
    }
}

/// Keeps each partial sum, from the slot `first` on.
fn sum(frame: &mut Frame, first: usize) -> Interval {
    let mut total = frame.operand(0);
    frame.slots[first] = total;
    for operand in 1..frame.operands.len() {
        total = total + frame.operand(operand);
        frame.slots[first + operand] = total;
    }
    total
}

fn narrow_sum(frame: &mut Frame, first: usize, mut target: Interval) -> Option<()> {
    for last in (1..frame.operands.len()).rev() {
        let total = frame.slots[first + last];
        if total.is_subset(target) {
            return Some(());
        }
        let total = total.meet(target);
        frame.narrow(last, total - frame.slots[first + last - 1])?;
        target = total - frame.operand(last);
    }
    frame.narrow(0, target)
}

/// The operands that the index of a choice can reach.
fn candidates(frame: &Frame) -> Range<usize> {
    let places = frame.operand(0).meet(Interval::new(0.0, frame.operands.len() as f64 - 2.0)).integers();
    if places.is_empty() { 0..0 } else { places.lo() as usize + 1..places.hi() as usize + 2 }
}

fn choice(frame: &mut Frame) -> Interval {
    let (index, cells) = (frame.operand(0), candidates(frame));
    let is_inside = index.lo() >= 0.0 && index.hi() + 2.0 <= frame.operands.len() as f64;
    if !is_inside || cells.clone().any(|cell| frame.operand(cell).is_empty()) {
        frame.regularity = Regularity::Partial;
    } else if cells.len() > 1 {
        frame.regularity = Regularity::Defined;
    }
    cells.fold(Interval::EMPTY, |hull, cell| hull.hull(frame.operand(cell)))
}

/// Gives the slot of the chosen cell, if only one is left.
fn narrow_choice<'a>(frame: &mut Frame<'a>, target: Interval) -> Option<&'a [Slot]> {
    let mut fitting = candidates(frame).filter(|cell| !frame.operand(*cell).meet(target).is_empty());
    let first = fitting.next()?;
    let last = fitting.next_back().unwrap_or(first);
    frame.narrow(0, Interval::new(first as f64 - 1.0, last as f64 - 1.0))?;
    if first < last {
        return Some(&[]);
    }
    frame.narrow(first, target)?;
    Some(&frame.operands[first..=first])
}
