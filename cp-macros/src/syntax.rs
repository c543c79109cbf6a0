//! Questions about an expression that its syntax answers.

use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::{BinOp, Block, Expr, Ident, Lit, Macro, Stmt, Type, UnOp};

/// Methods that change a collection. As statements they are plain Rust, whatever they return.
const MUTATING_METHODS: &[&str] = &[
    "append",
    "clear",
    "drain",
    "extend",
    "extend_from_slice",
    "get_or_insert",
    "get_or_insert_with",
    "insert",
    "next",
    "or_default",
    "or_insert",
    "or_insert_with",
    "pop",
    "pop_back",
    "pop_first",
    "pop_front",
    "pop_last",
    "push",
    "push_back",
    "push_front",
    "push_str",
    "remove",
    "replace",
    "retain",
    "swap",
    "swap_remove",
    "take",
    "truncate",
];

/// Methods whose type often comes from where the result goes, so that it cannot be inspected on the way.
const INFERRED_METHODS: &[&str] =
    &["collect", "expect", "into", "parse", "partition", "product", "sum", "try_into", "unwrap", "unzip"];

const DIVERGING_MACROS: &[&str] = &["panic", "todo", "unimplemented", "unreachable"];

pub const INTEGER_TYPES: &[&str] =
    &["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

pub fn is_one_of(name: &Ident, names: &[&str]) -> bool {
    names.iter().any(|candidate| name == candidate)
}

pub fn is_mutating_method(name: &Ident) -> bool {
    is_one_of(name, MUTATING_METHODS)
}

pub fn is_macro(call: &Macro, names: &[&str]) -> bool {
    call.path.segments.last().is_some_and(|last| is_one_of(&last.ident, names))
}

/// The expression inside any parentheses.
pub fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Group(inner) => bare(&inner.expr),
        _ => expr,
    }
}

pub fn as_name(expr: &Expr) -> Option<&Ident> {
    match bare(expr) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// The variable that a place, or a chain of method calls, starts from.
pub fn root_name(expr: &Expr) -> Option<&Ident> {
    match bare(expr) {
        Expr::Index(index) => root_name(&index.expr),
        Expr::Field(field) => root_name(&field.base),
        Expr::MethodCall(call) => root_name(&call.receiver),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => root_name(&unary.expr),
        other => as_name(other),
    }
}

/// The last name in a type's path, if it takes no arguments.
pub fn type_name(ty: &Type) -> Option<&Ident> {
    match ty {
        Type::Group(inner) => type_name(&inner.elem),
        Type::Path(path) => path.path.segments.last().filter(|last| last.arguments.is_none()).map(|last| &last.ident),
        _ => None,
    }
}

pub fn is_arithmetic(op: &BinOp) -> bool {
    matches!(op, BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_) | BinOp::Rem(_))
}

pub fn is_comparison(op: &BinOp) -> bool {
    matches!(op, BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_))
}

pub fn is_shift(op: &BinOp) -> bool {
    matches!(op, BinOp::Shl(_) | BinOp::Shr(_))
}

pub fn is_bitwise(op: &BinOp) -> bool {
    matches!(op, BinOp::BitAnd(_) | BinOp::BitOr(_) | BinOp::BitXor(_))
}

pub fn is_lazy(op: &BinOp) -> bool {
    matches!(op, BinOp::And(_) | BinOp::Or(_))
}

/// The two sides of `=`, `+=` and the like.
pub fn as_assignment(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match expr {
        Expr::Assign(assign) => Some((&assign.left, &assign.right)),
        Expr::Binary(binary) => {
            let kinds = [is_arithmetic, is_comparison, is_shift, is_bitwise, is_lazy];
            (!kinds.iter().any(|is_kind| is_kind(&binary.op))).then_some((&binary.left, &binary.right))
        }
        _ => None,
    }
}

