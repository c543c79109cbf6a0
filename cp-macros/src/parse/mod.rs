//! Reads the tokens of `model!`.

mod markers;
mod statement;

use std::borrow::Cow;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Block, Error, Expr, ExprClosure, Ident, Result, ReturnType, Signature, Stmt, Token, Visibility};

use crate::syntax::{INTEGER_TYPES, is_one_of};
pub use markers::{Marker, is_marker};
pub use statement::{Declaration, Domain, Objective, Qualifier, Quality, Statement, first_call, marked};

/// The forms of `model!`.
pub enum Program {
    /// Statements, which give a `Problem`.
    Expression(Body),
    /// A closure, for `Problem::add`.
    Closure(Box<ExprClosure>),
    Items(Vec<Item>),
}

pub enum Item {
    Function(Box<Function>),
    Impl { header: TokenStream, functions: Vec<Function> },
}

pub struct Function {
    pub role: Role,
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Body,
}

pub enum Role {
    /// Builds a problem whose solutions have this type.
    Model(Ident),
    /// Gives the conjunction of its constraints.
    Predicate,
    /// Adds its constraints to the caller's model, and may give a value.
    Function,
}

pub struct Body {
    /// Empty if they could not be parsed.
    pub statements: Vec<Stmt>,
    /// The top-level declarations, which are read on their own so that a mistake elsewhere does not lose them.
    pub declarations: Vec<Declaration>,
}

pub fn program(tokens: TokenStream, errors: &mut Vec<Error>) -> Program {
    let starts = |test: fn(ParseStream) -> bool| {
        let look = |input: ParseStream| Ok((test(&input.fork()), input.parse::<TokenStream>()?).0);
        look.parse2(tokens.clone()).unwrap_or(false)
    };
    if starts(starts_item) {
        let mut items = Vec::new();
        let outcome = (|input: ParseStream| parse_items(input, &mut items, errors)).parse2(tokens);
        errors.extend(outcome.err());
        Program::Items(items)
    } else if starts(|input| input.peek(Token![|]) || input.peek(Token![move])) {
        match syn::parse2(markers::mark_block(tokens)) {
            Ok(closure) => Program::Closure(closure),
            Err(error) => {
                errors.push(reworded(error));
                Program::Expression(body(TokenStream::new(), errors))
            }
        }
    } else {
        Program::Expression(body(tokens, errors))
    }
}

fn starts_item(input: ParseStream) -> bool {
    Attribute::parse_outer(input).is_ok()
        && input.parse::<Visibility>().is_ok()
        && (input.peek(Token![fn]) || input.peek(Token![impl]))
}

fn parse_items(input: ParseStream, items: &mut Vec<Item>, errors: &mut Vec<Error>) -> Result<()> {
    while !input.is_empty() {
        let ahead = input.fork();
        if !starts_item(&ahead) {
            return Err(input.error("expected `fn`: a `model!` that starts with a function holds only functions"));
        }
        if !ahead.peek(Token![impl]) {
            items.push(Item::Function(Box::new(function(input, errors)?)));
            continue;
        }
        let mut header = TokenStream::new();
        while !input.peek(syn::token::Brace) {
            header.extend([input.parse::<TokenTree>()?]);
        }
        let inside;
        syn::braced!(inside in input);
        let mut functions = Vec::new();
        while !inside.is_empty() {
            functions.push(function(&inside, errors)?);
        }
        items.push(Item::Impl { header, functions });
    }
    Ok(())
}

fn function(input: ParseStream, errors: &mut Vec<Error>) -> Result<Function> {
    let mut attributes = Attribute::parse_outer(input)?;
    let (visibility, signature): (_, Signature) = (input.parse()?, input.parse()?);
    let block: Group = input.parse()?;
    if block.delimiter() != Delimiter::Brace {
        return Err(Error::new(block.span(), "expected the function's body, in braces"));
    }
    let mut take = |name| attributes.extract_if(.., |attribute| attribute.path().is_ident(name)).count() > 0;
    let role = if take("predicate") {
        Role::Predicate
    } else if take("function") {
        Role::Function
    } else if let Some(name) = solution_name(&signature) {
        Role::Model(name)
    } else {
        let message = "a model names a new type for its solutions, as in `fn queens(n: usize) -> Board`; \
                       to call this from other models, mark it `#[predicate]` or `#[function]`";
        errors.push(Error::new_spanned(&signature, message));
        Role::Function
    };
    Ok(Function { role, attributes, visibility, signature, body: body(block.stream(), errors) })
}

fn solution_name(signature: &Signature) -> Option<Ident> {
    let ReturnType::Type(_, ty) = &signature.output else { return None };
    let name: Ident = syn::parse2(ty.to_token_stream()).ok()?;
    (!is_one_of(&name, &["IntVar", "RealVar", "BoolVar", "bool", "f64"]) && !is_one_of(&name, INTEGER_TYPES))
        .then_some(name)
}

fn body(tokens: TokenStream, errors: &mut Vec<Error>) -> Body {
    let tokens = markers::mark_block(tokens);
    let top_level: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let declarations = top_level.windows(3).filter_map(|window| match window {
        [TokenTree::Ident(name), _, TokenTree::Group(inside)] if Marker::named(name) == Some(Marker::Var) => {
            syn::parse2(inside.stream()).ok()
        }
        _ => None,
    });
    let mut declarations: Vec<Declaration> = declarations.collect();
    let statements = Block::parse_within.parse2(tokens).unwrap_or_else(|error| {
        errors.push(reworded(error));
        Vec::new()
    });
    let documentation = statements.iter().filter_map(|statement| match (marked(statement), statement) {
        (Some((Marker::Var, _)), Stmt::Macro(marker)) => Some(marker.attrs.clone()),
        _ => None,
    });
    declarations.iter_mut().zip(documentation).for_each(|(declaration, lines)| declaration.documentation = lines);
    Body { statements, declarations }
}

/// Takes the attributes off a statement. syn leaves them on its leftmost operand.
pub fn split_attributes(statement: &Expr) -> (Vec<Attribute>, Cow<'_, Expr>) {
    let tokens = statement.to_token_stream();
    let has_attributes =
        matches!(tokens.clone().into_iter().next(), Some(TokenTree::Punct(hash)) if hash.as_char() == '#');
    let split = |input: ParseStream| Ok((Attribute::parse_outer(input)?, Cow::Owned(input.parse()?)));
    has_attributes.then(|| split.parse2(tokens).ok()).flatten().unwrap_or((Vec::new(), Cow::Borrowed(statement)))
}

/// The elements of `vec![..]`, as the array expression with the same tokens.
pub fn vec_elements(call: &syn::Macro) -> Option<Expr> {
    let mut array = Group::new(Delimiter::Bracket, markers::mark_block(call.tokens.clone()));
    array.set_span(call.delimiter.span().join());
    call.path.is_ident("vec").then(|| syn::parse2(TokenTree::from(array).into()).ok())?
}

/// Puts syn's messages for the likely mistakes into the user's words, with the fix.
fn reworded(error: Error) -> Error {
    let message = match error.to_string().as_str() {
        "comparison operators cannot be chained" => "comparisons cannot be chained: write `a < b && b < c`",
        "unexpected token, expected `;`" => "expected `;` before this",
        _ => return error,
    };
    Error::new(error.span(), message)
}
