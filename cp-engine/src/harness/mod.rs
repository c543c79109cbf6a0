//! The one test for every constraint: state its meaning on values and how to post it, and call [`check`].
//!
//! On seeded random cases, with the constraint posted, negated, reified and half-reified, it checks that
//!
//! 1. the solutions are exactly those of brute force, with learning on and off;
//! 2. every reason is true when given, and holds in every solution;
//! 3. the claimed level of consistency is reached;
//! 4. its linear form and its cuts allow every solution;
//! 5. the first two also hold for the lazy form that it takes when it is large;
//! 6. its violation is zero just when it holds, and is the same whether it is updated or computed anew.

mod audit;
mod case;
#[cfg(test)]
mod forms;
pub(crate) mod relaxed;
mod violations;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

#[cfg(test)]
pub(crate) use case::cartesian_product;
pub use case::{Arg, Case, Values};
#[cfg(test)]
pub(crate) use forms::agree;

use crate::constraints::Consistency;
use crate::{BoolExpr, IntoBoolExpr, Model, Options, Search};

/// A constraint, and what it should mean.
pub struct Claim {
    constraint: BoolExpr,
    meaning: Box<dyn Fn(&Values) -> bool>,
    level: Consistency,
}

impl Claim {
    /// `constraint` holds just when `meaning` says so.
    pub fn new(constraint: impl IntoBoolExpr, meaning: impl Fn(&Values) -> bool + 'static) -> Claim {
        Claim { constraint: constraint.into_bool_expr(), meaning: Box::new(meaning), level: Consistency::Value }
    }

    /// Also claims this level, for the posted constraint on distinct variables.
    #[must_use]
    pub fn reaching(self, level: Consistency) -> Claim {
        Claim { level, ..self }
    }
}

/// How the constraint is put in the model. The flag is a Boolean of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Usage {
    Posted,
    Negated,
    Reified,
    ImpliedByFlag,
    ImplyingFlag,
}

impl Usage {
    const ALL: [Usage; 5] = [Usage::Posted, Usage::Negated, Usage::Reified, Usage::ImpliedByFlag, Usage::ImplyingFlag];

    fn apply(self, constraint: BoolExpr, flag: crate::BoolVar) -> BoolExpr {
        match self {
            Usage::Posted => constraint & flag,
            Usage::Negated => !constraint & flag,
            Usage::Reified => flag.iff(constraint),
            Usage::ImpliedByFlag => flag.implies(constraint),
            Usage::ImplyingFlag => constraint.implies(flag),
        }
    }

    fn allows(self, holds: bool, flag: bool) -> bool {
        match self {
            Usage::Posted => holds && flag,
            Usage::Negated => !holds && flag,
            Usage::Reified => holds == flag,
            Usage::ImpliedByFlag => holds || !flag,
            Usage::ImplyingFlag => !holds || flag,
        }
    }
}

/// The cases of one check, unless `CP_CASES` asks for another number.
const CASES: u64 = 70;

/// Checks the claims that `build` makes on random cases. `CP_CASES` sets how many, and `CP_SEED` the first.
///
/// # Panics
/// On the first claim that is false, with the case.
pub fn check(build: impl Fn(&mut Case) -> Claim) {
    let (mut satisfied, mut violated) = (false, false);
    for seed in seeds(CASES) {
        let mut case = Case::new(seed);
        let claim = build(&mut case);
        let verdicts: Vec<(Values, bool)> =
            case.assignments().into_iter().map(|v| (v.clone(), (claim.meaning)(&v))).collect();
        satisfied |= verdicts.iter().any(|verdict| verdict.1);
        violated |= verdicts.iter().any(|verdict| !verdict.1);
        for usage in Usage::ALL {
            let _context = OnFailure(|| format!("CP_SEED={seed}, {usage:?}: {case:?}\n{:?}", claim.constraint));
            check_usage(&case, &claim, usage, &verdicts, seed);
        }
    }
    assert!(
        seeds(CASES).count() < 20 || (satisfied && violated),
        "the cases should include solutions and non-solutions"
    );
}

/// The seeds that `CP_SEED` and `CP_CASES` ask for. By default there are `count`, from 0.
pub(crate) fn seeds(count: u64) -> Range<u64> {
    let setting =
        |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let first = setting("CP_SEED", 0);
    first..first + setting("CP_CASES", count)
}

/// Checks the reasons that are given along random dives into `model`, which has just these `solutions`.
#[cfg(test)]
pub(crate) fn audit_reasons(model: &Model, solutions: &BTreeSet<Vec<i64>>, seed: u64) {
    let options = if seed % 4 == 3 { Options::default().with_shrunk_sizes(seed / 4) } else { Options::default() };
    audit::dive(model, solutions, (seed, options), None);
    relaxed::dive(model, solutions, seed);
    violations::walk(&Arc::new(model.clone()), solutions, seed);
}

fn check_usage(case: &Case, claim: &Claim, usage: Usage, verdicts: &[(Values, bool)], seed: u64) {
    let mut model = case.model.clone();
    let flag = model.bool_var();
    model.post(usage.apply(claim.constraint.clone(), flag));
    let model = Arc::new(model);
    let mut expected = BTreeSet::new();
    for (values, holds) in verdicts {
        for flag in [false, true].into_iter().filter(|flag| usage.allows(*holds, *flag)) {
            expected.insert([&values.0[..], &[flag.into()]].concat());
        }
    }
    check_solutions(&model, &expected, seed, Options::default());
    violations::walk(&model, &expected, seed);
    let level = if usage == Usage::Posted { case.attainable(claim.level) } else { Consistency::Value };
    audit::dive(
        &model,
        &expected,
        (seed, Options::default()),
        Some(&audit::Goal { level, case, meaning: &claim.meaning }),
    );
    if usage == Usage::Posted || usage == Usage::ALL[seed as usize % Usage::ALL.len()] {
        relaxed::dive(&model, &expected, seed);
        let as_large = || Options::default().with_shrunk_sizes(seed / 2);
        check_solutions(&model, &expected, seed, as_large());
        audit::dive(&model, &expected, (seed, as_large()), None);
    }
}

fn check_solutions(model: &Arc<Model>, expected: &BTreeSet<Vec<i64>>, seed: u64, options: Options) {
    for learning in [false, true] {
        let options = options.clone().learning(learning).presolve(learning == seed.is_multiple_of(2)).seed(seed);
        let found = enumerate(model, options);
        let distinct: BTreeSet<Vec<i64>> = found.iter().cloned().collect();
        assert_eq!(expected.difference(&distinct).next(), None, "a solution is missing; learning {learning}");
        assert_eq!(distinct.difference(expected).next(), None, "a solution is wrong; learning {learning}");
        assert_eq!(found.len(), distinct.len(), "a solution is repeated; learning {learning}");
    }
}

/// The values of the declared variables in each solution.
pub(crate) fn enumerate(model: &Arc<Model>, options: Options) -> Vec<Vec<i64>> {
    let mut search = Search::new(model.clone(), options.shrunk()).expect("the model is valid");
    let found = std::iter::from_fn(|| search.next_solution()).map(|solution| solution.values.integers).collect();
    assert!(search.is_exhausted());
    found
}

/// Prints a description of the case if the test fails.
pub(crate) struct OnFailure<F: Fn() -> String>(pub F);

impl<F: Fn() -> String> Drop for OnFailure<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", (self.0)());
        }
    }
}
