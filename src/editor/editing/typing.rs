//! Typing, deleting and undoing, at every cursor at once.

use std::ops::Range;

use super::streak::Streak;
use super::typed::{Spot, Typed, type_at_cursors};
use super::{indentation, pairing};
use crate::editor::ui::Context;
use crate::editor::ui::command::Direction;
use crate::editor::workspace::{IndentUnit, Target};
use crate::text::words::{self, Class};
use crate::text::{RopeExt, Selection, Travel};

pub fn type_char(c: char, previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    let class = words::class(c);
    // A word and the blanks after it are one undo step.
    let continues = match previous {
        Some(Streak::Typed(Class::Blank)) => class == Class::Blank,
        Some(Streak::Typed(_) | Streak::Realigned(_)) => true,
        _ => false,
    };
    let mut streak = Streak::Typed(class);
    let is_only_cursor = cx.workspace[target.view].selections.all().len() == 1;
    type_at_cursors(target, continues, cx, |spot| {
        if let Some(typed) = pairing::type_paired(c, spot) {
            return typed;
        }
        // `fi=1` and `done-list` are no keywords either, but `end)` and `fi;` are.
        if let Some(Streak::Realigned(earlier)) = &previous
            && (class == Class::Word || matches!(c, '=' | '-' | ':'))
        {
            return indentation::typed_with(earlier, c, spot);
        }
        // With several cursors, a word could not be taken back to each line's own indentation.
        if (is_only_cursor || class != Class::Word)
            && let Some(wanted) = indentation::realigned_by(c, spot)
        {
            if class == Class::Word {
                streak =
                    Streak::Realigned(spot.text.piece(spot.text.indentation(spot.selection.head)).into());
            }
            return indentation::typed_with(&wanted, c, spot);
        }
        Typed::over(spot.selection.range(), c)
    });
    Some(streak)
}

pub fn tab(previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    let text = cx.workspace[target.document].text();
    let spans_lines =
        |selection: &Selection| text.line_around(selection.range().start).end < selection.range().end;
    if cx.workspace[target.view].selections.all().iter().any(spans_lines) {
        indentation::indent_lines(target, cx);
        return None;
    }
    type_at_cursors(target, matches!(previous, Some(Streak::Typed(_))), cx, |spot| {
        let range = spot.selection.range();
        match spot.document.habits.unit(spot.settings) {
            IndentUnit::Tab => Typed::over(range, "\t"),
            IndentUnit::Spaces(size) => {
                let to_next_stop = size - spot.layout.column_at(range.start) % size;
                Typed::over(range, " ".repeat(to_next_stop))
            }
        }
    });
    Some(Streak::Typed(Class::Blank))
}

/// Characters deleted one after another are one undo step.
pub fn delete(
    direction: Direction,
    previous: Option<Streak>,
    target: Target,
    cx: &mut Context<'_>,
) -> Option<Streak> {
    let is_one_character = cx.workspace[target.view].primary().is_empty();
    let revision = cx.workspace[target.document].revision();
    let continues = is_one_character && previous == Some(Streak::Deleted);
    delete_selected_or(target, continues, cx, |spot| {
        let at = spot.selection.head;
        match direction {
            Direction::Back if pairing::is_in_empty_pair(spot) => at - 1..at + 1,
            Direction::Back => {
                indentation::stop_before(spot).unwrap_or_else(|| spot.text.previous_grapheme(at))..at
            }
            Direction::Forward => at..spot.text.next_grapheme(at),
        }
    });
    let has_deleted = cx.workspace[target.document].revision() != revision;
    (is_one_character && has_deleted).then_some(Streak::Deleted)
}

pub fn delete_word(direction: Direction, target: Target, cx: &mut Context<'_>) {
    delete_selected_or(target, false, cx, |spot| {
        let at = spot.selection.head;
        match direction {
            Direction::Back => words::previous_word_start(spot.text, at)..at,
            Direction::Forward => at..words::next_word_end(spot.text, at),
        }
    });
}

fn delete_selected_or(
    target: Target,
    continues: bool,
    cx: &mut Context<'_>,
    reach: impl Fn(&Spot<'_>) -> Range<usize>,
) {
    type_at_cursors(target, continues, cx, |spot| {
        Typed::over(if spot.selection.is_empty() { reach(spot) } else { spot.selection.range() }, "")
    });
}

pub fn travel(travel: Travel, target: Target, cx: &mut Context<'_>) {
    if !cx.workspace.travel(target, travel) {
        cx.say(if travel == Travel::Undo { "Nothing to undo" } else { "Nothing to redo" });
    }
}
