//! Finds literal text and regular expressions in a rope.
//!
//! The rope is searched in overlapping windows, so a search can report progress and be stopped at any size.

use std::ops::{ControlFlow, Range};

use regex::{Regex, RegexBuilder};
use ropey::Rope;

use super::RopeExt;

const WINDOW: usize = 256 << 10;
/// How far past its window a match is sure to be followed. One that is still matching there is followed further.
const OVERLAP: usize = 64 << 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    /// Case matters only if the query has a capital.
    #[default]
    Smart,
    Match,
    Ignore,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    pub text: String,
    pub regex: bool,
    pub whole_word: bool,
    pub case: Case,
}

impl Query {
    pub fn ignores_case(&self) -> bool {
        // In a regex, the letter of `\S` or `\W` is not a capital.
        let mut escaped = false;
        let mut is_capital = |c: char| {
            let literal = !escaped;
            escaped = self.regex && literal && c == '\\';
            literal && c.is_uppercase()
        };
        self.case == Case::Ignore || self.case == Case::Smart && !self.text.chars().any(&mut is_capital)
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    regex: Regex,
    expands: bool,
    /// How far past a stretch of text to look for the end of a match that starts in it.
    reach: usize,
}

impl Pattern {
    /// The error is one line that names the mistake.
    pub fn new(query: &Query) -> Result<Self, String> {
        let build = |source: &str| {
            let built = RegexBuilder::new(source)
                .case_insensitive(query.ignores_case())
                .multi_line(true)
                .crlf(true)
                .build();
            built.map_err(|error| error.to_string().lines().last().unwrap_or_default().replace("error: ", ""))
        };
        let source = if query.regex { query.text.clone() } else { regex::escape(&query.text) };
        let mut regex = build(&source)?;
        if query.whole_word {
            regex = build(&format!(r"\b{{start-half}}(?:{source})\b{{end-half}}"))?;
        }
        // Folding case can make a character three times as long.
        let reach = if query.regex { OVERLAP } else { query.text.len() * 3 + 8 };
        Ok(Self { regex, expands: query.regex, reach })
    }

    /// Visits the matches that start in `within`, which includes the end of the text if it reaches it.
    /// `go_on` is told how far the search has got.
    pub fn scan<B>(
        &self,
        text: &Rope,
        within: Range<usize>,
        go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<B>,
    ) -> Option<B> {
        self.scan_windows(text, within, go_on, |range, _, _| visit(range))
    }

    /// Like `scan`, with the text that `template` puts in place of each match. For a regex, `$1` and
    /// `${name}` stand for its groups.
    pub fn scan_replacing<B>(
        &self,
        text: &Rope,
        within: Range<usize>,
        template: &str,
        go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Range<usize>, String) -> ControlFlow<B>,
    ) -> Option<B> {
        self.scan_windows(text, within, go_on, |range, window, start| {
            let mut replacement = String::new();
            match (self.expands && template.contains('$'))
                .then(|| self.regex.captures_at(window, start))
                .flatten()
            {
                Some(groups) => groups.expand(template, &mut replacement),
                None => replacement.push_str(template),
            }
            visit(range, replacement)
        })
    }

    /// The first match that starts in `within`.
    pub fn first(
        &self,
        text: &Rope,
        within: Range<usize>,
        go_on: impl FnMut(usize) -> bool,
    ) -> Option<Range<usize>> {
        self.scan(text, within, go_on, ControlFlow::Break)
    }

    /// The last match that starts in `within`.
    pub fn last(
        &self,
        text: &Rope,
        within: Range<usize>,
        mut go_on: impl FnMut(usize) -> bool,
    ) -> Option<Range<usize>> {
        let (mut end, mut last) = (within.end, None);
        while last.is_none() && end > within.start && go_on(end) {
            let start = text.floor_char(end.saturating_sub(WINDOW)).max(within.start);
            self.scan(
                text,
                start..end,
                |_| true,
                |range| {
                    last = Some(range).filter(|range| range.start < within.end).or(last.take());
                    ControlFlow::<()>::Continue(())
                },
            );
            end = start;
        }
        last
    }

    /// The matches that show in a short stretch of text. Work is bounded whatever the pattern.
    pub fn near(&self, text: &Rope, stretch: Range<usize>) -> Vec<Range<usize>> {
        let margin = self.reach.min(512);
        let start = text.floor_char(stretch.start.saturating_sub(margin));
        let window = text.piece(start..text.floor_char(stretch.end + margin));
        let found = self.regex.find_iter(&window).map(|found| start + found.start()..start + found.end());
        found.filter(|range| range.start < stretch.end && range.end > stretch.start).collect()
    }

    /// `visit` also gets the window and the match's offset in it.
    fn scan_windows<B>(
        &self,
        text: &Rope,
        within: Range<usize>,
        mut go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Range<usize>, &str, usize) -> ControlFlow<B>,
    ) -> Option<B> {
        let length = text.len_bytes();
        let past = |at: usize| if at == length { at + 1 } else { at };
        let (mut from, mut reach, mut previous_end) = (within.start, self.reach, None);
        'windows: while from < past(within.end) && go_on(from) {
            // One character of context lets `^` and `\b` see what came before.
            let origin = text.floor_char(from.saturating_sub(1));
            let starts_end = past(text.floor_char(from + WINDOW).min(within.end));
            let window = text.piece(origin..text.floor_char(starts_end + reach));
            while from < starts_end
                && let Some(found) =
                    self.regex.find_at(&window, from - origin).filter(|m| origin + m.start() < starts_end)
            {
                let range = origin + found.start()..origin + found.end();
                if found.end() == window.len() && range.end < length {
                    reach *= 4;
                    continue 'windows;
                }
                let step = window[found.end()..].chars().next().map_or(1, char::len_utf8);
                from = if range.is_empty() { range.end + step } else { range.end };
                let trails_a_match = range.is_empty() && previous_end == Some(range.start);
                previous_end = Some(range.end);
                if !trails_a_match && let ControlFlow::Break(result) = visit(range, &window, found.start()) {
                    return Some(result);
                }
            }
            from = from.max(starts_end);
        }
        None
    }
}
