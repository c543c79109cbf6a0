//! A shape with its type erased: its spelling, and the function that posts its propagator.

use crate::arithmetic::{self as op, BinaryOperator, IntRange, Relation, UnaryOperator};
use crate::kernel::primitives::fused::{Demand, SLOTS};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Bounds, View};
use crate::model::expr::Operator;
use crate::model::{BoolExpr, ErrorKind, Handle, IntExpr, IntVar, IntoIntExpr};

pub(crate) type Post = fn(&mut Engine, &[View], Demand);

/// One step of a shape in postfix order. The operators are named as the shapes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Token {
    Variable(Handle),
    /// `None` if it does not fit.
    Constant(Option<i64>),
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    DivEuclid,
    RemEuclid,
    Pow,
    Min,
    Max,
    Neg,
    Abs,
    Square,
    First(usize),
    Again(usize),
}

impl Token {
    pub(crate) fn operator(self) -> Option<Operator> {
        Some(match self {
            Token::Mul => Operator::Mul,
            Token::Div => Operator::Div,
            Token::Rem => Operator::Rem,
            Token::DivEuclid => Operator::DivEuclid,
            Token::RemEuclid => Operator::RemEuclid,
            Token::Pow => Operator::Pow,
            _ => return None,
        })
    }

    fn arity(self) -> usize {
        match self {
            Token::Variable(_) | Token::Constant(_) => 0,
            Token::Neg | Token::Abs | Token::Square | Token::First(_) | Token::Again(_) => 1,
            _ => 2,
        }
    }

    fn is_marker(&self) -> bool {
        matches!(self, Token::First(_) | Token::Again(_))
    }
}

/// One expression, or the two sides of a comparison.
#[derive(Clone, Debug)]
pub(crate) struct Generated {
    tokens: Vec<Token>,
    post: Option<Post>,
}

/// A generated propagator that is ready to post.
pub(crate) struct Instance {
    pub leaves: Vec<View>,
    pub post: Post,
    /// The range of the last side.
    pub range: IntRange,
    /// Whether some values of the leaves make it undefined.
    pub partial: bool,
}

impl Generated {
    pub(super) fn new(tokens: Vec<Token>, post: Option<Post>) -> Generated {
        Generated { tokens, post }
    }

    /// Computes a value for each token from those of its operands, and gives those of the outermost.
    pub fn fold<T>(&self, mut step: impl FnMut(usize, Token, Option<T>, Option<T>) -> Option<T>) -> Option<Vec<T>> {
        let mut stack = Vec::with_capacity(4);
        for (index, &token) in self.tokens.iter().enumerate() {
            let b = if token.arity() == 2 { stack.pop() } else { None };
            let a = if token.arity() >= 1 { stack.pop() } else { None };
            stack.push(step(index, token, a, b)?);
        }
        Some(stack)
    }

    fn expand(&self) -> Vec<IntExpr> {
        let sides = self.fold(|_, token, a: Option<IntExpr>, b| {
            Some(match token {
                Token::Variable(handle) => IntVar(handle).into_int_expr(),
                Token::Constant(Some(value)) => value.into_int_expr(),
                Token::Constant(None) => IntExpr::invalid(ErrorKind::Overflow),
                Token::Add => a? + b?,
                Token::Sub => a? - b?,
                Token::Min => a?.min(b?),
                Token::Max => a?.max(b?),
                Token::Neg => -a?,
                Token::Abs => a?.abs(),
                Token::Square => a?.pow(2),
                Token::First(_) | Token::Again(_) => a?,
                _ => IntExpr::binary(token.operator()?, a?, b?),
            })
        });
        sides.expect("a shape gives each operator its operands")
    }

    /// The value of each side, unless one is undefined. `value` is asked for each of the variables in turn.
    pub fn sides(&self, mut value: impl FnMut(Handle) -> Option<i128>) -> Option<Vec<i128>> {
        self.fold(|_, token, a: Option<i128>, b| match token {
            Token::Variable(handle) => value(handle),
            Token::Constant(constant) => constant.map(i128::from),
            Token::Add => a?.checked_add(b?),
            Token::Sub => a?.checked_sub(b?),
            Token::Min => a.min(b),
            Token::Max => a.max(b),
            Token::Neg => a?.checked_neg(),
            Token::Abs => a?.checked_abs(),
            Token::Square => a?.checked_pow(2),
            Token::First(_) | Token::Again(_) => a,
            _ => token.operator()?.apply(a?, b?),
        })
    }

