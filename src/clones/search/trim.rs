//! Cuts a match back to where a person would say the copy begins and ends.
//!
//! A maximal match tends to begin with the `return 0; }` of the function before and end with the `static int` of the
//! one after. Indentation shows this in every language, with no parser.

use std::ops::Range;

use crate::clones::token::{NAME, Token};

/// The most that is cut from each end, in tokens, unless a third of the match is less.
const MOST_CUT: usize = 60;

/// The indentation of the line that begins at `at`, if a statement or a definition can begin there.
fn opening(tokens: &[Token], at: usize) -> Option<u8> {
    let Some(token) = tokens.get(at) else { return Some(0) };
    let next = tokens.get(at + 1).map(|token| token.shape);
    let is_label = next == Some(b':') && tokens.get(at + 2).is_none_or(|token| token.indent().is_some());
    token.indent().filter(|_| !token.is_closer() && token.shape != b'{' && !is_label)
}

fn outermost(tokens: &[Token], range: Range<usize>) -> u8 {
    range.filter_map(|at| opening(tokens, at)).min().unwrap_or(0)
}

pub fn head(tokens: &[Token], range: Range<usize>) -> usize {
    let zone = range.start..=range.start + MOST_CUT.min(range.len() / 3);
    let outermost = outermost(tokens, range.clone());
    let line_start =
        (range.start.saturating_sub(MOST_CUT)..=range.start).rfind(|&at| tokens[at].indent().is_some());
    let next_line = zone.clone().skip(1).find(|&at| tokens[at].indent().is_some());
    let holds_most_of_line =
        |start: &usize| next_line.is_none_or(|next| next - range.start > range.start - start);
    let first_indent = line_start.filter(holds_most_of_line).and_then(|start| opening(tokens, start));
    let ends_something = |token: Token| token.is_closer() || matches!(token.shape, b';' | b',');
    let first_word = zone.clone().find(|&at| !ends_something(tokens[at])).unwrap_or(range.start);
    if first_indent.is_some_and(|indent| indent <= outermost) {
        return first_word;
    }
    (zone.clone().find(|&at| opening(tokens, at) == Some(outermost)))
        .or(first_indent.map(|_| first_word))
        .or_else(|| zone.clone().find(|&at| opening(tokens, at).is_some()))
        .unwrap_or(first_word)
}

pub fn tail(tokens: &[Token], range: Range<usize>) -> usize {
    let zone = range.end - MOST_CUT.min(range.len() / 3)..=range.end;
    let outermost = outermost(tokens, range.clone());
    let starts_line = |&at: &usize| tokens.get(at).is_none_or(|token| token.indent().is_some());
    let Some(mut end) =
        zone.clone().rfind(|&at| opening(tokens, at).is_some_and(|indent| indent <= outermost))
    else {
        return zone.clone().rfind(starts_line).unwrap_or(range.end);
    };
    // An attribute, a decorator or a return type on a line of its own belongs to what follows it.
    let introduces = |line: &[Token], before: Token| match line {
        [first, ..] if first.shape == b'@' => true,
        [first, second, ..] if first.shape == b'#' && second.shape == b'[' => true,
        [.., last] => before.shape == b'}' && line.len() <= 4 && !last.is_closer() && last.shape != b';',
        [] => false,
    };
    while let Some(line) = (*zone.start()..end).rfind(starts_line)
        && introduces(&tokens[line..end], tokens[line.saturating_sub(1)])
    {
        end = line;
    }
    end
}

pub fn both(tokens: &[Token], range: Range<usize>) -> Range<usize> {
    // How far two tables happen to agree says nothing about the code before them.
    let is_in_table = |at: usize| tokens.get(at).is_some_and(|token| token.in_table() && token.shape != NAME);
    let code_end = range.clone().rfind(|&at| !is_in_table(at)).filter(|_| is_in_table(range.end));
    let range =
        code_end.map(|last| range.start..last + 1).filter(|code| code.len() >= MOST_CUT).unwrap_or(range);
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
