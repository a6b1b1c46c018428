//! Finds a statement that repeats the one before with one name changed, but for its last use:
//!
//! ```c
//! if (s->audio) close(s->audio);
//! if (s->video) close(s->audio);
//! ```
//!
//! Only pairs are suspected. In runs of three or more, nine odd names in ten were meant.

use std::ops::Range;

use super::statements::{Statement, tokens_of};
use super::suspect::{Cause, Suspect};
use crate::clones::source::roles::{Role, role};
use crate::clones::source::spelling::TokenText;
use crate::clones::source::token::{LITERAL, NAME};
use crate::clones::source::words;

/// What is repeated may be a few statements, such as a condition and its body. That is called a row.
const MOST_STATEMENTS_IN_ROW: usize = 4;
/// Longer rows are copies that the search finds.
const LONGEST_ROW: usize = 60;
/// A field that could be meant is used within this many tokens.
const REACH: usize = 2000;
const SCORE: u8 = 60;

pub(super) fn find(file: u32, code: TokenText, statements: &[Statement]) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for period in 1..=MOST_STATEMENTS_IN_ROW {
        let repeats =
            |at: usize| statements.get(at).is_some_and(|own| own.shape == statements[at - period].shape);
        // How many statements in a row have had the shape of the one a period before.
        let mut repeated = 0;
        for end in period + 1..=statements.len() {
            repeated = if repeats(end - 1) { repeated + 1 } else { 0 };
            if repeated != period || (end..end + period).all(repeats) {
                continue;
            }
            let (original, copy) = statements[end - 2 * period..end].split_at(period);
            let has_shorter_period =
                period > 1 && copy.iter().all(|statement| statement.shape == copy[0].shape);
            let first = code.tokens[copy[0].tokens().start];
            let is_statement = (first.shape == NAME || first.is_reserved() || period > 1) && !first.in_text();
            if is_statement && !has_shorter_period {
                suspects.extend(half_renamed(file, code, tokens_of(original), tokens_of(copy)));
            }
        }
    }
    suspects
}

/// Whether one name holds the other. `max_width = width` derives one thing from another, and is no slip.
fn is_derived(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(str::to_lowercase);
    one.contains(&other) || other.contains(&one)
}

fn half_renamed(file: u32, code: TokenText, original: Range<usize>, copy: Range<usize>) -> Option<Suspect> {
    let tokens = code.tokens;
    let symbol = |at: usize| tokens[at].symbol;
    let pairs = || original.clone().zip(copy.clone());
    let mut changes = pairs().filter(|&(a, b)| symbol(a) != symbol(b));
    let (before, changed) = changes.next().filter(|_| copy.len() <= LONGEST_ROW)?;
    let (old, new) = (symbol(before), symbol(changed));
    if tokens[changed].shape == LITERAL || !changes.all(|(a, b)| symbol(a) == old && symbol(b) == new) {
        return None;
    }
    let mut kept = pairs().filter(|&(_, b)| symbol(b) == old);
    let (counterpart, found) = kept.next().filter(|&(_, b)| b > changed && kept.next().is_none())?;
    if role(tokens, found) != role(tokens, changed) || original.clone().any(|at| symbol(at) == new) {
        return None;
    }
    let could_be_meant = match role(tokens, found) {
        Role::Field => {
            let owner = |at: usize| symbol(at.saturating_sub(2));
            let mut near = copy.start.saturating_sub(REACH)..tokens.len().min(copy.start + REACH);
            near.any(|at| symbol(at) == new && owner(at) == owner(found))
        }
        // Elsewhere than under a condition, one variable is often made from another.
        Role::Variable => words::CONDITIONS.has(tokens[copy.start]),
        Role::Tag | Role::Keyword => false,
    };
    (could_be_meant && !is_derived(code.name(found), code.name(changed))).then(|| Suspect {
        cause: Cause::Pattern,
        file,
        copy,
        found,
        adapted: vec![changed],
        original_file: file,
        original,
        counterpart,
        score: SCORE,
    })
}
