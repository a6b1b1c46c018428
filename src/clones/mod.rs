//! Finds duplicated code: exact copies, copies with names and literals renamed, and copies with a few lines changed.
//!
//! ```no_run
//! use undula::clones::{Format, Options, find};
//!
//! let mut options = Options::default();
//! options.min_tokens = 70;
//! let report = find(&["src"], &options)?;
//! for group in report.groups() {
//!     println!("{} copies, the first at {}", group.copies().len(), group.copies()[0]);
//! }
//! report.write(Format::Json, std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod baseline;
mod find;
mod git;
mod kind;
mod lexer;
mod options;
pub(crate) mod pair;
mod progress;
mod project;
mod report;
mod search;
mod source;
mod token;
mod walk;

pub(crate) use baseline::Baseline;
pub(crate) use find::Search;
pub use find::find;
pub use kind::Kind;
pub use options::{Error, Options};
pub(crate) use progress::Progress;
#[allow(unused_imports, reason = "for the editor")]
pub(crate) use project::{Listing, project_files};
pub(crate) use report::counted;
pub use report::{Format, Group, Region, Report, SkipReason, Skipped, Slip};
pub(crate) use walk::read_text;

#[cfg(doctest)]
#[doc = include_str!("../../docs/duplicates.md")]
struct Manual;
