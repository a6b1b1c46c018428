//! How many lines are duplicated.

use std::fmt;
use std::iter::Sum;
use std::path::Path;
use std::sync::Arc;

use crate::clones::source::category::Category;

/// The lines that have a token, and those of them that are in a copy, even an accepted or a dismissed one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub lines: usize,
    pub duplicated: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct FileShares {
    pub path: Arc<Path>,
    pub whole: Share,
    /// A line is duplicated here only by a group of its own category or a better one. So code does not count as
    /// duplicated because a bundle has it too.
    pub by_category: [Share; Category::ALL.len()],
}

impl Share {
    pub fn count(&mut self, is_duplicated: bool) {
        self.lines += 1;
        self.duplicated += usize::from(is_duplicated);
    }

    pub fn sentence(self) -> String {
        format!("{}% of lines are duplicated ({} of {})", self.percent(), self.duplicated, self.lines)
    }

    /// To two decimal places. It is rounded up, so that it is above a threshold of 0 whenever there is a copy.
    pub fn percent(self) -> f64 {
        (self.duplicated as u64 * 10_000).div_ceil(self.lines.max(1) as u64) as f64 / 100.0
    }
}

impl Sum for Share {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        shares.fold(Self::default(), |a, b| Self {
            lines: a.lines + b.lines,
            duplicated: a.duplicated + b.duplicated,
        })
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}% ({} of {})", self.percent(), self.duplicated, self.lines)
    }
}
