//! The statements that the language adds to Rust.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Ident, Pat, Result, Stmt, Token, bracketed, token};

use super::markers::Marker;
use crate::syntax::{as_name, bare};

/// Declarations written as a call, and the type in `cp::__private` that implements `Declaration` for each.
/// Anything not listed is an integer domain.
const KINDS: &[(&str, &str)] = &[
    ("one_of", "Integers"),
    ("real", "Reals"),
    ("subset_of", "Sets"),
    ("graph", "Graphs"),
    ("digraph", "Graphs"),
    ("task", "Tasks"),
    ("optional_task", "Tasks"),
];

pub enum Statement {
    Var(Declaration),
    Objective(Objective),
    Qualifier(Qualifier),
}

impl Statement {
    /// Reads `stmt`, if it is one of the language's own.
    pub fn of(stmt: &Stmt) -> Option<Result<Self>> {
        let (marker, tokens) = marked(stmt)?;
        Some(match marker {
            Marker::Var => syn::parse2(tokens).map(Self::Var),
            Marker::Objective => syn::parse2(tokens).map(Self::Objective),
            Marker::Qualifier => syn::parse2(tokens).map(Self::Qualifier),
        })
    }
}

/// The marker that `stmt` is, and the user's tokens in it.
pub fn marked(stmt: &Stmt) -> Option<(Marker, TokenStream)> {
    let Stmt::Macro(call) = stmt else { return None };
    Some((Marker::named(call.mac.path.get_ident()?)?, call.mac.tokens.clone()))
}

/// `var x, y: domain;`
pub struct Declaration {
    /// Its doc comment, which goes on the fields of the solution.
    pub documentation: Vec<Attribute>,
    pub keyword: Ident,
    pub names: Punctuated<Ident, Token![,]>,
    pub domain: Domain,
    /// All of it but the semicolon.
    pub tokens: TokenStream,
}

pub enum Domain {
    Bool,
    /// `kind` names the type that implements `Declaration`.
    Scalar {
        kind: &'static str,
        expr: Box<Expr>,
    },
    /// `[element; length]`
    Repeat {
        element: Box<Domain>,
        length: Box<Expr>,
    },
    /// `[element; pattern in items]`
    Each {
        element: Box<Domain>,
        pattern: Box<Pat>,
        items: Box<Expr>,
    },
}

impl Parse for Declaration {
    fn parse(input: ParseStream) -> Result<Self> {
        let tokens = before_semicolon(input)?;
        let keyword = input.parse()?;
        if input.peek(Token![mut]) {
            return Err(input.error("an unknown is never assigned to: remove `mut`"));
        }
        let names = Punctuated::<Ident, Token![,]>::parse_separated_nonempty(input)?;
        if input.parse::<Option<Token![:]>>()?.is_none() || input.is_empty() || input.peek(Token![;]) {
            let name = &names[0];
            return Err(Error::new_spanned(tokens, format!("`{name}` needs a domain, as in `var {name}: 0..=9;`")));
        }
        let domain = input.parse()?;
        semicolon(input)?;
        Ok(Self { documentation: Vec::new(), keyword, names, domain, tokens })
    }
}

