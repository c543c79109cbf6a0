//! Picks the lowering for each expression.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, UnOp};

use super::{Binding, Lowerer};
use crate::parse::vec_elements;
use crate::site::Site;
use crate::syntax::{self, bare};

impl Lowerer<'_> {
    /// Lowers an expression. If it is unknown, the result is an `IntVar` or a `BoolVar`.
    pub(super) fn value(&mut self, expr: &Expr) -> TokenStream {
        match self.operation(expr) {
            Some(operation) => self.by_kind(Site::of(expr), "Settle::settle", &operation),
            None => self.structure(expr),
        }
    }

    /// Like `value`, for where a result is kept: it also names what a method returns.
    pub(super) fn kept_value(&mut self, expr: &Expr) -> TokenStream {
        if matches!(bare(expr), Expr::MethodCall(_)) && syntax::may_be_scalar(expr) {
            let operand = self.operand(expr);
            return self.by_kind(Site::of(expr), "Settle::settle", &operand);
        }
        self.value(expr)
    }

    /// Lowers an expression that an operator consumes at once, so that an unknown result needs no name.
    pub(super) fn operand(&mut self, expr: &Expr) -> TokenStream {
        self.operation(expr).unwrap_or_else(|| self.structure(bare(expr)))
    }

    /// Lowers an expression whose result may be an unnamed unknown, if it is one.
    fn operation(&mut self, expr: &Expr) -> Option<TokenStream> {
        let expr = bare(expr);
        if syntax::is_literal(expr) || syntax::has_let(expr) {
            return None;
        }
        if let Expr::Call(call) = expr
            && syntax::is_function(&call.func)
        {
            return Some(self.children(expr));
        }
        self.arithmetic(expr).or_else(|| self.logic(expr))
    }

    fn structure(&mut self, expr: &Expr) -> TokenStream {
        let site = Site::of(expr);
        if syntax::is_literal(expr) {
            return expr.to_token_stream();
        }
        if let Some((left, right)) = syntax::as_assignment(expr) {
            return self.assignment(expr, left, right);
        }
        match expr {
            Expr::Paren(inner) if matches!(*inner.expr, Expr::Index(_) | Expr::If(_) | Expr::Cast(_)) => {
                let inner = self.value(&inner.expr);
                quote_spanned!(site.start=> (#inner))
            }
            Expr::Index(_) | Expr::Field(_) => self.element(expr),
            Expr::If(branch) if syntax::is_unit(expr) => self.if_statement(branch),
            Expr::If(branch) => self.if_value(branch),
            Expr::Match(choice) => self.match_value(choice),
            Expr::Array(array) => self.array(array, |array| array),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Call(call) => self.conversion(call).unwrap_or_else(|| self.children(expr)),
            Expr::MethodCall(call) => self.filtered_count(expr).unwrap_or_else(|| self.method_call(call)),
            Expr::Closure(closure) => self.closure(closure),
            Expr::Macro(call) => self.macro_call(&call.mac),
            Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => self.any_loop(expr),
            Expr::Binary(shift) if syntax::is_shift(&shift.op) => {
                let [left, right] = [&shift.left, &shift.right].map(|side| self.known(side, "KnownShift::known"));
                let op = shift.op;
                quote_spanned!(site.start=> (#left #op #right))
            }
            Expr::Range(range) => {
                let mut range = range.clone();
                for end in range.start.iter_mut().chain(&mut range.end) {
                    **end = Expr::Verbatim(self.known(end, "KnownBound::known"));
                }
                range.into_token_stream()
            }
            Expr::Reference(reference) => {
                let (and, mutability, place) = (reference.and_token, reference.mutability, &reference.expr);
                let place = if mutability.is_some() { self.place(place) } else { self.shared_place(place) };
                quote_spanned!(site.start=> #and #mutability #place)
            }
            Expr::Let(test) => {
                let (mut test, scrutinee) = (test.clone(), self.place(&test.expr));
                *test.expr = Expr::Verbatim(scrutinee);
                self.visit_pat_mut(&mut test.pat);
                test.into_token_stream()
            }
            Expr::Binary(chain) => {
                // What is left is a chain of `let` conditions.
                let [left, right] = [&chain.left, &chain.right].map(|side| self.known_condition(side, "Test::known"));
                let op = chain.op;
                quote_spanned!(site.start=> #left #op #right)
            }
            Expr::Return(syn::ExprReturn { return_token, expr: Some(result), .. }) => {
                let result = self.result(result);
                quote_spanned!(site.start=> #return_token #result)
            }
            Expr::Block(inner) if inner.label.is_none() => self.block_with_value(&inner.block),
            Expr::Path(_) => self.name(expr),
            _ => self.children(expr),
        }
    }

    /// Leaves the expression as it is, and lowers what is inside it.
    pub(super) fn children(&mut self, expr: &Expr) -> TokenStream {
        let mut expr = expr.clone();
        if let Expr::Call(call) = &mut expr {
            let is_sum = syntax::as_name(&call.func).is_some_and(|name| name == "sum");
            *call.func = Expr::Verbatim(self.place(&call.func));
            for argument in &mut call.args {
                let terms = is_sum.then(|| self.filtered_terms(argument)).flatten();
                *argument = Expr::Verbatim(terms.unwrap_or_else(|| self.value(argument)));
            }
        } else {
            visit_mut::visit_expr_mut(self, &mut expr);
        }
        expr.into_token_stream()
    }

    /// Lowers an expression that must be known. `check` is the trait's method that says why.
    pub(super) fn known(&mut self, expr: &Expr, check: &str) -> TokenStream {
        let (site, lowered) = (Site::of(expr), self.value(bare(expr)));
        if syntax::is_literal(expr) || !syntax::may_be_scalar(expr) {
            return quote_spanned!(site.start=> (#lowered));
        }
        self.by_kind(site, check, &lowered)
    }

    /// Lowers what the enclosing function returns.
    pub(super) fn result(&mut self, expr: &Expr) -> TokenStream {
        let lowered = self.kept_value(expr);
        match self.returns {
            Some(conversion) if !syntax::diverges(expr) => self.checked(Site::of(expr), conversion, &lowered),
            _ => lowered,
        }
    }

    fn name(&mut self, path: &Expr) -> TokenStream {
        let in_move_closure = self.in_move_closure;
        match syntax::as_name(path).and_then(|name| self.binding(name)) {
            Some(Binding::Shared(reference)) if in_move_closure => quote_spanned!(Site::of(path).start=> (*#reference)),
            _ => path.to_token_stream(),
        }
    }

    pub(super) fn macro_call(&mut self, call: &syn::Macro) -> TokenStream {
        let (path, bang, tokens) = (&call.path, call.bang_token, &call.tokens);
        if path.is_ident("rust") {
            return quote_spanned!(Site::of(call).start=> ({ #tokens }));
        }
        let as_vec = |elements| quote_spanned!(Site::of(call).start=> #path #bang #elements);
        match vec_elements(call) {
            Some(Expr::Array(array)) => self.array(&array, as_vec),
            Some(repeat) => as_vec(self.children(&repeat)),
            None => call.to_token_stream(),
        }
    }

    /// Lowers an expression that may be borrowed or assigned to, and so must stay a place of Rust's.
    pub(super) fn place(&mut self, expr: &Expr) -> TokenStream {
        let mut place = expr.clone();
        match &mut place {
            Expr::Index(index) => {
                let base = self.place(&index.expr);
                *index.index = Expr::Verbatim(self.known_index(&base, &index.index));
                *index.expr = Expr::Verbatim(base);
            }
            Expr::Field(field) => *field.base = Expr::Verbatim(self.place(&field.base)),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                *unary.expr = Expr::Verbatim(self.place(&unary.expr));
            }
            Expr::Paren(inner) if matches!(*inner.expr, Expr::Index(_) | Expr::Field(_) | Expr::Unary(_)) => {
                let inner = self.place(&inner.expr);
                return quote_spanned!(Site::of(expr).start=> (#inner));
            }
            Expr::Group(inner) => *inner.expr = Expr::Verbatim(self.place(&inner.expr)),
            _ => return self.value(expr),
        }
        place.into_token_stream()
    }
}

impl VisitMut for Lowerer<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        *expr = Expr::Verbatim(self.value(expr));
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts = self.value_block(&block.stmts);
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        // In `S { name }` the value is printed only after a colon.
        if field.colon_token.is_none() && self.in_move_closure {
            field.colon_token = Some(syn::Token![:](Site::of(field).start));
        }
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Guard(guarded) => {
                self.visit_pat_mut(&mut guarded.pat);
                *guarded.guard = Expr::Verbatim(self.known_condition(&guarded.guard, "Test::known"));
            }
            Pat::Range(_) | Pat::Const(_) => {}
            _ => {
                if let Pat::Ident(name) = pattern {
                    self.bind(&name.ident, Binding::Ordinary);
                }
                visit_mut::visit_pat_mut(self, pattern);
            }
        }
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}

    fn visit_expr_const_mut(&mut self, _: &mut syn::ExprConst) {}

    fn visit_expr_repeat_mut(&mut self, repeat: &mut syn::ExprRepeat) {
        self.visit_expr_mut(&mut repeat.expr);
    }
}
