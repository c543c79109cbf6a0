//! The builtins and the global constraints on sets.

use std::iter;

use cp_engine::BoolExpr;
use cp_engine::constraints::{
    SetExpr, all_different_sets, all_disjoint, all_equal_sets, intersection_of, partition, set_element, union_of,
};

use super::{Arguments, Predicate, relation};
use crate::error::Checked;
use crate::value::Value;

pub const PREDICATES: &[Predicate] = &[
    relation("set_card", 2, cardinality),
    relation("set_eq", 2, |a| Ok(a.set(0)?.eq(a.set(1)?))),
    relation("set_ne", 2, |a| Ok(a.set(0)?.ne(a.set(1)?))),
    relation("set_le", 2, |a| Ok(a.set(0)?.le(a.set(1)?))),
    relation("set_lt", 2, |a| Ok(a.set(0)?.lt(a.set(1)?))),
    relation("set_subset", 2, |a| subset(a, 0, 1)),
    relation("set_superset", 2, |a| subset(a, 1, 0)),
    relation("set_intersect", 3, intersection),
    relation("set_union", 3, |a| Ok(a.set(2)?.eq(a.set(0)? | a.set(1)?))),
    relation("set_diff", 3, |a| Ok(a.set(2)?.eq(a.set(0)? - a.set(1)?))),
    relation("set_symdiff", 3, |a| Ok(a.set(2)?.eq(a.set(0)? ^ a.set(1)?))),
    relation("array_set_element", 3, element),
    relation("array_var_set_element", 3, element),
    relation("array_var_set_element_nonshifted", 3, element),
    relation("fzn_disjoint", 2, disjoint),
    relation("fzn_all_disjoint", 1, |a| Ok(all_disjoint(a.get::<Vec<SetExpr>>(0)?))),
    relation("fzn_partition_set", 2, |a| Ok(partition(a.get::<Vec<SetExpr>>(0)?, a.set(1)?))),
    relation("fzn_all_different_set", 1, |a| Ok(all_different_sets(a.get::<Vec<SetExpr>>(0)?))),
    relation("fzn_all_equal_set", 1, |a| Ok(all_equal_sets(a.get::<Vec<SetExpr>>(0)?))),
    relation("fzn_array_set_union", 2, |a| Ok(a.set(1)?.eq(union_of(a.get::<Vec<SetExpr>>(0)?)))),
    relation("fzn_array_set_intersect", 2, |a| Ok(a.set(1)?.eq(intersection_of(a.get::<Vec<SetExpr>>(0)?)))),
];

impl Arguments<'_> {
    pub(super) fn set(&self, position: usize) -> Checked<SetExpr> {
        self.get(position)
    }
}

fn cardinality(arguments: &Arguments) -> Checked<BoolExpr> {
    Ok(match &arguments.values[0] {
        Value::Set(set) => arguments.int(1)?.eq(set.len()),
        Value::SetVar(set, _) => set.len().eq(arguments.int(1)?),
        _ => arguments.set(0)?.len().eq(arguments.int(1)?),
    })
}

fn subset(arguments: &Arguments, inner: usize, outer: usize) -> Checked<BoolExpr> {
    Ok(match (&arguments.values[inner], &arguments.values[outer]) {
        (Value::SetVar(set, _), Value::Set(allowed)) => allowed.encloses(set),
        _ => arguments.set(inner)?.is_subset(arguments.set(outer)?),
    })
}

fn disjoint(arguments: &Arguments) -> Checked<BoolExpr> {
    Ok(match &arguments.values[0] {
        Value::SetVar(set, _) => set.is_disjoint(arguments.set(1)?),
        _ => arguments.set(0)?.is_disjoint(arguments.set(1)?),
    })
}

fn intersection(arguments: &Arguments) -> Checked<BoolExpr> {
    match &arguments.values[2] {
        Value::Set(result) if result.ranges().is_empty() => disjoint(arguments),
        _ => Ok(arguments.set(2)?.eq(arguments.set(0)? & arguments.set(1)?)),
    }
}

