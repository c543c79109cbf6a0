//! Method calls, and the closures that they take.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::Expr;
use syn::visit_mut::VisitMut;

use super::Lowerer;
use super::iterator::is_total;
use crate::site::Site;
use crate::syntax::{self, bare, is_one_of};

/// Iterator methods whose closure must give a plain `bool`.
const TESTING_METHODS: &[&str] = &["all", "any", "filter", "find", "position", "retain", "skip_while", "take_while"];

/// Methods that only read a list or a set, so that it may be one that an unknown selects.
const READING_METHODS: &[&str] = &["chunks", "contains", "is_empty", "iter", "len", "to_vec", "windows"];

const AGGREGATES: &[&str] = &["all", "any", "count", "max", "min", "product", "sum"];

/// Methods of Rust's numbers that unknowns lack.
const UNSUPPORTED_METHODS: &[&str] = &[
    "cbrt",
    "ceil",
    "checked_add",
    "checked_div",
    "checked_mul",
    "checked_pow",
    "checked_rem",
    "checked_sub",
    "cmp",
    "count_ones",
    "div_ceil",
    "floor",
    "fract",
    "ilog",
    "ilog10",
    "ilog2",
    "is_multiple_of",
    "is_negative",
    "is_positive",
    "isqrt",
    "mul_add",
    "round",
    "saturating_add",
    "saturating_mul",
    "saturating_sub",
    "then",
    "then_some",
    "to_degrees",
    "to_radians",
    "trailing_zeros",
    "trunc",
    "unsigned_abs",
    "wrapping_add",
    "wrapping_mul",
    "wrapping_sub",
];

impl Lowerer<'_> {
    pub(super) fn closure(&mut self, closure: &syn::ExprClosure) -> TokenStream {
        let mut closure = closure.clone();
        let outer = (self.in_move_closure, self.returns.take());
        self.in_move_closure |= closure.capture.is_some();
        self.scoped(|this| {
            closure.inputs.iter_mut().for_each(|input| this.visit_pat_mut(input));
            match (&closure.output, &mut *closure.body) {
                (syn::ReturnType::Type(_, ty), Expr::Block(body)) => {
                    this.returns = super::conversion_to(ty);
                    body.block.stmts = this.function_body(&body.block.stmts);
                }
                (_, body) => *body = Expr::Verbatim(this.kept_value(body)),
            }
        });
        (self.in_move_closure, self.returns) = outer;
        closure.into_token_stream()
    }

    pub(super) fn method_call(&mut self, call: &syn::ExprMethodCall) -> TokenStream {
        if is_total(call) {
            return self.total(call, |_, total| total);
        }
        let (mut lowered, site) = (call.clone(), Site::of(&call.receiver));
        let mut receiver = if call.method == "is_in" {
            let value = self.value(bare(&call.receiver));
            quote_spanned!(site.start=> (#value))
        } else if is_one_of(&call.method, READING_METHODS) {
            self.shared_place(&call.receiver)
        } else {
            self.place(&call.receiver)
        };
        if is_one_of(&call.method, UNSUPPORTED_METHODS) && syntax::is_pure(&call.receiver) {
            let (method, kind) = (Site::of(&call.method), self.runtime.kind(site, &receiver));
            let check = self.checked(method, "KnownReceiver::known", &kind);
            receiver = self.runtime.call(site, "receiver", &[&check, &quote_spanned!(site.start=> &#receiver)]);
            receiver = quote_spanned!(site.start=> (*#receiver));
        }
        *lowered.receiver = Expr::Verbatim(receiver);
        for argument in &mut lowered.args {
            match argument {
                Expr::Closure(test)
                    if is_one_of(&call.method, TESTING_METHODS) && syntax::may_be_scalar(&test.body) =>
                {
                    *argument =
                        Expr::Verbatim(self.testing_closure(test, |this, test| this.known(test, "KnownFilter::known")));
                }
                _ if call.method == "map" => *argument = Expr::Verbatim(self.mapper(argument)),
                _ => self.visit_expr_mut(argument),
            }
        }
        lowered.into_token_stream()
    }

    /// The argument of `map`.
    pub(super) fn mapper(&mut self, function: &Expr) -> TokenStream {
        match function {
            Expr::Path(function) if AGGREGATES.iter().any(|name| function.path.is_ident(name)) => {
                self.aggregate_closure(function)
            }
            _ => self.value(function),
        }
    }

    /// `rows.map(sum)` as `rows.map(|row| sum(row))`, so that each result is named. It may be the user's own closure.
    fn aggregate_closure(&self, function: &syn::ExprPath) -> TokenStream {
        let site = Site::of(function);
        let (callee, item) = (site.local("callee"), site.local("item"));
        let result = self.by_kind(site, "Settle::settle", &quote_spanned!(site.start=> #callee(#item)));
        quote_spanned!(site.start=> { #[allow(unused_mut)] let mut #callee = #function; move |#item| #result })
    }

    pub(super) fn testing_closure(
        &mut self,
        closure: &syn::ExprClosure,
        lower_test: fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let mut closure = closure.clone();
        let outer = self.in_move_closure;
        self.in_move_closure |= closure.capture.is_some();
        let body = self.scoped(|this| {
            closure.inputs.iter_mut().for_each(|input| this.visit_pat_mut(input));
            lower_test(this, &closure.body)
        });
        self.in_move_closure = outer;
        *closure.body = Expr::Verbatim(quote_spanned!(Site::of(&closure.body).start=> { #body }));
        closure.into_token_stream()
    }
}
