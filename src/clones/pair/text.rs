//! One side of a comparison: a text with its lines and tokens.

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use xxhash_rust::xxh3::xxh3_64;

use crate::clones::source::Source;
use crate::clones::source::lexer::Lexicon;
use crate::clones::source::outline::Outline;
use crate::clones::source::token::Token;
use crate::compare::{Budget, Hunk, Script, diff_within};
use crate::text::stop_point;

/// Some lines on each side.
pub type Regions = [Range<usize>; 2];

/// Keeps the comparison of two unrelated texts from holding up a key.
const STEPS: u64 = 2_000_000;

pub(super) fn quick_diff<T: Eq + std::hash::Hash>(old: &[T], new: &[T]) -> Script {
    stop_point();
    diff_within(old, new, Budget::steps(STEPS))
}

pub struct Text {
    language: &'static Lexicon,
    text: String,
    /// As in the editor, a final line break is followed by an empty line.
    line_starts: Vec<usize>,
    longest_line: usize,
    pub(super) source: Source,
    pub(super) spans: Vec<Range<usize>>,
    outline: OnceLock<Outline>,
}

impl Text {
    /// `path` decides the language.
    pub fn new(text: String, path: &Path) -> Self {
        Self::in_language(Lexicon::of(path, &text), text)
    }

    fn in_language(language: &'static Lexicon, text: String) -> Self {
        stop_point();
        let (source, spans) = Source::with_spans(&text, language, false);
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
        let line_starts: Vec<_> = [0].into_iter().chain(breaks).collect();
        let ends = line_starts[1..].iter().copied().chain([text.len()]);
        let longest_line = ends.zip(&line_starts).map(|(end, start)| end - start).max().unwrap_or(0);
        Self { language, text, line_starts, longest_line, source, spans, outline: OnceLock::new() }
    }

    /// Another text in the same language.
    pub fn with_text(&self, text: String) -> Self {
        Self::in_language(self.language, text)
    }

    /// In bytes.
    pub fn longest_line(&self) -> usize {
        self.longest_line
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The bytes of `lines`, with their line endings.
    pub fn bytes_of(&self, lines: Range<usize>) -> Range<usize> {
        let start_of = |line| self.line_starts.get(line).copied().unwrap_or(self.text.len());
        start_of(lines.start)..start_of(lines.end)
    }

    /// With its line ending.
    pub fn line(&self, line: usize) -> &str {
        &self.text[self.bytes_of(line..line + 1)]
    }

    pub fn lines(&self, lines: Range<usize>) -> &str {
        &self.text[self.bytes_of(lines)]
    }

    pub(super) fn line_at(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte) - 1
    }

    /// `lines`, with the rest of the innermost definitions that they begin and end in.
    pub(super) fn with_definitions(&self, lines: Range<usize>) -> Range<usize> {
        let outline = self.outline.get_or_init(|| Outline::of(self.tokens(), &self.source.line_starts));
        let mut tokens = self.source.tokens_on(lines.clone());
        let ends = [tokens.next(), tokens.next_back()].into_iter().flatten();
        let definitions = ends.filter_map(|token| outline.around(token).next());
        definitions
            .map(|tokens| self.source.lines_of(tokens))
            .fold(lines, |all, more| all.start.min(more.start)..all.end.max(more.end))
    }

    pub(super) fn tokens(&self) -> &[Token] {
        &self.source.tokens
    }

    pub(super) fn tokens_on(&self, line: usize) -> Range<usize> {
        self.source.tokens_on(line..line + 1)
    }

    pub(super) fn spelling(&self, token: usize) -> &str {
        &self.text[self.spans[token].clone()]
    }

    /// Whether the line begins inside a string of several lines.
    pub(super) fn continues_token(&self, line: usize) -> bool {
        let before = self.tokens_on(line).start.checked_sub(1);
        before.is_some_and(|token| self.spans[token].end > self.line_starts[line])
    }

    pub fn has_code_on(&self, line: usize) -> bool {
        !self.tokens_on(line).is_empty() || self.continues_token(line)
    }

    pub(super) fn trimmed_hash(&self, line: usize) -> u64 {
        xxh3_64(self.line(line).trim().as_bytes())
    }
}

/// The runs of lines that differ between two versions of a text. Line endings do not count.
pub struct LineChanges {
    hunks: Vec<Hunk>,
    new_count: usize,
}

impl LineChanges {
    pub fn between(old: &str, new: &str) -> Self {
        let [old, new] = [old, new]
            .map(|text| text.split('\n').map(|line| line.trim_end_matches('\r')).collect::<Vec<_>>());
        let mut hunks: Vec<_> = quick_diff(&old, &new).hunks().collect();
        let mut limit = old.len();
        for hunk in hunks.iter_mut().rev() {
            slide(hunk, limit, [&old, &new]);
            limit = hunk.old.start;
        }
        Self { hunks, new_count: new.len() }
    }

    pub fn hunks(&self) -> &[Hunk] {
        &self.hunks
    }

    /// Where `lines` of the old text are in the new. Lines put in at either end of them count as outside.
    pub fn follow(&self, lines: Range<usize>) -> Range<usize> {
        let follow = |line: usize, is_end: bool| {
            let begun =
                self.hunks.iter().rfind(|hunk| hunk.old.start < line || !is_end && hunk.old.end == line);
            begun.map_or(line, |hunk| match line.checked_sub(hunk.old.end) {
                Some(after) => hunk.new.end + after,
                None => (hunk.new.start + line - hunk.old.start).min(hunk.new.end),
            })
        };
        let start = follow(lines.start, false).min(self.new_count);
        start..follow(lines.end, true).clamp(start, self.new_count)
    }
}

/// Lines that were only added or only removed can often be told in several places, as when a new function begins
/// like the next. This takes the last place where they end with a blank line, or else the last place of all.
fn slide(hunk: &mut Hunk, old_limit: usize, [old, new]: [&[&str]; 2]) {
    let (lines, run) = match (hunk.old.is_empty(), hunk.new.is_empty()) {
        (true, _) => (new, hunk.new.clone()),
        (_, true) => (old, hunk.old.clone()),
        _ => return,
    };
    let is_free =
        |&by: &usize| hunk.old.end + by + 1 < old_limit && lines[run.start + by] == lines[run.end + by];
    let down = (0..).take_while(is_free).count();
    let by = (0..=down).rfind(|by| lines[run.end + by - 1].trim().is_empty()).unwrap_or(down);
    *hunk = Hunk { old: hunk.old.start + by..hunk.old.end + by, new: hunk.new.start + by..hunk.new.end + by };
}

/// Where `lines` of `old` are in `new`.
pub fn follow_lines(old: &str, new: &str, lines: Range<usize>) -> Range<usize> {
    LineChanges::between(old, new).follow(lines)
}
