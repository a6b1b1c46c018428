//! Keeps a pair's alignment in step with its documents as they are edited.
//!
//! Small texts are aligned afresh for every key. In large ones only the edited lines are, and the whole follows in
//! the background once the typing pauses.

use std::time::Duration;

use super::pair::Pair;
use super::texts::Snapshot;
use crate::clones::pair::{Alignment, follow_lines};
use crate::editor::Editor;
use crate::editor::event::Timer;
use crate::editor::jobs::Job;

/// Aligning takes about 35 ns a byte, so this much takes a millisecond.
const AT_ONCE: usize = 32 << 10;
const PAUSE: Duration = Duration::from_millis(300);

/// How far an alignment can be trusted.
pub enum Freshness {
    Whole,
    /// Only the edited lines have been aligned since the last edit.
    Patched,
    /// Patched, and a whole one is on its way.
    Awaited(#[expect(dead_code, reason = "dropping it stops the job")] Job),
}

/// Takes in any edit made since the last call.
pub fn follow_edits(editor: &mut Editor) {
    let Some(pair) = &editor.browser.pair else { return };
    let documents = pair.documents.map(|id| &editor.documents[&id]);
    let revisions = documents.map(|document| document.buffer.revision());
    if revisions == pair.revisions {
        return;
    }
    let snapshot = Snapshot::of(editor, pair.documents);
    let edited = [0, 1].map(|side| (revisions[side] != pair.revisions[side]).then(|| documents[side].text()));
    let Some(pair) = &mut editor.browser.pair else { return };
    let top = pair.top_line();
    let is_patched = snapshot.bytes() > AT_ONCE
        && (0..2).all(|side| edited[side].is_none_or(|text| pair.patch(side, text.to_string())));
    (pair.revisions, pair.growing, pair.freshness) = (revisions, None, Freshness::Whole);
    if !is_patched {
        let texts = snapshot.into_texts();
        for (side, region) in pair.regions.iter_mut().flatten().enumerate() {
            *region = follow_lines(pair.alignment.texts[side].as_str(), texts[side].as_str(), region.clone());
        }
        pair.alignment = Alignment::new(texts, pair.regions.as_ref(), pair.purpose);
    }
    pair.visited = None;
    pair.lay_out(top);
    if is_patched {
        pair.freshness = Freshness::Patched;
        editor.set_timer(Timer::Alignment, PAUSE);
    }
}

pub(in crate::editor) fn realign_in_background(editor: &mut Editor) {
    let is_due = |pair: &&Pair| matches!(pair.freshness, Freshness::Patched);
    let Some(pair) = editor.browser.pair.as_ref().filter(is_due) else { return };
    let (snapshot, regions, purpose) =
        (Snapshot::of(editor, pair.documents), pair.regions.clone(), pair.purpose);
    let work = move |_: &_| Alignment::new(snapshot.into_texts(), regions.as_ref(), purpose);
    // Any later patch drops the job, so the result fits the texts that the pair has last seen.
    let job = editor.background(work, |editor, alignment| {
        if let Some(pair) = &mut editor.browser.pair {
            pair.adopt(alignment);
        }
    });
    if let Some(pair) = &mut editor.browser.pair {
        pair.freshness = Freshness::Awaited(job);
    }
}

/// For what needs true tokens now.
pub fn realign_now(editor: &mut Editor) {
    let is_due = |pair: &&Pair| !matches!(pair.freshness, Freshness::Whole);
    let Some(documents) = editor.browser.pair.as_ref().filter(is_due).map(|pair| pair.documents) else {
        return;
    };
    let texts = Snapshot::of(editor, documents).into_texts();
    if let Some(pair) = &mut editor.browser.pair {
        pair.adopt(Alignment::new(texts, pair.regions.as_ref(), pair.purpose));
    }
}

impl Pair {
    /// Returns whether the edit could be taken in without aligning the whole.
    fn patch(&mut self, side: usize, text: String) -> bool {
        let is_patched = self.alignment.patch(side, text);
        if let Some(regions) = self.regions.as_mut().filter(|_| is_patched) {
            regions[side] = self.alignment.lines_in(side, &self.alignment.focus);
        }
        is_patched
    }

    /// Takes a whole alignment of the same texts. The line at the top of the window stays there.
    pub fn adopt(&mut self, alignment: Alignment) {
        let top = self.top_line();
        let is_unmoved = |(rows, _): &(std::ops::Range<usize>, usize)| {
            alignment.rows.get(rows.clone()) == self.alignment.rows.get(rows.clone())
        };
        self.visited = self.visited.take().filter(is_unmoved);
        (self.alignment, self.freshness) = (alignment, Freshness::Whole);
        self.lay_out(top);
    }
}