/// Whether this is arithmetic on integer literals without a suffix, whose type is ours to choose.
pub fn is_untyped_integer(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(literal) => matches!(&literal.lit, Lit::Int(integer) if integer.suffix().is_empty()),
        Expr::Unary(unary) => matches!(unary.op, UnOp::Neg(_)) && is_untyped_integer(&unary.expr),
        Expr::Binary(binary) => {
            (is_arithmetic(&binary.op) || is_shift(&binary.op))
                && is_untyped_integer(&binary.right)
                && is_untyped_integer(&binary.left)
        }
        _ => false,
    }
}

pub fn is_literal(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(_) => true,
        Expr::Unary(unary) if matches!(bare(&unary.expr), Expr::Lit(_)) => true,
        other => is_untyped_integer(other),
    }
}

/// The value of an integer literal, or of a negated one.
pub fn integer_value(expr: &Expr) -> Option<i128> {
    match bare(expr) {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(integer), .. }) => integer.base10_parse().ok(),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => integer_value(&unary.expr).map(|value| -value),
        _ => None,
    }
}

/// Whether evaluating this twice in a row surely gives the same value, and does nothing else.
pub fn is_pure(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(field) => is_pure(&field.base),
        Expr::Index(index) => is_pure(&index.expr) && is_pure(&index.index),
        Expr::Unary(unary) => is_pure(&unary.expr),
        Expr::Cast(cast) => is_pure(&cast.expr),
        whole @ Expr::Binary(binary) => {
            as_assignment(whole).is_none() && is_pure(&binary.left) && is_pure(&binary.right)
        }
        Expr::MethodCall(call) => {
            is_arithmetic_method(call) && is_pure(&call.receiver) && call.args.iter().all(is_pure)
        }
        _ => false,
    }
}

pub fn is_arithmetic_method(call: &syn::ExprMethodCall) -> bool {
    let names: &[&str] = match call.args.len() {
        0 => &["abs"],
        1 => &["abs_diff", "div_euclid", "max", "min", "pow", "rem_euclid"],
        2 => &["clamp"],
        _ => &[],
    };
    (call.turbofish.is_none() && is_one_of(&call.method, names)) || is_real_method(call)
}

/// Whether this is a method of `f64` that unknown reals have, and integers lack.
pub fn is_real_method(call: &syn::ExprMethodCall) -> bool {
    let names = match call.args.len() {
        0 => "acos acosh asin asinh atan atanh cos cosh exp exp2 ln log10 log2 recip signum sin sinh sqrt tan tanh",
        1 => "atan2 hypot powf powi",
        _ => "",
    };
    call.turbofish.is_none() && names.split(' ').any(|name| call.method == name)
}

/// The text of a float literal, or of a negated one.
pub fn float_text(expr: &Expr) -> Option<String> {
    match bare(expr) {
        Expr::Lit(syn::ExprLit { lit: Lit::Float(float), .. }) => Some(float.base10_digits().into()),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            float_text(&unary.expr).map(|text| text.strip_prefix('-').map_or_else(|| format!("-{text}"), String::from))
        }
        _ => None,
    }
}

/// Whether the text of a float has more significant digits than an `f64` is sure to keep.
pub fn is_long_float(text: &str) -> bool {
    let digits: String = text.chars().take_while(|c| !matches!(c, 'e' | 'E')).filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').len() > f64::DIGITS as usize
}

/// Whether a method's receiver is a fresh value, such as an iterator, which can be moved without changing anything.
pub fn is_temporary(receiver: &Expr) -> bool {
    matches!(bare(receiver), Expr::MethodCall(_) | Expr::Range(_))
}

/// The expression that gives a block its value.
pub fn tail(block: &Block) -> Option<&Expr> {
    match block.stmts.last() {
        Some(Stmt::Expr(expr, None)) => Some(expr),
        _ => None,
    }
}

pub fn diverges(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) => true,
        Expr::Macro(call) => is_macro(&call.mac, DIVERGING_MACROS),
        Expr::Block(inner) => inner.label.is_none() && block_diverges(&inner.block),
        _ => false,
    }
}

pub fn block_diverges(block: &Block) -> bool {
    match block.stmts.last() {
        Some(Stmt::Expr(expr, _)) => diverges(expr),
        Some(Stmt::Macro(call)) => is_macro(&call.mac, DIVERGING_MACROS),
        _ => false,
    }
}

