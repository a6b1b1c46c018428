//! What a search found, and the formats it is written in.

mod json;
mod sarif;
mod text;

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::baseline::Mark;
use super::kind::Kind;

/// How a [`Report`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people, with the first lines of each group's code.
    Text,
    /// One JSON object, whose `version` is 1.
    Json,
    /// SARIF 2.1.0, for code-scanning services.
    Sarif,
}

/// The result of [`find`](super::find). The same files always give the same report.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) groups: Vec<Group>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) files: usize,
    pub(crate) tokens: usize,
    pub(crate) min_tokens: usize,
    /// The groups left out because a baseline has them.
    pub(crate) accepted: usize,
}

impl Report {
    /// The groups of copies, those that merging would save most first.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The files that were not searched, in order of path.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// Writes the report. [`Format::Text`] reads the files again for the code it shows.
    ///
    /// # Errors
    /// If writing to `out` fails.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        match format {
            Format::Text => text::write(self, &mut out)?,
            Format::Json => json::write(self, &mut out)?,
            Format::Sarif => sarif::write(self, &mut out)?,
        }
        out.flush()
    }
}

/// Two or more copies of the same code.
#[derive(Clone, Debug)]
pub struct Group {
    pub(crate) kind: Kind,
    pub(crate) tokens: usize,
    pub(crate) saves: usize,
    pub(crate) copies: Vec<Region>,
    pub(crate) slips: Vec<Slip>,
    /// In a search for the copies of one place, the copy that is there.
    pub(crate) asked_about: Option<usize>,
}

impl Group {
    /// The kind of the copy least like the first.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The length of the first copy.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    /// An estimate of the tokens that merging the copies would save, once all longer groups are merged.
    pub fn saves(&self) -> usize {
        self.saves
    }

    /// The copy that the others were compared with, then the others in order of path and line.
    pub fn copies(&self) -> &[Region] {
        &self.copies
    }

    /// The uses of a name that a renaming seems to have missed.
    pub fn slips(&self) -> &[Slip] {
        &self.slips
    }

    pub(crate) fn similarity(&self) -> u8 {
        self.copies.iter().map(|copy| copy.similarity).min().unwrap_or(100)
    }
}

/// Where one copy is.
#[derive(Clone, Debug)]
pub struct Region {
    pub(crate) path: Arc<Path>,
    /// Counted from 0.
    pub(crate) lines: Range<usize>,
    pub(crate) similarity: u8,
    pub(super) marks: Box<[Mark]>,
}

impl Region {
    pub(crate) fn holds(&self, slip: &Slip) -> bool {
        self.path == slip.path && self.lines.contains(&slip.line)
    }

    /// The file, starting with the path that was searched.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The first line, counted from 1.
    pub fn start_line(&self) -> usize {
        self.lines.start + 1
    }

    /// The last line, counted from 1.
    pub fn end_line(&self) -> usize {
        self.lines.end
    }

    /// The share of tokens that correspond to the group's first copy, in per cent. Renaming does not lower it.
    pub fn similarity(&self) -> u8 {
        self.similarity
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}-{}", crate::text::printable_path(&self.path), self.start_line(), self.end_line())
    }
}

/// A use of a name that kept its old spelling in a copy where the other uses were renamed.
#[derive(Clone, Debug)]
pub struct Slip {
    pub(crate) path: Arc<Path>,
    /// Counted from 0.
    pub(crate) line: usize,
    pub(crate) found: String,
    pub(crate) expected: String,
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

    /// The name that is there.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// The name that the other uses have.
    pub fn expected(&self) -> &str {
        &self.expected
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [found, expected] = [&self.found, &self.expected].map(|name| crate::text::printable(name));
        write!(f, "`{found}` was renamed to `{expected}` elsewhere in this copy")
    }
}

/// A file that was not searched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// The file, or a folder that could not be listed.
    pub path: PathBuf,
    /// Why.
    pub reason: SkipReason,
}

/// Why a file was not searched.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is not text.
    Binary,
    /// A comment at its top says that a program wrote it, or it is a lock file.
    Generated,
    /// Nearly all of it is on very long lines, or it is named `*.min.*`.
    Minified,
    /// It is named as a licence, which is meant to be a copy.
    Licence,
    /// It has an `undula:ignore-file` comment.
    Marked,
    /// It is over [`Options::max_file_size`](super::Options::max_file_size).
    #[non_exhaustive]
    TooLarge {
        /// Its size in bytes.
        size: u64,
        /// The limit in bytes.
        limit: u64,
    },
    /// Reading it failed, with this message.
    Unreadable(String),
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Binary => f.write_str("binary"),
            Self::Generated => f.write_str("generated"),
            Self::Minified => f.write_str("minified"),
            Self::Licence => f.write_str("licence"),
            Self::Marked => f.write_str("marked undula:ignore-file"),
            Self::TooLarge { size, limit } => {
                write!(f, "too large: {size} bytes, over the size limit of {limit}")
            }
            Self::Unreadable(cause) => write!(f, "unreadable: {}", crate::text::printable(cause)),
        }
    }
}

/// `1 file`, `2 files`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
