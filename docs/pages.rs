//! Compiles and runs the examples in the manual, as doc tests.

#[cfg(doctest)]
#[doc = include_str!("language.md")]
struct Language;

#[cfg(doctest)]
#[doc = include_str!("minizinc.md")]
struct MiniZinc;

#[cfg(doctest)]
#[doc = include_str!("search.md")]
struct Search;

#[cfg(doctest)]
#[doc = include_str!("parameters.md")]
struct Parameters;

#[cfg(doctest)]
#[doc = include_str!("presolve.md")]
struct Presolve;

#[cfg(doctest)]
#[doc = include_str!("relaxation.md")]
struct Relaxation;

#[cfg(doctest)]
#[doc = include_str!("local-search.md")]
struct LocalSearch;

#[cfg(doctest)]
#[doc = include_str!("explanations.md")]
struct Explanations;

#[cfg(doctest)]
#[doc = include_str!("generated.md")]
struct Generated;

#[cfg(doctest)]
#[doc = include_str!("constraints.md")]
struct Constraints;

#[cfg(doctest)]
#[doc = include_str!("reals.md")]
struct Reals;

#[cfg(doctest)]
#[doc = include_str!("sets-and-graphs.md")]
struct SetsAndGraphs;

#[cfg(doctest)]
#[doc = include_str!("observing.md")]
struct Observing;

#[cfg(doctest)]
#[doc = include_str!("lab.md")]
struct Lab;

#[cfg(doctest)]
#[doc = include_str!("tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("storing.md")]
struct Storing;

#[cfg(doctest)]
#[doc = include_str!("adding-a-constraint.md")]
struct AddingAConstraint;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
