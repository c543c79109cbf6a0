//! Bounds on the length of each run of equal values: a diagram whose state is the current run.

use crate::constraints::automata::spelled_by;
use crate::constraints::extension::diagram::Diagram;
use crate::constraints::intake::{constant, ints, named, require_distinct};
use crate::model::{BoolExpr, Domain, Integer, IntoIntExpr};

/// `xs` is made of runs of the values in `runs`, each of one of that value's lengths: `[(0, 1..=2), (1, 2..=5)]`. A run
/// is as long as it can be, and no other value occurs. It is domain consistent.
pub fn stretch(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    runs: impl IntoIterator<Item = (impl Integer, impl Into<Domain>)>,
) -> BoolExpr {
    named("stretch", || {
        let (xs, mut values, mut lengths) = (ints(xs), Vec::new(), Vec::<Domain>::new());
        for (value, allowed) in runs {
            values.push(constant(value)?);
            lengths.push(allowed.into());
        }
        require_distinct(&values)?;
        // A state is `length * kinds + kind`, and a length of 0 is the start.
        let kinds = values.len().max(1);
        let last_parts: Vec<_> = lengths.iter().map(|allowed| allowed.parts().last()).collect();
        let may_end = |state: usize| state < kinds || lengths[state % kinds].contains((state / kinds) as i64);
        let next = |state: usize, kind: usize| {
            let (last, length) = (last_parts[kind]?, (state / kinds) as i64);
            match state >= kinds && state % kinds == kind {
                false => may_end(state).then_some(kinds + kind),
                // There is no need to count on, once every longer run is allowed.
                true if length >= last.lo && last.hi >= xs.len() as i64 => Some(state),
                true => (length < last.hi).then_some(state + kinds),
            }
        };
        let moves = |state| (0..).zip(&values).filter_map(move |(kind, value)| Some((*value, next(state, kind)?)));
        let diagram = Diagram::unroll((0, xs.len()), moves, may_end, |_, _, _| Ok(Vec::new()))?;
        Ok(spelled_by(xs, diagram))
    })
}

#[test]
fn is_domain_consistent() {
    crate::harness::check(|case| {
        let xs = case.ints(0..=7, 0..=2);
        let runs: Vec<_> =
            (0..case.number(0..=6).min(3)).map(|x| (x, case.length(0..=2)..=case.length(1..=7))).collect();
        crate::harness::Claim::new(stretch(&xs, runs.clone()), move |v| {
            let is_allowed = |run: &[i64]| runs.get(run[0] as usize).is_some_and(|it| it.1.contains(&run.len()));
            v.of(&xs).chunk_by(|a, b| a == b).all(is_allowed)
        })
        .reaching(crate::constraints::Consistency::Domain)
    });
}
