//! `var` statements.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;
use syn::visit_mut::VisitMut;
use syn::{Expr, Lifetime};

use super::{Binding, Lowerer};
use crate::parse::{Declaration, Domain, first_call};
use crate::site::Site;
use crate::syntax::bare;

/// The local variable that keeps the unknowns of a field, whatever the model then does with its name.
pub fn field_local(position: usize) -> Ident {
    Ident::new(&format!("__cp_field{position}"), Span::mixed_site())
}

/// The label of the block that gives the model's `Result`.
pub fn model_label() -> Lifetime {
    Lifetime::new("'__cp_model", Span::mixed_site())
}

impl Lowerer<'_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration, is_field: bool) -> TokenStream {
        let site = Site::of(&declaration.keyword);
        let (domain_name, domain) = (site.local("domain"), self.scoped(|this| this.domain(site, &declaration.domain)));
        let origin = self.origin(&declaration.tokens);
        let is_shared = matches!(
            declaration.domain,
            Domain::Repeat { .. } | Domain::Each { .. } | Domain::Scalar { kind: "Sets" | "Graphs", .. }
        );
        let mut lowered = quote_spanned!(site.start=> let #domain_name = #domain;);
        for name in &declaration.names {
            let arguments = quote_spanned!(site.start=> &#domain_name, &#origin);
            if !is_field {
                let declare = self.runtime.call(site, "declare_helper", &[&arguments]);
                lowered.extend(quote_spanned!(site.start=> let #name = #declare;));
                self.bind(name, Binding::Ordinary);
                continue;
            }
            let (field, label, error) = (field_local(self.fields), model_label(), site.local("error"));
            let (declare, reference) =
                (self.runtime.call(site, "declare", &[&arguments]), site.local(&format!("array{}", self.fields)));
            lowered.extend(quote_spanned!(site.start=>
                let #field = match #declare {
                    ::core::result::Result::Ok(#field) => #field,
                    ::core::result::Result::Err(#error) => break #label ::core::result::Result::Err(#error),
                };
                #[allow(unused_variables)]
                let #name = ::core::clone::Clone::clone(&#field);
            ));
            lowered.extend(is_shared.then(|| quote_spanned!(site.start=> let #reference = &#field;)));
            self.bind(name, if is_shared { Binding::Shared(reference) } else { Binding::Ordinary });
            self.fields += 1;
        }
        lowered
    }

    /// Lowers a domain to a value that implements `Declaration`. Each expression in it is evaluated once.
    fn domain(&mut self, site: Site, domain: &Domain) -> TokenStream {
        let module = self.runtime.at(site);
        match domain {
            Domain::Bool => quote_spanned!(site.start=> #module::Booleans),
            Domain::Scalar { kind: "Integers", expr } => self.integers(expr),
            Domain::Scalar { kind: "Tasks", expr } => self.tasks(site, expr),
            Domain::Scalar { kind: "Reals", expr } => self.reals(expr),
            Domain::Scalar { expr, .. } => self.narrowed(expr),
            Domain::Repeat { element, length } => {
                let (element, length) = (self.domain(site, element), self.known_integer(length));
                self.runtime.call(site, "Repeat::new", &[&element, &length])
            }
            Domain::Each { element, pattern, items } => {
                let (domains, items, mut pattern) = (site.local("domains"), self.value(items), pattern.clone());
                self.visit_pat_mut(&mut pattern);
                let element = self.domain(site, element);
                quote_spanned!(site.start=> ({
                    let mut #domains = ::std::vec::Vec::new();
                    for #pattern in #items { #domains.push(#element); }
                    #domains
                }))
            }
        }
    }

    fn reals(&mut self, domain: &Expr) -> TokenStream {
        let Expr::Call(call) = bare(domain) else { unreachable!("the parser takes only a call") };
        let (site, range) = (Site::of(&call.args[0]), self.value(&call.args[0]));
        let reals = self.checked(site, "RealRange::reals", &range);
        let Some(precision) = call.args.get(1) else { return reals };
        let (site, precision) = (Site::of(precision), self.value(precision));
        let precision = self.checked(site, "KnownReal::enclosure", &quote_spanned!(site.start=> &(#precision)));
        self.runtime.call(site, "Reals::precision", &[&reals, &precision])
    }

    /// `subset_of(..)` or a graph, and the methods that narrow it. The bounds of a range each have their own type.
    fn narrowed(&mut self, domain: &Expr) -> TokenStream {
        let mut lowered = bare(domain).clone();
        let arguments = match &mut lowered {
            Expr::MethodCall(call) => {
                *call.receiver = Expr::Verbatim(self.narrowed(&call.receiver));
                &mut call.args
            }
            Expr::Call(call) => &mut call.args,
            _ => unreachable!("the parser takes only calls"),
        };
        for argument in arguments {
            *argument = Expr::Verbatim(self.range(argument, "between").unwrap_or_else(|| self.value(argument)));
        }
        quote_spanned!(Site::of(domain).start=> #lowered)
    }

    /// Calls `make` on the ends of `expr`, if it is a range. Each has its own type, so `-1..=n` works for an unsigned `n`.
    fn range(&mut self, expr: &Expr, make: &str) -> Option<TokenStream> {
        let Expr::Range(syn::ExprRange { start: Some(start), limits, end: Some(end), .. }) = bare(expr) else {
            return None;
        };
        let (start, end) = (self.known_integer(start), self.known_integer(end));
        let is_closed = matches!(limits, syn::RangeLimits::Closed(_));
        Some(self.runtime.call(Site::of(expr), make, &[&start, &end, &is_closed]))
    }

    fn tasks(&mut self, site: Site, domain: &Expr) -> TokenStream {
        let Expr::Call(call) = bare(domain) else { unreachable!("the parser takes only a call with two arguments") };
        let (window, duration) = (self.integers(&call.args[0]), &call.args[1]);
        let is_call_of = |expr: &Expr, name: &str| first_call(expr).is_some_and(|called| called == name);
        let durations = if matches!(bare(duration), Expr::Range(_)) || is_call_of(duration, "one_of") {
            self.integers(duration)
        } else {
            let duration = self.known_integer(duration);
            self.runtime.call(site, "Integers::only", &[&duration])
        };
        self.runtime.call(site, "Tasks::new", &[&window, &durations, &is_call_of(domain, "optional_task")])
    }

    fn integers(&mut self, domain: &Expr) -> TokenStream {
        let site = Site::of(domain);
        if let Some(range) = self.range(domain, "Integers::between") {
            return range;
        }
        match bare(domain) {
            Expr::Call(call) if first_call(domain).is_some_and(|name| name == "one_of") => {
                let values = match bare(&call.args[0]) {
                    Expr::Array(values) => {
                        let values = values.elems.iter().map(|value| self.known_integer(value));
                        quote_spanned!(site.start=> [#(#values.saturated()),*])
                    }
                    values => self.value(values),
                };
                self.checked(Site::of(&call.args[0]), "KnownIntegers::one_of", &values)
            }
            other => {
                let value = self.place(other);
                self.checked(site, "IntegerDomain::integers", &quote_spanned!(site.start=> &(#value)))
            }
        }
    }
}
