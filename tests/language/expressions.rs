use std::collections::HashSet;

use cp::prelude::*;

use crate::{as_in_rust, means};

#[test]
fn arithmetic() {
    as_in_rust!(|x, y| 3 * x - y + 1 == -y * 2);
    as_in_rust!(|x, y| x * x - x * y <= (x - y).abs());
    as_in_rust!(|x, y| x / 2 + x % 3 == y);
    as_in_rust!(|x, y| x.div_euclid(-3) + x.rem_euclid(3) == y);
    as_in_rust!(|x, y| x.pow(3) > y.pow(2).max(x).min(9));
    as_in_rust!(|x, y| 2.max(x) == y);
    as_in_rust!(|x, y| x.abs_diff(y) == 3);
    as_in_rust!(|x, y| (x + y) * (x + y) - (x + y) / 2 > x);
}

#[test]
fn logic() {
    as_in_rust!(|x, y| x > 0 && y > 0 || !(x < y));
    as_in_rust!(|x, y| (x > 0) ^ (y > 0) | (x == 4) & (y == 4));
    as_in_rust!(|x, y| (x > 0) == (y > 1));
    as_in_rust!(|x, y| (x > 0) != (y > 1));
    means!(
        |x, y| {
            (x > 0).implies(y > x);
        },
        x <= 0 || y > x
    );
    means!(
        |x, y| {
            (x > 0).iff(y > x);
        },
        (x > 0) == (y > x)
    );
    means!(
        |x, y| {
            let known = false;
            known.implies(x > 0) && (!known).implies(y > 0) && known != (x > 2);
        },
        y > 0 && x > 2
    );
}

#[test]
#[allow(clippy::bool_comparison)]
fn booleans_are_ordered() {
    as_in_rust!(|x, y| (x > 0) < (y > 0));
    as_in_rust!(|x, y| (x > 0) <= (y > 0));
    as_in_rust!(|x, y| (x > 0) > (y > 0));
    as_in_rust!(|x, y| (x > 0) >= (y > 0));
    as_in_rust!(|x, y| true == (x > y));
}

#[test]
fn casts() {
    as_in_rust!(|x, y| (x > 3) as i64 + i64::from(y < 0) == 1);
    means!(
        |x, y| {
            x as u8 == (y * 100) as usize - 301;
        },
        x == y * 100 - 301
    );
}

#[test]
fn constants_of_any_integer_type() {
    let (a, b, c, d) = (2_u8, 3_usize, -1_i128, &&4_u64);
    means!(
        |x, y| {
            a * x + b == &y * c + d;
        },
        2 * x + 3 == 4 - y
    );
}

#[test]
fn known_arithmetic_beside_unknowns_is_exact() {
    let (i, j, byte, big) = (1_usize, 3_u32, 200_u8, i32::MAX);
    means!(
        |x, y| {
            x - y == i - j;
        },
        x - y == -2
    );
    means!(
        |x, y| {
            (byte + byte) / 100 * x == -j + y + 2.pow(i) * (i - j).abs().min(j * j);
        },
        4 * x == y + 1
    );
    means!(
        |x, y| {
            big * big * x > big.pow(2) + y;
        },
        x > 1 || x == 1 && y < 0
    );
}

#[test]
fn large_literals_are_not_i32() {
    means!(
        |x, y| {
            x * 5_000_000_000 > (1 << 33) + y;
        },
        x >= 2
    );
    means!(
        |x, y| {
            1_000_000 * 1_000_000 * x == -2_000_000_000_000 && y == 0;
        },
        x == -2 && y == 0
    );
}

#[test]
fn an_undefined_term_falsifies_the_nearest_condition() {
    as_in_rust!(|x, y| y == 0 || x / y > 1);
    means!(
        |x, y| {
            x / y <= 9;
        },
        y != 0
    );
    means!(
        |x, y| {
            !(x % y == 0);
        },
        y == 0 || x % y != 0
    );
    means!(
        |x, y| {
            x.pow(y) >= -999;
        },
        y >= 0
    );
    means!(
        |x, y| {
            let unused = x / y;
            let _ = unused;
        },
        true
    );
    means!(
        |x, y| {
            let ratio = x / y;
            ratio == 2 || x == 0;
        },
        x == 0 || x.checked_div(y) == Some(2)
    );
    means!(
        |x, y| {
            x / 0 == y || x == 1;
        },
        x == 1
    );
}

#[test]
fn aggregates() {
    means!(
        |x, y| {
            sum([x, y, 1]) == product([x, y]);
        },
        x + y + 1 == x * y
    );
    means!(
        |x, y| {
            max([x, -y, 0]) - min([x, y]) == 3;
        },
        x.max(-y).max(0) - x.min(y) == 3
    );
    means!(
        |x, y| {
            all([x > 0, true, y > 0]) || !any([x > -3, y > -3]);
        },
        x > 0 && y > 0 || x <= -3 && y <= -3
    );
    means!(
        |x, y| {
            count((0..3).map(|k| x > k)) == y;
        },
        x.clamp(0, 3) == y
    );
    means!(
        |x, y| {
            all_different([x, y, 0]) == (x > 0);
        },
        (x != y && x != 0 && y != 0) == (x > 0)
    );
}

#[test]
fn methods_of_iterators() {
    as_in_rust!(|x, y| [x, y].into_iter().all(|v| v > 0) || (1..3).any(|k| k * x == y));
    as_in_rust!(|x, y| (0..9).all(|k| k < 2 && [x, y][k] > 0) || (0..0).any(|k| x > k) || x == y);
    as_in_rust!(|x, y| [x, y].iter().zip([2, 3]).map(|(v, w)| w * v).sum::<i64>() == 1);
    means!(
        |x, y| {
            [x, y].iter().product() == [x, y].into_iter().sum();
        },
        x * y == x + y
    );
}

