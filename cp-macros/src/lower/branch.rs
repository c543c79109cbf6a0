//! `if`, `match` and array literals: where known and unknown values must meet in one type.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprIf, ExprMatch, Lifetime, Lit, Pat};

use super::operands::Input;
use super::{Lowerer, effects};
use crate::site::Site;
use crate::syntax;

/// A longer `match` or array is left as Rust's, which bounds the size of what is generated.
const MAX_ALTERNATIVES: usize = 32;

impl Lowerer<'_> {
    pub(super) fn if_statement(&mut self, branch: &ExprIf) -> TokenStream {
        let site = Site::of(branch);
        let lower_else = |this: &mut Self, other: &Expr| this.statement_expression(other);
        if let Some(check) =
            effects::known_condition_check(branch).or(syntax::has_let(&branch.cond).then_some("Test::known"))
        {
            return self.plain_if(branch, check, Self::statement_block, lower_else);
        }
        let (name, truth) = (site.local("branch"), self.truth(&branch.cond));
        let then = self.statement_block(&branch.then_branch);
        let then = assuming(site, true, &then);
        let Some((_, other)) = &branch.else_branch else {
            return quote_spanned!(site.start=> { let #name = #truth.branch(); if #name.may_hold() #then });
        };
        let (label, other) = (self.exit(site), assuming(site, false, &lower_else(self, other)));
        quote_spanned!(site.start=> {
            let #name = #truth.branch();
            #[allow(unreachable_code)]
            #label: {
                if #name.may_hold() {
                    #then
                    if #name.is_known() { break #label; }
                    #name.take_both();
                }
                #other
            };
        })
    }

    pub(super) fn if_value(&mut self, branch: &ExprIf) -> TokenStream {
        let site = Site::of(branch);
        let is_scalar = syntax::may_be_scalar(&Expr::If(branch.clone()));
        let Some((_, other)) = branch.else_branch.as_ref().filter(|_| is_scalar) else {
            let check = effects::known_condition_check(branch).unwrap_or("Choice::known");
            return self.plain_if(branch, check, Self::block_with_value, |this, other| this.value(other));
        };
        let (some, none) = option(site);
        let (name, first) = (site.local("branch"), site.local("first"));
        let check = effects::known_condition_check(branch).or(syntax::has_let(&branch.cond).then_some("Test::known"));
        let (truth, taken) = if let Some(check) = check {
            let then = |this: &mut Self, block: &syn::Block| {
                let value = this.block_with_value(block);
                quote_spanned!(site.start=> { (#some(#value), #none) })
            };
            let taken = self.plain_if(branch, check, then, |this, other| {
                let value = this.value(other);
                quote_spanned!(site.start=> { (#none, #some(#value)) })
            });
            (self.runtime.call(site, "Condition::truth", &[&true]), taken)
        } else {
            let (truth, label) = (self.truth(&branch.cond), self.exit(site));
            let then = assuming(site, true, &self.block_with_value(&branch.then_branch));
            let other = assuming(site, false, &self.value(other));
            let taken = quote_spanned!(site.start=> #label: {
                #[allow(unreachable_code)]
                let #first = if #name.may_hold() {
                    let #first = #then;
                    if #name.is_known() { break #label (#some(#first), #none); }
                    #name.take_both();
                    #some(#first)
                } else {
                    #none
                };
                (#first, #some(#other))
            });
            (truth, taken)
        };
        let sites = [syntax::tail(&branch.then_branch).map_or(site, Site::of), value_site(other)];
        let (tuple, mode, either) = (site.local("taken"), site.local("mode"), self.runtime.at(site));
        let kinds = [0, 1].map(|at| self.taken_kind(sites[at], at));
        let joined = self.runtime.join(site, [quote_spanned!(site.start=> #name.kind())].into_iter().chain(kinds));
        let [a, b] = [0, 1]
            .map(|at| self.runtime.call(sites[at], "Alternative::taken", &[&mode, &sites[at].field("taken", at)]));
        let chosen = self.checked(site, "Branches::choose", &quote_spanned!(site.start=> (#name, #a, #b)));
        quote_spanned!(site.start=> ({
            let #name = #truth.branch();
            match #taken {
                #tuple => {
                    let #mode = #joined;
                    match #chosen { #either::Either::Then(#first) => #first, #either::Either::Else(#first) => #first }
                }
            }
        }))
    }

    /// A label for leaving the branches of an `if`.
    fn exit(&mut self, site: Site) -> Lifetime {
        Lifetime::new(&format!("'__cp_branches{}", self.fresh()), site.start)
    }

    /// The kind of the value in the `Option` at `position` of the tuple of alternatives.
    fn taken_kind(&self, site: Site, position: usize) -> TokenStream {
        let taken = site.field("taken", position);
        let probe = self.runtime.call(site, "probe_option", &[&quote_spanned!(site.start=> &#taken)]);
        quote_spanned!(site.start=> #probe.__cp_kind())
    }

    /// Rust's own `if`.
    fn plain_if(
        &mut self,
        branch: &ExprIf,
        check: &str,
        lower_then: impl FnOnce(&mut Self, &syn::Block) -> TokenStream,
        lower_else: impl FnOnce(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let (site, keyword) = (Site::of(branch), branch.if_token);
        let (condition, then) =
            self.scoped(|this| (this.known_condition(&branch.cond, check), lower_then(this, &branch.then_branch)));
        let other = branch.else_branch.as_ref().map(|(keyword, other)| {
            let other = lower_else(self, other);
            quote_spanned!(site.start=> #keyword { #other })
        });
        quote_spanned!(site.start=> (#keyword #condition #then #other))
    }

    /// Rust's own `match`, with each arm's body lowered by `lower_arm`, which also gets its position.
    pub(super) fn plain_match(
        &mut self,
        choice: &ExprMatch,
        mut lower_arm: impl FnMut(&mut Self, usize, &Expr) -> TokenStream,
    ) -> TokenStream {
        let mut lowered = choice.clone();
        let scrutinee = if choice.arms.iter().any(|arm| is_scalar_pattern(&arm.pat)) {
            self.known(&choice.expr, "KnownScrutinee::known")
        } else {
            self.place(&choice.expr)
        };
        *lowered.expr = Expr::Verbatim(scrutinee);
        for (position, arm) in lowered.arms.iter_mut().enumerate() {
            self.scoped(|this| {
                this.visit_pat_mut(&mut arm.pat);
                *arm.body = Expr::Verbatim(lower_arm(this, position, &arm.body));
            });
            arm.comma.get_or_insert_default();
        }
        quote_spanned!(Site::of(choice).start=> (#lowered))
    }

    pub(super) fn match_value(&mut self, choice: &ExprMatch) -> TokenStream {
        if choice.arms.iter().any(|arm| syntax::is_unit(&arm.body)) {
            return self.plain_match(choice, |this, _, body| this.statement_expression(body));
        }
        let giving: Vec<_> = choice.arms.iter().enumerate().filter(|(_, arm)| !syntax::diverges(&arm.body)).collect();
        if !may_mix(giving.iter().map(|(_, arm)| &*arm.body)) {
            return self.plain_match(choice, |this, _, body| this.kept_value(body));
        }
        let site = Site::of(choice);
        let (some, none) = option(site);
        let taken = self.plain_match(choice, |this, position, body| {
            let value = this.value(body);
            if syntax::diverges(body) {
                return value;
            }
            let value = quote_spanned!(site.start=> #some(#value));
            let slots = giving.iter().map(|&(slot, _)| if slot == position { &value } else { &none });
            quote_spanned!(site.start=> (#(#slots,)*))
        });
        let (tuple, mode, value) = (site.local("taken"), site.local("mode"), site.local("value"));
        let sites: Vec<_> = giving.iter().map(|(_, arm)| value_site(&arm.body)).collect();
        let joined = self.runtime.join(site, sites.iter().enumerate().map(|(at, &site)| self.taken_kind(site, at)));
        let unified = sites.iter().enumerate();
        let unified = unified
            .map(|(at, &site)| self.runtime.call(site, "Alternative::taken", &[&mode, &site.field("taken", at)]));
        quote_spanned!(site.start=> (match #taken {
            #tuple => {
                let #mode = #joined;
                #(if let #some(#value) = #unified { #value } else)* { ::core::unreachable!() }
            }
        }))
    }

    /// An array literal, which `wrap` may turn into a `vec!`.
    pub(super) fn array(
        &mut self,
        array: &syn::ExprArray,
        wrap: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if !may_mix(array.elems.iter()) {
            let mut array = array.clone();
            array.elems.iter_mut().for_each(|element| *element = Expr::Verbatim(self.kept_value(element)));
            return wrap(array.into_token_stream());
        }
        let site = Site::of(array);
        let elements: Vec<_> = array.elems.iter().map(|element| Input::moved(element, self.operand(element))).collect();
        self.with_operands(site, &elements, |bound, mode| {
            let unified =
                bound.iter().map(|element| self.runtime.call(element.site, "Element::unify", &[mode, &element.value]));
            wrap(quote_spanned!(site.start=> [#(#unified),*]))
        })
    }
}

/// Whether some of these values could be known while others are unknown.
fn may_mix<'a>(values: impl Iterator<Item = &'a Expr>) -> bool {
    let values: Vec<_> = values.collect();
    (2..=MAX_ALTERNATIVES).contains(&values.len())
        && values.iter().all(|value| syntax::may_be_scalar(value))
        && !values.iter().all(|value| syntax::is_literal(value))
}

fn is_scalar_pattern(pattern: &Pat) -> bool {
    match pattern {
        Pat::Lit(literal) => matches!(literal.lit, Lit::Int(_) | Lit::Bool(_)),
        Pat::Range(_) => true,
        Pat::Or(cases) => cases.cases.iter().any(is_scalar_pattern),
        _ => false,
    }
}

/// Where a branch gives its value.
fn value_site(branch: &Expr) -> Site {
    match branch {
        Expr::Block(inner) => syntax::tail(&inner.block).map_or_else(|| Site::of(branch), value_site),
        _ => Site::of(branch),
    }
}

/// Runs `body` with its constraints implied by the condition, or by its negation.
fn assuming(site: Site, holds: bool, body: &TokenStream) -> TokenStream {
    let (branch, guard) = (site.local("branch"), site.local("assumption"));
    quote_spanned!(site.start=> { let #guard = #branch.assume(#holds); #body })
}

fn option(site: Site) -> (TokenStream, TokenStream) {
    (
        quote_spanned!(site.start=> ::core::option::Option::Some),
        quote_spanned!(site.start=> ::core::option::Option::None),
    )
}
