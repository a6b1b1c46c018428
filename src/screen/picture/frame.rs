//! The picture a program wants on the terminal.
//!
//! A row stores cells only as far as it was drawn on, so clearing a frame and reading it back cost time in
//! proportion to its text, not its area.

use std::fmt;
use std::ops::Deref;

use unicode_segmentation::UnicodeSegmentation;

use super::glyph::Glyph;
use super::shape::{Shape, everyday_glyph, shape};
use super::style::{PackedStyle, Style};
use super::width::ClusterWidths;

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
    #[inline]
    fn open(&mut self, start: usize, end: usize) -> &mut [FrameCell] {
        if self.cells.len() < end {
            self.cells.resize(end, BLANK);
        }
        if self.is_continuation(start) || self.is_continuation(end) {
            self.blank_glyph_across(start);
            self.blank_glyph_across(end);
        }
        &mut self.cells[start..end]
    }

    #[inline]
    fn is_continuation(&self, col: usize) -> bool {
        self.cells.get(col).is_some_and(|cell| cell.glyph.is_continuation())
    }

    /// Blanks the glyph that lies on both sides of the left edge of `col`, if one does.
    fn blank_glyph_across(&mut self, col: usize) {
        let mut first = col;
        while self.is_continuation(first) {
            first -= 1;
        }
        if first < col {
            let width = self.cells[first].glyph.width();
            for cell in &mut self.cells[first..first + width] {
                cell.glyph = Glyph::SPACE;
            }
        }
    }

    fn put_shape(&mut self, col: usize, shape: &Shape<'_>, style: PackedStyle) {
        let glyph = shape.glyph;
        let cells = self.open(col, col + glyph.width());
        cells.fill(FrameCell { glyph: glyph.continuation(), style });
        cells[0].glyph = glyph;
        if glyph.is_cluster() {
            if self.clusters.len() <= col {
                self.clusters.resize(col + 1, String::new());
            }
            self.clusters[col].clear();
            self.clusters[col].extend([shape.base, shape.text]);
        }
    }
}

/// A grid of styled graphemes and a cursor. Columns and rows count from 0.
///
/// Drawing outside the frame is ignored. Overwriting part of a wide grapheme blanks the rest of it. Control
/// characters are replaced by visible stand-ins; see [`grapheme_width`](crate::screen::grapheme_width).
#[derive(Clone, Debug, Default)]
pub struct Frame {
    cols: u16,
    lines: Vec<FrameRow>,
    cursor: Option<(u16, u16)>,
    cluster_widths: ClusterWidths,
}

impl Frame {
    /// A blank frame with a hidden cursor.
    pub fn new(cols: u16, rows: u16) -> Self {
        Self { cols, lines: vec![FrameRow::default(); rows.into()], ..Self::default() }
    }

    /// The width.
    pub fn cols(&self) -> u16 {
        self.cols
    }

    /// The height.
    pub fn rows(&self) -> u16 {
        self.lines.len() as u16
    }

    /// Sets how the clusters drawn from now on are measured. It should be what the terminal's
    /// [capabilities](crate::screen::Capabilities::cluster_widths) say.
    pub fn set_cluster_widths(&mut self, widths: ClusterWidths) {
        self.cluster_widths = widths;
    }

    #[cfg(feature = "editor")]
    pub(crate) fn cluster_widths(&self) -> ClusterWidths {
        self.cluster_widths
    }

    /// The columns that [`put`](Self::put) and [`print`](Self::print) give a grapheme in this frame: at least 1.
    pub fn grapheme_width(&self, grapheme: &str) -> u16 {
        self.cluster_widths.width(grapheme)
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
        for line in &mut self.lines {
            line.cells.clear();
        }
        self.cursor = None;
    }

