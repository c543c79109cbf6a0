//! Indexing, where any index may be unknown.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::{Expr, Member};

use super::Lowerer;
use crate::site::Site;
use crate::syntax::{self, bare};

enum Step<'a> {
    Index(&'a Expr),
    Field(&'a Member),
}

impl Lowerer<'_> {
    /// Reads a chain of indices and fields, such as `jobs[i].steps[k].1`.
    pub(super) fn element(&mut self, expr: &Expr) -> TokenStream {
        let Some((base, steps)) = chain(expr) else { return self.place(expr) };
        let (site, base_site, base) = (Site::of(expr), Site::of(base), self.place(base));
        let (tuple, item, key) = (site.local("step"), site.local("item"), site.local("key"));
        let mut cells = self.runtime.call(base_site, "cells", &[&quote_spanned!(base_site.start=> &#base)]);
        for step in steps {
            cells = match step {
                Step::Field(member) => quote_spanned!(site.start=> #cells.field(|#item| &#item.#member)),
                Step::Index(index) => {
                    let (index_site, lowered) = (Site::of(index), self.value(index));
                    let (outer, index) = (site.field("step", 0), index_site.field("step", 1));
                    let (name, kind) = (site.local("kind"), self.runtime.kind(index_site, &index));
                    let (mode, joined) = (site.local("mode"), quote_spanned!(site.start=> #outer.join(#name)));
                    let key_here = index_site.local("key");
                    let plain = quote_spanned!(site.start=> |#item, #key| &#item[#key_here]);
                    let call = self.runtime.call(index_site, "Index::select", &[&mode, &name, &outer, &index, &plain]);
                    quote_spanned!(site.start=> (match (#cells, #lowered) {
                        #tuple => { let #name = #kind; let #mode = #joined; #call }
                    }))
                }
            };
        }
        let read = self.checked(site, "Readable::read", &cells);
        let read = quote_spanned!(site.end=> (#read));
        quote_spanned!(site.start=> *#read)
    }

    /// An index of a place that is borrowed or changed.
    pub(super) fn known_index(&mut self, index: &Expr) -> TokenStream {
        if !may_be_unknown(index) {
            return self.value(index);
        }
        self.known(index, "KnownIndex::known")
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
