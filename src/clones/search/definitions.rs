//! Makes copies begin and end with the definitions that they are in.
//!
//! A match often runs from the tail of one function into the head of the next, which nobody can merge. Where most of
//! such a function matches, the copy is later said to hold all of it. Otherwise the match is split where the
//! function begins or ends. A long signature over two different bodies is no copy either.

use std::ops::Range;

use super::chain::Chain;
use crate::clones::source::outline::Outline;

/// In per cent.
const MOST_OF_A_DEFINITION: usize = 70;

/// Whether `tokens` hold most of `definition`, and would not grow much by taking in the rest.
fn can_complete(tokens: &Range<usize>, definition: &Range<usize>) -> bool {
    let held = tokens.end.min(definition.end) - tokens.start.max(definition.start);
    held * 100 >= definition.len() * MOST_OF_A_DEFINITION
}

/// `tokens` with the rest of the definitions at their ends, where they hold most of those.
pub fn completed(outline: &Outline, tokens: &Range<usize>) -> Range<usize> {
    let outermost_at = |at| outline.around(at).filter(|definition| can_complete(tokens, definition)).last();
    let start = outermost_at(tokens.start).map_or(tokens.start, |definition| definition.start);
    let end = outermost_at(tokens.end - 1).map_or(tokens.end, |definition| definition.end);
    start.min(tokens.start)..end.max(tokens.end)
}

/// An end of a definition that lies within `tokens`, though most of that definition does not.
fn split_point(outline: &Outline, tokens: &Range<usize>) -> Option<usize> {
    // Most matches lie within one definition, or in none.
    if outline.around(tokens.start).next() == outline.around(tokens.end - 1).next() {
        return None;
    }
    let whole = completed(outline, tokens);
    let is_cut_into =
        |definition: &Range<usize>| definition.start < whole.start && definition.end < tokens.end;
    if let Some(first) = outline.around(tokens.start).filter(is_cut_into).last() {
        return Some(first.end);
    }
    let is_cut_short =
        |definition: &Range<usize>| definition.start > tokens.start && definition.end > whole.end;
    outline.around(tokens.end - 1).filter(is_cut_short).last().map(|last| last.start)
}

/// Whether most of what matches is signatures and attributes, and the bodies below them are not alike.
pub fn shares_only_heads(chain: &Chain, [a, b]: [&Outline; 2]) -> bool {
    let heads = a.heads_in(&chain.in_a());
    if heads.iter().map(Range::len).sum::<usize>() * 2 <= chain.matched() {
        return false;
    }
    let in_heads: usize =
        heads.iter().filter_map(|head| chain.clipped(head)).map(|part| part.matched()).sum();
    let in_bodies = chain.matched() - in_heads;
    let has_unlike_bodies = |outline: &Outline, mut tokens: Range<usize>| {
        // The match may have stopped before the body of the last head.
        let last = outline.named_in(&tokens).filter(|last| last.body > tokens.start).last();
        tokens.end = tokens.end.max(last.map_or(0, |last| last.tokens.end));
        let bodies = tokens.len() - outline.heads_in(&tokens).iter().map(Range::len).sum::<usize>();
        in_bodies * 100 < bodies * MOST_OF_A_DEFINITION
    };
    in_heads > in_bodies && (has_unlike_bodies(a, chain.in_a()) || has_unlike_bodies(b, chain.in_b()))
}

/// The parts of `chain` that straddle no definition on either side, and have at least `least` tokens.
pub fn split(chain: &Chain, [a, b]: [&Outline; 2], least: usize) -> Vec<Chain> {
    let mut pieces = Vec::new();
    let mut pending = vec![chain.clone()];
    while let Some(chain) = pending.pop() {
        let in_a = chain.in_a();
        let by_b = || split_point(b, &chain.in_b()).and_then(|at| chain.reversed().partner_from(at));
        match split_point(a, &in_a).or_else(by_b) {
            Some(at) => {
                let halves = [in_a.start..at, at..in_a.end].into_iter().filter(|half| half.len() >= least);
                pending.extend(halves.filter_map(|half| chain.clipped(&half)));
            }
            None if shares_only_heads(&chain, [a, b]) => {
                let heads = a.heads_in(&in_a);
                let starts = [in_a.start].into_iter().chain(heads.iter().map(|head| head.end));
                let ends = heads.iter().map(|head| head.start).chain([in_a.end]);
                let bodies =
                    starts.zip(ends).map(|(start, end)| start..end).filter(|body| body.len() >= least);
                pieces.extend(bodies.filter_map(|body| chain.clipped(&body)));
            }
            None => pieces.push(chain),
        }
    }
    pieces
}
