//! A flat model as text, for people. The format is not stable.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::{Binding, Call, Constraint, Flat, Function, Kind, Predicate, Test};
use crate::arithmetic::Relation;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::model::{Model, Names};

struct Printer<'a> {
    flat: &'a Flat,
    model: &'a Model,
    names: Names,
    /// The place of the declared variable that each of these is.
    declared: FxHashMap<Var, usize>,
}

fn list<T>(items: impl IntoIterator<Item = T>, separator: &str, write: impl FnMut(T) -> String) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(separator)
}

impl Flat {
    /// Its variables, what became of the other ones of `model`, its constraints and its costs.
    pub fn describe(&self, model: &Model) -> String {
        let plain = |(place, binding): (usize, &Binding)| match *binding {
            Binding::Int(x) if x == x.var().into() && self.is_open(x.var()) => Some((x.var(), place)),
            _ => None,
        };
        let declared = self.interface.bindings.iter().enumerate().rev().filter_map(plain).collect();
        let mut text = String::new();
        Printer { flat: self, model, names: model.names(), declared }.write(&mut text).expect("a string takes all");
        text
    }
}

impl Printer<'_> {
    fn write(&self, out: &mut String) -> fmt::Result {
        let Flat { domains, interface, .. } = self.flat;
        if domains.has_failed {
            return writeln!(out, "false;");
        }
        for var in self.flat.open_variables() {
            let parts = domains.of(var).parts();
            let part = |lo: i64, hi: i64| if lo == hi { lo.to_string() } else { format!("{lo}..={hi}") };
            writeln!(out, "var {}: {};", self.var(var), list(parts, " | ", |it| part(it.lo, it.hi)))?;
        }
        for x in &interface.visible {
            let place = x.0.index();
            match interface.bindings[place] {
                binding if self.declared.get(&binding.var()) == Some(&place) => {}
                binding if self.flat.removed.contains(binding.var().index()) => {
                    writeln!(out, "// {} is eliminated, and follows from a solution", self.names.of(*x))?;
                }
                Binding::Int(view) => writeln!(out, "let {} = {};", self.names.of(*x), self.view(view))?,
                Binding::Bool(lit) => writeln!(out, "let {} = {};", self.names.of(*x), self.lit(lit))?,
            }
        }
        for (id, constraint) in self.flat.iter() {
            write!(out, "{};  // c{}", self.constraint(constraint), id.0)?;
            match constraint.origin.statement().map(|place| self.model.statement(place).line()) {
                Some(line @ 1..) => writeln!(out, ", line {line}")?,
                _ => writeln!(out)?,
            }
        }
        interface.costs.iter().try_for_each(|cost| writeln!(out, "minimize {};", self.view(*cost)))
    }

    fn var(&self, var: Var) -> String {
        let declared = self.declared.get(&var).map(|place| self.flat.interface.declared[*place]);
        match declared.and_then(|x| self.names.get(x)) {
            // A member of a set is named by a statement.
            Some(name) if name.contains(' ') => format!("({name})"),
            Some(name) => name.into(),
            None => format!("_{}", var.0),
        }
    }

    fn terms(&self, terms: impl Iterator<Item = (i128, Var)>, constant: i128) -> String {
        let size = |a: i128, var: Var| if a == 1 { self.var(var) } else { format!("{a} * {}", self.var(var)) };
        let parts = terms.map(|(a, var)| (a, size(a.abs(), var)));
        let mut text = String::new();
        for (a, part) in parts.chain((constant != 0).then(|| (constant, constant.abs().to_string()))) {
            text += [[" + ", " - "], ["", "-"]][usize::from(text.is_empty())][usize::from(a < 0)];
            text += &part;
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn view(&self, x: View) -> String {
        let mut sum = LinearSum::from(x);
        sum.simplify(&self.flat.domains);
        self.terms(sum.terms.into_iter(), sum.constant)
    }

    fn views(&self, xs: &[View]) -> String {
        list(xs, ", ", |x| self.view(*x))
    }

    fn lit(&self, lit: Lit) -> String {
        let (var, domains) = (lit.key.var(), &self.flat.domains);
        match (domains.min(var.into()), domains.max(var.into()), lit.key.is_negative()) {
            _ if !domains.is_open(lit) => domains.is_true(lit).to_string(),
            (0, 1, false) => self.var(var),
            (0, 1, true) => format!("!{}", self.var(var)),
            (.., false) => format!("{} >= {}", self.var(var), lit.bound),
            (.., true) => format!("{} <= {}", self.var(var), -lit.bound),
        }
    }

    fn lits(&self, lits: &[Lit], separator: &str) -> String {
        list(lits, separator, |lit| self.lit(*lit))
    }

    fn guarded(&self, guard: Lit, text: String) -> String {
        if guard == Lit::TRUE { text } else { format!("if {} {{ {text} }}", self.lit(guard)) }
    }

    fn constraint(&self, Constraint { kind, guard, .. }: &Constraint) -> String {
        match kind {
            Kind::Clause(lits) => self.lits(lits, " || "),
            Kind::AtMostOne(lits) => format!("at_most_one([{}])", self.lits(lits, ", ")),
            Kind::ExactlyOne(lits) => format!("exactly_one([{}])", self.lits(lits, ", ")),
            Kind::Xor(lits) => format!("odd_parity([{}])", self.lits(lits, ", ")),
            Kind::Linear(sum, relation) => self.guarded(*guard, self.row(sum, *relation)),
            Kind::Equality { holds, x, value } => format!("{} == ({} == {value})", self.lit(*holds), self.view(*x)),
            Kind::Function(call) => format!("{} == {}", self.view(call.result), self.call(call)),
            Kind::Predicate(predicate) => {
                let test = self.test(predicate);
                let sides = [(predicate.fails, format!("!({test})")), (*guard, test)].into_iter().rev();
                list(sides.filter(|side| side.0 != Lit::FALSE), " ", |(guard, text)| self.guarded(guard, text))
            }
            Kind::Reals(reals) => {
                let (count, integers) = (reals.domains.len(), self.views(&reals.integers));
                format!("on_reals({count}, [{integers}], [{}])", self.lits(&reals.guards, ", "))
            }
        }
    }

    fn row(&self, sum: &LinearSum, relation: Relation) -> String {
        let is_mirrored = sum.terms.iter().all(|term| term.0 < 0);
        let (sign, relation) = match relation {
            Relation::Le if is_mirrored => (-1, Relation::Ge),
            _ => (if is_mirrored { -1 } else { 1 }, relation),
        };
        let terms = self.terms(sum.terms.iter().map(|&(a, var)| (sign * a, var)), 0);
        format!("{terms} {} {}", relation.symbol(), -sign * sum.constant)
    }

    fn operand(&self, x: View) -> String {
        let text = self.view(x);
        if text.contains([' ', '-']) { format!("({text})") } else { text }
    }

    fn call(&self, Call { function, operands, .. }: &Call) -> String {
        match function {
            Function::Max => format!("max([{}])", self.views(operands)),
            Function::Binary(operator) => operator.spell(&self.operand(operands[0]), &self.operand(operands[1])),
            Function::Element(lengths) => {
                let (indices, cells) = operands.split_at(lengths.len());
                format!("[{}][{}]", self.views(cells), self.views(indices))
            }
            Function::Choice(selectors) => {
                let option = |(lit, x): (&Lit, &View)| format!("if {} {{ {} }}", self.lit(*lit), self.view(*x));
                list(selectors.iter().zip(operands), " else ", option)
            }
            Function::Derived(function) => format!("{}([{}])", function.name(), self.views(operands)),
            Function::Generated(shape) => shape.spell(operands.iter().map(|x| self.operand(*x))).remove(0),
        }
    }

    fn test(&self, Predicate { test, operands, .. }: &Predicate) -> String {
        match test {
            Test::Global(global) => format!("{}([{}])", global.family().name(), self.views(operands)),
            Test::Generated(shape, relation) => {
                shape.spell(operands.iter().map(|x| self.operand(*x))).join(&format!(" {} ", relation.symbol()))
            }
        }
    }
}
