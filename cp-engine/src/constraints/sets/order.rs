//! The order of `BTreeSet` and of MiniZinc: dictionary order on the sorted members, so `{} < {1} < {1, 3} < {2}`.
//!
//! It is dictionary order on two bits for each value: that the set has a member from there on, and that it lacks the
//! value. Between sets of one known size the second bit is enough.

use super::expr::{Size, about, universe};
use super::{IntoSetExpr, SetExpr};
use crate::constraints::decomposition::rewritten;
use crate::constraints::{lex_less, lex_less_eq};
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, any};

impl SetExpr {
    /// `self < other`, in dictionary order on the sorted members. It is false if either side is undefined.
    pub fn lt(&self, other: impl IntoSetExpr) -> BoolExpr {
        precedes(self, &other.into_set_expr(), true)
    }

    /// `self <= other`, in the same order.
    pub fn le(&self, other: impl IntoSetExpr) -> BoolExpr {
        precedes(self, &other.into_set_expr(), false)
    }

    /// `self > other`, in the same order.
    pub fn gt(&self, other: impl IntoSetExpr) -> BoolExpr {
        precedes(&other.into_set_expr(), self, true)
    }

    /// `self >= other`, in the same order.
    pub fn ge(&self, other: impl IntoSetExpr) -> BoolExpr {
        precedes(&other.into_set_expr(), self, false)
    }
}

fn precedes(a: &SetExpr, b: &SetExpr, strict: bool) -> BoolExpr {
    let values = universe([a, b]);
    let width = values.len();
    let flags = |set: &SetExpr| values.iter().map(|value| set.member(*value).as_int()).collect::<Vec<_>>();
    let mut arguments = [flags(a), flags(b)].concat();
    if let (Size::Exactly(a), Size::Exactly(b)) = (&a.size, &b.size) {
        arguments.extend([a.clone(), b.clone()]);
    }
    let holds = move |flags: &[i64]| {
        let members = |start: usize| (0..width).filter(move |place| flags[start + place] == 1);
        if strict { members(0).lt(members(width)) } else { members(0).le(members(width)) }
    };
    let ordered = rewritten("set_order", arguments, holds, move |views, to| {
        let sizes: Vec<_> = views[2 * width..].iter().map(|size| to.store().value(*size)).collect();
        let is_level = matches!(sizes[..], [Some(a), Some(b)] if a == b);
        let [a, b] = [0, width].map(|start| bits(&views[start..][..width], is_level, to));
        if strict { lex_less(a, b) } else { lex_less_eq(a, b) }
    });
    about([a, b], ordered)
}

fn bits(flags: &[View], is_level: bool, to: &mut Lowering) -> Vec<IntExpr> {
    let (mut bits, mut has_more) = (Vec::new(), Lit::FALSE);
    for flag in flags.iter().rev() {
        bits.push(1 - flag.into_int_expr());
        if !is_level {
            has_more = to.literal(any([flag.at_least(1), has_more]));
            bits.push(any([has_more]).as_int());
        }
    }
    bits.reverse();
    bits
}
