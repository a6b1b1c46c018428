//! A slip in terms of tokens, before it is put in terms of lines and names for the report.

use std::ops::Range;

/// What makes a name look overlooked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The rest of a copy has another name wherever the original has this one.
    Renaming,
    /// A statement repeats the one before with another name, but for this use.
    Pattern,
    /// A result is assigned, and the one before it is tested again in its place.
    Check,
}

#[derive(Clone, Debug)]
pub(crate) struct Suspect {
    pub cause: Cause,
    pub file: u32,
    /// The tokens of the code that has the slip.
    pub copy: Range<usize>,
    /// The token that seems wrong.
    pub found: usize,
    /// The tokens of the copy that were adapted, all to the name that is expected. Never empty.
    pub adapted: Vec<usize>,
    /// The code that it seems to have been copied from.
    pub original_file: u32,
    pub original: Range<usize>,
    /// The token there that corresponds to `found`.
    pub counterpart: usize,
    /// How likely it is to be a fault, from 1 to 100. Only the order means anything.
    pub score: u8,
}
