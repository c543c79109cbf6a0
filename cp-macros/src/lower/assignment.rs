//! Assignments, and variables that build up an expression.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Local, Pat, Stmt};

use super::{Binding, Lowerer};
use crate::site::Site;
use crate::syntax::{self, as_name, identity};

impl Lowerer<'_> {
    /// Lowers `let mut total = 0;` if the next use of `total` assigns to it. Its type waits for that assignment.
    pub(super) fn accumulator(&mut self, local: &Local, following: &[Stmt]) -> Option<TokenStream> {
        let (Pat::Ident(pattern), start) = (&local.pat, &local.init.as_ref()?.expr) else { return None };
        let is_boolean = matches!(&**start, Expr::Lit(literal) if matches!(literal.lit, syn::Lit::Bool(_)));
        if pattern.mutability.is_none()
            || !(is_boolean || syntax::is_untyped_integer(start) || syntax::float_text(start).is_some())
        {
            return None;
        }
        if !FirstUse::of(&pattern.ident, |scan| following.iter().for_each(|next| scan.visit_stmt(next)))? {
            return None;
        }
        let site = Site::of(start);
        let mode = site.local(&format!("mode_of{}", self.fresh()));
        self.bind(&pattern.ident, Binding::Accumulator { mode: mode.clone(), start: Some(start.clone()) });
        let (undecided, attributes) = (self.runtime.call(site, "undecided", &[]), &local.attrs);
        let start = self.runtime.call(site, "Element::unify", &[&mode, start]);
        Some(quote_spanned!(site.start=> let #mode = #undecided; #(#attributes)* let #pattern = #start;))
    }

    pub(super) fn assignment(&mut self, whole: &Expr, left: &Expr, right: &Expr) -> TokenStream {
        let site = Site::of(whole);
        let (mode, decision) = self.decide_accumulator(left, right).unzip();
        let (value, place) = (self.kept_value(right), self.place(left));
        let assignment = match (whole, mode) {
            (Expr::Binary(binary), _) if !is_shift(&binary.op) => self.compound(binary, &place, &value),
            (Expr::Binary(binary), _) => {
                let op = binary.op;
                quote_spanned!(site.start=> #place #op #value)
            }
            (_, Some(mode)) => {
                let site = Site::of(right);
                let value = Self::with_value(site, &value, |value| {
                    let (name, kind) = (site.local("kind"), self.runtime.kind(site, &value));
                    let stored = self.runtime.call(site, "Storable::store", &[&mode, &name, &value]);
                    quote_spanned!(site.start=> { let #name = #kind; #stored })
                });
                quote_spanned!(site.start=> #place = #value)
            }
            _ => quote_spanned!(site.start=> #place = #value),
        };
        quote_spanned!(site.start=> ({ #decision #assignment }))
    }

    /// If `left` is an accumulator, gives its mode; at its first assignment, also the dead code that decides it.
    fn decide_accumulator(&mut self, left: &Expr, right: &Expr) -> Option<(Ident, TokenStream)> {
        let name = as_name(left)?;
        let Binding::Accumulator { mode, start } = self.binding(name)? else { return None };
        let (mode, Some(start)) = (mode.clone(), start.take()) else { return Some((mode.clone(), TokenStream::new())) };
        let site = Site::of(right);
        let is_used = FirstUse::of(name, |scan| scan.visit_expr(right)).is_some();
        let stand_in = is_used.then(|| quote_spanned!(site.start=> let #name = #start;));
        let kind = if syntax::may_be_scalar(right) {
            let value = self.value(right);
            self.runtime.kind(site, &quote_spanned!(site.start=> (#value)))
        } else if let Expr::MethodCall(total @ syn::ExprMethodCall { turbofish: None, .. }) = right
            && syntax::is_one_of(&total.method, &["sum", "product"])
        {
            let iterator = self.totalled(total);
            let probe = self.runtime.call(site, "probe", &[&quote_spanned!(site.start=> &#iterator)]);
            quote_spanned!(site.start=> #probe.__cp_item_kind())
        } else {
            self.runtime.call(site, "known", &[])
        };
        let decide = self.runtime.call(site, "decide", &[&mode, &kind]);
        Some((mode, quote_spanned!(site.start=> if false { #stand_in #decide; ::core::unreachable!() })))
    }

    fn compound(&self, assignment: &syn::ExprBinary, place: &TokenStream, value: &TokenStream) -> TokenStream {
        let (site, right, op) = (Site::of(assignment), Site::of(&assignment.right), assignment.op);
        let (pair, target, operand) = (site.local("pair"), site.local("target"), right.local("operand"));
        let (second, first) = (right.field("pair", 0), Site::of(&assignment.left).field("pair", 1));
        let (mode, kind) = (site.local("mode"), site.local("kind"));
        let kinds = [self.runtime.kind(site, &quote_spanned!(site.start=> *#first)), self.runtime.kind(right, &second)];
        let operand_of = self.runtime.call(right, "Storable::operand", &[&mode, &kind, &second]);
        let apply = quote_spanned!(site.start=> |#target, #operand| *#target #op #operand);
        let update = self.runtime.call(site, "Update::update", &[&first, &mode, &operand_of, &apply]);
        quote_spanned!(site.start=> match (#value, &mut #place) {
            #pair => { let (#mode, #kind) = (#(#kinds),*); #update }
        })
    }
}

fn is_shift(op: &BinOp) -> bool {
    matches!(op, BinOp::ShlAssign(_) | BinOp::ShrAssign(_))
}

/// Finds out whether the first mention of a name assigns to it.
struct FirstUse {
    name: String,
    assigns: Option<bool>,
}

impl FirstUse {
    fn of(name: &Ident, scan: impl FnOnce(&mut Self)) -> Option<bool> {
        let mut first = Self { name: identity(name), assigns: None };
        scan(&mut first);
        first.assigns
    }

    fn mention(&mut self, name: Option<&Ident>, assigns: bool) {
        if self.assigns.is_none() && name.is_some_and(|name| identity(name) == self.name) {
            self.assigns = Some(assigns);
        }
    }
}

impl<'ast> Visit<'ast> for FirstUse {
    fn visit_item(&mut self, _: &'ast syn::Item) {}

    fn visit_pat_ident(&mut self, pattern: &'ast syn::PatIdent) {
        self.mention(Some(&pattern.ident), false);
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        self.mention(syntax::as_assignment(expr).and_then(|(left, _)| as_name(left)), true);
        self.mention(as_name(expr), false);
        visit::visit_expr(self, expr);
    }
}
