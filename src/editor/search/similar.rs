//! Searches that rank: for a phrase with typos, and for code like the selection.

use std::ops::Range;

use super::Ranked;
use crate::clones::counted;
use crate::editor::Editor;
use crate::editor::dialog::{Item, Picker};
use crate::editor::document::DocumentId;
use crate::editor::jobs::{INSTANT_BYTES, Progress};
use crate::text::similar::{Sample, Similar, allowed_typos, with_typos};
use crate::text::{RopeExt, Selection};

const SAMPLE_TOKENS: Range<usize> = 3..5000;

fn differences(count: usize, what: &str) -> String {
    if count == 0 { "exact".into() } else { counted(count, what) }
}

impl Editor {
    fn typo_search(&self) -> impl FnOnce(&Progress) -> Ranked + Send + use<> {
        let (of, text, query) = (self.search_subject(), self.text().clone(), self.search.query.clone());
        move |progress| Ranked { of, matches: with_typos(&text, &query, |at| progress.reach(at)) }
    }

    pub(super) fn preview_typos(&mut self) {
        self.search_soon(INSTANT_BYTES / 32, self.typo_search(), |editor, ranked| {
            editor.land_on_rank(ranked, 0)
        });
    }

    fn with_ranked(&mut self, then: impl FnOnce(&mut Self, Ranked) + Send + 'static) {
        self.search.job = None;
        match self.search.ranked.take().filter(|ranked| ranked.of == self.search_subject()) {
            Some(ranked) => then(self, ranked),
            None => self.foreground("Searching", Some(self.text().len_bytes()), self.typo_search(), then),
        }
    }

    fn land_on_rank(&mut self, ranked: Ranked, rank: usize) {
        let tally = match ranked.matches.get(rank) {
            Some(Similar { range, distance }) => {
                self.view_mut().select(Selection::of(range.clone()));
                format!("{} of {}, {}", rank + 1, ranked.matches.len(), differences(*distance, "typo"))
            }
            None => format!("No matches within {} typos", allowed_typos(&self.search.query.text)),
        };
        (self.search.ranked, self.search.shows_marks) = (Some(ranked), true);
        self.report_tally(tally);
    }

    pub(super) fn step_through_typos(&mut self, forward: bool) {
        self.with_ranked(move |editor, ranked| {
            let (selected, count) = (editor.view().selections.primary().range(), ranked.matches.len());
            let current = ranked.matches.iter().position(|similar| similar.range == selected);
            editor.land_on_rank(
                ranked,
                current.map_or(0, |rank| (rank + if forward { 1 } else { count - 1 }) % count),
            );
        });
    }

    pub(super) fn list_typos(&mut self) {
        self.with_ranked(|editor, ranked| {
            let found: Vec<_> = ranked.matches.iter().map(|similar| (ranked.of.0, similar.clone())).collect();
            editor.land_on_rank(ranked, 0);
            if found.len() > 1 {
                editor.pick_similar("Closest matches", "typo", found);
            }
        });
    }

    pub(in crate::editor) fn find_similar(&mut self) {
        let (own, selected) = (self.view().document, self.view().selections.primary().range());
        let sample = Sample::new(
            &self
                .text()
                .piece(selected.start..self.text().floor_char(selected.end.min(selected.start + (1 << 20)))),
        );
        if !SAMPLE_TOKENS.contains(&sample.tokens()) {
            return self.fail(format!(
                "First select from {} to {} words and signs of code",
                SAMPLE_TOKENS.start, SAMPLE_TOKENS.end
            ));
        }
        let texts: Vec<_> =
            self.documents.iter().map(|(&id, document)| (id, document.text().clone())).collect();
        // The work for a byte grows with the sample, and so does the unit of progress.
        let weight = sample.tokens().div_ceil(4);
        let total = texts.iter().map(|(_, text)| text.len_bytes()).sum::<usize>() * weight;
        let work = move |progress: &Progress| {
            let (mut found, mut done) = (Vec::new(), 0);
            for (id, text) in texts {
                let is_sample = |Similar { range, .. }: &Similar| {
                    id == own && range.start < selected.end && selected.start < range.end
                };
                let places = sample.find_in(&text, |at| progress.reach((done + at) * weight))?;
                found.extend(
                    places.into_iter().filter(|similar| !is_sample(similar)).map(|similar| (id, similar)),
                );
                done += text.len_bytes();
            }
            found.sort_by_key(|(_, similar)| similar.distance);
            Ok(found)
        };
        self.foreground(
            "Searching",
            Some(total),
            work,
            |editor, found: Result<Vec<_>, crate::compare::Error>| match found {
                Ok(found) if found.is_empty() => {
                    editor.say("Nothing in the open buffers is like the selection")
                }
                Ok(found) => editor.pick_similar("Similar code", "difference", found),
                Err(error) => editor.fail(format!("Cannot search: {error}")),
            },
        );
    }

    fn pick_similar(&mut self, title: &str, what: &str, found: Vec<(DocumentId, Similar)>) {
        let item = |(id, similar): &(DocumentId, Similar)| {
            let (document, start) = (&self.documents[id], similar.range.start);
            let (text, line) = (document.text(), document.text().line_around(start));
            let around = text.floor_char(start.saturating_sub(40)).max(line.start)
                ..text.floor_char(start + 160).min(line.end.max(start));
            let place = format!("{}:{}", document.name(), text.byte_to_line(start) + 1);
            Item::new(format!("{place}  {}", text.piece(around).trim()), differences(similar.distance, what))
        };
        let items: Vec<_> = found.iter().map(item).collect();
        self.open_dialog(Picker::new(title, items, move |editor, index| {
            let (id, Similar { range, .. }) = &found[index];
            editor.focus_document(*id);
            let selection =
                Selection::of(editor.text().floor_char(range.start)..editor.text().floor_char(range.end));
            editor.view_mut().select(selection);
        }));
    }
}
