//! The annotations of the solve item: search, restarts and warm starts.

use std::rc::Rc;

use cp_engine::AnyVar;
use cp_engine::search::{
    Assignment, MemberChoice, Operator, Options, Phase, Restarts, SetChoice, SetPhase, ValueChoice, VariableChoice,
};

use crate::annotation::{Annotation, Warnings};
use crate::error::{Checked, quote};
use crate::names::Names;
use crate::value::{IntSet, Value};

/// How a model asks to be searched.
#[derive(Default)]
pub struct Strategy {
    phases: Vec<AnyPhase>,
    restarts: Option<Restarts>,
    hints: Assignment,
    /// The arrays that the phases branch on.
    pub branched: Vec<Value>,
}

enum AnyPhase {
    Integers(Phase),
    Sets(SetPhase),
}

impl Strategy {
    /// Adds the strategy to `options`. A free search alternates it with the engine's own, and picks its own restarts.
    pub fn apply(self, mut options: Options, is_free: bool) -> Options {
        if let Some(restarts) = self.restarts.filter(|_| !is_free) {
            options = options.restarts(restarts);
        }
        let branch = |options: Options, phase| match phase {
            AnyPhase::Integers(phase) => options.branch(phase),
            AnyPhase::Sets(phase) => options.branch(phase),
        };
        self.phases.into_iter().fold(options, branch).hint(&self.hints).free_search(is_free)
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
                explore.iter().filter(|explore| explore.name() != "complete").for_each(|explore| self.ignore(explore));
                let phase = if kind == "set_search" { Self::set_phase } else { Self::phase };
                let variables = self.names.evaluate(variables)?;
                let phase = phase(self, &variables, select, choice)?;
                self.strategy.phases.push(phase);
                self.strategy.branched.push(variables);
                return Ok(());
            }
            // Reals are always searched last, in the solver's own way.
            ("float_search", _) => return Ok(()),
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
                "seq_search" | "int_search" | "bool_search" | "set_search" | "warm_start" | "warm_start_array"
                | "restart_none" | "restart_constant" | "restart_linear" | "restart_luby" | "restart_geometric",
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
        let mut branched = Vec::new();
        for element in variables.elements()? {
            match *element {
                Value::IntVar(variable, _) => branched.push(AnyVar::new(variable)),
                Value::BoolVar(variable, _) => branched.push(AnyVar::new(variable)),
                Value::Int(_) | Value::Bool(_) => {}
                _ => return element.mismatch("a variable"),
            }
        }
        let phase = Phase::new(branched, select, choice);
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
                _ => hints,
            };
        }
        Ok(())
    }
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

#[cfg(test)]
mod tests {
    use crate::testing::solutions_in_order;

    /// The first solutions, each as the digits of `x`, `y` and `b`.
    fn first(count: usize, annotations: &str) -> String {
        let source = format!(
            "var {{1,2,3,4,9}}: x :: output_var; var 5..6: y :: output_var; var bool: b :: output_var;
             solve :: {annotations} satisfy;"
        );
        let digits =
            |text: &String| text.replace("true", "1").replace("false", "0").replace(|c: char| !c.is_numeric(), "");
        solutions_in_order(&source)[..count].iter().map(digits).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn follows_the_annotated_search() {
        for (search, expected) in [
            ("[x,7,y], input_order, indomain_min", "151 161 251"),
            ("[x,y], input_order, indomain_max", "961 951 461"),
            ("[x,y], first_fail, indomain_min", "151 251 351"),
            ("[y,x], smallest, indomain_split", "151 161 251"),
            ("[x,y], input_order, indomain_reverse_split", "961 951 461"),
        ] {
            let annotation =
                format!("seq_search([bool_search([b], input_order, indomain_max), int_search({search}, complete)])");
            assert_eq!(first(3, &annotation), expected, "{search}");
        }
    }

    #[test]
    fn branches_on_sets_and_starts_them_warm() {
        for (annotation, expected) in [
            ("set_search([1..2, s], input_order, indomain_min, complete)", "{1,2}"),
            ("set_search([s], first_fail, indomain_max, complete)", "{3,4}"),
            ("set_search([s], smallest, outdomain_min, complete)", "{3,4}"),
            ("warm_start([s], [{2,4}])", "{2,4}"),
        ] {
            let source =
                format!("var set of 1..4: s :: output_var; constraint set_card(s, 2); solve :: {annotation} satisfy;");
            assert_eq!(solutions_in_order(&source)[0], format!("s = {expected};\n"), "{annotation}");
        }
    }

    #[test]
    fn starts_from_a_warm_start() {
        assert_eq!(first(1, "warm_start_array([warm_start([x,y], [3,6]), warm_start([b], [true])])"), "361");
    }

    #[test]
    fn enumerates_each_solution_once_under_every_kind_of_restart() {
        for restart in ["none", "constant(1)", "linear(1)", "luby(1)", "geometric(1.5, 1)"] {
            let source = format!(
                "array [1..4] of var 1..4: x :: output_array([1..4]);
                 constraint fzn_all_different_int(x) :: value_propagation; constraint int_plus(x[1], x[2], x[3]);
                 solve :: int_search(x, dom_w_deg, indomain_random, complete) :: restart_{restart} satisfy;"
            );
            assert_eq!(solutions_in_order(&source).len(), 4, "{restart}");
        }
    }
}
