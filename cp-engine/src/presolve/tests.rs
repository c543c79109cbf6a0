use std::sync::Arc;

use crate::constraints::odd_parity;
use crate::harness::{Claim, check};
use crate::search::{Assignment, Decision, Event, Node};
use crate::{BoolVar, IntVar, IntoBoolExpr, Model, Options, Origin, Search, all, count, element, sum};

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
fn a_pair_that_can_meet_in_only_one_way_stays_in_its_clique() {
    let mut model = Model::new();
    let xs: Vec<_> = (0..7).map(|_| model.int_var(0..7)).collect();
    pairs(7).for_each(|(i, j)| model.post((xs[i] + i).ne(xs[j] + j)));
    let search = Search::new(Arc::new(model), Options::default()).unwrap();
    assert_eq!(search.presolve_summary().unwrap().constraints, [21, 1]);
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

/// The presolved model, without its comments and declarations.
fn constraints(model: &Model, options: Options) -> Vec<String> {
    let text = Search::presolved(model, &options.param("presolve_tiny_bits", 0)).unwrap();
    let lines = text.lines().filter(|line| !["//", "var ", "let "].iter().any(|start| line.starts_with(start)));
    lines.map(|line| line.split(';').next().unwrap().to_owned()).collect()
}

/// A model on the integers `x`, `y` and `z`, from 0 to 9, and the Booleans `a` to `e`.
fn with_names(build: impl FnOnce(&mut Model, [IntVar; 3], [BoolVar; 5])) -> Model {
    let mut model = Model::new();
    let (xs, flags) = ([(); 3].map(|()| model.int_var(0..=9)), [(); 5].map(|()| model.bool_var()));
    xs.iter().zip(["x", "y", "z"]).for_each(|(x, name)| model.name(x, name));
    flags.iter().zip(["a", "b", "c", "d", "e"]).for_each(|(flag, name)| model.name(flag, name));
    build(&mut model, xs, flags);
    model
}

/// What is left when every solution is wanted.
fn left(build: impl FnOnce(&mut Model, [IntVar; 3], [BoolVar; 5])) -> Vec<String> {
    constraints(&with_names(build), Options::default())
}

/// The rules that apply when one solution is wanted.
fn applied(model: Model, options: Options) -> Vec<&'static str> {
    let search = Search::new(Arc::new(model), options.param("presolve_tiny_bits", 0)).unwrap();
    search.presolve_summary().unwrap().rules.iter().map(|rule| rule.0).collect()
}

#[test]
fn the_text_has_domains_views_constraints_and_costs() {
    let model = with_names(|model, [x, y, z], [a, ..]| {
        model.post_at(Origin::new("", "", 7), y.eq(x * 2 + 1) & z.ne(4) & a.implies((y + z).ge(5)));
        model.maximize(x);
    });
    let text = Search::presolved(&model, &Options::default().pareto()).unwrap();
    let expected = [
        "var x: 0..=4;",
        "var z: 0..=3 | 5..=9;",
        "let y = 2 * x + 1;",
        "if a { 2 * x + z >= 4 };  // c1, line 7",
        "minimize -x;",
    ];
    assert!(expected.iter().all(|line| text.lines().any(|own| own == *line)), "{text}");
}

#[test]
fn rows_take_their_strongest_form() {
    assert_eq!(left(|model, [x, y, z], _| model.post((x * 2 + y * 4 + z * 6).le(31))), ["x + 2 * y + 3 * z <= 15"]);
    assert_eq!(
        left(|model, [x, y, _], [a, ..]| model.post((x + y).le(a.as_int() * 1000 + 5))),
        ["if !a { x + y <= 5 }"]
    );
    let two = |model: &mut Model, [x, ..]: [IntVar; 3], [a, b, ..]: [BoolVar; 5]| {
        model.post((x + a.as_int() * 50 + b.as_int() * 60).le(112))
    };
    assert_eq!(left(two), ["x + 7 * a + 7 * b <= 16"]);
    assert_eq!(left(|model, _, flags| model.post(count(&flags[..3]).ge(1))), ["a || b || c"]);
    assert_eq!(left(|model, _, flags| model.post(count(&flags[..3]).le(1))), ["at_most_one([a, b, c])"]);
    assert_eq!(left(|model, _, flags| model.post(count(&flags[..3]).eq(2))), ["exactly_one([!a, !b, !c])"]);
}

