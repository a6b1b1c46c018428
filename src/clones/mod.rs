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

// The stages, which `find` runs in turn: `source` makes tokens of a file, `search` makes matches of tokens, `groups`
// ranks the matches and looks for `slips` in them, `baseline` tells which are new, and `report` writes them out.
// `pair` aligns two copies for the browser.

mod baseline;
mod dismissed;
mod find;
mod groups;
mod kind;
mod options;
pub(crate) mod pair;
mod report;
mod search;
mod settings;
mod skipped;
mod slips;
mod source;
mod walk;

pub(crate) use baseline::Baseline;
pub(crate) use dismissed::{Dismissal, DismissedFile};
pub(crate) use find::Search;
pub use find::find;
pub use kind::Kind;
pub use options::{Error, Options};
pub(crate) use report::LeftBehind;
pub use report::{Format, Group, Region, Report, Slip};
pub(crate) use settings::{ProjectSettings, check_threshold, parse_size};
pub use skipped::{SkipReason, Skipped};
pub(crate) use source::category::Category;
pub(crate) use source::reading::read_text;

#[cfg(doctest)]
#[doc = include_str!("../../docs/duplicates.md")]
struct Manual;
