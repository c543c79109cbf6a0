//! Boolean operators.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use syn::{BinOp, Expr, UnOp};

use super::operands::{Input, Operand};
use super::repeats::Node;
use super::{Lowerer, effects};
use crate::site::Site;
use crate::syntax::{self, bare};

impl Lowerer<'_> {
    /// Lowers `expr` if it is a Boolean or bitwise operation.
    pub(super) fn logic(&mut self, expr: &Expr) -> Option<TokenStream> {
        let site = Site::of(expr);
        if let Some(truth) = self.connected(expr) {
            return Some(quote_spanned!(site.start=> #truth.verdict()));
        }
        match expr {
            // The right side diverges.
            Expr::Binary(binary) if syntax::is_lazy(&binary.op) => {
                let (left, right) = (self.known_condition(&binary.left, "Jump::known"), self.value(&binary.right));
                let op = binary.op;
                Some(quote_spanned!(site.start=> (#left #op #right)))
            }
            Expr::Binary(binary) if syntax::is_bitwise(&binary.op) => {
                let op = binary.op;
                let join = |sides: &[TokenStream]| {
                    let (left, right) = (&sides[0], &sides[1]);
                    quote_spanned!(site.start=> #left #op #right)
                };
                Some(self.bitwise(site, Site::of(&op), &[&binary.left, &binary.right], join))
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => {
                let op = unary.op;
                Some(self.bitwise(site, site, &[&unary.expr], |sides| quote_spanned!(site.start=> #op #(#sides)*)))
            }
            Expr::MethodCall(call) if call.args.len() == 1 && syntax::is_one_of(&call.method, &["all", "any"]) => {
                self.quantifier(call)
            }
            Expr::MethodCall(call) if call.method == "contains" && call.args.len() == 1 => self.membership(call),
            Expr::MethodCall(call) if call.args.len() == 1 => self.set_relation(call),
            Expr::Macro(call) => self.pattern_test(&call.mac),
            _ => None,
        }
    }

    /// A condition as a `Truth`, which is known or not.
    pub(super) fn truth(&mut self, condition: &Expr) -> TokenStream {
        self.connected(bare(condition)).unwrap_or_else(|| {
            let lowered = self.condition(condition);
            self.checked(Site::of(condition), "Condition::truth", &lowered)
        })
    }

    /// Lowers `expr` to a `Truth` if it is a connective. That stays known if a known side decides it, and so can guard
    /// what comes after it.
    fn connected(&mut self, expr: &Expr) -> Option<TokenStream> {
        let (left, connective, right) = match expr {
            Expr::Binary(binary) if syntax::has_let(expr) || syntax::diverges(&binary.right) => return None,
            Expr::Binary(syn::ExprBinary { left, op: BinOp::And(_), right, .. }) => (left, "And", &**right),
            Expr::Binary(syn::ExprBinary { left, op: BinOp::Or(_), right, .. }) => (left, "Or", &**right),
            Expr::MethodCall(call) if call.args.len() == 1 && syntax::is_one_of(&call.method, &["implies", "iff"]) => {
                (&call.receiver, if call.method == "iff" { "Iff" } else { "Implies" }, &call.args[0])
            }
            _ => return None,
        };
        Some(self.connect(Site::of(expr), left, connective, right))
    }

    /// Lowers what should be a condition. If it is a number, it is named, so that the error does not show its shape.
    pub(super) fn condition(&mut self, expr: &Expr) -> TokenStream {
        if Node::of(expr, 0).is_some() { self.value(expr) } else { self.operand(expr) }
    }

    /// A condition as a `bool`. `check` is the trait's method that says why it must be known.
    pub(super) fn known_condition(&mut self, condition: &Expr, check: &str) -> TokenStream {
        if syntax::has_let(condition) {
            return self.value(condition);
        }
        self.known(condition, check)
    }

    /// The right side is evaluated unless a known left side decides the result.
    fn connect(&mut self, site: Site, left: &Expr, connective: &str, right: &Expr) -> TokenStream {
        let (first, second, name) = (self.truth(left), self.truth(right), site.local("left"));
        let (module, connective) = (self.runtime.at(site), Ident::new(connective, site.start));
        let connective = quote_spanned!(site.start=> #module::Connective::#connective);
        let (rest, guard) = (site.local("right"), site.local("assumption"));
        // A function on the right may state constraints, which Rust would not reach if the left side decided.
        let (mutable, second) = if effects::may_state_constraints(right) {
            let guarded = quote_spanned!(site.start=> { let #guard = #name.assume_undecided(#connective); #second });
            (Some(quote_spanned!(site.start=> mut)), guarded)
        } else {
            (None, second)
        };
        quote_spanned!(site.start=> ({
            let #mutable #name = #first;
            let #rest = if #name.decides(#connective) {
                ::core::option::Option::None
            } else {
                ::core::option::Option::Some(#second)
            };
            #name.connect(#connective, #rest)
        }))
    }

    fn bitwise(
        &mut self,
        site: Site,
        operator: Site,
        operands: &[&Expr],
        apply: impl FnOnce(&[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        let operands: Vec<_> = operands.iter().map(|&operand| Input::moved(operand, self.condition(operand))).collect();
        self.with_operands(site, &operands, |bound, mode| {
            let checked = self.checked(operator, "Bitwise::mode", mode);
            let lift = |side: &Operand| self.runtime.call(side.site, "Bits::lift", &[mode, &side.value]);
            let result = apply(&bound.iter().map(lift).collect::<Vec<_>>());
            quote_spanned!(site.start=> let #mode = #checked; #result)
        })
    }

    /// `items.iter().all(|item| ..)`, and `any`.
    fn quantifier(&mut self, call: &syn::ExprMethodCall) -> Option<TokenStream> {
        if !syntax::is_temporary(&call.receiver) {
            return None;
        }
        let (items, test) = (self.value(bare(&call.receiver)), self.value(&call.args[0]));
        Some(self.runtime.call(Site::of(call), &format!("{}_hold", call.method), &[&items, &test]))
    }
}
