//! Puts cursors on the other places where the selected text stands.

use std::ops::{ControlFlow, Range};

use ropey::Rope;

use super::streak::Streak;
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::Target;
use crate::screen::WindowCause;
use crate::text::{Case, Pattern, Query, RopeExt, Selection, Selections, words};

/// With more cursors than this every key would drag, and Replace does the job better.
const MOST_CURSORS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Next,
    /// The next in place of the last one taken.
    NextInstead,
    All,
}

/// Without a selection, the word at the cursor is selected first, and then only whole words count.
pub fn select(
    wanted: Wanted,
    previous: Option<Streak>,
    target: Target,
    cx: &mut Context<'_>,
) -> Option<Streak> {
    let text = cx.workspace[target.document].text().clone();
    let mut selections = cx.workspace[target.view].selections.clone();
    let mut whole_word = previous == Some(Streak::SelectedWord);
    if selections.primary().is_empty() {
        selections = selections.map(|cursor| Selection::of(words::word_around(&text, cursor.head)));
        whole_word = true;
        if wanted != Wanted::All || selections.primary().is_empty() {
            cx.workspace[target.view].select(selections, WindowCause::Step);
            return Some(Streak::SelectedWord);
        }
    }
    let phrase = text.piece(selections.primary().range()).into();
    let Ok(pattern) = Pattern::new(&Query { text: phrase, regex: false, whole_word, case: Case::Match })
    else {
        cx.fail("The selection is too long to search for");
        return None;
    };
    let length = text.len_bytes();
    let work = move |progress: &Progress| match wanted {
        Wanted::All => all(&pattern, &text, selections.primary().range(), progress),
        Wanted::Next | Wanted::NextInstead => {
            let found = next_free(&pattern, &text, &selections, progress).ok_or("No more occurrences")?;
            let is_kept = |&taken: &Selection| wanted == Wanted::Next || taken != selections.primary();
            let kept: Vec<_> =
                selections.all().iter().copied().filter(is_kept).chain([Selection::of(found)]).collect();
            let newest = kept.len() - 1;
            Ok(Selections::from_all(kept, newest))
        }
    };
    cx.foreground(target, "Searching", Some(length), work, move |cx, outcome| match outcome {
        Ok(selections) if wanted == Wanted::All => {
            cx.workspace[target.view].select(selections, WindowCause::Step)
        }
        Ok(selections) => cx.workspace[target.view].jump_to(selections),
        Err(cause) => cx.say(cause),
    });
    whole_word.then_some(Streak::SelectedWord)
}

/// The first match after the primary selection that is not selected yet, going round at the end.
fn next_free(
    pattern: &Pattern,
    text: &Rope,
    taken: &Selections,
    progress: &Progress,
) -> Option<Range<usize>> {
    let take_if_free = |found: Range<usize>| {
        let overlaps = |other: &Selection| other.range().start < found.end && found.start < other.range().end;
        if taken.all().iter().any(overlaps) { ControlFlow::Continue(()) } else { ControlFlow::Break(found) }
    };
    let first_free = |stretch| pattern.scan(text, stretch, |at| progress.reach(at), take_if_free);
    let last = taken.primary().range();
    first_free(last.end..text.len_bytes()).or_else(|| first_free(0..last.start))
}

/// The selection that it started from stays the primary one.
fn all(
    pattern: &Pattern,
    text: &Rope,
    origin: Range<usize>,
    progress: &Progress,
) -> Result<Selections, &'static str> {
    let mut found = vec![Selection::of(origin.clone())];
    for stretch in [0..origin.start, origin.end..text.len_bytes()] {
        let end = stretch.end;
        let overflow = pattern.scan(
            text,
            stretch,
            |at| progress.reach(at),
            |range| {
                if range.end <= end {
                    found.push(Selection::of(range));
                }
                if found.len() > MOST_CURSORS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        if overflow.is_some() {
            return Err("There are too many occurrences for a cursor each; use Replace");
        }
    }
    Ok(Selections::from_all(found, 0))
}
