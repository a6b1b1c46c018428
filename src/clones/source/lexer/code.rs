//! Reads code: names, numbers, operators and comments, to the end of the text or of an embedded piece.

use memchr::memmem;

use super::cursor::Lexer;
use super::lexicon::Class;
use crate::clones::source::token::{LITERAL, NAME, Token, symbol_of};
use crate::text::language::literals;
use crate::text::language::{Embedding, Quirk};

/// What ends a piece of embedded code.
struct Closer<'a> {
    bytes: &'a [u8],
    /// The brackets of the closer's kind that are open within the piece.
    open_brackets: usize,
}

impl Closer<'_> {
    /// Must see each piece of punctuation once.
    fn ends_at(&mut self, rest: &[u8]) -> bool {
        match (self.bytes[0], rest[0]) {
            (b'}', b'{') | (b')', b'(') => self.open_brackets += 1,
            (b'}', b'}') | (b')', b')') if self.open_brackets > 0 => self.open_brackets -= 1,
            _ => return rest.starts_with(self.bytes),
        }
        false
    }
}

impl<'a> Lexer<'a> {
    pub(super) fn code(&mut self) {
        self.code_until(None);
    }

    /// Reads code from here to `close`, and stops before it. Returns false if the text ends first.
    pub(super) fn code_before(&mut self, close: &[u8]) -> bool {
        self.code_until(Some(Closer { bytes: close, open_brackets: 0 }))
    }

    /// Reads the code of `embedding`, whose opener has been read, and stops before its closer.
    pub(super) fn embedded_code(&mut self, embedding: &Embedding, end: usize) -> bool {
        self.within(self.lexicon.code(), end, |lexer| lexer.code_before(embedding.close.as_bytes()))
    }

    fn code_until(&mut self, mut closer: Option<Closer>) -> bool {
        let classes = &self.lexicon.classes;
        while let Some(&byte) = self.text.get(self.at) {
            let class = classes[usize::from(byte)];
            if class == Class::Space {
                self.at += 1;
                continue;
            }
            let rest = self.rest();
            match class {
                Class::Newline => self.newline(),
                _ if self.line_start.is_some()
                    && self.lexicon.may_be_skipped[usize::from(byte)]
                    && self.import_or_comment(rest) => {}
                Class::Name => self.word_or_prefixed_string(rest),
                Class::Digit => self.number(rest),
                _ if closer.as_mut().is_some_and(|closer| closer.ends_at(rest)) => return true,
                Class::Sign => self.sign(),
                Class::Delimiter if self.comment(closer.as_ref().map(|closer| closer.bytes)) => {}
                Class::Delimiter if self.string(0) || self.odd_literal(rest) => {}
                _ => self.punctuation(rest),
            }
        }
        false
    }

    #[inline]
    pub(super) fn newline(&mut self) {
        self.at += 1;
        self.line_start = Some(self.at);
        if !self.here_tags.is_empty() {
            self.here_documents();
        }
    }

    /// Passes over what begins a line, if that makes no tokens.
    fn import_or_comment(&mut self, rest: &[u8]) -> bool {
        if self.lexicon.language.is_whole_line_comment(rest) {
            self.emit_comment(literals::line(rest));
            return true;
        }
        let Some(length) = self.lexicon.import_length(rest) else { return false };
        self.out.first_import.get_or_insert(self.at);
        self.skip(length);
        true
    }

    #[inline]
    pub(super) fn word_length(&self, rest: &[u8]) -> usize {
        let classes = &self.lexicon.classes;
        let is_inside = |byte: u8| matches!(classes[usize::from(byte)], Class::Name | Class::Digit);
        rest.iter().position(|&byte| !is_inside(byte)).unwrap_or(rest.len())
    }

    #[inline(always)]
    pub(super) fn word(&mut self, word: &[u8]) {
        let token = self.renamable(NAME, word);
        self.emit(*self.lexicon.reserved.get(&token.symbol).unwrap_or(&token), word.len());
    }

    #[inline]
    fn word_or_prefixed_string(&mut self, rest: &[u8]) {
        let length = self.word_length(rest);
        let may_be_prefix = matches!(rest.get(length), Some(b'"' | b'\'' | b'#'));
        if !(may_be_prefix && self.prefixed_string(length)) {
            self.word(&rest[..length]);
        }
    }

    #[inline]
    pub(super) fn number(&mut self, rest: &[u8]) {
        let length = literals::number(rest, self.lexicon.has(Quirk::DigitSeparators));
        self.emit(self.renamable(LITERAL, &rest[..length]), length);
    }

