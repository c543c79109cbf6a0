//! The compiler behind `cp::model!`. Use it through the `cp` crate.
//!
//! It runs in four stages: `parse` reads the tokens, `check` finds the mistakes that syntax alone shows, `lower`
//! rewrites each body into plain Rust, and `emit` wraps the bodies in their functions and solution types.
//!
//! The macro never decides which names are unknowns. It fixes the shape of each expression, and leaves the kind of
//! each leaf to the traits in `cp::__private`.

mod check;
mod emit;
mod lower;
mod parse;
mod site;
mod source_text;
mod syntax;

use proc_macro2::{TokenStream, TokenTree};

/// Compiles a model. The first token is the path of the `cp` crate, which `cp::model!` supplies.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let runtime = site::Runtime::new(tokens.next().into_iter().collect::<Vec<TokenTree>>());
    let mut errors = Vec::new();
    let program = parse::program(tokens.collect(), &mut errors);
    check::program(&program, &mut errors);
    emit::program(program, &runtime, errors).into()
}
