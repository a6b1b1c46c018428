//! The lexer's place in a text, and its output, which it can take back to an earlier place.

use std::ops::Range;

use super::lexicon::Lexicon;
use crate::clones::source::token::{Shape, Token, symbol_of};
use crate::text::language::Quirk;

/// Embedded code may nest this deep, which bounds the stack.
const DEEPEST: u32 = 100;
/// Attempts that fail may read the text this many times over, which keeps the lexer linear.
const SPARE_PASSES: usize = 16;
/// After that, an attempt sees only this many bytes.
const SHORT_SIGHT: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Comment {
    pub bytes: Range<usize>,
    pub tokens_before: usize,
}

/// The pieces of a text, in order.
#[derive(Debug, Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    /// The bytes of each token.
    pub spans: Vec<Range<usize>>,
    pub comments: Vec<Comment>,
    /// Where the first import statement begins.
    pub first_import: Option<usize>,
    /// How many more bytes may be read in vain.
    allowance: usize,
}

impl Lexed {
    pub(super) fn reset(&mut self, text_len: usize) {
        self.tokens.clear();
        self.spans.clear();
        self.comments.clear();
        self.first_import = None;
        self.allowance = SPARE_PASSES * text_len;
    }
}

/// A place to go back to.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    at: usize,
    line_start: Option<usize>,
    tokens: usize,
    comments: usize,
}

pub(super) struct Lexer<'a> {
    /// From the start of the file to the end of the part being read.
    pub text: &'a [u8],
    pub lexicon: &'static Lexicon,
    pub out: &'a mut Lexed,
    pub at: usize,
    /// Where the line began, until it has a token.
    pub line_start: Option<usize>,
    /// The tags of the here-documents that begin on the next line.
    pub here_tags: Vec<&'a [u8]>,
    /// The tokens before this one belong to whatever the present code is embedded in.
    first_token: usize,
    depth: u32,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], lexicon: &'static Lexicon, out: &'a mut Lexed) -> Self {
        let first_token = out.tokens.len();
        Self { text, lexicon, out, at: 0, line_start: Some(0), here_tags: Vec::new(), first_token, depth: 0 }
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub fn byte_before(&self) -> Option<u8> {
        self.text[..self.at].last().copied()
    }

    pub fn follows_word(&self) -> bool {
        self.byte_before().is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
    }

    pub fn previous(&self) -> Option<Token> {
        self.out.tokens[self.first_token..].last().copied()
    }

    /// Whether an operator must come next, as opposed to the start of an expression.
    pub fn follows_value(&self) -> bool {
        self.previous().is_some_and(|token| token.is_parameter() || token.is_closer())
    }

    #[inline(always)]
    pub fn emit(&mut self, mut token: Token, length: usize) {
        if let Some(start) = self.line_start.take() {
            token.set_indent(indentation(&self.text[start..self.at]));
        }
        self.out.tokens.push(token);
        self.out.spans.push(self.at..self.at + length);
        self.at += length;
    }

    /// A name or a literal, unless the language renames nothing.
    #[inline]
    pub fn renamable(&self, shape: Shape, text: &[u8]) -> Token {
        if self.lexicon.has(Quirk::Verbatim) {
            Token::fixed(symbol_of(text))
        } else {
            Token::parameter(shape, text)
        }
    }

    pub fn emit_comment(&mut self, length: usize) {
        let comment = Comment { bytes: self.at..self.at + length, tokens_before: self.out.tokens.len() };
        self.out.comments.push(comment);
        self.skip(length);
    }

    /// Passes over bytes that make no token.
    pub fn skip(&mut self, length: usize) {
        if let Some(last) = memchr::memrchr(b'\n', &self.rest()[..length]) {
            self.line_start = Some(self.at + last + 1);
        }
        self.at += length;
    }

    /// Marks the tokens from `first` on as prose or data.
    pub fn mark_as_text(&mut self, first: usize) {
        for token in &mut self.out.tokens[first..] {
            token.set_in_text();
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            at: self.at,
            line_start: self.line_start,
            tokens: self.out.tokens.len(),
            comments: self.out.comments.len(),
        }
    }

    pub fn go_back(&mut self, checkpoint: Checkpoint) {
        self.waste(self.at - checkpoint.at);
        self.at = checkpoint.at;
        self.line_start = checkpoint.line_start;
        self.out.tokens.truncate(checkpoint.tokens);
        self.out.spans.truncate(checkpoint.tokens);
        self.out.comments.truncate(checkpoint.comments);
    }

    /// Records that `bytes` were read in vain.
    pub fn waste(&mut self, bytes: usize) {
        self.out.allowance = self.out.allowance.saturating_sub(bytes);
    }

    /// Whether to try anything that may have to be taken back and can itself hold such attempts.
    pub fn may_nest(&self) -> bool {
        self.depth < DEEPEST && self.out.allowance > 0
    }

    /// The part of the rest in which to look for the end of something that may have none.
    pub fn in_sight(&self) -> &'a [u8] {
        let rest = self.rest();
        if self.out.allowance > 0 { rest } else { &rest[..rest.len().min(SHORT_SIGHT)] }
    }

    /// The length that `measure` finds for what begins here.
    pub fn look_for_end(&mut self, measure: impl FnOnce(&'a [u8]) -> Option<usize>) -> Option<usize> {
        let in_sight = self.in_sight();
        let length = measure(in_sight);
        if length.is_none() {
            self.waste(in_sight.len());
        }
        length
    }

    /// Runs `read` on the text up to `end`, as the start of some code in `language`.
    pub fn within<T>(
        &mut self,
        lexicon: &'static Lexicon,
        end: usize,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let text = self.text;
        let outer_language = std::mem::replace(&mut self.lexicon, lexicon);
        let here_tags = std::mem::take(&mut self.here_tags);
        let first_token = std::mem::replace(&mut self.first_token, self.out.tokens.len());
        self.text = &text[..end];
        self.depth += 1;
        let outcome = read(self);
        self.depth -= 1;
        self.text = text;
        self.lexicon = outer_language;
        self.here_tags = here_tags;
        self.first_token = first_token;
        outcome
    }
}

fn indentation(line: &[u8]) -> usize {
    const TAB_COLUMNS: usize = 4;
    let mut columns = 0;
    for byte in line {
        match byte {
            b' ' => columns += 1,
            b'\t' => columns += TAB_COLUMNS,
            _ => break,
        }
    }
    columns
}
