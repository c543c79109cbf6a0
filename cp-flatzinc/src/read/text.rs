//! The grammar of FlatZinc as text.

use super::lexer::Token;
use super::{Parser, set_of};
use crate::annotation::Annotation;
use crate::builder::{Declaration, Goal, Kind};
use crate::error::{AtLine, Located, quote};
use crate::limits;
use crate::predicates;
use crate::value::{IndexSet, Value};

impl Parser<'_> {
    pub(super) fn text_file(&mut self) -> Located<()> {
        loop {
            let line = self.lexer.line;
            if self.lexer.eat("constraint")? {
                self.constraint_item(line)?;
            } else if self.lexer.eat("predicate")? {
                self.predicate_item()?;
            } else if self.lexer.eat("solve")? {
                self.solve_item(line)?;
                return self.lexer.expect(";");
            } else if ["var", "array", "int", "bool", "float", "set"].iter().any(|word| self.lexer.is(word)) {
                self.declaration(line)?;
            } else {
                return self.lexer.unexpected("a declaration, a constraint or the solve item");
            }
            self.lexer.expect(";")?;
        }
    }

    /// A predicate's declaration says nothing that the table of predicates does not, so only its outline is checked.
    fn predicate_item(&mut self) -> Located<()> {
        self.name()?;
        self.lexer.expect("(")?;
        while !self.lexer.is(")") && !self.lexer.is(";") && self.lexer.token != Token::End {
            self.lexer.advance()?;
        }
        self.lexer.expect(")")
    }

    fn constraint_item(&mut self, line: u32) -> Located<()> {
        let form = predicates::find(self.peek_name()?).at(line)?;
        self.lexer.advance()?;
        let arguments = self.list("(", ")", Self::expression)?;
        let annotations = self.annotations()?;
        self.builder.constrain(form, &arguments, &annotations, line)
    }

    fn solve_item(&mut self, line: u32) -> Located<()> {
        let annotations = self.annotations()?;
        let goal = if self.lexer.eat("satisfy")? {
            Goal::Satisfy
        } else if self.lexer.eat("minimize")? {
            Goal::Minimize(self.scalar()?)
        } else if self.lexer.eat("maximize")? {
            Goal::Maximize(self.scalar()?)
        } else {
            return self.lexer.unexpected("`satisfy`, `minimize` or `maximize`");
        };
        self.builder.solve(goal, annotations, line);
        Ok(())
    }

    fn declaration(&mut self, line: u32) -> Located<()> {
        let length = if self.lexer.eat("array")? { Some(self.array_length()?) } else { None };
        let is_variable = self.lexer.eat("var")?;
        let kind = self.kind()?;
        self.lexer.expect(":")?;
        let name = self.name()?;
        let annotations = self.annotations()?;
        let value = if self.lexer.eat("=")? { Some(self.expression()?) } else { None };
        self.builder.declare(Declaration { name: &name, length, is_variable, kind, value, annotations }, line)
    }

    fn array_length(&mut self) -> Located<usize> {
        self.lexer.expect("[")?;
        let line = self.lexer.line;
        let indices: IndexSet = self.scalar()?.get().at(line)?;
        if indices.first != 1 {
            return Err("an array's indices must start at 1".to_owned()).at(line);
        }
        limits::ARRAY.check(indices.length).at(line)?;
        self.lexer.expect("]")?;
        self.lexer.expect("of")?;
        Ok(indices.length)
    }

    fn kind(&mut self) -> Located<Kind> {
        let is_set = self.lexer.eat("set")?;
        if is_set {
            self.lexer.expect("of")?;
        }
        let line = self.lexer.line;
        let kind = if self.lexer.eat("bool")? {
            Kind::Bool
        } else if self.lexer.eat("int")? {
            Kind::Int(None)
        } else if self.lexer.eat("float")? {
            Kind::Float(None)
        } else {
            match self.literal()? {
                Some(Value::Set(domain)) => Kind::Int(Some(domain)),
                Some(Value::FloatSet(domain)) => Kind::Float(Some(domain)),
                Some(value) => return value.mismatch("a type").at(line),
                None => return self.lexer.unexpected("a type"),
            }
        };
        Ok(match kind {
            Kind::Int(universe) if is_set => Kind::Set(universe),
            _ if is_set => Kind::Set(None),
            _ => kind,
        })
    }

    fn peek_name(&self) -> Located<&str> {
        let is_name = self.lexer.token == Token::Word && !self.lexer.text().starts_with(['-', '+']);
        if is_name { Ok(self.lexer.text()) } else { self.lexer.unexpected("a name") }
    }

    fn name(&mut self) -> Located<String> {
        if ["true", "false", "infinity"].contains(&self.peek_name()?) {
            return self.lexer.unexpected("a name");
        }
        let name = self.lexer.text().to_owned();
        self.lexer.advance()?;
        Ok(name)
    }

    fn expression(&mut self) -> Located<Value> {
        if self.lexer.is("[") { self.list("[", "]", Self::scalar).map(Value::array) } else { self.scalar() }
    }

    /// A literal, a name, or an element of a named array, which older FlatZinc allows.
    fn scalar(&mut self) -> Located<Value> {
        if let Some(value) = self.literal()? {
            return Ok(value);
        }
        if self.lexer.token != Token::Word {
            return self.lexer.unexpected("a value");
        }
        let value = self.names().get(self.lexer.text()).at(self.lexer.line)?;
        self.lexer.advance()?;
        if self.lexer.is("[") { self.subscript(&value) } else { Ok(value) }
    }

    fn subscript(&mut self, array: &Value) -> Located<Value> {
        let line = self.lexer.line;
        self.lexer.expect("[")?;
        let Token::Int(index) = self.lexer.token else { return self.lexer.unexpected("an index") };
        let position = usize::try_from(index).ok().and_then(|index| index.checked_sub(1));
        let elements = array.elements().at(line)?;
        let element = position.and_then(|position| elements.get(position));
        let element = element.ok_or_else(|| format!("the index {} is outside the array", quote(self.lexer.text())));
        self.lexer.advance()?;
        self.lexer.expect("]")?;
        element.cloned().at(line)
    }

    fn literal(&mut self) -> Located<Option<Value>> {
        if self.lexer.is("{") {
            let member = |parser: &mut Self| parser.bound().map(|member| (member.clone(), member));
            return Ok(Some(set_of(self.list("{", "}", member)?)));
        }
        Ok(match self.atom()? {
            Some(low @ (Value::Int(_) | Value::Float(_))) if self.lexer.eat("..")? => {
                Some(set_of([(low, self.bound()?)]))
            }
            atom => atom,
        })
    }

    fn annotations(&mut self) -> Located<Vec<Annotation>> {
        let mut annotations = Vec::new();
        while self.lexer.eat("::")? {
            self.peek_name()?;
            annotations.push(self.annotation()?);
        }
        Ok(annotations)
    }

    fn annotation(&mut self) -> Located<Annotation> {
        if self.lexer.is("[") {
            return self.list("[", "]", Self::annotation).map(Annotation::List);
        }
        if let Some(value) = self.literal()? {
            return Ok(Annotation::Literal(value));
        }
        let name = self.name()?;
        if self.lexer.is("[") {
            let array = self.names().get(&name).at(self.lexer.line)?;
            return self.subscript(&array).map(Annotation::Literal);
        }
        let arguments = if self.lexer.is("(") { self.list("(", ")", Self::annotation)? } else { Vec::new() };
        Ok(Annotation::Call(name, arguments))
    }
}
