//! The ends of iterator chains that also work on unknowns: totals, and totals of what passes a filter.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::{Expr, ExprClosure, ExprMethodCall, ReturnType};

use super::{Lowerer, effects};
use crate::site::Site;
use crate::syntax::{self, bare, is_one_of};

/// `items.filter(test)`
struct Filter<'a> {
    items: &'a Expr,
    test: &'a ExprClosure,
}

impl<'a> Filter<'a> {
    fn of(expr: &'a Expr) -> Option<Self> {
        let call = method(expr, "filter", 1)?;
        let Expr::Closure(test) = &call.args[0] else { return None };
        let is_condition = matches!(test.output, ReturnType::Default) && syntax::may_be_scalar(&test.body);
        (is_condition && !effects::jumps(&test.body)).then_some(Self { items: &call.receiver, test })
    }
}

fn method<'a>(expr: &'a Expr, name: &str, arguments: usize) -> Option<&'a ExprMethodCall> {
    let Expr::MethodCall(call) = bare(expr) else { return None };
    (call.method == name && call.args.len() == arguments && call.turbofish.is_none()).then_some(call)
}

/// Whether this is `.sum()`, `.product()`, `.min()` or `.max()` at the end of a chain.
pub fn is_total(call: &ExprMethodCall) -> bool {
    syntax::is_temporary(&call.receiver)
        && call.args.is_empty()
        && is_one_of(&call.method, &["max", "min", "product", "sum"])
}

/// Whether this is `items.filter(test).count()`.
pub fn is_filtered_count(expr: &Expr) -> bool {
    method(expr, "count", 0).is_some_and(|call| Filter::of(&call.receiver).is_some())
}

impl Lowerer<'_> {
    /// Lowers `expr` if it is `items.filter(test).count()`.
    pub(super) fn filtered_count(&mut self, expr: &Expr) -> Option<TokenStream> {
        let [items, test] = self.filter(&Filter::of(&method(expr, "count", 0)?.receiver)?);
        Some(self.runtime.call(Site::of(expr), "count_passing", &[&items, &test]))
    }

    /// Lowers an iterator that is added up, if it is `items.filter(test)` with at most one `map` after it.
    pub(super) fn filtered_terms(&mut self, terms: &Expr) -> Option<TokenStream> {
        let (site, map) = (Site::of(terms), method(terms, "map", 1));
        // Under an unknown test the function runs for every item.
        if map.is_some_and(|map| effects::changes(&map.args[0])) {
            return None;
        }
        let [items, test] = self.filter(&Filter::of(map.map_or(terms, |map| &map.receiver))?);
        let value = match map {
            Some(map) => self.mapper(&map.args[0]),
            None => quote_spanned!(site.start=> ::core::convert::identity),
        };
        Some(self.runtime.call(site, "passing_terms", &[&items, &test, &value]))
    }

    fn filter(&mut self, filter: &Filter) -> [TokenStream; 2] {
        [self.value(bare(filter.items)), self.testing_closure(filter.test, Self::truth)]
    }

    /// The iterator that `call` is the total of.
    pub(super) fn totalled(&mut self, call: &ExprMethodCall) -> TokenStream {
        let filtered = (call.method == "sum").then(|| self.filtered_terms(&call.receiver)).flatten();
        filtered.unwrap_or_else(|| self.place(&call.receiver))
    }

    /// Lowers a call that [`is_total`]. The receiver stays the iterator itself, unless its items are unknown.
    ///
    /// `finish` gets the kind of the items, and the result.
    pub(super) fn total(
        &mut self,
        call: &ExprMethodCall,
        finish: impl FnOnce(&dyn ToTokens, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (site, iterator) = (Site::of(&call.receiver), self.totalled(call));
        Self::with_value(site, &iterator, |iterator| {
            let items = self.runtime.call(site, "probe", &[&quote_spanned!(site.start=> &#iterator)]);
            let (kind, typed) = (site.local("kind"), if call.turbofish.is_some() { "typed_" } else { "" });
            let mut call = call.clone();
            *call.receiver =
                Expr::Verbatim(self.runtime.call(site, &format!("Total::{typed}terms"), &[&kind, &iterator]));
            let result = finish(&kind, call.into_token_stream());
            quote_spanned!(site.start=> { let #kind = #items.__cp_item_kind(); #result })
        })
    }
}
