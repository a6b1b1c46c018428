//! The place of one copy.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// Where one copy is.
#[derive(Clone, Debug)]
pub struct Region {
    pub(crate) path: Arc<Path>,
    pub(crate) name: Option<Box<str>>,
    /// Counted from 0.
    pub(crate) lines: Range<usize>,
    pub(crate) similarity: u8,
    /// Against a baseline, it was written since.
    pub(crate) is_new: bool,
}

impl Region {
    /// The file, starting with the path that was searched. Its separator is `/` on Windows too.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name of the function, class or other definition that the copy is, or is part of.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The first line, counted from 1.
    pub fn start_line(&self) -> usize {
        self.lines.start + 1
    }

    /// The last line, counted from 1.
    pub fn end_line(&self) -> usize {
        self.lines.end
    }

    /// The share of tokens that this copy and the group's first have in common, in per cent. Renaming does not lower it.
    pub fn similarity(&self) -> u8 {
        self.similarity
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}-{}", crate::text::printable_path(&self.path), self.start_line(), self.end_line())
    }
}
