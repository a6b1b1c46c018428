//! Finds the partner of a bracket.

use super::document::Document;

const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

/// The bracket at or just before `cursor` and its partner, if that lies within `reach` bytes.
pub fn pair_near(document: &Document, cursor: usize, reach: usize) -> Option<[usize; 2]> {
    let text = document.text();
    let is_bracket = |at: usize| text.get_byte(at).is_some_and(|byte| PAIRS.as_flattened().contains(&byte));
    let at = [cursor, cursor.saturating_sub(1)].into_iter().find(|&at| is_bracket(at))?;
    Some([at, partner(document, at, reach)?])
}

/// Brackets in strings and comments pair only with each other.
fn partner(document: &Document, at: usize, reach: usize) -> Option<usize> {
    let text = document.text();
    let bracket = text.byte(at);
    let [open, close] = PAIRS.into_iter().find(|pair| pair.contains(&bracket))?;
    let (mut nesting, dialect) = document.nesting();
    nesting.start_above(text, dialect, at);
    let is_masked = nesting.is_masked(text, at);
    let mut depth = 1;
    let mut balances = |&(place, byte): &(usize, u8)| {
        if (byte == open || byte == close) && nesting.is_masked(text, place) == is_masked {
            depth += if byte == bracket { 1 } else { -1 };
        }
        depth == 0
    };
    let (place, _) = if bracket == open {
        (at + 1..).zip(text.bytes_at(at + 1)).take(reach).find(&mut balances)?
    } else {
        (0..at).rev().zip(text.bytes_at(at).reversed()).take(reach).find(&mut balances)?
    };
    Some(place)
}
