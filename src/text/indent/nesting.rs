//! What each line of a text lies inside: brackets, strings, comments and tags.
//!
//! The answer depends on the text alone, never on how far some background work has got. Lines are read once and
//! remembered until an edit reaches them, so a key costs the reading of its own line.

use std::borrow::Cow;
use std::ops::Index;

use ropey::Rope;

use super::reader::LineReader;
use super::table::Dialect;
use crate::text::RopeExt;

/// Reading starts between one and two such stretches before the cursor, which takes a few milliseconds at most.
const STRETCH: usize = 128 << 10;
/// A longer line is generated, and a key must not wait for it. It is taken to be empty.
const LONGEST_LINE: usize = 2000;

/// An index among the nests.
pub type NestId = usize;
/// The text itself, which nothing closes.
pub const TOP: NestId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A whole text, or another language inside one, such as a script in a page.
    Code,
    Bracket,
    /// A line for C's preprocessor.
    Directive,
    Comment,
    Literal {
        escapes: bool,
        embeds: bool,
        spans_lines: bool,
    },
    HereDocument {
        is_indented: bool,
    },
    /// From `<` to `>`.
    Tag,
    /// What lies between an opening tag and its closing tag.
    Element,
}

/// Something that has been opened.
#[derive(Clone)]
pub struct Nest {
    pub kind: Kind,
    /// For a tag or an element, its name.
    pub closer: Cow<'static, str>,
    /// The line of its opener, as an index among those read.
    pub line: usize,
    /// Where in that line its inside starts.
    pub offset: usize,
    /// The language of its inside.
    pub dialect: Dialect,
    pub outer: NestId,
}

impl Nest {
    pub fn holds_code(&self) -> bool {
        matches!(self.kind, Kind::Code | Kind::Bracket | Kind::Directive)
    }
}

#[derive(Default)]
pub struct Line {
    /// Where it starts in the text.
    pub start: usize,
    pub text: String,
    /// `text` with a space for each byte of a comment, and a `"` for each byte of a literal.
    pub masked: Vec<u8>,
    pub starts_inside: NestId,
    pub ends_inside: NestId,
    /// The outermost of the earlier lines' nests that it closes.
    pub closes: Option<NestId>,
    /// The nest that its first word or sign closes.
    pub starts_by_closing: Option<NestId>,
    /// How many nests the lines above have opened.
    pub nests_above: usize,
}

impl Line {
    pub fn code(&self) -> &[u8] {
        self.masked.trim_ascii()
    }

    pub fn blanks(&self) -> &str {
        &self.text[..self.text.len() - self.text.trim_start_matches([' ', '\t']).len()]
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_ascii().is_empty()
    }
}

#[derive(Default)]
pub struct Nesting {
    pub(super) lines: Vec<Line>,
    pub(super) nests: Vec<Nest>,
    /// The number in the text of the first of `lines`.
    first_line: usize,
    /// The line from which that one was searched for.
    stretch_line: usize,
    /// How many of `lines` are the text's. Those after them were made up by `suppose`.
    true_lines: usize,
}

impl Index<NestId> for Nesting {
    type Output = Nest;

    fn index(&self, id: NestId) -> &Nest {
        &self.nests[id]
    }
}

impl Nesting {
    pub fn note_edit(&mut self, first_changed_line: usize) {
        self.true_lines = self.true_lines.min(first_changed_line.saturating_sub(self.first_line));
    }

    /// Reads the text up to `at`, as if `typed` followed and then nothing. Returns false if that line is too long.
    pub fn suppose(&mut self, text: &Rope, dialect: Dialect, at: usize, typed: &str) -> bool {
        let number = text.byte_to_line(at);
        let start = text.line_to_byte(number);
        if at - start + typed.len() > LONGEST_LINE {
            return false;
        }
        self.start_above(text, dialect, at);
        self.note_edit(number);
        self.read_until(text, number);
        let supposed = text.piece(start..at) + typed;
        let mut lines = supposed.split('\n').peekable();
        while let Some(line) = lines.next() {
            LineReader::read(self, start, line, lines.peek().is_some());
        }
        true
    }

