//! The one invertible edit type behind typing, undo, reload and the recovery journal.
//!
//! An edit may replace millions of commas, and then has to stay in the undo history. So its replacements are packed
//! into one string, at three bytes each beyond their text, with an index of every so many.

use std::ops::Range;
use std::sync::Arc;

use ropey::{Rope, RopeBuilder};

use super::rope::ChunkReader;

/// Up to this many replacements, each has an entry in the index.
const FEW: usize = 4096;
/// Beyond that, an entry stands for this many.
const RUN: usize = 64;

/// Replacing in the rope takes about as long as copying this many bytes into a new one: 500 ns against 1.2.
const BYTES_A_SPLICE: usize = 400;
/// A new rope is fed in blocks of this size, since feeding it scraps is slow.
const BLOCK: usize = 64 << 10;

/// One stretch of text replaced by another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice<'a> {
    /// Where the removed text stood before the whole edit.
    pub old: Range<usize>,
    /// Where the inserted text stands after the whole edit.
    pub new: Range<usize>,
    pub inserted: &'a str,
}

/// A stretch that an edit changes. It is one splice, or in an edit of thousands, a run of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    old: Range<usize>,
    new: Range<usize>,
    /// Where its splices are packed.
    packed: Range<usize>,
}

impl Change {
    /// Where it lay before the whole edit.
    pub fn old_range(&self) -> Range<usize> {
        self.old.clone()
    }

    /// Where it lies after the whole edit.
    pub fn new_range(&self) -> Range<usize> {
        self.new.clone()
    }
}

/// Which end of a splice a position goes to when the splice starts at it or swallows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    Before,
    After,
}

/// Splices that happen at once, in order of position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edit {
    changes: Vec<Change>,
    /// For each splice: the gap since the one before in its change, the removed text and the inserted text.
    /// It is shared with the thread that writes the journal.
    packed: Arc<String>,
    splices: usize,
    /// Whether the two texts of each splice have changed roles.
    is_inverted: bool,
}

impl Edit {
    /// The replacements come in order of position. Where one overlaps the one before, it loses the overlap.
    pub fn new<S: AsRef<str>>(
        text: &Rope,
        replacements: impl IntoIterator<Item = (Range<usize>, S)>,
    ) -> Self {
        let mut builder = EditBuilder::new(text);
        for (range, inserted) in replacements {
            builder.replace(range, inserted.as_ref());
        }
        builder.finish()
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn splices(&self) -> impl Iterator<Item = Splice<'_>> {
        self.changes.iter().flat_map(|change| self.unpack(change))
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// Whether it has so many splices that going through them would hold up a key.
    pub fn is_large(&self) -> bool {
        self.splices > FEW
    }

    /// The stretch of the new text outside which nothing changed.
    pub fn new_span(&self) -> Option<Range<usize>> {
        Some(self.changes.first()?.new.start..self.changes.last()?.new.end)
    }

    /// Whether the byte at `at` of the old text is among those replaced.
    pub fn removes(&self, at: usize) -> bool {
        let begun = self.changes().partition_point(|change| change.old_range().start <= at);
        self.changes()[..begun].last().is_some_and(|change| change.old_range().contains(&at))
    }

    pub fn apply(&self, text: &mut Rope) {
        if self.is_large() && self.splices * BYTES_A_SPLICE > text.len_bytes() {
            *text = self.rebuild(text);
            return;
        }
        // All that lies before a splice is new already, so it starts at its new position.
        for splice in self.splices() {
            let start = text.byte_to_char(splice.new.start);
            if !splice.old.is_empty() {
                text.remove(start..text.byte_to_char(splice.new.start + splice.old.len()));
            }
            text.insert(start, splice.inserted);
        }
    }

    /// The edit with its result, for a job that works both out away from the keys.
    pub fn prepared(self, mut text: Rope) -> (Self, Rope) {
        self.apply(&mut text);
        (self, text)
    }

    /// Turns the edit into the one that undoes it.
    pub fn invert(&mut self) {
        self.is_inverted = !self.is_inverted;
        for change in &mut self.changes {
            std::mem::swap(&mut change.old, &mut change.new);
        }
    }

    /// Where a position of the old text lies in the new.
    pub fn map(&self, at: usize, bias: Bias) -> usize {
        let is_reached = |start: usize| start < at || (start == at && bias == Bias::After);
        let reached = self.changes.partition_point(|change| is_reached(change.old.start));
        let Some(change) = self.changes[..reached].last() else { return at };
        let splices = self.unpack(change).take_while(|splice| is_reached(splice.old.start));
        let splice = splices.last().expect("a change starts with a splice");
        match bias {
            _ if at >= splice.old.end => splice.new.end + (at - splice.old.end),
            Bias::Before => splice.new.start,
            Bias::After => splice.new.end,
        }
    }

    fn unpack(&self, change: &Change) -> impl Iterator<Item = Splice<'_>> + use<'_> {
        let mut rest = &self.packed[change.packed.clone()];
        let mut old_end = change.old.start;
        let mut new_end = change.new.start;
        std::iter::from_fn(move || {
            if rest.is_empty() {
                return None;
            }
            let gap = take_number(&mut rest);
            let mut removed = take_text(&mut rest);
            let mut inserted = take_text(&mut rest);
            if self.is_inverted {
                std::mem::swap(&mut removed, &mut inserted);
            }
            let old = old_end + gap..old_end + gap + removed.len();
            let new = new_end + gap..new_end + gap + inserted.len();
            old_end = old.end;
            new_end = new.end;
            Some(Splice { old, new, inserted })
        })
    }

    /// The result, written out from start to end.
    fn rebuild(&self, text: &Rope) -> Rope {
        let mut builder = RopeBuilder::new();
        let mut block = String::new();
        let mut write = |piece: &str| {
            block.push_str(piece);
            if block.len() >= BLOCK {
                builder.append(&block);
                block.clear();
            }
        };
        let mut reader = ChunkReader::new(text);
        let mut copied = 0;
        for splice in self.splices() {
            reader.read(copied..splice.old.start, &mut write);
            write(splice.inserted);
            copied = splice.old.end;
        }
        reader.read(copied..text.len_bytes(), &mut write);
        builder.append(&block);
        builder.finish()
    }
}

/// Gathers an [`Edit`] one replacement at a time, as [`Edit::new`] takes them.
pub struct EditBuilder<'a> {
    reader: ChunkReader<'a>,
    changes: Vec<Change>,
    packed: String,
    splices: usize,
}

