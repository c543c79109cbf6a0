//! A schedule, to draw in a report.

use std::ops::Range;

use cp_engine::Solution;

use super::json::Json;

pub(crate) type DrawGantt = Box<dyn Fn(&Solution) -> Gantt + Send + Sync>;

/// A chart of bars over time.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Gantt {
    bars: Vec<Bar>,
}

#[derive(Clone, Debug)]
struct Bar {
    row: String,
    label: String,
    span: Range<i64>,
}

impl Gantt {
    /// A chart with no bars.
    pub fn new() -> Gantt {
        Gantt::default()
    }

    /// Adds a bar. Rows are in the order of their first bars, and bars with the same label have the same colour.
    pub fn bar(mut self, row: impl Into<String>, label: impl Into<String>, span: Range<i64>) -> Gantt {
        self.bars.push(Bar { row: row.into(), label: label.into(), span });
        self
    }

    pub(super) fn to_json(&self, bytes: usize) -> Json {
        let bar = |Bar { row, label, span }: &Bar| {
            Json::array([Json::from(row.as_str()), label.as_str().into(), span.start.into(), span.end.into()])
        };
        Json::capped(bytes, self.bars.iter().map(bar))
    }
}
