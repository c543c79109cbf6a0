//! The steps of a search, as those who watch it hear of them.

use super::Decision;

/// Something that happens in a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The search is about to begin.
    Start,
    /// Propagation has ended without a contradiction.
    OpenNode,
    /// This fact is about to be tried.
    Decision(Decision),
    /// This fact is now known: the opposite of a decision that failed, or what a learned clause says.
    Refutation(Decision),
    /// Propagation has failed. The domains are as it left them.
    Contradiction,
    /// Every variable is fixed.
    Solution,
    /// The search is about to go back to the top.
    Restart,
    /// The search has ended, or is being dropped.
    Close,
}
