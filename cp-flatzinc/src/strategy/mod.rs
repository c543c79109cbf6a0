//! The annotations of the solve item: search, restarts, neighbourhoods and warm starts.

mod relax;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use cp_engine::search::real::{RealChoice, RealPhase};
use cp_engine::search::{
    Assignment, MemberChoice, Operator, Options, Phase, Restarts, SetChoice, SetPhase, ValueChoice, VariableChoice,
};
use cp_engine::{AnyVar, RealExpr, RealVar};

use self::relax::Relax;
use crate::annotation::{Annotation, Warnings};
use crate::error::{Checked, quote};
use crate::names::Names;
use crate::value::{IntSet, Value};

/// How a model asks to be searched.
#[derive(Default)]
pub struct Strategy {
    phases: Vec<AnyPhase>,
    restarts: Option<Restarts>,
    neighbourhoods: Vec<Relax>,
    hints: Assignment,
    real_hints: Vec<(RealVar, f64)>,
    /// The arrays that the phases branch on.
    pub branched: Vec<Value>,
}

enum AnyPhase {
    Integers(Phase),
    Sets(SetPhase),
    Reals(RealPhase),
}

impl Strategy {
    /// Adds the strategy to `options`. A free search alternates it with the engine's own, and picks its own restarts,
    /// neighbourhoods and splits of reals.
    pub fn apply(self, mut options: Options, is_free: bool) -> Options {
        if let Some(restarts) = self.restarts.filter(|_| !is_free) {
            options = options.restarts(restarts);
        }
        if !is_free && !self.neighbourhoods.is_empty() {
            options = options.moves(relax::in_turn(self.neighbourhoods, self.restarts));
        }
        let branch = |options: Options, phase| match phase {
            AnyPhase::Integers(phase) => options.branch(phase),
            AnyPhase::Sets(phase) => options.branch(phase),
            AnyPhase::Reals(_) if is_free => options,
            AnyPhase::Reals(phase) => options.branch_on_reals(phase),
        };
        self.phases
            .into_iter()
            .fold(options, branch)
            .hint(&self.hints)
            .hint_reals(&self.real_hints)
            .free_search(is_free)
    }
}

/// Reads annotations into a strategy.
pub struct StrategyReader<'a> {
    pub strategy: &'a mut Strategy,
    pub names: &'a Names,
    pub warnings: &'a mut Warnings,
    pub line: u32,
}

