//! One side of a comparison: a text with its lines and tokens.

use std::ops::Range;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::clones::lexer::Language;
use crate::clones::source::Source;
use crate::clones::token::Token;
use crate::compare::{Budget, Hunk, Script, diff_within};
use crate::text::difference::{common_prefix, common_suffix};

/// Keeps the comparison of two unrelated texts from holding up a key.
const STEPS: u64 = 2_000_000;

pub(super) fn quick_diff<T: Eq + std::hash::Hash>(old: &[T], new: &[T]) -> Script {
    diff_within(old, new, Budget::steps(STEPS))
}

pub struct Text {
    language: &'static Language,
    text: String,
    /// As in the editor, a final line break is followed by an empty line.
    line_starts: Vec<usize>,
    pub(super) source: Source,
    pub(super) spans: Vec<Range<usize>>,
}

impl Text {
    /// `path` decides the language.
    pub fn new(text: String, path: &Path) -> Self {
        Self::in_language(Language::of(path, &text), text)
    }

    fn in_language(language: &'static Language, text: String) -> Self {
        let (source, spans) = Source::with_spans(&text, language, false);
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
        Self { line_starts: [0].into_iter().chain(breaks).collect(), language, text, source, spans }
    }

    /// The lines that differ in `new`, as one run on each side. Neither run is empty.
    pub(super) fn changed_lines(&self, new: &str) -> Hunk {
        let head = common_prefix(&self.text, new);
        let (old_rest, new_rest) = (&self.text[head..], &new[head..]);
        let tail = common_suffix(old_rest, new_rest);
        let first = self.line_starts.partition_point(|&start| start <= head) - 1;
        let lines = |rest: &str| {
            first..first + 1 + memchr::memchr_iter(b'\n', &rest.as_bytes()[..rest.len() - tail]).count()
        };
        Hunk { old: lines(old_rest), new: lines(new_rest) }
    }

    /// The text after `change`, with only the changed lines read again. A comment or string that runs into or out
    /// of them is misread, so the result only stands in until the whole has been read.
    pub(super) fn patched(&self, text: String, change: &Hunk) -> Self {
        let (gone, tokens) = (self.bytes_of(change.old.clone()), self.source.tokens_on(change.old.clone()));
        let moved = |at: usize| at + text.len() - self.text.len();
        let piece = Self::in_language(self.language, text[gone.start..moved(gone.end)].into());
        let placed = |at: usize| gone.start + at;
        let mut spans = Vec::with_capacity(self.spans.len() + piece.spans.len());
        spans.extend(self.spans[..tokens.start].iter().map(|span| span.start..span.end.min(gone.start)));
        spans.extend(piece.spans.iter().map(|span| placed(span.start)..placed(span.end)));
        spans.extend(self.spans[tokens.end..].iter().map(|span| moved(span.start)..moved(span.end)));
        let mut line_starts = self.line_starts[..change.old.start].to_vec();
        line_starts.extend(piece.line_starts[..change.new.len()].iter().copied().map(placed));
        line_starts.extend(self.line_starts[change.old.end..].iter().copied().map(moved));
        let source = self.source.spliced(change.old.clone(), &piece.source, change.new.len());
        Self { language: self.language, text, line_starts, source, spans }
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

    pub(super) fn trimmed_hash(&self, line: usize) -> u64 {
        xxh3_64(self.line(line).trim().as_bytes())
    }
}

/// Where `lines` of `old` are in `new`. Lines put in at either end of them count as outside.
pub fn follow_lines(old: &str, new: &str, lines: Range<usize>) -> Range<usize> {
    let [old, new] = [old, new].map(|text| text.split('\n').collect::<Vec<_>>());
    let script = quick_diff(&old, &new);
    let follow = |line: usize, is_end: bool| {
        let begun = script.hunks().rfind(|hunk| hunk.old.start < line || !is_end && hunk.old.end == line);
        begun.map_or(line, |hunk| match line.checked_sub(hunk.old.end) {
            Some(after) => hunk.new.end + after,
            None => (hunk.new.start + line - hunk.old.start).min(hunk.new.end),
        })
    };
    let start = follow(lines.start, false).min(new.len());
    start..follow(lines.end, true).clamp(start, new.len())
}
