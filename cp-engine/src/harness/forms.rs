//! Cross-checks on cases that are too large for brute force.

use std::sync::Arc;

use super::{Case, OnFailure, enumerate, seeds};
use crate::{BoolExpr, Options};

/// Checks that the `forms` ways in which `build` can state a random constraint have the same solutions.
pub(crate) fn agree(forms: usize, build: impl Fn(&mut Case, usize) -> BoolExpr) {
    let mut total = 0;
    for seed in seeds(20) {
        let solutions = |form: usize, options: Options| {
            let mut case = Case::new(seed);
            let constraint = build(&mut case, form);
            case.model.post(constraint);
            let mut found = enumerate(&Arc::new(case.model), options.learning(true));
            found.sort_unstable();
            found
        };
        let _context = OnFailure(|| format!("seed {seed}"));
        let expected = solutions(0, Options::default());
        assert!(solutions(0, Options::default().with_shrunk_sizes(seed)) == expected, "the lazy form differs");
        (1..forms).for_each(|form| {
            assert!(solutions(form, Options::default()) == expected, "form {form} differs from form 0")
        });
        total += expected.len();
    }
    assert!(total > 0, "the cases should include solutions");
}