impl Parse for Domain {
    fn parse(input: ParseStream) -> Result<Self> {
        if !input.peek(token::Bracket) {
            let expr: Box<Expr> = input.parse()?;
            if as_name(&expr).is_some_and(|name| name == "bool") {
                return Ok(Self::Bool);
            }
            let kind = KINDS.iter().find(|(name, _)| first_call(&expr).is_some_and(|called| called == name));
            if let Some((name, "Tasks")) = kind
                && !matches!(bare(&expr), Expr::Call(call) if call.args.len() == 2)
            {
                let message = format!("`{name}` takes a window of time and a duration, as in `{name}(0..=100, 5)`");
                return Err(Error::new_spanned(expr, message));
            }
            if let Some((_, "Reals")) = kind
                && !matches!(bare(&expr), Expr::Call(call) if (1..=2).contains(&call.args.len()))
            {
                let message = "`real` takes a range, and a precision if you like, as in `real(0.0..=1.0, 1e-3)`";
                return Err(Error::new_spanned(expr, message));
            }
            return Ok(Self::Scalar { kind: kind.map_or("Integers", |&(_, kind)| kind), expr });
        }
        let inside;
        let brackets = bracketed!(inside in input);
        let element = inside.parse()?;
        if inside.parse::<Option<Token![;]>>()?.is_none() {
            let message = "write `[domain; length]` for an array of unknowns, or `one_of([..])` for a choice of values";
            return Err(Error::new(brackets.span.join(), message));
        }
        let ahead = inside.fork();
        if Pat::parse_single(&ahead).is_ok() && ahead.peek(Token![in]) {
            let pattern = Box::new(Pat::parse_single(&inside)?);
            inside.parse::<Token![in]>()?;
            return Ok(Self::Each { element, pattern, items: inside.parse()? });
        }
        Ok(Self::Repeat { element, length: inside.parse()? })
    }
}

/// The `f` of `f(..)` and of `f(..).g(..)`.
pub fn first_call(expr: &Expr) -> Option<&Ident> {
    match bare(expr) {
        Expr::Call(call) => as_name(&call.func),
        Expr::MethodCall(call) => first_call(&call.receiver),
        _ => None,
    }
}

/// `minimize expr;` or `maximize expr;`
pub struct Objective {
    pub sense: Ident,
    pub expr: Box<Expr>,
    /// All of it but the semicolon.
    pub tokens: TokenStream,
}

impl Parse for Objective {
    fn parse(input: ParseStream) -> Result<Self> {
        let objective = Self { tokens: before_semicolon(input)?, sense: input.parse()?, expr: input.parse()? };
        semicolon(input)?;
        Ok(objective)
    }
}

/// An attribute that applies to the constraints of the next statement.
pub struct Qualifier {
    pub quality: Quality,
    pub tokens: TokenStream,
}

pub enum Quality {
    /// `#[label(arguments)]`
    Label(TokenStream),
    /// `#[soft(weight)]`
    Soft(Box<Expr>),
    /// `#[background]`
    Background,
}

impl Parse for Qualifier {
    fn parse(input: ParseStream) -> Result<Self> {
        let tokens: TokenStream = input.fork().parse()?;
        let inside;
        input.parse::<Token![#]>()?;
        bracketed!(inside in input);
        let (name, rest): (Ident, TokenStream) = (inside.parse()?, inside.parse()?);
        let arguments = syn::parse2::<proc_macro2::Group>(rest.clone()).ok();
        let arguments =
            arguments.filter(|group| group.delimiter() == Delimiter::Parenthesis).map(|group| group.stream());
        let starts_with_text = |arguments: &TokenStream| {
            syn::parse2::<syn::LitStr>(arguments.clone().into_iter().take(1).collect()).is_ok()
        };
        let quality = match name.to_string().as_str() {
            "label" => (arguments.filter(starts_with_text).map(Quality::Label))
                .ok_or("a label takes a format string: `#[label(\"machine {m}\")]`"),
            "soft" => (arguments.and_then(|weight| syn::parse2(weight).ok()).map(Quality::Soft))
                .ok_or("a soft constraint needs a weight: `#[soft(3)]`"),
            _ => rest.is_empty().then_some(Quality::Background).ok_or("`#[background]` takes no arguments"),
        };
        Ok(Self { quality: quality.map_err(|message| Error::new_spanned(&tokens, message))?, tokens })
    }
}

fn before_semicolon(input: ParseStream) -> Result<TokenStream> {
    let tokens = input.fork().parse::<TokenStream>()?.into_iter();
    Ok(tokens.take_while(|token| !matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';')).collect())
}

fn semicolon(input: ParseStream) -> Result<()> {
    if input.is_empty() || input.parse::<Option<Token![;]>>()?.is_some() {
        Ok(())
    } else {
        Err(input.error("expected `;` before this"))
    }
}
