//! Marks the lines that differ from the last save.

use std::ops::Range;
use std::time::Duration;

use ropey::Rope;

use super::Editor;
use super::event::Timer;
use super::jobs::Job;
use crate::text::difference::{Difference, SharedEnds, line_differences};
use crate::text::{Bias, Edit, RopeExt, Selection};

/// When all edits lie within this many bytes, the marks are redone with every frame.
const AT_ONCE: usize = 24 << 10;
/// Otherwise they are redone in the background once typing pauses for this long.
const PAUSE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Added,
    Changed,
    /// Lines are missing above this one.
    Removed,
}

pub struct Changes {
    saved: Rope,
    shared: SharedEnds,
    /// While stale, these follow the edits but lack the newest.
    differences: Vec<Difference>,
    stale: bool,
    job: Option<Job>,
}

impl Changes {
    pub fn since(saved: &Rope) -> Self {
        Self {
            saved: saved.clone(),
            shared: SharedEnds::EVERYTHING,
            differences: Vec::new(),
            stale: false,
            job: None,
        }
    }

    pub fn note_edit(&mut self, edit: &Edit, text: &Rope) {
        self.shared.narrow(edit, text);
        for Difference { new, .. } in &mut self.differences {
            *new = edit.map(new.start, Bias::Before)..edit.map(new.end, Bias::Before);
        }
        (self.stale, self.job) = (true, None);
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

    fn at(&self, start: usize) -> Option<&Difference> {
        let reached = &self.differences[..self.differences.partition_point(|d| d.new.start <= start)];
        reached.last().filter(|d| start < d.new.end || start == d.new.start)
    }

    /// The stretches of `text` that are new or changed, as whole lines.
    pub fn edited(&mut self, text: &Rope) -> impl Iterator<Item = Range<usize>> {
        self.update(text);
        self.differences.iter().map(|difference| difference.new.clone())
    }

    fn update(&mut self, text: &Rope) {
        if self.stale {
            self.settle(line_differences(&self.saved, text, self.shared));
        }
    }

    fn settle(&mut self, differences: Vec<Difference>) {
        (self.differences, self.stale, self.job) = (differences, false, None);
        if self.differences.is_empty() {
            self.shared = SharedEnds::EVERYTHING;
        }
    }

    fn is_quick(&self, text: &Rope) -> bool {
        let Difference { old, new } = self.shared.between(&self.saved, text);
        let whole_lines = |text: &Rope, range: Range<usize>| {
            let [first, last] = [range.start, range.end].map(|at| text.byte_to_line(at));
            (text.lines_range(first..last + 1).len(), first == last)
        };
        let ((old_bytes, old_single), (new_bytes, new_single)) =
            (whole_lines(&self.saved, old), whole_lines(text, new.clone()));
        old_bytes.max(new_bytes) <= AT_ONCE || old_single && new_single && new.len() <= AT_ONCE
    }
}

impl Editor {
    /// Brings the marks up to date where that is quick, and plans for the rest.
    pub(super) fn refresh_marks(&mut self) {
        let mut postponed = false;
        for document in self.documents.values_mut().filter(|d| d.changes.stale && d.changes.job.is_none()) {
            if document.changes.is_quick(document.buffer.text()) {
                document.changes.update(document.buffer.text());
            } else {
                postponed = true;
            }
        }
        if postponed {
            self.set_timer(Timer::Marks, PAUSE);
        }
    }

    pub(super) fn start_mark_jobs(&mut self) {
        let stale = self.documents.iter().filter(|(_, d)| d.changes.stale && d.changes.job.is_none());
        let work: Vec<_> =
            stale.map(|(&id, d)| (id, d.changes.saved.clone(), d.text().clone(), d.changes.shared)).collect();
        for (id, saved, text, shared) in work {
            let job = self.background(
                move |_| line_differences(&saved, &text, shared),
                move |editor, differences| {
                    if let Some(document) = editor.documents.get_mut(&id) {
                        document.changes.settle(differences);
                    }
                },
            );
            self.documents.entry(id).and_modify(|document| document.changes.job = Some(job));
        }
    }

    /// Runs `then` once the marks of the current document are exact.
    fn with_exact_marks(&mut self, then: impl FnOnce(&mut Self) + Send + 'static) {
        let Changes { ref saved, shared, stale, .. } = self.document().changes;
        if !stale {
            return then(self);
        }
        let (saved, text) = (saved.clone(), self.text().clone());
        let bytes = shared.between(&saved, &text).new.len();
        self.foreground(
            "Comparing",
            Some(bytes),
            move |_| line_differences(&saved, &text, shared),
            |editor, differences| {
                editor.document_mut().changes.settle(differences);
                then(editor);
            },
        );
    }

    /// Goes to the next or previous run of changed lines, round the ends.
    pub(super) fn go_to_change(&mut self, forward: bool) {
        self.with_exact_marks(move |editor| {
            let line = editor.text().line_around(editor.view().cursor()).start;
            let all = &editor.document().changes.differences;
            let Some(last) = all.len().checked_sub(1) else {
                return editor.say("No changes since the last save");
            };
            let index = if forward {
                all.iter().position(|difference| difference.new.start > line).unwrap_or(0)
            } else {
                all.iter().rposition(|difference| difference.new.start < line).unwrap_or(last)
            };
            let target = all[index].new.start;
            editor.view_mut().select(Selection::at(target));
            editor.say(format!("Change {} of {}", index + 1, last + 1));
        });
    }

    pub(super) fn revert_change(&mut self) {
        self.with_exact_marks(|editor| {
            let changes = &editor.document().changes;
            let Some(Difference { old, new }) =
                changes.at(editor.text().line_around(editor.view().cursor()).start).cloned()
            else {
                return editor.say("This line has not changed since the last save");
            };
            let edit = Edit::new(editor.text(), [(new.clone(), changes.saved.piece(old))]);
            editor.edit(edit, Selection::at(new.start));
        });
    }
}
