//! The grammar of FlatZinc as JSON.
//!
//! Keys may come in any order. A section that arrives before the declarations it needs is kept as text until the end;
//! in MiniZinc's own order, none is.

use std::borrow::Cow;
use std::mem;

use super::lexer::Token;
use super::{Parser, set_of};
use crate::annotation::Annotation;
use crate::builder::{Declaration, Goal, Kind};
use crate::error::{AtLine, Checked, Located, quote};
use crate::predicates;
use crate::value::Value;

/// A key of the outermost object. Sections can be read in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Variables,
    Arrays,
    Constraints,
    Output,
    Solve,
}

impl Section {
    const ALL: [(&str, Section); 5] = [
        ("variables", Section::Variables),
        ("arrays", Section::Arrays),
        ("constraints", Section::Constraints),
        ("output", Section::Output),
        ("solve", Section::Solve),
    ];

    fn needs(self) -> &'static [Section] {
        match self {
            Section::Variables => &[],
            Section::Arrays => &[Section::Variables],
            _ => &[Section::Variables, Section::Arrays],
        }
    }
}

impl Parser<'_> {
    pub(super) fn json_file(&mut self) -> Located<()> {
        let (mut seen, mut read, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        self.object(|parser, key| {
            let Some(&(_, section)) = Section::ALL.iter().find(|(name, _)| *name == key) else {
                return parser.skip_value();
            };
            if seen.contains(&section) {
                return parser.repeated_key(key);
            }
            seen.push(section);
            if section.needs().iter().all(|needed| read.contains(needed)) {
                read.push(section);
                return parser.section(section);
            }
            waiting.push((section, parser.lexer.set_aside()?));
            Ok(())
        })?;
        // Reading a misspelt key as an empty section would give wrong answers.
        for (name, section) in Section::ALL {
            required(seen.contains(&section).then_some(()), name).at(self.lexer.line)?;
        }
        waiting.sort_by_key(|(section, _)| *section);
        for (section, lexer) in waiting {
            let rest = mem::replace(&mut self.lexer, lexer);
            self.section(section)?;
            self.lexer = rest;
        }
        Ok(())
    }

    fn section(&mut self, section: Section) -> Located<()> {
        match section {
            Section::Variables => self.variables(),
            Section::Arrays => self.object(Self::array_declaration),
            Section::Constraints => self.list("[", "]", Self::constraint_object).map(drop),
            Section::Output => self.list("[", "]", Self::output_name).map(drop),
            Section::Solve => self.solve_object(),
        }
    }

    fn variables(&mut self) -> Located<()> {
        // A right-hand side may name a variable that comes later.
        let mut assignments = Vec::new();
        self.object(|parser, name| {
            let line = parser.lexer.line;
            let (mut type_name, mut domain, mut assigned, mut annotations) = (None, None, None, None);
            parser.object(|parser, key| match key {
                "type" => parser.field(key, &mut type_name, Self::string),
                "domain" => parser.field(key, &mut domain, Self::ranges),
                "rhs" => parser.field(key, &mut assigned, Self::json_annotation),
                "ann" => parser.field(key, &mut annotations, Self::json_annotations),
                "introduced" | "defined" => parser.skip_value(),
                _ => parser.unknown_key(key),
            })?;
            let kind = match (required(type_name, "type").at(line)?.as_str(), domain) {
                ("bool", None) => Kind::Bool,
                ("bool", Some(_)) => return Err("a Boolean variable has no domain".to_owned()).at(line),
                ("int", domain) => Kind::Int(domain.map(|domain| domain.get()).transpose().at(line)?),
                ("float", domain) => Kind::Float(domain.map(|domain| domain.get()).transpose().at(line)?),
                ("set of int", domain) => Kind::Set(domain.map(|domain| domain.get()).transpose().at(line)?),
                (other, _) => return Err(format!("unknown type {}", quote(other))).at(line),
            };
            assignments.extend(assigned.map(|value| (name.to_owned(), value, line)));
            let annotations = annotations.unwrap_or_default();
            let declaration = Declaration { name, length: None, is_variable: true, kind, value: None, annotations };
            parser.builder.declare(declaration, line)
        })?;
        assignments.iter().try_for_each(|(name, value, line)| self.builder.assign(name, value, *line))
    }

    fn array_declaration(&mut self, name: &str) -> Located<()> {
        let line = self.lexer.line;
        let (mut elements, mut annotations) = (None, None);
        self.object(|parser, key| match key {
            "a" => parser.field(key, &mut elements, |parser| parser.list("[", "]", Self::json_scalar)),
            "ann" => parser.field(key, &mut annotations, Self::json_annotations),
            "introduced" | "defined" => parser.skip_value(),
            _ => parser.unknown_key(key),
        })?;
        let array = Value::array(required(elements, "a").at(line)?);
        self.builder.name(name, array, &annotations.unwrap_or_default(), line)
    }

    fn constraint_object(&mut self) -> Located<()> {
        let line = self.lexer.line;
        let (mut name, mut arguments, mut annotations) = (None, None, None);
        self.object(|parser, key| match key {
            "id" => parser.field(key, &mut name, Self::string),
            "args" => parser.field(key, &mut arguments, |parser| parser.list("[", "]", Self::json_argument)),
            "ann" => parser.field(key, &mut annotations, Self::json_annotations),
            "defines" => parser.skip_value(),
            _ => parser.unknown_key(key),
        })?;
        let form = required(name, "id").and_then(|name| predicates::find(&name)).at(line)?;
        self.builder.constrain(form, &required(arguments, "args").at(line)?, &annotations.unwrap_or_default(), line)
    }

    fn output_name(&mut self) -> Located<()> {
        let line = self.lexer.line;
        let name = self.string()?;
        self.builder.output(&name, None).at(line)
    }

    fn solve_object(&mut self) -> Located<()> {
        let line = self.lexer.line;
        let (mut method, mut objective, mut annotations) = (None, None, None);
        self.object(|parser, key| match key {
            "method" => parser.field(key, &mut method, Self::string),
            "objective" => parser.field(key, &mut objective, Self::json_scalar),
            "ann" => parser.field(key, &mut annotations, Self::json_annotations),
            _ => parser.unknown_key(key),
        })?;
        let goal = match required(method, "method").at(line)?.as_str() {
            "satisfy" => Goal::Satisfy,
            "minimize" => Goal::Minimize(required(objective, "objective").at(line)?),
            "maximize" => Goal::Maximize(required(objective, "objective").at(line)?),
            other => return Err(format!("unknown method {}", quote(other))).at(line),
        };
        self.builder.solve(goal, annotations.unwrap_or_default(), line);
        Ok(())
    }

    fn json_argument(&mut self) -> Located<Value> {
        if self.lexer.is("[") { self.list("[", "]", Self::json_scalar).map(Value::array) } else { self.json_scalar() }
    }

    fn json_scalar(&mut self) -> Located<Value> {
        let line = self.lexer.line;
        if self.lexer.token == Token::String {
            let value = self.names().get(&self.peek_string()?).at(line)?;
            return self.lexer.advance().map(|()| value);
        }
        if self.lexer.is("[") {
            return self.lexer.unexpected("a value");
        }
        let literal = self.json_annotation()?;
        self.names().evaluate(&literal).at(line)
    }

    fn json_annotations(&mut self) -> Located<Vec<Annotation>> {
        self.list("[", "]", Self::json_annotation)
    }

    fn json_annotation(&mut self) -> Located<Annotation> {
        match self.lexer.token {
            Token::String => Ok(Annotation::Call(self.string()?, Vec::new())),
            Token::Mark("[") => self.json_annotations().map(Annotation::List),
            Token::Mark("{") => self.literal_or_call(),
            _ => self.atom()?.map_or_else(|| self.lexer.unexpected("a value"), |value| Ok(Annotation::Literal(value))),
        }
    }

    fn literal_or_call(&mut self) -> Located<Annotation> {
        let line = self.lexer.line;
        let (mut literal, mut name, mut arguments) = (None, None, None);
        self.object(|parser, key| match key {
            "set" => parser.field(key, &mut literal, Self::ranges),
            "string" => {
                parser.field(key, &mut literal, |parser| parser.string().map(|text| Value::String(text.into())))
            }
            "id" => parser.field(key, &mut name, Self::string),
            "args" => parser.field(key, &mut arguments, Self::json_annotations),
            _ => parser.unknown_key(key),
        })?;
        match (literal, name, arguments) {
            (Some(value), None, None) => Ok(Annotation::Literal(value)),
            (None, Some(name), Some(arguments)) => Ok(Annotation::Call(name, arguments)),
            _ => Err("expected an object with the key `set`, the key `string`, or `id` and `args`".to_owned()).at(line),
        }
    }

    fn ranges(&mut self) -> Located<Value> {
        let range = |parser: &mut Self| {
            let line = parser.lexer.line;
            match <[Value; 2]>::try_from(parser.list("[", "]", Self::bound)?) {
                Ok([low, high]) => Ok((low, high)),
                _ => Err("a range must have two ends".to_owned()).at(line),
            }
        };
        self.list("[", "]", range).map(set_of)
    }

    /// Parses an object. `member` is given each key, and parses its value.
    fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Located<()>) -> Located<()> {
        let pair = |parser: &mut Self| {
            let key = parser.string()?;
            parser.lexer.expect(":")?;
            member(parser, &key)
        };
        self.list("{", "}", pair).map(drop)
    }

    /// Parses the value of a key that may appear once.
    fn field<T>(&mut self, key: &str, slot: &mut Option<T>, parse: impl Fn(&mut Self) -> Located<T>) -> Located<()> {
        if slot.is_some() {
            return self.repeated_key(key);
        }
        *slot = Some(parse(self)?);
        Ok(())
    }

    fn repeated_key(&self, key: &str) -> Located<()> {
        Err(format!("the key {} is repeated", quote(key))).at(self.lexer.line)
    }

    fn unknown_key(&self, key: &str) -> Located<()> {
        Err(format!("unknown key {}", quote(key))).at(self.lexer.line)
    }

    fn skip_value(&mut self) -> Located<()> {
        match self.lexer.token {
            Token::Mark("[") => self.list("[", "]", Self::skip_value).map(drop),
            Token::Mark("{") => self.object(|parser, _| parser.skip_value()),
            Token::Word if self.lexer.is("null") => self.lexer.advance(),
            _ => self.atom()?.map_or_else(|| self.lexer.unexpected("a value"), |_| Ok(())),
        }
    }

    fn peek_string(&self) -> Located<Cow<'_, str>> {
        let text = self.lexer.text();
        if self.lexer.token != Token::String {
            return self.lexer.unexpected("a string");
        }
        if !text.contains('\\') {
            return Ok(Cow::Borrowed(text));
        }
        let unescaped = serde_json::from_str::<String>(&format!("\"{text}\""));
        unescaped
            .map(Cow::Owned)
            .map_err(|_| format!("the string {} has a bad escape", quote(text)))
            .at(self.lexer.line)
    }

    fn string(&mut self) -> Located<String> {
        let string = self.peek_string()?.into_owned();
        self.lexer.advance()?;
        Ok(string)
    }
}

fn required<T>(value: Option<T>, key: &str) -> Checked<T> {
    value.ok_or_else(|| format!("the key `{key}` is missing"))
}
