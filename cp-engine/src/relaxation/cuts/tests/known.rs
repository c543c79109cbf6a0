//! The cuts that each family is known for.

use super::*;

const BINARY: Extent = Extent { lower: Some(0), upper: Some(1), is_integral: true };

fn amount(upper: i64, is_integral: bool) -> Extent {
    Extent { lower: Some(0), upper: Some(upper), is_integral }
}

fn cuts_of(
    extents: &[Extent],
    rows: &[Row],
    values: &[f64],
    separator: impl FnOnce(&Point, &Structure, &mut Cuts),
) -> Vec<Row> {
    let (rows, duals) = (rows.iter().collect::<Vec<_>>(), vec![0.0; rows.len()]);
    let point = Point { extents, values, rows: &rows, duals: &duals, model_rows: rows.len(), params: &Params::DEFAULT };
    let found = separate(|cuts| separator(&point, &Structure::new(extents, &rows, point.params), cuts));
    found.into_iter().map(|cut| cut.row).collect()
}

/// Period `t` has the columns `3t`, `3t + 1` and `3t + 2` for its amount, its setup and the stock at its end.
fn lot_sizing(demands: &[i64], is_integral: bool) -> (Vec<Extent>, Vec<Row>) {
    let mut rows = Vec::new();
    for (period, &demand) in (0..).step_by(3).zip(demands) {
        let mut terms = vec![(period, 1), (period + 2, -1)];
        terms.extend((period > 0).then(|| (period - 1, 1)));
        rows.extend([row(&terms, Some(demand), Some(demand)), at_most(&[(period, 1), (period + 1, -100)], 0)]);
    }
    ([amount(100, is_integral), BINARY, amount(100, is_integral)].repeat(demands.len()), rows)
}

#[test]
fn lot_sizing_gives_the_l_s_inequalities() {
    for is_integral in [false, true] {
        let (extents, rows) = lot_sizing(&[10, 20, 30], is_integral);
        let values = [20.0, 1.0, 10.0, 30.0, 0.5, 20.0, 10.0, 0.1, 0.0];
        let found = cuts_of(&extents, &rows, &values, mir);
        // The stock from the first period and the setups of the other two meet the demand of those two.
        assert!(found.contains(&at_most(&[(2, -1), (4, -50), (7, -30)], -50)), "{found:?}");
        assert!(found.contains(&at_most(&[(5, -1), (7, -30)], -30)), "{found:?}");
    }
}

#[test]
fn a_demand_needs_whole_trucks() {
    // Two flows, joined by a third that has no bound of its own, go by trucks of 10.
    let extents = [amount(100, false), amount(100, false), amount(9, true)];
    let rows = [row(&[(0, 1), (1, -1)], Some(0), Some(0)), at_most(&[(1, 1), (2, -10)], 0), at_most(&[(0, -1)], -23)];
    let found = cuts_of(&extents, &rows, &[23.0, 23.0, 2.3], mir);
    assert!(found.iter().any(|cut| cut.violation(&[23.0, 23.0, 2.99]) > 0.0), "{found:?}");
}

#[test]
fn fixed_charge_flows_give_a_flow_cover() {
    let extents = [amount(7, false), amount(6, false), BINARY, BINARY];
    let rows = [at_most(&[(0, 1), (1, 1)], 10), at_most(&[(0, 1), (2, -7)], 0), at_most(&[(1, 1), (3, -6)], 0)];
    let values = [7.0, 3.0, 1.0, 0.5];
    assert!(cuts_of(&extents, &rows, &values, flow_covers).contains(&at_most(&[(0, 1), (1, 1), (2, -4), (3, -3)], 3)));
    assert!(!cuts_of(&extents, &rows, &values, mir).is_empty());
}

#[test]
fn a_tableau_row_gives_its_gomory_cut() {
    let rows = [at_most(&[(0, 3), (1, 2)], 6), at_most(&[(0, -3), (1, 2)], 0)];
    for scale in [0.25, -0.25, 1.0 / 3.0] {
        let separator = |point: &Point, structure: &Structure, cuts: &mut Cuts| {
            gomory(point, structure, &[(0, scale), (1, scale + 1e-15)], cuts);
        };
        assert_eq!(cuts_of(&[amount(9, true); 2], &rows, &[1.0, 1.5], separator), [at_most(&[(1, 1)], 1)]);
    }
}

#[test]
fn a_cover_is_lifted() {
    let rows = [at_most(&[(0, 5), (1, 5), (2, 5), (3, 11), (4, 1)], 14)];
    let found = cuts_of(&[BINARY; 5], &rows, &[0.9, 0.9, 0.9, 0.0, 0.0], covers);
    assert_eq!(found, [at_most(&[(0, 1), (1, 1), (2, 1), (3, 2)], 2)]);
}

#[test]
fn an_odd_cycle_is_cut() {
    let rows: Vec<Row> = (0..5).map(|node| at_most(&[(node, 1), ((node + 1) % 5, 1)], 1)).collect();
    let found = cuts_of(&[BINARY; 5], &rows, &[0.5; 5], |point, _, cuts| zero_half(point, cuts));
    assert_eq!(found, [at_most(&[(0, 1), (1, 1), (2, 1), (3, 1), (4, 1)], 2)]);
}

#[test]
fn a_clique_takes_in_a_literal_that_is_zero() {
    let rows: Vec<Row> = (0..4).flat_map(|a| (0..a).map(move |b| at_most(&[(a, 1), (b, 1)], 1))).collect();
    let found = cuts_of(&[BINARY; 4], &rows, &[0.5, 0.5, 0.5, 0.0], cliques);
    assert_eq!(found, [at_most(&[(0, 1), (1, 1), (2, 1), (3, 1)], 1)]);
}

#[test]
fn a_closed_facility_serves_no_customer() {
    let rows = [at_most(&[(0, 3), (1, 5), (2, -8)], 0)];
    assert_eq!(cuts_of(&[BINARY; 3], &rows, &[1.0, 0.0, 0.375], implied_bounds), [at_most(&[(0, 1), (2, -1)], 0)]);
}

#[test]
fn separators_stop_at_the_limit() {
    let (extents, rows) = lot_sizing(&[10; 200], true);
    let values = [10.0, 0.1, 0.0].repeat(200);
    let all = cuts_of(&extents, &rows, &values, mir).len();
    let some = cuts_of(&extents, &rows, &values, |point, structure, cuts| {
        cuts.limit = 40_000;
        mir(point, structure, cuts);
        assert!((40_000..45_000).contains(&cuts.work), "{}", cuts.work);
    });
    assert!((1..all).contains(&some.len()));
}
