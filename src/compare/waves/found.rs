//! What the searches of a text report.

use std::ops::Range;

/// A part of a text that is near a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// Where it lies in the text.
    pub range: Range<usize>,
    /// Its edit distance from the pattern.
    pub distance: usize,
}

/// A part of a text that is near a prefix of a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PrefixMatch {
    /// The length of the prefix.
    pub prefix: usize,
    /// Where the part lies in the text.
    pub range: Range<usize>,
    /// The edit distance between the two.
    pub distance: usize,
}
