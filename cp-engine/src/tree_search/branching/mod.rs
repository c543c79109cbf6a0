//! Choosing the next decision.

mod default;
mod history;
mod phase;
mod schedule;
mod sets;
mod values;
mod variables;

pub(crate) use default::DefaultBrancher;
pub(crate) use history::History;
pub use phase::Phase;
pub use schedule::ScheduleOrPostpone;
pub use sets::{MemberChoice, SetChoice, SetPhase};
pub use values::{ValueChoice, ValueSelector};
pub use variables::{VariableChoice, VariableSelector};

use super::{Decision, Node};
use crate::kernel::store::{Cell, Store, View};
use crate::model::AnyVar;

/// Makes decisions. A closure `|node: &mut Node| -> Option<Decision>` is one.
pub trait Brancher: Send + Sync {
    /// The next decision, or `None` if it has no more to make here. One that is already true or false counts as none.
    fn decide(&mut self, node: &mut Node) -> Option<Decision>;

    /// The variables that it reads. Only the named expressions among them must be listed.
    fn variables(&self) -> Vec<AnyVar> {
        Vec::new()
    }

    /// Whether its decisions are never refuted, which makes the search incomplete.
    fn is_greedy(&self) -> bool {
        false
    }

    /// Whether it reads the last solution or what happened to variables in the past, which the search must then track.
    fn reads_history(&self) -> bool {
        true
    }
}

impl<F: FnMut(&mut Node) -> Option<Decision> + Send + Sync> Brancher for F {
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        self(node)
    }
}

/// A brancher whose decisions are never refuted. It is quick, and may miss solutions.
#[derive(Clone, Debug)]
pub struct Greedy<B>(pub B);

impl<B: Brancher> Brancher for Greedy<B> {
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        self.0.decide(node)
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.0.variables()
    }

    fn is_greedy(&self) -> bool {
        true
    }

    fn reads_history(&self) -> bool {
        self.0.reads_history()
    }
}

/// Skips the fixed variables at the start of a list, and remembers how many until the search backtracks.
#[derive(Clone, Debug, Default)]
struct Cursor(Option<Cell>);

impl Cursor {
    #[inline(always)]
    fn advance(&mut self, views: &[View], store: &mut Store) -> usize {
        let cell = *self.0.get_or_insert_with(|| store.new_cells([0]));
        let start = store.cell(cell) as usize;
        let skipped = views[start..].iter().take_while(|x| store.is_fixed(**x)).count();
        if skipped >= store.params.cursor_least_skip {
            store.set_cell(cell, (start + skipped) as i64);
        }
        start + skipped
    }
}
