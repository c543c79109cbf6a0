//! Gives FlatZinc's items their meaning in the engine's model.

use std::collections::HashSet;
use std::rc::Rc;

use cp_engine::constraints::{SetExpr, subset_of};
use cp_engine::{BoolExpr, Domain, ErrorKind, IntExpr, Model, Origin, RealExpr};

use crate::annotation::{Annotation, Warnings};
use crate::assumptions::Assumptions;
use crate::error::{AtLine, Checked, Diagnostic, Located, quote};
use crate::flags::Flags;
use crate::floats::{Call, Float, Floats};
use crate::names::Names;
use crate::output::Output;
use crate::predicates::{self, Form};
use crate::strategy::{Strategy, StrategyReader};
use crate::value::{FloatSet, IntSet, Serial, Value};
use crate::{explain, limits, observe};

const NO_UNIVERSE: &str = "a set variable needs a finite universe";

/// A file that has been read.
#[derive(Default)]
pub struct Instance {
    pub model: Model,
    pub outputs: Vec<Output>,
    pub strategy: Strategy,
    pub assumptions: Assumptions,
    pub is_optimization: bool,
    /// Whether solutions may differ only in the hidden integers behind a float that is shown.
    pub may_repeat: bool,
    pub int_variables: usize,
    pub bool_variables: usize,
    pub float_variables: usize,
    pub set_variables: usize,
    pub warnings: Vec<Diagnostic>,
}

/// The type of a declared name, or of its elements.
pub enum Kind {
    Bool,
    Int(Option<Rc<IntSet>>),
    Float(Option<Rc<FloatSet>>),
    /// With its universe.
    Set(Option<Rc<IntSet>>),
}

pub struct Declaration<'a> {
    pub name: &'a str,
    /// `None` unless an array is declared.
    pub length: Option<usize>,
    pub is_variable: bool,
    pub kind: Kind,
    pub value: Option<Value>,
    pub annotations: Vec<Annotation>,
}

pub enum Goal {
    Satisfy,
    Minimize(Value),
    Maximize(Value),
}

#[derive(Default)]
pub struct Builder {
    pub names: Names,
    /// Whether constraints keep their lines and names, for an explanation.
    keeps_origins: bool,
    /// Whether every variable is to be named in the model, for printing that.
    names_all: bool,
    instance: Instance,
    /// Indexed by [`Serial`].
    variables: Vec<Value>,
    /// The numbers that lack a bound, which an error may have to name.
    unbounded: Vec<Value>,
    floats: Floats,
    /// The line of the declaration that is being read.
    line: u32,
    /// The Booleans of all the set variables.
    set_members: usize,
    /// Each set with no universe, and the fault if no constraint gives it one.
    late_sets: Vec<(Value, String, u32)>,
    solve_item: Option<(Goal, Vec<Annotation>, u32)>,
    objective: Option<Value>,
    output_names: HashSet<String>,
    warnings: Warnings,
}

impl Builder {
    pub fn new(keeps_origins: bool) -> Builder {
        Builder { keeps_origins, ..Builder::default() }
    }

    pub fn for_flags(flags: &Flags) -> Builder {
        let keeps_origins = flags.explain || flags.report.is_some() || flags.print_presolved;
        Builder { names_all: flags.print_presolved, ..Builder::new(keeps_origins) }
    }

    pub fn declare(&mut self, mut declaration: Declaration, line: u32) -> Located<()> {
        let name = declaration.name;
        self.line = line;
        let assigned = declaration.value.take();
        let value = self.declared_value(&declaration, assigned).and_then(|value| self.check_model().map(|()| value));
        let value = value.map_err(|fault| format!("{}: {fault}", quote(name))).at(line)?;
        if matches!(value, Value::LateSet(_)) {
            self.late_sets.push((value.clone(), format!("{}: {NO_UNIVERSE}", quote(name)), line));
        }
        self.name(name, value, &declaration.annotations, line)
    }

    fn declared_value(&mut self, declaration: &Declaration, assigned: Option<Value>) -> Checked<Value> {
        let Declaration { length, is_variable, ref kind, .. } = *declaration;
        let Some(value) = assigned else {
            self.check_room(kind, length.unwrap_or(1))?;
            return match length {
                _ if !is_variable => Err("a parameter needs a value".into()),
                None if matches!(kind, Kind::Set(None)) => Ok(Value::LateSet(Rc::default())),
                _ if matches!(kind, Kind::Set(None)) => Err(NO_UNIVERSE.into()),
                None => Ok(self.variable(kind)),
                Some(length) => Ok(Value::array((0..length).map(|_| self.variable(kind)).collect())),
            };
        };
        let scalars = if length.is_some() { value.elements()? } else { std::slice::from_ref(&value) };
        if let Some(length) = length.filter(|&length| length != scalars.len()) {
            return Err(format!("expected {length} elements, found {}", scalars.len()));
        }
        scalars.iter().try_for_each(|scalar| self.restrict(scalar, kind, is_variable))?;
        Ok(value)
    }

