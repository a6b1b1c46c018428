//! A file as the search sees it: its tokens and the lines they are on. The text itself is not kept.

use std::ops::Range;
use std::sync::LazyLock;

use foldhash::HashMap;
use regex::bytes::{Regex, RegexBuilder};

use super::lexer::{Language, Quirk, Sink, lex};
use super::token::Token;

#[derive(Debug, Default)]
pub(crate) struct Source {
    pub tokens: Vec<Token>,
    /// For each line, how many tokens begin before it.
    line_starts: Vec<u32>,
    /// The tokens that span lines, each with its last line.
    tall_tokens: Vec<(u32, u32)>,
    pub is_code: bool,
    /// A comment near the top says that a program wrote the file.
    pub is_generated: bool,
    /// A comment asks for the whole file to be ignored.
    pub opts_out: bool,
}

impl Source {
    /// For the search: text between ignore markers is left out.
    pub fn new(text: &str, language: &Language) -> Self {
        Builder::run(text, language, None, true).0
    }

    /// Also returns the bytes of each token.
    pub fn with_spans(text: &str, language: &Language, obey_markers: bool) -> (Self, Vec<Range<usize>>) {
        Builder::run(text, language, Some(Vec::new()), obey_markers)
    }

    /// Lines count from 0.
    pub fn line_of(&self, token: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= token) - 1
    }

    /// The lines that `tokens`, which must not be empty, lie on.
    pub fn lines_of(&self, tokens: Range<usize>) -> Range<usize> {
        let last = tokens.end - 1;
        let last_line = match self.tall_tokens.binary_search_by_key(&last, |&(token, _)| token as usize) {
            Ok(index) => self.tall_tokens[index].1 as usize,
            Err(_) => self.line_of(last),
        };
        self.line_of(tokens.start)..last_line + 1
    }

    /// The tokens that begin on `lines`.
    pub fn tokens_on(&self, lines: Range<usize>) -> Range<usize> {
        let start_of = |line| self.line_starts.get(line).map_or(self.tokens.len(), |&start| start as usize);
        start_of(lines.start)..start_of(lines.end)
    }

    /// A copy in which `lines` give way to the `count` lines of `piece`. It is fit to be shown, but not searched:
    /// the distances between uses of a name are not put right.
    pub fn spliced(&self, lines: Range<usize>, piece: &Self, count: usize) -> Self {
        let gone = self.tokens_on(lines.clone());
        let start_of = |source: &Self, line| source.tokens_on(line..line).start;
        let before = (0..lines.start).map(|line| start_of(self, line));
        let within = (0..count).map(|line| gone.start + start_of(piece, line));
        let after = self
            .line_starts
            .iter()
            .skip(lines.end)
            .map(|&start| start as usize - gone.len() + piece.tokens.len());
        Self {
            tokens: [&self.tokens[..gone.start], &piece.tokens, &self.tokens[gone.end..]].concat(),
            line_starts: before.chain(within).chain(after).map(|start| start as u32).collect(),
            tall_tokens: Vec::new(),
            ..*self
        }
    }

    /// Whether nearly all of the file is on lines that no person wrote.
    pub fn is_minified(&self) -> bool {
        const LONG_LINE: usize = 500;
        const LEAST_WORTH_SEARCHING: usize = 40;
        let lengths = (0..self.line_starts.len()).map(|line| self.tokens_on(line..line + 1).len());
        let ordinary: usize = lengths.filter(|&length| length < LONG_LINE).sum();
        ordinary < self.tokens.len()
            && (ordinary < LEAST_WORTH_SEARCHING || ordinary < self.tokens.len() / 100)
    }
}

struct Builder {
    source: Source,
    spans: Option<Vec<Range<usize>>>,
    last_use: HashMap<u32, u32>,
    obey_markers: bool,
    ignoring: bool,
}

fn pattern(text: &str) -> Regex {
    RegexBuilder::new(text).unicode(false).build().expect("a built-in pattern compiles")
}

/// A marker must open its comment, so that a comment can mention one.
static MARKER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^[^\w`]*(?:(?:undula|jscpd): ?ignore-(?:start|end|file)|CPD-(?:OFF|ON))\b"));

static GENERATED: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"@generated|DO NOT EDIT|(?im:^\W*(?:(?:this )?(?:file|code) (?:is |was |has been )?",
        r"(?:auto-?|automatically |machine.)?generated|auto-?generated|automatically generated|generated (?:by|from)))"
    ))
});

impl Builder {
    fn run(
        text: &str,
        language: &Language,
        spans: Option<Vec<Range<usize>>>,
        obey_markers: bool,
    ) -> (Source, Vec<Range<usize>>) {
        let source = Source {
            tokens: Vec::with_capacity(text.len() / 4),
            is_code: !language.has(Quirk::NotCode),
            ..Source::default()
        };
        let last_use = HashMap::with_capacity_and_hasher((text.len() / 64).min(1 << 14), Default::default());
        let mut builder = Self { source, spans, last_use, obey_markers, ignoring: false };
        lex(text, language, &mut builder);
        // The fallback table also gets files of data, which have next to no brackets.
        let tokens = &builder.source.tokens;
        builder.source.is_code &=
            tokens.iter().filter(|token| token.is_closer()).count() * 100 >= tokens.len();
        builder.source.tokens.shrink_to_fit();
        builder.source.line_starts.shrink_to_fit();
        (builder.source, builder.spans.unwrap_or_default())
    }
}

impl Sink for Builder {
    #[inline]
    fn token(&mut self, mut token: Token, bytes: Range<usize>, (first_line, last_line): (u32, u32)) {
        if self.ignoring {
            return;
        }
        let index = self.source.tokens.len() as u32;
        if token.is_parameter()
            && let Some(last) = self.last_use.insert(token.symbol, index)
        {
            token.back = (index - last).try_into().unwrap_or(0);
        }
        while self.source.line_starts.len() <= first_line as usize {
            self.source.line_starts.push(index);
        }
        if last_line > first_line {
            self.source.tall_tokens.push((index, last_line));
        }
        self.source.tokens.push(token);
        if let Some(spans) = &mut self.spans {
            spans.push(bytes);
        }
    }

    fn comment(&mut self, text: &[u8], line: u32) {
        const HEADER_LINES: u32 = 30;
        if line < HEADER_LINES && self.source.tokens.len() < 10 && GENERATED.is_match(text) {
            self.source.is_generated = true;
        }
        let Some(marker) = self.obey_markers.then(|| MARKER.find(text)).flatten() else { return };
        match marker.as_bytes() {
            marker if marker.ends_with(b"file") => self.source.opts_out = true,
            marker if marker.ends_with(b"start") || marker.ends_with(b"OFF") => {
                self.token(Token::barrier(), 0..0, (line, line));
                self.ignoring = true;
            }
            _ => self.ignoring = false,
        }
    }
}