#[test]
fn parallel_rows_and_shared_sums_are_stated_once() {
    let sides = left(|model, [x, y, z], [a, ..]| {
        model.post((x + y + z).le(9) & (x * 2 + y * 2 + z * 2).ge(17) & a.implies((x + y + z).le(12)))
    });
    assert_eq!(sides, ["x + y + z == 9"]);
    let nested = left(|model, [x, y, z], [a, b, ..]| {
        model.post((x + y + z).eq(9) & (x + y + z + a.as_int() + b.as_int()).le(10))
    });
    assert_eq!(nested, ["x + y + z == 9", "!a || !b"]);
}

#[test]
fn residues_are_compared_across_equations() {
    let odd_and_even = |modulus: i64| {
        let mut model = Model::new();
        let [a, b, c, p, q, r] = [(); 6].map(|()| model.int_var(0..1_000_000));
        model.post(if modulus == 2 {
            (a + b).eq(p * 2) & (b + c).eq(q * 2) & (a + c).eq(r * 2 + 1)
        } else {
            a.eq(b * 3 + c * 6 + 1) & a.eq(p * 9 + q * 3 + 2)
        });
        constraints(&model, Options::default())
    };
    assert_eq!([2, 3].map(odd_and_even), [["false"]; 2]);
}

#[test]
fn booleans_are_merged_subsumed_and_gathered() {
    let cycle = left(|model, _, [a, b, c, d, e]| {
        model.post(a.implies(b) & b.implies(c) & c.implies(a) & (b | c | d) & (a | d | e))
    });
    assert_eq!(cycle, ["a || d"]);
    let apart = left(|model, _, flags| pairs(4).for_each(|(i, j)| model.post(!flags[i] | !flags[j])));
    assert!(apart.len() == 1 && apart[0].starts_with("at_most_one"), "{apart:?}");
    let probed = with_names(|model, [x, y, _], [a, ..]| model.post(a.implies(x.ge(y + 4)) & (a | x.ge(y + 6))));
    assert!(
        Search::presolved(&probed, &Options::default().param("presolve_tiny_bits", 0))
            .unwrap()
            .contains("var x: 4..=9;")
    );
}

#[test]
fn xors_are_added_up() {
    // Each wire is at two junctions, so their parities cannot add up to odd.
    let mut model = Model::new();
    let wires: Vec<_> = pairs(12).map(|ends| (ends, model.bool_var())).collect();
    for junction in 0..12 {
        let own = wires.iter().filter(|((a, b), _)| [*a, *b].contains(&junction)).map(|wire| wire.1);
        model.post(odd_parity(own).iff(junction == 0));
    }
    assert_eq!(constraints(&model, Options::default()), ["false"]);
}

#[test]
fn a_weighted_one_hot_row_and_elements_on_one_index_become_tables() {
    let one_hot = left(|model, [x, ..], flags| {
        model.post(
            count(flags).eq(1) & sum(flags.iter().zip([9, 2, 7, 3, 5]).map(|(flag, cost)| flag.as_int() * cost)).eq(x),
        );
    });
    assert!(one_hot.iter().any(|line| line.starts_with("x == [2, 3, 5, 7, 9][")), "{one_hot:?}");
    let both = left(|model, [x, y, _], _| model.post((element([0, 9, 1, 8], x) + element([7, 0, 5, 0], x)).eq(y)));
    assert_eq!(both, ["y == [7, 9, 6, 8][x]"]);
}

