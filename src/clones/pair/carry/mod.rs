//! Carries an edit from one copy to another, in the other's names, indentation and line endings.
//!
//! The renaming is the one that held before the edit: an edit can take away the only place that showed two names to be
//! partners, and a changed name or number would look like one more renaming.
//!
//! Text is written on the user's behalf here, so nothing is guessed. Whatever the two copies do not settle is a
//! [`Doubt`]. In every pair of things below, the edited copy comes first.

mod change;
mod correspondence;
mod dictionary;
mod difference;
mod rewrite;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

pub use change::{Carried, Change, Outcome};
pub use difference::Given;

use crate::text::printable;

/// Some whole lines of a text, and what takes their place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineEdit {
    pub lines: Range<usize>,
    pub bytes: Range<usize>,
    pub text: String,
}

/// Why a person has to look at the other copy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    LinesDiffer,
    CommentDiffers,
    /// The edit brings in a name that the other copy uses for something else.
    Clash(String),
    /// The edit uses a name of its own copy that has no partner.
    NoPartner(String),
    /// The edit uses a word that the other copy spells in several ways, or that is made of a renamed word.
    Unsettled(String),
    /// The edit replaces a word that the other copy does not share.
    Replaced {
        ours: String,
        theirs: String,
    },
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = match self {
            Self::LinesDiffer => "its lines differ there".into(),
            Self::CommentDiffers => "its comment differs there".into(),
            Self::Clash(name) => format!("it uses `{name}` for something else"),
            Self::NoPartner(name) => format!("it has nothing for `{name}`"),
            Self::Unsettled(word) => format!("it may need another word for `{word}`"),
            Self::Replaced { ours, theirs } => format!("it has `{theirs}` where `{ours}` was changed"),
        };
        f.write_str(&printable(&text))
    }
}
