//! Arithmetic expressions as types, for generated code.
//!
//! `model!` turns `a * b + c` into an `Add<Mul<IntVar, IntVar>, IntVar>`. If the type is linear, it becomes a linear
//! constraint. Otherwise the compiler generates a propagator for it.

mod generated;

use generated::Post;
#[doc(hidden)]
pub use generated::Token;
pub(crate) use generated::{Generated, Instance};

use super::expr::{BoolNode, IntNode};
use super::{BoolExpr, IntExpr, IntVar, Integer, IntoIntExpr};
use crate::arithmetic as op;
pub use crate::arithmetic::Relation;
use crate::kernel::primitives::fused::{self, Binary, Computed, Fixed, Leaf, Node, Recalled, Unary};

/// An expression whose form is its type.
pub trait Shape: Copy + IntoIntExpr + Send + Sync + 'static {
    #[doc(hidden)]
    type Node: Node;
    #[doc(hidden)]
    const CONSTANT: bool = false;
    #[doc(hidden)]
    const LINEAR: bool = false;

    /// Writes it out, each operator after its operands.
    #[doc(hidden)]
    fn spell(self, tokens: &mut Vec<Token>);
}

/// `left relation right`. It is false if either side is undefined.
pub fn compare<L: Shape, R: Shape>(left: L, relation: Relation, right: R) -> BoolExpr {
    let mut tokens = Vec::with_capacity(16);
    left.spell(&mut tokens);
    right.spell(&mut tokens);
    // No propagator is compiled for a linear shape.
    let post: Option<Post> =
        if const { L::LINEAR && R::LINEAR } { None } else { Some(fused::post::<L::Node, R::Node>) };
    let generated = Generated::new(tokens, post);
    match post {
        Some(_) => BoolExpr::of_node(BoolNode::Generated(Box::new(generated), relation)),
        None => generated.expand_comparison(relation),
    }
}

fn value_of<S: Shape>(shape: S) -> IntExpr {
    let mut tokens = Vec::new();
    shape.spell(&mut tokens);
    let post: Option<Post> = if const { S::LINEAR } { None } else { Some(fused::post::<S::Node, Leaf>) };
    let generated = Generated::new(tokens, post);
    match post {
        Some(_) => IntExpr::of_node(IntNode::Generated(generated)),
        None => generated.expand_value(),
    }
}

impl Shape for IntVar {
    type Node = Leaf;
    const LINEAR: bool = true;

    fn spell(self, tokens: &mut Vec<Token>) {
        tokens.push(Token::Variable(self.0));
    }
}

/// A known integer.
#[derive(Clone, Copy, Debug)]
pub struct Constant(Option<i64>);

impl Constant {
    /// `value`. One that does not fit in an `i64` is an error where it is used.
    pub fn new(value: impl Integer) -> Constant {
        Constant(value.to_i128().try_into().ok())
    }
}

impl Shape for Constant {
    type Node = Fixed;
    const CONSTANT: bool = true;
    const LINEAR: bool = true;

    fn spell(self, tokens: &mut Vec<Token>) {
        tokens.push(Token::Constant(self.0));
    }
}

#[diagnostic::do_not_recommend]
impl IntoIntExpr for Constant {
    fn into_int_expr(self) -> IntExpr {
        value_of(self)
    }
}

macro_rules! operators {
    ($($doc:literal $name:ident<$($operand:ident $field:tt),*>: $node:ident<$operator:ident>, linear if $linear:expr;)*) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<$($operand),*>($(pub $operand),*);

        impl<$($operand: Shape),*> Shape for $name<$($operand),*> {
            type Node = $node<op::$operator, $($operand::Node),*>;
            const CONSTANT: bool = $linear $(&& $operand::CONSTANT)*;
            const LINEAR: bool = $linear $(&& $operand::LINEAR)*;

            fn spell(self, tokens: &mut Vec<Token>) {
                $(self.$field.spell(tokens);)*
                tokens.push(Token::$name);
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($operand: Shape),*> IntoIntExpr for $name<$($operand),*> {
            fn into_int_expr(self) -> IntExpr {
                value_of(self)
            }
        }
    )*};
}

operators! {
    "`a + b`." Add<A 0, B 1>: Binary<Sum>, linear if true;
    "`a - b`." Sub<A 0, B 1>: Binary<Difference>, linear if true;
    "`a * b`." Mul<A 0, B 1>: Binary<Product>, linear if A::CONSTANT || B::CONSTANT;
    "`a / b`." Div<A 0, B 1>: Binary<Quotient>, linear if false;
    "`a % b`." Rem<A 0, B 1>: Binary<Remainder>, linear if false;
    "`a.div_euclid(b)`." DivEuclid<A 0, B 1>: Binary<DivEuclid>, linear if false;
    "`a.rem_euclid(b)`." RemEuclid<A 0, B 1>: Binary<RemEuclid>, linear if false;
    "`a.pow(b)`." Pow<A 0, B 1>: Binary<Power>, linear if false;
    "`a.min(b)`." Min<A 0, B 1>: Binary<Minimum>, linear if false;
    "`a.max(b)`." Max<A 0, B 1>: Binary<Maximum>, linear if false;
    "`-a`." Neg<A 0>: Unary<Negation>, linear if true;
    "`a.abs()`." Abs<A 0>: Unary<Absolute>, linear if false;
    "`a * a`." Square<A 0>: Unary<Squaring>, linear if false;
}

macro_rules! repeats {
    ($($doc:literal $name:ident: $node:ty;)*) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<const K: usize, A>(pub A);

        impl<const K: usize, A: Shape> Shape for $name<K, A> {
            type Node = $node;
            const CONSTANT: bool = A::CONSTANT;
            const LINEAR: bool = A::LINEAR;

            fn spell(self, tokens: &mut Vec<Token>) {
                const { assert!(K < fused::SLOTS) };
                self.0.spell(tokens);
                tokens.push(Token::$name(K));
            }
        }

        #[diagnostic::do_not_recommend]
        impl<const K: usize, A: Shape> IntoIntExpr for $name<K, A> {
            fn into_int_expr(self) -> IntExpr {
                value_of(self)
            }
        }
    )*};
}

repeats! {
    "The leftmost use of a repeated subterm, which is computed once, into slot `K < 8`." First: Computed<K, A::Node>;
    "A later use of the subterm in slot `K`. If it is not the same, the expression is decomposed." Again: Recalled<K>;
}
