//! Compiles and runs the examples in the manual, as doc tests.

#[cfg(doctest)]
#[doc = include_str!("language.md")]
struct Language;

#[cfg(doctest)]
#[doc = include_str!("minizinc.md")]
struct MiniZinc;
