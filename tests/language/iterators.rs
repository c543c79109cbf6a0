//! Iterator chains on unknowns mean what they do on numbers.

use cp::prelude::*;

use crate::{as_in_rust, means};

#[test]
fn counting_what_passes_a_filter() {
    as_in_rust!(|x, y| [x, y, 2].iter().filter(|&&cell| cell > 0).count() == 2);
    as_in_rust!(|x, y| (0..5).filter(|&k| k % 2 == 0 && x > k).count() as i64 == y);
    means!(
        |x, y| {
            [x, y].iter().filter(|&&cell| 4 / cell > 1).count() == 1;
        },
        (x == 1 || x == 2) != (y == 1 || y == 2)
    );
}

#[test]
fn adding_up_what_passes_a_filter() {
    as_in_rust!(|x, y| [x, y, 1].into_iter().filter(|&cell| cell != -1).sum::<i64>() == 2);
    as_in_rust!(|x, y| [x, y].iter().filter(|&&cell| cell != 0).map(|cell| 4 / cell).sum::<i64>() == 2);
    let steps = [3_i64, 1];
    as_in_rust!(|x, y| (0..4).filter(|&k| k < 2 && x > k as i64).map(|k| steps[k]).sum::<i64>() == y);
    means!(
        |x, y| {
            sum((1..3).filter(|&k| x >= k).map(|k| k * k)) == y + 1;
        },
        x.clamp(0, 2).pow(2) + i64::from(x >= 2) == y + 1
    );
    means!(
        |x, y| {
            let mut total = 0;
            total += (1..3).filter(|&k| x > k).sum::<i64>();
            total == y;
        },
        [0, 0, 1, 3][x.clamp(0, 3) as usize] == y
    );
}

#[test]
fn adding_up_reals_that_pass_a_filter() {
    let problem = model! {
        var pick: [bool; 3];
        let cost: f64 = pick.iter().zip([0.5, 2.0, 8.0]).filter(|(pick, _)| **pick).map(|(_, cost)| cost).sum();
        cost.clamp(1.0, 8.25) > 8.1 && cost < 9.0;
    };
    assert_eq!(crate::solutions(&problem.unwrap(), |found| found.pick), [[true, false, true]]);
}

#[test]
fn a_function_after_a_filter_constrains_only_what_passes() {
    model! {
        #[function]
        fn half(whole: IntVar) -> IntVar {
            var half: -9..=9;
            2 * half == whole;
            half
        }
    }
    means!(
        |x, y| {
            [x].into_iter().filter(|&x| x > 0).map(half).sum::<i64>() == y;
        },
        if x > 0 { x == 2 * y } else { y == 0 }
    );
}

#[test]
fn the_least_and_the_greatest() {
    as_in_rust!(|x, y| [x, y, 1].into_iter().max().unwrap() - [x, y].iter().min().unwrap() == 3);
    as_in_rust!(|x, y| [x, y].iter().skip(2).max().is_none() && x < y);
}

#[test]
fn a_written_type_does_not_stop_an_unknown() {
    means!(
        |x, y| {
            let total: u8 = [x, y].iter().sum();
            let positive: usize = [x, y].iter().filter(|&&cell| cell > 0).count();
            let rest: i32 = total - positive;
            rest == -2;
        },
        x + y - i64::from(x > 0) - i64::from(y > 0) == -2
    );
}

#[test]
fn a_list_of_unknowns_contains_a_value() {
    as_in_rust!(|x, y| [x, y].contains(&2));
    as_in_rust!(|x, y| !vec![x, x * y, 3].contains(&y));
    as_in_rust!(|x, y| [x, y][..0].contains(&1) || [1, 2].contains(&2) && x == y);
}
