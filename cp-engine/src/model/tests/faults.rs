//! Models that are wrong, or at the limits.

use std::sync::Arc;

use crate::harness::enumerate;
use crate::{Domain, ErrorKind, IntoIntExpr, MAX_VALUE, Model, Options, Origin, element_nd, sum};

fn fault(model: &Model) -> ErrorKind {
    model.check().expect_err("the model is wrong").kind().clone()
}

fn solutions(model: Model) -> Vec<Vec<i64>> {
    let mut found = enumerate(&Arc::new(model), Options::default());
    found.sort();
    found
}

#[test]
fn overflow_names_its_constraint() {
    let mut model = Model::new();
    let x = model.int_var(0..=1_i64 << 31);
    model.post_at(Origin::new("x * x < 5", "plan.rs", 7).with_label("area"), (x * x).lt(5));
    let message = model.check().unwrap_err().to_string();
    assert!(message.starts_with("plan.rs:7 (area), in `x * x < 5`: arithmetic could overflow"), "{message}");
}

#[test]
fn constants_and_domains_beyond_the_range_are_refused() {
    let mut model = Model::new();
    model.int_var(0..u64::MAX);
    assert_eq!(fault(&model), ErrorKind::DomainTooWide);
    for build in
        [|x: crate::IntVar| x + u64::MAX, |x| x * i64::MAX * 2, |x| x + i64::MAX + 1, |x: crate::IntVar| x.pow(61)]
    {
        let mut model = Model::new();
        let x = model.int_var(0..=2);
        model.post(build(x).ge(0));
        assert_eq!(fault(&model), ErrorKind::Overflow);
    }
}

#[test]
fn sums_at_the_edge_of_the_range_are_exact() {
    let mut model = Model::new();
    let xs: Vec<_> = (0..20).map(|_| model.int_var(-MAX_VALUE..=MAX_VALUE)).collect();
    model.post((sum(&xs[1..]) - xs[0] * 19).eq(0));
    model.post(xs[0].ge(MAX_VALUE));
    assert_eq!(solutions(model), [[MAX_VALUE; 20]]);
}

#[test]
fn a_posted_product_may_be_wider_than_its_result() {
    let mut model = Model::new();
    let [x, y, z] = [(); 3].map(|()| model.int_var(Domain::unbounded()));
    model.post((x * y).eq(z));
    model.post(z.eq(3));
    assert_eq!(solutions(model), [[-3, -1, 3], [-1, -3, 3], [1, 3, 3], [3, 1, 3]]);
}

#[test]
fn variables_of_other_models_are_refused() {
    let mut first = Model::new();
    let shared = first.int_var(0..=1);
    let mut copy = first.clone();
    let (later, _) = (first.int_var(0..=1), copy.int_var(0..=1));
    copy.post(shared.eq(1));
    assert_eq!(copy.check(), Ok(()));
    copy.post(later.eq(1));
    assert_eq!(fault(&copy), ErrorKind::ForeignVariable);
}

#[test]
fn a_failed_transaction_leaves_no_trace() {
    let mut model = Model::new();
    let (x, mut escaped) = (model.int_var(0..=1), None);
    let result = model.transaction(|model| {
        escaped = Some(model.int_var(0..=1));
        model.post(x.eq(0));
        model.post(element_nd(&[2], [], vec![]).eq(0));
    });
    assert!(matches!(result.unwrap_err().kind(), ErrorKind::InvalidArgument(_)));
    assert_eq!(solutions(model.clone()), [[0], [1]]);
    model.int_var(0..=1);
    model.post(escaped.unwrap().eq(0));
    assert_eq!(fault(&model), ErrorKind::ForeignVariable);
}

#[test]
fn deep_trees_are_refused_and_long_chains_of_names_work() {
    let mut model = Model::new();
    let x = model.int_var(-1..=1);
    let chain = (0..100_000).fold(x, |last, _| model.define((last - x).abs().min(1)));
    let mut refused = model.clone();
    refused.post((0..100_000).fold(x.into_int_expr(), |last, _| (last - x).abs()).eq(0));
    assert_eq!(fault(&refused), ErrorKind::TooDeep);
    model.post(chain.eq(1));
    assert_eq!(solutions(model), [[-1], [1]]);
}

#[test]
fn long_chains_and_cycles_of_aliases_work() {
    let mut model = Model::new();
    let xs: Vec<_> = (0..50_000).map(|_| model.int_var(0..=50_000)).collect();
    xs.windows(2).rev().for_each(|pair| model.post(pair[0].eq(pair[1] - 1)));
    model.post(xs[0].eq(xs[49_999] - 49_999));
    assert_eq!(solutions(model).iter().map(|solution| solution[0]).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn an_empty_domain_is_infeasible() {
    let mut model = Model::new();
    let (x, y) = (model.int_var(3..3), model.int_var(Domain::one_of([0_u8; 0])));
    model.post((x * y / x).pow(y).eq(1));
    assert!(solutions(model).is_empty());
}

#[test]
fn a_cycle_through_an_element_keeps_the_scale_of_its_cell() {
    // The bounds creep down to the only solution, which is long enough for the cycle to be added up.
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int_var(0..=2_000_000));
    let index = model.int_var(0..=2);
    model.post(crate::element([x * 1001, y * 3, y * 5], index).eq(y * 1002 - 1_000_000));
    model.post(x.le(y) & index.eq(0) & y.ge(1_000_000));
    assert_eq!(solutions(model), [[1_000_000, 1_000_000, 0]]);
}