impl StrategyReader<'_> {
    pub fn read(&mut self, annotation: &Annotation) -> Checked<()> {
        if let ("seq_search" | "warm_start_array", [Annotation::List(parts)]) = annotation.parts() {
            return parts.iter().try_for_each(|part| self.read(part));
        }
        self.read_one(annotation).map_err(|fault| format!("{}: {fault}", quote(annotation.name())))
    }

    fn read_one(&mut self, annotation: &Annotation) -> Checked<()> {
        let restarts = match annotation.parts() {
            (kind @ ("int_search" | "bool_search" | "set_search"), [variables, select, choice, explore @ ..])
                if explore.len() <= 1 =>
            {
                let phase = if kind == "set_search" { Self::set_phase } else { Self::phase };
                return self.search(variables, explore, |reader, variables| phase(reader, variables, select, choice));
            }
            ("float_search", [variables, precision, select, choice, explore @ ..]) if explore.len() <= 1 => {
                let precision = self.names.evaluate(precision)?.get()?;
                return self.search(variables, explore, |reader, variables| {
                    reader.real_phase(variables, precision, select, choice)
                });
            }
            ("relax_and_reconstruct", [variables, percentage, start @ ..]) if start.len() <= 1 => {
                let relax =
                    Relax::new(integers(&self.names.evaluate(variables)?)?, self.names.evaluate(percentage)?.get()?)?;
                self.strategy.neighbourhoods.push(relax);
                return start.iter().try_for_each(|values| self.warm_start(variables, values));
            }
            ("warm_start", [variables, values]) => return self.warm_start(variables, values),
            ("restart_none", []) => Restarts::Never,
            ("restart_constant", [scale]) => Restarts::Constant(self.scale(scale)?),
            ("restart_linear", [scale]) => Restarts::Linear(self.scale(scale)?),
            ("restart_luby", [scale]) => Restarts::Luby(self.scale(scale)?),
            ("restart_geometric", [base, scale]) => match self.names.evaluate(base)?.get()? {
                base @ 1.0..f64::INFINITY => Restarts::Geometric { base, scale: self.scale(scale)? },
                _ => return Err("the base must be at least 1".into()),
            },
            (
                "seq_search"
                | "int_search"
                | "bool_search"
                | "set_search"
                | "float_search"
                | "warm_start"
                | "warm_start_array"
                | "relax_and_reconstruct"
                | "restart_none"
                | "restart_constant"
                | "restart_linear"
                | "restart_luby"
                | "restart_geometric",
                _,
            ) => return Err("wrong number or type of arguments".into()),
            _ => {
                self.ignore(annotation);
                return Ok(());
            }
        };
        self.strategy.restarts = Some(restarts);
        Ok(())
    }

    fn ignore(&mut self, annotation: &Annotation) {
        self.warnings.ignore(annotation, self.line);
    }

    fn scale(&self, scale: &Annotation) -> Checked<u64> {
        match self.names.evaluate(scale)?.get::<i64>()? {
            scale @ 1.. => Ok(scale.unsigned_abs()),
            _ => Err("the scale must be at least 1".into()),
        }
    }

    /// Adds the `phase` of a search annotation on `variables`.
    fn search(
        &mut self,
        variables: &Annotation,
        explore: &[Annotation],
        phase: impl FnOnce(&mut Self, &Value) -> Checked<AnyPhase>,
    ) -> Checked<()> {
        explore.iter().filter(|explore| explore.name() != "complete").for_each(|explore| self.ignore(explore));
        let variables = self.names.evaluate(variables)?;
        let phase = phase(self, &variables)?;
        self.strategy.phases.push(phase);
        self.strategy.branched.push(variables);
        Ok(())
    }

    fn phase(&mut self, variables: &Value, select: &Annotation, choice: &Annotation) -> Checked<AnyPhase> {
        let select = variable_choice(select.name()).unwrap_or_else(|| {
            self.ignore(select);
            VariableChoice::DomWDeg
        });
        let excluded = choice.name().strip_prefix("outdomain").map(|rule| format!("indomain{rule}"));
        let choice = value_choice(excluded.as_deref().unwrap_or(choice.name())).unwrap_or_else(|| {
            self.ignore(choice);
            ValueChoice::Min
        });
        let phase = Phase::new(integers(variables)?, select, choice);
        Ok(AnyPhase::Integers(if excluded.is_some() { phase.operator(Operator::Remove) } else { phase }))
    }

    fn set_phase(&mut self, variables: &Value, select: &Annotation, choice: &Annotation) -> Checked<AnyPhase> {
        let select = set_choice(select.name()).unwrap_or_else(|| {
            self.ignore(select);
            SetChoice::FirstFail
        });
        let excluded = choice.name().strip_prefix("outdomain");
        let rule = excluded.or(choice.name().strip_prefix("indomain"));
        let choice = rule.and_then(member_choice).unwrap_or_else(|| {
            self.ignore(choice);
            MemberChoice::Min
        });
        let sets = variables.elements()?.iter().filter_map(|element| match element {
            Value::SetVar(set, _) => Some(Ok(set)),
            Value::Set(_) => None,
            _ => Some(element.mismatch("a set variable")),
        });
        let phase = SetPhase::new(sets.collect::<Checked<Vec<_>>>()?, select, choice);
        Ok(AnyPhase::Sets(if excluded.is_some() { phase.excluding() } else { phase }))
    }

    fn real_phase(
        &mut self,
        variables: &Value,
        precision: f64,
        select: &Annotation,
        choice: &Annotation,
    ) -> Checked<AnyPhase> {
        let select = real_choice(select.name()).unwrap_or_else(|| {
            self.ignore(select);
            RealChoice::AntiFirstFail
        });
        let is_reverse = match choice.name() {
            "indomain" | "indomain_min" | "indomain_split" => false,
            "indomain_max" | "indomain_reverse_split" => true,
            _ => {
                self.ignore(choice);
                false
            }
        };
        let mut reals = Vec::new();
        for element in variables.elements()? {
            match *element {
                Value::FloatVar(ref float, _) => reals.extend(float.operands().is_none().then(|| float.variable())),
                _ => drop(element.get::<RealExpr>()?),
            }
        }
        Ok(AnyPhase::Reals(RealPhase { reals, precision, choice: select, is_reverse }))
    }

    fn warm_start(&mut self, variables: &Annotation, values: &Annotation) -> Checked<()> {
        let (variables, values) = (self.names.evaluate(variables)?, self.names.evaluate(values)?);
        // MiniZinc lets the arrays differ in length, and a hint cannot change an answer.
        for (variable, value) in variables.elements()?.iter().zip(values.elements()?) {
            let hints = std::mem::take(&mut self.strategy.hints);
            self.strategy.hints = match *variable {
                Value::IntVar(variable, _) => hints.set(variable, value.get::<i64>()?),
                Value::BoolVar(variable, _) => hints.set(variable, i64::from(value.get::<bool>()?)),
                Value::SetVar(ref set, _) => {
                    let members: Rc<IntSet> = value.get()?;
                    hints.set_all(set.members().map(|(value, is_in)| (is_in, i64::from(members.contains(value)))))
                }
                Value::FloatVar(ref float, _) => {
                    self.strategy.real_hints.push((float.variable(), value.get()?));
                    hints
                }
                _ => hints,
            };
        }
        Ok(())
    }
}

