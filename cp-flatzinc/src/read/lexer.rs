//! Tokens. One lexer serves both formats, as JSON's tokens are all FlatZinc's too.

use std::io::Read;
use std::mem;

use super::input::Input;
use crate::error::{AtLine, Checked, Located, quote};
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// A name or a keyword, spelt in [`Lexer::text`].
    Word,
    /// A string, with its escapes left as written in [`Lexer::text`].
    String,
    Int(i64),
    Float(f64),
    Mark(&'static str),
    End,
}

pub struct Lexer<'a> {
    input: Input<'a>,
    /// The line that the input has reached.
    input_line: u32,
    depth: usize,
    /// The token that is next to be parsed.
    pub token: Token,
    /// The line of that token. The end of the input is on the line of the last token.
    pub line: u32,
    text: String,
}

impl<'a> Lexer<'a> {
    pub fn new(source: impl Read + 'a, line: u32) -> Located<Self> {
        let mut input = Input::new(source);
        match input.ahead(3).at(line)? {
            [0xEF, 0xBB, 0xBF, ..] => input.skip(3),
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 1..=127, ..] | [1..=127, 0, ..] => {
                return Err("the input looks like UTF-16, but FlatZinc must be saved as UTF-8".to_owned()).at(line);
            }
            _ => {}
        }
        let mut lexer = Lexer { input, input_line: line, depth: 0, token: Token::End, line, text: String::new() };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn advance(&mut self) -> Located<()> {
        self.token = self.scan().at(self.input_line)?;
        if self.token != Token::End {
            self.line = self.input_line;
        }
        Ok(())
    }

    /// Whether the next token is this keyword or mark.
    #[inline]
    pub fn is(&self, spelling: &str) -> bool {
        match self.token {
            Token::Mark(mark) => mark == spelling,
            Token::Word => self.text == spelling,
            _ => false,
        }
    }

    #[inline]
    pub fn eat(&mut self, spelling: &str) -> Located<bool> {
        if self.is(spelling) { self.advance().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    pub fn expect(&mut self, spelling: &str) -> Located<()> {
        if self.eat(spelling)? { Ok(()) } else { self.unexpected(&format!("`{spelling}`")) }
    }

    pub fn unexpected<T>(&self, expected: &str) -> Located<T> {
        let found = match self.token {
            Token::Word | Token::Int(_) | Token::Float(_) => quote(&self.text),
            Token::String => format!("the string {}", quote(&self.text)),
            Token::Mark(mark) => quote(mark),
            Token::End => "the end of the input".into(),
        };
        Err(format!("expected {expected}, found {found}")).at(self.line)
    }

    /// Passes `open`, and goes one level deeper until [`Lexer::has_item`] meets the closing mark.
    pub fn open(&mut self, open: &str) -> Located<()> {
        self.depth += 1;
        limits::DEPTH.check(self.depth).at(self.line)?;
        self.expect(open)
    }

    /// Moves on in a list of which `count` items have been read: past a comma to the next item, or past `close`.
    #[inline]
    pub fn has_item(&mut self, count: usize, close: &str) -> Located<bool> {
        if count > 0 && !self.eat(",")? && !self.is(close) {
            return self.unexpected(&format!("`,` or `{close}`"));
        }
        let is_closed = self.eat(close)?;
        self.depth -= usize::from(is_closed);
        limits::ARRAY.check(count).at(self.line)?;
        Ok(!is_closed)
    }

    /// Passes a JSON object or array unparsed, and returns a lexer that will read it later.
    pub fn set_aside(&mut self) -> Located<Lexer<'static>> {
        let (line, mut copy, mut depth) = (self.line, Vec::new(), 0);
        let mut copied_line = line;
        loop {
            copy.resize(copy.len() + (self.line - copied_line) as usize, b'\n');
            copied_line = self.line;
            match self.token {
                Token::Mark("[" | "{") => depth += 1,
                Token::Mark("]" | "}") if depth > 0 => depth -= 1,
                _ if depth == 0 => return self.unexpected("`[` or `{`"),
                Token::End => return self.unexpected("`]` or `}`"),
                _ => {}
            }
            limits::DEPTH.check(depth).at(self.line)?;
            let pieces = match self.token {
                Token::Mark(":") => [":", " ", ""],
                Token::Mark(mark) => [mark, "", ""],
                Token::String => ["\"", &self.text, "\""],
                _ => [&self.text, " ", ""],
            };
            pieces.iter().for_each(|piece| copy.extend_from_slice(piece.as_bytes()));
            self.advance()?;
            if depth == 0 {
                return Lexer::new(std::io::Cursor::new(copy), line);
            }
        }
    }

    fn scan(&mut self) -> Checked<Token> {
        let mut in_comment = false;
        let mark = loop {
            match *self.input.ahead(2)? {
                [] => return Ok(Token::End),
                [b'\r', b'\n', ..] => {}
                [b'\n' | b'\r', ..] => (self.input_line, in_comment) = (self.input_line + 1, false),
                [b' ' | b'\t' | b'\x0c', ..] => {}
                [b'%', ..] => in_comment = true,
                _ if in_comment => {}
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] | [b'-' | b'+', b'i', ..] => {
                    return self.spell(scan_word).map(|()| Token::Word);
                }
                [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
                    self.spell(scan_number)?;
                    return number(&self.text);
                }
                [b'"', ..] => return self.spell(scan_string).map(|()| Token::String),
                [b':', b':', ..] => break "::",
                [b'.', b'.', ..] => break "..",
                [b',', ..] => break ",",
                [b':', ..] => break ":",
                [b';', ..] => break ";",
                [b'=', ..] => break "=",
                [b'(', ..] => break "(",
                [b')', ..] => break ")",
                [b'[', ..] => break "[",
                [b']', ..] => break "]",
                [b'{', ..] => break "{",
                [b'}', ..] => break "}",
                [byte @ b'!'..=b'~', ..] => return Err(format!("unexpected character `{}`", char::from(byte))),
                [byte, ..] => return Err(format!("unexpected byte 0x{byte:02X}: outside strings, FlatZinc is ASCII")),
            }
            self.input.skip(1);
        };
        self.input.skip(mark.len());
        Ok(Token::Mark(mark))
    }

