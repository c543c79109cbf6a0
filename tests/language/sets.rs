//! Sets in the language. Most tests compare a model with the same condition on `BTreeSet`s.

use std::collections::BTreeSet;

use cp::prelude::*;
use cp::search::{Assignment, Decision, Lns, MemberChoice, RandomNeighbourhood, SetChoice, SetPhase};

use crate::solutions;

type Set = BTreeSet<i64>;

fn subsets(universe: std::ops::Range<i64>) -> Vec<Set> {
    universe.fold(vec![Set::new()], |sets, value| {
        sets.iter().flat_map(|set| [set.clone(), set | &Set::from([value])]).collect()
    })
}

/// Asserts that statements on two sets and an integer allow just what a plain Rust condition does.
macro_rules! sets_mean {
    (|$s:ident, $t:ident, $x:ident| { $($model:tt)* }, $plain:expr) => {{
        let problem = model! { var $s: subset_of(-1..2); var $t: subset_of(0..3); var $x: -1..=2; $($model)* }.unwrap();
        let mut expected = Vec::new();
        for $s in subsets(-1..2) {
            for $t in subsets(0..3) {
                #[allow(unused_variables)]
                expected.extend((-1..=2_i64).filter(|&$x| $plain).map(|x| ($s.clone(), $t.clone(), x)));
            }
        }
        expected.sort();
        assert!(!expected.is_empty() && expected.len() < 256, "the condition tests nothing");
        assert_eq!(solutions(&problem, |found| (found.$s, found.$t, found.$x)), expected);
    }};
}

macro_rules! as_on_known_sets {
    (|$s:ident, $t:ident, $x:ident| $($condition:tt)*) => {
        sets_mean!(|$s, $t, $x| { $($condition)*; }, $($condition)*)
    };
}

#[test]
fn operators_and_methods_mean_what_they_do_on_known_sets() {
    let known = Set::from([0, 1]);
    as_on_known_sets!(|s, t, x| (&s | &t).len() == 3 && s.contains(&x));
    as_on_known_sets!(|s, t, x| (&s & &t).is_empty() || (&s - &t).contains(&(x - 1)));
    as_on_known_sets!(|s, t, x| &s ^ &t == known);
    as_on_known_sets!(|s, t, x| &known - &s != &t & &known);
    as_on_known_sets!(|s, t, x| s.is_subset(&t) != t.is_disjoint(&known));
    as_on_known_sets!(|s, t, x| known.is_subset(&s) || known.is_superset(&t) && known.is_disjoint(&s));
    as_on_known_sets!(|s, t, x| s < t);
    as_on_known_sets!(|s, t, x| s >= known && known > t);
    as_on_known_sets!(|s, t, x| (if x > 0 { &s } else { &t }).len() == 2);
}

#[test]
fn constants_of_any_collection_are_operands() {
    sets_mean!(
        |s, t, x| {
            &s | &t == [-1, 2];
        },
        &s | &t == Set::from([-1, 2])
    );
    sets_mean!(
        |s, t, x| {
            s.is_subset(0..9_usize) && t.contains(x);
        },
        !s.contains(&-1) && t.contains(&x)
    );
    sets_mean!(
        |s, t, x| {
            (&t - vec![0_u8]).max() == x;
        },
        t.last() == Some(&x) && x != 0
    );
    sets_mean!(
        |s, t, x| {
            s.union(&t).min() == x;
        },
        (&s | &t).first() == Some(&x)
    );
}

#[test]
fn a_named_set_is_reused_and_built_up() {
    sets_mean!(
        |s, t, x| {
            let both = &s & &t;
            both.len() == x && both.contains(0);
            any((0..2).map(move |k| s.contains(k) && !t.contains(k))) == t.contains(2);
        },
        (&s & &t).len() as i64 == x && (&s & &t).contains(&0) && (&s - &t).contains(&1) == t.contains(&2)
    );
    sets_mean!(
        |s, t, x| {
            let mut seen = s.clone();
            seen |= &t;
            seen -= [0];
            seen.len() == x;
        },
        (&(&s | &t) - &Set::from([0])).len() as i64 == x
    );
}

#[test]
fn an_unknown_index_selects_a_set() {
    sets_mean!(
        |s, t, x| {
            let teams = [&s, &t];
            !teams[x].contains(1);
        },
        !(x == 0 && s.contains(&1) || x == 1 && t.contains(&1))
    );
    let allowed = [vec![Set::from([0]), Set::from([1, 2])], vec![Set::new()]];
    sets_mean!(
        |s, t, x| {
            allowed[s.len()][x] == t;
        },
        allowed.get(s.len()).and_then(|row| row.get(x as usize)) == Some(&t)
    );
}

