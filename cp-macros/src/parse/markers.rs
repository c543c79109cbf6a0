//! Makes a body valid Rust, so that syn can parse all of it.
//!
//! The language adds three things to Rust's statements: `var`, objectives, and qualifiers such as `#[label]`. Each
//! becomes a call of a marker macro that holds the user's tokens unchanged.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

/// Which of the language's own statements a marker holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Marker {
    Var,
    Objective,
    Qualifier,
}

impl Marker {
    const ALL: [Self; 3] = [Self::Var, Self::Objective, Self::Qualifier];

    fn name(self) -> &'static str {
        match self {
            Self::Var => "__cp_var",
            Self::Objective => "__cp_objective",
            Self::Qualifier => "__cp_qualifier",
        }
    }

    pub fn named(name: &Ident) -> Option<Self> {
        Self::ALL.into_iter().find(|marker| name == marker.name())
    }
}

pub fn is_marker(name: &Ident) -> bool {
    Marker::named(name).is_some()
}

/// Marks the statements of a block, and of every block inside it.
pub fn mark_block(tokens: TokenStream) -> TokenStream {
    mark(tokens, true)
}

fn mark(tokens: TokenStream, is_block: bool) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut marked = TokenStream::new();
    let (mut next, mut starts_statement) = (0, is_block);
    while let Some(token) = tokens.get(next) {
        if starts_statement && let Some((marker, length)) = statement_at(&tokens[next..]) {
            let inside = mark(tokens[next..next + length].iter().cloned().collect(), false);
            let mut group = Group::new(Delimiter::Brace, inside);
            group.set_span(token.span());
            marked.extend::<[TokenTree; 3]>([
                Ident::new(marker.name(), token.span()).into(),
                Punct::new('!', Spacing::Alone).into(),
                group.into(),
            ]);
            next += length;
            continue;
        }
        let before = &tokens[..next];
        marked.extend([match token {
            TokenTree::Group(group) if !ends_with_macro_name(before) => {
                let mut inner = Group::new(group.delimiter(), mark(group.stream(), is_group(token, Delimiter::Brace)));
                inner.set_span(group.span());
                // A rebuilt group forgets where each delimiter is, so keep the original where nothing changed.
                if holds_marker(&inner) { inner.into() } else { token.clone() }
            }
            _ => token.clone(),
        }]);
        let ends_attribute = is_group(token, Delimiter::Bracket) && before.last().is_some_and(|t| is_punct(t, '#'));
        starts_statement = is_block && (is_punct(token, ';') || is_group(token, Delimiter::Brace) || ends_attribute);
        next += 1;
    }
    marked
}

/// The statement of the language that `tokens` start with, and its number of tokens.
fn statement_at(tokens: &[TokenTree]) -> Option<(Marker, usize)> {
    let through_semicolon = || tokens.iter().position(|token| is_punct(token, ';')).map_or(tokens.len(), |at| at + 1);
    let is_operand = |name: &Ident| name != "as" && name != "in";
    match tokens {
        [TokenTree::Ident(word), TokenTree::Ident(name), ..] if word == "var" && is_operand(name) && name != "if" => {
            Some((Marker::Var, through_semicolon()))
        }
        [TokenTree::Ident(word), TokenTree::Group(name), ..]
            if word == "var" && name.delimiter() == Delimiter::None =>
        {
            Some((Marker::Var, through_semicolon()))
        }
        [TokenTree::Ident(word), after, ..] if word == "minimize" || word == "maximize" => {
            let starts_expression = match after {
                TokenTree::Ident(name) => is_operand(name),
                TokenTree::Punct(sign) => "-*".contains(sign.as_char()),
                TokenTree::Group(_) | TokenTree::Literal(_) => true,
            };
            starts_expression.then(|| (Marker::Objective, through_semicolon()))
        }
        [hash, TokenTree::Group(attribute), ..] if is_punct(hash, '#') => {
            let first = attribute.stream().into_iter().next();
            let is_qualifier = |name: &Ident| ["label", "soft", "background"].iter().any(|word| name == word);
            matches!(first, Some(TokenTree::Ident(name)) if is_qualifier(&name)).then_some((Marker::Qualifier, 2))
        }
        _ => None,
    }
}

fn ends_with_macro_name(tokens: &[TokenTree]) -> bool {
    const BEFORE_NEGATION: &[&str] = &["if", "while", "match", "return", "in", "minimize", "maximize"];
    matches!(tokens, [.., TokenTree::Ident(name), bang]
        if is_punct(bang, '!') && !BEFORE_NEGATION.iter().any(|word| name == word))
}

fn holds_marker(group: &Group) -> bool {
    group.stream().into_iter().any(|token| match token {
        TokenTree::Ident(name) => is_marker(&name),
        TokenTree::Group(inner) => holds_marker(&inner),
        _ => false,
    })
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}
