//! A slip, and the evidence for it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::region::Region;
use crate::clones::slips::Cause;
use crate::text::{printable, printable_path};

/// A use of a name that kept its old spelling in code that was copied and otherwise adapted.
#[derive(Clone, Debug)]
pub struct Slip {
    pub(crate) path: Arc<Path>,
    /// Counted from 0.
    pub(crate) line: usize,
    pub(crate) found: String,
    pub(crate) expected: String,
    pub(crate) cause: Cause,
    /// How likely it is to be a fault, from 1 to 100. Only the order means anything.
    pub(crate) score: u8,
    /// The code that seems to have been copied, and the copy that has the slip: the pair that shows why.
    pub(crate) pair: [Region; 2],
    /// The line of the original that corresponds to the slip's, counted from 0.
    pub(crate) original_line: usize,
    /// The lines of the copy that were adapted, counted from 0.
    pub(crate) adapted_lines: Vec<usize>,
}

impl Region {
    pub(crate) fn holds(&self, slip: &Slip) -> bool {
        self.path == slip.path && self.lines.contains(&slip.line)
    }
}

impl Slip {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line + 1
    }

    /// That of the definition which it is in.
    pub(crate) fn name(&self) -> Option<&str> {
        self.pair[1].name()
    }

    /// The name that is there.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// The name that the code around it leads one to expect.
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// The evidence, in a sentence without its full stop that is safe to print.
    pub(crate) fn reason(&self) -> String {
        let (found, expected) = (printable(&self.found), printable(&self.expected));
        let original = if self.pair[0].path == self.path {
            format!("line {}", self.original_line + 1)
        } else {
            format!("{}:{}", printable_path(&self.pair[0].path), self.original_line + 1)
        };
        let adapted = list_of_lines(&self.adapted_lines);
        match self.cause {
            Cause::Renaming | Cause::Pattern => {
                format!("`{found}` is as in {original}, but became `{expected}` on {adapted}")
            }
            Cause::Check if self.adapted_lines == [self.original_line] => {
                format!("{adapted} sets `{expected}`, which the condition after it leaves out")
            }
            Cause::Check => {
                format!("`{found}` was tested on {original} already, and {adapted} sets `{expected}`")
            }
        }
    }
}

/// `line 3`, `lines 3 and 5`, `lines 3, 5, 7, 8 and 2 more`.
fn list_of_lines(lines: &[usize]) -> String {
    const MOST_NAMED: usize = 4;
    let mut parts: Vec<_> = lines.iter().take(MOST_NAMED).map(|line| (line + 1).to_string()).collect();
    if lines.len() > MOST_NAMED {
        parts.push(format!("{} more", lines.len() - MOST_NAMED));
    }
    match parts.split_last() {
        Some((last, others)) if !others.is_empty() => format!("lines {} and {last}", others.join(", ")),
        _ => format!("line {}", parts.concat()),
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (found, expected) = (printable(&self.found), printable(&self.expected));
        match self.cause {
            Cause::Renaming => write!(f, "`{found}` was renamed to `{expected}` elsewhere in this copy"),
            Cause::Pattern => write!(f, "`{found}` breaks a pattern that calls for `{expected}`"),
            Cause::Check => write!(f, "`{found}` is tested where `{expected}` was just set"),
        }
    }
}
