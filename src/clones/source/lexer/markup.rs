//! Reads HTML and the templates that are built on it: PHP pages, Vue, Svelte, ERB and EJS.
//!
//! Scripts, styles and a template's own code go to their languages. Of the rest only comments and the values of
//! attributes can span lines, so nothing in a page's text can hide what follows it.

use memchr::{memchr, memchr_iter, memmem};

use super::cursor::Lexer;
use super::lexicon::{Class, Lexicon};
use crate::text::language::Quirk;
use crate::text::language::literals;

/// A template of more tokens than this is a page of text if it has next to no code.
const LONG_PAGE: usize = 500;
const TOKENS_TO_ONE_OF_CODE: usize = 10;

impl Lexer<'_> {
    pub(super) fn has_processing_instruction(&self) -> bool {
        memmem::find(self.rest(), b"<?").is_some()
    }

    pub(super) fn markup(&mut self) {
        // Where the tag began whose `>` has not come yet.
        let mut tag = None;
        let page = self.out.tokens.len();
        let mut code_tokens = 0;
        while let Some(&byte) = self.text.get(self.at) {
            let first = self.out.tokens.len();
            if self.lexicon.may_open_embedding[usize::from(byte)] && self.template_code() {
                code_tokens += self.out.tokens.len() - first;
                continue;
            }
            if self.lexicon.classes[usize::from(byte)] == Class::Delimiter && self.comment(None) {
                continue;
            }
            let mut closed = None;
            match byte {
                b'<' if self.rest().get(1).is_some_and(u8::is_ascii_alphabetic) => {
                    tag = Some(self.at);
                    self.sign();
                }
                b'>' if tag.is_some() => {
                    closed = tag.take();
                    self.sign();
                }
                b'"' | b'\'' if self.quoted(byte, tag.is_some()) => continue,
                _ => self.plain_token(),
            }
            if self.lexicon.has(Quirk::Verbatim) {
                self.mark_as_text(first);
            }
            if let Some(tag) = closed {
                let first = self.out.tokens.len();
                self.script_or_style(tag);
                code_tokens += self.out.tokens.len() - first;
            }
        }
        let length = self.out.tokens.len() - page;
        if length > LONG_PAGE && code_tokens * TOKENS_TO_ONE_OF_CODE < length {
            self.mark_as_text(page);
        }
    }

    /// Reads `<?php … ?>`, `{{ … }}` or the like, if one begins here.
    fn template_code(&mut self) -> bool {
        let Some(embedding) = self.lexicon.embedding_at(self.rest()) else { return false };
        if !self.may_nest() && !embedding.open_ended {
            return false;
        }
        let checkpoint = self.checkpoint();
        self.delimiter(&embedding.open);
        if self.embedded_code(embedding, self.text.len()) {
            self.delimiter(&embedding.close);
        } else if !embedding.open_ended {
            self.go_back(checkpoint);
            return false;
        }
        true
    }

    /// Braces are tokens as they are in code. Tags are not, so that code reads the same with them and without.
    fn delimiter(&mut self, delimiter: &str) {
        if delimiter.contains(['<', '>']) {
            return self.skip(delimiter.len());
        }
        for _ in 0..delimiter.len() {
            self.sign();
        }
    }

    /// Reads the value of an attribute, or a quotation that ends on its line.
    fn quoted(&mut self, quote: u8, is_in_tag: bool) -> bool {
        if self.lexicon.has(Quirk::Verbatim) || self.follows_word() {
            return false;
        }
        if is_in_tag && self.byte_before() == Some(b'=') {
            return self.directive(quote) || self.attribute(quote, true);
        }
        /// Looking no further keeps a long line of quotes linear.
        const LONGEST_QUOTATION: usize = 200;
        let mut after = self.rest()[1..].iter().take(LONGEST_QUOTATION);
        let Some(inside) = after.position(|byte| [quote, b'\n', b'<', b'{'].contains(byte)) else {
            return false;
        };
        let is_closed = self.rest()[1 + inside] == quote;
        if is_closed {
            self.literal(inside + 2);
        }
        is_closed
    }

    /// The value of Vue's `:title`, `@click` or `v-if` is code.
    fn directive(&mut self, quote: u8) -> bool {
        const LONGEST_NAME: usize = 80;
        let before = &self.text[self.at.saturating_sub(LONGEST_NAME)..self.at];
        let name = before.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
        let is_directive = matches!(name, [b':' | b'@' | b'#', ..] | [b'v', b'-', ..]);
        if !is_directive || !self.lexicon.has(Quirk::Directives) {
            return false;
        }
        let Some(length) = self.look_for_end(|rest| memchr(quote, &rest[1..])) else { return false };
        self.sign();
        self.embed(self.lexicon.code(), self.at + length);
        self.sign();
        true
    }

    /// Reads the contents of the element that the tag from `tag_start` has just opened, if they are in another language.
    fn script_or_style(&mut self, tag_start: usize) {
        let whole = &self.text[tag_start + 1..self.at];
        let name =
            &whole[..whole.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-').count()];
        let inside = if name.eq_ignore_ascii_case(b"script") {
            "JavaScript"
        } else if name.eq_ignore_ascii_case(b"style") {
            "SCSS"
        } else {
            return;
        };
        let holds_markup = ["template", "text/html", "text/x-"].iter().any(|kind| has_type(whole, kind));
        if whole.ends_with(b"/>") || holds_markup {
            return;
        }
        let Some(length) = self.look_for_end(|rest| closing_tag(rest, name)) else { return };
        let lexicon = if has_type(whole, "json") { Lexicon::text() } else { Lexicon::named(inside) };
        self.embed(lexicon, self.at + length);
    }
}

/// Whether the tag's `type` attribute has `word` in it.
fn has_type(tag: &[u8], word: &str) -> bool {
    let Some(at) = memmem::find(tag, b"type=") else { return false };
    let value = &tag[at..][..literals::line(&tag[at..])];
    let value = value.split(|&byte| byte == b' ').next().unwrap_or_default();
    memmem::find(value, word.as_bytes()).is_some()
}

fn closing_tag(rest: &[u8], name: &[u8]) -> Option<usize> {
    memchr_iter(b'<', rest).find(|&at| {
        let after = rest[at + 1..].strip_prefix(b"/").and_then(|after| after.get(..name.len()));
        after.is_some_and(|after| after.eq_ignore_ascii_case(name))
    })
}