    /// Draws `text` on one row, clipped at the right edge, and returns the column after it.
    ///
    /// Tabs and line breaks are control characters like any other: lay them out first.
    pub fn print(&mut self, mut col: u16, row: u16, mut text: &str, style: Style) -> u16 {
        let packed = PackedStyle::from(style);
        while self.contains(col, row) && !text.is_empty() {
            let bytes = text.as_bytes();
            let room = usize::from(self.cols - col);
            // A run of printable ASCII needs no splitting into graphemes.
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

    /// Draws one grapheme and returns the column after it. One that the right edge would cut becomes blanks.
    pub fn put(&mut self, col: u16, row: u16, grapheme: &str, style: Style) -> u16 {
        if !self.contains(col, row) {
            return col;
        }
        if let Some(glyph) = everyday_glyph(grapheme) {
            self.fill_with(col, row, 1, FrameCell { glyph, style: style.into() });
            return col + 1;
        }
        self.put_shape(col, row, &shape(grapheme, self.cluster_widths), style.into())
    }

    /// Like [`put`](Self::put), for a grapheme that is shaped already and a place within the frame.
    pub(crate) fn put_shape(&mut self, col: u16, row: u16, shape: &Shape<'_>, style: PackedStyle) -> u16 {
        let width = shape.glyph.width() as u16;
        if width > self.cols - col {
            self.fill_with(col, row, width, FrameCell { glyph: Glyph::SPACE, style });
            return self.cols;
        }
        self.lines[usize::from(row)].put_shape(col.into(), shape, style);
        col + width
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

    #[inline]
    fn fill_with(&mut self, col: u16, row: u16, width: u16, cell: FrameCell) {
        let end = col.saturating_add(width).min(self.cols);
        if col < end && row < self.rows() {
            self.lines[usize::from(row)].open(col.into(), end.into()).fill(cell);
        }
    }

    /// Shows the cursor at `(col, row)`. `None`, or a place outside the frame, hides it.
    pub fn set_cursor(&mut self, cursor: Option<(u16, u16)>) {
        self.cursor = cursor.filter(|&(col, row)| self.contains(col, row));
    }

    /// The cursor as `(col, row)`, unless it is hidden.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        self.cursor
    }

    /// The text of a cell. It is empty for the later cells of a wide grapheme, for a cell that is
    /// [left alone](Self::leave), and outside the frame.
    pub fn grapheme(&self, col: u16, row: u16) -> Grapheme<'_> {
        Grapheme(match self.cell(col, row).map(|cell| cell.glyph) {
            None | Some(Glyph::FOREIGN) => CellText::Borrowed(""),
            Some(glyph) if glyph.is_continuation() => CellText::Borrowed(""),
            Some(glyph) if glyph.is_cluster() => {
                CellText::Borrowed(&self.lines[usize::from(row)].clusters[usize::from(col)])
            }
            Some(glyph) => {
                let mut bytes = [0; 4];
                let length = glyph.char().encode_utf8(&mut bytes).len();
                CellText::Inline(bytes, length)
            }
        })
    }

    /// The style of a cell; the default one outside the frame.
    pub fn style(&self, col: u16, row: u16) -> Style {
        self.cell(col, row).unwrap_or(BLANK).style.into()
    }

    fn cell(&self, col: u16, row: u16) -> Option<FrameCell> {
        if !self.contains(col, row) {
            return None;
        }
        Some(self.lines[usize::from(row)].cells.get(usize::from(col)).copied().unwrap_or(BLANK))
    }

    pub(crate) fn contains(&self, col: u16, row: u16) -> bool {
        col < self.cols && row < self.rows()
    }

    pub(crate) fn lines(&self) -> &[FrameRow] {
        &self.lines
    }
}

/// For the ratatui backend, which is given a frame cell by cell.
#[cfg(feature = "ratatui")]
impl Frame {
    pub(crate) fn glyph_at(&self, col: u16, row: u16) -> Glyph {
        self.cell(col, row).unwrap_or(BLANK).glyph
    }

    pub(crate) fn line_mut(&mut self, row: u16) -> &mut FrameRow {
        &mut self.lines[usize::from(row)]
    }

    pub(crate) fn blank_foreign_cells(&mut self) {
        for cell in self.lines.iter_mut().flat_map(|line| &mut line.cells) {
            if cell.glyph.is_foreign() {
                *cell = BLANK;
            }
        }
    }
}

#[cfg(feature = "ratatui")]
impl FrameRow {
    /// Draws a glyph of one column, unless part of a wide one is there. Says whether it did.
    #[inline]
    pub fn replace_narrow(&mut self, col: usize, glyph: Glyph, style: PackedStyle) -> bool {
        if self.cells.len() <= col {
            self.cells.resize(col + 1, BLANK);
        }
        let cell = &mut self.cells[col];
        let is_narrow = cell.glyph.is_simple();
        if is_narrow {
            *cell = FrameCell { glyph, style };
        }
        is_narrow
    }

    /// Becomes a copy of `other` in which the cells from `start` to `cols`, and a glyph that reaches them, are foreign.
    pub fn copy_left_of(&mut self, other: &Self, mut start: usize, cols: usize) {
        while other.is_continuation(start) {
            start -= 1;
        }
        self.cells.clone_from(&other.cells);
        self.clusters.clone_from(&other.clusters);
        self.cells.resize(start, BLANK);
        self.cells.resize(cols, FrameCell { glyph: Glyph::FOREIGN, ..BLANK });
    }
}

/// The text of one cell of a [`Frame`]; it dereferences to `str`.
#[derive(Clone, Copy)]
pub struct Grapheme<'a>(CellText<'a>);

#[derive(Clone, Copy)]
enum CellText<'a> {
    Inline([u8; 4], usize),
    Borrowed(&'a str),
}

impl Deref for Grapheme<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match &self.0 {
            CellText::Inline(bytes, length) => str::from_utf8(&bytes[..*length]).unwrap_or_default(),
            CellText::Borrowed(text) => text,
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
