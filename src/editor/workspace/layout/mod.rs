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
pub use glyphs::{Glyphs, Look, set_cluster_widths};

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
    /// The column at which it starts. The later rows of a wrapped line go under its text.
    pub indent: usize,
}

impl Row {
    pub fn of_line(text: &Rope, line: usize) -> Self {
        Self { range: text.line_range(line), line, starts_line: true, ends_line: true, indent: 0 }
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
        let mut below = self.block(self.text.byte_to_line(at), at);
        let index = below.partition_point(|row| row.range.start <= at).saturating_sub(1);
        // Nearest first, so that it grows at its end.
        let mut above: Vec<Row> = below.drain(..index).rev().collect();
        while below.len() <= after && self.extend_down(&mut below, after + 1) {}
        below.truncate(after + 1);
        while above.len() < before {
            let first = above.last().unwrap_or(&below[0]);
            let Some(previous) = first.range.start.checked_sub(1) else { break };
            let line = first.line - usize::from(first.starts_line);
            above.extend(self.block(line, previous).into_iter().rev());
        }
        above.truncate(before);
        above.reverse();
        let index = above.len();
        above.append(&mut below);
        Rows { all: above, index }
    }

    /// Adds rows after the last of `rows`, aiming at `wanted` in all. Returns false at the end of the text.
    fn extend_down(&self, rows: &mut Vec<Row>, wanted: usize) -> bool {
        let Some(last) = rows.last() else { return false };
        let next_line = last.line + 1;
        if !last.ends_line {
            rows.extend(self.block(last.line, last.range.end));
        } else if next_line == self.text.len_lines() {
            return false;
        } else if self.wrap.is_some() {
            rows.extend(self.block(next_line, 0));
        } else {
            self.extend_with_lines(rows, next_line, wanted);
        }
        true
    }

    /// Adds `line` and the lines that share its chunk of the rope. Finding a chunk costs more than reading it.
    fn extend_with_lines(&self, rows: &mut Vec<Row>, line: usize, wanted: usize) {
        let first = Row::of_line(self.text, line);
        let (chunk, offset, ..) = self.text.chunk_at_byte(first.range.end);
        let searched_from = first.range.end - offset;
        rows.push(first);
        let mut breaks =
            memchr::memchr_iter(b'\n', &chunk.as_bytes()[searched_from..]).map(|at| searched_from + at);
        let Some(mut previous_break) = breaks.next() else { return };
        let missing = wanted.saturating_sub(rows.len());
        for (line, line_break) in (line + 1..).zip(breaks.take(missing)) {
            let end = line_break - usize::from(chunk.as_bytes()[line_break - 1] == b'\r');
            let range = offset + previous_break + 1..offset + end;
            rows.push(Row { range, line, starts_line: true, ends_line: true, indent: 0 });
            previous_break = line_break;
        }
    }

    /// All the rows of one line. Unlike the rest, this costs more for a long line if that is wrapped.
    pub fn rows_of_line(&self, line: usize) -> Vec<Row> {
        let mut rows = self.block(line, 0);
        while let Some(last) = rows.last().filter(|row| !row.ends_line) {
            rows.extend(self.block(line, last.range.end));
        }
        rows
    }

    /// The column of `at` in its row.
    pub fn column_at(&self, at: usize) -> usize {
        self.column_of(&self.row_at(at), at)
    }

    pub fn row_at(&self, at: usize) -> Row {
        self.rows_around(at, 0, 0).all.swap_remove(0)
    }

    /// The column of `at`, which lies in `row`.
    pub fn column_of(&self, row: &Row, at: usize) -> usize {
        let at = at.clamp(row.range.start, row.range.end);
        let (stretch, column) = self.stretch(row, |point| row.range.start + point.offset <= at);
        Glyphs::new(&self.text.piece(stretch.start..at), column, self.tab_width).end_column()
    }

    /// The start and the column of the glyph that covers `column`, or of the end of the row.
    pub fn glyph_at(&self, row: &Row, column: usize) -> (usize, usize) {
        if column <= row.indent {
            return (row.range.start, row.indent);
        }
        let (stretch, start_column) = self.stretch(row, |point| point.column <= column);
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

    fn stretch(&self, row: &Row, is_before: impl Fn(columns::Waypoint) -> bool) -> (Range<usize>, usize) {
        if !(row.starts_line && row.ends_line) {
            return (row.range.clone(), row.indent);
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
        // A boundary may have moved back to the start of a grapheme.
        if index < last && at >= boundary(index + 1) {
            index += 1;
        }
        let block = boundary(index)..boundary(index + 1);
        let piece = self.text.piece(block.clone());
        let mut rows = Vec::new();
        let mut from = block.start;
        let mut hang = None;
        while rows.is_empty() || from < block.end {
            let indent =
                if from == start { 0 } else { *hang.get_or_insert_with(|| self.hang(start..end, width)) };
            let to = from + self.row_length(&piece[from - block.start..], indent, width);
            rows.push(Row {
                range: from..to,
                line,
                starts_line: from == start,
                ends_line: to == end,
                indent,
            });
            from = to;
        }
        rows
    }

    /// The column of a line's text, after its indentation and the marker of a list. It leaves half of `width` free.
    fn hang(&self, line: Range<usize>, width: usize) -> usize {
        let start = self.text.piece(line.start..self.text.floor_char(line.start + width).min(line.end));
        let mut text = start.trim_start_matches([' ', '\t']);
        let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let signs: &[char] =
            if after_number.len() < text.len() { &['.', ')'] } else { &['-', '*', '+', '•', '>'] };
        if let Some(item) = after_number.strip_prefix(signs).filter(|item| item.starts_with(' ')) {
            text = item.trim_start_matches(' ');
        }
        Glyphs::new(&start[..start.len() - text.len()], 0, self.tab_width).end_column().min(width / 2)
    }

    /// How many bytes fit in a row, breaking after a blank where there is one. Never less than one glyph.
    fn row_length(&self, text: &str, indent: usize, width: usize) -> usize {
        let mut last_break = None;
        let mut follows_blank = false;
        let mut has_text = false;
        for glyph in Glyphs::new(text, indent, self.tab_width) {
            let is_blank = matches!(glyph.look, Look::Tab | Look::Grapheme(" "));
            // Scripts with wide characters have no blanks, and break anywhere.
            if has_text && !is_blank && (follows_blank || glyph.is_wide_letter()) {
                last_break = Some(glyph.offset);
            }
            // A blank may take the column that is kept free for the cursor.
            let room = if is_blank && glyph.offset + 1 < text.len() { width + 1 } else { width };
            if glyph.offset > 0 && glyph.column + glyph.width > room {
                return last_break.unwrap_or(glyph.offset);
            }
            follows_blank = is_blank;
            has_text |= !is_blank;
        }
        text.len()
    }
}
