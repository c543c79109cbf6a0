use super::Interval;

#[test]
fn exact_results_stay_points() {
    let [half, three, seven] = [0.5, 3.0, 7.0].map(Interval::point);
    assert_eq!((three * seven - half) / half, Interval::point(41.0));
    assert_eq!(Interval::point(6.25).sqrt(), Interval::point(2.5));
    assert_eq!(three.powi(7), Interval::point(2187.0));
    assert_eq!(Interval::ENTIRE.with_integer_power(5, Interval::point(-243.0)), -three);
    assert!(!(Interval::ONE / three).is_point() && !(Interval::point(1e16) + half).is_point());
}

#[test]
fn a_decimal_is_a_point_only_if_binary_has_it() {
    for exact in [0.0, -2.5, 0.375, 1e15, 1024.0625] {
        assert_eq!(Interval::decimal(exact), Interval::point(exact));
    }
    for rounded in [0.1, -0.3, 1e23, 1e-300, std::f64::consts::PI] {
        assert_eq!(Interval::decimal(rounded), Interval::new(rounded.next_down(), rounded.next_up()));
    }
    assert!(Interval::decimal(f64::NAN).is_empty());
}

#[test]
fn overflow_and_underflow_keep_the_result() {
    let (huge, tiny) = (Interval::point(2_f64.powi(1000)), Interval::point(2_f64.powi(-1000)));
    for beyond in [huge * huge, huge / tiny, Interval::point(f64::MAX) + huge] {
        assert_eq!(beyond, Interval::at_least(f64::MAX));
    }
    assert_eq!([tiny * tiny, tiny / huge], [Interval::new(0.0, 5e-324); 2]);
}

#[test]
fn the_simplest_member_has_the_fewest_bits() {
    for (lo, hi, simplest) in [(2.9, 3.1, 3.0), (-0.8, -0.7, -0.75), (-1.0, 5.0, 0.0), (0.1, 0.1, 0.1), (2.0, 3.0, 2.0)]
    {
        assert_eq!(Interval::new(lo, hi).simplest(), simplest);
    }
}

#[test]
fn outliers_are_outvoted() {
    let readings = [(0.0, 2.0), (1.0, 4.0), (2.0, 3.0), (9.0, 9.5)].map(|(lo, hi)| Interval::new(lo, hi));
    let shared = [1, 2, 3, 4].map(|count| Interval::shared_by(count, readings.into_iter()));
    assert_eq!(shared, [Interval::new(0.0, 9.5), Interval::new(1.0, 3.0), Interval::point(2.0), Interval::EMPTY]);
}
