//! The one invertible edit type behind typing, undo, reload and the recovery journal.

use std::ops::Range;

use ropey::Rope;

use super::RopeExt;

/// One stretch of text replaced by another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    old_start: usize,
    new_start: usize,
    removed: String,
    inserted: String,
}

impl Change {
    /// Where the removed text stood before the whole edit.
    pub fn old_range(&self) -> Range<usize> {
        self.old_start..self.old_start + self.removed.len()
    }

    /// Where the inserted text stands after the whole edit.
    pub fn new_range(&self) -> Range<usize> {
        self.new_start..self.new_start + self.inserted.len()
    }

    pub fn inserted(&self) -> &str {
        &self.inserted
    }
}

/// Which end of a change a position goes to when the change starts at it or swallows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    Before,
    After,
}

/// Changes that happen at once, in order of position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edit {
    changes: Vec<Change>,
}

impl Edit {
    /// The replacements come in order of position. Where one overlaps the one before, it loses the overlap.
    pub fn new<S: Into<String>>(
        text: &Rope,
        replacements: impl IntoIterator<Item = (Range<usize>, S)>,
    ) -> Self {
        let mut changes: Vec<Change> = Vec::new();
        for (range, inserted) in replacements {
            let (old_end, new_end) =
                changes.last().map_or((0, 0), |c| (c.old_range().end, c.new_range().end));
            let old_start = range.start.max(old_end);
            let removed = text.piece(old_start..range.end.max(old_start)).into_owned();
            let inserted = inserted.into();
            if removed != inserted {
                changes.push(Change {
                    old_start,
                    new_start: new_end + (old_start - old_end),
                    removed,
                    inserted,
                });
            }
        }
        Self { changes }
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// The stretch of the new text outside which nothing changed.
    pub fn new_span(&self) -> Option<Range<usize>> {
        Some(self.changes.first()?.new_start..self.changes.last()?.new_range().end)
    }

    pub fn apply(&self, text: &mut Rope) {
        for change in self.changes.iter().rev() {
            replace(text, change.old_range(), &change.inserted);
        }
    }

    /// The edit with its result, for a job that works both out away from the keys.
    pub fn prepared(self, mut text: Rope) -> (Self, Rope) {
        self.apply(&mut text);
        (self, text)
    }

    /// Turns the edit into the one that undoes it.
    pub fn invert(&mut self) {
        for change in &mut self.changes {
            std::mem::swap(&mut change.old_start, &mut change.new_start);
            std::mem::swap(&mut change.removed, &mut change.inserted);
        }
    }

    /// Where a position of the old text lies in the new.
    pub fn map(&self, at: usize, bias: Bias) -> usize {
        let reached =
            self.changes.partition_point(|c| c.old_start < at || c.old_start == at && bias == Bias::After);
        let Some(change) = self.changes[..reached].last() else { return at };
        match (at.checked_sub(change.old_range().end), bias) {
            (Some(past), _) => change.new_range().end + past,
            (None, Bias::Before) => change.new_start,
            (None, Bias::After) => change.new_range().end,
        }
    }
}

pub(super) fn replace(text: &mut Rope, range: Range<usize>, inserted: &str) {
    let start = text.byte_to_char(range.start);
    if !range.is_empty() {
        text.remove(start..text.byte_to_char(range.end));
    }
    text.insert(start, inserted);
}
