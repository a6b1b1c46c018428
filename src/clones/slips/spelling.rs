//! Tokens together with their text, and the words that a name is made of.

use std::ops::Range;

use crate::clones::source::token::Token;

#[derive(Clone, Copy)]
pub(crate) struct Spelt<'a> {
    pub tokens: &'a [Token],
    pub spans: &'a [Range<usize>],
    pub text: &'a str,
}

impl<'a> Spelt<'a> {
    pub fn name(&self, at: usize) -> &'a str {
        self.text.get(self.spans[at].clone()).unwrap_or_default()
    }
}

/// Whether a word of `name` begins or ends at the byte `at`, as in `min_x`, `minX` and `x1`.
fn is_word_edge(name: &[u8], at: usize) -> bool {
    let (Some(&before), Some(&after)) = (name[..at].last(), name.get(at)) else { return true };
    let is_sign = |byte: u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
    is_sign(before)
        || is_sign(after)
        || before.is_ascii_lowercase() && after.is_ascii_uppercase()
        || before.is_ascii_digit() != after.is_ascii_digit()
}

/// How one name becomes another: some whole words change, and those around them stay.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub before: &'a str,
    pub old: &'a str,
    pub new: &'a str,
    pub after: &'a str,
}

impl<'a> Change<'a> {
    pub fn between(old: &'a str, new: &'a str) -> Self {
        let (a, b) = (old.as_bytes(), new.as_bytes());
        let is_edge = |in_a: usize, in_b: usize| {
            is_word_edge(a, in_a)
                && is_word_edge(b, in_b)
                && old.is_char_boundary(in_a)
                && new.is_char_boundary(in_b)
        };
        let mut prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        while !is_edge(prefix, prefix) {
            prefix -= 1;
        }
        let mut suffix =
            a[prefix..].iter().rev().zip(b[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
        while !is_edge(a.len() - suffix, b.len() - suffix) {
            suffix -= 1;
        }
        Self {
            before: &old[..prefix],
            old: &old[prefix..old.len() - suffix],
            new: &new[prefix..new.len() - suffix],
            after: &old[old.len() - suffix..],
        }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.old.eq_ignore_ascii_case(other.old) && self.new.eq_ignore_ascii_case(other.new)
    }

    /// What `name` has in the place of the words that change, if it has the words around them.
    pub fn filling<'b>(&self, name: &'b str) -> Option<&'b str> {
        name.strip_prefix(self.before)?.strip_suffix(self.after)
    }

    /// The name with `words` in that place, in the letter case that the place has.
    pub fn filled_with(&self, words: &str) -> String {
        format!("{}{}{}", self.before, in_case_of(self.old, words), self.after)
    }
}

fn in_case_of(model: &str, words: &str) -> String {
    let has_lower = |text: &str| text.bytes().any(|byte| byte.is_ascii_lowercase());
    let mut cased = words.to_owned();
    if model.len() > 1 && !has_lower(model) {
        cased.make_ascii_uppercase();
    } else if !has_lower(words) {
        cased.make_ascii_lowercase();
    }
    match cased.get_mut(..1) {
        Some(first) if model.starts_with(|c: char| c.is_ascii_uppercase()) => first.make_ascii_uppercase(),
        Some(first) => first.make_ascii_lowercase(),
        None => {}
    }
    cased
}

/// `name` with `new` for its words `old`, if it has them.
pub(super) fn with_words_replaced(name: &str, old: &str, new: &str) -> Option<String> {
    let bytes = name.as_bytes();
    let start = (0..=bytes.len().checked_sub(old.len())?).find(|&start| {
        let end = start + old.len();
        bytes[start..end].eq_ignore_ascii_case(old.as_bytes())
            && is_word_edge(bytes, start)
            && is_word_edge(bytes, end)
    })?;
    let end = start + old.len();
    let change =
        Change { before: name.get(..start)?, old: name.get(start..end)?, new, after: name.get(end..)? };
    Some(change.filled_with(new))
}
