//! Shows people a model and its search: progress, logs, a profile by line, and a report for the browser.
//!
//! Most users want the crate `cp`, whose solver has a setting for each of these.

mod citation;
mod lines;
mod standing;
mod text;
mod values;

mod listing;
mod log;
mod profile;
mod progress;
mod warnings;

mod report;

mod watch;

#[doc(hidden)]
pub use citation::Citation;
pub use cp_engine::watch::Effort;
#[doc(hidden)]
pub use listing::Listing;
pub use log::Log;
pub use profile::{Profile, ProfileLine};
pub use report::{Gantt, Report};
#[doc(hidden)]
pub use warnings::warnings;
pub use warnings::{Warning, WarningKind};
#[doc(hidden)]
pub use watch::{Watch, Watched};
