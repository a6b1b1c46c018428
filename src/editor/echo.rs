//! Shows a typed letter before the whole frame is drawn.
//!
//! A frame lays out, colours, paints and compares every row, which takes several times as long as the edit. While
//! typing goes on within one line, that line and the status line are painted into the last frame and sent first. The
//! whole frame still follows and nearly always finds nothing to add. So a wrong guess here shows for a millisecond.
//!
//! In coloured Python at 120x40, a letter takes 0.19 ms this way and any other key 0.30 ms. Without it, both take 0.44.

use std::time::Instant;

use ropey::Rope;

use super::ui::paint::{StatusLine, TextPainter, fill};
use super::ui::{Scene, Ui};
use super::workspace::{Area, ViewId, Workspace};
use crate::screen::Frame;
use crate::text::RopeExt;
use crate::text::words::{self, Class};

/// Where the next typed letter can be echoed.
#[derive(Clone, Copy)]
pub struct EchoSite {
    line: LineOnShow,
    cursor: usize,
    text_bytes: usize,
}

/// While this stays the same, nothing but that line has moved.
#[derive(Clone, Copy, PartialEq, Eq)]
struct LineOnShow {
    view: ViewId,
    area: Area,
    number: usize,
    line_count: usize,
    left: usize,
}

impl EchoSite {
    /// `None` unless the view has one plain cursor, on a line that fits one row.
    pub(super) fn of(id: ViewId, workspace: &Workspace) -> Option<Self> {
        let view = &workspace[id];
        let layout = workspace.layout(id);
        let row = layout.row_at(view.cursor());
        // The last two columns are where the window starts to scroll sideways.
        let columns = view.left + 1..view.left + usize::from(view.area.cols).saturating_sub(2);
        let stays_put =
            row.starts_line && row.ends_line && columns.contains(&layout.column_of(&row, view.cursor()));
        let line = LineOnShow {
            view: id,
            area: view.area,
            number: row.line,
            line_count: layout.text.len_lines(),
            left: view.left,
        };
        let site = Self { line, cursor: view.cursor(), text_bytes: layout.text.len_bytes() };
        (stays_put && view.has_plain_cursor()).then_some(site)
    }

    /// Paints the line and the status line into the frame that `before` came with, and returns their rows.
    pub(super) fn paint(
        self,
        before: Self,
        workspace: &mut Workspace,
        ui: &Ui,
        frame: &mut Frame,
        colour_deadline: Instant,
    ) -> Option<[u16; 2]> {
        if self.line != before.line {
            return None;
        }
        let id = self.line.view;
        let (_, cursor_row) = frame.cursor()?;
        let (_, pane) = workspace.pane_areas(ui.screen).into_iter().find(|&(other, _)| other == id)?;
        let (_, status) = pane.split_status();
        let index = cursor_row.checked_sub(self.line.area.row)?;
        let area = self.line.area.line(index);

        // For the moment the view is one row high, so that it is coloured and painted in the usual way.
        let row = workspace.layout(id).row_at(self.cursor);
        let line_start = row.range.start;
        let window = std::mem::replace(&mut workspace[id].rows, vec![row]);
        if self.lengthens_a_word(before, workspace.layout(id).text) {
            workspace[id].stretch_colours(index.into(), line_start, before.cursor..self.cursor);
        } else {
            workspace.colour_view(id, true, colour_deadline);
        }
        let scene = Scene { workspace, ui };
        fill(frame, area, ui.theme.text);
        TextPainter::new(scene, id, true).row(frame, area, 0, &[]);
        StatusLine { view: id, is_focused: true, counts_buffers: true }.draw(frame, status, scene);
        workspace[id].rows = window;
        Some([area.row, status.row])
    }

    /// That seldom changes a colour, and parsing the line would take five times as long as all the rest.
    fn lengthens_a_word(self, before: Self, text: &Rope) -> bool {
        let is_insertion = self.cursor > before.cursor
            && self.text_bytes == before.text_bytes + (self.cursor - before.cursor)
            && text.floor_char(before.cursor) == before.cursor;
        let is_letter = |c| words::class(c) == Class::Word;
        is_insertion
            && text.char_before(before.cursor).is_some_and(is_letter)
            && text.piece(before.cursor..self.cursor).chars().all(is_letter)
    }
}
