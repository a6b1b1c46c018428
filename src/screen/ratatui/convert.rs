//! Turns ratatui's styles and buffers into a frame's.

use std::io::{self, Write};

use ratatui_core::buffer::{Buffer, Cell, CellDiffOption};
use ratatui_core::layout::Position;
use ratatui_core::style::{Color as TuiColor, Modifier};

use crate::screen::picture::frame::Frame;
use crate::screen::picture::style::{Attributes, Color, PackedStyle, Style};
use crate::screen::refresh::report::Report;
use crate::screen::refresh::screen::Screen;

impl<W: Write> Screen<W> {
    /// Like [`refresh`](Self::refresh), for a whole ratatui buffer. `None` hides the cursor.
    ///
    /// The buffer must cover the screen. Cells marked to be skipped are [left as they are](Frame::leave).
    ///
    /// # Errors
    /// Those of the writer.
    pub fn refresh_buffer(&mut self, buffer: &Buffer, cursor: Option<(u16, u16)>) -> io::Result<Report> {
        let mut frame = std::mem::take(&mut self.buffer_frame);
        frame.clear();
        frame.resize(buffer.area.right(), buffer.area.bottom());
        frame.draw_buffer(buffer);
        frame.set_cursor(cursor);
        let report = self.refresh(&frame);
        self.buffer_frame = frame;
        report
    }
}

impl Frame {
    /// Draws a ratatui buffer at the place its area names. Cells marked to be skipped are [left](Self::leave).
    ///
    /// As everywhere in a frame, an escape sequence in a cell is shown as text.
    pub fn draw_buffer(&mut self, buffer: &Buffer) {
        let mut styles = StyleConverter::default();
        // The cells under a wide glyph hold blanks, which must not erase it.
        let mut next_free = Position::ORIGIN;
        for (Position { x, y }, cell) in buffer.area.positions().zip(&buffer.content) {
            if y == next_free.y && x < next_free.x {
                continue;
            }
            if is_skipped(cell) {
                self.leave(x, y, 1);
            } else {
                next_free = Position { x: self.put(x, y, cell.symbol(), styles.convert(cell).into()), y };
            }
        }
    }
}

#[allow(deprecated, reason = "widgets still set the old field")]
#[inline]
pub(super) fn is_skipped(cell: &Cell) -> bool {
    cell.diff_option == CellDiffOption::Skip || cell.skip && cell.diff_option == CellDiffOption::None
}

const ATTRIBUTES: [(Modifier, Attributes); 9] = [
    (Modifier::BOLD, Attributes::BOLD),
    (Modifier::DIM, Attributes::DIM),
    (Modifier::ITALIC, Attributes::ITALIC),
    (Modifier::UNDERLINED, Attributes::UNDERLINE),
    (Modifier::SLOW_BLINK, Attributes::BLINK),
    (Modifier::RAPID_BLINK, Attributes::RAPID_BLINK),
    (Modifier::REVERSED, Attributes::REVERSE),
    (Modifier::HIDDEN, Attributes::HIDDEN),
    (Modifier::CROSSED_OUT, Attributes::STRIKE),
];

/// Remembers the last style, since neighbouring cells mostly share theirs.
#[derive(Debug, Default)]
pub(super) struct StyleConverter {
    foreground: TuiColor,
    background: TuiColor,
    underline: TuiColor,
    modifier: Modifier,
    converted: PackedStyle,
}

impl StyleConverter {
    #[inline]
    pub fn convert(&mut self, cell: &Cell) -> PackedStyle {
        let is_same = cell.fg == self.foreground
            && cell.bg == self.background
            && cell.underline_color == self.underline
            && cell.modifier == self.modifier;
        if !is_same {
            *self = Self::of(cell);
        }
        self.converted
    }

    fn of(cell: &Cell) -> Self {
        let mut style = Style::new()
            .fg(color_of(cell.fg))
            .bg(color_of(cell.bg))
            .underline_color(color_of(cell.underline_color));
        for (modifier, attribute) in ATTRIBUTES {
            if cell.modifier.contains(modifier) {
                style = style.with(attribute);
            }
        }
        Self {
            foreground: cell.fg,
            background: cell.bg,
            underline: cell.underline_color,
            modifier: cell.modifier,
            converted: style.into(),
        }
    }
}

fn color_of(color: TuiColor) -> Color {
    Color::Indexed(match color {
        TuiColor::Reset => return Color::Default,
        TuiColor::Rgb(red, green, blue) => return Color::Rgb(red, green, blue),
        TuiColor::Indexed(index) => index,
        TuiColor::Black => 0,
        TuiColor::Red => 1,
        TuiColor::Green => 2,
        TuiColor::Yellow => 3,
        TuiColor::Blue => 4,
        TuiColor::Magenta => 5,
        TuiColor::Cyan => 6,
        TuiColor::Gray => 7,
        TuiColor::DarkGray => 8,
        TuiColor::LightRed => 9,
        TuiColor::LightGreen => 10,
        TuiColor::LightYellow => 11,
        TuiColor::LightBlue => 12,
        TuiColor::LightMagenta => 13,
        TuiColor::LightCyan => 14,
        TuiColor::White => 15,
    })
}
