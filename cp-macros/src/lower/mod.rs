//! Rewrites a body into plain Rust that builds the model when it runs.
//!
//! Each operator becomes the same operator on operands that have passed through a trait. Where all of them are
//! known the trait is the identity, so plain Rust keeps its meaning and its type inference.

mod arithmetic;
mod assignment;
mod branch;
mod cast;
mod declaration;
mod effects;
mod expression;
mod index;
mod iterator;
mod logic;
mod membership;
mod method;
mod operands;
mod repeats;
mod statement;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Expr;

use crate::site::{Runtime, Site};
use crate::source_text::source_text;
use crate::syntax::{identity, type_name};
pub use declaration::{field_local, model_label};

pub struct Lowerer<'a> {
    runtime: &'a Runtime,
    /// The names in scope, by identity, innermost last.
    bindings: Vec<(String, Binding)>,
    /// How many fields of the solution are declared so far.
    fields: usize,
    /// How many generated names have needed a number.
    numbered: usize,
    in_move_closure: bool,
    /// The conversion for the values that the enclosing function returns.
    returns: Option<&'static str>,
}

#[derive(Clone)]
enum Binding {
    Ordinary,
    /// A field that may not be `Copy`, and a reference to it. `move` closures take that, which leaves the field usable.
    Shared(Ident),
    /// `let mut total = 0;`, which is known or unknown as its first assignment is.
    Accumulator {
        mode: Ident,
        start: Option<Box<Expr>>,
    },
}

/// The function that turns a value into an unknown of the type `ty`, if that is one.
pub fn conversion_to(ty: &syn::Type) -> Option<&'static str> {
    match type_name(ty)?.to_string().as_str() {
        "IntVar" => Some("int_var"),
        "RealVar" => Some("real_var"),
        "BoolVar" => Some("bool_var"),
        "SetVar" => Some("set_var"),
        _ => None,
    }
}

impl<'a> Lowerer<'a> {
    pub fn new(runtime: &'a Runtime, returns: Option<&'static str>) -> Self {
        Self { runtime, bindings: Vec::new(), fields: 0, numbered: 0, in_move_closure: false, returns }
    }

    fn fresh(&mut self) -> usize {
        self.numbered += 1;
        self.numbered
    }

    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let bound = self.bindings.len();
        let lowered = lower(self);
        self.bindings.truncate(bound);
        lowered
    }

    fn bind(&mut self, name: &Ident, binding: Binding) {
        self.bindings.push((identity(name), binding));
    }

    fn binding(&mut self, name: &Ident) -> Option<&mut Binding> {
        let name = identity(name);
        self.bindings.iter_mut().rev().find(|(bound, _)| *bound == name).map(|(_, binding)| binding)
    }

    /// The text, file and line of some of the user's tokens.
    fn origin(&self, tokens: &impl ToTokens) -> TokenStream {
        let site = Site::of(tokens);
        // `line!` reports the outermost macro call, unless it has the span of the user's own token.
        let user = tokens.to_token_stream().into_iter().next().map_or(site.start, |token| token.span());
        let place = quote_spanned!(user=> ::core::file!(), ::core::line!());
        self.runtime.call(site, "origin", &[&source_text(tokens), &place])
    }

    /// Binds `value` to a place that covers `site`, for `then` to use. Its temporaries live as long as they would have.
    fn with_value(site: Site, value: &dyn ToTokens, then: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let (name, body) = (site.local("value"), then(site.field("value", 0)));
        quote_spanned!(site.start=> (match (#value,) { #name => #body }))
    }

    /// Passes `value` to a trait's method, so that the trait's message underlines all of `site`.
    fn checked(&self, site: Site, method: &str, value: &dyn ToTokens) -> TokenStream {
        Self::with_value(site, value, |value| self.runtime.call(site, method, &[&value]))
    }

    /// Passes `value` and its kind to a trait's method.
    fn by_kind(&self, site: Site, method: &str, value: &dyn ToTokens) -> TokenStream {
        Self::with_value(site, value, |value| {
            let (name, kind) = (site.local("kind"), self.runtime.kind(site, &value));
            let call = self.runtime.call(site, method, &[&name, &value]);
            quote_spanned!(site.start=> { let #name = #kind; #call })
        })
    }
}
