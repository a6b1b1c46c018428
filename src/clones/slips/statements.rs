//! Splits code into statements, roughly: at the start of each line and after each semicolon.

use std::ops::Range;

use crate::clones::source::token::{Token, mixed};

#[derive(Clone, Copy, Default)]
pub(super) struct Statement {
    start: u32,
    end: u32,
    /// A hash of its tokens' shapes.
    pub shape: u64,
}

impl Statement {
    pub fn tokens(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) fn split(tokens: &[Token]) -> Vec<Statement> {
    let mut end = 0;
    let statement = |tokens: &[Token]| {
        let start = end;
        end += tokens.len() as u32;
        Statement { start, end, shape: tokens.iter().map(|token| 1 + u64::from(token.shape)).fold(0, mixed) }
    };
    tokens.chunk_by(|token, next| token.shape != b';' && next.indent().is_none()).map(statement).collect()
}

/// The tokens of some statements in a row.
pub(super) fn tokens_of(statements: &[Statement]) -> Range<usize> {
    statements[0].tokens().start..statements[statements.len() - 1].tokens().end
}