/// Place 0 is left undefined, as subtracting 1 from an unbounded index could overflow.
fn element(arguments: &Arguments) -> Checked<BoolExpr> {
    let cells = iter::once(intersection_of(iter::empty::<SetExpr>())).chain(arguments.get::<Vec<SetExpr>>(1)?);
    Ok(arguments.set(2)?.eq(set_element(cells, arguments.int(0)?)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::PREDICATES;
    use crate::testing::solutions;

    type Set = BTreeSet<i64>;
    /// A call on the sets `a`, `b` and `c` and the integer `x`, and when it holds.
    type Case = (&'static str, fn(&Set, &Set, &Set, i64) -> bool);

    const CASES: &[Case] = &[
        ("set_card(a, x", |a, _, _, x| a.len() as i64 == x),
        ("set_card(4..5, x", |_, _, _, x| x == 2),
        ("set_in(x, b", |_, b, _, x| b.contains(&x)),
        ("set_eq(a, b", |a, b, _, _| a == b),
        ("set_ne(a, {1}", |a, _, _, _| *a != Set::from([1])),
        ("set_le(a, b", |a, b, _, _| a <= b),
        ("set_lt(c, a", |a, _, c, _| c < a),
        ("set_subset(a, c", |a, _, c, _| a.is_subset(c)),
        ("set_subset(a, 1..1000000000000", |a, _, _, _| !a.contains(&0)),
        ("set_superset(c, b", |_, b, c, _| c.is_superset(b)),
        ("set_intersect(a, b, c", |a, b, c, _| a & b == *c),
        ("set_intersect(a, b, 1..0", |a, b, _, _| a.is_disjoint(b)),
        ("set_union(a, b, c", |a, b, c, _| a | b == *c),
        ("set_diff(c, b, a", |a, b, c, _| c - b == *a),
        ("set_symdiff(a, b, c", |a, b, c, _| a ^ b == *c),
        ("array_set_element(x, [{}, 0..1], a", |a, _, _, x| (1..=2).contains(&x) && a.len() as i64 == 2 * x - 2),
        ("array_var_set_element(x, [a, b], c", |a, b, c, x| (x == 1 && a == c) || (x == 2 && b == c)),
        ("array_var_set_element_nonshifted(x, [b], c", |_, b, c, x| x == 1 && b == c),
        ("fzn_disjoint({1}, c", |_, _, c, _| !c.contains(&1)),
        ("fzn_all_disjoint([a, b, c]", |a, b, c, _| a.is_disjoint(b) && (a | b).is_disjoint(c)),
        ("fzn_partition_set([a, c], 0..2", |a, _, c, _| a.is_disjoint(c) && (a | c).len() == 3),
        ("fzn_all_different_set([a, b, c]", |a, b, c, _| a != b && b != c && a != c),
        ("fzn_all_equal_set([a, b, c]", |a, b, c, _| a == b && b == c),
        ("fzn_array_set_union([a, b, {}], c", |a, b, c, _| a | b == *c),
        ("fzn_array_set_intersect([a, c, 0..9], b", |a, b, c, _| a & c == *b),
    ];

    fn subsets(universe: std::ops::RangeInclusive<i64>) -> Vec<Set> {
        universe.fold(vec![Set::new()], |sets, value| {
            sets.iter().flat_map(|set| [set.clone(), set | &[value].into()]).collect()
        })
    }

    #[test]
    fn every_form_agrees_with_brute_force() {
        let declarations = "var set of 0..1: a :: output_var; var set of {1,2}: b :: output_var;
            var set of 0..2: c :: output_var; var 0..3: x :: output_var; var bool: r :: output_var;";
        type Meaning = fn(bool, bool) -> bool;
        let forms: [(_, _, Meaning); 3] = [
            ("(", ")", |holds, _| holds),
            ("_reif(", ", r)", |holds, r| holds == r),
            ("_imp(", ", r)", |holds, r| holds || !r),
        ];
        for (call, holds) in CASES {
            for (open, close, allows) in forms {
                let mut expected = Vec::new();
                for (a, b) in subsets(0..=1).iter().flat_map(|a| subsets(1..=2).into_iter().map(move |b| (a, b))) {
                    for (c, (x, r)) in
                        subsets(0..=2).iter().flat_map(|c| (0..8).map(move |at| (c, (at / 2, at % 2 == 1))))
                    {
                        let text =
                            format!("a = {a:?};\nb = {b:?};\nc = {c:?};\nx = {x};\nr = {r};\n").replace(", ", ",");
                        expected.extend(allows(holds(a, &b, c, x), r).then_some(text));
                    }
                }
                expected.sort();
                let call = call.replacen('(', open, 1) + close;
                assert!(solutions(&format!("{declarations} constraint {call}; solve satisfy;")) == expected, "{call}");
            }
        }
        assert!(PREDICATES.iter().all(|predicate| CASES.iter().any(|case| case.0.starts_with(predicate.name))));
    }

    #[test]
    fn an_assigned_set_keeps_to_its_universe() {
        let source = |more: &str| format!("var set of 1..2: a; {more} solve satisfy;");
        assert_eq!(solutions(&source("var set of 2..3: b :: output_var = a;")), ["b = {2};\n", "b = {};\n"]);
        assert_eq!(solutions(&source("var set of 1..9: b :: output_var = {1,3};")), ["b = {1,3};\n"]);
        assert!(solutions(&source("var set of 1..2: b :: output_var = 2..3;")).is_empty());
        let json = r#"{"variables": {"s": {"type": "set of int", "domain": [[4, 4]]}}, "arrays": {}, "constraints": [],
            "output": ["s"], "solve": {"method": "satisfy"}, "version": "1.0"}"#;
        assert_eq!(solutions(json), ["s = {4};\n", "s = {};\n"]);
    }
}