    /// Each side as text, given that of each of the variables.
    pub fn spell(&self, mut variables: impl Iterator<Item = String>) -> Vec<String> {
        let sides = self.fold(|_, token, a: Option<String>, b| {
            Some(match token {
                Token::Variable(_) => variables.next()?,
                Token::Constant(constant) => constant?.to_string(),
                Token::Add => format!("({} + {})", a?, b?),
                Token::Sub => format!("({} - {})", a?, b?),
                Token::Min => format!("{}.min({})", a?, b?),
                Token::Max => format!("{}.max({})", a?, b?),
                Token::Neg => format!("(-{})", a?),
                Token::Abs => format!("{}.abs()", a?),
                Token::Square => format!("{}.pow(2)", a?),
                Token::First(_) | Token::Again(_) => a?,
                _ => format!("({})", token.operator()?.spell(&a?, &b?)),
            })
        });
        sides.expect("a valid shape has all its operands")
    }

    /// The one expression, as a tree.
    pub fn expand_value(&self) -> IntExpr {
        self.expand().remove(0)
    }

    /// The comparison, as a tree.
    pub fn expand_comparison(&self, relation: Relation) -> BoolExpr {
        let mut sides = self.expand();
        let right = sides.remove(1);
        sides.remove(0).compare(relation, right)
    }

    /// The variables, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = IntVar> {
        self.tokens
            .iter()
            .filter_map(|token| if let Token::Variable(handle) = token { Some(IntVar(*handle)) } else { None })
    }

    /// Prepares the propagator, given a view for each of the [`variables`](Generated::variables). It is `None` if a
    /// subterm could leave the range, or if the marks on repeated subterms are wrong.
    pub fn instantiate(&self, views: &[View], store: &impl Bounds) -> Option<Instance> {
        /// A subterm: its range, its first token, and the number of leaves before it.
        struct Part(IntRange, usize, usize);
        let (mut views, mut leaves, mut partial) = (views.iter(), Vec::new(), false);
        let mut slots: [Option<&[Token]>; SLOTS] = [None; SLOTS];
        let unmarked = |tokens: &[Token]| tokens.iter().copied().filter(|token| !token.is_marker()).collect::<Vec<_>>();
        let sides = self.fold(|index, token, a: Option<Part>, b| {
            let Some(Part(a, start, before)) = a else {
                let leaf = if let Token::Constant(value) = token { View::constant(value?) } else { *views.next()? };
                leaves.push(leaf);
                return Some(Part(store.range(leaf), index, leaves.len() - 1)).filter(|part| part.0.fits());
            };
            let (spelling, b) = (&self.tokens[start..index], b.map_or(a, |part| part.0));
            let range = match token {
                Token::Add => op::Sum::forward(a, b),
                Token::Sub => op::Difference::forward(a, b),
                Token::Min => op::Minimum::forward(a, b),
                Token::Max => op::Maximum::forward(a, b),
                Token::Neg => -a,
                Token::Abs => a.abs(),
                Token::Square => op::Squaring::forward(a),
                Token::First(slot) => slots[slot].replace(spelling).is_none().then_some(a)?,
                Token::Again(slot) => {
                    leaves.truncate(before);
                    let computes_nothing = !spelling.iter().any(|token| matches!(token, Token::First(_)));
                    (computes_nothing && unmarked(slots[slot]?) == unmarked(spelling)).then_some(a)?
                }
                _ => {
                    let (range, undefined) = token.operator()?.range(a, b);
                    partial |= undefined;
                    range.non_empty()?
                }
            };
            range.fits().then_some(Part(range, start, before))
        })?;
        Some(Instance { leaves, post: self.post?, range: sides.last()?.0, partial })
    }
}
