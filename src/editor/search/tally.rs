//! What a search has to say of itself: "3 of 12", or why there is nothing to count.

use crate::text::counted;
use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Tally {
    #[default]
    Nothing,
    BadRegex(String),
    Searching,
    Counting,
    NoMatches,
    NoMatchesWithin {
        typos: usize,
    },
    /// `number` counts from 1.
    Match {
        number: usize,
        total: usize,
    },
    Ranked {
        number: usize,
        total: usize,
        typos: usize,
    },
}

impl Tally {
    pub fn has_matches(&self) -> bool {
        matches!(self, Self::Match { .. } | Self::Ranked { .. })
    }
}

/// "exact", or "2 typos".
pub fn differences(count: usize, what: &str) -> String {
    if count == 0 { "exact".into() } else { counted(count, what) }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => Ok(()),
            Self::BadRegex(cause) => write!(f, "Bad regex: {cause}"),
            Self::Searching => f.write_str("Searching…"),
            Self::Counting => f.write_str("Counting…"),
            Self::NoMatches => f.write_str("No matches"),
            Self::NoMatchesWithin { typos } => write!(f, "No matches within {typos} typos"),
            Self::Match { number, total } => write!(f, "{number} of {total}"),
            Self::Ranked { number, total, typos } => {
                write!(f, "{number} of {total}, {}", differences(*typos, "typo"))
            }
        }
    }
}
