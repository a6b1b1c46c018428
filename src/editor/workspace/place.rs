//! A line and a column as people and compilers write them.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::str::FromStr;

use ropey::Rope;

use crate::platform;
use crate::text::RopeExt;

/// Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    /// Reads `FILE:LINE:COLUMN`, with or without the colon that grep puts after it. The longest name that exists wins.
    pub fn split_from(name: &OsStr) -> (PathBuf, Option<Self>) {
        let bytes = name.as_encoded_bytes();
        let bytes = bytes.strip_suffix(b":").unwrap_or(bytes);
        let mut path = PathBuf::from(name);
        let mut place = None;
        for colon in memchr::memrchr_iter(b':', bytes).take(2).filter(|&colon| colon > 0) {
            let longer = str::from_utf8(&bytes[colon + 1..]).ok().and_then(|place| place.parse().ok());
            if path.symlink_metadata().is_ok() || longer.is_none() {
                break;
            }
            path = platform::path_from_bytes(&bytes[..colon]);
            place = longer;
        }
        (path, place)
    }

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
