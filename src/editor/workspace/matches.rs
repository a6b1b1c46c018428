//! The matches of a search, as far as they are marked in the text.

use std::ops::Range;

use super::document::Document;
use super::ids::DocumentId;
use crate::text::Pattern;

pub enum Matches {
    /// Looked for afresh in whatever is on show, so they hold in every document and through every edit.
    OfPattern(Pattern),
    /// Found by a search that is too slow for that. They hold for one revision of one document.
    Listed { document: DocumentId, revision: u64, ranges: Vec<Range<usize>> },
}

impl Matches {
    /// Those that show in `visible`.
    pub fn within(&self, id: DocumentId, shown: &Document, visible: Range<usize>) -> Vec<Range<usize>> {
        match self {
            Self::OfPattern(pattern) => pattern.near(shown.text(), visible),
            Self::Listed { document, revision, ranges }
                if *document == id && *revision == shown.revision() =>
            {
                let shows = |range: &&Range<usize>| range.start < visible.end && range.end > visible.start;
                ranges.iter().filter(shows).cloned().collect()
            }
            Self::Listed { .. } => Vec::new(),
        }
    }
}
