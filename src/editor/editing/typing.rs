//! Typing, deleting and undoing, at every cursor at once.

use super::streak::Streak;
use super::typed::{Spot, Typed, type_at_cursors};
use super::{indentation, pairing};
use crate::editor::ui::Context;
use crate::editor::ui::command::Direction;
use crate::editor::workspace::Target;
use crate::text::words::{self, Class};
use crate::text::{RopeExt, Selection, Travel};

pub fn type_char(c: char, previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    let class = words::class(c);
    // A word and the blanks after it are one undo step.
    let continues = match previous {
        Some(Streak::Typed(Class::Blank)) => class == Class::Blank,
        Some(Streak::Typed(_)) => true,
        _ => false,
    };
    type_at_cursors(target, continues, cx, |spot| Typed {
        indentation: indentation::realigned_by(c, spot),
        ..pairing::type_paired(c, spot)
    });
    Some(Streak::Typed(class))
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
        let level = spot.level();
        let to_next_stop = level.columns - spot.layout.column_at(range.start) % level.columns;
        let blanks = spot.text.indentation(range.start);
        if !level.uses_tabs {
            Typed::over(range, " ".repeat(to_next_stop))
        } else if !level.is_mixed() || range.start > blanks.end {
            Typed::over(range, "\t")
        } else {
            // Where a level is less than a tab, two levels' spaces may become one.
            let deeper = level.shifted(&spot.text.piece(blanks.start..range.start), to_next_stop as isize);
            Typed::over(blanks.start..range.end, deeper)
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
            Direction::Back => indentation::one_level_out(spot)
                .unwrap_or_else(|| Typed::over(spot.text.previous_grapheme(at)..at, "")),
            Direction::Forward => Typed::over(at..spot.text.next_grapheme(at), ""),
        }
    });
    let has_deleted = cx.workspace[target.document].revision() != revision;
    (is_one_character && has_deleted).then_some(Streak::Deleted)
}

pub fn delete_word(direction: Direction, target: Target, cx: &mut Context<'_>) {
    delete_selected_or(target, false, cx, |spot| {
        let at = spot.selection.head;
        match direction {
            Direction::Back => Typed::over(words::previous_word_start(spot.text, at)..at, ""),
            Direction::Forward => Typed::over(at..words::next_word_end(spot.text, at), ""),
        }
    });
}

fn delete_selected_or(
    target: Target,
    continues: bool,
    cx: &mut Context<'_>,
    delete: impl Fn(&Spot<'_>) -> Typed,
) {
    type_at_cursors(target, continues, cx, |spot| {
        let typed =
            if spot.selection.is_empty() { delete(spot) } else { Typed::over(spot.selection.range(), "") };
        Typed { range: pairing::with_own_closers(typed.range, spot), ..typed }
    });
}

pub fn travel(travel: Travel, target: Target, cx: &mut Context<'_>) {
    if !cx.workspace.travel(target, travel) {
        cx.say(if travel == Travel::Undo { "Nothing to undo" } else { "Nothing to redo" });
    }
}
