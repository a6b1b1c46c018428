//! Reads strings, with the code that is interpolated into them, and here-documents.

use super::cursor::Lexer;
use super::lexicon::Lexicon;
use crate::clones::source::token::LITERAL;
use crate::text::language::literals;
use crate::text::language::{Quirk, StringSyntax};

/// A string with this many line breaks is compared word by word. As one token it could never be a copy by itself.
const LONG_STRING: usize = 8;
/// Interpolated code that has not ended after this many bytes is taken for text.
const LONGEST_INTERPOLATION: usize = 32 << 10;

/// One attempt to read a string.
#[derive(Clone, Copy)]
struct Reading<'a> {
    syntax: &'a StringSyntax,
    /// The length of the prefix and the opening quote.
    opener: usize,
    embeds: bool,
    /// Whether the text between interpolations becomes words however short it is.
    as_words: bool,
}

fn is_long(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\n', text).nth(LONG_STRING - 1).is_some()
}

impl Lexer<'_> {
    /// Reads a string that begins with a word of `prefix` bytes, such as `rb"…"`, if there is one.
    pub(super) fn prefixed_string(&mut self, prefix: usize) -> bool {
        let lexicon = self.lexicon;
        let word = &self.rest()[..prefix];
        let measure = match word {
            b"R" | b"LR" | b"uR" | b"UR" | b"u8R" if lexicon.has(Quirk::CppRawStrings) => {
                literals::cpp_raw_string
            }
            b"r" | b"br" | b"cr" if lexicon.has(Quirk::RustRawStrings) => literals::rust_raw_string,
            _ => {
                let is_prefix = lexicon.language.string_prefixes.iter().any(|known| known.as_bytes() == word);
                return is_prefix && self.string(prefix);
            }
        };
        // `r#type` is a name.
        if matches!(self.rest()[prefix..], [b'#', b'_' | b'a'..=b'z', ..]) {
            return false;
        }
        let Some(length) = self.look_for_end(|rest| measure(rest.get(prefix..)?)) else { return false };
        self.text_piece(prefix + length, false);
        true
    }

    /// Reads the string whose quote comes after `prefix` bytes, if there is one.
    pub(super) fn string(&mut self, prefix: usize) -> bool {
        let (word, quoted) = self.rest().split_at(prefix);
        let Some(syntax) = self.lexicon.string_at(quoted) else { return false };
        let is_formatted = word.iter().any(|letter| b"fFt".contains(letter));
        let opener = prefix + syntax.open.len();
        let reading = Reading { syntax, opener, embeds: syntax.embeds || is_formatted, as_words: false };
        if !(self.docstring(reading) || self.closed_string(reading)) {
            // A stray quote spoils its line and nothing more.
            let line = &self.rest()[..literals::line(self.rest())];
            self.literal(line.trim_ascii_end().len());
        }
        true
    }

    fn docstring(&mut self, reading: Reading) -> bool {
        let is_docstring = self.lexicon.has(Quirk::Docstrings)
            && reading.syntax.multiline
            && self.line_start.is_some()
            && self.previous().is_none_or(|token| token.shape == b':');
        if !is_docstring {
            return false;
        }
        let checkpoint = self.checkpoint();
        let start = self.at;
        let end = self.pieces_before_last(Reading { embeds: false, ..reading });
        let Some(end) = end.filter(|&end| self.is_believable(start, end)) else {
            self.go_back(checkpoint);
            return false;
        };
        self.emit_comment(end - start);
        true
    }

    /// Reads the quoted value of an attribute, if it ends as a string should. In a template it `embeds` code.
    pub(super) fn attribute(&mut self, quote: u8, embeds: bool) -> bool {
        let syntax =
            StringSyntax { open: char::from(quote).into(), close: None, multiline: true, raw: true, embeds };
        self.closed_string(Reading { syntax: &syntax, opener: 1, embeds, as_words: false })
    }

    fn closed_string(&mut self, reading: Reading) -> bool {
        let checkpoint = self.checkpoint();
        let start = self.at;
        let Some(end) = self.pieces_before_last(reading) else {
            self.go_back(checkpoint);
            return false;
        };
        if reading.syntax.multiline && !self.is_believable(start, end) {
            self.at = end;
            self.go_back(checkpoint);
            return false;
        }
        // Only now is it known whether the pieces between the interpolations add up to a long string.
        let is_in_pieces = self.at > start;
        if is_in_pieces && !reading.as_words && is_long(&self.text[start..end]) && self.may_nest() {
            self.go_back(checkpoint);
            return self.closed_string(Reading { as_words: true, ..reading });
        }
        self.text_piece(end - self.at, reading.as_words);
        true
    }

    /// After one stray quote, each later string's opening quote would be taken for a closing one. That shows in
    /// what follows it, which is the start of some text and not what may follow a string.
    fn is_believable(&self, start: usize, end: usize) -> bool {
        let text = self.text;
        if !text[start..end].contains(&b'\n') {
            return true;
        }
        let is_apostrophe = start > 0
            && text[start - 1].is_ascii_alphabetic()
            && matches!(text[start..], [b'\'', b'a'..=b'z', ..]);
        let ends_well = match text.get(end) {
            // The shell joins a string to what follows, but `echo "$x` and `path="/` begin one.
            Some(b'"' | b'\'' | b'$' | b'/' | b'\\') => !b" =([".contains(&text[end - 2]),
            Some(next) => next.is_ascii_whitespace() || b";,.:)]}|&>+?=".contains(next),
            None => true,
        };
        ends_well && !is_apostrophe
    }

    /// Emits a string's interpolations and the text before each, and returns where the string ends.
    fn pieces_before_last(&mut self, reading: Reading) -> Option<usize> {
        let syntax = reading.syntax;
        let close = syntax.close().as_bytes();
        let text = if syntax.multiline { &self.text[..self.at + self.in_sight().len()] } else { self.text };
        let mut at = self.at + reading.opener;
        while let Some(&byte) = text.get(at) {
            if byte == close[0] && text[at..].starts_with(close) {
                return Some(at + close.len());
            }
            if reading.embeds && self.lexicon.may_open_embedding[usize::from(byte)] {
                // In a formatted string, `{{` stands for a brace.
                if text[at..].starts_with(b"{{") && !self.lexicon.has(Quirk::Markup) {
                    at += 2;
                    continue;
                }
                if let Some(after) = self.interpolation(at, reading) {
                    at = after;
                    continue;
                }
            }
            at += match byte {
                b'\n' if !syntax.multiline => break,
                b'\\' if !syntax.raw && text[at + 1..].starts_with(b"\r\n") => 3,
                b'\\' if !syntax.raw => 2,
                _ => 1,
            };
        }
        self.waste(at - self.at);
        None
    }

    /// Emits the text up to the interpolation at `at` and the code in it. Returns the place after its closer, which
    /// is left to begin the next piece of text.
    fn interpolation(&mut self, at: usize, reading: Reading) -> Option<usize> {
        let embedding = self.lexicon.embedding_at(&self.text[at..]).filter(|_| self.may_nest())?;
        let checkpoint = self.checkpoint();
        self.text_piece(at + embedding.open.len() - self.at, reading.as_words);
        let rest = &self.rest()[..self.rest().len().min(LONGEST_INTERPOLATION)];
        let end = self.at + if reading.syntax.multiline { rest.len() } else { literals::line(rest) };
        if self.embedded_code(embedding, end) {
            return Some(self.at + embedding.close.len());
        }
        self.go_back(checkpoint);
        None
    }

    /// Emits `length` bytes of a string: as one literal, or word by word if they are many lines.
    fn text_piece(&mut self, length: usize, as_words: bool) {
        if !as_words && !is_long(&self.rest()[..length]) {
            return self.literal(length);
        }
        let first = self.out.tokens.len();
        self.within(Lexicon::text(), self.at + length, |lexer| {
            while lexer.at < lexer.text.len() {
                lexer.plain_token();
                // The lines of a string say nothing about the structure of the code around it.
                lexer.line_start = None;
            }
        });
        self.mark_as_text(first);
    }

    /// Emits one literal. If it spans lines, how they end and are indented is layout, and does not count.
    pub(super) fn literal(&mut self, length: usize) {
        let text = &self.rest()[..length];
        if !text.contains(&b'\n') {
            return self.emit(self.renamable(LITERAL, text), length);
        }
        let lines: Vec<_> = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).collect();
        self.emit(self.renamable(LITERAL, &lines.join(&b'\n')), length);
    }

    /// Reads the bodies that the line before has announced.
    #[cold]
    pub(super) fn here_documents(&mut self) {
        for tag in std::mem::take(&mut self.here_tags) {
            // Without its closing tag, the opener was a shift.
            if let Some(length) = self.look_for_end(|rest| literals::here_document_body(rest, tag)) {
                self.line_start = None;
                self.text_piece(length, false);
            }
        }
    }
}