    /// Fails if `count` more variables of this kind would be too many.
    fn check_room(&self, kind: &Kind, count: usize) -> Checked<()> {
        let width = if let Kind::Set(Some(universe)) = kind { universe.len().clamp(1, 1 << 20) } else { 1 };
        limits::VARIABLES.check(count.saturating_mul(width).saturating_add(self.variables.len() + self.set_members))?;
        Ok(())
    }

    /// Makes the variable of a late set that is an operation's result. MiniZinc 2.6 gives `symdiff` no universe.
    fn make_late_result(&mut self, form: Form, arguments: &[Value]) -> Checked<()> {
        if let ("set_symdiff" | "set_union" | "set_diff" | "set_intersect", [a, b, Value::LateSet(result)]) =
            (form.predicate_name(), arguments)
            && result.get().is_none()
        {
            let kind = Kind::Set(Some(IntSet::new([a.universe()?, b.universe()?].concat()).into()));
            self.check_room(&kind, 1)?;
            result.get_or_init(|| self.variable(&kind));
        }
        Ok(())
    }

    fn variable(&mut self, kind: &Kind) -> Value {
        let (instance, serial) = (&mut self.instance, Serial(self.variables.len() as u32));
        let mut is_unbounded = false;
        let variable = if let Kind::Int(domain) = kind {
            instance.int_variables += 1;
            let domain = domain.as_ref().map_or_else(Domain::unbounded, |set| set.domain());
            is_unbounded = domain.is_open();
            Value::IntVar(instance.model.int_var(domain), serial)
        } else if let Kind::Float(domain) = kind {
            instance.float_variables += 1;
            let float = Rc::new(Float::new(domain.as_deref(), self.line));
            is_unbounded = !float.is_bounded();
            self.floats.variables.insert(serial, float.clone());
            Value::FloatVar(float, serial)
        } else if let Kind::Set(Some(universe)) = kind {
            instance.set_variables += 1;
            let variable = instance.model.set_var(subset_of(universe.members()));
            self.set_members += variable.booleans().len();
            Value::SetVar(variable, serial)
        } else {
            instance.bool_variables += 1;
            Value::BoolVar(instance.model.bool_var(), serial)
        };
        self.unbounded.extend(is_unbounded.then(|| variable.clone()));
        self.variables.push(variable.clone());
        variable
    }

    /// Holds a declaration's right-hand side to its type. An alias narrows the variable that it names.
    fn restrict(&mut self, value: &Value, kind: &Kind, is_variable: bool) -> Checked<()> {
        match (kind, value) {
            _ if value.serial().is_some() && !is_variable => return value.mismatch("a constant"),
            (Kind::Int(Some(domain)), &Value::Int(constant)) if !domain.contains(constant) => {
                self.instance.model.post_background(false);
            }
            (Kind::Int(Some(domain)), &Value::IntVar(variable, _)) => {
                self.instance.model.post_background(variable.is_in(domain.domain()));
            }
            (Kind::Float(Some(domain)), Value::FloatVar(..)) => {
                self.defer("float_set_in", vec![value.clone(), Value::FloatSet(domain.clone())], self.line)?;
            }
            (Kind::Float(Some(domain)), &Value::Float(x)) if !domain.iter().any(|&(lo, hi)| lo <= x && x <= hi) => {
                self.instance.model.post_background(false);
            }
            (Kind::Set(Some(universe)), Value::SetVar(variable, _)) => {
                self.instance.model.post_background(universe.encloses(variable));
            }
            (Kind::Set(Some(universe)), Value::Set(set)) if is_variable && !set.is_subset(universe) => {
                self.instance.model.post_background(false);
            }
            (Kind::Int(_), Value::Int(_) | Value::IntVar(..))
            | (Kind::Bool, Value::Bool(_) | Value::BoolVar(..))
            | (Kind::Float(_), Value::Float(_) | Value::Int(_) | Value::FloatVar(..))
            | (Kind::Set(None), Value::LateSet(_))
            | (Kind::Set(_), Value::Set(_) | Value::FloatSet(_) | Value::SetVar(..)) => {}
            (Kind::Int(_), _) => return value.mismatch("an integer"),
            (Kind::Bool, _) => return value.mismatch("a Boolean"),
            (Kind::Float(_), _) => return value.mismatch("a float"),
            (Kind::Set(_), _) => return value.mismatch("a set"),
        }
        Ok(())
    }

