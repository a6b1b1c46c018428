//! Weighs a name that a renaming left as it was: overlooked, or meant?
//!
//! Most are meant, because the original used one spelling for two things: a label and a variable, say, or fields of
//! two types. The weights were set by reading the suspects of a dozen mature projects, and against planted slips.

use std::ops::Range;

use super::suspect::{Cause, Suspect};
use crate::clones::source::Source;
use crate::clones::source::category::Category;
use crate::clones::source::roles::{Role, role};
use crate::clones::source::spelling::TokenText;
use crate::clones::source::token::{NAME, Token};
use crate::clones::source::words;

/// For two uses renamed and one missed, in part of a function.
const BASE: i32 = 30;
const LEAST_SCORE: i32 = 50;

const FOR_EACH_FURTHER_USE: i32 = 8;
/// A whole function was copied, and not just written alike.
const FOR_WHOLE_DEFINITION: i32 = 35;
/// The two names share a word, as `rx_ring` and `tx_ring` do, or are as short as `x` and `y`.
const FOR_RELATED_NAMES: i32 = 10;

const AGAINST_SECOND_MISS: i32 = 25;
/// Other edits show that someone went through the copy with care.
const AGAINST_EACH_CONFLICT: i32 = 8;
const AGAINST_EACH_GAP: i32 = 16;
/// The function uses the old name outside the copy too.
const AGAINST_KNOWN_NAME: i32 = 15;
/// No renamed field belongs to the same thing.
const AGAINST_OTHER_OWNER: i32 = 15;
/// Functions are chosen, where variables are renamed.
const AGAINST_CALL: i32 = 20;
/// Tests vary one thing at a time on purpose.
const AGAINST_TEST: i32 = 12;

pub(super) struct Evidence<'a> {
    pub source: &'a Source,
    pub copy: Range<usize>,
    /// The uses in the copy that kept the old name, and those that have the new one.
    pub missed: Vec<usize>,
    pub renamed: Vec<usize>,
    pub other_conflicts: usize,
    pub gaps: usize,
}

impl Evidence<'_> {
    /// The score as far as tokens show, unless the suspect is surely not worth reading.
    pub fn score(&self) -> Option<u8> {
        let tokens = &self.source.tokens[..];
        let category = self.source.category_of(self.copy.clone());
        let is_use = |&at: &usize| is_value(tokens, at) && !self.is_in_signature(at);
        let renames_value = self.renamed.iter().any(|&at| is_value(tokens, at));
        // Rows of one shape are alike by chance, unless they make up a whole function, as a test's assertions do.
        let is_data = self.source.category == Category::Data
            || category == Category::Data && !self.is_whole_definition();
        if is_data || !self.missed.iter().all(is_use) || !renames_value {
            return None;
        }
        let found = self.missed[0];
        let is_call = tokens.get(found + 1).is_some_and(|next| next.shape == b'(');
        let weights = [
            (self.renamed.len().min(6) - 2, FOR_EACH_FURTHER_USE),
            (self.is_whole_definition().into(), FOR_WHOLE_DEFINITION),
            (self.missed.len() - 1, -AGAINST_SECOND_MISS),
            (self.other_conflicts.min(10), -AGAINST_EACH_CONFLICT),
            (self.gaps.min(10), -AGAINST_EACH_GAP),
            (self.is_known_outside().into(), -AGAINST_KNOWN_NAME),
            (self.has_other_owner().into(), -AGAINST_OTHER_OWNER),
            (is_call.into(), -AGAINST_CALL),
            (matches!(category, Category::Test | Category::Data).into(), -AGAINST_TEST),
        ];
        let score = BASE + weights.iter().map(|&(times, weight)| times as i32 * weight).sum::<i32>();
        (score + FOR_RELATED_NAMES >= LEAST_SCORE).then_some(score as u8)
    }

    fn definitions(&self) -> impl Iterator<Item = Range<usize>> {
        self.source.outline.around(self.missed[0])
    }

    /// Whether the copy holds nearly all of a definition that holds the suspect and the renamed uses.
    fn is_whole_definition(&self) -> bool {
        let holds_uses = |definition: &Range<usize>| self.renamed.iter().all(|at| definition.contains(at));
        self.definitions().filter(holds_uses).any(|definition| {
            let held = definition.end.min(self.copy.end) - definition.start.max(self.copy.start);
            held * 5 >= definition.len() * 4 && definition.len() * 2 >= self.copy.len()
        })
    }

    fn is_known_outside(&self) -> bool {
        let tokens = &self.source.tokens;
        let found = self.missed[0];
        let Some(function) = self.definitions().find(|around| around.len() >= self.copy.len()) else {
            return false;
        };
        let is_same =
            |at: usize| tokens[at].symbol == tokens[found].symbol && role(tokens, at) == role(tokens, found);
        function.filter(|at| !self.copy.contains(at)).any(is_same)
    }

    fn has_other_owner(&self) -> bool {
        let tokens = &self.source.tokens;
        let owner = |at: usize| tokens[at.saturating_sub(2)].symbol;
        let found = self.missed[0];
        role(tokens, found) == Role::Field && self.renamed.iter().all(|&at| owner(at) != owner(found))
    }

    /// Whether the token is in the head of a function, up to the end of its parameters.
    fn is_in_signature(&self, at: usize) -> bool {
        const LONGEST_SIGNATURE: usize = 100;
        let Some(definition) = self.source.outline.around(at).next() else { return false };
        let before = &self.source.tokens[definition.start..at];
        // `items.each(|item| {` begins a block too, but declares no `items`.
        let has_member = at + 2 < definition.end && role(&self.source.tokens, at + 2) == Role::Field;
        before.len() < LONGEST_SIGNATURE
            && !has_member
            && !before.iter().any(|token| matches!(token.shape, b')' | b'{' | b'='))
    }
}

