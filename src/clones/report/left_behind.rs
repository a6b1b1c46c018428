//! A copy that a change did not reach, and the patch that would bring it along.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::findings::Report;
use super::region::Region;
use crate::clones::pair::{Doubt, LineEdit};
use crate::project::work_tree_of;
use crate::text::unified::{LineDiff, Presence, Spacing};
use crate::text::{self, ByteSize, Edit, Reading, printable_path};

#[derive(Clone, Debug)]
pub(crate) struct LeftBehind {
    pub copy: Region,
    /// Where the edit would go, from 0.
    pub line: usize,
    /// The lines that all its edits reach over.
    pub span: Range<usize>,
    /// The copy that was edited, and where.
    pub changed: Region,
    pub changed_line: usize,
    /// The same edit in this copy's names.
    pub edits: Result<Vec<LineEdit>, Doubt>,
    /// Of the text that the edits were made for.
    pub text_hash: u64,
}

impl LeftBehind {
    pub fn hash_of(text: &str) -> u64 {
        xxh3_64(text.as_bytes())
    }

    /// Whether the two would edit the same lines, or tell of the same ones.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.copy.path == other.copy.path
            && self.span.start < other.span.end
            && other.span.start < self.span.end
    }

    pub fn place(&self) -> String {
        format!("{}:{}", printable_path(self.copy.path()), self.line + 1)
    }

    pub fn changed_place(&self) -> String {
        format!("{}:{}", printable_path(self.changed.path()), self.changed_line + 1)
    }
}

impl fmt::Display for LeftBehind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: left behind: its copy at {} was changed", self.place(), self.changed_place())?;
        self.edits.as_ref().err().map_or(Ok(()), |doubt| write!(f, "; it needs a look, as {doubt}"))
    }
}

/// Files are named from the top of the current folder's work tree, as `git apply` expects, or else of their own.
pub(super) fn write_patch(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let here = Path::new(".").canonicalize()?;
    for notes in report.left_behind.chunk_by(|a, b| a.copy.path == b.copy.path) {
        if notes.iter().all(|note| note.edits.is_err()) {
            continue;
        }
        let real = notes[0].copy.path().canonicalize()?;
        let old = std::fs::read(&real)?;
        let unfit = |cause| io::Error::other(format!("{} {cause}", printable_path(notes[0].copy.path())));
        let new = edited(&old, notes).map_err(unfit)?;
        let mut tops = [&here, &real].into_iter().filter_map(|place| work_tree_of(place));
        let name = tops.find_map(|top| real.strip_prefix(top).ok()).unwrap_or(&real);
        LineDiff::new(&old, &new, Spacing::Counts).write_in_tree(out, name, Presence::Both)?;
    }
    Ok(())
}

/// The file's bytes with the edits made, in its own encoding.
fn edited(bytes: &[u8], notes: &[LeftBehind]) -> Result<Vec<u8>, &'static str> {
    let loaded = text::load::read(bytes, Reading::Detect, ByteSize::UNLIMITED, |_| true).ok().flatten();
    let loaded = loaded.filter(|loaded| LeftBehind::hash_of(&loaded.text.to_string()) == notes[0].text_hash);
    let loaded = loaded.ok_or("has changed since the search")?;
    let edits = notes.iter().flat_map(|note| note.edits.iter().flatten());
    let edit = Edit::new(&loaded.text, edits.map(|edit| (edit.bytes.clone(), edit.text.clone())));
    let (_, result) = edit.prepared(loaded.text);
    let blocks: Result<Vec<_>, _> = text::encode(&result, loaded.format).collect();
    Ok(blocks.map_err(|_| "has an encoding that cannot hold the edit")?.concat())
}
