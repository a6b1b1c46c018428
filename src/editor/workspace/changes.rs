//! Which lines of a text differ from an earlier version of it.
//!
//! Edits only narrow down where differences can be. Comparing waits until someone asks, and can be done on another
//! thread.

use std::ops::Range;

use ropey::Rope;

use crate::text::difference::{Difference, SharedEnds, line_differences};
use crate::text::{Bias, Edit, RopeExt};

/// Comparing this many bytes does not hold up a key.
const QUICK_BYTES: usize = 24 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Added,
    Changed,
    /// Lines are missing above this one.
    Removed,
}

pub struct Changes {
    base: Rope,
    shared: SharedEnds,
    /// While stale, these follow the edits but lack the newest.
    differences: Vec<Difference>,
    is_stale: bool,
}

/// The differences between two texts, with the texts, which tell whether the result is still wanted.
pub struct Compared {
    base: Rope,
    text: Rope,
    differences: Vec<Difference>,
}

impl Changes {
    /// For a text that is now the same as `base`.
    pub fn since(base: &Rope) -> Self {
        Self { base: base.clone(), shared: SharedEnds::EVERYTHING, differences: Vec::new(), is_stale: false }
    }

    /// For a text that may differ from `base` anywhere.
    pub fn against(base: Rope) -> Self {
        Self { base, shared: SharedEnds::default(), differences: Vec::new(), is_stale: true }
    }

    pub fn base(&self) -> &Rope {
        &self.base
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// `text` is the result of the edit.
    pub fn note_edit(&mut self, edit: &Edit, text: &Rope) {
        self.shared.narrow(edit, text);
        for Difference { new, .. } in &mut self.differences {
            *new = edit.map(new.start, Bias::Before)..edit.map(new.end, Bias::Before);
        }
        self.is_stale = true;
    }

    /// Text that arrives from a file or a pipe is no change: the base gains it too.
    pub fn note_arrival(&mut self, more: Rope, text: &Rope) {
        if self.is_stale || !self.differences.is_empty() {
            self.base.append(more);
            self.is_stale = true;
        } else {
            self.base = text.clone();
        }
    }

    /// The mark of the line that starts at `start`.
    pub fn mark(&self, start: usize) -> Option<Mark> {
        let Difference { old, new } = self.at(start)?;
        Some(match (old.is_empty(), new.is_empty()) {
            (true, _) => Mark::Added,
            (_, true) => Mark::Removed,
            _ => Mark::Changed,
        })
    }

    /// The difference that holds the line that starts at `start`, or that removed lines just above it.
    pub fn at(&self, start: usize) -> Option<&Difference> {
        let begun = self.differences.partition_point(|difference| difference.new.start <= start);
        let last = self.differences[..begun].last()?;
        (start < last.new.end || start == last.new.start).then_some(last)
    }

    /// The stretches of `text` that are new or changed, as whole lines. It compares first if it has to.
    pub fn edited(&mut self, text: &Rope) -> Vec<Range<usize>> {
        if self.is_stale {
            self.accept(self.comparison(text)(), text);
        }
        self.differences.iter().map(|difference| difference.new.clone()).collect()
    }

    /// Compares now if that is quick.
    pub fn update_if_quick(&mut self, text: &Rope) {
        if self.is_stale && self.is_quick(text) {
            self.accept(self.comparison(text)(), text);
        }
    }

    /// Whether they are out of date, and too much work to redo between two keys.
    pub fn needs_a_job(&self, text: &Rope) -> bool {
        self.is_stale && !self.is_quick(text)
    }

    /// The work of comparing, to be run on any thread.
    pub fn comparison(&self, text: &Rope) -> impl FnOnce() -> Compared + Send + use<> {
        let base = self.base.clone();
        let text = text.clone();
        let shared = self.shared;
        move || Compared { differences: line_differences(&base, &text, shared), base, text }
    }

    /// How much text that work will read.
    pub fn bytes_to_compare(&self, text: &Rope) -> usize {
        let Difference { old, new } = self.shared.between(&self.base, text);
        old.len().max(new.len())
    }

    /// Takes the result of a comparison, unless either text has changed since it began.
    pub fn accept(&mut self, compared: Compared, text: &Rope) {
        if !compared.base.is_instance(&self.base) || !compared.text.is_instance(text) {
            return;
        }
        self.differences = compared.differences;
        self.is_stale = false;
        if self.differences.is_empty() {
            self.shared = SharedEnds::EVERYTHING;
        }
    }

    fn is_quick(&self, text: &Rope) -> bool {
        let Difference { old, new } = self.shared.between(&self.base, text);
        let old_lines = lines_touched(&self.base, &old);
        let new_lines = lines_touched(text, &new);
        // One line is known to differ without being read, however long it is.
        if old_lines.len() == 1 && new_lines.len() == 1 {
            return new.len() <= QUICK_BYTES;
        }
        self.base.lines_range(old_lines).len().max(text.lines_range(new_lines).len()) <= QUICK_BYTES
    }
}

fn lines_touched(text: &Rope, range: &Range<usize>) -> Range<usize> {
    text.byte_to_line(range.start)..text.byte_to_line(range.end) + 1
}
