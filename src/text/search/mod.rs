//! Finds literal text and regular expressions in a rope.
//!
//! The rope is searched in overlapping windows, so a search can report progress and be stopped at any size.
//! A search works on lines, whatever their endings: `excerpt` says how.

mod excerpt;
mod template;

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use regex::{CaptureLocations, Regex, RegexBuilder};
use ropey::Rope;

use super::{Bias, Edit, LineEnding, RopeExt};
use excerpt::Excerpt;
pub use template::Template;

const WINDOW: usize = 256 << 10;
/// How far past its window a match is sure to be followed. One that is still matching there is followed further.
const OVERLAP: usize = 64 << 10;
/// How far beyond the screen a match is followed when it is only to be marked.
const MARK_MARGIN: usize = 512;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    /// Case matters only if the query has a capital.
    #[default]
    Smart,
    Match,
    Ignore,
}

impl Case {
    /// The one that the switch in a search prompt goes to.
    pub fn next(self) -> Self {
        match self {
            Self::Smart => Self::Match,
            Self::Match => Self::Ignore,
            Self::Ignore => Self::Smart,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    pub text: String,
    pub regex: bool,
    pub whole_word: bool,
    pub case: Case,
}

impl Query {
    /// Smart case is for finding. A replacement is written as it was typed, so `foo` must not take the place of `FOO`
    /// unless the user has asked to ignore case.
    pub fn for_replacing(self) -> Self {
        Self { case: if self.case == Case::Smart { Case::Match } else { self.case }, ..self }
    }

    pub fn ignores_case(&self) -> bool {
        match self.case {
            Case::Smart => !self.has_capital(),
            Case::Match => false,
            Case::Ignore => true,
        }
    }

    fn has_capital(&self) -> bool {
        let mut chars = self.text.chars();
        while let Some(c) = chars.next() {
            if self.regex && c == '\\' {
                // The letter of `\S` or `\W` is not a capital.
                chars.next();
            } else if c.is_uppercase() {
                return true;
            }
        }
        false
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    regex: Regex,
    is_regex: bool,
    /// How far past a stretch of text to look for the end of a match that starts in it.
    reach: usize,
    /// The stretches that matches must lie in, in order. Empty for the whole text.
    scopes: Vec<Range<usize>>,
}

/// A match, with the text that it was found in.
struct Hit<'a> {
    /// In the whole text.
    range: Range<usize>,
    excerpt: &'a Excerpt<'a>,
    /// In the excerpt.
    offsets: Range<usize>,
    /// Only if they were asked for.
    groups: Option<&'a CaptureLocations>,
}

/// The regex, as one scan runs it.
struct Matcher<'a> {
    regex: Cow<'a, Regex>,
    groups: Option<CaptureLocations>,
}

impl Matcher<'_> {
    fn find(&mut self, text: &str, from: usize) -> Option<Range<usize>> {
        let found = match &mut self.groups {
            Some(groups) => self.regex.captures_read_at(groups, text, from),
            None => self.regex.find_at(text, from),
        };
        found.map(|found| found.range())
    }
}

impl Pattern {
    /// The error is one line that names the mistake.
    pub fn new(query: &Query) -> Result<Self, String> {
        let build = |source: &str| {
            let built =
                RegexBuilder::new(source).case_insensitive(query.ignores_case()).multi_line(true).build();
            // The lines before the last repeat the pattern and point into it.
            built.map_err(|error| error.to_string().lines().last().unwrap_or_default().replace("error: ", ""))
        };
        let typed = query.text.replace("\r\n", "\n");
        let source = if query.regex { typed } else { regex::escape(&typed) };
        // It is first built as it is, or a stray `)` could pair with the bracket that is added for whole words.
        let mut regex = build(&source)?;
        if query.whole_word {
            regex = build(&format!(r"\b{{start-half}}(?:{source})\b{{end-half}}"))?;
        }
        // Folding case can make a character three times as long, and `\b` looks at one more.
        let reach = if query.regex { OVERLAP } else { 3 * query.text.len() + 2 * char::MAX_LEN_UTF8 };
        Ok(Self { regex, is_regex: query.regex, reach, scopes: Vec::new() })
    }

    /// Keeps to the matches that lie within one of `scopes`, or with none lifts that restriction.
    pub fn confine(&mut self, scopes: Vec<Range<usize>>) {
        self.scopes = scopes;
    }

