//! Cursors and what they select, as byte offsets.

use std::ops::Range;

use ropey::Rope;

use super::{Bias, Edit, RopeExt};

/// A cursor at `head`, selecting back to `anchor`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub anchor: usize,
    pub head: usize,
    /// The screen column that moving up or down aims for, remembered across short lines.
    pub goal: Option<usize>,
}

impl Selection {
    pub fn new(anchor: usize, head: usize) -> Self {
        Self { anchor, head, goal: None }
    }

    pub fn at(position: usize) -> Self {
        Self::new(position, position)
    }

    pub fn of(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }

    pub fn range(self) -> Range<usize> {
        self.anchor.min(self.head)..self.anchor.max(self.head)
    }

    pub fn is_empty(self) -> bool {
        self.anchor == self.head
    }

    /// The lines touched. A selection that ends at the start of a line leaves that line out.
    pub fn lines(self, text: &Rope) -> Range<usize> {
        let range = self.range();
        text.byte_to_line(range.start)..text.byte_to_line(range.end - usize::from(!self.is_empty())) + 1
    }
}

/// One or more selections, in order and apart from each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selections {
    all: Vec<Selection>,
    primary: usize,
}

impl From<Selection> for Selections {
    fn from(only: Selection) -> Self {
        Self { all: vec![only], primary: 0 }
    }
}

impl Default for Selections {
    fn default() -> Self {
        Selection::default().into()
    }
}

impl Selections {
    /// Sorts and merges `all`, of which the one at `primary` must exist.
    pub fn from_all(all: Vec<Selection>, primary: usize) -> Self {
        let mut selections = Self { all, primary };
        selections.tidy();
        selections
    }

    /// The one that the window follows.
    pub fn primary(&self) -> Selection {
        self.all[self.primary]
    }

    pub fn all(&self) -> &[Selection] {
        &self.all
    }

    /// Adds a selection and makes it the primary one.
    pub fn add(&mut self, selection: Selection) {
        self.primary = self.all.len();
        self.all.push(selection);
        self.tidy();
    }

    pub fn map(&self, change: impl FnMut(Selection) -> Selection) -> Self {
        Self::from_all(self.all.iter().copied().map(change).collect(), self.primary)
    }

    /// Follows an edit made by someone else, which resulted in `text`.
    pub fn through(&self, edit: &Edit, text: &Rope) -> Self {
        let follow = |at| text.floor_grapheme(edit.map(at, Bias::Before));
        self.map(|s| Selection { anchor: follow(s.anchor), head: follow(s.head), goal: s.goal })
    }

    /// The runs of lines touched, with neighbouring runs joined.
    pub fn line_runs(&self, text: &Rope) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for lines in self.all.iter().map(|selection| selection.lines(text)) {
            match runs.last_mut() {
                Some(run) if lines.start <= run.end => run.end = run.end.max(lines.end),
                _ => runs.push(lines),
            }
        }
        runs
    }

    fn tidy(&mut self) {
        let primary = self.primary();
        self.all.sort_by_key(|selection| (selection.range().start, selection.range().end));
        self.all.dedup_by(|later, kept| {
            let first = kept.range();
            let second = later.range();
            // Two selections may lie end to end, but a bare cursor at the edge of one is part of it.
            let touch = second.start == first.end && (first.is_empty() || second.is_empty());
            let joins = second.start < first.end || touch;
            if joins && second.end > first.end {
                let backward = later.head < later.anchor;
                *kept = if backward {
                    Selection::new(second.end, first.start)
                } else {
                    Selection::new(first.start, second.end)
                };
            }
            joins
        });
        // The primary one may have been merged, so it is found again by position.
        let start = primary.range().start;
        self.primary = self.all.partition_point(|selection| selection.range().start <= start) - 1;
    }
}
