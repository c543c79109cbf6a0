//! Models that must compile without a warning: here `cp` has another name, the edition is an older one, and the lints
//! are strict.
#![deny(warnings, missing_docs, unused_qualifications, unused_results, clippy::pedantic)]
#![forbid(unsafe_code)]

use solver::prelude::*;

model! {
    /// Uses each construct of the language once, for the lints to see.
    pub fn everything(sizes: &[u32], limit: usize) -> Everything {
        var take: [0..=2; sizes.len()];
        var grid: [[bool; 2]; _ in sizes];
        var a, b, c, d, e: one_of([0, 1]);
        var pick: 0..sizes.len();
        let mut load = 0;
        for (take, size) in take.iter().zip(sizes) {
            load += size * take;
        }
        #[label("at most {limit}")]
        load <= limit;
        for i in 0..sizes.len() {
            if i > 0 && sizes[i - 1] > 2 {
                continue;
            }
            if take[i] > 0 {
                var spare: 0..=1;
                grid[i][spare];
            } else {
                !grid[i][0] ^ grid[i][1];
            }
        }
        let bonus = match limit {
            0 => 0,
            _ => (a * a - -b).abs().pow(2) + (c > d) as i64,
        };
        (if grid[pick][0] { sizes[pick] } else { 1 }) >= e;
        all_different([a, b, 2]) && (0..2).contains(&c);
        within(d, 1).implies(double(e) == take.iter().sum::<i64>());
        maximize load + bonus;
    }

    /// Whether `value` is no further than `radius` from zero.
    #[predicate]
    pub fn within(value: IntVar, radius: u8) {
        value.abs() <= radius;
    }

    /// Twice `value`.
    #[function]
    pub fn double(value: IntVar) -> IntVar {
        2 * value
    }
}

#[cfg(test)]
mod tests {
    use solver::prelude::*;

    fn count_of<S: solver::FromSolution>(problem: Result<Problem<S>, solver::Error>) -> usize {
        problem.unwrap().solver().solutions().count()
    }

    #[test]
    fn every_construct_solves() {
        let outcome = super::everything(&[3, 4], 7).unwrap().solve();
        assert_eq!(outcome.solution().unwrap().take, [1, 1]);
    }

    #[test]
    fn names_that_the_macro_also_uses() {
        struct Solution(i64);
        struct SolutionVariables;
        let (var, minimize) = (1, Solution(2));
        let problem = model! {
            var value, mode, kind, operands, model, r#type: 0..=1;
            let Solution(two) = minimize;
            let (left, branch) = (SolutionVariables, var);
            let SolutionVariables = left;
            var + value == two && mode + kind + operands + model + r#type == branch * rust!(1);
        };
        assert_eq!(count_of(problem), 5);
    }

    #[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
    mod without_the_preludes {
        #![no_implicit_prelude]
        struct Vec;
        struct Result;
        struct i64;
        struct Some;
        const value: u8 = 0;
        mod cp {}
        mod core {}
        macro_rules! format {
            () => {};
        }

        ::solver::model! {
            pub fn pair() -> Pair {
                var q: [0..=1; _ in 0..2];
                #[label("{value}")]
                (if q[0] > value { 1 } else { q[q[1]] }) == 1 || false;
            }
        }
    }

    #[test]
    fn shadowed_standard_names() {
        assert_eq!(count_of(without_the_preludes::pair()), 3);
    }

    #[test]
    fn inside_a_generic_function() {
        fn below<T: solver::Integer, const N: usize>(limits: [T; N]) -> usize {
            count_of(model! {
                var x: [0..limits[0]; N];
                for (x, limit) in x.iter().zip(limits) {
                    x < limit;
                }
                sum(&x) <= sum(limits);
            })
        }
        assert_eq!(below([3_u8, 2]), 6);
    }

    #[test]
    fn inside_a_closure() {
        let counts = [1, 2].map(|n| count_of(model! { var x: [0..=n; n]; }));
        assert_eq!(counts, [2, 9]);
    }

    #[test]
    fn inside_another_macro() {
        macro_rules! bounded {
            ($name:ident in $domain:expr, $factor:expr, $($rule:expr),*) => {
                model! { var $name: $domain; $($rule;)* $name * $factor < 12; }
            };
        }
        assert_eq!(count_of(bounded!(x in 0..=9, 1 + 1, x > 1, x != 3)), 3);
    }
}