    /// Notes a constraint on floats that is part of a declaration.
    fn defer(&mut self, predicate: &str, arguments: Vec<Value>, line: u32) -> Checked<()> {
        self.floats.calls.push(Call { form: predicates::find(predicate)?, arguments, origin: None, line });
        Ok(())
    }

    /// Gives a value a name, and acts on the annotations of its declaration.
    pub fn name(&mut self, name: &str, value: Value, annotations: &[Annotation], line: u32) -> Located<()> {
        self.names.declare(name, value).at(line)?;
        for annotation in annotations {
            match annotation.parts() {
                ("output_var", []) => self.output(name, None).at(line)?,
                ("output_array", [index_sets]) => self.output(name, Some(index_sets)).at(line)?,
                (known @ ("output_var" | "output_array"), _) => {
                    return Err(format!("`{known}`: wrong number of arguments")).at(line);
                }
                // MiniZinc leaves a constraint's propagation strength on the variable that it defines.
                _ if predicates::consistency(annotation).is_some() => {}
                _ => self.warnings.ignore(annotation, line),
            }
        }
        Ok(())
    }

    /// Shows a declared name in each solution.
    pub fn output(&mut self, name: &str, index_sets: Option<&Annotation>) -> Checked<()> {
        let dimensions = index_sets.map(|sets| self.names.evaluate(sets)?.get()).transpose()?;
        let output = Output::new(name, self.names.get(name)?, dimensions)?;
        if self.output_names.insert(name.to_owned()) {
            self.instance.outputs.push(output);
        }
        Ok(())
    }

    /// Makes a declared variable equal to a constant or to another variable.
    pub fn assign(&mut self, name: &str, value: &Annotation, line: u32) -> Located<()> {
        let (variable, value) = (self.names.get(name).at(line)?, self.names.evaluate(value).at(line)?);
        if matches!(variable, Value::FloatVar(..)) {
            return value.get::<RealExpr>().and_then(|_| self.defer("float_eq", vec![variable, value], line)).at(line);
        }
        let equality = || -> Checked<BoolExpr> {
            Ok(match variable {
                Value::BoolVar(variable, _) => variable.iff(value.get::<BoolExpr>()?),
                Value::SetVar(variable, _) => variable.eq(value.get::<SetExpr>()?),
                _ => variable.get::<IntExpr>()?.eq(value.get::<IntExpr>()?),
            })
        };
        let equality = equality().at(line)?;
        self.instance.model.post_background(equality);
        self.check_model().at(line)
    }

    pub fn constrain(&mut self, form: Form, arguments: &[Value], annotations: &[Annotation], line: u32) -> Located<()> {
        for annotation in annotations.iter().filter(|annotation| predicates::consistency(annotation).is_none()) {
            self.warnings.ignore(annotation, line);
        }
        self.make_late_result(form, arguments).at(line)?;
        let constraint = form.apply(arguments, annotations).at(line)?;
        let origin = match self.keeps_origins {
            true => explain::origin(form.predicate_name(), annotations, line),
            false => Origin::new("", "", 0),
        };
        let mut scalars = arguments.iter().flat_map(Value::scalars);
        if let ("fzn_assume", [assumed]) = (form.predicate_name(), arguments) {
            self.instance.assumptions.add(assumed, line);
        } else if !self.floats.variables.is_empty() && scalars.any(|scalar| matches!(scalar, Value::FloatVar(..))) {
            self.floats.calls.push(Call { form, arguments: arguments.to_vec(), origin: Some(origin), line });
        } else {
            self.instance.model.post_at(origin, constraint);
        }
        self.instance.model.check().map_err(|error| self.with_unbounded(error.kind(), arguments)).at(line)
    }

    /// Adds to an overflow the name of the first of `arguments` that has no bounds, if one has none.
    fn with_unbounded(&self, fault: &ErrorKind, arguments: &[Value]) -> String {
        let unbounded: HashSet<_> = self.unbounded.iter().filter_map(Value::serial).collect();
        let is_unbounded = |scalar: &&Value| scalar.serial().is_some_and(|serial| unbounded.contains(&serial));
        let culprit = Vec::from_iter(arguments.iter().flat_map(Value::scalars).find(is_unbounded));
        match self.names.of(&culprit).pop().flatten().filter(|_| matches!(fault, ErrorKind::Overflow)) {
            Some(name) => format!("{} has no bounds, so {fault}", quote(&name)),
            None => fault.to_string(),
        }
    }

