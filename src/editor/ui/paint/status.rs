//! The status line, and messages that take its place.

use crate::editor::Editor;
use crate::editor::layout::{Glyphs, Look};
use crate::editor::panes::Area;
use crate::editor::view::ViewId;
use crate::screen::{Frame, Report, Style};
use crate::text::RopeExt;

/// What the last frame cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readout {
    pub report: Report,
    pub repaint_bytes: usize,
}

/// The columns that `print_in` needs for `text`.
pub fn width_of(text: &str) -> u16 {
    Glyphs::new(text, 0, 1).end_column().min(u16::MAX.into()) as u16
}

/// Prints what fits in one row, with stand-ins for what is unfit to show. Returns the room left.
pub fn print_in(frame: &mut Frame, area: Area, text: &str, style: Style) -> Area {
    let mut used = 0;
    for glyph in
        Glyphs::new(text, 0, 1).take_while(|g| area.rows > 0 && g.column + g.width <= usize::from(area.cols))
    {
        let col = area.col + used;
        match &glyph.look {
            Look::Grapheme(grapheme) => frame.put(col, area.row, grapheme, style),
            Look::Tab => frame.put(col, area.row, " ", style),
            Look::StandIn(ascii) => frame.print(col, area.row, ascii, style),
        };
        used += glyph.width as u16;
    }
    area.split_cols(used).1
}

/// Shows `text` on as many rows at the bottom of `area` as it needs. Returns the room left after its end.
pub fn draw_notice(frame: &mut Frame, area: Area, text: &str, style: Style) -> Area {
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        while let Some(overflow) =
            Glyphs::new(rest, 0, 1).find(|g| g.offset > 0 && g.column + g.width > usize::from(area.cols))
        {
            let (line, after) =
                rest.split_at(rest[..overflow.offset].rfind(' ').map_or(overflow.offset, |space| space + 1));
            lines.push(line);
            rest = after;
        }
        lines.push(rest);
    }
    let mut left_over = Area::default();
    let first_row = area.bottom() - lines.len().min(area.rows.into()) as u16;
    for (row, line) in (first_row..area.bottom()).zip(lines) {
        frame.fill(area.col, row, area.cols, style);
        left_over = print_in(frame, area.line(row - area.row), line, style);
    }
    left_over
}

/// The end of `text`, if the whole is wider than `cols`.
pub fn shortened(text: &str, cols: u16) -> String {
    let excess = usize::from(width_of(text).saturating_sub(cols));
    match Glyphs::new(text, 0, 1).find(|glyph| glyph.column > excess) {
        Some(first) if excess > 0 => format!("…{}", &text[first.offset..]),
        _ => text.into(),
    }
}

impl Editor {
    /// Things sit at fixed places, so that a moving cursor changes nothing but its digits.
    pub(in crate::editor) fn draw_status(&self, frame: &mut Frame, area: Area, id: ViewId) {
        const POSITION_COLS: u16 = 11;
        if area.rows == 0 {
            return;
        }
        let (view, is_focused) = (&self.views[&id], id == self.focus());
        let document = &self.documents[&view.document];
        let style = if is_focused { self.theme.status } else { self.theme.inactive_status };
        frame.fill(area.col, area.row, area.cols, style);

        let name = shortened(
            &document.name(),
            area.cols.saturating_sub(POSITION_COLS + 4).max(6).min(area.cols / 2),
        );
        let mark = if document.buffer.is_modified() { '*' } else { ' ' };
        let (line, column) = document.text().line_and_column(view.cursor());
        let position = format!("{}:{} ", line + 1, column + 1);
        let mut rest =
            print_in(frame, area, &format!(" {name} {mark} {position:0$}", POSITION_COLS.into()), style);

        let cursors = view.selections.all().len();
        let place = self.documents.range(..=view.document).count();
        let states = [
            (document.locked || document.unwritable).then(|| "read-only".into()),
            (cursors > 1).then(|| format!("{cursors} cursors")),
            (is_focused && self.marking).then(|| "selecting".into()),
            (self.documents.len() > 1 && self.browser.focus().is_none())
                .then(|| format!("buffer {place}/{}", self.documents.len())),
        ];
        for state in states.into_iter().flatten() {
            rest = print_in(frame, rest, &format!("{state}  "), style);
        }

        let format = document.buffer.format();
        let hint = format!("{} help  {} quit ", self.keymap.hint("help"), self.keymap.hint("quit"));
        let choices = [format!("{format}   {hint}"), hint, format!("{format} ")];
        let fitting =
            choices.iter().skip(if is_focused { 0 } else { 2 }).find(|text| width_of(text) <= rest.cols);
        if let Some(text) = fitting {
            print_in(frame, rest.split_cols(rest.cols - width_of(text)).1, text, style);
        }
    }

    /// A message goes at the right of the last status line if it leaves room for the name and position, else above it.
    pub(super) fn draw_message(&self, frame: &mut Frame) {
        let Some(message) = &self.message else { return };
        let text = crate::text::printable(&message.text);
        let (above, status) = self.screen.split_rows(self.screen.rows.saturating_sub(1));
        let taken = width_of(&self.document().name()).saturating_add(16);
        let is_single = self.views_on_show() == [self.pane];
        if !message.is_error
            && is_single
            && above.rows > 0
            && taken.saturating_add(width_of(&text)) < status.cols
        {
            let room = status.split_cols(taken).1;
            frame.fill(room.col, room.row, room.cols, self.theme.status);
            print_in(frame, room, &text, self.theme.status);
        } else {
            let style = if message.is_error { self.theme.error } else { self.theme.accent };
            draw_notice(frame, if above.rows > 1 { above } else { self.screen }, &text, style);
        }
    }

    /// Progress and the redisplay figures go over everything else.
    pub(super) fn draw_overlays(&self, frame: &mut Frame) {
        if let Some(notice) = self.busy.as_ref().and_then(|job| job.notice()) {
            draw_notice(frame, self.screen, &format!(" {notice}"), self.theme.status);
        }
        if let Some(Readout { report, repaint_bytes }) = self.readout {
            let Report { bytes, rows_kept, rows_shifted, rows_repaired, .. } = report;
            let text = format!(
                " sent {bytes:5} bytes, a full repaint {repaint_bytes:5} | rows kept {rows_kept:3} shifted {rows_shifted:3} repaired {rows_repaired:3} "
            );
            let area = self.screen.line(self.screen.rows.saturating_sub(2));
            frame.fill(area.col, area.row, area.cols, self.theme.inactive_status);
            print_in(frame, area, &text, self.theme.inactive_status);
        }
    }

    /// Where to put what the last frame cost, while the user wants to see it.
    pub fn readout(&mut self) -> Option<&mut Readout> {
        self.readout.as_mut()
    }
}
