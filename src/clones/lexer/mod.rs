//! One lexer for every language, driven by tables.
//!
//! It knows only what finding copies needs: where comments and strings end, which words are reserved, and which
//! statements are imports. It never fails. What it does not know is a name if it is not ASCII and punctuation if it
//! is, so an odd byte costs one token and not the file.

mod language;
mod literals;
#[cfg(test)]
mod tests;

use std::ops::Range;

use language::Class;
pub(crate) use language::{Language, Quirk};

use super::token::{LITERAL, NAME, Token, symbol_of};

/// Receives the pieces of a text in order.
pub(crate) trait Sink {
    /// `lines` are the first and the last that the token touches, counted from 0.
    fn token(&mut self, token: Token, bytes: Range<usize>, lines: (u32, u32));
    fn comment(&mut self, text: &[u8], line: u32);
}

pub(crate) fn lex(text: &str, language: &Language, sink: &mut impl Sink) {
    let mut lexer = Lexer {
        text: text.as_bytes(),
        language,
        sink,
        at: 0,
        line: 0,
        line_start: Some(0),
        previous: None,
        here_tag: None,
        unclosed_here_documents: 0,
    };
    lexer.run();
}

/// Each search for a missing tag reads the rest of the file, so only a few are allowed.
const MOST_UNCLOSED_HERE_DOCUMENTS: u8 = 8;

struct Lexer<'a, S> {
    text: &'a [u8],
    language: &'a Language,
    sink: &'a mut S,
    at: usize,
    line: u32,
    /// Where the line began, until it has a token.
    line_start: Option<usize>,
    previous: Option<Token>,
    /// The tag of a here-document that begins on the next line.
    here_tag: Option<&'a [u8]>,
    unclosed_here_documents: u8,
}

impl<'a, S: Sink> Lexer<'a, S> {
    fn run(&mut self) {
        while let Some(&byte) = self.text.get(self.at) {
            let class = self.language.classes[usize::from(byte)];
            if class == Class::Space {
                self.at += 1;
                continue;
            }
            let rest = &self.text[self.at..];
            match class {
                Class::Newline => self.newline(),
                _ if self.line_start.is_some() && self.import(rest) => {}
                Class::Name => self.word(rest),
                Class::Digit => {
                    let length = literals::number(rest, self.language.has(Quirk::DigitSeparators));
                    self.emit(self.renamable(LITERAL, &rest[..length]), length, 0);
                }
                Class::Delimiter if self.comment(rest) || self.string(rest, 0) || self.odd_literal(rest) => {}
                _ => self.punctuation(rest),
            }
        }
    }

    #[inline]
    fn emit(&mut self, mut token: Token, length: usize, newlines: u32) {
        if let Some(start) = self.line_start.take() {
            let columns = self.text[start..self.at].iter().map_while(|byte| match byte {
                b' ' => Some(1),
                b'\t' => Some(4),
                _ => None,
            });
            token.set_indent(columns.sum());
        }
        self.sink.token(token, self.at..self.at + length, (self.line, self.line + newlines));
        self.previous = Some(token);
        self.at += length;
        self.line += newlines;
    }

    #[inline]
    fn renamable(&self, shape: u8, text: &[u8]) -> Token {
        if self.language.has(Quirk::Verbatim) {
            Token::fixed(symbol_of(text))
        } else {
            Token::parameter(shape, text)
        }
    }

    fn skip(&mut self, length: usize) {
        let skipped = &self.text[self.at..self.at + length];
        if let Some(last) = memchr::memrchr(b'\n', skipped) {
            self.line += memchr::memchr_iter(b'\n', skipped).count() as u32;
            self.line_start = Some(self.at + last + 1);
        }
        self.at += length;
    }

    fn newline(&mut self) {
        self.at += 1;
        self.line += 1;
        if let Some(tag) = self.here_tag.take() {
            self.line_start = None;
            match literals::here_document_body(&self.text[self.at..], tag) {
                Some(length) => return self.literal(length),
                None => self.unclosed_here_documents += 1,
            }
        }
        self.line_start = Some(self.at);
    }

    fn import(&mut self, rest: &[u8]) -> bool {
        self.language.import_length(rest).map(|length| self.skip(length)).is_some()
    }

    #[inline]
    fn word(&mut self, rest: &'a [u8]) {
        let classes = &self.language.classes;
        let is_inside = |byte: u8| matches!(classes[usize::from(byte)], Class::Name | Class::Digit);
        let length = rest.iter().position(|&byte| !is_inside(byte)).unwrap_or(rest.len());
        let token = self.renamable(NAME, &rest[..length]);
        if matches!(rest.get(length), Some(b'"' | b'\'' | b'#')) && self.prefixed_string(rest, length, token)
        {
            return;
        }
        self.emit(self.language.reserved.get(&token.symbol).copied().unwrap_or(token), length, 0);
    }

