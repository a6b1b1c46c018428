//! Moving the cursors and the window.

use crate::editor::dialog::{Field, Prompt};
use crate::editor::files::Place;
use crate::editor::view::Scroll;
use crate::editor::{Editor, brackets};
use crate::text::{RopeExt, Selection, words};

/// How far a jump looks for a bracket's partner: a few milliseconds' worth.
const BRACKET_REACH: usize = 1 << 20;
/// Rows of one page that stay in view on the next.
const PAGE_OVERLAP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    PageUp,
    PageDown,
    FileStart,
    FileEnd,
    Bracket,
}

impl Editor {
    pub(super) fn move_cursors(&mut self, motion: Motion, selecting: bool) {
        if matches!(motion, Motion::PageUp | Motion::PageDown) {
            self.scroll_by(self.page(), motion == Motion::PageDown);
        }
        let moved = self.view().selections.map(|from| {
            let to = self.destination(from, motion, selecting);
            Selection { anchor: if selecting { from.anchor } else { to.head }, ..to }
        });
        self.view_mut().select(moved);
    }

    fn page(&self) -> usize {
        usize::from(self.view().area.rows).saturating_sub(PAGE_OVERLAP).max(1)
    }

    fn destination(&self, from: Selection, motion: Motion, selecting: bool) -> Selection {
        let (text, head) = (self.text(), from.head);
        let collapses = !selecting && !from.is_empty();
        Selection::at(match motion {
            Motion::Up | Motion::Down => return self.rows_away(from, 1, motion == Motion::Down),
            Motion::PageUp | Motion::PageDown => {
                return self.rows_away(from, self.page(), motion == Motion::PageDown);
            }
            Motion::Left if collapses => from.range().start,
            Motion::Right if collapses => from.range().end,
            Motion::Left => text.previous_grapheme(head),
            Motion::Right => text.next_grapheme(head),
            Motion::WordLeft => words::previous_word_start(text, head),
            Motion::WordRight => words::next_word_end(text, head),
            Motion::LineStart => match text.indentation(head) {
                indentation if head == indentation.start => indentation.end,
                indentation => indentation.start,
            },
            Motion::LineEnd => text.line_around(head).end,
            Motion::FileStart => 0,
            Motion::FileEnd => text.len_bytes(),
            Motion::Bracket => {
                brackets::pair_near(self.document(), head, BRACKET_REACH).map_or(head, |[_, partner]| partner)
            }
        })
    }

    /// A cursor `count` rows from `from`, in its remembered column. Past the first or last row it goes to that end.
    pub(super) fn rows_away(&self, from: Selection, count: usize, down: bool) -> Selection {
        let layout = self.layout();
        let rows = if down {
            layout.rows_around(from.head, 0, count)
        } else {
            layout.rows_around(from.head, count, 0)
        };
        let goal = from.goal.unwrap_or_else(|| layout.column_of(&rows.all[rows.index], from.head));
        let head = match (rows.all.as_slice(), down) {
            ([_, .., row], true) | ([row, _, ..], false) => layout.position_at(row, goal),
            (_, true) => self.text().len_bytes(),
            (_, false) => 0,
        };
        Selection { goal: Some(goal), ..Selection::at(head) }
    }

    /// Moves the window, but not past the point where the last row is at the bottom.
    fn scroll_by(&mut self, count: usize, down: bool) {
        self.place_window(self.focus());
        let (top, height) = (self.view().top, usize::from(self.view().area.rows).max(1));
        let rows = if down {
            self.layout().rows_around(top, 0, count + height - 1)
        } else {
            self.layout().rows_around(top, count, 0)
        };
        let first = if down { rows.all.len().saturating_sub(height) } else { 0 };
        let view = self.view_mut();
        (view.top, view.scroll) = (rows.all[first].range.start, Scroll::Set);
    }

    pub(super) fn scroll_row(&mut self, down: bool) {
        self.scroll_by(1, down);
        self.view_mut().scroll = Scroll::Free;
    }

    pub(in crate::editor) fn centre(&mut self) {
        let above = usize::from(self.view().area.rows.saturating_sub(1) / 2);
        let top = self.layout().rows_around(self.view().cursor(), above, 0).all[0].range.start;
        let view = self.view_mut();
        (view.top, view.scroll) = (top, Scroll::Set);
    }

    pub(in crate::editor) fn go_to(&mut self, place: Place) {
        let at = self.text().position(place.line.saturating_sub(1), place.column.saturating_sub(1));
        self.view_mut().select(Selection::at(at));
    }

    pub(super) fn ask_line(&mut self) {
        let prompt = Prompt::new("Go to line", Field::new(""), |editor, typed| match typed.trim().parse() {
            Ok(place) => editor.go_to(place),
            Err(()) if typed.trim().is_empty() => {}
            Err(()) => editor.fail(format!("'{typed}' is not a line number; write LINE or LINE:COLUMN")),
        });
        self.open_dialog(prompt.noting("LINE or LINE:COLUMN"));
    }
}
