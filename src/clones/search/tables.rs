//! Marks data tables: long runs of literals, and long runs of rows with one shape.
//!
//! Every row of a table is a renamed copy of every other, so a table would fill the report and cost quadratic time.
//! Only an exact match may start inside one, and not among mere literals; its tokens count for little in the ranking.
//!
//! Both loops avoid branches on the kind of token, which no processor can predict. That saves 2% of a search.

use std::hint::select_unpredictable;

use crate::clones::source::token::{LITERAL, ShapeTrail, Token};

const LEAST_LITERAL_RUN: usize = 32;
const LEAST_REPEATING_RUN: usize = 96;
const LONGEST_ROW: usize = 48;
/// Rows may differ a little: a token of a new shape shortens the run by this much, and does not end it.
const ODD_TOKEN_COST: usize = 4;
/// A run earns no credit beyond this, so that a long table ends as promptly as a short one.
const MOST_CREDIT: usize = LEAST_REPEATING_RUN + 4 * ODD_TOKEN_COST;

/// A row of `min_tokens` or more is a copy of the row before, and not part of a table.
pub fn mark(tokens: &mut [Token], min_tokens: usize) {
    mark_literal_runs(tokens);
    mark_repeating_runs(tokens, LONGEST_ROW.min(min_tokens - 1));
}

fn mark_all(tokens: &mut [Token]) {
    for token in tokens {
        token.set_in_table();
    }
}

/// By shape: literals, and the signs that set them out.
const IS_DATA: [bool; 256] = {
    let mut is_data = [false; 256];
    let mut shape = 0;
    while shape < is_data.len() {
        is_data[shape] =
            matches!(shape as u8, LITERAL | b',' | b'-' | b':' | b'{' | b'}' | b'[' | b']' | b'(' | b')');
        shape += 1;
    }
    is_data
};

fn mark_literal_runs(tokens: &mut [Token]) {
    let mut run = 0;
    for at in 0..tokens.len() {
        run = (run + 1) * usize::from(IS_DATA[usize::from(tokens[at].shape)]);
        if run == LEAST_LITERAL_RUN {
            mark_all(&mut tokens[at + 1 - run..=at]);
        } else if run > LEAST_LITERAL_RUN {
            tokens[at].set_in_table();
        }
    }
}

/// A token repeats if it and the three before it have the shapes of four tokens at most a row earlier.
fn mark_repeating_runs(tokens: &mut [Token], longest_row: usize) {
    #[derive(Clone, Copy, Default)]
    struct Sighting {
        trail: ShapeTrail,
        at: u32,
    }
    let mut last_seen = [Sighting::default(); ShapeTrail::SLOTS];
    let mut trail = ShapeTrail::default();
    let mut run = 0usize;
    for at in 0..tokens.len() {
        trail.push(tokens[at]);
        let seen = std::mem::replace(&mut last_seen[trail.slot()], Sighting { trail, at: at as u32 });
        let repeats = (seen.trail == trail) & (at - seen.at as usize <= longest_row);
        let was_table = run >= LEAST_REPEATING_RUN;
        run = select_unpredictable(repeats, (run + 1).min(MOST_CREDIT), run.saturating_sub(ODD_TOKEN_COST));
        if run >= LEAST_REPEATING_RUN && repeats {
            let unmarked = if was_table { 1 } else { LEAST_REPEATING_RUN };
            mark_all(&mut tokens[at + 1 - unmarked..=at]);
        }
    }
}