    /// Chooses the line to read from. It depends on `at` alone, so that what was read before makes no difference.
    pub fn start_above(&mut self, text: &Rope, dialect: Dialect, at: usize) {
        /// How many lines are searched for a better start.
        const SEARCHED: usize = 500;
        let stretch_line = text.byte_to_line((at / STRETCH).saturating_sub(1) * STRETCH);
        let has_dialect = self.nests.first().is_some_and(|top| top.dialect == dialect);
        if has_dialect
            && stretch_line == self.stretch_line
            && self.first_line + self.true_lines > stretch_line
        {
            return;
        }
        let mut first_line = stretch_line;
        if first_line > 0 {
            // A line at the margin after an empty one is seldom inside a string or a comment.
            let is_fresh_start = |&line: &usize| {
                let start = text.line_to_byte(line);
                text.char_at(start).is_some_and(char::is_alphabetic) && text.line_range(line - 1).is_empty()
            };
            let mut candidates = (first_line.saturating_sub(SEARCHED).max(1)..=first_line).rev();
            first_line = candidates.find(is_fresh_start).unwrap_or(first_line);
        }
        let kind = if dialect.is_markup() { Kind::Element } else { Kind::Code };
        let top = Nest { kind, closer: "".into(), line: 0, offset: 0, dialect, outer: TOP };
        *self = Self { lines: Vec::new(), nests: vec![top], first_line, stretch_line, true_lines: 0 };
    }

    /// Whether the byte at `at` is in a string or a comment. `start_above` must have been called.
    pub fn is_masked(&mut self, text: &Rope, at: usize) -> bool {
        let number = text.byte_to_line(at);
        let Some(index) = number.checked_sub(self.first_line) else { return false };
        self.read_until(text, number + 1);
        let line = &self.lines[index];
        line.masked.get(at - line.start) != line.text.as_bytes().get(at - line.start)
    }

    #[cfg(test)]
    pub fn starts_in_words(&mut self, text: &Rope, at: usize) -> bool {
        let number = text.byte_to_line(at);
        self.read_until(text, number + 1);
        let kind = self[self.lines[number - self.first_line].starts_inside].kind;
        matches!(kind, Kind::Comment | Kind::Literal { .. } | Kind::HereDocument { .. })
    }

    /// Leaves only true lines, and at least those before the line `end`.
    fn read_until(&mut self, text: &Rope, end: usize) {
        if let Some(first_false) = self.lines.get(self.true_lines) {
            self.nests.truncate(first_false.nests_above);
            self.lines.truncate(self.true_lines);
        }
        let unread = self.first_line + self.true_lines..end;
        if unread.len() > 1 && text.lines_range(unread.clone()).len() < 4 * STRETCH {
            text.for_each_line(unread, |start, line| {
                LineReader::read(self, start, if line.len() > LONGEST_LINE { "" } else { line }, true);
            });
        } else {
            // Taken one by one, a line of megabytes is never copied.
            for range in unread.map(|number| text.line_range(number)) {
                let line = if range.len() > LONGEST_LINE { "".into() } else { text.piece(range.clone()) };
                LineReader::read(self, range.start, &line, true);
            }
        }
        self.true_lines = self.lines.len();
    }

    /// `inner` and all that it lies in, but for the top.
    pub(super) fn outwards(&self, inner: NestId) -> impl Iterator<Item = NestId> {
        /// No text that someone types is nested deeper.
        const DEEPEST: usize = 200;
        std::iter::successors(Some(inner), |&id| Some(self[id].outer))
            .take_while(|&id| id != TOP)
            .take(DEEPEST)
    }

    /// What is open at the end of what has been supposed, innermost first, each with the place of its opener's last byte.
    pub fn open_nests(&self) -> impl Iterator<Item = (usize, &Nest)> {
        let inner = self.lines.last().map_or(TOP, |line| line.ends_inside);
        self.outwards(inner).map(|id| {
            let nest = &self[id];
            ((self.lines[nest.line].start + nest.offset).saturating_sub(1), nest)
        })
    }
}
