//! A line and a column as people and compilers write them.

use std::str::FromStr;

use ropey::Rope;

use crate::text::RopeExt;

/// Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    /// The nearest position that `text` has.
    pub fn position_in(self, text: &Rope) -> usize {
        text.position(self.line.saturating_sub(1), self.column.saturating_sub(1))
    }
}

impl FromStr for Place {
    type Err = ();

    /// Reads `LINE` or `LINE:COLUMN`.
    fn from_str(text: &str) -> Result<Self, ()> {
        let (line, column) = text.split_once([':', ',']).unwrap_or((text, "1"));
        Ok(Self { line: number(line)?, column: number(column)? })
    }
}

/// A number too large for us is past the end like any other.
fn number(digits: &str) -> Result<usize, ()> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(());
    }
    Ok(digits.parse().unwrap_or(usize::MAX))
}
