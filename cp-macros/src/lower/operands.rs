//! Evaluates the operands of an operation, and finds their kinds.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Expr;

use super::Lowerer;
use crate::site::Site;
use crate::syntax::{self, bare, identity};

pub(super) struct Input<'a> {
    pub expr: &'a Expr,
    pub lowered: TokenStream,
    pub is_borrowed: bool,
}

/// An input once it is evaluated: its value, or a reference if it is borrowed, and its kind.
pub(super) struct Operand {
    pub site: Site,
    pub value: TokenStream,
    pub kind: Ident,
}

impl<'a> Input<'a> {
    pub fn moved(expr: &'a Expr, lowered: TokenStream) -> Self {
        Self { expr, lowered, is_borrowed: false }
    }
}

impl Lowerer<'_> {
    /// Evaluates `inputs` in order, and gives `body` each of them and their joint kind.
    ///
    /// Literals are left until that kind is there to choose their type, so that one beside an unknown can be large.
    /// Where nothing has a side effect, equal inputs are evaluated once, so that `d[x]` twice is one unknown.
    pub(super) fn with_operands(
        &self,
        site: Site,
        inputs: &[Input],
        body: impl FnOnce(&[Operand], &Ident) -> TokenStream,
    ) -> TokenStream {
        let (tuple, mode) = (site.local("operands"), site.local("mode"));
        let may_share = inputs.iter().all(|input| syntax::is_pure(input.expr));
        let (mut evaluated, mut keys, mut kinds, mut operands) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, Input { expr, lowered, is_borrowed }) in inputs.iter().enumerate() {
            let site = Site::of(expr);
            let key = identity(bare(expr));
            let is_moved_too = || inputs.iter().any(|other| !other.is_borrowed && identity(bare(other.expr)) == key);
            // What is moved as well as borrowed must be `Copy`, so the copy can be borrowed.
            let holds_reference = *is_borrowed && !(may_share && is_moved_too()) && !syntax::is_untyped_integer(expr);
            let value = if syntax::is_untyped_integer(expr) {
                kinds.push(self.runtime.call(site, "known", &[]));
                self.runtime.call(site, "literal", &[&mode, bare(expr)])
            } else {
                let slot = keys.iter().position(|earlier| may_share && *earlier == key).unwrap_or_else(|| {
                    let and = holds_reference.then(|| quote_spanned!(site.start=> &));
                    evaluated.push(quote_spanned!(site.start=> #and (#lowered)));
                    keys.push(key.clone());
                    keys.len() - 1
                });
                let (value, star) =
                    (site.field("operands", slot), holds_reference.then(|| quote_spanned!(site.start=> *)));
                kinds.push(self.runtime.kind(site, &quote_spanned!(site.start=> #star #value)));
                value
            };
            let value = if *is_borrowed && !holds_reference { quote_spanned!(site.start=> &#value) } else { value };
            operands.push(Operand { site, value, kind: site.local(&format!("kind{position}")) });
        }
        let names: Vec<_> = operands.iter().map(|operand| &operand.kind).collect();
        let joined = self.runtime.join(site, names.iter().map(ToTokens::to_token_stream));
        let body = body(&operands, &mode);
        quote_spanned!(site.start=> (match (#(#evaluated,)*) {
            #tuple => { #(let #names = #kinds;)* let #mode = #joined; #body }
        }))
    }
}
