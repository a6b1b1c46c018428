//! Selecting, and adding cursors.

use std::ops::ControlFlow;

use super::motion::rows_away;
use super::streak::Streak;
use crate::editor::ui::command::{Direction, FileCommand};
use crate::editor::ui::{Command, Context, Progress};
use crate::editor::workspace::Target;
use crate::screen::WindowCause;
use crate::text::{Case, Pattern, Query, RopeExt, Selection, words};

pub fn select_all(target: Target, cx: &mut Context<'_>) {
    let everything = Selection::of(0..cx.workspace[target.document].text().len_bytes());
    cx.workspace[target.view].jump_to(everything);
}

/// With nothing to clear, it stops the text that is still arriving.
pub fn escape(target: Target, cx: &mut Context<'_>) {
    if cx.workspace[target.view].has_plain_cursor() && cx.workspace.matches.is_none() {
        cx.run(Command::File(FileCommand::StopReading));
    }
    let view = &mut cx.workspace[target.view];
    view.select(Selection::at(view.cursor()), WindowCause::Step);
    view.is_marking = false;
    cx.workspace.matches = None;
}

/// Adds a cursor on the row beyond the first or the last one.
pub fn add(direction: Direction, target: Target, cx: &mut Context<'_>) {
    let layout = cx.workspace.layout(target.view);
    let mut selections = cx.workspace[target.view].selections.clone();
    let outermost = match direction {
        Direction::Forward => selections.all()[selections.all().len() - 1],
        Direction::Back => selections.all()[0],
    };
    let added = rows_away(layout, outermost, 1, direction);
    if layout.row_at(added.head) != layout.row_at(outermost.head) {
        selections.add(added);
        cx.workspace[target.view].select(selections, WindowCause::Step);
    }
}

/// First selects the word at the cursor; after that, adds the next place where the selected text stands.
pub fn add_next_occurrence(previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    let text = cx.workspace[target.document].text().clone();
    let mut selections = cx.workspace[target.view].selections.clone();
    let selected = selections.primary().range();
    if selected.is_empty() {
        let words = selections.map(|cursor| Selection::of(words::word_around(&text, cursor.head)));
        cx.workspace[target.view].select(words, WindowCause::Step);
        return Some(Streak::SelectedWord);
    }
    let whole_word = previous == Some(Streak::SelectedWord);
    let query =
        Query { text: text.piece(selected.clone()).into(), regex: false, whole_word, case: Case::Match };
    let Ok(pattern) = Pattern::new(&query) else {
        cx.fail("The selection is too long to search for");
        return None;
    };
    let length = text.len_bytes();
    let work = move |progress: &Progress| {
        let first_free = |stretch| {
            pattern.scan(
                &text,
                stretch,
                |at| progress.reach(at),
                |found| {
                    let overlaps = |taken: &Selection| {
                        taken.range().start < found.end && found.start < taken.range().end
                    };
                    if selections.all().iter().any(overlaps) {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(found)
                    }
                },
            )
        };
        let found = first_free(selected.end..length).or_else(|| first_free(0..selected.start))?;
        selections.add(Selection::of(found));
        Some(selections)
    };
    cx.foreground(target, "Searching", Some(length), work, move |cx, selections| match selections {
        Some(selections) => cx.workspace[target.view].jump_to(selections),
        None => cx.say("No more occurrences"),
    });
    whole_word.then_some(Streak::SelectedWord)
}
