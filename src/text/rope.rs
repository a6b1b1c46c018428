//! Finding one's way in a rope by byte offsets.
//!
//! Every step looks at a bounded stretch of text, so it costs the same in a line of any length.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;
use unicode_segmentation::UnicodeSegmentation;

/// A grapheme longer than this is stepped through in parts. A multiple of 8 keeps flags paired.
const GRAPHEME_REACH: usize = 256;

pub trait RopeExt {
    /// The text in `range`, whose ends must be character boundaries.
    fn piece(&self, range: Range<usize>) -> Cow<'_, str>;
    /// The last character boundary at or before `at`, which may lie past the end.
    fn floor_char(&self, at: usize) -> usize;
    /// The last grapheme boundary at or before `at`, which may lie past the end.
    fn floor_grapheme(&self, at: usize) -> usize;
    fn char_at(&self, at: usize) -> Option<char>;
    fn char_before(&self, at: usize) -> Option<char>;
    fn next_grapheme(&self, at: usize) -> usize;
    fn previous_grapheme(&self, at: usize) -> usize;
    /// The line without its ending.
    fn line_range(&self, line: usize) -> Range<usize>;
    /// The line that holds `at`, without its ending.
    fn line_around(&self, at: usize) -> Range<usize>;
    /// Whole lines with their endings.
    fn lines_range(&self, lines: Range<usize>) -> Range<usize>;
    /// Gives `visit` the start of each of these lines and its text without the ending. Over many lines, this is
    /// ten times as fast as asking for each.
    fn for_each_line(&self, lines: Range<usize>, visit: impl FnMut(usize, &str));
    /// The spaces and tabs that start the line holding `at`.
    fn indentation(&self, at: usize) -> Range<usize>;
    /// The line and column of `at`, from 0. Columns count characters, as compilers' messages do.
    fn line_and_column(&self, at: usize) -> (usize, usize);
    /// The inverse of `line_and_column`, taking the nearest place that exists.
    fn position(&self, line: usize, column: usize) -> usize;
}

