//! Reads FlatZinc, as text or as JSON. Each item goes to the [`Builder`] as soon as it is parsed, so no syntax tree of
//! the whole file ever exists.

mod input;
mod json;
mod lexer;
#[cfg(test)]
mod tests;
mod text;

use std::io::Read;
use std::rc::Rc;

use cp_engine::MAX_VALUE;

use self::lexer::{Lexer, Token};
use crate::builder::{Builder, Instance};
use crate::error::Located;
use crate::names::Names;
use crate::value::Value;

#[cfg(test)]
pub fn read(source: impl Read) -> Located<Instance> {
    read_into(source, Builder::default())
}

pub fn read_into(source: impl Read, builder: Builder) -> Located<Instance> {
    let lexer = Lexer::new(source, 1)?;
    let is_json = lexer.is("{");
    let mut parser = Parser { lexer, builder };
    if is_json { parser.json_file() } else { parser.text_file() }?;
    if parser.lexer.token != Token::End {
        return parser.lexer.unexpected("the end of the input");
    }
    parser.builder.finish()
}

/// The state of both parsers, and the syntax that they share.
struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder,
}

impl Parser<'_> {
    fn names(&self) -> &Names {
        &self.builder.names
    }

    /// Parses items with commas between them, from `open` to `close`.
    fn list<T>(&mut self, open: &str, close: &str, mut item: impl FnMut(&mut Self) -> Located<T>) -> Located<Vec<T>> {
        let mut items = Vec::new();
        self.lexer.open(open)?;
        while self.lexer.has_item(items.len(), close)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses a Boolean, a number or a string, if one is next.
    fn atom(&mut self) -> Located<Option<Value>> {
        let value = match (self.lexer.token, self.lexer.text()) {
            (Token::Int(value), _) => Value::Int(value),
            (Token::Float(value), _) => Value::Float(value),
            (Token::String, text) => Value::String(text.to_owned().into()),
            (Token::Word, "true") => Value::Bool(true),
            (Token::Word, "false") => Value::Bool(false),
            // MiniZinc writes these as the ends of ranges, though the grammar lacks them.
            (Token::Word, "infinity" | "+infinity") => Value::Int(MAX_VALUE),
            (Token::Word, "-infinity") => Value::Int(-MAX_VALUE),
            _ => return Ok(None),
        };
        self.lexer.advance()?;
        Ok(Some(value))
    }

    /// Parses a number in a set.
    fn bound(&mut self) -> Located<Value> {
        let is_number = matches!(self.lexer.token, Token::Int(_) | Token::Float(_))
            || ["infinity", "+infinity", "-infinity"].iter().any(|word| self.lexer.is(word));
        let number = if is_number { self.atom()? } else { None };
        number.map_or_else(|| self.lexer.unexpected("a number"), Ok)
    }
}

/// The set of these ranges, whose ends come from [`Parser::bound`].
fn set_of(ranges: impl AsRef<[(Value, Value)]>) -> Value {
    let float = |end: &Value| match *end {
        Value::Int(k) if k.unsigned_abs() == MAX_VALUE as u64 => f64::INFINITY * k as f64,
        _ => end.get().expect("a bound is a number"),
    };
    let integers =
        |range: &(Value, Value)| if let &(Value::Int(lo), Value::Int(hi)) = range { Some(lo..=hi) } else { None };
    let floats = || Value::FloatSet(Rc::new(ranges.as_ref().iter().map(|(lo, hi)| (float(lo), float(hi))).collect()));
    ranges.as_ref().iter().map(integers).collect::<Option<_>>().map_or_else(floats, Value::set)
}
