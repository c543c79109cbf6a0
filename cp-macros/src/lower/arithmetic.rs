//! Arithmetic and comparisons.
//!
//! The leaves of a whole expression are evaluated first, and their kinds give it one mode. So if any leaf is unknown,
//! even the arithmetic among its known leaves is exact, and may mix integer types.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote_spanned;
use syn::{BinOp, Expr};

use super::Lowerer;
use super::operands::{Input, Operand};
use super::repeats::{EXPONENT, LIMIT, Node, Occurrence, Repeats, leaves};
use crate::site::{Runtime, Site};
use crate::syntax::{self, bare};

impl Lowerer<'_> {
    /// Lowers `expr` if it is arithmetic or a comparison.
    pub(super) fn arithmetic(&mut self, expr: &Expr) -> Option<TokenStream> {
        if let Expr::Binary(binary) = expr
            && syntax::is_comparison(&binary.op)
        {
            return Some(self.comparison(binary));
        }
        Node::of(expr, 0)?;
        let (site, inputs) = (Site::of(expr), self.inputs(expr, false));
        Some(self.with_operands(site, &inputs, |operands, mode| {
            let numeric = self.runtime.call(site, "numeric", &[mode]);
            let mut tree = Tree { runtime: self.runtime, mode, repeats: Repeats::within(&[expr]) };
            let result = tree.term(expr, 0, &mut self.lifted(mode, &mut operands.iter()));
            quote_spanned!(site.start=> let #mode = #numeric; #result)
        }))
    }

    /// Lowers an integer that must be known, of any type, to an `Exact`.
    pub(super) fn known_integer(&mut self, expr: &Expr) -> TokenStream {
        let (site, mut widened) = (Site::of(expr), Vec::new());
        for leaf in leaves(expr, 0) {
            let (site, mut value) = (Site::of(leaf), self.value(bare(leaf)));
            if syntax::is_untyped_integer(leaf) {
                value = quote_spanned!(site.start=> ::core::convert::identity::<::core::primitive::i128>(#value));
            }
            widened.push(self.checked(site, "KnownInteger::widen", &value));
        }
        let (module, mode) = (self.runtime.at(site), site.local("mode"));
        let mut tree = Tree { runtime: self.runtime, mode: &mode, repeats: Repeats::default() };
        let mut widened = widened.into_iter();
        let result = tree.term(expr, 0, &mut |_| widened.next());
        quote_spanned!(site.start=> ({ let #mode = #module::UnknownInteger; #result }))
    }

    /// The leaves of `expr`. With `borrow`, one that is all of it is borrowed, as a comparison's side is.
    fn inputs<'a>(&mut self, expr: &'a Expr, borrow: bool) -> Vec<Input<'a>> {
        let is_borrowed = borrow && Node::of(expr, 0).is_none();
        leaves(expr, 0).into_iter().map(|expr| Input { expr, lowered: self.value(bare(expr)), is_borrowed }).collect()
    }

    /// Gives each next leaf as an operand in `mode`, given its depth.
    fn lifted<'a>(
        &'a self,
        mode: &'a Ident,
        leaves: &'a mut dyn Iterator<Item = &Operand>,
    ) -> impl FnMut(usize) -> Option<TokenStream> {
        move |depth| {
            let Operand { site, value, kind } = leaves.next()?;
            Some(match depth {
                EXPONENT => self.runtime.call(*site, "Exponent::lift", &[mode, kind, value]),
                LIMIT => self.runtime.call(*site, "Limit::lift", &[mode, kind, value]),
                _ => self.runtime.call(*site, "Number::lift", &[mode, kind, value]),
            })
        }
    }

    fn comparison(&mut self, comparison: &syn::ExprBinary) -> TokenStream {
        let (site, op, sides) = (Site::of(comparison), comparison.op, [&*comparison.left, &*comparison.right]);
        let inputs: Vec<_> = sides.iter().flat_map(|side| self.inputs(side, true)).collect();
        let has_arithmetic = sides.iter().any(|side| Node::of(side, 0).is_some());
        let repeats = if has_arithmetic { Repeats::within(&sides) } else { Repeats::default() };
        let relation = match op {
            BinOp::Eq(_) => "Eq",
            BinOp::Ne(_) => "Ne",
            BinOp::Lt(_) => "Lt",
            BinOp::Le(_) => "Le",
            BinOp::Gt(_) => "Gt",
            _ => "Ge",
        };
        self.with_operands(site, &inputs, |operands, mode| {
            let mut operands = operands.iter();
            let mut tree = Tree { runtime: self.runtime, mode, repeats };
            let [left, right] = sides.map(|side| {
                let site = Site::of(side);
                if Node::of(side, 0).is_some() {
                    let term = tree.term(side, 0, &mut self.lifted(mode, &mut operands));
                    return self.runtime.call(
                        site,
                        "Comparable::side",
                        &[mode, mode, &quote_spanned!(site.start=> &#term)],
                    );
                }
                let compared =
                    |leaf: &Operand| self.runtime.call(site, "Comparable::side", &[mode, &leaf.kind, &leaf.value]);
                tree.term(side, 0, &mut |_| operands.next().map(compared))
            });
            let (module, relation) = (self.runtime.at(site), Ident::new(relation, site.start));
            let (relation, names) = (quote_spanned!(site.start=> #module::Relation::#relation), ["left", "right"]);
            // Spread over each side, so that a mistake in plain Rust is underlined where rustc would.
            let [a, b] = [0, 1].map(|at| {
                let Site { start, end } = Site::of(sides[at]);
                let name = Site { start: end, end }.local(names[at]);
                quote_spanned!(start=> *#name)
            });
            let names = names.map(|name| site.local(name));
            let plain = quote_spanned!(site.start=> |#(#names),*| #a #op #b);
            let compare = self.runtime.call(site, "compare", &[&left, &relation, &right, &plain]);
            let numeric = has_arithmetic.then(|| self.runtime.call(site, "numeric", &[mode])).into_iter();
            quote_spanned!(site.start=> #(let #mode = #numeric;)* #compare)
        })
    }
}

/// Gives the tokens of each next leaf, given its depth.
type Leaves<'a> = &'a mut dyn FnMut(usize) -> Option<TokenStream>;

/// Writes an expression again, with other tokens for its leaves.
struct Tree<'a> {
    runtime: &'a Runtime,
    mode: &'a Ident,
    repeats: Repeats,
}

impl Tree<'_> {
    fn term(&mut self, expr: &Expr, depth: usize, leaves: Leaves) -> TokenStream {
        let (site, occurrence) = (Site::of(expr), self.repeats.meet(expr));
        let term = match Node::of(expr, depth) {
            Some(node) => self.node(site, &node, depth, leaves),
            None => leaves(depth).expect("each leaf was lowered"),
        };
        if let Some(digits) = syntax::float_text(expr).filter(|text| syntax::is_long_float(text)) {
            return self.runtime.call(site, "Rounded::written", &[self.mode, &term, &digits]);
        }
        let (method, slot) = match occurrence {
            Some(Occurrence::First(slot)) => ("first", slot),
            Some(Occurrence::Again(slot)) => ("again", slot),
            None => return term,
        };
        let (module, mode) = (self.runtime.at(site), self.mode);
        let (method, slot) = (Ident::new(method, site.start), Literal::usize_unsuffixed(slot));
        quote_spanned!(site.start=> #module::Repeated::#method::<#slot>(#mode, #term))
    }

    fn node(&mut self, site: Site, node: &Node, depth: usize, leaves: Leaves) -> TokenStream {
        let operands = node.operands(depth);
        let mut first = self.term(operands[0].0, operands[0].1, leaves);
        if matches!(node, Node::Method(call) if syntax::is_real_method(call)) {
            let receiver = Site::of(operands[0].0);
            first = Lowerer::with_value(receiver, self.mode, |mode| {
                self.runtime.call(receiver, "RealReceiver::receiver", &[&mode, &first])
            });
        }
        let second = operands.get(1).map(|&(operand, depth)| {
            if !node.is_square() {
                return self.term(operand, depth, leaves);
            }
            // A square drops this operand, so it must not claim a slot.
            let factor = Tree { repeats: Repeats::default(), ..*self }.term(operand, depth, leaves);
            self.runtime.call(site, "Squared::factor", &[self.mode, &factor])
        });
        let third = operands.get(2).map(|&(operand, depth)| self.term(operand, depth, leaves)).into_iter();
        match node {
            Node::Binary(_, op, _) => quote_spanned!(site.start=> (#first #op #second)),
            Node::Negation(op, _) => quote_spanned!(site.start=> (#op #first)),
            Node::Method(syn::ExprMethodCall { method, .. }) => {
                quote_spanned!(site.start=> #first.#method(#second #(, #third)*))
            }
        }
    }
}
