//! The three kinds of copy.

use std::fmt;

/// How alike copies are. Layout and comments never count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The same tokens.
    Exact,
    /// The same but for names and literals, renamed one to one.
    Renamed,
    /// With tokens added, removed or changed.
    Near,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Renamed => "renamed",
            Self::Near => "near",
        })
    }
}
