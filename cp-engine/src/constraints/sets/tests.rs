use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::*;
use crate::harness::{Arg, Case, Claim, Values, check, enumerate};
use crate::model::all;
use crate::search::{Assignment, MemberChoice, SetChoice, SetPhase};
use crate::{ErrorKind, Model, Options, Search};

type Members = BTreeSet<i64>;
type Reader = dyn Fn(&Values) -> Option<Members>;

/// A random set, and its members in an assignment: `None` where it is undefined.
#[derive(Clone)]
struct Sample(SetExpr, Rc<Reader>);

impl Sample {
    fn of(&self, values: &Values) -> Option<Members> {
        self.1(values)
    }
}

impl IntoSetExpr for Sample {
    fn into_set_expr(self) -> SetExpr {
        self.0
    }
}

/// A constant, or a set over up to `most` of the values in `-1..=3`.
fn leaf(case: &mut Case, most: usize) -> Sample {
    let start = case.number(-1..=0);
    let values: Vec<i64> = (start..=3).filter(|_| case.number(0..=3) > 0).take(most).collect();
    if case.number(0..=5) == 0 {
        return Sample((&values).into_set_expr(), Rc::new(move |_| Some(values.iter().copied().collect())));
    }
    let flag = |case: &mut Case| if case.number(0..=2) == 0 { case.int(0..=1) } else { case.plain(0..=1) };
    let flags: Vec<(i64, Arg)> = values.into_iter().map(|value| (value, flag(case))).collect();
    let expr = SetExpr::of_members(flags.iter().map(|(value, flag)| (*value, flag.is_set())).collect(), Vec::new());
    let expr = if case.number(0..=3) > 0 { case.model.define_set(expr).into_set_expr() } else { expr };
    Sample(expr, Rc::new(move |v| Some(flags.iter().filter(|flag| v[flag.1] == 1).map(|flag| flag.0).collect())))
}

/// A leaf, or any operation on smaller ones.
fn operand(case: &mut Case, most: usize) -> Sample {
    if most < 2 || case.number(0..=2) == 0 {
        return leaf(case, most);
    }
    let (a, b) = (operand(case, most.div_ceil(2)), operand(case, most.div_ceil(2)));
    let (x, y) = (a.0.clone(), b.0.clone());
    let both = |expr: SetExpr, operation: fn(&Members, &Members) -> Members| {
        let (a, b) = (a.clone(), b.clone());
        Sample(expr, Rc::new(move |v| Some(operation(&a.of(v)?, &b.of(v)?))))
    };
    let sample = match case.number(0..=5) {
        0 => both(x | y, |a, b| a | b),
        1 => both(x & y, |a, b| a & b),
        2 => both(x - y, |a, b| a - b),
        3 => both(x ^ y, |a, b| a ^ b),
        4 => both(x.offset(1) | y, |a, b| a.iter().map(|value| value + 1).chain(b.iter().copied()).collect()),
        _ => {
            let index = case.int(0..=2);
            Sample(set_element([x, y], index), Rc::new(move |v| [&a, &b].get(v[index] as usize)?.of(v)))
        }
    };
    let is_named = case.number(0..=2) == 0;
    if is_named { Sample(case.model.define_set(sample.0).into_set_expr(), sample.1) } else { sample }
}

fn family(case: &mut Case, most_sets: usize) -> Vec<Sample> {
    let count = case.length(0..=most_sets);
    (0..count).map(|_| if case.number(0..=5) == 0 { operand(case, 2) } else { leaf(case, 8 / count.max(2)) }).collect()
}

fn all_of(family: &[Sample], values: &Values) -> Option<Vec<Members>> {
    family.iter().map(|set| set.of(values)).collect()
}