/// Whether this gives `()`, because every path through it ends in a statement.
pub fn is_unit(expr: &Expr) -> bool {
    let block_is_unit = |block| tail(block).is_none_or(is_unit) && !block_diverges(block);
    match expr {
        Expr::ForLoop(_) | Expr::While(_) => true,
        Expr::Block(inner) => inner.label.is_none() && block_is_unit(&inner.block),
        Expr::If(branch) => {
            branch.else_branch.as_ref().is_none_or(|(_, other)| block_is_unit(&branch.then_branch) || is_unit(other))
        }
        Expr::Match(choice) => choice.arms.iter().any(|arm| is_unit(&arm.body)),
        other => as_assignment(other).is_some(),
    }
}

/// Whether this may be a number or a Boolean, with a type that does not come from where its value goes.
pub fn may_be_scalar(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(literal) => matches!(literal.lit, Lit::Int(_) | Lit::Float(_) | Lit::Bool(_)),
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Unary(_) | Expr::Cast(_) => true,
        whole @ Expr::Binary(_) => as_assignment(whole).is_none(),
        Expr::Call(call) => is_function(&call.func) || conversion_target(call).is_some(),
        Expr::MethodCall(call) => call.turbofish.is_some() || !is_one_of(&call.method, INFERRED_METHODS),
        Expr::Block(inner) => tail(&inner.block).is_some_and(may_be_scalar),
        Expr::If(branch) => {
            tail(&branch.then_branch).is_some_and(may_be_chosen)
                && branch.else_branch.as_ref().is_some_and(|(_, other)| may_be_chosen(other))
        }
        Expr::Match(choice) => choice.arms.iter().all(|arm| diverges(&arm.body) || may_be_scalar(&arm.body)),
        _ => false,
    }
}

/// Whether an unknown condition may choose this: a scalar, or a borrowed set.
fn may_be_chosen(branch: &Expr) -> bool {
    match bare(branch) {
        Expr::Block(inner) => tail(&inner.block).is_some_and(may_be_chosen),
        Expr::Reference(borrow) => borrow.mutability.is_none() && is_pure(&borrow.expr) && !is_literal(&borrow.expr),
        other => may_be_scalar(other),
    }
}

/// Whether a callee is a free function or a closure, and not a constructor or an associated function.
pub fn is_function(callee: &Expr) -> bool {
    let Expr::Path(callee) = bare(callee) else { return false };
    let is_lowercase = |name: &Ident| !name.to_string().starts_with(char::is_uppercase);
    callee.qself.is_none()
        && callee.path.segments.iter().all(|part| is_lowercase(&part.ident) && !is_one_of(&part.ident, INTEGER_TYPES))
}

/// The `i64` of `i64::from(value)`.
pub fn conversion_target(call: &syn::ExprCall) -> Option<&Ident> {
    let Expr::Path(callee) = bare(&call.func) else { return None };
    match callee.path.segments.iter().collect::<Vec<_>>()[..] {
        [ty, from] if from.ident == "from" && is_one_of(&ty.ident, INTEGER_TYPES) && call.args.len() == 1 => {
            Some(&ty.ident)
        }
        _ => None,
    }
}

/// Whether a condition binds names, which makes it plain Rust.
pub fn has_let(condition: &Expr) -> bool {
    match condition {
        Expr::Let(_) => true,
        Expr::Binary(binary) if is_lazy(&binary.op) => has_let(&binary.left) || has_let(&binary.right),
        _ => false,
    }
}

/// Equal for equal tokens that mean the same: an `x` written in a `macro_rules!` is not its caller's `x`.
pub fn identity(node: &impl ToTokens) -> String {
    let describe = |token| match token {
        TokenTree::Ident(name) => format!("{name}{:?}", name.span().located_at(Span::call_site())),
        TokenTree::Group(group) => format!("{:?}({})", group.delimiter(), identity(&group.stream())),
        other => format!("{other} "),
    };
    node.to_token_stream().into_iter().map(describe).collect()
}