    /// `closer` is that of the embedded code being read.
    pub(super) fn comment(&mut self, closer: Option<&[u8]>) -> bool {
        let lexicon = self.lexicon;
        let rest = self.rest();
        let starts_word = self.byte_before().is_none_or(|byte| byte.is_ascii_whitespace());
        if lexicon.has(Quirk::CommentsStartWords) && !starts_word {
            return false;
        }
        if let Some((open, close)) = lexicon.block_comment_at(rest) {
            // As Ruby's `=end` must begin a line, so must its `=begin`.
            let is_placed = close[0] != b'\n' || self.byte_before().is_none_or(|byte| byte == b'\n');
            return is_placed && self.block_comment(open, close);
        }
        if !lexicon.language.line_comments.iter().any(|open| rest.starts_with(open.as_bytes())) {
            return false;
        }
        let ends_rule = matches!(self.byte_before(), Some(b';' | b'{' | b'}' | b','));
        if lexicon.has(Quirk::BareUrls) && !starts_word && !ends_rule {
            return false;
        }
        let line = &rest[..literals::line(rest)];
        // `?>` and `%>` end a comment, where `}` does not.
        let tag = closer.filter(|closer| closer.ends_with(b">")).and_then(|tag| memmem::find(line, tag));
        self.emit_comment(tag.unwrap_or(line.len()));
        true
    }

    fn block_comment(&mut self, open: &[u8], close: &[u8]) -> bool {
        let nests = self.lexicon.has(Quirk::NestedComments);
        let Some(length) = self.look_for_end(|rest| literals::block_comment(rest, open, close, nests)) else {
            return false;
        };
        // `lib/*.jar` and a quoted `<!--` open nothing, though some later comment's end would close them.
        let body = &self.rest()[open.len()..length];
        let is_glob = open == b"/*" && (self.follows_word() || self.byte_before() == Some(b'*'));
        let is_mentioned = matches!(self.byte_before(), Some(b'`' | b'"' | b'\''));
        let is_doubtful = (is_glob || is_mentioned) && !body[0].is_ascii_whitespace();
        if is_doubtful && body.contains(&b'\n') {
            self.waste(length);
            return false;
        }
        self.emit_comment(length);
        true
    }

    fn odd_literal(&mut self, rest: &'a [u8]) -> bool {
        let lexicon = self.lexicon;
        let length = match rest[0] {
            b'\'' if lexicon.has(Quirk::LoneQuotes) => literals::rust_character(rest),
            b'/' if lexicon.has(Quirk::RegexLiterals) => {
                let closes_tag = self.byte_before() == Some(b'<');
                if self.follows_value() || closes_tag { None } else { literals::regex(rest) }
            }
            b'<' if lexicon.has(Quirk::Jsx) => return !self.follows_value() && self.jsx(),
            b'<' if lexicon.has(Quirk::HereDocuments) => {
                let Some((length, tag)) = literals::here_document_opener(rest) else { return false };
                self.here_tags.push(tag);
                Some(length)
            }
            _ => None,
        };
        let Some(length) = length else { return false };
        self.literal(length);
        true
    }

    #[inline(always)]
    pub(super) fn punctuation(&mut self, rest: &[u8]) {
        match rest {
            // A line continuation is layout.
            [b'\\', b'\n' | b'\r', ..] => self.at += 1,
            // An escaped quote opens no string, and an escaped backslash escapes no quote.
            [b'\\', b'"' | b'\'' | b'`' | b'\\', ..] => self.emit(Token::fixed(symbol_of(&rest[..2])), 2),
            _ => match literals::operator(rest) {
                1 => self.sign(),
                length => self.emit(Token::fixed(symbol_of(&rest[..length])), length),
            },
        }
    }

    /// Emits the next byte, which must be ASCII, whatever follows it.
    #[inline(always)]
    pub(super) fn sign(&mut self) {
        self.emit(Token::punctuation(self.text[self.at]), 1);
    }

    pub(super) fn plain_tokens(&mut self) {
        while self.at < self.text.len() {
            self.plain_token();
        }
    }

    /// Emits the next word, number or operator, and takes nothing for a string or a comment.
    pub(super) fn plain_token(&mut self) {
        let rest = self.rest();
        match self.lexicon.classes[usize::from(rest[0])] {
            Class::Space => self.at += 1,
            Class::Newline => self.newline(),
            Class::Name => self.word(&rest[..self.word_length(rest)]),
            Class::Digit => self.number(rest),
            Class::Delimiter | Class::Punctuation | Class::Sign => self.punctuation(rest),
        }
    }
}
