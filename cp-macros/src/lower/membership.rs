//! `contains`, `is_subset` and the like, and `matches!`.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::parse::ParseStream;
use syn::{Expr, Pat, RangeLimits, Token};

use super::Lowerer;
use crate::site::Site;
use crate::syntax::{self, bare};

impl Lowerer<'_> {
    /// `values.contains(&x)`
    pub(super) fn membership(&mut self, call: &syn::ExprMethodCall) -> Option<TokenStream> {
        let Expr::Reference(argument) = bare(&call.args[0]) else { return None };
        if argument.mutability.is_some() || !syntax::may_be_scalar(&argument.expr) {
            return None;
        }
        let (site, method) = (Site::of(call), &call.method);
        let (values, item) = (self.shared_place(&call.receiver), self.value(bare(&argument.expr)));
        let (pair, set, key) = (site.local("pair"), site.local("set"), site.local("key"));
        let (first, second) = (Site::of(&call.receiver).field("pair", 0), Site::of(argument).field("pair", 1));
        let kind = self.runtime.kind(site, &quote_spanned!(site.start=> *#second));
        let lookup = self.runtime.call(site, "lookup", &[&first, &second]);
        let mode = quote_spanned!(site.start=> #lookup.__cp_mode(#kind));
        let plain = quote_spanned!(site.start=> |#set, #key| #set.#method(#key));
        let test = self.runtime.call(Site::of(&call.receiver), "Contains::contains", &[&mode, &second, &first, &plain]);
        Some(quote_spanned!(site.start=> (match (&#values, &(#item)) { #pair => #test })))
    }

    /// `a.is_subset(&b)` and the like, where either may be the unknown.
    pub(super) fn set_relation(&mut self, call: &syn::ExprMethodCall) -> Option<TokenStream> {
        let (site, method, argument) = (Site::of(call), &call.method, &call.args[0]);
        if !syntax::is_one_of(method, &["is_disjoint", "is_subset", "is_superset"]) {
            return None;
        }
        let (receiver, other) = (self.shared_place(&call.receiver), self.value(argument));
        let set = if let Expr::Reference(reference) = bare(argument) { &reference.expr } else { argument };
        if !syntax::may_be_scalar(set) {
            return Some(quote_spanned!(site.start=> #receiver.#method(#other)));
        }
        let (pair, second) = (site.local("pair"), Site::of(argument).field("pair", 1));
        let (first, kind) = (Site::of(&call.receiver).field("pair", 0), self.runtime.kind(site, &second));
        let side = self.runtime.call(Site::of(&call.receiver), "SetSide::side", &[&kind, &first]);
        Some(quote_spanned!(site.start=> (match (&#receiver, #other) { #pair => #side.#method(#second) })))
    }

    /// `matches!(x, 1 | 3..=5)`, if the pattern is made of integer literals.
    pub(super) fn pattern_test(&mut self, call: &syn::Macro) -> Option<TokenStream> {
        let arguments = |input: ParseStream| {
            let (scrutinee, _): (Expr, Token![,]) = (input.parse()?, input.parse()?);
            let pattern = Pat::parse_multi_with_leading_vert(input)?;
            input.parse::<Option<Token![,]>>().map(|_| (scrutinee, pattern))
        };
        let (scrutinee, pattern) = call.path.is_ident("matches").then(|| call.parse_body_with(arguments).ok())??;
        let ranges = ranges(&pattern).filter(|_| syntax::may_be_scalar(&scrutinee))?;
        let (site, value) = (Site::of(&scrutinee), self.value(bare(&scrutinee)));
        let (path, item) = (&call.path, site.local("item"));
        let ranges = ranges.iter().map(|ends| {
            let [least, most] = ends.map(|end| match end {
                Some(value) => quote_spanned!(site.start=> ::core::option::Option::Some(#value)),
                None => quote_spanned!(site.start=> ::core::option::Option::None),
            });
            quote_spanned!(site.start=> (#least, #most))
        });
        let ranges = quote_spanned!(site.start=> &[#(#ranges),*]);
        let plain = quote_spanned!(site.start=> |#item| #path!(*#item, #pattern));
        Some(Self::with_value(site, &quote_spanned!(site.start=> &(#value)), |value| {
            let kind = self.runtime.kind(site, &quote_spanned!(site.start=> *#value));
            self.runtime.call(site, "Matches::matches", &[&kind, &value, &ranges, &plain])
        }))
    }
}

/// The least and the greatest value of each alternative, if it has them.
fn ranges(pattern: &Pat) -> Option<Vec<[Option<i64>; 2]>> {
    let value = |expr: &Expr| i64::try_from(syntax::integer_value(expr)?).ok();
    match pattern {
        Pat::Or(cases) => cases.cases.iter().map(ranges).collect::<Option<Vec<_>>>().map(|parts| parts.concat()),
        Pat::Paren(inner) => ranges(&inner.pat),
        Pat::Lit(literal) => value(&Expr::Lit(literal.clone())).map(|value| vec![[Some(value); 2]]),
        Pat::Range(range) => {
            let least = range.start.as_deref().map_or(Some(None), |start| value(start).map(Some))?;
            let excluded = i64::from(matches!(range.limits, RangeLimits::HalfOpen(_)));
            let most = range.end.as_deref().map_or(Some(None), |end| value(end)?.checked_sub(excluded).map(Some))?;
            Some(vec![[least, most]])
        }
        _ => None,
    }
}
