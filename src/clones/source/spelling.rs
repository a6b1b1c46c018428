//! Tokens together with their text, for the few steps that need to spell a name.

use std::ops::Range;

use super::token::Token;

#[derive(Clone, Copy)]
pub(crate) struct TokenText<'a> {
    pub tokens: &'a [Token],
    pub spans: &'a [Range<usize>],
    pub text: &'a str,
}

impl<'a> TokenText<'a> {
    pub fn name(&self, at: usize) -> &'a str {
        self.text.get(self.spans[at].clone()).unwrap_or_default()
    }
}
