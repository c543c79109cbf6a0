//! A constraint's text, with the spacing that the user gave it, on one line.

use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use quote::ToTokens;

use crate::parse::is_marker;

pub fn source_text(node: &impl ToTokens) -> String {
    let mut writer = Writer::default();
    writer.stream(node.to_token_stream());
    writer.text
}

#[derive(Default)]
struct Writer {
    text: String,
    end: Option<LineColumn>,
}

impl Writer {
    fn stream(&mut self, tokens: TokenStream) {
        let mut tokens = tokens.into_iter();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Ident(name) if is_marker(&name) => {
                    if let Some(TokenTree::Group(statement)) = tokens.nth(1) {
                        self.stream(statement.stream());
                    }
                }
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => {
                            self.stream(group.stream());
                            continue;
                        }
                    };
                    self.word(open, group.span_open());
                    self.stream(group.stream());
                    self.word(close, group.span_close());
                }
                token => self.word(&token.to_string(), token.span()),
            }
        }
    }

    fn word(&mut self, word: &str, span: Span) {
        let start = span.start();
        if let Some(end) = self.end.replace(span.end()) {
            let closes = matches!(word, ")" | "]");
            if start.line != end.line && closes && self.text.ends_with(',') {
                self.text.pop();
            }
            // Tokens that a macro made share one span, and the characters of an operator may too.
            let in_operator = start.line == end.line && start.column < end.column && self.continues_operator(word);
            let hugs = closes || matches!(word, "." | "," | ";") && start.line != end.line;
            if start != end && !in_operator && !hugs && !self.text.ends_with(['(', '[']) {
                self.text.push(' ');
            }
        }
        self.text.push_str(word);
    }

    fn continues_operator(&self, word: &str) -> bool {
        let is_symbol = |c: char| "=<>!&|.:+-*/%^".contains(c);
        self.text.ends_with(is_symbol) && word.starts_with(is_symbol)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(source: &str) -> String {
        source_text(&source.parse::<TokenStream>().unwrap())
    }

    #[test]
    fn keeps_the_spacing_of_one_line() {
        for source in
            ["start[a]+length[a] <= start[b]", "sum(x.iter().map(|&x| -x * 2)) != 1_000", "if a { b } else {c}"]
        {
            assert_eq!(text(source), source);
        }
    }

    #[test]
    fn joins_lines_and_drops_comments() {
        assert_eq!(text("all([\n    a, // first\n    b\n        .c(),\n])\n  || d"), "all([a, b.c()]) || d");
    }
}