#[test]
fn relations() {
    check(|case| {
        let (a, b) = (operand(case, 4), operand(case, 3));
        let (x, y) = (&a.0, &b.0);
        let (constraint, meaning): (_, fn(&Members, &Members) -> bool) = match case.number(0..=5) {
            0 => (x.is_subset(y), Members::is_subset),
            1 => (x.is_superset(y), Members::is_superset),
            2 => (x.is_disjoint(y), Members::is_disjoint),
            3 => (case.model.define_set(x).is_disjoint(y), Members::is_disjoint),
            4 => (x.eq(y), Members::eq),
            _ => (x.ne(y), Members::ne),
        };
        Claim::new(constraint, move |v| a.of(v).zip(b.of(v)).is_some_and(|(a, b)| meaning(&a, &b)))
    });
}

#[test]
fn order() {
    check(|case| {
        let (a, b) = (if case.number(0..=3) == 0 { operand(case, 3) } else { leaf(case, 4) }, leaf(case, 4));
        let (x, y) = (&a.0, &b.0);
        let (ordered, meaning): (_, fn(&Members, &Members) -> bool) = match case.number(0..=3) {
            0 => (x.lt(y), Members::lt),
            1 => (x.le(y), Members::le),
            2 => (x.gt(y), Members::gt),
            _ => (x.ge(y), Members::ge),
        };
        let size = (case.number(0..=2) == 0).then(|| case.length(1..=2));
        let sized = all(size.into_iter().flat_map(|size| [x.len().eq(size), y.len().eq(size)]));
        Claim::new(sized & ordered, move |v| {
            let has_size = |set: &Members| size.is_none_or(|size| set.len() == size);
            a.of(v).filter(has_size).zip(b.of(v).filter(has_size)).is_some_and(|(a, b)| meaning(&a, &b))
        })
    });
}

#[test]
fn membership() {
    check(|case| {
        let (set, x, known) = (operand(case, 4), case.int(-2..=4), case.number(-1..=8));
        let constraint = if known < 4 { set.0.contains(known) } else { set.0.contains(x) };
        Claim::new(constraint, move |v| {
            set.of(v).is_some_and(|set| set.contains(&if known < 4 { known } else { v[x] }))
        })
    });
}

#[test]
fn numbers() {
    check(|case| {
        let (set, total, weight) = (operand(case, 5), case.int(-1..=4), case.int(-1..=1));
        let (number, meaning): (_, fn(&Members, i64) -> Option<i64>) = match case.number(0..=7) {
            0..=2 => (set.0.len(), |set, _| Some(set.len() as i64)),
            3 => (set.0.min(), |set, _| set.first().copied()),
            4 => (set.0.max(), |set, _| set.last().copied()),
            5 => (set.0.sum(), |set, _| Some(set.iter().sum())),
            6 => (set.0.weighted_sum(|value| weight.expr() + value), |set, w| Some(set.iter().map(|v| v + w).sum())),
            _ => (set.0.is_empty().as_int() + set.0.len(), |set, _| Some(set.len().max(1) as i64)),
        };
        Claim::new(number.eq(total), move |v| set.of(v).and_then(|set| meaning(&set, v[weight])) == Some(v[total]))
    });
}

fn in_pairs(sets: &[Members], holds: fn(&Members, &Members) -> bool) -> bool {
    (0..sets.len()).all(|i| (0..i).all(|j| holds(&sets[i], &sets[j])))
}

