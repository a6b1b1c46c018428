//! Cuts a match back to where a person would say the copy begins and ends.
//!
//! A maximal match tends to begin with the `return 0; }` of the function before and end with the `static int` of the
//! one after. Indentation shows this in every language, with no parser.

use std::ops::{Range, RangeInclusive};

use crate::clones::source::outline::closes_element;
use crate::clones::source::token::{NAME, Token};

/// The most that is cut from each end, in tokens, unless a third of the match is less.
const MOST_CUT: usize = 60;

/// The indentation of the line that begins at `at`, if a statement or a definition can begin there.
fn opening(tokens: &[Token], at: usize) -> Option<u8> {
    let Some(token) = tokens.get(at) else { return Some(0) };
    let indent = token.indent()?;
    let is_label = tokens.get(at + 1).is_some_and(|next| next.shape == b':') && starts_line(tokens, at + 2);
    let continues = token.is_closer() || matches!(token.shape, b'{' | b'>') || closes_element(&tokens[at..]);
    (!continues && !is_label).then_some(indent)
}

fn starts_line(tokens: &[Token], at: usize) -> bool {
    tokens.get(at).is_none_or(|token| token.indent().is_some())
}

/// How many tokens may be cut from one end of `range`.
fn most_cut(range: &Range<usize>) -> usize {
    MOST_CUT.min(range.len() / 3)
}

/// The least indentation of a statement in `range`.
fn outermost(tokens: &[Token], range: Range<usize>) -> u8 {
    let mut least = u8::MAX;
    for at in range {
        // Few lines are further out than all before them, so few need a closer look.
        if tokens[at].indent().is_some_and(|indent| indent < least) {
            least = opening(tokens, at).unwrap_or(least);
        }
    }
    if least == u8::MAX { 0 } else { least }
}

/// The indentation of the statement in whose first line `zone` begins, if most of that line is still to come.
fn first_indent(tokens: &[Token], zone: &RangeInclusive<usize>) -> Option<u8> {
    let start = *zone.start();
    let line_start = (start.saturating_sub(MOST_CUT)..=start).rfind(|&at| starts_line(tokens, at))?;
    let next_line = zone.clone().skip(1).find(|&at| starts_line(tokens, at));
    let holds_most_of_line = next_line.is_none_or(|next| next - start > start - line_start);
    opening(tokens, line_start).filter(|_| holds_most_of_line)
}

/// Where a copy that matches over `range` begins.
pub fn head(tokens: &[Token], range: Range<usize>) -> usize {
    let zone = range.start..=range.start + most_cut(&range);
    let outermost = outermost(tokens, range.clone());
    let first_indent = first_indent(tokens, &zone);
    let ends_something = |token: Token| token.is_closer() || matches!(token.shape, b';' | b',');
    let first_word = zone.clone().find(|&at| !ends_something(tokens[at])).unwrap_or(range.start);
    if first_indent.is_some_and(|indent| indent <= outermost) {
        return first_word;
    }
    if let Some(statement) = zone.clone().find(|&at| opening(tokens, at) == Some(outermost)) {
        return statement;
    }
    // The copy begins within a long block. Then any whole statement will do.
    if first_indent.is_some() {
        return first_word;
    }
    zone.clone().find(|&at| opening(tokens, at).is_some()).unwrap_or(first_word)
}

/// An attribute, a decorator or a return type on a line of its own belongs to what follows it.
fn introduces(line: &[Token], before: Token) -> bool {
    const LONGEST_RETURN_TYPE: usize = 4;
    match line {
        [first, ..] if first.shape == b'@' => true,
        [first, second, ..] if first.shape == b'#' && second.shape == b'[' => true,
        [.., last] => {
            let is_unfinished = !last.is_closer() && last.shape != b';' && !closes_element(line);
            before.shape == b'}' && line.len() <= LONGEST_RETURN_TYPE && is_unfinished
        }
        [] => false,
    }
}

/// Where a copy that matches over `range` ends.
pub fn tail(tokens: &[Token], range: Range<usize>) -> usize {
    let earliest = range.end - most_cut(&range);
    let outermost = outermost(tokens, range.clone());
    let begins_statement = |&at: &usize| opening(tokens, at).is_some_and(|indent| indent <= outermost);
    let Some(mut end) = (earliest..=range.end).rfind(begins_statement) else {
        // The copy ends within a long block. Then any whole line will do.
        return (earliest..=range.end).rfind(|&at| starts_line(tokens, at)).unwrap_or(range.end);
    };
    while let Some(line) = (earliest..end).rfind(|&at| starts_line(tokens, at))
        && introduces(&tokens[line..end], tokens[line.saturating_sub(1)])
    {
        end = line;
    }
    end
}

pub fn both(tokens: &[Token], mut range: Range<usize>) -> Range<usize> {
    // How far two tables happen to agree says nothing about the code before them.
    let is_in_table = |at: usize| tokens.get(at).is_some_and(|token| token.in_table() && token.shape != NAME);
    if is_in_table(range.end)
        && let Some(last) = range.clone().rfind(|&at| !is_in_table(at))
        && last + 1 - range.start >= MOST_CUT
    {
        range.end = last + 1;
    }
    let start = head(tokens, range.clone());
    start..tail(tokens, start..range.end)
}

/// `part` of `whole`, but with an end of `whole` wherever the cut would go into a definition that was complete.
pub fn keeping_whole(tokens: &[Token], whole: &Range<usize>, part: Range<usize>) -> Range<usize> {
    let outermost = outermost(tokens, whole.clone());
    let is_clean = |at: usize| opening(tokens, at).is_some_and(|indent| indent <= outermost);
    let better = |uncut: usize, cut: usize| if is_clean(uncut) && !is_clean(cut) { uncut } else { cut };
    better(whole.start, part.start)..better(whole.end, part.end)
}
