//! Indexing, where any index may be unknown.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::{Expr, Member, UnOp};

use super::Lowerer;
use crate::site::{Runtime, Site};
use crate::syntax::{self, bare};

enum Step<'a> {
    Index(&'a Expr),
    Field(&'a Member),
}

/// How the kind of an index is found.
type FindKind = fn(&Runtime, Site, &dyn ToTokens) -> TokenStream;

impl Lowerer<'_> {
    /// Reads a chain of indices and fields, such as `jobs[i].steps[k].1`.
    pub(super) fn element(&mut self, expr: &Expr) -> TokenStream {
        let Some((base, steps)) = chain(expr) else { return self.place(expr) };
        let (site, origin, cells) = (Site::of(expr), self.origin(expr), self.cells(expr, base, &steps, Runtime::kind));
        let read =
            Self::with_value(site, &cells, |cells| self.runtime.call(site, "Readable::read", &[&cells, &origin]));
        let read = quote_spanned!(site.end=> (#read));
        quote_spanned!(site.start=> *#read)
    }

    /// Lowers a place that is borrowed, and not changed. Unknown indices may select it.
    ///
    /// The kinds pick one of two branches. The known one is Rust's own indexing, so the borrow lasts as long as it would.
    pub(super) fn shared_place(&mut self, expr: &Expr) -> TokenStream {
        let site = Site::of(expr);
        let Some((base, steps)) = chain(expr).filter(|(base, _)| is_stored(base)) else {
            return match bare(expr) {
                Expr::Index(slice) if matches!(bare(&slice.index), Expr::Range(_)) => {
                    let (base, range) = (self.shared_place(&slice.expr), self.value(&slice.index));
                    let mut slice = slice.clone();
                    (*slice.expr, *slice.index) = (Expr::Verbatim(base), Expr::Verbatim(range));
                    slice.into_token_stream()
                }
                _ => self.place(expr),
            };
        };
        let (origin, cells) = (self.origin(expr), self.cells(expr, base, &steps, Runtime::eager_kind));
        let (tuple, mode) = (site.local("borrow"), site.field("borrow", 0));
        let plain = self.plain_chain(site, base, &steps);
        let chosen = Self::with_value(site, &cells, |cells| {
            self.runtime.call(site, "Readable::borrow_chosen", &[&mode, &cells, &origin])
        });
        let found = Self::with_value(site, &quote_spanned!(site.start=> &#plain), |cell| {
            self.runtime.call(site, "Readable::borrow_found", &[&mode, &cell])
        });
        let (undecided, is_known) =
            (self.runtime.call(site, "undecided", &[]), self.runtime.call(site, "is_known", &[&mode]));
        quote_spanned!(site.start=> (*(match (#undecided,) { #tuple => if !#is_known { #chosen } else { #found } })))
    }

    /// Every cell that the chain can reach.
    fn cells(&mut self, expr: &Expr, base: &Expr, steps: &[Step], find_kind: FindKind) -> TokenStream {
        let (site, base_site, base) = (Site::of(expr), Site::of(base), self.shared_place(base));
        let (tuple, item, key) = (site.local("step"), site.local("item"), site.local("key"));
        let mut cells = self.runtime.call(base_site, "cells", &[&quote_spanned!(base_site.start=> &#base)]);
        for step in steps {
            cells = match step {
                Step::Field(member) => quote_spanned!(site.start=> #cells.field(|#item| &#item.#member)),
                Step::Index(index) => {
                    let (index_site, lowered) = (Site::of(index), self.value(index));
                    let (outer, index) = (site.field("step", 0), index_site.field("step", 1));
                    let (name, kind) = (site.local("kind"), find_kind(self.runtime, index_site, &index));
                    let (mode, joined) = (site.local("mode"), quote_spanned!(site.start=> #outer.join(#name)));
                    let key_here = index_site.local("key");
                    let converted = quote_spanned!(index_site.start=> #outer.keying(&#index).__cp_key(#index));
                    let plain = quote_spanned!(site.start=> |#item, #key| &#item[#key_here]);
                    let call = self.runtime.call(index_site, "Index::select", &[&mode, &name, &outer, &index, &plain]);
                    quote_spanned!(site.start=> (match (#cells, #lowered) {
                        #tuple => {
                            let #name = #kind;
                            let (#mode, #key) = (#joined, #converted);
                            let #tuple = (#outer, #key);
                            #call
                        }
                    }))
                }
            };
        }
        cells
    }

    /// The chain as a place of Rust's, with a stand-in for each unknown index.
    fn plain_chain(&mut self, site: Site, base: &Expr, steps: &[Step]) -> TokenStream {
        let mut place = self.lasting_place(base);
        for step in steps {
            place = match step {
                Step::Field(member) => quote_spanned!(site.start=> #place.#member),
                Step::Index(index) => {
                    let (index_site, lowered) = (Site::of(index), self.value(index));
                    let kind = self.runtime.eager_kind(index_site, &index_site.field("value", 0));
                    let key = self.keyed(index_site, &place, &lowered, |keying, key| {
                        let (name, converted) = (site.local("kind"), site.local("key"));
                        let call = self.runtime.call(index_site, "StandIn::key", &[&name, keying, &converted]);
                        quote_spanned!(site.start=> let (#name, #converted) = (#kind, #key); #call)
                    });
                    quote_spanned!(site.start=> #place[#key])
                }
            };
        }
        place
    }

    /// A constant is copied into a temporary where it is used. Borrowing all of it first makes that copy static.
    fn lasting_place(&mut self, base: &Expr) -> TokenStream {
        let site = Site::of(base);
        match bare(base) {
            Expr::Path(_) if !syntax::is_function(base) => quote_spanned!(site.start=> (*&#base)),
            Expr::Field(syn::ExprField { base, member, .. }) => {
                let base = self.lasting_place(base);
                quote_spanned!(site.start=> #base.#member)
            }
            Expr::Index(index) => {
                let base = self.lasting_place(&index.expr);
                let index = self.known_index(&base, &index.index);
                quote_spanned!(site.start=> #base[#index])
            }
            _ => {
                let place = self.place(base);
                quote_spanned!(site.start=> (#place))
            }
        }
    }

    /// An index into the lowered `base`, of a place that may be changed.
    pub(super) fn known_index(&mut self, base: &TokenStream, index: &Expr) -> TokenStream {
        if !may_be_unknown(index) {
            return self.value(index);
        }
        let lowered = self.known(index, "KnownIndex::known");
        self.keyed(Site::of(index), base, &lowered, |_, key| key)
    }

    /// Converts `index` if `base` needs a `usize`, and gives `then` the converter and the result.
    fn keyed(
        &self,
        site: Site,
        base: &TokenStream,
        index: &TokenStream,
        then: impl FnOnce(&Ident, TokenStream) -> TokenStream,
    ) -> TokenStream {
        Self::with_value(site, index, |index| {
            // Only the type of `base` is wanted. The borrow checker skips what cannot be reached.
            let witness = quote_spanned!(site.start=>
                if true { ::core::option::Option::None } else { ::core::unreachable!(); ::core::option::Option::Some(&#base) }
            );
            let keying = self.runtime.call(site, "keying", &[&witness, &quote_spanned!(site.start=> &#index)]);
            let name = site.local("keying");
            let rest = then(&name, quote_spanned!(site.start=> #name.__cp_key(#index)));
            quote_spanned!(site.start=> { #[allow(unreachable_code)] let #name = #keying; #rest })
        })
    }
}

/// Whether this is a variable or a part of one, and so outlives the expression that borrows it.
fn is_stored(place: &Expr) -> bool {
    match bare(place) {
        Expr::Path(_) => true,
        Expr::Field(field) => is_stored(&field.base),
        Expr::Index(index) => is_stored(&index.expr),
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)) && is_stored(&unary.expr),
        _ => false,
    }
}

fn may_be_unknown(index: &Expr) -> bool {
    match bare(index) {
        Expr::Reference(reference) => may_be_unknown(&reference.expr),
        other => syntax::may_be_scalar(other) && !syntax::is_literal(other),
    }
}

/// Splits `expr` before its first index that could be unknown.
fn chain(expr: &Expr) -> Option<(&Expr, Vec<Step<'_>>)> {
    let (mut steps, mut rest, mut found) = (Vec::new(), expr, None);
    loop {
        match bare(rest) {
            Expr::Field(field) => {
                steps.push(Step::Field(&field.member));
                rest = &field.base;
            }
            Expr::Index(index) if !matches!(bare(&index.index), Expr::Range(_)) => {
                steps.push(Step::Index(&index.index));
                rest = &index.expr;
                if may_be_unknown(&index.index) {
                    found = Some((rest, steps.len()));
                }
            }
            _ => break,
        }
    }
    let (base, length) = found?;
    steps.truncate(length);
    steps.reverse();
    Some((base, steps))
}
