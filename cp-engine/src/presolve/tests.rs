use std::sync::Arc;

use crate::harness::{Claim, check};
use crate::{IntoBoolExpr, Model, Options, Search, all};

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

#[test]
fn cliques_of_unequal_pairs_keep_their_meaning() {
    check(|case| {
        let xs = case.ints(4..=6, -1..=3);
        let shifts: Vec<i64> = xs.iter().map(|_| case.number(-1..=1)).collect();
        let mut stated = Vec::new();
        for (i, j) in pairs(xs.len()) {
            let offsets = [shifts[j] - shifts[i], case.number(-2..=2)];
            stated.extend(offsets[..[0, 2, 1, 1, 1, 1, 1, 1][case.length(0..=7)]].iter().map(|k| (xs[i], xs[j], *k)));
        }
        let constraint = all(stated.iter().map(|(x, y, offset)| x.expr().ne(y.expr() + offset)));
        Claim::new(constraint, move |v| stated.iter().all(|&(x, y, offset)| v[x] != v[y] + offset))
    });
}

#[test]
fn tasks_apart_in_pairs_keep_their_meaning() {
    check(|case| {
        let starts: Vec<_> = (0..4).map(|first| case.plain(first / 2..=5)).collect();
        let mut gaps = || [(); 2].map(|()| [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3][case.length(0..=15)]);
        let stated: Vec<_> = pairs(starts.len()).map(|(i, j)| (starts[i], starts[j], gaps())).collect();
        let apart = stated.iter().map(|(a, b, [p, q])| (a.expr() + p).le(b) | (b.expr() + q).le(a));
        Claim::new(all(apart), move |v| stated.iter().all(|&(a, b, [p, q])| v[a] + p <= v[b] || v[b] + q <= v[a]))
    });
}

/// Whether propagation alone refutes `model`, with presolve and without.
fn is_refuted(model: Model) -> [bool; 2] {
    let model = Arc::new(model);
    let search = |presolve| Search::new(model.clone(), Options::default().presolve(presolve)).unwrap();
    [true, false].map(|presolve| search(presolve).propagate(|_| ()).is_none())
}

#[test]
fn too_many_pigeons_need_no_search_unless_it_is_off() {
    let mut model = Model::new();
    let holes: Vec<_> = (0..9).map(|_| model.int_var(0..8)).collect();
    pairs(9).for_each(|(i, j)| model.post(holes[i].ne(holes[j])));
    assert_eq!(is_refuted(model), [true, false]);
}

#[test]
fn an_overloaded_machine_needs_no_search_however_its_pairs_are_written() {
    for has_flags in [false, true] {
        let mut model = Model::new();
        let starts: Vec<_> = (0..9).map(|_| model.int_var(0..=23)).collect();
        for (i, j) in pairs(9) {
            let [one, other] = [(i, j), (j, i)].map(|(a, b)| {
                let (order, flag) = ((starts[a] + 3).le(starts[b]), model.bool_var());
                model.post(flag.implies(&order));
                if has_flags { flag.into_bool_expr() } else { order }
            });
            model.post(one | other);
        }
        assert_eq!(is_refuted(model), [true, false]);
    }
}
