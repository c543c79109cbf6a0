//! Membership, inclusion and equality. Each also posts what it implies for the sizes.

use super::algebra::quantified;
use super::cliques::leave_room;
use super::expr::{about, universe};
use super::{IntoSetExpr, SetExpr, SetVar};
use crate::constraints::choices::value_literals;
use crate::constraints::decomposition::two_sided;
use crate::model::{BoolExpr, Domain, IntExpr, IntoIntExpr, all};

impl SetExpr {
    /// Whether `x`, which may be unknown, is a member.
    pub fn contains(&self, x: impl IntoIntExpr) -> BoolExpr {
        let x = x.into_int_expr();
        let is_known = || self.members.iter().all(|member| member.1.as_constant() == Some(true));
        let is_member = match x.as_constant() {
            Some(value) => self.member(value),
            None if is_known() => x.is_in(Domain::one_of(self.values())),
            None => self.contains_unknown(x),
        };
        about([self], is_member)
    }

    fn contains_unknown(&self, x: IntExpr) -> BoolExpr {
        let arguments = self.members.iter().map(|member| member.1.clone().as_int()).chain([x]).collect();
        let values: Vec<i64> = self.values().collect();
        let (listed, domain) = (values.clone(), Domain::one_of(&values));
        let holds = move |flags: &[i64]| listed.binary_search(&flags[listed.len()]).is_ok_and(|at| flags[at] == 1);
        two_sided("set_relation", arguments, holds, move |flags, when, truth, to| {
            let x = flags[values.len()];
            if truth {
                to.enforce(when, x.into_int_expr().is_in(&domain));
            }
            for (is_value, flag) in value_literals(x, &values, to.engine).into_iter().zip(flags) {
                to.engine.add_clause([!when, !is_value, flag.at_least(1).with_sign(truth)]);
            }
        })
    }

    /// Whether each member is also in `other`.
    pub fn is_subset(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        about([self, &other], self.is_within(&other))
    }

    /// Whether it has each member of `other`.
    pub fn is_superset(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        about([self, &other], other.is_within(self))
    }

    fn is_within(&self, other: &SetExpr) -> BoolExpr {
        let each = self.members.iter().map(|(value, is_in)| quantified(false, [!is_in.clone(), other.member(*value)]));
        all(each).implying(self.size.at_most(&other.size))
    }

    /// Whether it has no member in common with `other`.
    pub fn is_disjoint(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        let room = (self.size.least() + other.size.least()).le(universe([self, &other]).len());
        self.is_apart_from(&other, room)
    }

    fn is_apart_from(&self, other: &SetExpr, room: BoolExpr) -> BoolExpr {
        let each = self.members.iter().map(|(value, is_in)| quantified(false, [!is_in.clone(), !other.member(*value)]));
        about([self, other], all(each).implying(room))
    }

    /// `self == other`. It is false if either side is undefined.
    pub fn eq(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        about([self, &other], self.has_members_of(&other))
    }

    /// `self != other`. It is false if either side is undefined.
    pub fn ne(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        about([self, &other], !self.has_members_of(&other))
    }

    pub(super) fn has_members_of(&self, other: &SetExpr) -> BoolExpr {
        let each = universe([self, other]).into_iter().map(|value| self.member(value).iff(other.member(value)));
        all(each).implying(self.size.at_most(&other.size) & other.size.at_most(&self.size))
    }
}

impl SetVar {
    /// Whether it has no member in common with `other`. Variables that are disjoint in pairs are seen as a group,
    /// whose sizes must fit in their universes.
    pub fn is_disjoint(&self, other: impl IntoSetExpr) -> BoolExpr {
        let other = other.into_set_expr();
        match &other.variable {
            Some(variable) => self.is_apart_from(&other, leave_room([self, variable])),
            None => SetExpr::is_disjoint(self, other),
        }
    }
}
