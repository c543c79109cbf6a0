//! Tells the floats that integers fix from the true reals. The former become named expressions, and so are exact.
//!
//! A float may be used before the constraint that defines it. So the constraints on floats wait until all are read.

mod definition;
pub mod literal;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use cp_engine::{BoolExpr, IntVar, Interval, IntoRealExpr, Model, Origin, RealDomain, RealExpr, RealVar, all};
use definition::Definition;

use crate::error::{AtLine, Located};
use crate::predicates::{Form, floats::within};
use crate::value::{FloatSet, Serial, Value};

/// A float variable.
pub struct Float {
    ranges: FloatSet,
    line: u32,
    /// What it is in the model, once all constraints are read.
    settled: OnceCell<Settled>,
}

struct Settled {
    variable: RealVar,
    /// The variables that it is computed from, if it is not a true real.
    operands: Option<Vec<Serial>>,
    /// The index of its list of values.
    index: Option<IntVar>,
}

impl Float {
    pub fn new(ranges: Option<&FloatSet>, line: u32) -> Float {
        let ranges = ranges.cloned().unwrap_or_else(|| vec![(f64::NEG_INFINITY, f64::INFINITY)]);
        Float { ranges, line, settled: OnceCell::new() }
    }

    pub fn is_bounded(&self) -> bool {
        self.ranges.iter().all(|(lo, hi)| lo.is_finite() && hi.is_finite())
    }

    fn settled(&self) -> &Settled {
        self.settled.get().expect("floats are settled before the solve item is read")
    }

    pub fn variable(&self) -> RealVar {
        self.settled().variable
    }

    /// The variables that it is a function of, unless it is a true real.
    pub fn operands(&self) -> Option<&[Serial]> {
        self.settled().operands.as_deref()
    }

    /// Makes it a helper, which tells no solutions apart.
    pub fn hide(&self, model: &mut Model) {
        model.hide_real(self.variable());
        self.settled().index.into_iter().for_each(|index| model.hide(index));
    }

    /// Until it is settled, it stands for some number within its bounds.
    pub fn expr(&self) -> RealExpr {
        let (lo, hi) = self.ends();
        let bounds = || Some(Interval::new(lo, hi)).filter(|bounds| !bounds.is_empty()).unwrap_or(Interval::ENTIRE);
        self.settled.get().map_or_else(|| bounds().into_real_expr(), |settled| settled.variable.into_real_expr())
    }

    fn ends(&self) -> (f64, f64) {
        self.ranges.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// What its domain adds to a definition with this `natural` range, which MiniZinc takes `steps` to compute.
    ///
    /// MiniZinc writes that range as the domain, rounded either way. Taken at its word, it could cut off the extremes.
    fn restriction(&self, value: &RealExpr, natural: Interval, steps: usize) -> BoolExpr {
        let size =
            [natural.lo(), natural.hi()].into_iter().filter(|end| end.is_finite()).map(f64::abs).fold(0.0, f64::max);
        let slack = literal::NOISE * (2.0 + (steps as f64).sqrt()) * size;
        let at_most = |value: RealExpr, end: f64, natural: f64| {
            let is_rounded = literal::is_long(end) && literal::restored(end).is_none();
            let limit =
                if is_rounded { (end + literal::NOISE * end.abs()).into_real_expr() } else { literal::exact(end) };
            (end < natural - slack).then(|| value.le(limit))
        };
        let (lo, hi) = self.ends();
        let ends = [at_most(value.clone(), hi, natural.hi()), at_most(-value.clone(), -lo, -natural.lo())];
        all(ends.into_iter().flatten().chain((self.ranges.len() != 1).then(|| within(value, &self.ranges))))
    }
}

/// A constraint on some float variable.
pub struct Call {
    pub form: Form,
    pub arguments: Vec<Value>,
    /// It is `None` if the constraint is part of a declaration.
    pub origin: Option<Origin>,
    pub line: u32,
}

impl Call {
    fn variables(&self) -> impl Iterator<Item = (Serial, &Value)> {
        self.arguments.iter().flat_map(Value::scalars).filter_map(|scalar| Some((scalar.serial()?, scalar)))
    }

    fn floats(&self) -> impl Iterator<Item = Serial> {
        self.variables().filter(|(_, value)| matches!(value, Value::FloatVar(..))).map(|(serial, _)| serial)
    }

