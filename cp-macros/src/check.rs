//! Finds the mistakes that syntax alone shows. Those that depend on types are left to the traits in `cp::__private`.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Error, Expr, Pat, RangeLimits, ReturnType, Stmt};

use crate::parse::{self, Declaration, Domain, Function, Item, Marker, Program, Quality, Role, Statement};
use crate::source_text::source_text;
use crate::syntax::{self, INTEGER_TYPES, as_name, bare, integer_value, is_one_of};

pub fn program(program: &Program, errors: &mut Vec<Error>) {
    let mut checker = Checker { errors, bindings: Vec::new(), within: None, in_predicate: false };
    match program {
        Program::Expression(body) => checker.statements(&body.statements),
        Program::Closure(closure) => match &*closure.body {
            Expr::Block(body) => checker.statements(&body.block.stmts),
            other => checker.visit_expr(other),
        },
        Program::Items(items) => {
            for item in items {
                match item {
                    Item::Function(function) => checker.function(function),
                    Item::Impl { functions, .. } => functions.iter().for_each(|function| checker.function(function)),
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Binding {
    Unknown,
    Immutable,
    Assignable,
}

struct Checker<'a> {
    errors: &'a mut Vec<Error>,
    /// The names in scope, innermost last.
    bindings: Vec<(Ident, Binding)>,
    /// What encloses the current statement, if it is not at the top level of a model.
    within: Option<&'static str>,
    in_predicate: bool,
}

impl Checker<'_> {
    fn report(&mut self, tokens: impl ToTokens, message: impl std::fmt::Display) {
        self.errors.push(Error::new_spanned(tokens, message));
    }

    fn binding(&self, name: &Ident) -> Option<Binding> {
        self.bindings.iter().rev().find(|(bound, _)| bound == name).map(|&(_, binding)| binding)
    }

    fn nested(&mut self, within: &'static str, check: impl FnOnce(&mut Self)) {
        let (outer, bound) = (self.within, self.bindings.len());
        self.within = outer.or(Some(within));
        check(self);
        self.within = outer;
        self.bindings.truncate(bound);
    }

    fn function(&mut self, function: &Function) {
        self.bindings.clear();
        self.in_predicate = matches!(function.role, Role::Predicate);
        self.within = (!matches!(function.role, Role::Model(_))).then_some("a function");
        if self.in_predicate && !matches!(function.signature.output, ReturnType::Default) {
            let message = "a predicate has no return type: it holds when all its constraints do. \
                           To return a value, mark it `#[function]`";
            self.report(&function.signature.output, message);
        }
        function.signature.inputs.iter().for_each(|input| self.visit_fn_arg(input));
        self.statements(&function.body.statements);
    }

    fn statements(&mut self, statements: &[Stmt]) {
        let first_binding = self.bindings.len();
        for (position, statement) in statements.iter().enumerate() {
            if let (Some(_), Stmt::Macro(marker)) = (parse::marked(statement), statement)
                && let Some(attribute) = marker.attrs.iter().find(|attribute| !attribute.path().is_ident("doc"))
            {
                self.report(
                    attribute,
                    "this attribute cannot go before `var`, an objective or a label: put it on a block around them",
                );
            }
            match Statement::of(statement) {
                None => self.visit_stmt(statement),
                Some(Err(error)) => self.errors.push(error),
                Some(Ok(Statement::Var(declaration))) => self.declaration(&declaration, first_binding),
                Some(Ok(Statement::Qualifier(qualifier))) => {
                    let mut following =
                        statements[position + 1..].iter().map(|next| parse::marked(next).map(|marked| marked.0));
                    match (following.find(|next| *next != Some(Marker::Qualifier)), qualifier.quality) {
                        (Some(None), _) | (Some(_), Quality::Label(_)) => {}
                        (_, Quality::Label(_)) => {
                            self.report(
                                qualifier.tokens,
                                "a label must be followed by the constraint or block that it names",
                            );
                        }
                        _ => {
                            self.report(qualifier.tokens, "this attribute must be followed by a constraint or a block")
                        }
                    }
                }
                Some(Ok(Statement::Objective(objective))) => {
                    if let Some(within) = self.within {
                        let sense = &objective.sense;
                        let fix = match within {
                            "a loop" => format!("to add up terms, write `{sense} sum(..);` after the loop"),
                            _ => format!("move `{sense}` to the top level of the model"),
                        };
                        self.report(&objective.tokens, format!("an objective cannot be inside {within}: {fix}"));
                    }
                    self.visit_expr(&objective.expr);
                }
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration, first_binding: usize) {
        if self.in_predicate {
            let message = "a predicate cannot declare unknowns, because it may be negated: \
                           mark it `#[function]` instead, or pass the unknown in";
            self.report(&declaration.tokens, message);
        }
        self.nested("a declaration", |checker| checker.domain(&declaration.domain));
        for name in &declaration.names {
            if self.bindings[first_binding..].contains(&(name.clone(), Binding::Unknown)) {
                self.report(name, format!("`{name}` is declared twice: give this unknown another name"));
            }
            self.bindings.push((name.clone(), Binding::Unknown));
        }
    }

    fn domain(&mut self, domain: &Domain) {
        match domain {
            Domain::Bool => {}
            Domain::Scalar { expr, .. } => {
                if let Some(message) = domain_mistake(expr) {
                    self.report(expr, message);
                }
                self.visit_expr(expr);
            }
            Domain::Repeat { element, length } => {
                if integer_value(length).is_some_and(|length| length < 0) {
                    self.report(length, "the length of an array cannot be negative");
                }
                self.visit_expr(length);
                self.domain(element);
            }
            Domain::Each { element, pattern, items } => {
                self.visit_expr(items);
                self.visit_pat(pattern);
                self.domain(element);
            }
        }
    }

    fn assignment(&mut self, whole: &Expr, left: &Expr, right: &Expr) {
        let is_declared = syntax::root_name(left).is_some_and(|name| self.binding(name) == Some(Binding::Unknown));
        let is_immutable = as_name(left).is_some_and(|name| self.binding(name) == Some(Binding::Immutable));
        let is_value = matches!(bare(left), Expr::Binary(_) | Expr::MethodCall(_) | Expr::Lit(_) | Expr::Cast(_))
            || matches!(bare(left), Expr::Call(call) if syntax::is_function(&call.func));
        let (target, value) = (source_text(left), source_text(right));
        match whole {
            Expr::Assign(assign) if is_declared || is_value => {
                self.report(assign.eq_token, format!("`=` assigns; to state equality, write `{target} == {value}`"));
            }
            Expr::Assign(assign) if is_immutable => {
                let fix = format!("to state equality, write `{target} == {value}`; to assign, make `{target}` `mut`");
                self.report(assign.eq_token, format!("`=` assigns; {fix}"));
            }
            Expr::Binary(binary) if is_declared => {
                let fix = format!("to build up an expression, start with `let mut total = {target};`");
                self.report(binary.op, format!("an unknown cannot be assigned to: {fix}"));
            }
            _ => {}
        }
    }
}

fn domain_mistake(domain: &Expr) -> Option<String> {
    let text = source_text(domain);
    match bare(domain) {
        Expr::Range(range) if range.start.iter().chain(&range.end).any(|end| syntax::float_text(end).is_some()) => {
            Some(format!("a range of reals goes inside `real`: write `real({text})`"))
        }
        Expr::Range(range) => {
            let (Some(start), Some(end)) = (&range.start, &range.end) else {
                return Some(format!("the domain `{text}` needs both bounds, as in `0..=100`"));
            };
            let (start, end) = (integer_value(start)?, integer_value(end)?);
            let is_closed = matches!(range.limits, RangeLimits::Closed(_));
            if start > end {
                Some(format!("the domain `{text}` is empty: put the smaller bound first"))
            } else {
                let fix = format!("`..` leaves out its end, so write `{start}..={end}`");
                (start == end && !is_closed).then(|| format!("the domain `{text}` is empty: {fix}"))
            }
        }
        Expr::Call(call) if parse::first_call(domain).is_some_and(|name| name == "one_of") => {
            match call.args.iter().collect::<Vec<_>>()[..] {
                [Expr::Array(values)] if values.elems.is_empty() => {
                    Some(format!("the domain `{text}` is empty: list at least one value"))
                }
                [_] => None,
                _ => Some("`one_of` takes one list of values, as in `one_of([2, 3, 8])`".to_owned()),
            }
        }
        other if as_name(other).is_some_and(|name| is_one_of(name, &["f32", "f64", "real"])) => {
            Some(format!("a real unknown is declared by its range: write `real(0.0..=1.0)` or `real(..)` for `{text}`"))
        }
        other => as_name(other).filter(|name| is_one_of(name, INTEGER_TYPES)).map(|_| {
            format!("an integer unknown is declared by its values, not its type: write `0..=100` for `{text}`")
        }),
    }
}

impl<'ast> Visit<'ast> for Checker<'_> {
    fn visit_item(&mut self, _: &'ast syn::Item) {}

    fn visit_block(&mut self, block: &'ast syn::Block) {
        self.nested("a block", |checker| checker.statements(&block.stmts));
    }

    fn visit_stmt(&mut self, statement: &'ast Stmt) {
        if let Stmt::Expr(expr, Some(_)) = statement
            && matches!(bare(expr), Expr::Binary(binary) if syntax::is_arithmetic(&binary.op))
        {
            let text = source_text(expr);
            self.report(expr, format!("`{text}` is a number, not a constraint: compare it, as in `{text} == 0`"));
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_local(&mut self, local: &'ast syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        let bound = self.bindings.len();
        self.visit_pat(&local.pat);
        if local.init.is_none() {
            self.bindings[bound..].iter_mut().for_each(|(_, binding)| *binding = Binding::Assignable);
        }
    }

    fn visit_pat(&mut self, pattern: &'ast Pat) {
        if let Pat::Ident(name) = pattern {
            let binding = if name.mutability.is_some() { Binding::Assignable } else { Binding::Immutable };
            self.bindings.push((name.ident.clone(), binding));
        }
        visit::visit_pat(self, pattern);
    }

    fn visit_arm(&mut self, arm: &'ast syn::Arm) {
        self.nested("a `match`", |checker| visit::visit_arm(checker, arm));
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        if let Some((left, right)) = syntax::as_assignment(expr) {
            self.assignment(expr, left, right);
        }
        let within = match expr {
            Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => "a loop",
            Expr::If(_) => "an `if`",
            Expr::Closure(_) => "a closure",
            Expr::Call(call)
                if call.args.len() > 1 && as_name(&call.func).is_some_and(|name| name == "all_different") =>
            {
                let list = source_text(&call.args);
                return self
                    .report(&call.args, format!("`all_different` takes one list: write `all_different([{list}])`"));
            }
            Expr::Await(wait) => return self.report(wait.await_token, "a model cannot `.await`: do that before it"),
            _ => return visit::visit_expr(self, expr),
        };
        self.nested(within, |checker| visit::visit_expr(checker, expr));
    }
}
