//! Arithmetic, comparisons and casts.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::{BinOp, Expr};

use super::Lowerer;
use super::repeats::{Node, Occurrence, Repeats};
use crate::site::Site;
use crate::syntax::{self, bare};

/// An operand once it is evaluated: where its value is, and its kind.
pub(super) struct Operand {
    pub site: Site,
    pub value: TokenStream,
    pub kind: Ident,
}

impl Lowerer<'_> {
    /// Evaluates `operands` in order, and gives `body` each of them and their joint kind.
    ///
    /// Literals are left until that kind is there to choose their type, so that one beside an unknown can be large.
    pub(super) fn with_operands(
        &self,
        site: Site,
        operands: &[(&Expr, TokenStream)],
        borrow: bool,
        body: impl FnOnce(&[Operand], &Ident) -> TokenStream,
    ) -> TokenStream {
        let (tuple, mode) = (site.local("operands"), site.local("mode"));
        let (mut evaluated, mut kinds, mut bound) = (Vec::new(), Vec::new(), Vec::new());
        let and = borrow.then(|| quote_spanned!(site.start=> &));
        for (position, (expr, lowered)) in operands.iter().enumerate() {
            let site = Site::of(expr);
            let value = if syntax::is_untyped_integer(expr) {
                kinds.push(self.runtime.call(site, "known", &[]));
                let literal = self.runtime.call(site, "literal", &[&mode, bare(expr)]);
                if borrow { quote_spanned!(site.start=> &#literal) } else { literal }
            } else {
                let value = site.field("operands", evaluated.len());
                let star = borrow.then(|| quote_spanned!(site.start=> *));
                kinds.push(self.runtime.kind(site, &quote_spanned!(site.start=> #star #value)));
                evaluated.push(quote_spanned!(site.start=> #and (#lowered)));
                value
            };
            bound.push(Operand { site, value, kind: site.local(&format!("kind{position}")) });
        }
        let names: Vec<_> = bound.iter().map(|operand| &operand.kind).collect();
        let joined = self.runtime.join(site, names.iter().map(ToTokens::to_token_stream));
        let body = body(&bound, &mode);
        quote_spanned!(site.start=> (match (#(#evaluated,)*) {
            #tuple => { #(let #names = #kinds;)* let #mode = #joined; #body }
        }))
    }

    /// Lowers `expr` if it is arithmetic or a comparison.
    pub(super) fn arithmetic(&mut self, expr: &Expr) -> Option<TokenStream> {
        if let Expr::Binary(binary) = expr
            && syntax::is_comparison(&binary.op)
        {
            return Some(self.comparison(binary));
        }
        Node::of(expr, 0).map(|_| self.term(expr, 0, &mut Repeats::within(&[expr])))
    }

    fn term(&mut self, expr: &Expr, depth: usize, repeats: &mut Repeats) -> TokenStream {
        let (site, occurrence) = (Site::of(expr), repeats.meet(expr));
        let lowered = match Node::of(expr, depth) {
            Some(node) => self.node(site, &node, depth, repeats),
            None => self.value(bare(expr)),
        };
        let (method, slot) = match occurrence {
            Some(Occurrence::First(slot)) => ("first", slot),
            Some(Occurrence::Again(slot)) => ("again", slot),
            None => return lowered,
        };
        Self::with_value(site, &lowered, |value| {
            let (module, slot) = (self.runtime.at(site), Literal::usize_unsuffixed(slot));
            let (name, kind) = (site.local("kind"), self.runtime.kind(site, &value));
            let method = Ident::new(method, site.start);
            quote_spanned!(site.start=> { let #name = #kind; #module::Repeated::#method::<#slot>(#name, #value) })
        })
    }

    fn node(&mut self, site: Site, node: &Node, depth: usize, repeats: &mut Repeats) -> TokenStream {
        let lower = |operand| (operand, self.term(operand, depth + 1, repeats));
        let operands: Vec<_> = node.operands().into_iter().map(lower).collect();
        self.with_operands(site, &operands, false, |bound, mode| {
            let numeric = self.runtime.call(site, "numeric", &[mode]);
            let lift = |operand: &Operand| {
                self.runtime.call(operand.site, "Number::lift", &[mode, &operand.kind, &operand.value])
            };
            let squared = |value: &dyn ToTokens| self.runtime.call(site, "Squared::factor", &[mode, value]);
            let (first, rest) = (lift(&bound[0]), bound[1..].iter().map(lift));
            let result = match node {
                Node::Binary(_, op, _) => quote_spanned!(site.start=> #first #op #(#rest)*),
                Node::Negation(op, _) => quote_spanned!(site.start=> #op #first),
                Node::Square(_, op) => {
                    let factor = squared(&bound[0].value);
                    quote_spanned!(site.start=> #first #op #factor)
                }
                Node::Method(call) => {
                    let method = &call.method;
                    if method == "pow" && syntax::integer_value(&call.args[0]) == Some(2) {
                        let two = squared(&call.args[0]);
                        quote_spanned!(site.start=> #first.#method(#two))
                    } else {
                        quote_spanned!(site.start=> #first.#method(#(#rest)*))
                    }
                }
            };
            quote_spanned!(site.start=> let #mode = #numeric; #result)
        })
    }

    fn comparison(&mut self, comparison: &syn::ExprBinary) -> TokenStream {
        let (site, op, sides) = (Site::of(comparison), comparison.op, [&*comparison.left, &*comparison.right]);
        // Marking a repeat moves it, and two plain leaves may not be `Copy`.
        let has_arithmetic = sides.iter().any(|side| Node::of(side, 0).is_some());
        let mut repeats = if has_arithmetic { Repeats::within(&sides) } else { Repeats::default() };
        let operands = sides.map(|side| (side, self.term(side, 0, &mut repeats)));
        let relation = match op {
            BinOp::Eq(_) => "Eq",
            BinOp::Ne(_) => "Ne",
            BinOp::Lt(_) => "Lt",
            BinOp::Le(_) => "Le",
            BinOp::Gt(_) => "Gt",
            _ => "Ge",
        };
        self.with_operands(site, &operands, true, |bound, mode| {
            let [left, right] = [&bound[0], &bound[1]]
                .map(|side| self.runtime.call(side.site, "Comparable::side", &[mode, &side.kind, &side.value]));
            let (module, relation) = (self.runtime.at(site), Ident::new(relation, site.start));
            // Spread over each side, so that a mistake in plain Rust is underlined where rustc would.
            let [a, b] = [0, 1].map(|at| {
                let name = Site { start: bound[at].site.end, ..bound[at].site }.local(["left", "right"][at]);
                quote_spanned!(bound[at].site.start=> *#name)
            });
            let names = [site.local("left"), site.local("right")];
            let plain = quote_spanned!(site.start=> |#(#names),*| #a #op #b);
            let relation = quote_spanned!(site.start=> #module::Relation::#relation);
            self.runtime.call(site, "compare", &[&left, &relation, &right, &plain])
        })
    }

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