impl<'a> EditBuilder<'a> {
    pub fn new(text: &'a Rope) -> Self {
        Self { reader: ChunkReader::new(text), changes: Vec::new(), packed: String::new(), splices: 0 }
    }

    pub fn replace(&mut self, range: Range<usize>, inserted: &str) {
        let old_end = self.changes.last().map_or(0, |last| last.old.end);
        let new_end = self.changes.last().map_or(0, |last| last.new.end);
        let start = range.start.max(old_end);
        let old = start..range.end.max(start);
        if old.len() == inserted.len() && self.reader.piece(old.clone()) == inserted {
            return;
        }
        let mut gap = old.start - old_end;
        let new = new_end + gap..new_end + gap + inserted.len();
        if self.splices < FEW || self.splices.is_multiple_of(RUN) {
            let packed = self.packed.len()..self.packed.len();
            self.changes.push(Change { old: old.clone(), new: new.clone(), packed });
            gap = 0;
        }
        put_number(&mut self.packed, gap);
        put_number(&mut self.packed, old.len());
        self.reader.read(old.clone(), |piece| self.packed.push_str(piece));
        put_number(&mut self.packed, inserted.len());
        self.packed.push_str(inserted);
        self.splices += 1;

        let change = self.changes.last_mut().expect("the first splice starts a change");
        change.old.end = old.end;
        change.new.end = new.end;
        change.packed.end = self.packed.len();
    }

    pub fn finish(mut self) -> Edit {
        self.changes.shrink_to_fit();
        self.packed.shrink_to_fit();
        Edit {
            changes: self.changes,
            packed: Arc::new(self.packed),
            splices: self.splices,
            is_inverted: false,
        }
    }
}

/// A number is packed six bits to a byte, lowest first. The seventh says that more follow, and the eighth stays
/// clear, so that the whole is a string and its texts need no checking.
const DIGIT_BITS: usize = 6;
const MORE: usize = 1 << DIGIT_BITS;

#[inline]
fn put_number(packed: &mut String, mut number: usize) {
    while number >= MORE {
        packed.push(char::from((number % MORE + MORE) as u8));
        number /= MORE;
    }
    packed.push(char::from(number as u8));
}

#[inline]
fn take_number(packed: &mut &str) -> usize {
    let mut number = 0;
    for (index, byte) in packed.bytes().map(usize::from).enumerate() {
        number |= (byte % MORE) << (DIGIT_BITS * index);
        if byte < MORE {
            *packed = &packed[index + 1..];
            break;
        }
    }
    number
}

#[inline]
fn take_text<'a>(packed: &mut &'a str) -> &'a str {
    let length = take_number(packed);
    let (text, rest) = packed.split_at(length);
    *packed = rest;
    text
}
