//! Selecting, and adding cursors.

use std::ops::ControlFlow;

use super::Streak;
use crate::editor::Editor;
use crate::editor::jobs::Progress;
use crate::text::{Case, Pattern, Query, RopeExt, Selection, words};

impl Editor {
    pub(super) fn select_all(&mut self) {
        let everything = Selection::of(0..self.text().len_bytes());
        self.view_mut().select(everything);
    }

    pub(super) fn escape(&mut self) {
        let cursor = Selection::at(self.view().cursor());
        self.view_mut().select(cursor);
        self.marking = false;
        self.search.hide();
    }

    pub(super) fn add_cursor(&mut self, down: bool) {
        let mut selections = self.view().selections.clone();
        let edge = selections.all()[if down { selections.all().len() - 1 } else { 0 }];
        let added = self.rows_away(edge, 1, down);
        if self.layout().row_at(added.head) != self.layout().row_at(edge.head) {
            selections.add(added);
            self.view_mut().select(selections);
        }
    }

    /// First selects the word at the cursor; after that, adds the next place where the selected text stands.
    pub(super) fn add_next_occurrence(&mut self) {
        let (text, mut selections) = (self.text().clone(), self.view().selections.clone());
        let selected = selections.primary().range();
        if selected.is_empty() {
            self.streak = Streak::SelectedWord;
            return self
                .view_mut()
                .select(selections.map(|s| Selection::of(words::word_around(&text, s.head))));
        }
        let whole_word = self.previous_streak == Streak::SelectedWord;
        self.streak = if whole_word { Streak::SelectedWord } else { Streak::None };
        let query =
            Query { text: text.piece(selected.clone()).into(), regex: false, whole_word, case: Case::Match };
        let Ok(pattern) = Pattern::new(&query) else {
            return self.fail("The selection is too long to search for");
        };
        let length = text.len_bytes();
        let work = move |progress: &Progress| {
            let found = [selected.end..length, 0..selected.start].into_iter().find_map(|part| {
                pattern.scan(
                    &text,
                    part,
                    |at| progress.reach(at),
                    |found| {
                        let taken = selections
                            .all()
                            .iter()
                            .any(|s| s.range().start < found.end && found.start < s.range().end);
                        if taken { ControlFlow::Continue(()) } else { ControlFlow::Break(found) }
                    },
                )
            })?;
            selections.add(Selection::of(found));
            Some(selections)
        };
        self.foreground("Searching", Some(length), work, |editor, selections| match selections {
            Some(selections) => editor.view_mut().select(selections),
            None => editor.say("No more occurrences"),
        });
    }
}
