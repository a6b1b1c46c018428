//! A group of copies in terms of tokens, before it is put in terms of lines for the report.

use std::ops::Range;

use super::chain::Chain;
use super::likeness::Likeness;

/// A copy of a group's model.
pub struct Member {
    pub file: u32,
    /// The first side is the model's, and the second is this copy's.
    pub chain: Chain,
    pub likeness: Likeness,
}

impl Member {
    /// The copy's tokens in its own file.
    pub fn tokens(&self) -> Range<usize> {
        self.chain.in_b()
    }
}

pub struct TokenGroup {
    /// The first is the model, as a copy of itself.
    pub members: Vec<Member>,
}