#[test]
fn families() {
    check(|case| {
        let (sets, count) = (family(case, 4), case.number(0..=2));
        let named: Vec<SetVar> = sets.iter().map(|set| case.model.define_set(set)).collect();
        let pairs = (0..named.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let apart =
            |(i, j): (usize, usize)| if i == j { named[i].len().ge(0) } else { named[i].is_disjoint(&named[j]) };
        let (constraint, meaning): (_, fn(&[Members], i64) -> bool) = match case.number(0..=4) {
            0 => (all_disjoint(&sets), |sets, _| in_pairs(sets, Members::is_disjoint)),
            1 => (all(pairs.map(apart)), |sets, _| in_pairs(sets, Members::is_disjoint)),
            2 => (all_different_sets(&sets), |sets, _| in_pairs(sets, Members::ne)),
            3 => (all_equal_sets(&sets), |sets, _| in_pairs(sets, Members::eq)),
            _ => (count_empty(&sets).eq(count), |sets, n| sets.iter().filter(|s| s.is_empty()).count() as i64 == n),
        };
        Claim::new(constraint, move |v| all_of(&sets, v).is_some_and(|sets| meaning(&sets, count)))
    });
}

#[test]
fn unions_intersections_and_partitions() {
    check(|case| {
        let (sets, whole) = (family(case, 3), leaf(case, 3));
        fn merged(sets: &[Members]) -> Members {
            sets.iter().flatten().copied().collect()
        }
        let (constraint, meaning): (_, fn(&[Members], Members) -> bool) = match case.number(0..=2) {
            0 => (union_of(&sets).eq(&whole), |sets, whole| merged(sets) == whole),
            1 => (intersection_of(&sets).eq(&whole), |sets, all| {
                sets.iter().cloned().reduce(|a, b| &a & &b) == Some(all)
            }),
            _ => (partition(&sets, &whole), |sets, all| merged(sets) == all && in_pairs(sets, Members::is_disjoint)),
        };
        Claim::new(constraint, move |v| {
            all_of(&sets, v).zip(whole.of(v)).is_some_and(|(sets, all)| meaning(&sets, all))
        })
    });
}

fn pairs(sets: &[Members]) -> BTreeSet<(i64, i64)> {
    (0..).zip(sets).flat_map(|(i, set)| set.iter().map(move |j| (i, *j))).collect()
}

fn mirrored(sets: &[Members]) -> BTreeSet<(i64, i64)> {
    pairs(sets).into_iter().map(|(i, j)| (j, i)).collect()
}

#[test]
fn inverse_and_symmetric() {
    check(|case| {
        let (forward, is_symmetric) = (family(case, 3), case.number(0..=1) == 1);
        let backward =
            if is_symmetric { forward.clone() } else { (0..case.length(0..=2)).map(|_| leaf(case, 2)).collect() };
        let constraint = if is_symmetric { symmetric_sets(&forward) } else { inverse_sets(&forward, &backward) };
        Claim::new(constraint, move |v| {
            all_of(&forward, v).zip(all_of(&backward, v)).is_some_and(|(a, b)| pairs(&a) == mirrored(&b))
        })
    });
}

#[test]
fn ties_to_integers_and_booleans() {
    check(|case| {
        let (sets, set) = (family(case, 2), leaf(case, 3));
        let xs = case.ints(0..=3, -1..=2);
        match case.number(0..=2) {
            0 => Claim::new(takes_values(&xs, &set), move |v| set.of(v) == Some(v.of(&xs).into_iter().collect())),
            1 => Claim::new(set_of(xs.iter().map(|x| x.is_set())).eq(&set), move |v| {
                set.of(v) == Some((0..).zip(v.of(&xs)).filter(|flag| flag.1 > 0).map(|flag| flag.0).collect())
            }),
            _ => Claim::new(channel_sets(&xs, &sets), move |v| {
                all_of(&sets, v).is_some_and(|sets| mirrored(&sets) == (0..).zip(v.of(&xs)).collect())
            }),
        }
    });
}

#[test]
fn three_disjoint_sets_of_four_need_twelve_values_and_no_search() {
    for (values, form) in [11, 12].into_iter().flat_map(|values| (0..3).map(move |form| (values, form))) {
        let mut model = Model::new();
        let [a, b, c] = [(); 3].map(|()| model.set_var(subset_of(0..values).of_len(4)));
        model.post(match form {
            0 => all_disjoint([&a, &b, &c]),
            1 => a.is_disjoint(&b) & b.is_disjoint(&c) & c.is_disjoint(&a),
            _ => partition([&a, &b, &c], 0..values),
        });
        let mut search = Search::new(Arc::new(model), Options::default()).unwrap();
        assert_eq!(search.next_solution().is_some(), values == 12);
        assert_eq!(search.stats().nodes > 0, values == 12, "form {form}");
    }
}

#[test]
fn declarations() {
    let count = |domain: SetDomain| {
        let mut model = Model::new();
        model.set_var(domain);
        model.check().map(|()| enumerate(&Arc::new(model), Options::default()).len()).map_err(|error| error.to_string())
    };
    assert_eq!(count(subset_of(0..0)), Ok(1));
    assert_eq!(count(subset_of([7, -1, 7])), Ok(4));
    assert_eq!(count(subset_of(1..=5).containing([2]).of_len(2..=3)), Ok(4 + 6));
    assert_eq!(count(subset_of(1..=2).of_len(3)), Ok(0));
    assert!(count(subset_of(1..=5).containing([6])).unwrap_err().contains("6, which is outside its universe"));
    assert!(count(subset_of(0..i64::MAX)).unwrap_err().contains("at most 1000000 values"));
    assert!(count(subset_of((0_u64..).filter(|_| true))).unwrap_err().contains("at most 1000000 values"));
    assert!(count(subset_of([i64::MAX])).unwrap_err().contains("beyond the solver's range"));
}

#[test]
fn a_long_fold_does_not_nest() {
    let mut model = Model::new();
    let sets: Vec<SetVar> = (0..300).map(|_| model.set_var(subset_of(0..2))).collect();
    model.post(sets.iter().fold((0..0).into_set_expr(), |all, set| all | set).len().eq(0));
    assert_eq!(enumerate(&Arc::new(model), Options::default()).len(), 1);
}

#[test]
fn an_undefined_set_has_no_value() {
    let mut model = Model::new();
    let index = model.int_var(5..=5);
    let set = model.define_set(set_element([[1], [2]], index));
    let solution = Search::new(Arc::new(model), Options::default()).unwrap().next_solution().unwrap();
    assert_eq!(*solution.set(&set).unwrap_err().kind(), ErrorKind::Undefined);
}

#[test]
fn branchers_and_hints_choose_the_first_solution() {
    let mut model = Model::new();
    let [a, b] = [subset_of(1..=5), subset_of(2..=4)].map(|domain| model.set_var(domain.of_len(1)));
    model.post(a.is_disjoint(&b));
    let model = Arc::new(model);
    let first = |options: Options| {
        let solution = Search::new(model.clone(), options).unwrap().next_solution().unwrap();
        [&a, &b].map(|set| solution.set(set).unwrap().into_iter().sum::<i64>())
    };
    let by = |set, member| SetPhase::new([&a, &b], set, member);
    for (phase, expected) in [
        (by(SetChoice::InputOrder, MemberChoice::Min), [1, 2]),
        (by(SetChoice::InputOrder, MemberChoice::Median), [3, 2]),
        (by(SetChoice::FirstFail, MemberChoice::Median), [2, 3]),
        (by(SetChoice::AntiFirstFail, MemberChoice::Median), [3, 2]),
        (by(SetChoice::Largest, MemberChoice::Max), [5, 4]),
        (by(SetChoice::Smallest, MemberChoice::Min).excluding(), [5, 4]),
    ] {
        assert_eq!(first(Options::default().branch(phase.clone())), expected, "{phase:?}");
    }
    let random = Options::default().branch(by(SetChoice::Random, MemberChoice::Random));
    assert_eq!(enumerate(&model, random).len(), 12);
    assert_eq!(first(Options::default().hint(&Assignment::new().set_members(&a, [4]).set_members(&b, [3]))), [4, 3]);

    let broken = |members: [i64; 1]| model.violations(&Assignment::new().set_members(&a, members).set_members(&b, [3]));
    assert_eq!([broken([4]).unwrap().len(), broken([3]).unwrap().len()], [0, 1]);
    assert!(broken([9]).unwrap_err().to_string().contains("9, which is outside its universe"));
}

#[test]
fn a_partial_assignment_is_completed_around_its_booleans() {
    let mut model = Model::new();
    let [a, b] = [(); 2].map(|()| model.set_var(subset_of(0..3)));
    model.post(a.eq(&b));
    assert_eq!(model.violations(&Assignment::new().set_members(&a, [0, 2])).unwrap(), []);
}
