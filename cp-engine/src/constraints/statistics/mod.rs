//! Statistics of a list of integers, for balancing loads. Each is an expression, and is undefined on an empty list.

mod dispersion;

use dispersion::Dispersion;

use super::intake::ints;
use crate::model::{IntExpr, IntoIntExpr, RealExpr, sum};

/// The mean of `xs`, as a real.
pub fn mean(xs: impl IntoIterator<Item: IntoIntExpr>) -> RealExpr {
    let xs = ints(xs);
    let count = xs.len() as f64;
    sum(xs).as_real() / count
}

/// The variance of `xs`, as a real: the mean of the squared distances from their mean.
pub fn spread(xs: impl IntoIterator<Item: IntoIntExpr>) -> RealExpr {
    unscaled(ints(xs), Dispersion::Squared)
}

/// The mean of the distances of `xs` from their mean, as a real.
pub fn deviation(xs: impl IntoIterator<Item: IntoIntExpr>) -> RealExpr {
    unscaled(ints(xs), Dispersion::Absolute)
}

/// [`spread`] times the square of the length, which is an integer. It is 0 on an empty list.
pub fn scaled_spread(xs: impl IntoIterator<Item: IntoIntExpr>) -> IntExpr {
    Dispersion::Squared.expr(ints(xs))
}

/// [`deviation`] times the square of the length, which is an integer. It is 0 on an empty list.
pub fn scaled_deviation(xs: impl IntoIterator<Item: IntoIntExpr>) -> IntExpr {
    Dispersion::Absolute.expr(ints(xs))
}

fn unscaled(xs: Vec<IntExpr>, dispersion: Dispersion) -> RealExpr {
    let scale = (xs.len() as f64).powi(2);
    dispersion.expr(xs).as_real() / scale
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    /// The sum over the list of `f` of each distance from the mean, times the length.
    fn total(values: &[i64], f: fn(i64) -> i64) -> i64 {
        values.iter().map(|x| f(values.len() as i64 * x - values.iter().sum::<i64>())).sum()
    }

    #[test]
    fn the_most_level_list_bounds_the_result_and_the_members() {
        // Around a mean of 4, the most level list that has a 7 is 7, 3, 2.
        for (dispersion, at_seven) in [(Dispersion::Absolute, 18), (Dispersion::Squared, 42)] {
            let mut model = crate::Model::new();
            let xs = [(); 3].map(|()| model.int_var(0..=12));
            let result = model.define(dispersion.expr(ints(xs)));
            model.post(mean(xs).eq(4.0) & result.le(at_seven));
            let look = |model: &crate::Model| {
                let options = crate::Options::default().project([result]);
                let mut search = crate::Search::new(model.clone().into(), options).unwrap();
                search.propagate(|node| (node.min(result), node.max(xs[0]))).unwrap()
            };
            assert_eq!(look(&model), (0, 7), "{dispersion:?}");
            model.post(xs[0].eq(7));
            assert_eq!(look(&model), (at_seven, 7), "{dispersion:?}");
        }
    }

    #[test]
    fn the_scaled_forms_have_their_meaning() {
        check(|case| {
            let (xs, total_of_xs, limit) = (case.ints(0..=4, -2..=4), case.number(-2..=8), case.number(0..=30));
            let constraint = sum(&xs).eq(total_of_xs) & scaled_spread(&xs).le(limit);
            Claim::new(constraint, move |v| {
                let xs = v.of(&xs);
                xs.iter().sum::<i64>() == total_of_xs && total(&xs, |d| d * d) <= limit * xs.len() as i64
            })
        });
        check(|case| {
            let (xs, limit) = (case.ints(0..=4, -2..=4), case.number(0..=16));
            Claim::new(scaled_deviation(&xs).le(limit), move |v| total(&v.of(&xs), i64::abs) <= limit)
        });
    }
}
