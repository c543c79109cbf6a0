//! Regular expressions over integers, compiled to Glushkov's automaton: a state for each place that reads a symbol.

use super::automaton::Machine;
use crate::constraints::intake::{Checked, constants, sorted_set};
use crate::model::Integer;

const MAX_ALPHABET: usize = 100_000;
const MAX_NESTING: usize = 100;
/// The most characters read, and states and transitions made, with repetitions written out.
const MAX_WORK: usize = 5_000_000;

/// A part of the expression: the states that can come first and last in it, and whether it matches nothing at all.
struct Fragment {
    first: Vec<usize>,
    last: Vec<usize>,
    optional: bool,
}

impl Fragment {
    const EMPTY: Fragment = Fragment { first: Vec::new(), last: Vec::new(), optional: true };
}

struct Parser {
    /// The characters other than spaces, with their positions from 1.
    text: Vec<(usize, char)>,
    at: usize,
    alphabet: Vec<i64>,
    /// By state: the symbols that lead to it. State 0 is the start.
    symbols: Vec<Vec<i64>>,
    transitions: Vec<(usize, i64, usize)>,
    depth: usize,
    work: usize,
}

pub(super) fn compile(pattern: &str, alphabet: impl IntoIterator<Item: Integer>) -> Checked<Machine> {
    let alphabet = constants(alphabet.into_iter().take(MAX_ALPHABET + 1))?;
    if alphabet.len() > MAX_ALPHABET {
        return Err(format!("the alphabet has over {MAX_ALPHABET} symbols"));
    }
    let text = (1..).zip(pattern.chars()).filter(|(_, character)| !character.is_whitespace()).collect();
    let (alphabet, symbols) = (sorted_set(alphabet), vec![Vec::new()]);
    let mut parser = Parser { text, at: 0, alphabet, symbols, transitions: Vec::new(), depth: 0, work: 0 };
    let accepting = parser.whole().map_err(|fault| {
        let position = parser.text.get(parser.at).map_or(pattern.chars().count() + 1, |next| next.0);
        format!("the regular expression, at character {position}: {fault}")
    })?;
    Machine::new(parser.symbols.len(), 0, accepting, parser.transitions)
}

