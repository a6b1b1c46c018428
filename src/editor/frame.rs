//! Paints the whole state into a frame.

#[path = "ui/paint/status.rs"]
mod status;
#[path = "ui/paint/text.rs"]
mod text;

use std::time::{Duration, Instant};

pub use status::{Readout, draw_notice, print_in, shortened, width_of};
pub use text::{Painter, Span};

use super::changes::Mark;
use super::layout::Row;
use super::panes::Area;
use super::view::ViewId;
use super::{Editor, browser, window};
use crate::screen::{Frame, Style};

/// The longest that a frame waits for colours. A frame without them has to be sent twice.
const COLOUR_BUDGET: Duration = Duration::from_millis(10);

impl Editor {
    pub fn draw(&mut self, frame: &mut Frame) {
        let screen = self.screen;
        if (frame.cols(), frame.rows()) != (screen.cols, screen.rows) {
            frame.resize(screen.cols, screen.rows);
        }
        frame.clear();
        if self.theme.text != Style::new() {
            (0..screen.rows).for_each(|row| frame.fill(0, row, screen.cols, self.theme.text));
        }
        let deadline = Instant::now() + COLOUR_BUDGET;
        if self.settings.line_numbers {
            self.refresh_marks();
        }
        if !browser::draw(self, frame, deadline) {
            for (id, area) in self.panes.arrange(screen) {
                self.draw_pane(frame, id, area, deadline);
            }
        }
        if let Some(mut dialog) = self.dialogs.pop() {
            frame.set_cursor(None);
            dialog.draw(self, frame);
            self.dialogs.push(dialog);
        } else {
            self.draw_message(frame);
        }
        self.draw_overlays(frame);
    }

    /// Gives each view in a pane its area.
    pub(super) fn arrange(&mut self) {
        for (id, area) in self.panes.arrange(self.screen) {
            self.fit(id, area);
        }
    }

    /// Returns the areas of the gutter and the status line.
    fn fit(&mut self, id: ViewId, pane: Area) -> (Area, Area) {
        let (body, status) = pane.split_rows(pane.rows.saturating_sub(1).max(1));
        let (gutter, text) = body.split_cols(self.gutter_width(id, body.cols));
        self.views.entry(id).and_modify(|view| view.area = text);
        (gutter, status)
    }

    /// Room for the line numbers and a mark, unless the pane is too narrow to spare it.
    pub(super) fn gutter_width(&self, id: ViewId, cols: u16) -> u16 {
        let lines = self.documents[&self.views[&id].document].text().len_lines();
        let width = (lines.ilog10() as u16 + 1).max(3) + 1;
        if self.settings.line_numbers && cols >= width * 3 { width } else { 0 }
    }

    /// Brings the view's window up to date, as drawing would.
    pub(super) fn place_window(&mut self, id: ViewId) {
        if let Some(view) = self.views.get_mut(&id) {
            let layout = self.documents[&view.document].layout(view, &self.settings);
            window::place(view, layout, &self.settings);
        }
    }

    fn draw_pane(&mut self, frame: &mut Frame, id: ViewId, pane: Area, deadline: Instant) {
        let (gutter, status) = self.fit(id, pane);
        self.place_window(id);
        let view = &self.views[&id];
        let mut painter = Painter::new(self, id, deadline);
        for (index, row) in (0..view.area.rows).zip(&view.rows) {
            self.draw_gutter(frame, gutter.line(index), id, row);
            painter.row(frame, view.area.line(index), row, self.theme.text, &[]);
        }
        self.draw_status(frame, status, id);
        for row in pane.row..pane.bottom() {
            frame.put(pane.right(), row, "│", self.theme.faint);
        }
        if let Some(view) = self.views.get_mut(&id) {
            window::note_shown(view, self.documents[&view.document].text());
        }
    }

    /// The line number, then the change mark.
    pub(super) fn draw_gutter(&self, frame: &mut Frame, area: Area, id: ViewId, row: &Row) {
        if area.cols == 0 || !row.starts_line {
            return;
        }
        let number = (row.line + 1).to_string();
        frame.print(
            (area.right() - 1).saturating_sub(number.len() as u16),
            area.row,
            &number,
            self.theme.faint,
        );
        let (sign, style) = match self.documents[&self.views[&id].document].changes.mark(row.range.start) {
            Some(Mark::Added) => ("+", self.theme.added),
            Some(Mark::Changed) => ("~", self.theme.changed),
            Some(Mark::Removed) => ("-", self.theme.removed),
            None => return,
        };
        frame.put(area.right() - 1, area.row, sign, style);
    }
}