    fn post(&self, constraint: BoolExpr, model: &mut Model) -> Located<()> {
        match &self.origin {
            Some(origin) => model.post_at(origin.clone(), constraint),
            None => model.post_background(constraint),
        }
        check(model, self.line)
    }
}

fn check(model: &Model, line: u32) -> Located<()> {
    model.check().map_err(|error| error.kind().to_string()).at(line)
}

#[derive(Default)]
pub struct Floats {
    pub variables: BTreeMap<Serial, Rc<Float>>,
    pub calls: Vec<Call>,
}

impl Floats {
    /// Makes each float in `model`, and posts the constraints on them.
    pub fn settle(self, model: &mut Model) -> Located<()> {
        let listed: BTreeMap<Serial, Vec<f64>> = self
            .variables
            .iter()
            .filter_map(|(serial, float)| Some((*serial, definition::points(&float.ranges)?)))
            .collect();
        let definitions = self.definitions(listed.keys().copied());
        // These are of the operands' bounds, so they come before any float is settled.
        let natural = |(_, call, definition): &(Serial, usize, Definition)| {
            definition.value(&self.calls[*call]).map_or(Interval::ENTIRE, |value| value.enclosure())
        };
        let ranges: Vec<Interval> = definitions.iter().map(natural).collect();

        for (serial, points) in &listed {
            let (value, index) = definition::choice(points, model);
            self.define(
                *serial,
                Settled { variable: model.define_real(value), operands: Some(Vec::new()), index: Some(index) },
            );
        }
        let mut is_definition = vec![false; self.calls.len()];
        for ((serial, number, definition), natural) in definitions.into_iter().zip(ranges) {
            let (call, float) = (&self.calls[number], &self.variables[&serial]);
            let (value, index) = match &definition {
                Definition::Listed(points) => Some(definition::choice(points, model)).map(|it| (it.0, Some(it.1))),
                _ => definition.value(call).map(|value| (value, None)),
            }
            .expect("the call was checked when it was read");
            let operands: Vec<Serial> = call.variables().map(|it| it.0).filter(|operand| *operand != serial).collect();
            let variable = model.define_real(value);
            model.post_background(float.restriction(&variable.into_real_expr(), natural, operands.len()));
            if matches!(definition, Definition::Function) {
                // A function may be undefined, which the constraint rules out.
                call.post((variable * 0.0).eq(0.0), model)?;
            }
            check(model, call.line)?;
            self.define(serial, Settled { variable, operands: Some(operands), index });
            is_definition[number] = true;
        }
        for float in self.variables.values().filter(|float| float.settled.get().is_none()) {
            let (lo, hi) = float.ends();
            let variable = model.real_var(RealDomain::new(lo..=hi));
            float.settled.get_or_init(|| Settled { variable, operands: None, index: None });
            if float.ranges.len() > 1 {
                model.post_background(within(&variable.into_real_expr(), &float.ranges));
            }
            check(model, float.line)?;
        }
        let mut others = self.calls.iter().zip(is_definition).filter(|(_, is_definition)| !is_definition);
        others.try_for_each(|(call, _)| call.post(call.form.apply(&call.arguments, &[]).at(call.line)?, model))
    }

    fn define(&self, serial: Serial, settled: Settled) {
        self.variables[&serial].settled.get_or_init(|| settled);
    }

    /// Each float that integers and the `fixed` floats determine, after its operands, with the number of its call.
    fn definitions(&self, fixed: impl Iterator<Item = Serial>) -> Vec<(Serial, usize, Definition)> {
        let mut mentions: BTreeMap<Serial, Vec<usize>> =
            self.variables.keys().map(|serial| (*serial, Vec::new())).collect();
        fixed.for_each(|serial| drop(mentions.remove(&serial)));
        // How often each call mentions floats that are not known to be fixed.
        let mut unknowns = vec![0; self.calls.len()];
        for (number, call) in self.calls.iter().enumerate() {
            for serial in call.floats() {
                mentions.entry(serial).and_modify(|calls| {
                    calls.push(number);
                    unknowns[number] += 1;
                });
            }
        }
        let mut ready: VecDeque<usize> = (0..unknowns.len()).filter(|number| unknowns[*number] == 1).collect();
        let mut found = Vec::new();
        while let Some(number) = ready.pop_front() {
            let call = &self.calls[number];
            let Some(serial) = call.floats().find(|serial| mentions.contains_key(serial)) else { continue };
            let Some(definition) = Definition::of(call, serial) else { continue };
            found.push((serial, number, definition));
            for other in mentions.remove(&serial).into_iter().flatten() {
                unknowns[other] -= 1;
                ready.extend((unknowns[other] == 1).then_some(other));
            }
        }
        found
    }
}