#[test]
fn membership() {
    let (set, list) = (HashSet::from([1_i64, -3]), vec![0_i64, 1, 4]);
    as_in_rust!(|x, y| set.contains(&x) || (0..2).contains(&(x + y)) && !list.contains(&y));
    means!(
        |x, y| {
            (x + y).is_in(1..=2);
        },
        x + y == 1 || x + y == 2
    );
}

#[test]
fn named_expressions_need_no_clone() {
    means!(
        |x, y| {
            let (total, both) = (sum([x, y]), x > 0 && y > 0);
            let terms: Vec<_> = (1..3).map(|k| sum([k * x, y])).collect();
            let twice = |v| v + v;
            both || total == 0;
            both.implies(twice(total) * total > terms[0] + terms[1] * terms[0] / 2);
        },
        x + y == 0 || x > 0 && y > 0 && 2 * (x + y) * (x + y) > x + y + (2 * x + y) * (x + y) / 2
    );
}

#[test]
fn aggregates_passed_by_name_need_no_clone() {
    means!(
        |x, y| {
            let totals: Vec<_> = [[x, y], [x, x]].iter().map(sum).collect();
            totals[0] + totals[1] == 1;
        },
        3 * x + y == 1
    );
}

#[test]
fn accumulators() {
    means!(
        |x, y| {
            let mut total = 0;
            for (v, w) in [(x, 2), (y, 3)] {
                total += w * v;
            }
            total -= 1;
            total == 0;
        },
        2 * x + 3 * y == 1
    );
    means!(
        |x, y| {
            let mut top = 1;
            for v in &[x, y] {
                top = top.max(v);
            }
            top == 2;
        },
        x.max(y) == 2
    );
    means!(
        |x, y| {
            let mut ok = true;
            for v in [x, y] {
                ok = ok && v > 0;
            }
            ok |= x == y;
            ok;
        },
        x > 0 && y > 0 || x == y
    );
    means!(
        |x, y| {
            let mut last: IntVar = 0;
            for v in [x, y] {
                v > last;
                last = v;
            }
        },
        0 < x && x < y
    );
    means!(
        |x, y| {
            let mut load = vec![0 as IntVar; 2];
            load[0] += x;
            load[1] += &y;
            load[1] *= 2;
            load[0] == load[1];
        },
        x == 2 * y
    );
    means!(
        |x, y| {
            [x, y].iter().fold(1 as IntVar, |product, v| product * v) == 4;
        },
        x * y == 4
    );
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    means!(
        |x, y| {
            let (mut total, mut ok) = (0 as IntVar, true as BoolVar);
            for k in 0..20_000 {
                total += x;
                ok = ok && y < k + 2;
            }
            total == 40_000 && ok;
        },
        x == 2 && y < 2
    );
    #[rustfmt::skip]
    as_in_rust!(|x, y| x * y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y
        + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x + y + x * y < 30);
}

#[test]
fn equal_tokens_are_not_always_a_square() {
    means!(
        |x, y| {
            let mut both = [x, y].into_iter();
            both.next().unwrap() * both.next().unwrap() == -4;
        },
        x * y == -4
    );

    macro_rules! times_its_own_x {
        ($x:ident) => {
            model! { var $x: -2..=2; let x = 2; $x * x == -4; }
        };
    }
    assert_eq!(crate::solutions(&times_its_own_x!(x).unwrap(), |solution| solution.x), [-2]);
}

/// The engine decomposes a shape whose marks on repeated subterms are wrong, which no solution would show.
#[test]
fn a_non_linear_comparison_is_one_propagator() {
    macro_rules! propagators {
        (|$x:ident, $y:ident, $n:ident| $($constraint:tt)*) => {{
            let problem = model! { var $x, $y: -9..=9; let $n = 3; $($constraint)*; }.unwrap();
            problem.solver().learning(false).solve().stats().propagators
        }};
    }
    assert_eq!(propagators!(|x, y, n| x * x * y + y * x <= x + n), 1);
    assert_eq!(propagators!(|x, y, n| x == (x + y).pow(2) * n - (x + y) * (x + y) / y), 1);
    assert_eq!(propagators!(|x, y, n| (x * y + n) % 5 + (x * y + n).abs() * (n * n - 1) + x * y > n), 1);
}

#[test]
fn clamp() {
    let most = 2_i64;
    as_in_rust!(|x, y| x.clamp(-1, most + 1) == y);
    as_in_rust!(|x, y| (x * y).clamp(-most, most) * x + x * y == most.clamp(0, 1) + y);
    let problem = model! { var x: 0..=most.clamp(3, 5); };
    assert_eq!(problem.unwrap().solver().solutions().count(), 4);
}

#[test]
#[should_panic = "the lower limit of `clamp` is above its upper limit"]
fn clamp_panics_as_in_rust_if_its_limits_cross() {
    _ = model! { var x: 0..9; x.clamp(3, 2) == 2; };
}

#[test]
fn patterns_of_integers() {
    as_in_rust!(|x, y| matches!(x, -3 | 0..2 | 4..) && !matches!(x + y, (2..=3) | ..=-1));
    means!(
        |x, y| {
            !matches!(x / y, 0..);
        },
        y == 0 || x / y < 0
    );
}