/// Whether the name is a variable or a field, as opposed to a type, a label or an element's tag.
fn is_value(tokens: &[Token], at: usize) -> bool {
    match role(tokens, at) {
        Role::Tag | Role::Keyword => return false,
        Role::Field => return true,
        Role::Variable => {}
    }
    let shape = |offset: isize| tokens.get(at.wrapping_add_signed(offset)).map(|token| token.shape);
    let starts_line = |at: usize| tokens.get(at).is_none_or(|token| token.indent().is_some());
    // A macro such as `container_of(p, struct s, member)` takes a type and then one of its fields.
    let follows_type = at >= 3 && shape(-1) == Some(b',') && role(tokens, at - 2) == Role::Tag;
    let is_type = follows_type
        || shape(1) == Some(NAME) && !starts_line(at + 1)
        || tokens[..at].last().is_some_and(|&before| words::BEFORE_NO_VALUE.has(before));
    let opens_element = shape(-1) == Some(b'<') && (starts_line(at - 1) || shape(1) == Some(b'>'));
    let closes_element = shape(-1) == Some(b'/') && shape(-2) == Some(b'<');
    let is_label =
        shape(1) == Some(b':') && (starts_line(at) || matches!(shape(-1), Some(b'{' | b',' | b'(')));
    let is_symbol = shape(-1) == Some(b':') && matches!(shape(-2), Some(b',' | b'(' | b':'));
    !(is_type || opens_element || closes_element || is_label || is_symbol)
}

/// Types and constants are chosen from those that exist, where variables are renamed.
fn is_named_as_type_or_constant(name: &str) -> bool {
    let bits = name
        .trim_start_matches(['_', 'u', 'i', 's', 'f'])
        .trim_start_matches("nt")
        .trim_start_matches("loat");
    let is_built_in =
        ["8", "16", "32", "64", "128"].contains(&bits) || ["usize", "isize", "str", "int"].contains(&name);
    is_built_in || name.ends_with("_t") || name.len() > 1 && name.starts_with(char::is_uppercase)
}

/// Whether two names begin or end with the same word, as `min_x` and `min_y` or `le16` and `le32` do.
fn share_a_word(one: &str, other: &str) -> bool {
    let is_same_word = |&a: &u8, &b: &u8| {
        a.is_ascii_alphabetic() && b.is_ascii_lowercase() || a.is_ascii_digit() && b.is_ascii_digit()
    };
    let words =
        |name| str::as_bytes(name).chunk_by(is_same_word).filter(|word| word[0].is_ascii_alphanumeric());
    words(one).next() == words(other).next() || words(one).next_back() == words(other).next_back()
}

/// Whether the suspect is what an assertion expects: its last argument.
fn is_expected_value(code: TokenText, at: usize) -> bool {
    const LONGEST_ASSERTION: usize = 60;
    let tokens = code.tokens;
    let ends_statement =
        |at: usize| tokens.get(at).is_none_or(|token| token.indent().is_some() || token.shape == b';');
    let is_last = ends_statement(at + 1) || tokens[at + 1].shape == b')' && ends_statement(at + 2);
    let Some(start) = (at.saturating_sub(LONGEST_ASSERTION)..at).rfind(|&at| tokens[at].indent().is_some())
    else {
        return false;
    };
    let is_assertion = |at| {
        ["assert", "expect", "require"].iter().any(|word| code.name(at).to_lowercase().starts_with(word))
    };
    let has_other_argument = (start..at).any(|at| [",", "==", ")"].contains(&code.name(at)));
    is_last && has_other_argument && (start..at.min(start + 3)).any(is_assertion)
}

/// The score once the names' spelling is known too, unless the suspect is not worth reading.
pub(crate) fn final_score(suspect: &Suspect, code: TokenText) -> Option<u8> {
    if suspect.cause != Cause::Renaming {
        return Some(suspect.score);
    }
    let (found, expected) = (code.name(suspect.found), code.name(suspect.adapted[0]));
    let is_field = role(code.tokens, suspect.found) == Role::Field;
    // A test may expect the old constant of a new input. It cannot mean a variable that only the original sets.
    let is_assigned = |&at: &usize| code.tokens.get(at + 1).is_some_and(|next| next.shape == b'=');
    let is_local = !is_field && suspect.adapted.iter().any(is_assigned);
    if is_named_as_type_or_constant(found) && !is_field || is_expected_value(code, suspect.found) && !is_local
    {
        return None;
    }
    let are_related = share_a_word(found, expected) || found.len().max(expected.len()) <= 2;
    let score = i32::from(suspect.score) + if are_related { FOR_RELATED_NAMES } else { 0 };
    (score >= LEAST_SCORE).then_some(score.min(100) as u8)
}
