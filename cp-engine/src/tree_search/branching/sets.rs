//! Branching on sets: choose a set, then a value to put in or to leave out.

use super::Brancher;
use crate::constraints::SetVar;
use crate::model::{AnyVar, BoolVar};
use crate::tree_search::{Decision, Node};

/// Which set to branch on. A value is undecided while it may be in the set, and may be out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetChoice {
    /// The first.
    InputOrder,
    /// The one with the fewest undecided values.
    FirstFail,
    /// The one with the most undecided values.
    AntiFirstFail,
    /// The one with the least undecided value.
    Smallest,
    /// The one with the greatest undecided value.
    Largest,
    /// Any, at random.
    Random,
}

/// Which undecided value of a set to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemberChoice {
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The middle one, or the lesser of the two in the middle.
    Median,
    /// Any, at random.
    Random,
}

/// A brancher that lasts until its sets are fixed.
#[derive(Clone, Debug)]
#[must_use]
pub struct SetPhase {
    sets: Vec<SetVar>,
    set_choice: SetChoice,
    member_choice: MemberChoice,
    includes: bool,
}

impl SetPhase {
    /// Branches on `sets` by these rules, and first tries the value in the set. Ties go to the first.
    pub fn new(sets: impl IntoIterator<Item: AsRef<SetVar>>, set: SetChoice, member: MemberChoice) -> SetPhase {
        let sets = sets.into_iter().map(|set| set.as_ref().clone()).collect();
        SetPhase { sets, set_choice: set, member_choice: member, includes: true }
    }

    /// First tries to leave the value out.
    pub fn excluding(self) -> SetPhase {
        SetPhase { includes: false, ..self }
    }

    fn select(&self, node: &mut Node) -> Option<&SetVar> {
        let mut best: Option<(i64, &SetVar)> = None;
        for set in &self.sets {
            node.engine.budget.spend(set.members().len() as u64);
            let Some((least, _)) = undecided(set, node).next() else { continue };
            let score = match self.set_choice {
                SetChoice::InputOrder => return Some(set),
                SetChoice::FirstFail => undecided(set, node).count() as i64,
                SetChoice::AntiFirstFail => -(undecided(set, node).count() as i64),
                SetChoice::Smallest => least,
                SetChoice::Largest => -undecided(set, node).next_back().map_or(least, |member| member.0),
                SetChoice::Random => node.random(1 << 32) as i64,
            };
            best = best.filter(|best| best.0 <= score).or(Some((score, set)));
        }
        best.map(|best| best.1)
    }
}

fn undecided(set: &SetVar, node: &Node) -> impl DoubleEndedIterator<Item = (i64, BoolVar)> {
    set.members().filter(|member| node.value(member.1).is_none())
}

impl Brancher for SetPhase {
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        let set = self.select(node)?;
        let count = |node: &Node| undecided(set, node).count();
        let place = match self.member_choice {
            MemberChoice::Min => 0,
            MemberChoice::Max => count(node) - 1,
            MemberChoice::Median => (count(node) - 1) / 2,
            MemberChoice::Random => node.random(count(node) as u64) as usize,
        };
        undecided(set, node).nth(place).map(|(_, is_in)| Decision::assign(is_in, self.includes.into()))
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.sets.iter().flat_map(SetVar::members).map(|(_, is_in)| AnyVar::new(is_in)).collect()
    }

    fn reads_history(&self) -> bool {
        false
    }
}
