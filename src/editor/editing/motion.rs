//! Moving the cursors and the window.

use crate::editor::ui::Context;
use crate::editor::ui::command::{Direction, Motion};
use crate::editor::ui::dialog::{Field, Prompt};
use crate::editor::workspace::layout::Layout;
use crate::editor::workspace::{Document, Place, Target, brackets};
use crate::screen::WindowCause;
use crate::text::{RopeExt, Selection, words};

/// How far a jump looks for a bracket's partner: a few milliseconds' worth.
const BRACKET_REACH: usize = 1 << 20;

pub fn move_cursors(motion: Motion, selecting: bool, target: Target, cx: &mut Context<'_>) {
    // The window answers an edit by other rules than a motion, so it must have done that first.
    cx.workspace.place_window(target.view);
    let page = cx.workspace[target.view].page();
    let cause = match motion {
        Motion::Page(direction) => {
            scroll(direction.times(page), target, cx);
            WindowCause::Page
        }
        Motion::FileEdge(_) | Motion::Bracket => WindowCause::Jump,
        _ => WindowCause::Step,
    };
    let document = &cx.workspace[target.document];
    let layout = cx.workspace.layout(target.view);
    let moved = cx.workspace[target.view].selections.map(|from| {
        let to = match motion {
            Motion::Row(direction) => rows_away(layout, from, 1, direction),
            Motion::Page(direction) => rows_away(layout, from, page, direction),
            _ => Selection::at(destination(document, from, motion, selecting)),
        };
        Selection { anchor: if selecting { from.anchor } else { to.head }, ..to }
    });
    let view = &mut cx.workspace[target.view];
    view.select(moved, cause);
    if cause == WindowCause::Jump {
        view.note_jump();
    }
    view.follows_end = motion == Motion::FileEdge(Direction::Forward) && !selecting;
}

/// For the motions that do not depend on the layout.
fn destination(document: &Document, from: Selection, motion: Motion, selecting: bool) -> usize {
    use Direction::{Back, Forward};
    let text = document.text();
    let head = from.head;
    let collapses = !selecting && !from.is_empty();
    match motion {
        Motion::Character(Back) if collapses => from.range().start,
        Motion::Character(Forward) if collapses => from.range().end,
        Motion::Character(Back) => text.previous_grapheme(head),
        Motion::Character(Forward) => text.next_grapheme(head),
        Motion::Word(Back) => words::previous_word_start(text, head),
        Motion::Word(Forward) => words::next_word_end(text, head),
        Motion::LineEdge(Back) => {
            let indentation = text.indentation(head);
            if head == indentation.start { indentation.end } else { indentation.start }
        }
        Motion::LineEdge(Forward) => text.line_around(head).end,
        Motion::FileEdge(Back) => 0,
        Motion::FileEdge(Forward) => text.len_bytes(),
        Motion::Bracket => {
            brackets::pair_near(document, head, BRACKET_REACH).map_or(head, |[_, partner]| partner)
        }
        Motion::Row(_) | Motion::Page(_) => head,
    }
}

/// A cursor `count` rows from `from`, in its remembered column. From the first or last row it goes to that end.
pub fn rows_away(layout: Layout<'_>, from: Selection, count: usize, direction: Direction) -> Selection {
    let rows = match direction {
        Direction::Forward => layout.rows_around(from.head, 0, count),
        Direction::Back => layout.rows_around(from.head, count, 0),
    };
    let goal = from.goal.unwrap_or_else(|| layout.column_of(&rows.all[rows.index], from.head));
    let head = match (rows.all.as_slice(), direction) {
        ([_, .., row], Direction::Forward) | ([row, _, ..], Direction::Back) => layout.position_at(row, goal),
        (_, Direction::Forward) => layout.text.len_bytes(),
        (_, Direction::Back) => 0,
    };
    Selection { goal: Some(goal), ..Selection::at(head) }
}

/// Moves the window down by `rows`, or up, and leaves the cursor where it is. It stops with the last row at the bottom.
pub fn scroll(rows: isize, target: Target, cx: &mut Context<'_>) {
    cx.workspace.place_window(target.view);
    let view = &cx.workspace[target.view];
    let layout = cx.workspace.layout(target.view);
    let count = rows.unsigned_abs();
    let top = if rows < 0 {
        layout.rows_around(view.top, count, 0).all[0].range.start
    } else {
        let ahead = layout.rows_around(view.top, 0, count + view.area.height() - 1).all;
        ahead[ahead.len().saturating_sub(view.area.height())].range.start
    };
    cx.workspace[target.view].scroll_to(top, WindowCause::Stay);
}

pub fn centre(target: Target, cx: &mut Context<'_>) {
    let view = &cx.workspace[target.view];
    let above = (view.area.height() - 1) / 2;
    let top = cx.workspace.layout(target.view).rows_around(view.cursor(), above, 0).all[0].range.start;
    cx.workspace[target.view].scroll_to(top, WindowCause::Page);
}

pub fn ask_line(target: Target, cx: &mut Context<'_>) {
    let prompt =
        Prompt::new("Go to line", Field::new(""), move |cx, typed| match typed.trim().parse::<Place>() {
            Ok(place) => cx.go_to(target.document, place),
            Err(()) if typed.trim().is_empty() => {}
            Err(()) => cx.fail(format!("'{typed}' is not a line number; write LINE or LINE:COLUMN")),
        });
    cx.open_dialog(target, prompt.noting("LINE or LINE:COLUMN"));
}
