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

mod assembly;
mod baseline;
mod category;
mod cluster;
mod declarations;
mod files;
mod find;
mod git;
mod kind;
mod lexer;
mod options;
mod outline;
mod overlaps;
pub(crate) mod pair;
mod progress;
mod project;
mod ranking;
mod reading;
mod remarks;
mod report;
mod roles;
mod search;
mod settings;
mod similarity;
mod skipped;
mod slips;
mod source;
mod subsequence;
mod test_sections;
mod token;
mod walk;
mod words;

pub(crate) use baseline::{Baseline, Snapshot};
pub(crate) use find::Search;
pub use find::find;
pub use kind::Kind;
pub use options::{Error, Options};
pub(crate) use progress::Progress;
pub(crate) use project::{Listing, project_files};
pub(crate) use reading::read_text;
pub(crate) use report::counted;
pub use report::{Format, Group, Region, Report, Slip};
pub(crate) use settings::{ProjectSettings, check_threshold, parse_size};
pub use skipped::{SkipReason, Skipped};

#[cfg(doctest)]
#[doc = include_str!("../../docs/duplicates.md")]
struct Manual;
