//! Finds a test of the wrong result:
//!
//! ```c
//! p->in = make();  if (!p->in) return;
//! p->out = make(); if (!p->in) return;
//! ```

use std::ops::Range;

use super::statements::Statement;
use super::suspect::{Cause, Suspect};
use crate::clones::source::spelling::TokenText;
use crate::clones::source::token::{LITERAL, NAME, Token};
use crate::clones::source::words;

/// The second assignment comes at most this many statements after the first.
const REACH: usize = 8;
const SCORE_OF_REPEATED_TEST: u8 = 95;
const SCORE_OF_UNTESTED_ALLOCATION: u8 = 80;

/// The result of a call is assigned, and the next statement is a condition.
struct Checked {
    statement: usize,
    whole: Range<usize>,
    target: Range<usize>,
    /// The first name that is called.
    callee: usize,
    condition: Range<usize>,
}

fn checked_at(tokens: &[Token], statements: &[Statement], index: usize) -> Option<Checked> {
    let next = statements.get(index + 1)?.tokens();
    if !tokens[next.start].is_reserved() || !words::CONDITIONS.has(tokens[next.start]) {
        return None;
    }
    let assignment = statements[index].tokens();
    let sign = assignment.clone().find(|&at| tokens[at].shape == b'=' || words::ASSIGNERS.has(tokens[at]))?;
    let callee =
        (sign..assignment.end - 1).find(|&at| tokens[at].shape == NAME && tokens[at + 1].shape == b'(')?;
    // A declaration's type is no part of the target.
    let follows_type = |&at: &usize| {
        let before = tokens[at - 1];
        tokens[at].shape == NAME
            && (matches!(before.shape, NAME | b'*') || before.is_reserved() && !words::ARROW.has(before))
    };
    let start = (assignment.start + 1..sign).rfind(follows_type).unwrap_or(assignment.start);
    let condition = next.start..condition_end(tokens, next.clone());
    (start < sign).then_some(Checked {
        statement: index,
        whole: assignment.start..next.end,
        target: start..sign,
        callee,
        condition,
    })
}

/// What follows the parentheses of `if (…) return;` is not part of the condition.
fn condition_end(tokens: &[Token], statement: Range<usize>) -> usize {
    if tokens.get(statement.start + 1).is_none_or(|token| token.shape != b'(') {
        return statement.end;
    }
    let mut depth = 0;
    for (token, at) in tokens[statement.clone()].iter().zip(statement.clone()) {
        match token.shape {
            b'(' => depth += 1,
            b')' if depth == 1 => return at + 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    statement.end
}

fn are_spelt_alike(a: &[Token], b: &[Token]) -> bool {
    a.iter().map(|token| token.symbol).eq(b.iter().map(|token| token.symbol))
}

fn compare(file: u32, tokens: &[Token], first: &Checked, second: &Checked) -> Option<Suspect> {
    let (old, new) = (&tokens[first.target.clone()], &tokens[second.target.clone()]);
    let condition = &tokens[first.condition.clone()];
    let is_same_block = tokens[first.whole.start].indent() == tokens[second.whole.start].indent();
    if old.len() != new.len()
        || !is_same_block
        || !are_spelt_alike(condition, &tokens[second.condition.clone()])
    {
        return None;
    }
    let mut differences = (0..old.len()).filter(|&at| old[at].symbol != new[at].symbol);
    let changed = differences.next().filter(|&at| old[at].shape == NAME && new[at].shape == NAME)?;
    let tested = condition.windows(old.len()).position(|window| are_spelt_alike(window, old))?;
    let mentions = |tokens: &[Token], name: Token| tokens.iter().any(|token| token.symbol == name.symbol);
    // A call that is given the first result may have changed it, so that it needs testing again.
    let is_passed_on = mentions(&tokens[second.target.end..second.condition.start], old[changed]);
    // Otherwise the first result may be a flag that guards both places.
    let are_siblings = tokens[first.callee].symbol == tokens[second.callee].symbol || old.len() > 1;
    if differences.next().is_some() || mentions(condition, new[changed]) || is_passed_on || !are_siblings {
        return None;
    }
    Some(Suspect {
        cause: Cause::Check,
        file,
        copy: second.whole.clone(),
        found: second.condition.start + tested + changed,
        adapted: vec![second.target.start + changed],
        original_file: file,
        original: first.whole.clone(),
        counterpart: first.condition.start + tested + changed,
        score: SCORE_OF_REPEATED_TEST,
    })
}

/// A field is given new memory, and another field of the same thing is tested for null in its place.
fn untested_allocation(file: u32, code: TokenText, checked: &Checked) -> Option<Suspect> {
    /// Within so many tokens, the field that was tested may turn out to be the next one to be made.
    const SEQUEL: usize = 40;
    let tokens = code.tokens;
    let (field, owner) =
        tokens[checked.target.clone()].split_last().filter(|(_, owner)| !owner.is_empty())?;
    let condition = &tokens[checked.condition.clone()];
    let tested =
        condition.windows(owner.len()).position(|window| are_spelt_alike(window, owner))? + owner.len();
    let other = *condition.get(tested).filter(|other| other.shape == NAME && other.symbol != field.symbol)?;
    let found = checked.condition.start + tested;
    let (before, after) = (tokens[found - owner.len() - 1], &condition[tested + 1..]);
    let is_null_test = match after {
        [close] => before.shape == b'!' && close.shape == b')',
        [_, null, _] => before.shape == b'(' && null.shape == LITERAL && code.name(found + 1) == "==",
        _ => false,
    };
    // Only `if`, a parenthesis and `!` may come before it.
    if !is_null_test || tested - owner.len() > 3 {
        return None;
    }
    let callee = code.name(checked.callee).to_lowercase();
    let allocates = ["alloc", "dup"].iter().any(|word| callee.contains(word));
    let mut sequel = tokens[checked.condition.end..].iter().take(SEQUEL);
    let is_about_other = sequel.any(|token| token.symbol == other.symbol);
    (allocates && !is_about_other).then(|| Suspect {
        cause: Cause::Check,
        file,
        copy: checked.condition.start..checked.whole.end,
        found,
        adapted: vec![checked.target.end - 1],
        original_file: file,
        original: checked.whole.start..checked.condition.start,
        counterpart: checked.target.end - 1,
        score: SCORE_OF_UNTESTED_ALLOCATION,
    })
}

pub(super) fn find(file: u32, code: TokenText, statements: &[Statement]) -> Vec<Suspect> {
    let all: Vec<_> =
        (0..statements.len()).filter_map(|index| checked_at(code.tokens, statements, index)).collect();
    let near = all.array_windows().filter(|[first, second]| second.statement - first.statement <= REACH);
    let mut suspects: Vec<_> =
        near.filter_map(|[first, second]| compare(file, code.tokens, first, second)).collect();
    suspects.extend(all.iter().filter_map(|checked| untested_allocation(file, code, checked)));
    suspects
}
