//! Turns ratatui's cells into a frame's.

use std::io::{self, Write};

use ratatui_core::buffer::{Buffer, Cell, CellDiffOption};
use ratatui_core::layout::Position;
use ratatui_core::style::{Color as TuiColor, Modifier};

use crate::screen::picture::frame::Frame;
use crate::screen::picture::style::{Attributes, Color, Style};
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
    pub fn draw_buffer(&mut self, buffer: &Buffer) {
        let cells = buffer.area.positions().zip(&buffer.content);
        self.draw_cells(cells.map(|(Position { x, y }, cell)| (x, y, cell)));
    }

    /// Returns the place after the last cell drawn.
    pub(crate) fn draw_cells<'a>(
        &mut self,
        cells: impl Iterator<Item = (u16, u16, &'a Cell)>,
    ) -> Option<Position> {
        let (mut after, mut covered) = (None, None);
        for (col, row, cell) in cells {
            // ratatui sends the blank that a wide glyph covers after some of them; it must not erase the glyph.
            if covered == Some((col, row)) {
                continue;
            }
            #[allow(deprecated, reason = "widgets still set the old field")]
            if cell.diff_option == CellDiffOption::Skip
                || cell.skip && cell.diff_option == CellDiffOption::None
            {
                self.leave(col, row, 1);
                continue;
            }
            // ratatui takes the cell under a wide glyph for a default blank, and may not send it when uncovering it.
            if self.starts_wide_glyph(col, row) {
                self.fill(col, row, 2, Style::new());
            }
            let next = self.put(col, row, cell.symbol(), style_of(cell));
            covered = (next - col == 2).then(|| (col + 1, row));
            after = Some(Position::new(next, row));
        }
        after
    }
}

fn style_of(cell: &Cell) -> Style {
    let style = Style::new()
        .fg(color_of(cell.fg))
        .bg(color_of(cell.bg))
        .underline_color(color_of(cell.underline_color));
    [
        (Modifier::BOLD, Attributes::BOLD),
        (Modifier::DIM, Attributes::DIM),
        (Modifier::ITALIC, Attributes::ITALIC),
        (Modifier::UNDERLINED, Attributes::UNDERLINE),
        (Modifier::SLOW_BLINK.union(Modifier::RAPID_BLINK), Attributes::BLINK),
        (Modifier::REVERSED, Attributes::REVERSE),
        (Modifier::HIDDEN, Attributes::HIDDEN),
        (Modifier::CROSSED_OUT, Attributes::STRIKE),
    ]
    .into_iter()
    .filter(|&(modifier, _)| cell.modifier.intersects(modifier))
    .fold(style, |style, (_, attribute)| style.with(attribute))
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