    fn prefixed_string(&mut self, rest: &[u8], prefix: usize, word: Token) -> bool {
        let raw = match &rest[..prefix] {
            b"R" | b"LR" | b"uR" | b"UR" | b"u8R" if self.language.has(Quirk::CppRawStrings) => {
                literals::cpp_raw_string(&rest[prefix..])
            }
            b"r" | b"br" | b"cr" if self.language.has(Quirk::RustLiterals) => {
                literals::rust_raw_string(&rest[prefix..])
            }
            _ => return self.language.string_prefixes.contains(&word.symbol) && self.string(rest, prefix),
        };
        raw.map(|length| self.literal(prefix + length)).is_some()
    }

    fn string(&mut self, rest: &[u8], prefix: usize) -> bool {
        let mut syntaxes = self.language.table.strings.iter();
        let Some(syntax) = syntaxes.find(|syntax| rest[prefix..].starts_with(syntax.open.as_bytes())) else {
            return false;
        };
        let length = prefix + literals::string(&rest[prefix..], syntax);
        let is_docstring = self.language.has(Quirk::Docstrings)
            && syntax.multiline
            && self.line_start.is_some()
            && self.previous.is_none_or(|token| token.shape == b':');
        if is_docstring {
            self.emit_comment(length)
        } else {
            self.literal(length)
        }
        true
    }

    /// Emits a literal that may span lines. How its lines end and are indented is layout, and does not count.
    fn literal(&mut self, length: usize) {
        let text = &self.text[self.at..self.at + length];
        if memchr::memchr(b'\n', text).is_none() {
            return self.emit(self.renamable(LITERAL, text), length, 0);
        }
        let lines: Vec<_> = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).collect();
        let newlines = lines.len() - 1 - usize::from(text.ends_with(b"\n"));
        self.emit(self.renamable(LITERAL, &lines.join(&b'\n')), length, newlines as u32);
        self.line += u32::from(text.ends_with(b"\n"));
    }

    fn comment(&mut self, rest: &[u8]) -> bool {
        let language = self.language;
        let block = language.table.block_comments.iter().find(|(open, _)| rest.starts_with(open.as_bytes()));
        let starts_word = || self.at == 0 || self.text[self.at - 1].is_ascii_whitespace();
        let length = if language.has(Quirk::CommentsStartWords) && !starts_word() {
            return false;
        } else if let Some((open, close)) = block {
            literals::block_comment(
                rest,
                open.as_bytes(),
                close.as_bytes(),
                language.has(Quirk::NestedComments),
            )
        } else if language.line_comments.iter().any(|open| rest.starts_with(open.as_bytes())) {
            literals::line(rest)
        } else {
            return false;
        };
        self.emit_comment(length);
        true
    }

    fn emit_comment(&mut self, length: usize) {
        self.sink.comment(&self.text[self.at..self.at + length], self.line);
        self.skip(length);
    }

    fn odd_literal(&mut self, rest: &'a [u8]) -> bool {
        let length = match rest[0] {
            b'\'' if self.language.has(Quirk::RustLiterals) => literals::rust_character(rest),
            b'/' if self.language.has(Quirk::RegexLiterals) => {
                let follows_value =
                    |token: Token| token.is_parameter() || token.is_closer() || token.shape == b'<';
                if self.previous.is_some_and(follows_value) { None } else { literals::regex(rest) }
            }
            b'<' if self.language.has(Quirk::HereDocuments)
                && self.unclosed_here_documents < MOST_UNCLOSED_HERE_DOCUMENTS =>
            {
                literals::here_document_opener(rest).map(|(length, tag)| {
                    self.here_tag = Some(tag);
                    length
                })
            }
            _ => None,
        };
        length.map(|length| self.literal(length)).is_some()
    }

    #[inline]
    fn punctuation(&mut self, rest: &[u8]) {
        match rest {
            // A line continuation is layout.
            [b'\\', b'\n' | b'\r', ..] => self.at += 1,
            // An escaped quote opens no string.
            [b'\\', b'"' | b'\'' | b'`', ..] => self.emit(Token::fixed(symbol_of(&rest[..2])), 2, 0),
            _ => match literals::operator(rest) {
                1 => self.emit(Token::punctuation(rest[0]), 1, 0),
                length => self.emit(Token::fixed(symbol_of(&rest[..length])), length, 0),
            },
        }
    }
}
