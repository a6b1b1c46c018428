//! Finds the partner of a bracket.

use super::document::Document;
use crate::text::RopeExt;

const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

/// The bracket at or just before `cursor` and its partner, if that lies within `reach` bytes.
pub fn pair_near(document: &Document, cursor: usize, reach: usize) -> Option<[usize; 2]> {
    let text = document.text();
    let is_bracket = |at: usize| text.get_byte(at).is_some_and(|byte| PAIRS.as_flattened().contains(&byte));
    let at = [cursor, cursor.saturating_sub(1)].into_iter().find(|&at| is_bracket(at))?;
    Some([at, partner(document, at, text.byte(at), reach)?])
}

/// The partner that `bracket` has, or would have, at `at`. Brackets in strings and comments pair only with
/// each other, as far as the highlighter knows of them.
pub fn partner(document: &Document, at: usize, bracket: u8, reach: usize) -> Option<usize> {
    let text = document.text();
    let [open, close] = PAIRS.into_iter().find(|pair| pair.contains(&bracket))?;
    let starts_in_prose = document.is_prose(at).unwrap_or(false);
    let mut depth = 1;
    let mut balances = |&(place, byte): &(usize, u8)| {
        let is_of_the_kind = byte == open || byte == close;
        if is_of_the_kind && document.is_prose(place).is_none_or(|in_prose| in_prose == starts_in_prose) {
            depth += if byte == bracket { 1 } else { -1 };
        }
        depth == 0
    };
    let (place, _) = if bracket == open {
        (at + 1..).zip(text.bytes_at(text.floor_char(at + 1))).take(reach).find(&mut balances)?
    } else {
        (0..at).rev().zip(text.bytes_at(at).reversed()).take(reach).find(&mut balances)?
    };
    Some(place)
}
