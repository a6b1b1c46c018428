//! The files that a search leaves out, and why.

use std::fmt;
use std::path::PathBuf;

/// A file that was not searched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// The file, or a folder that could not be listed.
    pub path: PathBuf,
    /// Why.
    pub reason: SkipReason,
}

/// Why a file was not searched.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is not text.
    Binary,
    /// A comment at its top says that a program wrote it, or it is a lock file.
    Generated,
    /// Nearly all of it is on very long lines, or it is named `*.min.*`.
    Minified,
    /// It is named as a licence, which is meant to be a copy.
    Licence,
    /// It has an `undula:ignore-file` comment.
    Marked,
    /// It is over [`Options::max_file_size`](crate::clones::Options::max_file_size).
    #[non_exhaustive]
    TooLarge {
        /// Its size in bytes.
        size: u64,
        /// The limit in bytes.
        limit: u64,
    },
    /// Reading it failed, with this message.
    Unreadable(String),
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Binary => f.write_str("binary"),
            Self::Generated => f.write_str("generated"),
            Self::Minified => f.write_str("minified"),
            Self::Licence => f.write_str("licence"),
            Self::Marked => f.write_str("marked undula:ignore-file"),
            Self::TooLarge { size, limit } => {
                write!(f, "too large: {size} bytes, over the size limit of {limit}")
            }
            Self::Unreadable(cause) => write!(f, "unreadable: {}", crate::text::printable(cause)),
        }
    }
}
