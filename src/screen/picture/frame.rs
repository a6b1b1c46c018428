//! The picture a program wants on the terminal.
//!
//! A row stores cells only as far as it was drawn on, so clearing a frame and reading it back cost time in
//! proportion to its text, not its area.

use std::fmt;
use std::ops::Deref;

use unicode_segmentation::UnicodeSegmentation;

use super::glyph::{Glyph, shape};
use super::style::{PackedStyle, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameCell {
    pub glyph: Glyph,
    pub style: PackedStyle,
}

const BLANK: FrameCell = FrameCell { glyph: Glyph::SPACE, style: PackedStyle::DEFAULT };

#[derive(Clone, Debug, Default)]
pub(crate) struct FrameRow {
    /// The cells past the end are blank.
    pub cells: Vec<FrameCell>,
    /// By column, the text of the cells that hold a cluster. Other entries are stale, kept for their capacity.
    pub clusters: Vec<String>,
}

impl FrameRow {
    /// The cells from `start` to `end`, for overwriting. A wide glyph cut by either end is blanked.
    fn open(&mut self, start: usize, end: usize) -> &mut [FrameCell] {
        if self.cells.get(start).is_some_and(|cell| cell.glyph.is_continuation()) {
            self.cells[start - 1].glyph = Glyph::SPACE;
        }
        match self.cells.get_mut(end) {
            Some(cell) if cell.glyph.is_continuation() => cell.glyph = Glyph::SPACE,
            Some(_) => {}
            None => self.cells.resize(end, BLANK),
        }
        &mut self.cells[start..end]
    }
}

/// A grid of styled graphemes and a cursor. Columns and rows count from 0.
///
/// Drawing outside the frame is ignored. Overwriting half of a wide character blanks its other half. Control
/// characters are replaced by visible stand-ins; see [`grapheme_width`](crate::screen::grapheme_width).
#[derive(Clone, Debug, Default)]
pub struct Frame {
    cols: u16,
    lines: Vec<FrameRow>,
    cursor: Option<(u16, u16)>,
}

impl Frame {
    /// A blank frame with a hidden cursor.
    pub fn new(cols: u16, rows: u16) -> Self {
        Self { cols, lines: vec![FrameRow::default(); rows.into()], cursor: None }
    }

    /// The width.
    pub fn cols(&self) -> u16 {
        self.cols
    }

    /// The height.
    pub fn rows(&self) -> u16 {
        self.lines.len() as u16
    }

    /// Changes the size, keeping what still fits.
    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.lines.resize_with(rows.into(), FrameRow::default);
        self.cols = cols;
        let cols = usize::from(cols);
        for line in self.lines.iter_mut().filter(|line| line.cells.len() > cols) {
            line.open(cols, cols);
            line.cells.truncate(cols);
        }
        self.set_cursor(self.cursor);
    }

    /// Blanks every cell and hides the cursor.
    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(|line| line.cells.clear());
        self.cursor = None;
    }

    /// Draws `text` on one row, clipped at the right edge, and returns the column after it.
    ///
    /// Tabs and line breaks are control characters like any other: lay them out first.
    pub fn print(&mut self, mut col: u16, row: u16, mut text: &str, style: Style) -> u16 {
        let packed = PackedStyle::from(style);
        while col < self.cols && row < self.rows() && !text.is_empty() {
            let bytes = text.as_bytes();
            let room = usize::from(self.cols - col);
            let mut plain = bytes.iter().take(room).take_while(|byte| matches!(byte, b' '..=b'~')).count();
            if bytes.get(plain).is_some_and(|next| !next.is_ascii()) {
                // What follows may combine with the last letter.
                plain = plain.saturating_sub(1);
            }
            if plain > 0 {
                let cells = self.lines[usize::from(row)].open(col.into(), usize::from(col) + plain);
                for (cell, &byte) in cells.iter_mut().zip(bytes) {
                    *cell = FrameCell { glyph: Glyph(byte.into()), style: packed };
                }
                col += plain as u16;
                text = &text[plain..];
            } else {
                let grapheme = text.graphemes(true).next().unwrap_or(text);
                col = self.put(col, row, grapheme, style);
                text = &text[grapheme.len()..];
            }
        }
        col
    }

    /// Draws one grapheme and returns the column after it. A wide one in the last column becomes a blank.
    pub fn put(&mut self, col: u16, row: u16, grapheme: &str, style: Style) -> u16 {
        let Some(line) = self.lines.get_mut(usize::from(row)).filter(|_| col < self.cols) else { return col };
        let (start, style) = (usize::from(col), PackedStyle::from(style));
        if let &[byte @ b' '..=b'~'] = grapheme.as_bytes() {
            line.open(start, start + 1)[0] = FrameCell { glyph: Glyph(byte.into()), style };
            return col + 1;
        }
        let shape = shape(grapheme);
        let fits = start + shape.glyph.width() <= self.cols.into();
        let glyph = if fits { shape.glyph } else { Glyph::SPACE };
        let cells = line.open(start, start + glyph.width());
        cells.fill(FrameCell { glyph: glyph.continuation(), style });
        cells[0].glyph = glyph;
        if glyph.is_cluster() {
            if line.clusters.len() <= start {
                line.clusters.resize(start + 1, String::new());
            }
            line.clusters[start].clear();
            line.clusters[start].extend([shape.base, shape.text]);
        }
        col + glyph.width() as u16
    }

    /// Draws `width` blanks.
    pub fn fill(&mut self, col: u16, row: u16, width: u16, style: Style) {
        self.fill_with(col, row, width, FrameCell { glyph: Glyph::SPACE, style: style.into() });
    }

    /// Marks `width` cells as drawn by someone else, an image for instance. A refresh leaves them exactly as
    /// they are, and does not scroll the rows they are on.
    pub fn leave(&mut self, col: u16, row: u16, width: u16) {
        self.fill_with(col, row, width, FrameCell { glyph: Glyph::FOREIGN, ..BLANK });
    }

    fn fill_with(&mut self, col: u16, row: u16, width: u16, cell: FrameCell) {
        let end = col.saturating_add(width).min(self.cols);
        if let Some(line) = self.lines.get_mut(usize::from(row)).filter(|_| col < end) {
            line.open(col.into(), end.into()).fill(cell);
        }
    }

    /// Shows the cursor at `(col, row)`. `None`, or a place outside the frame, hides it.
    pub fn set_cursor(&mut self, cursor: Option<(u16, u16)>) {
        self.cursor = cursor.filter(|&(col, row)| col < self.cols && row < self.rows());
    }

    /// The cursor as `(col, row)`, unless it is hidden.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        self.cursor
    }

    /// The text of a cell. It is empty for the right half of a wide character, for a cell that is
    /// [left alone](Self::leave), and outside the frame.
    pub fn grapheme(&self, col: u16, row: u16) -> Grapheme<'_> {
        Grapheme(match self.cell(col, row).map(|cell| cell.glyph) {
            None | Some(Glyph::FOREIGN) => Text::Borrowed(""),
            Some(glyph) if glyph.is_continuation() => Text::Borrowed(""),
            Some(glyph) if glyph.is_cluster() => {
                Text::Borrowed(&self.lines[usize::from(row)].clusters[usize::from(col)])
            }
            Some(glyph) => {
                let mut bytes = [0; 4];
                let length = glyph.char().encode_utf8(&mut bytes).len();
                Text::Inline(bytes, length)
            }
        })
    }

    /// The style of a cell; the default one outside the frame.
    pub fn style(&self, col: u16, row: u16) -> Style {
        self.cell(col, row).unwrap_or(BLANK).style.into()
    }

    fn cell(&self, col: u16, row: u16) -> Option<FrameCell> {
        let line = self.lines.get(usize::from(row)).filter(|_| col < self.cols)?;
        Some(line.cells.get(usize::from(col)).copied().unwrap_or(BLANK))
    }

    #[cfg(feature = "ratatui")]
    pub(crate) fn starts_wide_glyph(&self, col: u16, row: u16) -> bool {
        self.cell(col, row).is_some_and(|cell| cell.glyph.width() == 2)
    }

    #[cfg(feature = "ratatui")]
    pub(crate) fn blank_foreign_cells(&mut self) {
        let cells = self.lines.iter_mut().flat_map(|line| &mut line.cells);
        cells.filter(|cell| cell.glyph.is_foreign()).for_each(|cell| *cell = BLANK);
    }

    pub(crate) fn lines(&self) -> &[FrameRow] {
        &self.lines
    }
}

/// The text of one cell of a [`Frame`]; it dereferences to `str`.
#[derive(Clone, Copy)]
pub struct Grapheme<'a>(Text<'a>);

#[derive(Clone, Copy)]
enum Text<'a> {
    Inline([u8; 4], usize),
    Borrowed(&'a str),
}

impl Deref for Grapheme<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match &self.0 {
            Text::Inline(bytes, length) => str::from_utf8(&bytes[..*length]).unwrap_or_default(),
            Text::Borrowed(text) => text,
        }
    }
}

impl PartialEq<&str> for Grapheme<'_> {
    fn eq(&self, other: &&str) -> bool {
        **self == **other
    }
}

impl fmt::Display for Grapheme<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, formatter)
    }
}

impl fmt::Debug for Grapheme<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, formatter)
    }
}
