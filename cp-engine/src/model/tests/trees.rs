//! Random expression trees, with shared names and undefined terms, against the same expressions in plain Rust.

use std::rc::Rc;

use super::operators::relation;
use crate::constraints::all_different;
use crate::harness::{Arg, Case, Claim, Values, check};
use crate::{BoolExpr, IntExpr, IntoBoolExpr, IntoIntExpr, all, any, element};

type Int = (IntExpr, Rc<dyn Fn(&Values) -> Option<i64>>);
type Operation = fn(i64, i64) -> Option<i64>;
type Bool = (BoolExpr, Rc<dyn Fn(&Values) -> bool>);

struct Grower<'a> {
    case: &'a mut Case,
    args: Vec<Arg>,
    named_ints: Vec<Int>,
    named_bools: Vec<Bool>,
}

impl Grower<'_> {
    fn int(&mut self, depth: u32) -> Int {
        let (expr, meaning): Int = match self.case.length(0..=if depth == 0 { 3 } else { 13 }) {
            0 => {
                let value = self.case.number(-2..=3);
                (value.into_int_expr(), Rc::new(move |_| Some(value)))
            }
            1 if !self.named_ints.is_empty() => {
                self.named_ints[self.case.length(0..=self.named_ints.len() - 1)].clone()
            }
            1..=3 => {
                let arg = self.args[self.case.length(0..=self.args.len() - 1)];
                (arg.expr(), Rc::new(move |v| Some(v[arg])))
            }
            4 => {
                let ((c, cm), (a, am), (b, bm)) = (self.boolean(depth - 1), self.int(depth - 1), self.int(depth - 1));
                (c.select(a, b), Rc::new(move |v| if cm(v) { am(v) } else { bm(v) }))
            }
            5 => {
                let (c, cm) = self.boolean(depth - 1);
                (c.as_int(), Rc::new(move |v| Some(cm(v).into())))
            }
            6 => {
                let (index, im) = self.int(depth - 1);
                let (cells, meanings): (Vec<_>, Vec<_>) = (0..3).map(|_| self.int(depth - 1)).unzip();
                (element(cells, index), Rc::new(move |v| meanings.get(usize::try_from(im(v)?).ok()?)?(v)))
            }
            kind => {
                let ((a, am), (b, bm)) = (self.int(depth - 1), self.int(depth - 1));
                let (expr, apply): (IntExpr, Operation) = match kind {
                    7 => (a + b, i64::checked_add),
                    8 => ((a - b).abs(), |a, b| Some((a - b).abs())),
                    9 => (a * b, i64::checked_mul),
                    10 => (a / b, i64::checked_div),
                    11 => (a % b, i64::checked_rem),
                    12 => (a.min(b), |a, b| Some(a.min(b))),
                    _ => (a.max(b), |a, b| Some(a.max(b))),
                };
                (expr, Rc::new(move |v| apply(am(v)?, bm(v)?)))
            }
        };
        if self.case.number(0..=2) > 0 {
            return (expr, meaning);
        }
        self.named_ints.push((self.case.model.define(expr).into_int_expr(), meaning));
        self.named_ints[self.named_ints.len() - 1].clone()
    }

    fn boolean(&mut self, depth: u32) -> Bool {
        let below = depth.saturating_sub(1);
        let (expr, meaning): Bool = match self.case.length(0..=if depth == 0 { 1 } else { 8 }) {
            0 if !self.named_bools.is_empty() => {
                self.named_bools[self.case.length(0..=self.named_bools.len() - 1)].clone()
            }
            0..=3 => {
                let ((a, am), (b, bm), relation) = (self.int(depth), self.int(below), relation(self.case));
                (a.compare(relation, b), Rc::new(move |v| am(v).zip(bm(v)).is_some_and(|(a, b)| relation.holds(a, b))))
            }
            4 => {
                let (a, am) = self.boolean(below);
                (!a, Rc::new(move |v| !am(v)))
            }
            5 => {
                let ((a, am), (b, bm)) = (self.boolean(below), self.boolean(below));
                (a ^ b, Rc::new(move |v| am(v) != bm(v)))
            }
            6 => {
                let [(a, am), (b, bm), (c, cm)] = [(); 3].map(|()| self.int(below));
                let differ = |a: i64, b: i64, c: i64| Some(a != b && b != c && a != c);
                (all_different([a, b, c]), Rc::new(move |v| (|| differ(am(v)?, bm(v)?, cm(v)?))() == Some(true)))
            }
            kind => {
                let (parts, meanings): (Vec<_>, Vec<_>) =
                    (0..self.case.length(0..=3)).map(|_| self.boolean(below)).unzip();
                match kind {
                    7 => (all(parts), Rc::new(move |v| meanings.iter().all(|meaning| meaning(v)))),
                    _ => (any(parts), Rc::new(move |v| meanings.iter().any(|meaning| meaning(v)))),
                }
            }
        };
        if self.case.number(0..=2) > 0 {
            return (expr, meaning);
        }
        self.named_bools.push((self.case.model.define_bool(expr).into_bool_expr(), meaning));
        self.named_bools[self.named_bools.len() - 1].clone()
    }
}

fn check_trees(depth: u32) {
    check(|case| {
        let args = case.ints(3..=3, -2..=3);
        let (expr, meaning) = Grower { case, args, named_ints: Vec::new(), named_bools: Vec::new() }.boolean(depth);
        Claim::new(expr, move |v| meaning(v))
    });
}

#[test]
fn shallow() {
    check_trees(2);
}

#[test]
fn deep() {
    check_trees(3);
}
