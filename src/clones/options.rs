//! What to search, and what can go wrong.

use std::io;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::text::load::describe;
use crate::text::{printable, printable_path};

/// What [`find`](super::find) looks for. Start from [`Options::default`] and set the fields you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The least length of a copy, from 5 to 100,000. The default is 50.
    pub min_tokens: usize,
    /// Globs in `.gitignore` syntax. If there are any, only files that match one are searched.
    pub include: Vec<String>,
    /// Globs of files and folders to leave out.
    pub exclude: Vec<String>,
    /// Larger files are skipped. The default is 2 MiB.
    pub max_file_size: u64,
    /// Whether `.gitignore` and `.ignore` files apply, as they do by default.
    pub use_ignore_files: bool,
    /// Whether generated, minified and licence files are searched. By default they are skipped.
    pub search_generated: bool,
}

impl Options {
    pub(crate) const MIN_TOKENS: RangeInclusive<usize> = 5..=100_000;

    pub(super) fn check(&self) -> Result<(), Error> {
        if Self::MIN_TOKENS.contains(&self.min_tokens) {
            Ok(())
        } else {
            Err(Error::MinTokens(self.min_tokens))
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            min_tokens: 50,
            include: Vec::new(),
            exclude: Vec::new(),
            max_file_size: 2 << 20,
            use_ignore_files: true,
            search_generated: false,
        }
    }
}

/// Why a search could not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A path that was asked for cannot be read.
    #[error("cannot read {}: {}", printable_path(path), describe(source))]
    #[non_exhaustive]
    Read {
        /// The path as it was given.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// A glob is malformed. The text says which and how.
    #[error("{}", printable(.0))]
    Glob(String),
    /// [`Options::min_tokens`] is out of range.
    #[error("the least length of a copy must be from {} to {} tokens, not {}", Options::MIN_TOKENS.start(), Options::MIN_TOKENS.end(), .0)]
    MinTokens(usize),
}
