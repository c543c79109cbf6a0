//! An integer is in a list: a restriction of its domain if the list is known, and otherwise one of the equations.

use crate::constraints::decomposition::rewritten;
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, Domain, IntoIntExpr, any, max, min};

/// `x` equals one of `list`. It is domain consistent if the list is known.
pub fn member(x: impl IntoIntExpr, list: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    let mut arguments = ints([x]);
    arguments.extend(ints(list));
    let holds = |values: &[i64]| values[1..].contains(&values[0]);
    rewritten("member", arguments, holds, |views, to| {
        let (x, list) = (|| views[0].into_int_expr(), &views[1..]);
        match list.iter().map(|item| to.store().value(*item)).collect::<Option<Vec<_>>>() {
            Some(values) => x().is_in(Domain::one_of(values)),
            None => any(list.iter().map(|item| x().eq(item))) & x().ge(min(list)) & x().le(max(list)),
        }
    })
}

#[test]
fn of_known_and_unknown_lists() {
    use crate::harness::{Claim, check};
    check(|case| {
        let x = case.int(-2..=3);
        if case.number(0..=2) == 0 {
            let list: Vec<i64> = (0..case.length(0..=4)).map(|_| case.number(-3..=3)).collect();
            let claim = Claim::new(member(x, &list), move |v| list.contains(&v[x]));
            return claim.reaching(crate::constraints::Consistency::Domain);
        }
        let list = case.ints(0..=3, -2..=3);
        Claim::new(member(x, &list), move |v| v.of(&list).contains(&v[x]))
    });
}
