//! Compares two versions of a text by lines, for reloading and for the change marks.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use ropey::Rope;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::rope::ChunkReader;
use super::{Edit, EditBuilder, RopeExt};
use crate::compare::{Budget, Hunk, diff_within};

/// Enough for thousands of scattered changes; past it the answer is right but may not be the smallest.
const BUDGET: u64 = 20_000_000;
/// At most this many lines of each text are compared at once, which takes about 25 MB. Beyond that too, the answer is
/// right but may not be the smallest.
const MOST_LINES: usize = 1 << 19;
/// The ends of two texts are compared this much at a time, so that little is copied beyond the first difference.
const BLOCK: usize = 16 << 10;
/// Comparing runs of this length is many times faster than going byte by byte.
const RUN: usize = 1 << 10;

/// Whole lines of the old text and the lines that replaced them, as byte ranges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// How many bytes at either end of two texts are known to be the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SharedEnds {
    head: usize,
    tail: usize,
}

impl SharedEnds {
    pub const EVERYTHING: Self = Self { head: usize::MAX, tail: usize::MAX };

    /// Takes account of an edit to one of the texts, which left it as `text`.
    pub fn narrow(&mut self, edit: &Edit, text: &Rope) {
        if let Some(span) = edit.new_span() {
            self.head = self.head.min(span.start);
            self.tail = self.tail.min(text.len_bytes() - span.end);
        }
    }

    /// The stretches that may differ.
    pub fn between(self, old: &Rope, new: &Rope) -> Difference {
        let Self { head, tail } = self.within(old, new);
        Difference { old: head..old.len_bytes() - tail, new: head..new.len_bytes() - tail }
    }

    /// Cut back so that the ends overlap in neither text.
    fn within(self, old: &Rope, new: &Rope) -> Self {
        let shorter = old.len_bytes().min(new.len_bytes());
        let head = self.head.min(shorter);
        Self { head, tail: self.tail.min(shorter - head) }
    }

    /// Widens both ends as far as the texts agree.
    fn widened(self, old: &Rope, new: &Rope) -> Self {
        let Self { mut head, mut tail } = self.within(old, new);
        let shorter = old.len_bytes().min(new.len_bytes());
        loop {
            let ahead = |text: &Rope| text.floor_char((head + BLOCK).min(shorter - tail)).max(head);
            let same = common_prefix(&old.piece(head..ahead(old)), &new.piece(head..ahead(new)));
            head += same;
            if same == 0 {
                break;
            }
        }
        loop {
            let behind = |text: &Rope| {
                let end = text.len_bytes() - tail;
                text.floor_char(end.saturating_sub(BLOCK)).max(head)..end
            };
            let same = common_suffix(&old.piece(behind(old)), &new.piece(behind(new)));
            tail += same;
            if same == 0 {
                return Self { head, tail };
            }
        }
    }
}

/// The length of the leading runs that are equal.
fn equal_runs<'a>(a: impl Iterator<Item = &'a [u8]>, b: impl Iterator<Item = &'a [u8]>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(run, _)| run.len()).sum()
}

/// In bytes, of whole characters.
pub fn common_prefix(a: &str, b: &str) -> usize {
    let runs = equal_runs(a.as_bytes().chunks(RUN), b.as_bytes().chunks(RUN));
    let rest = a.bytes().skip(runs).zip(b.bytes().skip(runs));
    a.floor_char_boundary(runs + rest.take_while(|(x, y)| x == y).count())
}

/// In bytes, of whole characters.
pub fn common_suffix(a: &str, b: &str) -> usize {
    let runs = equal_runs(a.as_bytes().rchunks(RUN), b.as_bytes().rchunks(RUN));
    let rest = a.bytes().rev().skip(runs).zip(b.bytes().rev().skip(runs));
    a.len() - a.ceil_char_boundary(a.len() - runs - rest.take_while(|(x, y)| x == y).count())
}

/// The runs of lines in which two texts differ.
pub fn line_differences(old: &Rope, new: &Rope, known: SharedEnds) -> Vec<Difference> {
    differences_in_parts(old, new, known, MOST_LINES)
}

