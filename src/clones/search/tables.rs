//! Marks data tables: long runs of literals, and long runs of rows with one shape.
//!
//! Every row of a table is a renamed copy of every other, so a table would fill the report and cost quadratic time.
//! Only an exact match may start inside one, and not among mere literals; its tokens count for little in the ranking.

use crate::clones::token::{LITERAL, Token};

const LEAST_LITERAL_RUN: usize = 32;
const LEAST_REPEATING_RUN: usize = 96;
const LONGEST_ROW: usize = 48;
/// Rows may differ a little: a token of a new shape shortens the run by this much, and does not end it.
const ODD_TOKEN_COST: usize = 4;

/// A row of `min_tokens` or more is a copy of the row before, and not part of a table.
pub fn mark(tokens: &mut [Token], min_tokens: usize) {
    let longest_row = LONGEST_ROW.min(min_tokens - 1);
    let mut last_seen = [(0, 0); 1024];
    let (mut shapes, mut literal_run, mut repeating_run) = (0u32, 0, 0usize);
    for at in 0..tokens.len() {
        let shape = tokens[at].shape;
        shapes = shapes << 8 | u32::from(shape);
        let slot = &mut last_seen[(shapes.wrapping_mul(0x9E37_79B1) >> 22) as usize];
        let (seen, seen_at) = std::mem::replace(slot, (shapes, at as u32));
        let repeats = seen == shapes && at - seen_at as usize <= longest_row;
        let is_data = matches!(shape, LITERAL | b',' | b'-' | b':' | b'{' | b'}' | b'[' | b']' | b'(' | b')');
        let was_table = (literal_run >= LEAST_LITERAL_RUN, repeating_run >= LEAST_REPEATING_RUN);
        literal_run = if is_data { literal_run + 1 } else { 0 };
        repeating_run = match repeats {
            true => (repeating_run + 1).min(LEAST_REPEATING_RUN + 4 * ODD_TOKEN_COST),
            false => repeating_run.saturating_sub(ODD_TOKEN_COST),
        };
        let fresh = |is_table: bool, was_table: bool, least: usize| if was_table { 1 } else { least } * usize::from(is_table);
        let fresh = fresh(literal_run >= LEAST_LITERAL_RUN, was_table.0, LEAST_LITERAL_RUN).max(fresh(
            repeats && repeating_run >= LEAST_REPEATING_RUN,
            was_table.1,
            LEAST_REPEATING_RUN,
        ));
        tokens[at + 1 - fresh..=at].iter_mut().for_each(Token::set_in_table);
    }
}
