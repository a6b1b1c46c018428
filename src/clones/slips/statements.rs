//! Splits code into statements, roughly: at the start of each line and after each semicolon.

use std::ops::Range;

use crate::clones::token::{Token, mixed};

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
    let mut statements = Vec::new();
    let mut start = 0;
    for statement in tokens.chunk_by(|last, next| next.indent().is_none() && last.shape != b';') {
        let shape = statement.iter().fold(0, |hash, token| mixed(hash, 1 + u64::from(token.shape)));
        let end = start + statement.len() as u32;
        statements.push(Statement { start, end, shape });
        start = end;
    }
    statements
}

/// The tokens of some statements in a row.
pub(super) fn tokens_of(statements: &[Statement]) -> Range<usize> {
    statements[0].tokens().start..statements[statements.len() - 1].tokens().end
}