    /// Scans a token's text into the space of the last one.
    fn spell(&mut self, scan: impl Fn(&mut Input, &mut Vec<u8>) -> Checked<()>) -> Checked<()> {
        let mut bytes = mem::take(&mut self.text).into_bytes();
        bytes.clear();
        scan(&mut self.input, &mut bytes)?;
        self.text = String::from_utf8(bytes).map_err(|_| "a string is not valid UTF-8")?;
        Ok(())
    }
}

/// Takes one byte, then letters, digits and underscores.
fn scan_word(input: &mut Input, text: &mut Vec<u8>) -> Checked<()> {
    input.take(1, text);
    input.take_while(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn scan_number(input: &mut Input, text: &mut Vec<u8>) -> Checked<()> {
    scan_word(input, text)?;
    if let [b'.', b'0'..=b'9', ..] = input.ahead(2)? {
        scan_word(input, text)?;
    }
    if let ([.., b'e' | b'E'], [b'+' | b'-', ..]) = (&text[..], input.ahead(1)?) {
        scan_word(input, text)?;
    }
    Ok(())
}

fn scan_string(input: &mut Input, text: &mut Vec<u8>) -> Checked<()> {
    input.skip(1);
    loop {
        input.take_while(text, |byte| !matches!(byte, b'"' | b'\\' | b'\n' | b'\r'))?;
        match input.ahead(2)? {
            [b'"', ..] => {
                input.skip(1);
                return Ok(());
            }
            [b'\\', b' '..=0xFF, ..] => input.take(2, text),
            _ => return Err("a string is not closed on its line".into()),
        }
    }
}

fn number(text: &str) -> Checked<Token> {
    if let Ok(value) = text.parse() {
        return Ok(Token::Int(value));
    }
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with('-')));
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        _ => (10, unsigned),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return text.parse().map(Token::Float).map_err(|_| format!("{} is not a number", quote(text)));
    }
    let value = i64::from_str_radix(&format!("{sign}{digits}"), radix);
    value.map(Token::Int).map_err(|_| format!("the integer {} is out of range", quote(text)))
}
