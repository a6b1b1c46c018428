//! Splits code into statements, roughly: at the start of each line and after each semicolon.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::clones::source::token::{MIX, Token};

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
    // Each token is written as if it ended a statement, since a branch on that would often be mispredicted.
    let mut statements = Vec::new();
    let mut block = [Statement::default(); 256];
    let mut current = Statement::default();
    for first in (0..tokens.len()).step_by(block.len()) {
        let mut count = 0;
        for at in first..tokens.len().min(first + block.len()) {
            current.end = at as u32 + 1;
            current.shape =
                current.shape.rotate_left(7) ^ (1 + u64::from(tokens[at].shape)).wrapping_mul(MIX);
            block[count] = current;
            let ends =
                (tokens[at].shape == b';') | tokens.get(at + 1).is_none_or(|next| next.indent().is_some());
            count += usize::from(ends);
            current.start = select_unpredictable(ends, current.end, current.start);
            current.shape = select_unpredictable(ends, 0, current.shape);
        }
        statements.extend_from_slice(&block[..count]);
    }
    statements
}

/// The tokens of some statements in a row.
pub(super) fn tokens_of(statements: &[Statement]) -> Range<usize> {
    statements[0].tokens().start..statements[statements.len() - 1].tokens().end
}