    pub fn is_confined(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// Keeps the scopes on the same text through an edit inside them.
    pub fn follow(&mut self, edit: &Edit) {
        for scope in &mut self.scopes {
            *scope = edit.map(scope.start, Bias::Before)..edit.map(scope.end, Bias::After);
        }
    }

    /// Reads a replacement for this pattern. Line breaks in it become `ending`. The error names the mistake.
    pub fn template(&self, typed: &str, ending: LineEnding) -> Result<Template, String> {
        if self.is_regex {
            Template::with_groups(typed, &self.regex, ending)
        } else {
            Ok(Template::literal(typed, ending))
        }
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
        self.scan_scopes(text, within, false, go_on, |hit| visit(hit.range))
    }

    /// Like `scan`, with the text that `template` puts in place of each match.
    pub fn replacements<B>(
        &self,
        text: &Rope,
        within: Range<usize>,
        template: &Template,
        go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Range<usize>, &str) -> ControlFlow<B>,
    ) -> Option<B> {
        let mut replacement = String::new();
        self.scan_scopes(text, within, template.needs_groups(), go_on, |hit| {
            template.expand(hit.excerpt, hit.offsets, hit.groups, &mut replacement);
            visit(hit.range, &replacement)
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
        // A regex runs only forwards, so each window is searched through, the last window first.
        let mut end = within.end;
        let mut last = None;
        while last.is_none() && end > within.start && go_on(end) {
            let start = text.floor_char(end.saturating_sub(WINDOW)).max(within.start);
            let remember = |range: Range<usize>| {
                if range.start < within.end {
                    last = Some(range);
                }
                ControlFlow::<()>::Continue(())
            };
            self.scan(text, start..end, |_| true, remember);
            end = start;
        }
        last
    }

    /// The matches that show in a short stretch of text. Work is bounded whatever the pattern.
    pub fn near(&self, text: &Rope, stretch: Range<usize>) -> Vec<Range<usize>> {
        let margin = self.reach.min(MARK_MARGIN);
        let start = text.floor_char(stretch.start.saturating_sub(margin));
        let excerpt = Excerpt::new(text, start..text.floor_char(stretch.end + margin));
        let found = self.regex.find_iter(excerpt.plain()).map(|found| excerpt.range(found.range()));
        let shows = |range: &Range<usize>| range.start < stretch.end && range.end > stretch.start;
        let is_in_scope = |range: &Range<usize>| {
            let holds = |scope: &Range<usize>| scope.start <= range.start && range.end <= scope.end;
            !self.is_confined() || self.scopes.iter().any(holds)
        };
        found.filter(shows).filter(is_in_scope).collect()
    }

    fn scan_scopes<B>(
        &self,
        text: &Rope,
        within: Range<usize>,
        needs_groups: bool,
        mut go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Hit<'_>) -> ControlFlow<B>,
    ) -> Option<B> {
        // A regex takes a lock at each match on any thread but the first that used it, so a long scan gets its own.
        let regex =
            if within.len() > WINDOW { Cow::Owned(self.regex.clone()) } else { Cow::Borrowed(&self.regex) };
        let mut matcher = Matcher { groups: needs_groups.then(|| regex.capture_locations()), regex };
        let whole = 0..text.len_bytes();
        let scopes = if self.is_confined() { &self.scopes } else { std::slice::from_ref(&whole) };
        scopes.iter().find_map(|scope| {
            let starts = within.start.max(scope.start)..within.end.min(scope.end);
            self.scan_windows(&mut matcher, text, starts, scope.end.min(whole.end), &mut go_on, &mut visit)
        })
    }

    /// Visits the matches that start in `within` and end by `limit`.
    fn scan_windows<B>(
        &self,
        matcher: &mut Matcher<'_>,
        text: &Rope,
        within: Range<usize>,
        limit: usize,
        mut go_on: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(Hit<'_>) -> ControlFlow<B>,
    ) -> Option<B> {
        // A limit inside a line leaves the rest of that line for `$` and `\b` to see.
        let length = if text.char_before(limit) == Some('\n') { limit } else { text.line_around(limit).end };
        // An empty match may stand at the very end of a line, but a final line break starts no further line.
        let ends_inside_a_line = text.char_before(length) != Some('\n');
        let past = |at: usize| if at >= length { length + usize::from(ends_inside_a_line) } else { at };
        let mut from = within.start;
        let mut reach = self.reach;
        let mut previous_end = None;
        'windows: while from < past(within.end) && go_on(from) {
            // One character of context lets `^` and `\b` see what came before.
            let origin = text.floor_char(from.saturating_sub(1));
            let starts_end = past(text.floor_char(from + WINDOW).min(within.end));
            let excerpt = Excerpt::new(text, origin..text.floor_char(length.min(starts_end + reach)));
            let plain = excerpt.plain();
            let mut offset = excerpt.offset(from);
            while offset <= plain.len()
                && let Some(found) = matcher.find(plain, offset)
            {
                let range = excerpt.range(found.clone());
                if range.start >= starts_end {
                    break;
                }
                if found.end == plain.len() && excerpt.end() < length {
                    reach *= 4;
                    continue 'windows;
                }
                if range.end > limit {
                    return None;
                }
                offset = found.end;
                from = range.end;
                if found.is_empty() {
                    offset += plain[offset..].chars().next().map_or(1, char::len_utf8);
                }
                // As in sed, `x*` finds `xx` and not also the nothing just after it.
                let trails_a_match = range.is_empty() && previous_end == Some(range.start);
                previous_end = Some(range.end);
                let hit = Hit { range, excerpt: &excerpt, offsets: found, groups: matcher.groups.as_ref() };
                if !trails_a_match && let ControlFlow::Break(result) = visit(hit) {
                    return Some(result);
                }
            }
            from = from.max(starts_end);
        }
        None
    }
}
