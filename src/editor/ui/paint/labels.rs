//! Short texts such as names and messages. Like a document's text, they reach the terminal only as text.

use crate::editor::workspace::Area;
use crate::editor::workspace::layout::{Glyphs, Look};
use crate::screen::{Frame, Style};

/// In a label, a tab is a space.
fn glyphs(text: &str) -> Glyphs<'_> {
    Glyphs::new(text, 0, 1)
}

/// The columns that `print_in` needs for `text`.
pub fn width_of(text: &str) -> u16 {
    u16::try_from(glyphs(text).end_column()).unwrap_or(u16::MAX)
}

pub fn fill(frame: &mut Frame, area: Area, style: Style) {
    for row in area.row..area.bottom() {
        frame.fill(area.col, row, area.cols, style);
    }
}

/// Prints what fits in one row, with stand-ins for what is unfit to show. Returns the room left.
pub fn print_in(frame: &mut Frame, area: Area, text: &str, style: Style) -> Area {
    if area.rows == 0 {
        return area;
    }
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        let fitting = &text[..text.len().min(area.cols.into())];
        frame.print(area.col, area.row, fitting, style);
        return area.after_cols(fitting.len() as u16);
    }
    let mut rest = area;
    for glyph in glyphs(text) {
        if glyph.width > usize::from(rest.cols) {
            break;
        }
        match &glyph.look {
            Look::Grapheme(grapheme) => frame.put(rest.col, rest.row, grapheme, style),
            Look::Tab => frame.put(rest.col, rest.row, " ", style),
            Look::StandIn(ascii) => frame.print(rest.col, rest.row, ascii, style),
        };
        rest = rest.after_cols(glyph.width as u16);
    }
    rest
}

/// Prints `text` against the right edge, if it fits with a column to spare.
pub fn print_right(frame: &mut Frame, area: Area, text: &str, style: Style) {
    if width_of(text) < area.cols {
        print_in(frame, area.last_cols(width_of(text)), text, style);
    }
}

/// A row of one style, with text at each end. The right gives way if there is no room for both.
pub fn draw_bar(frame: &mut Frame, area: Area, left: &str, right: &str, style: Style) {
    fill(frame, area, style);
    let rest = print_in(frame, area, left, style);
    print_right(frame, rest, right, style);
}

/// Shows `text` on as many rows at the bottom of `area` as it needs. Returns the room left after its end.
pub fn draw_notice(frame: &mut Frame, area: Area, text: &str, style: Style) -> Area {
    let lines = broken_to_fit(text, area.cols.into());
    let (_, rows) = area.split_bottom(u16::try_from(lines.len()).unwrap_or(u16::MAX));
    fill(frame, rows, style);
    let mut left_over = Area::default();
    for (index, line) in (0..rows.rows).zip(lines) {
        left_over = print_in(frame, rows.line(index), line, style);
    }
    left_over
}

/// Breaks lines after a space where there is one.
fn broken_to_fit(text: &str, cols: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        while let Some(overflow) =
            glyphs(rest).find(|glyph| glyph.offset > 0 && glyph.column + glyph.width > cols)
        {
            let end = rest[..overflow.offset].rfind(' ').map_or(overflow.offset, |space| space + 1);
            lines.push(&rest[..end]);
            rest = &rest[end..];
        }
        lines.push(rest);
    }
    lines
}

/// The end of `text`, if the whole is wider than `cols`.
pub fn shortened(text: &str, cols: u16) -> String {
    let excess = usize::from(width_of(text).saturating_sub(cols));
    match glyphs(text).find(|glyph| glyph.column > excess) {
        Some(first) if excess > 0 => format!("…{}", &text[first.offset..]),
        _ => text.into(),
    }
}
