//! Lexicographic order. A literal for each place says that the lists are tied before it. The decomposition has no
//! cycle, so it is domain consistent for two lists, and a branch of the search costs linear time.

use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::intake::{Checked, ints, matrix, named, same_length};
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, IntExpr, IntoBoolExpr, IntoIntExpr, any};
use crate::violation::Termwise;

/// `xs` comes before `ys` in dictionary order. They have one length.
pub fn lex_less(xs: impl IntoIterator<Item: IntoIntExpr>, ys: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    named("lex_less", || pair(ints(xs), ints(ys), true))
}

/// `xs` comes before `ys` in dictionary order, or equals it. They have one length.
pub fn lex_less_eq(xs: impl IntoIterator<Item: IntoIntExpr>, ys: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    named("lex_less_eq", || pair(ints(xs), ints(ys), false))
}

/// [`lex_less`] holds for each row and the next.
pub fn lex_chain_less(rows: impl IntoIterator<Item: IntoIterator<Item: IntoIntExpr>>) -> BoolExpr {
    named("lex_chain_less", || Ok(chain(matrix(rows)?, true)))
}

/// [`lex_less_eq`] holds for each row and the next.
pub fn lex_chain_less_eq(rows: impl IntoIterator<Item: IntoIterator<Item: IntoIntExpr>>) -> BoolExpr {
    named("lex_chain_less_eq", || Ok(chain(matrix(rows)?, false)))
}

fn pair(xs: Vec<IntExpr>, ys: Vec<IntExpr>, strict: bool) -> Checked<BoolExpr> {
    let width = xs.len();
    same_length((width, "the first list"), (ys.len(), "the second"))?;
    Ok(chain((vec![xs, ys], width), strict))
}

fn chain((rows, width): (Vec<Vec<IntExpr>>, usize), strict: bool) -> BoolExpr {
    if width == 0 {
        return (!strict || rows.len() < 2).into_bool_expr();
    }
    let holds = move |values: &[i64]| values.chunks(width).is_sorted_by(|a, b| if strict { a < b } else { a <= b });
    let holds = graded(holds, move |values| {
        // Two rows are the farther from their order, the earlier they differ.
        let lack = move |v: &[i64], row: usize| {
            let (a, b) = v[row * width..].split_at(width);
            (0..width)
                .find(|at| a[*at] != b[*at])
                .map_or(strict.into(), |at| if a[at] < b[at] { 0 } else { (width - at) as i128 })
        };
        Termwise::boxed(values, (1..values.len() / width).map(|row| (row - 1) * width..(row + 1) * width), lack)
    });
    two_sided("lex_chain", rows.concat(), holds, move |views, when, truth, to| {
        let mut reversals = Vec::new();
        for (xs, ys) in views.chunks(width).zip(views.chunks(width).skip(1)) {
            if truth {
                post_lex(xs, ys, strict, when, to);
            } else {
                let reversed = if views.len() == 2 * width { when } else { to.engine.new_bool() };
                post_lex(ys, xs, !strict, reversed, to);
                reversals.push(reversed);
            }
        }
        if !truth {
            to.enforce(when, any(reversals));
        }
    })
}

pub(super) fn post_lex(xs: &[View], ys: &[View], strict: bool, when: Lit, to: &mut Lowering) {
    let mut tied = when;
    for (place, (x, y)) in xs.iter().zip(ys).enumerate() {
        if place + 1 == xs.len() {
            return to.enforce(tied, (x.into_int_expr() + i64::from(strict)).le(y));
        }
        to.enforce(tied, x.into_int_expr().le(y));
        tied = to.literal(x.into_int_expr().ge(y) & tied);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    #[test]
    fn pairs_and_chains() {
        check(|case| {
            let (count, strict) = ([0, 1, 2, 2, 2, 3][case.length(0..=5)], case.number(0..=1) == 1);
            let width = case.length(0..=if count == 3 { 2 } else { 3 });
            let cells = case.ints(count * width..=count * width, -1..=2);
            let rows: Vec<_> = (0..count).map(|row| cells[row * width..][..width].to_vec()).collect();
            let constraint = match (&rows[..], strict) {
                ([xs, ys], true) => lex_less(xs, ys),
                ([xs, ys], false) => lex_less_eq(xs, ys),
                (_, true) => lex_chain_less(&rows),
                (_, false) => lex_chain_less_eq(&rows),
            };
            Claim::new(constraint, move |v| {
                rows.windows(2)
                    .all(|pair| v.of(&pair[0]) < v.of(&pair[1]) || (!strict && v.of(&pair[0]) == v.of(&pair[1])))
            })
            .reaching(if count == 2 { Consistency::Domain } else { Consistency::Value })
        });
    }
}