pub(super) fn differences_in_parts(
    old: &Rope,
    new: &Rope,
    known: SharedEnds,
    most_lines: usize,
) -> Vec<Difference> {
    let middle = known.widened(old, new).between(old, new);
    if middle.old.is_empty() && middle.new.is_empty() {
        return Vec::new();
    }
    let touched =
        |text: &Rope, range: &Range<usize>| text.byte_to_line(range.start)..text.byte_to_line(range.end) + 1;
    let mut old_lines = touched(old, &middle.old);
    let mut new_lines = touched(new, &middle.new);
    if old_lines.len() == 1 && new_lines.len() == 1 {
        // One line, perhaps a huge one: no need to read it to know that it differs.
        return vec![Difference { old: old.lines_range(old_lines), new: new.lines_range(new_lines) }];
    }
    let seed = RandomState::new().hash_one(());
    let mut differences: Vec<Difference> = Vec::new();
    while !old_lines.is_empty() || !new_lines.is_empty() {
        let mut old_done = old_lines.len().min(most_lines);
        let mut new_done = new_lines.len().min(most_lines);
        let is_last_part = old_done == old_lines.len() && new_done == new_lines.len();
        let old_bytes =
            |part: Range<usize>| old.lines_range(old_lines.start + part.start..old_lines.start + part.end);
        let new_bytes =
            |part: Range<usize>| new.lines_range(new_lines.start + part.start..new_lines.start + part.end);
        let old_hashes = line_hashes(old, old_bytes(0..old_done), seed);
        let new_hashes = line_hashes(new, new_bytes(0..new_done), seed);
        let mut hunks: Vec<_> =
            diff_within(&old_hashes, &new_hashes, Budget::steps(BUDGET)).hunks().collect();
        // The last hunk may be there only because the parts were cut at different places, so the next part starts with
        // it. Half a part must be left behind, though, or the work could grow with the square of the lines.
        let is_far_in = |hunk: &mut Hunk| 2 * hunk.old.start.max(hunk.new.start) >= most_lines;
        if !is_last_part && let Some(last) = hunks.pop_if(is_far_in) {
            old_done = last.old.start;
            new_done = last.new.start;
        }
        for hunk in hunks {
            let next = Difference { old: old_bytes(hunk.old), new: new_bytes(hunk.new) };
            match differences.last_mut() {
                Some(last) if last.old.end == next.old.start => {
                    last.old.end = next.old.end;
                    last.new.end = next.new.end;
                }
                _ => differences.push(next),
            }
        }
        old_lines.start += old_done;
        new_lines.start += new_done;
    }
    differences
}

/// Hashes stand for the lines, so that neither text is copied. The seed is fresh for each comparison, so no file
/// can be made to collide.
fn line_hashes(text: &Rope, range: Range<usize>, seed: u64) -> Vec<u64> {
    let mut hashes = Vec::new();
    // The start of a line that goes on in the next chunk.
    let mut open_line = String::new();
    ChunkReader::new(text).read(range, |chunk| {
        for piece in chunk.split_inclusive('\n') {
            open_line.push_str(piece);
            if piece.ends_with('\n') {
                hashes.push(xxh3_64_with_seed(open_line.as_bytes(), seed));
                open_line.clear();
            }
        }
    });
    if !open_line.is_empty() {
        hashes.push(xxh3_64_with_seed(open_line.as_bytes(), seed));
    }
    hashes
}

/// A small edit that turns `old` into `new`.
pub fn edit_between(old: &Rope, new: &Rope) -> Edit {
    let mut edit = EditBuilder::new(old);
    for difference in line_differences(old, new, SharedEnds::default()) {
        let removed = old.piece(difference.old.clone());
        let inserted = new.piece(difference.new);
        // Trimming what the lines still share lets a cursor inside them stay where it is.
        let head = common_prefix(&removed, &inserted);
        let tail = common_suffix(&removed[head..], &inserted[head..]);
        edit.replace(
            difference.old.start + head..difference.old.end - tail,
            &inserted[head..inserted.len() - tail],
        );
    }
    edit.finish()
}
