//! Where generated tokens claim to be, which decides where rustc underlines an error.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

/// The extent of some of the user's tokens. Names made here are hygienic, and lints know them as generated.
#[derive(Clone, Copy)]
pub struct Site {
    pub start: Span,
    pub end: Span,
}

impl Site {
    pub fn of(node: &impl ToTokens) -> Self {
        let mut spans = node.to_token_stream().into_iter().map(|token| token.span());
        let start = spans.next().unwrap_or_else(Span::call_site);
        let end = spans.last().unwrap_or(start);
        Self { start: Span::mixed_site().located_at(start), end: Span::mixed_site().located_at(end) }
    }

    /// A local variable that the user's code cannot see.
    ///
    /// Hygiene does not keep a pattern from matching a constant of the same name, hence the prefix.
    pub fn local(self, name: &str) -> Ident {
        Ident::new(&format!("__cp_{name}"), self.start)
    }

    /// `tuple.index`, spread over the whole site. Stable Rust cannot join spans, but rustc joins those of the first
    /// and the last token of an expression.
    pub fn field(self, tuple: &str, index: usize) -> TokenStream {
        let (tuple, index) = (self.local(tuple), syn::Index { index: index as u32, span: self.end });
        quote_spanned!(self.end=> #tuple.#index)
    }
}

/// The path of the `cp` crate, whatever the user has called it.
pub struct Runtime {
    root: Vec<TokenTree>,
}

impl Runtime {
    pub fn new(root: Vec<TokenTree>) -> Self {
        Self { root }
    }

    /// The full path of the module that generated code calls.
    pub fn path(&self) -> TokenStream {
        let root = &self.root;
        quote_spanned!(Span::mixed_site()=> #(#root)*::__private)
    }

    /// Gives that module a short name for the rest of a block.
    ///
    /// `$crate` belongs to another expansion than the tokens made here. In a path it would make rustc underline the
    /// whole model, instead of the tokens at fault.
    pub fn import(&self) -> TokenStream {
        let path = self.path();
        quote_spanned!(Span::mixed_site()=> #[allow(unused_imports)] use #path as __cp;)
    }

    /// The short name of that module.
    pub fn at(&self, site: Site) -> TokenStream {
        quote_spanned!(site.start=> __cp)
    }

    /// Calls a function of that module.
    pub fn call(&self, site: Site, function: &str, arguments: &[&dyn ToTokens]) -> TokenStream {
        let module = self.at(site);
        let path = function.split("::").map(|name| Ident::new(name, site.end));
        let arguments = quote_spanned!(site.end=> (#(#arguments),*));
        quote_spanned!(site.start=> #module #(::#path)* #arguments)
    }

    /// The kind of the value in `place`: known, or which sort of unknown.
    pub fn kind(&self, site: Site, place: &dyn ToTokens) -> TokenStream {
        let probe = self.call(site, "probe", &[&quote_spanned!(site.start=> &#place)]);
        quote_spanned!(site.start=> #probe.__cp_kind())
    }

    /// Like `kind`, but a value whose type is not yet inferred counts as known.
    pub fn eager_kind(&self, site: Site, place: &dyn ToTokens) -> TokenStream {
        let probe = self.call(site, "probe_eagerly", &[&quote_spanned!(site.start=> &#place)]);
        quote_spanned!(site.start=> #probe.__cp_kind())
    }

    /// The first of `kinds` that is unknown, or else known.
    pub fn join(&self, site: Site, kinds: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let joined = kinds.into_iter().reduce(|left, right| self.call(site, "join", &[&left, &right]));
        joined.unwrap_or_else(|| self.call(site, "known", &[]))
    }
}
