//! One HTML file about a search.

mod data;
mod file;
mod gantt;
mod json;
mod page;
mod recorder;
mod timeline;
mod tree;

use std::path::{Path, PathBuf};
use std::time::Duration;

use cp_engine::Error;
pub(crate) use gantt::DrawGantt;
pub use gantt::Gantt;
pub(crate) use recorder::Recorder;

const DEFAULT_MAX_NODES: usize = 50_000;

/// Where a report goes, and what it holds. A path converts to one with the default settings.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    path: PathBuf,
    title: Option<String>,
    max_nodes: usize,
    conflict_time: Option<Duration>,
}

impl Report {
    /// A report that is written to `path`.
    pub fn new(path: impl AsRef<Path>) -> Report {
        Report { path: path.as_ref().into(), title: None, max_nodes: DEFAULT_MAX_NODES, conflict_time: None }
    }

    /// The heading of the page. The default is the name of the file, without its extension.
    pub fn title(self, title: impl Into<String>) -> Report {
        Report { title: Some(title.into()), ..self }
    }

    /// Records this many nodes of the tree at most, over all threads. The default is 50,000.
    pub fn max_nodes(self, nodes: usize) -> Report {
        Report { max_nodes: nodes, ..self }
    }

    /// How long to look for the conflict of an infeasible model, within the solver's time limit. The default is a
    /// quarter of the time of the search, and at least two seconds.
    pub fn conflict_time(self, limit: Duration) -> Report {
        Report { conflict_time: Some(limit), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        file::check(&self.path)
    }
}

impl<P: AsRef<Path>> From<P> for Report {
    fn from(path: P) -> Report {
        Report::new(path)
    }
}