impl RopeExt for Rope {
    fn piece(&self, range: Range<usize>) -> Cow<'_, str> {
        let (chunk, offset, ..) = self.chunk_at_byte(range.start);
        if range.end <= offset + chunk.len() {
            return chunk[range.start - offset..range.end - offset].into();
        }
        let (chunks, mut offset, ..) = self.chunks_at_byte(range.start);
        let mut out = String::with_capacity(range.len());
        for chunk in chunks {
            let part = &chunk[range.start.saturating_sub(offset)..chunk.len().min(range.end - offset)];
            out.push_str(part);
            offset += chunk.len();
            if offset >= range.end {
                break;
            }
        }
        out.into()
    }

    fn floor_char(&self, at: usize) -> usize {
        let at = at.min(self.len_bytes());
        let (chunk, offset, ..) = self.chunk_at_byte(at);
        offset + chunk.floor_char_boundary(at - offset)
    }

    fn floor_grapheme(&self, at: usize) -> usize {
        let at = self.floor_char(at);
        let Some(c) = self.char_at(at) else { return at };
        self.previous_grapheme(at + c.len_utf8())
    }

    fn char_at(&self, at: usize) -> Option<char> {
        let (chunk, offset, ..) = self.get_chunk_at_byte(at)?;
        chunk.get(at - offset..)?.chars().next()
    }

    fn char_before(&self, at: usize) -> Option<char> {
        self.char_at(self.floor_char(at.checked_sub(1)?))
    }

    fn next_grapheme(&self, at: usize) -> usize {
        let ahead = self.piece(at..self.floor_char(at + GRAPHEME_REACH));
        at + ahead.graphemes(true).next().map_or(0, str::len)
    }

    fn previous_grapheme(&self, at: usize) -> usize {
        let behind = self.piece(self.floor_char(at.saturating_sub(GRAPHEME_REACH))..at);
        at - behind.graphemes(true).next_back().map_or(0, str::len)
    }

    fn line_range(&self, line: usize) -> Range<usize> {
        // A frame asks this of hundreds of lines, and most lie within one chunk, where one descent finds both ends.
        if let Some((chunk, offset, _, first_line)) = self.get_chunk_at_line_break(line) {
            let chunk_start = (line == 0).then_some(0);
            let after_breaks = memchr::memchr_iter(b'\n', chunk.as_bytes()).map(|at| at + 1);
            let earlier_starts = (line - first_line).saturating_sub(1);
            let mut starts = chunk_start.into_iter().chain(after_breaks).skip(earlier_starts);
            if let Some(start) = starts.next()
                && let Some(next) = starts.next()
            {
                let ending = if chunk[start..next].ends_with("\r\n") { 2 } else { 1 };
                return offset + start..offset + next - ending;
            }
        }
        let Range { start, mut end } = self.lines_range(line..line + 1);
        // Every line but the last ends with an LF, and perhaps a CR before it.
        if line + 1 < self.len_lines() {
            end -= 1;
            end -= usize::from(end > start && self.byte(end - 1) == b'\r');
        }
        start..end
    }

    fn line_around(&self, at: usize) -> Range<usize> {
        self.line_range(self.byte_to_line(at))
    }

    fn lines_range(&self, lines: Range<usize>) -> Range<usize> {
        let start_of = |line: usize| self.line_to_byte(line.min(self.len_lines()));
        start_of(lines.start)..start_of(lines.end)
    }

    fn for_each_line(&self, lines: Range<usize>, mut visit: impl FnMut(usize, &str)) {
        let range = self.lines_range(lines.clone());
        let mut start = range.start;
        // A line is gathered here, since it may span chunks.
        let mut line = String::new();
        ChunkReader::new(self).read(range, |chunk| {
            for piece in chunk.split_inclusive('\n') {
                line.push_str(piece);
                if let Some(content) = line.strip_suffix('\n') {
                    visit(start, content.strip_suffix('\r').unwrap_or(content));
                    start += line.len();
                    line.clear();
                }
            }
        });
        if lines.contains(&(self.len_lines() - 1)) {
            visit(start, &line);
        }
    }

    fn indentation(&self, at: usize) -> Range<usize> {
        let start = self.line_to_byte(self.byte_to_line(at));
        start..start + self.bytes_at(start).take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    fn line_and_column(&self, at: usize) -> (usize, usize) {
        let line = self.byte_to_line(at);
        (line, self.byte_to_char(at) - self.line_to_char(line))
    }

    fn position(&self, line: usize, column: usize) -> usize {
        let range = self.line_range(line.min(self.len_lines() - 1));
        let wanted = self.byte_to_char(range.start).saturating_add(column);
        self.floor_grapheme(self.char_to_byte(wanted.min(self.byte_to_char(range.end))))
    }
}

/// Reads nearby ranges of a rope in turn, descending its tree only when one leaves the chunk in hand.
pub(super) struct ChunkReader<'a> {
    text: &'a Rope,
    chunk: &'a str,
    offset: usize,
}

impl<'a> ChunkReader<'a> {
    pub fn new(text: &'a Rope) -> Self {
        Self { text, chunk: "", offset: 0 }
    }

    #[inline]
    pub fn read(&mut self, mut range: Range<usize>, mut take: impl FnMut(&'a str)) {
        while !range.is_empty() {
            self.seek(range.start);
            let end = range.end.min(self.offset + self.chunk.len());
            assert!(end > range.start, "an edit reaches past the end of the text");
            take(&self.chunk[range.start - self.offset..end - self.offset]);
            range.start = end;
        }
    }

    pub fn piece(&mut self, range: Range<usize>) -> Cow<'a, str> {
        self.seek(range.start);
        match self.chunk.get(range.start - self.offset..range.end - self.offset) {
            Some(piece) => piece.into(),
            None => self.text.piece(range),
        }
    }

    #[inline]
    fn seek(&mut self, at: usize) {
        if !(self.offset..self.offset + self.chunk.len()).contains(&at) {
            // Comparing texts and building edits both read through here.
            super::stop_point();
            let (chunk, offset, ..) = self.text.chunk_at_byte(at);
            self.chunk = chunk;
            self.offset = offset;
        }
    }
}
