//! Searching: the state that outlives the prompt, and stepping through matches.

mod prompt;
mod replace;
mod similar;

use std::ops::{ControlFlow, Range};

use ropey::Rope;

use super::Editor;
use super::document::{Document, DocumentId};
use super::jobs::{INSTANT_BYTES, Job, Progress};
use crate::text::similar::Similar;
use crate::text::{Pattern, Query, RopeExt, Selection};

/// Matches with typos, the closest first. They hold for one revision of one document.
struct Ranked {
    of: (DocumentId, u64),
    matches: Vec<Similar>,
}

#[derive(Default)]
pub struct Search {
    query: Query,
    allows_typos: bool,
    pattern: Option<Pattern>,
    ranked: Option<Ranked>,
    shows_marks: bool,
    /// "3 of 12", or why there is nothing to count.
    tally: String,
    job: Option<Job>,
}

impl Search {
    pub fn hide(&mut self) {
        (self.shows_marks, self.job) = (false, None);
    }

    /// The matches that show in `visible`.
    pub fn marks(&self, id: DocumentId, document: &Document, visible: Range<usize>) -> Vec<Range<usize>> {
        match (&self.pattern, &self.ranked) {
            _ if !self.shows_marks => Vec::new(),
            (_, Some(ranked)) if ranked.of == (id, document.buffer.revision()) => {
                let ranges = ranked.matches.iter().map(|similar| similar.range.clone());
                ranges.filter(|range| range.start < visible.end && range.end > visible.start).collect()
            }
            (Some(pattern), _) => pattern.near(document.text(), visible),
            _ => Vec::new(),
        }
    }

    /// Compiles the query. A mistake in it shows as the tally.
    fn compile(&mut self) {
        let query = Query { regex: self.query.regex && !self.allows_typos, ..self.query.clone() };
        let compiled = (!query.text.is_empty()).then(|| Pattern::new(&query)).transpose();
        self.tally = compiled.as_ref().err().map_or_else(String::new, |cause| format!("Bad regex: {cause}"));
        (self.pattern, self.ranked, self.job, self.shows_marks) = (compiled.ok().flatten(), None, None, true);
    }
}

/// The nearest match from `from`, round the ends of the text.
fn nearest(
    pattern: &Pattern,
    text: &Rope,
    from: usize,
    forward: bool,
    progress: &Progress,
) -> Option<Range<usize>> {
    let (go_on, length) = (|at| progress.reach(at), text.len_bytes());
    if forward {
        pattern.first(text, from..length, go_on).or_else(|| pattern.first(text, 0..from, go_on))
    } else {
        pattern.last(text, 0..from, go_on).or_else(|| pattern.last(text, from..length, go_on))
    }
}

impl Editor {
    pub(super) fn find_again(&mut self, forward: bool) {
        let selection = self.view().selections.primary();
        let range = selection.range();
        match forward {
            _ if self.search.pattern.is_none() => self.open_find(),
            _ if self.search.allows_typos => self.step_through_typos(forward),
            // An empty match at the cursor would be found for ever.
            true if selection.is_empty() && self.search.query.regex => {
                let next = self.text().next_grapheme(range.end);
                let here = self
                    .search
                    .pattern
                    .as_ref()
                    .and_then(|pattern| pattern.first(self.text(), range.end..next, |_| true));
                let from = if here == Some(range.clone()) {
                    if next == range.end { 0 } else { next }
                } else {
                    range.end
                };
                self.find_from(from, true);
            }
            true => self.find_from(range.end, true),
            false => self.find_from(range.start, false),
        }
    }

    /// Selects the nearest match before any later key is taken, and then counts.
    fn find_from(&mut self, from: usize, forward: bool) {
        let Some(pattern) = self.search.pattern.clone() else { return };
        (self.search.shows_marks, self.search.job) = (true, None);
        let text = self.text().clone();
        let length = text.len_bytes();
        let work = move |progress: &Progress| {
            (nearest(&pattern, &text, from, forward, progress), progress.is_stopped())
        };
        self.foreground("Searching", Some(length), work, |editor, outcome| match outcome {
            (_, true) => editor.say("Stopped"),
            (found, false) => editor.land_on(found),
        });
    }

    fn land_on(&mut self, found: Option<Range<usize>>) {
        let (Some(found), Some(pattern)) = (found, self.search.pattern.clone()) else {
            return self.report_tally("No matches".into());
        };
        self.view_mut().select(Selection::of(found.clone()));
        self.search.tally = "Counting…".into();
        let text = self.text().clone();
        let count = move |progress: &Progress| {
            let (mut before, mut total) = (0, 0);
            pattern.scan(
                &text,
                0..text.len_bytes(),
                |at| progress.reach(at),
                |range| {
                    (before, total) = (before + usize::from(range.start < found.start), total + 1);
                    ControlFlow::<()>::Continue(())
                },
            );
            format!("{} of {total}", total.min(before + 1))
        };
        self.search_soon(INSTANT_BYTES / 2, count, Self::report_tally);
    }

    fn report_tally(&mut self, tally: String) {
        self.search.tally.clone_from(&tally);
        if self.dialogs.is_empty() {
            let keys = [self.keymap.hint("find-next"), self.keymap.hint("find-previous")];
            self.say(if tally.starts_with("No") {
                tally
            } else {
                format!("{tally}   {} next  {} previous", keys[0], keys[1])
            });
        }
    }

    /// Works at once on a text of up to `instant` bytes, else in the background. The result of background
    /// work is dropped if the user has meanwhile changed the text or moved to another.
    fn search_soon<T: Send + 'static>(
        &mut self,
        instant: usize,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        if self.text().len_bytes() <= instant {
            return then(self, work(&Progress::default()));
        }
        let subject = self.search_subject();
        self.search.job = Some(self.background(work, move |editor, result| {
            if editor.search_subject() == subject {
                then(editor, result);
            }
        }));
    }

    fn search_subject(&self) -> (DocumentId, u64) {
        (self.view().document, self.document().buffer.revision())
    }
}
