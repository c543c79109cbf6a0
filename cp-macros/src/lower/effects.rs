//! What a branch does besides stating constraints.
//!
//! Under an unknown condition a branch runs once, whatever the solution will be. So a branch that jumps, or changes
//! something outside itself, needs a known condition.

use proc_macro2::Ident;
use syn::Expr;
use syn::visit::{self, Visit};

use crate::syntax;

/// The method of the trait that rejects an unknown condition for this `if`, if it has such effects.
pub fn known_condition_check(branch: &syn::ExprIf) -> Option<&'static str> {
    let mut effects = Effects::default();
    effects.visit_block(&branch.then_branch);
    if let Some((_, other)) = &branch.else_branch {
        effects.visit_expr(other);
    }
    let other_diverges = branch.else_branch.as_ref().is_some_and(|(_, other)| syntax::diverges(other));
    if effects.jumps || other_diverges || syntax::block_diverges(&branch.then_branch) {
        Some("Jump::known")
    } else {
        effects.changes.then_some("Change::known")
    }
}

/// Whether evaluating `expr` may leave it early.
pub fn jumps(expr: &Expr) -> bool {
    Effects::of(expr).jumps
}

/// Whether evaluating `expr`, or calling it, may change a variable outside it.
pub fn changes(expr: &Expr) -> bool {
    Effects::of(expr).changes
}

/// Whether evaluating `expr` could run statements of the language.
pub fn may_state_constraints(expr: &Expr) -> bool {
    struct Calls(bool);

    impl Visit<'_> for Calls {
        fn visit_expr(&mut self, expr: &Expr) {
            match expr {
                Expr::MethodCall(call) if syntax::is_arithmetic_method(call) => visit::visit_expr(self, expr),
                Expr::MethodCall(_)
                | Expr::Call(_)
                | Expr::Block(_)
                | Expr::If(_)
                | Expr::Match(_)
                | Expr::Macro(_) => self.0 = true,
                _ => visit::visit_expr(self, expr),
            }
        }
    }

    let mut calls = Calls(false);
    calls.visit_expr(expr);
    calls.0
}

/// Whether a method's receiver is stored somewhere, unlike the iterator in `xs.iter().take(3)`.
fn is_collection(receiver: &Expr) -> bool {
    match syntax::bare(receiver) {
        Expr::MethodCall(call) => {
            let lends = ["as_mut", "borrow_mut", "entry", "get_mut", "last_mut"];
            let unwraps = ["expect", "or_default", "or_insert", "or_insert_with", "unwrap"];
            syntax::is_one_of(&call.method, &lends)
                || syntax::is_one_of(&call.method, &unwraps) && is_collection(&call.receiver)
        }
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Unary(_) => true,
        _ => false,
    }
}

#[derive(Default)]
struct Effects {
    jumps: bool,
    changes: bool,
    locals: Vec<Ident>,
    labels: Vec<Ident>,
    loops: usize,
}

impl Effects {
    fn of(expr: &Expr) -> Self {
        let mut effects = Self::default();
        effects.visit_expr(expr);
        effects
    }

    fn change(&mut self, place: &Expr) {
        // A local reference may point outside the branch.
        self.changes |= matches!(syntax::bare(place), Expr::Unary(_));
        self.changes |= syntax::root_name(place).is_none_or(|name| !self.locals.contains(name));
    }

    fn jump(&mut self, label: Option<&syn::Lifetime>) {
        self.jumps |= label.map_or(self.loops == 0, |label| !self.labels.contains(&label.ident));
    }
}

impl<'ast> Visit<'ast> for Effects {
    fn visit_item(&mut self, _: &'ast syn::Item) {}

    fn visit_pat_ident(&mut self, name: &'ast syn::PatIdent) {
        self.locals.push(name.ident.clone());
    }

    fn visit_label(&mut self, label: &'ast syn::Label) {
        self.labels.push(label.name.ident.clone());
    }

    fn visit_block(&mut self, block: &'ast syn::Block) {
        let bound = self.locals.len();
        visit::visit_block(self, block);
        self.locals.truncate(bound);
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        let (loops, jumps) = (self.loops, self.jumps);
        match expr {
            Expr::Break(jump) => self.jump(jump.label.as_ref()),
            Expr::Continue(jump) => self.jump(jump.label.as_ref()),
            Expr::Return(_) => self.jumps = true,
            Expr::MethodCall(call) if syntax::is_mutating_method(&call.method) && is_collection(&call.receiver) => {
                self.change(&call.receiver);
            }
            Expr::Reference(borrow) if borrow.mutability.is_some() && syntax::is_pure(&borrow.expr) => {
                self.change(&borrow.expr);
            }
            Expr::MethodCall(call) if call.method.to_string().ends_with("_mut") => self.change(&call.receiver),
            Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => self.loops += 1,
            _ => syntax::as_assignment(expr).into_iter().for_each(|(place, _)| self.change(place)),
        }
        visit::visit_expr(self, expr);
        self.loops = loops;
        if matches!(expr, Expr::Closure(_)) {
            self.jumps = jumps;
        }
    }
}
