//! Lays text out in display rows and columns.
//!
//! Nothing here costs more in a long line than in a short one. Wrapping starts afresh every few thousand bytes,
//! so the rows around a position never depend on the megabytes before it.

mod columns;
mod glyphs;

use std::cell::RefCell;
use std::ops::Range;

use ropey::Rope;

pub use columns::Columns;
pub use glyphs::{Glyphs, Look};

use crate::text::RopeExt;

/// A wrapped line has a forced break this often.
const BLOCK: usize = 8192;

/// What one row of the screen shows: a line, or a part of a wrapped one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Without the line ending.
    pub range: Range<usize>,
    pub line: usize,
    pub starts_line: bool,
    pub ends_line: bool,
}

impl Row {
    pub fn of_line(text: &Rope, line: usize) -> Self {
        Self { range: text.line_range(line), line, starts_line: true, ends_line: true }
    }

    /// Whether a cursor at `at` shows on this row. At a wrap it shows on the later one.
    pub fn holds(&self, at: usize) -> bool {
        self.range.contains(&at) || self.ends_line && at == self.range.end
    }
}

/// Rows in order, and which of them was asked for.
pub struct Rows {
    pub all: Vec<Row>,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub text: &'a Rope,
    pub tab_width: usize,
    /// The columns to wrap at.
    pub wrap: Option<usize>,
    pub columns: &'a RefCell<Columns>,
}

impl Layout<'_> {
    /// The row that holds `at`, with as many rows before and after as asked for and exist.
    pub fn rows_around(&self, at: usize, before: usize, after: usize) -> Rows {
        let mut all = self.block(self.text.byte_to_line(at), at);
        let mut index = all.partition_point(|row| row.range.start <= at).saturating_sub(1);
        while all.len() <= index + after
            && let Some(last) =
                all.last().filter(|last| !last.ends_line || last.line + 1 < self.text.len_lines())
        {
            all.extend(if last.ends_line {
                self.block(last.line + 1, 0)
            } else {
                self.block(last.line, last.range.end)
            });
        }
        all.truncate(index + after + 1);
        all.reverse();
        while index < before
            && let Some(first) = all.last().filter(|first| first.range.start > 0)
        {
            let block = self.block(first.line - usize::from(first.starts_line), first.range.start - 1);
            index += block.len();
            all.extend(block.into_iter().rev());
        }
        all.truncate(all.len() - index.saturating_sub(before));
        all.reverse();
        Rows { all, index: index.min(before) }
    }

    pub fn row_at(&self, at: usize) -> Row {
        self.rows_around(at, 0, 0).all.swap_remove(0)
    }

    /// The column of `at`, which lies in `row`.
    pub fn column_of(&self, row: &Row, at: usize) -> usize {
        let at = at.clamp(row.range.start, row.range.end);
        let (stretch, column) = self.stretch(row, |place| row.range.start + place.offset <= at);
        Glyphs::new(&self.text.piece(stretch.start..at), column, self.tab_width).end_column()
    }

    /// The start and the column of the glyph that covers `column`, or of the end of the row.
    pub fn glyph_at(&self, row: &Row, column: usize) -> (usize, usize) {
        if column == 0 {
            return (row.range.start, 0);
        }
        let (stretch, start_column) = self.stretch(row, |place| place.column <= column);
        let piece = self.text.piece(stretch.clone());
        let mut glyphs = Glyphs::new(&piece, start_column, self.tab_width);
        match glyphs.find(|glyph| glyph.column + glyph.width > column) {
            Some(glyph) => (stretch.start + glyph.offset, glyph.column),
            None => (stretch.end, glyphs.end_column()),
        }
    }

    /// Where the cursor goes when it aims for `column` of `row`.
    pub fn position_at(&self, row: &Row, column: usize) -> usize {
        let (at, _) = self.glyph_at(row, column);
        if row.holds(at) { at } else { self.text.previous_grapheme(at).max(row.range.start) }
    }

    fn stretch(&self, row: &Row, is_before: impl Fn(columns::Place) -> bool) -> (Range<usize>, usize) {
        if !(row.starts_line && row.ends_line) {
            return (row.range.clone(), 0);
        }
        self.columns.borrow_mut().stretch(self.text, &row.range, self.tab_width, is_before)
    }

    /// The rows of the block of `line` nearest to `at`.
    fn block(&self, line: usize, at: usize) -> Vec<Row> {
        let whole = Row::of_line(self.text, line);
        let Some(width) = self.wrap else { return vec![whole] };
        let Range { start, end } = whole.range;
        let last = (end - start).saturating_sub(1) / BLOCK;
        let boundary = |index: usize| match index {
            0 => start,
            _ if index > last => end,
            _ => self.text.floor_grapheme(start + index * BLOCK),
        };
        let mut index = (at.saturating_sub(start) / BLOCK).min(last);
        index += usize::from(index < last && at >= boundary(index + 1));
        let block = boundary(index)..boundary(index + 1);
        let (piece, mut rows, mut from) = (self.text.piece(block.clone()), Vec::new(), block.start);
        while rows.is_empty() || from < block.end {
            let to = from + self.row_length(&piece[from - block.start..], width);
            rows.push(Row { range: from..to, line, starts_line: from == start, ends_line: to == end });
            from = to;
        }
        rows
    }

    /// How many bytes fit in a row, breaking after a blank where there is one. Never less than one glyph.
    fn row_length(&self, text: &str, width: usize) -> usize {
        let (mut after_blank, mut in_blanks, mut seen_text) = (None, false, false);
        for glyph in Glyphs::new(text, 0, self.tab_width) {
            let is_blank = matches!(glyph.look, Look::Tab | Look::Grapheme(" "));
            // Scripts with wide characters have no blanks, and break anywhere.
            if seen_text && !is_blank && (in_blanks || glyph.width == 2) {
                after_blank = Some(glyph.offset);
            }
            // A blank may take the column that is kept free for the cursor.
            if glyph.offset > 0
                && glyph.column + glyph.width > width + usize::from(is_blank && glyph.offset + 1 < text.len())
            {
                return after_blank.unwrap_or(glyph.offset);
            }
            (in_blanks, seen_text) = (is_blank, seen_text || !is_blank);
        }
        text.len()
    }
}
