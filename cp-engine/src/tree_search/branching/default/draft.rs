//! The schedule that hints propose.

use super::Cursor;
use crate::kernel::store::{Lit, Store, View};
use crate::model::AnyVar;
use crate::tree_search::Node;

/// Hinted variables, the earliest first, so that a repair pushes only what comes later.
#[derive(Default)]
pub(super) struct Draft {
    variables: Vec<View>,
    values: Vec<i64>,
    cursor: Cursor,
}

impl Draft {
    pub fn new(hints: &[(AnyVar, i64)], node: &Node) -> Draft {
        let mut hints = hints.to_vec();
        hints.sort_by_key(|hint| hint.1);
        let (variables, values) = hints.into_iter().map(|(x, value)| (node.view(x), value)).unzip();
        Draft { variables, values, cursor: Cursor::default() }
    }

    /// A step that takes the first open variable as near to its hint as it can still be.
    pub fn step(&mut self, store: &mut Store) -> Option<Lit> {
        if self.variables.is_empty() {
            return None;
        }
        let first = self.cursor.advance(&self.variables, store);
        let x = *self.variables.get(first)?;
        let value = store.nearest_value(x, self.values[first]);
        Some(if value == store.min(x) { x.at_most(value) } else { x.at_least(value) })
    }
}