/// The variables in an array of integers or Booleans.
fn integers(array: &Value) -> Checked<Vec<AnyVar>> {
    let variables = array.elements()?.iter().filter_map(|element| match *element {
        Value::IntVar(variable, _) => Some(Ok(AnyVar::new(variable))),
        Value::BoolVar(variable, _) => Some(Ok(AnyVar::new(variable))),
        Value::Int(_) | Value::Bool(_) => None,
        _ => Some(element.mismatch("a variable")),
    });
    variables.collect()
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::DomWDeg,
        "impact" => VariableChoice::Impact,
        "random_order" => VariableChoice::Random,
        _ => return None,
    })
}

fn set_choice(name: &str) -> Option<SetChoice> {
    Some(match name {
        "input_order" => SetChoice::InputOrder,
        "first_fail" => SetChoice::FirstFail,
        "anti_first_fail" => SetChoice::AntiFirstFail,
        "smallest" => SetChoice::Smallest,
        "largest" => SetChoice::Largest,
        "random_order" => SetChoice::Random,
        _ => return None,
    })
}

fn real_choice(name: &str) -> Option<RealChoice> {
    Some(match name {
        "input_order" => RealChoice::InputOrder,
        "first_fail" => RealChoice::FirstFail,
        "anti_first_fail" => RealChoice::AntiFirstFail,
        "smallest" => RealChoice::Smallest,
        "largest" => RealChoice::Largest,
        _ => return None,
    })
}

/// `rule` is what follows `indomain` or `outdomain`.
fn member_choice(rule: &str) -> Option<MemberChoice> {
    Some(match rule {
        "" | "_min" => MemberChoice::Min,
        "_max" => MemberChoice::Max,
        "_median" => MemberChoice::Median,
        "_random" => MemberChoice::Random,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    Some(match name {
        "indomain" | "indomain_min" => ValueChoice::Min,
        "indomain_max" => ValueChoice::Max,
        "indomain_middle" => ValueChoice::Middle,
        "indomain_median" => ValueChoice::Median,
        "indomain_random" => ValueChoice::Random,
        "indomain_split" => ValueChoice::Split,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        "indomain_split_random" => ValueChoice::SplitRandom,
        "indomain_interval" => ValueChoice::Interval,
        _ => return None,
    })
}
