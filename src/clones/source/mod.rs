//! The first stage: a file becomes tokens and definitions. The text itself is not kept.

pub(super) mod category;
pub(super) mod lexer;
mod names;
pub(super) mod outline;
pub(super) mod reading;
pub(super) mod remarks;
pub(super) mod roles;
pub(super) mod spelling;
mod test_sections;
pub(super) mod token;
pub(super) mod words;

use std::ops::Range;

use foldhash::HashMap;

use category::Category;
use lexer::{Lexed, Lexicon, lex};
use outline::Outline;
use token::{NAME, Token};

use crate::text::language::Quirk;

/// A token that spans lines.
#[derive(Clone, Copy, Debug)]
struct TallToken {
    token: u32,
    last_line: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Source {
    pub tokens: Vec<Token>,
    /// For each line, how many tokens begin before it.
    pub line_starts: Vec<u32>,
    tall_tokens: Vec<TallToken>,
    pub category: Category,
    /// Empty unless the file is to be searched.
    pub outline: Outline,
}

/// Makes sources, and keeps its memory from one to the next.
#[derive(Default)]
pub(crate) struct SourceMaker {
    /// The pieces of the last text.
    pub lexed: Lexed,
    last_use: HashMap<u32, u32>,
}

impl SourceMaker {
    /// With `obey_markers`, text between ignore markers is left out.
    pub fn make(&mut self, text: &str, lexicon: &'static Lexicon, obey_markers: bool) -> Source {
        lex(text, lexicon, &mut self.lexed);
        if obey_markers {
            remarks::drop_ignored(text, &mut self.lexed);
        }
        let mut source = Source { tokens: self.lexed.tokens.clone(), ..Source::default() };
        self.link_uses(&mut source.tokens);
        source.number_lines(text, &self.lexed.spans);
        let is_unknown = std::ptr::eq(lexicon, Lexicon::fallback());
        if is_unknown {
            mark_prose(&mut source.tokens);
        }
        // Files of data have next to no brackets, whatever their names.
        let closers = source.tokens.iter().filter(|token| token.is_closer()).count();
        let has_few_brackets = closers * 100 < source.tokens.len() && !lexicon.has(Quirk::Markup);
        if lexicon.has(Quirk::NotCode)
            || has_few_brackets
            || is_unknown && is_mostly_flush_left(&source.tokens)
        {
            source.category = Category::Data;
        }
        source
    }

    /// Gives each name and literal the distance to its last use.
    fn link_uses(&mut self, tokens: &mut [Token]) {
        // Clearing takes time in proportion to the room, which one large file must not leave to all the small ones.
        self.last_use.clear();
        self.last_use.shrink_to(tokens.len());
        for (token, at) in tokens.iter_mut().zip(0u32..).filter(|(token, _)| token.is_parameter()) {
            let last = self.last_use.insert(token.symbol, at).unwrap_or(at);
            token.back = (at - last).try_into().unwrap_or(0);
        }
    }
}

/// In a language without a table, comments may have been read as code. They show as many words in a row.
fn mark_prose(tokens: &mut [Token]) {
    const LEAST_WORDS: usize = 6;
    for line in tokens.chunk_by_mut(|_, next| next.indent().is_none()) {
        let is_sign = |token: &Token| token.shape != NAME && !token.is_reserved();
        if line.split(is_sign).any(|words| words.len() >= LEAST_WORDS) {
            line.iter_mut().for_each(Token::set_in_text);
        }
    }
}

/// Code has most of its lines indented. A file of an unknown sort that has not is a template, a picture or the like.
fn is_mostly_flush_left(tokens: &[Token]) -> bool {
    let indents = || tokens.iter().filter_map(|token| token.indent());
    indents().filter(|&indent| indent == 0).count() * 2 > indents().count()
}

impl Source {
    /// Also returns the bytes of each token.
    pub fn with_spans(
        text: &str,
        lexicon: &'static Lexicon,
        obey_markers: bool,
    ) -> (Self, Vec<Range<usize>>) {
        let mut maker = SourceMaker::default();
        let source = maker.make(text, lexicon, obey_markers);
        (source, maker.lexed.spans)
    }

    #[cfg(test)]
    pub fn new(text: &str, lexicon: &'static Lexicon) -> Self {
        SourceMaker::default().make(text, lexicon, true)
    }

    fn number_lines(&mut self, text: &str, spans: &[Range<usize>]) {
        if spans.is_empty() {
            return;
        }
        self.line_starts.push(0);
        let mut begun = 0;
        for newline in memchr::memchr_iter(b'\n', text.as_bytes()) {
            while spans.get(begun).is_some_and(|span| span.start <= newline) {
                begun += 1;
            }
            let next_line = self.line_starts.len() as u32;
            if spans[..begun].last().is_some_and(|span| span.end > newline + 1) {
                let token = begun as u32 - 1;
                self.tall_tokens.pop_if(|tall| tall.token == token);
                self.tall_tokens.push(TallToken { token, last_line: next_line });
            } else if begun == spans.len() {
                break;
            }
            self.line_starts.push(begun as u32);
        }
        self.line_starts.shrink_to_fit();
    }

    /// Lines count from 0.
    pub fn line_of(&self, token: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= token) - 1
    }

    /// The lines that `tokens`, which must not be empty, lie on.
    pub fn lines_of(&self, tokens: Range<usize>) -> Range<usize> {
        let last = tokens.end - 1;
        let last_line = match self.tall_tokens.binary_search_by_key(&last, |tall| tall.token as usize) {
            Ok(index) => self.tall_tokens[index].last_line as usize,
            Err(_) => self.line_of(last),
        };
        self.line_of(tokens.start)..last_line + 1
    }

    fn tokens_before(&self, line: usize) -> usize {
        self.line_starts.get(line).map_or(self.tokens.len(), |&start| start as usize)
    }

    /// The tokens that begin on `lines`.
    pub fn tokens_on(&self, lines: Range<usize>) -> Range<usize> {
        self.tokens_before(lines.start)..self.tokens_before(lines.end)
    }

    /// Up to the last that has a token.
    pub fn lines(&self) -> Range<usize> {
        0..self.line_starts.len()
    }

    /// What sort of text `tokens` are, which may rank lower than the file as a whole.
    pub fn category_of(&self, tokens: Range<usize>) -> Category {
        let data = self.tokens[tokens.clone()].iter().filter(|token| token.is_data()).count();
        if data * 3 > tokens.len() * 2 {
            Category::Data
        } else if self.outline.is_in_test(tokens.start.midpoint(tokens.end)) {
            self.category.max(Category::Test)
        } else {
            self.category
        }
    }

    /// Whether nearly all of the file is on lines that no person wrote.
    pub fn is_minified(&self) -> bool {
        const LONG_LINE: usize = 500;
        const LEAST_WORTH_SEARCHING: usize = 40;
        let lengths = self.lines().map(|line| self.tokens_on(line..line + 1).len());
        let ordinary: usize = lengths.filter(|&length| length < LONG_LINE).sum();
        let has_long_lines = ordinary < self.tokens.len();
        has_long_lines && (ordinary < LEAST_WORTH_SEARCHING || ordinary < self.tokens.len() / 100)
    }
}