impl Parser {
    fn peek(&self) -> Option<char> {
        self.text.get(self.at).map(|next| next.1)
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Checked<T> {
        Err(format!("expected {what}, found {}", self.peek().map_or("the end".into(), |found| format!("{found:?}"))))
    }

    fn close(&mut self, bracket: char) -> Checked<()> {
        if self.eat(bracket) { Ok(()) } else { self.expected(&format!("{bracket:?}")) }
    }

    fn spend(&mut self, work: usize) -> Checked<()> {
        self.work += work;
        if self.work > MAX_WORK { Err("it is too large with its repetitions written out".into()) } else { Ok(()) }
    }

    /// Gives the accepting states.
    fn whole(&mut self) -> Checked<Vec<usize>> {
        let body = self.alternatives()?;
        if self.peek().is_some() {
            return Err("this ')' closes nothing".into());
        }
        Ok(self.join(Fragment { first: Vec::new(), last: vec![0], optional: false }, body)?.last)
    }

    fn connect(&mut self, from: &[usize], to: &[usize]) -> Checked<()> {
        self.spend(to.len())?;
        for &to in to {
            self.spend(from.len() * self.symbols[to].len())?;
            let symbols = self.symbols[to].iter();
            self.transitions.extend(symbols.flat_map(|&symbol| from.iter().map(move |&from| (from, symbol, to))));
        }
        Ok(())
    }

    fn join(&mut self, mut a: Fragment, mut b: Fragment) -> Checked<Fragment> {
        self.connect(&a.last, &b.first)?;
        a.first.extend(b.first.iter().filter(|_| a.optional));
        self.spend(a.last.len())?;
        b.last.extend(a.last.iter().filter(|_| b.optional));
        Ok(Fragment { first: a.first, last: b.last, optional: a.optional && b.optional })
    }

    fn alternatives(&mut self) -> Checked<Fragment> {
        let mut union = Fragment { optional: false, ..Fragment::EMPTY };
        loop {
            let mut sequence = Fragment::EMPTY;
            while !matches!(self.peek(), None | Some('|' | ')')) {
                let next = self.repetition()?;
                sequence = self.join(sequence, next)?;
            }
            union.first.extend(sequence.first);
            union.last.extend(sequence.last);
            union.optional |= sequence.optional;
            if !self.eat('|') {
                return Ok(union);
            }
        }
    }

    /// Each copy of a repeated part needs states of its own, so it is parsed again.
    fn repetition(&mut self) -> Checked<Fragment> {
        let start = self.at;
        let mut copy = self.atom()?;
        let (least, most) = self.quantifier()?;
        let end = self.at;
        let copies = most.unwrap_or(least.max(1));
        if most.is_none() {
            self.connect(&copy.last, &copy.first)?;
        }
        // From the last copy backwards, so that `a{1,3}` is `a(a(a)?)?`.
        let mut tail = Fragment::EMPTY;
        for place in (0..copies).rev() {
            tail = self.join(copy, tail)?;
            tail.optional |= place >= least;
            if place == 0 {
                break;
            }
            self.at = start;
            self.spend(end - start)?;
            copy = self.atom()?;
        }
        self.at = end;
        Ok(tail)
    }

    fn quantifier(&mut self) -> Checked<(usize, Option<usize>)> {
        if let Some(found) = [('*', 0, None), ('+', 1, None), ('?', 0, Some(1))].iter().find(|it| self.eat(it.0)) {
            return Ok((found.1, found.2));
        }
        if !self.eat('{') {
            return Ok((1, Some(1)));
        }
        let least = self.number()?;
        let most = match self.eat(',') {
            true if self.peek() == Some('}') => None,
            true => Some(self.number()?),
            false => Some(least),
        };
        if most.is_some_and(|most| most < least) {
            return Err("the most repetitions are fewer than the least".into());
        }
        self.close('}').map(|()| (least, most))
    }

    fn number<T: std::str::FromStr>(&mut self) -> Checked<T> {
        let digits: String = self.text[self.at..].iter().map(|next| next.1).take_while(char::is_ascii_digit).collect();
        if digits.is_empty() {
            return self.expected("a number");
        }
        let number = digits.parse().map_err(|_| "the number is too large")?;
        self.at += digits.len();
        Ok(number)
    }

    fn atom(&mut self) -> Checked<Fragment> {
        if self.eat('(') {
            self.depth += 1;
            if self.depth > MAX_NESTING {
                return Err(format!("brackets are nested over {MAX_NESTING} deep"));
            }
            let inner = self.alternatives()?;
            self.depth -= 1;
            return self.close(')').map(|()| inner);
        }
        let symbols = match () {
            () if self.eat('.') => self.alphabet.clone(),
            () if self.eat('[') => self.class()?,
            () => vec![self.symbol()?],
        };
        self.spend(1 + symbols.len())?;
        self.symbols.push(symbols);
        let state = vec![self.symbols.len() - 1];
        Ok(Fragment { first: state.clone(), last: state, optional: false })
    }

    fn class(&mut self) -> Checked<Vec<i64>> {
        let (negated, mut ranges) = (self.eat('^'), Vec::new());
        while ranges.is_empty() || !self.eat(']') {
            let lo = self.symbol()?;
            let hi = if self.eat('-') { self.symbol()? } else { lo };
            if hi < lo {
                return Err(format!("the range from {lo} to {hi} is empty"));
            }
            ranges.push(lo..=hi);
        }
        self.spend(self.alphabet.len())?;
        let listed = crate::Domain::from_ranges(ranges);
        Ok(self.alphabet.iter().copied().filter(|symbol| listed.contains(*symbol) != negated).collect())
    }

    fn symbol(&mut self) -> Checked<i64> {
        let start = self.at;
        let symbol = if let Some(digit) = self.peek().and_then(|next| next.to_digit(10)) {
            self.at += 1;
            digit.into()
        } else if self.eat('<') {
            let number = if self.eat('-') { -self.number::<i64>()? } else { self.number()? };
            self.close('>').map(|()| number)?
        } else {
            return self.expected("a symbol");
        };
        if self.alphabet.binary_search(&symbol).is_err() {
            self.at = start;
            return Err(format!("{symbol} is not in the alphabet"));
        }
        Ok(symbol)
    }
}