    /// Notes the solve item. It is acted on last, as JSON may have it before the constraints.
    pub fn solve(&mut self, goal: Goal, annotations: Vec<Annotation>, line: u32) {
        self.solve_item = Some((goal, annotations, line));
    }

    fn pose_question(&mut self, goal: &Goal, annotations: &[Annotation], line: u32) -> Located<()> {
        if let Some((_, fault, line)) = self.late_sets.iter().find(|late| late.0.serial().is_none()) {
            return Err(fault.clone()).at(*line);
        }
        std::mem::take(&mut self.floats).settle(&mut self.instance.model)?;
        if let Goal::Minimize(value) | Goal::Maximize(value) = goal {
            let (model, is_cost) = (&mut self.instance.model, matches!(goal, Goal::Minimize(_)));
            if matches!(value, Value::Float(_) | Value::FloatVar(..)) {
                let objective: RealExpr = value.get().at(line)?;
                if is_cost { model.minimize_real(objective) } else { model.maximize_real(objective) }
            } else {
                let objective: IntExpr = value.get().map_err(|fault| format!("the objective: {fault}")).at(line)?;
                if is_cost { model.minimize(objective) } else { model.maximize(objective) }
            }
            self.objective = Some(value.clone());
        }
        self.instance.assumptions.note_goal(goal);
        let strategy = &mut self.instance.strategy;
        let mut reader = StrategyReader { strategy, names: &self.names, warnings: &mut self.warnings, line };
        annotations.iter().try_for_each(|annotation| reader.read(annotation)).at(line)?;
        self.check_model().at(line)
    }

    fn check_model(&self) -> Checked<()> {
        self.instance.model.check().map_err(|error| error.kind().to_string())
    }

    /// Hides the variables that are neither shown, branched on nor optimized, so that they cause no duplicates.
    pub fn finish(mut self) -> Located<Instance> {
        let (goal, annotations, line) = self.solve_item.take().expect("each reader demands a solve item");
        self.pose_question(&goal, &annotations, line)?;
        let Builder { mut instance, variables, unbounded, objective, warnings, names, names_all, .. } = self;
        let mut is_visible = vec![false; variables.len()];
        let shown = instance.outputs.iter().map(|output| &output.value);
        for value in shown.chain(&instance.strategy.branched).chain(&objective).flat_map(Value::scalars) {
            if let Some(Serial(index)) = value.serial() {
                is_visible[index as usize] = true;
            }
        }
        // A float that integers fix is told apart by those.
        let shown = instance.outputs.iter().flat_map(|output| output.value.scalars());
        let mut waiting: Vec<Serial> = shown.filter_map(Value::serial).collect();
        let mut is_traced = vec![false; variables.len()];
        while let Some(Serial(index)) = waiting.pop() {
            instance.may_repeat |= !std::mem::replace(&mut is_visible[index as usize], true);
            if let Value::FloatVar(float, _) = &variables[index as usize]
                && !std::mem::replace(&mut is_traced[index as usize], true)
            {
                waiting.extend(float.operands().into_iter().flatten());
            }
        }
        let needing_names = if names_all { &variables } else { &unbounded };
        if !needing_names.is_empty() {
            observe::name_outputs(&mut instance.model, &instance.outputs);
            let own_names = names.of(&Vec::from_iter(needing_names));
            let named = needing_names.iter().zip(own_names).filter_map(|(variable, name)| Some((variable, name?)));
            named.for_each(|(variable, name)| observe::name(&mut instance.model, variable, name));
        }
        for pair in variables.into_iter().zip(is_visible) {
            match pair {
                (Value::IntVar(variable, _), false) => instance.model.hide(variable),
                (Value::BoolVar(variable, _), false) => instance.model.hide(variable),
                (Value::FloatVar(float, _), false) => float.hide(&mut instance.model),
                (Value::SetVar(set, _), false) => set.booleans().iter().for_each(|is_in| instance.model.hide(is_in)),
                _ => {}
            }
        }
        instance.assumptions.post(&mut instance.model, &names);
        Ok(Instance { is_optimization: objective.is_some(), warnings: warnings.list, ..instance })
    }
}
