//! Keeps a pair's alignment in step with its documents as they are edited.
//!
//! Small texts are aligned afresh for every key. In large ones only the edited lines are, and the whole follows in
//! the background once the typing pauses.

use std::time::Duration;

use super::state::{Pair, Realigning};
use super::window::RowPart;
use crate::clones::pair::{Alignment, Texts, follow_lines};
use crate::editor::browser::texts::{self, TextPair};
use crate::editor::ui::{Context, Pending, Subject};

const PAUSE: Duration = Duration::from_millis(300);

/// A line of one side. Unlike a row, it means the same in another alignment.
#[derive(Clone, Copy)]
struct SideLine {
    side: usize,
    line: usize,
}

impl Pair {
    /// Takes in any edit made since the last call.
    pub fn follow_edits(&mut self, cx: &mut Context<'_>) {
        let documents = self.plan.documents.map(|id| &cx.workspace[id]);
        let revisions = documents.map(|document| document.revision());
        if revisions == self.revisions {
            return;
        }
        let top = self.top_line();
        let text_pair = TextPair::of(self.plan.documents, cx.workspace);
        if Alignment::is_quick(text_pair.bytes()) && !self.alignment.is_patched {
            let texts = text_pair.into_texts();
            for (side, region) in self.plan.regions.iter_mut().flatten().enumerate() {
                *region =
                    follow_lines(self.alignment.texts[side].as_str(), texts[side].as_str(), region.clone());
            }
            self.alignment = self.aligner()(texts);
        } else {
            for side in (0..2).filter(|&side| revisions[side] != self.revisions[side]) {
                let untouched = documents[side].untouched_since(self.revisions[side]);
                self.alignment.note_edit(side, documents[side].text(), untouched.head, untouched.tail);
            }
            self.alignment.align_edits(documents.map(|document| document.text()));
            self.plan.regions = self.plan.regions.as_ref().map(|_| self.alignment.regions());
            // This drops a job that is running, so its result always fits the texts that the pair has last seen.
            let pause = if self.alignment.has_unaligned_rows() { Duration::ZERO } else { PAUSE };
            self.realigning = Some(Realigning::At(cx.ui.now + pause));
        }
        self.revisions = revisions;
        self.growing = None;
        self.visit = None;
        self.plan.notes.clear();
        self.settle_at(top);
    }

    /// Starts the whole alignment when it is due, and takes it when it is done.
    pub fn realign_in_background(&mut self, cx: &mut Context<'_>) {
        match &mut self.realigning {
            Some(Realigning::At(due)) if *due <= cx.ui.now => {
                let text_pair = TextPair::of(self.plan.documents, cx.workspace);
                let align = self.aligner();
                let work = move |_: &_| align(text_pair.into_texts());
                self.realigning = Some(Realigning::Running(Some(cx.agenda.workers.start(None, work))));
            }
            Some(Realigning::Running(job)) => {
                if let Some(alignment) = Pending::take_from(job) {
                    self.adopt(alignment);
                }
            }
            _ => {}
        }
    }

    /// Aligns the whole by the present plan before any later input, and then does `then`.
    pub fn realign_now(
        &mut self,
        cx: &mut Context<'_>,
        then: impl FnOnce(&mut Self, &mut Context<'_>) + 'static,
    ) {
        let revisions = self.revisions;
        // If the user stops it, it is done in the background instead.
        self.realigning = Some(Realigning::At(cx.ui.now + PAUSE));
        let pair = self.handle.clone();
        texts::compare(self.plan.documents, cx, self.aligner(), move |cx, alignment| {
            let Some(alignment) = alignment else { return };
            pair.then(Subject::Nothing, cx, move |pair, cx| {
                // A pipe may have added text meanwhile.
                if pair.revisions == revisions {
                    pair.adopt(alignment);
                    then(pair, cx);
                }
            });
        });
    }

    /// The work of aligning the whole by the present plan, for any thread.
    fn aligner(&self) -> impl FnOnce(Texts) -> Alignment + Send + use<> {
        let originals = self.alignment.originals.clone();
        let regions = self.plan.regions.clone();
        let criteria = self.plan.criteria;
        move |texts| Alignment::after_edits(originals, texts, regions.as_ref(), criteria)
    }

    /// Takes a whole alignment of the same texts. The line at the top of the window stays there.
    fn adopt(&mut self, alignment: Alignment) {
        let top = self.top_line();
        let old = std::mem::replace(&mut self.alignment, alignment);
        self.visit = self.visit.take().filter(|visit| {
            let is_unmoved =
                |side| old.lines_in(side, &visit.rows) == self.alignment.lines_in(side, &visit.rows);
            visit.rows.end <= self.alignment.row_count() && is_unmoved(0) && is_unmoved(1)
        });
        self.realigning = None;
        self.settle_at(top);
    }

    fn top_line(&self) -> SideLine {
        let row = self.window.top.row;
        let side = if self.alignment.row(row).lines[self.side].is_some() { self.side } else { 1 - self.side };
        SideLine { side, line: self.alignment.line_near(side, row) }
    }

    /// Forgets what was known of the old rows, and puts `top` at the top of the window.
    fn settle_at(&mut self, top: SideLine) {
        self.folds.update(&self.alignment);
        self.marks.clear();
        self.window.wanted = None;
        self.window.top = RowPart { row: self.alignment.row_of(top.side, top.line), ..self.window.top };
    }
}