model! {
    #[predicate]
    fn meet(a: SetVar, b: SetVar) {
        !a.is_disjoint(&b);
    }

    #[function]
    fn part_of(whole: &SetVar, len: u32) -> SetVar {
        var part: subset_of(-1..3).of_len(len);
        part.is_subset(whole);
        part
    }
}

#[test]
fn functions_take_and_give_sets_and_a_helper_counts_once() {
    sets_mean!(
        |s, t, x| {
            meet(part_of(&s, 2), &t) && !meet(&t, [2]);
        },
        s.len() >= 2 && !s.is_disjoint(&t) && !t.contains(&2)
    );
}

#[test]
fn a_declaration_has_required_members_and_a_length() {
    let n = 2_usize;
    let problem = model! {
        var s: subset_of(-1..=n).containing([0]).of_len(n + 1..=9);
        var pair: subset_of([4, 5, 6]).of_len(2);
        var nothing: subset_of(0..n - 2);
    };
    let found = solutions(&problem.unwrap(), |found| (found.s, found.pair, found.nothing));
    assert_eq!(found.len(), 4 * 3);
    assert!(found.iter().all(|(s, pair, none)| s.len() >= 3 && s.contains(&0) && pair.len() == 2 && none.is_empty()));
}

#[test]
fn a_bad_set_is_an_error_with_its_line() {
    let line = line!() + 1;
    let outside = model! { var s: subset_of(0..5).containing([7]); }.unwrap_err();
    assert!(outside.to_string().contains("must contain 7, which is outside its universe"), "{outside}");
    assert_eq!(outside.origin().map(cp::Origin::line), Some(line));
    let wide = model! { var s: subset_of(0..u64::MAX); }.unwrap_err();
    assert!(wide.to_string().contains("at most 1000000 values"), "{wide}");
    let many = model! { var s: [subset_of(0..100_000); 100_000]; }.unwrap_err();
    assert!(many.to_string().contains("at most 100000000 unknowns"), "{many}");
}

#[test]
fn three_disjoint_sets_of_four_do_not_fit_in_eleven_values_and_no_search_is_needed() {
    let fits = |values: usize| {
        let problem = model! {
            var s: [subset_of(0..values); 3];
            for i in 0..3 {
                s[i].len() == 4;
                all((0..i).map(|j| s[i].is_disjoint(&s[j])));
            }
        };
        problem.unwrap().solver().propagate(|_| ()).is_some()
    };
    assert!(fits(12) && !fits(11));
}

model! {
    fn teams() -> Teams {
        var team: [subset_of(1..=6).of_len(3); 2];
        partition(&team, 1..=6);
        #[label("captain")]
        team[0].contains(3);
        minimize (team[0].sum() - team[1].sum()).abs();
    }
}

#[test]
fn explanations_speak_of_members() {
    let problem = teams().unwrap();
    let (_, three) = problem.variables().team[1].members().nth(2).unwrap();
    let chain = problem.inquire().how(Decision::assign(three, 0)).unwrap().unwrap().to_string();
    assert!(chain.contains("3 not in team[1], from 3 in team[0]"), "{chain}");
    let conflict = problem.inquire().why_not(model!(|v| v.team[1].contains(3))).unwrap().unwrap();
    assert_eq!((conflict.len(), conflict.labels()), (2, vec!["captain"]));
}

#[test]
fn branching_hints_and_neighbourhoods_work_on_sets() {
    let problem = teams().unwrap();
    let team = &problem.variables().team;
    let first = |solver: Result<cp::Solver<Teams>, _>| solver.unwrap().solutions().next().unwrap().team.remove(0);
    let greatest = SetPhase::new(team, SetChoice::InputOrder, MemberChoice::Max);
    assert_eq!(first(problem.solver().branch(greatest.clone())), Set::from([3, 5, 6]));
    assert_eq!(first(problem.solver().branch(greatest.excluding())), Set::from([1, 2, 3]));
    let hint = Assignment::new().set_members(&team[0], [1, 3, 5]);
    assert_eq!(first(problem.solver().hint(&hint)), Set::from([1, 3, 5]));
    let lns = Lns::new().with(RandomNeighbourhood::new(team.iter().flat_map(SetVar::booleans)), 10);
    let outcome = problem.solver().moves(lns).unwrap().restart_limit(200).solve();
    assert_eq!(outcome.objective().unwrap().value(), Some(1));
}
