//! Statements and blocks.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{Block, Expr, Ident, Local, MacroDelimiter, Pat, Stmt, Type};

use super::Lowerer;
use super::iterator::{is_filtered_count, is_total};
use super::repeats::Node;
use crate::parse::{self, Objective, Qualifier, Quality, Statement};
use crate::site::Site;
use crate::syntax::{self, INTEGER_TYPES, bare};

/// What the last expression of a block is.
#[derive(Clone, Copy, PartialEq)]
enum Tail {
    Constraint,
    Value,
    /// The result of the enclosing function.
    Result,
}

impl Lowerer<'_> {
    /// The body of a model, whose declarations are the fields of its solutions.
    pub fn model_body(&mut self, statements: &[Stmt]) -> TokenStream {
        self.statements(statements, Tail::Constraint, true)
    }

    /// A body that gives no value.
    pub fn constraints(&mut self, statements: &[Stmt]) -> TokenStream {
        self.scoped(|this| this.statements(statements, Tail::Constraint, false))
    }

    /// The body of a function that gives a value.
    pub fn function_body(&mut self, statements: &[Stmt]) -> Vec<Stmt> {
        verbatim(self.scoped(|this| this.statements(statements, Tail::Result, false)))
    }

    pub(super) fn value_block(&mut self, statements: &[Stmt]) -> Vec<Stmt> {
        verbatim(self.scoped(|this| this.statements(statements, Tail::Value, false)))
    }

    pub(super) fn block_with_value(&mut self, block: &Block) -> TokenStream {
        let statements = self.value_block(&block.stmts);
        quote_spanned!(Site::of(block).start=> { #(#statements)* })
    }

    pub(super) fn statement_block(&mut self, block: &Block) -> TokenStream {
        let statements = self.constraints(&block.stmts);
        quote_spanned!(Site::of(block).start=> { #statements })
    }

    fn statements(&mut self, statements: &[Stmt], tail: Tail, declares_fields: bool) -> TokenStream {
        let (mut lowered, mut qualifiers) = (TokenStream::new(), Vec::new());
        for (position, statement) in statements.iter().enumerate() {
            let following = &statements[position + 1..];
            let own = Statement::of(statement).map(|own| own.expect("the checker has read this statement"));
            let tokens = match (own, statement) {
                (Some(Statement::Qualifier(next)), _) => {
                    qualifiers.push(next);
                    continue;
                }
                (Some(Statement::Var(declaration)), _) => self.declaration(&declaration, declares_fields),
                (Some(Statement::Objective(objective)), _) => self.objective(&objective),
                (None, Stmt::Local(local)) => self.accumulator(local, following).unwrap_or_else(|| self.local(local)),
                (None, Stmt::Item(item)) => item.to_token_stream(),
                (None, Stmt::Macro(call)) => self.macro_statement(call),
                (None, Stmt::Expr(expr, None))
                    if following.is_empty()
                        && tail != Tail::Constraint
                        && qualifiers.is_empty()
                        && !syntax::is_unit(expr) =>
                {
                    if tail == Tail::Result {
                        self.result(expr)
                    } else {
                        self.kept_value(expr)
                    }
                }
                (None, Stmt::Expr(expr, _)) => {
                    let (attributes, expr) = parse::split_attributes(expr);
                    let lowered = self.statement_expression(&expr);
                    quote_spanned!(Site::of(&expr).end=> #(#attributes)* { #lowered };)
                }
            };
            lowered.extend(
                qualifiers
                    .drain(..)
                    .enumerate()
                    .rfold(tokens, |inner, (place, outer)| self.qualified(&outer, place, &inner)),
            );
        }
        lowered
    }

    /// Not a block of its own, because the statement may declare names.
    fn qualified(&mut self, qualifier: &Qualifier, place: usize, statement: &TokenStream) -> TokenStream {
        let site = Site::of(&qualifier.tokens);
        let guard = site.local(&format!("qualifier{place}"));
        let enter = match &qualifier.quality {
            Quality::Label(arguments) => {
                self.runtime.call(site, "label", &[&quote_spanned!(site.start=> ::std::format!(#arguments))])
            }
            Quality::Soft(weight) => {
                let origin = self.origin(&qualifier.tokens);
                self.runtime.call(Site::of(weight), "soft", &[weight, &quote_spanned!(site.start=> &#origin)])
            }
            Quality::Background => self.runtime.call(site, "background", &[]),
        };
        quote_spanned!(site.start=>
            let #guard = #enter;
            #statement
            #[allow(unreachable_code)]
            ::core::mem::drop(#guard);
        )
    }

    fn objective(&mut self, objective: &Objective) -> TokenStream {
        let (site, origin) = (Site::of(&objective.expr), self.origin(&objective.tokens));
        let value = self.operand(&objective.expr);
        let method = format!("Objective::{}", objective.sense);
        let call = Self::with_value(site, &value, |value| self.runtime.call(site, &method, &[&value, &origin]));
        quote_spanned!(site.start=> #call;)
    }

    fn local(&mut self, local: &Local) -> TokenStream {
        let mut local = local.clone();
        if let Some(init) = &mut local.init {
            let value = match (&local.pat, bare(&init.expr)) {
                (Pat::Type(typed), value) if may_outgrow(&typed.ty, value) => {
                    let value = self.annotated(&typed.ty, value);
                    local.pat = (*typed.pat).clone();
                    value
                }
                (Pat::Type(typed), _) => match super::conversion_to(&typed.ty) {
                    Some(conversion) => {
                        let value = self.operand(&init.expr);
                        self.checked(Site::of(&init.expr), conversion, &value)
                    }
                    // The type may be what tells a generic function its result.
                    None if matches!(*init.expr, Expr::Call(_)) => self.operand(&init.expr),
                    None => self.value(&init.expr),
                },
                (Pat::Ident(name), _) if name.by_ref.is_none() => self.kept_value(&init.expr),
                (_, Expr::Index(_) | Expr::Field(_)) => self.place(&init.expr),
                _ => self.value(&init.expr),
            };
            *init.expr = Expr::Verbatim(value);
            if let Some((_, other)) = &mut init.diverge {
                **other = Expr::Verbatim(self.statement_expression(other));
            }
        }
        self.visit_pat_mut(&mut local.pat);
        local.into_token_stream()
    }

    /// Lowers a value that has the type `ty` if it is known.
    fn annotated(&mut self, ty: &Type, value: &Expr) -> TokenStream {
        let (site, runtime) = (Site::of(value), self.runtime);
        let module = runtime.at(site);
        let annotate = |kind: &dyn ToTokens, value| {
            let (name, spread) = (site.local("annotation"), site.field("annotation", 0));
            quote_spanned!(site.start=> match (#kind,) { #name => #module::Annotated::<#ty>::annotate(#spread, #value) })
        };
        match value {
            Expr::MethodCall(call) if is_total(call) => self.total(call, annotate),
            _ => Self::with_value(site, &self.value(value), |value| annotate(&runtime.kind(site, &value), value)),
        }
    }

    fn macro_statement(&mut self, call: &syn::StmtMacro) -> TokenStream {
        if !matches!(call.mac.delimiter, MacroDelimiter::Brace(_)) {
            let expr = Expr::Macro(syn::ExprMacro { attrs: Vec::new(), mac: call.mac.clone() });
            let (attributes, lowered) = (&call.attrs, self.statement_expression(&expr));
            return quote_spanned!(Site::of(call).end=> #(#attributes)* #lowered;);
        }
        if call.mac.path.is_ident("rust") { call.mac.tokens.clone() } else { call.to_token_stream() }
    }

    /// Lowers an expression whose value, if it has one, is a constraint.
    pub(super) fn statement_expression(&mut self, expr: &Expr) -> TokenStream {
        match expr {
            Expr::Group(inner) => self.statement_expression(&inner.expr),
            Expr::If(branch) => self.if_statement(branch),
            Expr::Match(choice) => self.plain_match(choice, |this, _, body| this.statement_expression(body)),
            Expr::Block(inner) => {
                let (attributes, label, block) = (&inner.attrs, &inner.label, self.statement_block(&inner.block));
                quote_spanned!(Site::of(expr).start=> #(#attributes)* #label #block)
            }
            Expr::MethodCall(call) if syntax::is_mutating_method(&call.method) => {
                let call = self.operand(expr);
                quote_spanned!(Site::of(expr).start=> { #call; })
            }
            Expr::Loop(_) => self.any_loop(expr),
            _ if syntax::is_unit(expr) || syntax::diverges(expr) => self.value(expr),
            _ => {
                let (site, origin, value) = (Site::of(expr), self.origin(expr), self.condition(expr));
                Self::with_value(site, &value, |value| self.runtime.call(site, "Constraint::post", &[&value, &origin]))
            }
        }
    }

    pub(super) fn any_loop(&mut self, expr: &Expr) -> TokenStream {
        let mut lowered = expr.clone();
        self.scoped(|this| {
            let mut noted = TokenStream::new();
            let body = match &mut lowered {
                Expr::ForLoop(each) => {
                    noted = this.loop_variables(&each.pat, &each.body);
                    *each.expr = Expr::Verbatim(this.value(&each.expr));
                    this.visit_pat_mut(&mut each.pat);
                    &mut each.body
                }
                Expr::While(repeat) => {
                    *repeat.cond = Expr::Verbatim(this.known_condition(&repeat.cond, "Test::known"));
                    &mut repeat.body
                }
                Expr::Loop(repeat) => &mut repeat.body,
                _ => return,
            };
            noted.extend(this.constraints(&body.stmts));
            body.stmts = verbatim(noted);
        });
        lowered.into_token_stream()
    }

    /// Notes, for one turn of a loop, the names that `pattern` binds and `body` mentions.
    fn loop_variables(&self, pattern: &Pat, body: &Block) -> TokenStream {
        struct Bound(Vec<Ident>);
        impl Visit<'_> for Bound {
            fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
                self.0.push(pattern.ident.clone());
            }
        }
        let (mut bound, body) = (Bound(Vec::new()), body.to_token_stream().to_string());
        bound.visit_pat(pattern);
        let is_mentioned = |text: &str| body.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == text);
        let names = bound.0.iter().map(|name| (name, name.unraw().to_string()));
        let shown =
            names.filter(|(_, text)| !text.starts_with(|c: char| c == '_' || c.is_uppercase()) && is_mentioned(text));
        let note = |(name, text): (&Ident, String)| {
            let (site, module) = (Site::of(name), self.runtime.at(Site::of(name)));
            let guard = site.local("turn");
            quote_spanned!(site.start=>
                let #guard = {
                    #[allow(unused_imports)]
                    use #module::{ShowDebug as _, ShowInteger as _, ShowNothing as _, ShowUnknown as _};
                    #module::loop_variable(#text, (&&&&#module::Shown(&#name)).__cp_show())
                };
            )
        };
        shown.map(note).collect()
    }
}

/// Whether `value` may be an unknown, though `ty` is a plain number. Other values may need `ty` to have a type at all.
fn may_outgrow(ty: &Type, value: &Expr) -> bool {
    let is_number = syntax::type_name(ty).is_some_and(|name| name == "f64" || syntax::is_one_of(name, INTEGER_TYPES));
    let is_total = matches!(value, Expr::MethodCall(call) if is_total(call));
    is_number && (is_total || is_filtered_count(value) || Node::of(value, 0).is_some())
}

fn verbatim(statements: TokenStream) -> Vec<Stmt> {
    vec![Stmt::Expr(Expr::Verbatim(statements), None)]
}
