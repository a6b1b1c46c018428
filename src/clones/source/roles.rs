//! What a name does where it stands, as far as the tokens beside it show.

use crate::clones::source::token::Token;
use crate::clones::source::words;

/// A field, a type tag or a keyword argument is not the variable that is spelt like it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Variable,
    Field,
    Tag,
    Keyword,
}

pub fn role(tokens: &[Token], at: usize) -> Role {
    let Some(&before) = tokens[..at].last() else { return Role::Variable };
    let is_assigned = tokens.get(at + 1).is_some_and(|after| after.shape == b'=');
    if before.shape == b'.' || words::ARROW.has(before) {
        Role::Field
    } else if words::TAGS.has(before) {
        Role::Tag
    } else if is_assigned && matches!(before.shape, b'(' | b',') {
        Role::Keyword
    } else {
        Role::Variable
    }
}
