//! `as`, and `i64::from`.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::Lowerer;
use crate::site::Site;
use crate::syntax;

impl Lowerer<'_> {
    pub(super) fn cast(&mut self, cast: &syn::ExprCast) -> TokenStream {
        let (site, ty, keyword) = (Site::of(cast), &cast.ty, cast.as_token);
        let operand = self.operand(&cast.expr);
        if let Some(conversion) = super::conversion_to(ty) {
            let converted = self.checked(Site::of(&cast.expr), conversion, &operand);
            return quote_spanned!(site.start=> (::core::convert::identity::<#ty>(#converted)));
        }
        if syntax::is_literal(&cast.expr) || syntax::type_name(ty).is_none() {
            return quote_spanned!(site.start=> ((#operand) #keyword #ty));
        }
        self.converted(site, &operand, |plain| quote_spanned!(site.start=> #plain #keyword #ty))
    }

    /// Lowers `call` if it is `i64::from(value)` or the like.
    pub(super) fn conversion(&mut self, call: &syn::ExprCall) -> Option<TokenStream> {
        syntax::conversion_target(call).filter(|&ty| ty != "i8" && !syntax::is_literal(&call.args[0]))?;
        let (site, function, operand) = (Site::of(call), &call.func, self.operand(&call.args[0]));
        Some(self.converted(site, &operand, |plain| quote_spanned!(site.start=> #function(#plain))))
    }

    /// Applies `convert` to a known operand. An unknown one becomes an integer, and a stand-in is converted instead.
    fn converted(&self, site: Site, operand: &TokenStream, convert: impl FnOnce(&Ident) -> TokenStream) -> TokenStream {
        let (plain, unknown) = (site.local("plain"), site.local("unknown"));
        let split = self.by_kind(site, "Castable::split", operand);
        let finished = Self::with_value(site, &convert(&plain), |value| {
            self.runtime.call(site, "Cast::finish", &[&unknown, &value])
        });
        quote_spanned!(site.start=> (match #split { (#plain, #unknown) => #finished }))
    }
}