#[test]
fn half_of_a_reification_goes_and_is_put_right_afterwards() {
    let model = with_names(|model, [x, y, z], [a, b, ..]| {
        model.post(a.iff((x + y).ne(z)) & b.iff((x * 2 + z).le(y)) & (a | b) & (x * y * z).eq(24));
        [a, b].into_iter().for_each(|helper| model.hide(helper));
    });
    let options = || Options::default().first_solution().param("presolve_probing", false);
    let guarded = |options| constraints(&model, options).iter().filter(|line| line.starts_with("if ")).count();
    assert_eq!([guarded(options()), guarded(options().param("presolve_blocked", false))], [2, 4]);
    assert!(Search::new(Arc::new(model), options().check_solutions(true)).unwrap().next_solution().is_some());
}

/// A knapsack with two equal items, a worse one, and one that nothing speaks for.
fn knapsack() -> (Model, [BoolVar; 6]) {
    let mut model = Model::new();
    let taken = [(); 6].map(|()| model.bool_var());
    let total = |numbers: [i64; 6]| sum(taken.iter().zip(numbers).map(|(item, number)| item.as_int() * number));
    model.post(total([4, 4, 5, 3, 7, 2]).le(11));
    model.maximize(total([6, 6, 5, 4, 11, -1]));
    (model, taken)
}

#[test]
fn one_optimum_is_kept_only_where_one_is_wanted_and_nobody_looks() {
    let rules = ["dual_fixing", "dominance", "symmetry"];
    let found = applied(knapsack().0, Options::default());
    assert!(rules.iter().all(|rule| found.contains(rule)), "{found:?}");
    let (model, taken) = knapsack();
    let watchers = [
        Options::default().pareto(),
        Options::default().step(0),
        Options::default().shard(0, 2),
        Options::default().hint(&Assignment::new().set_all(taken.iter().zip([0; 6]))),
        Options::default().branch(|_: &mut Node| None),
        taken.iter().fold(Options::default(), |options, item| options.assume(Decision::at_most(item, 1))),
    ];
    for (number, options) in watchers.into_iter().enumerate() {
        let found = applied(model.clone(), options);
        assert!(rules.iter().all(|rule| !found.contains(rule)), "options {number}: {found:?}");
    }
    let mut search = Search::new(Arc::new(model), Options::default()).unwrap();
    assert_eq!(search.propagate(|node| node.size(taken[5])), Some(2));
}

#[test]
fn a_variable_with_no_bounds_is_not_sent_to_the_end_of_the_range() {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int_var(crate::Domain::unbounded()));
    model.post(x.lt(y));
    let solution = Search::new(Arc::new(model), Options::default().first_solution()).unwrap().next_solution().unwrap();
    assert!([x, y].iter().all(|x| solution.int(*x).unwrap().abs() <= 1), "{solution:?}");
}

#[test]
fn a_monitor_sees_an_eliminated_variable_at_each_solution() {
    let mut model = Model::new();
    let [x, y, slack] = [(); 3].map(|()| model.int_var(0..=9));
    model.post((x * 3 + y * 2 + slack).eq(20) & (x * y).ge(5));
    model.minimize(x);
    let (sender, seen) = std::sync::mpsc::channel();
    let monitor = move |event: Event, node: &Node| {
        (event == Event::Solution).then(|| sender.send(node.value(slack))).map_or((), drop)
    };
    let mut search = Search::new(Arc::new(model), Options::default().monitor(monitor)).unwrap();
    assert!(search.presolve_summary().unwrap().rules.contains(&("singletons", 1)));
    let given: Vec<_> = std::iter::from_fn(|| search.next_solution()).map(|it| it.int(slack).ok()).collect();
    assert!(!given.is_empty() && given == Vec::from_iter(seen.try_iter()), "{given:?}");
}

#[test]
fn a_parameter_is_refused_by_name_and_range() {
    let fault =
        |name: &str, value: &str| Options::default().param(name, value).check(&Model::new()).unwrap_err().to_string();
    assert!(fault("presolve_probe", "true").contains("no parameter \"presolve_probe\""));
    assert!(fault("presolve_time_share", "NaN").contains("`presolve_time_share` is from 0 to 1"));
}
