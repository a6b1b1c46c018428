//! Chooses, among scripts of one cost, one that reads well.
//!
//! A pure insertion or deletion can slide along repeated symbols, and the search leaves it wherever two waves
//! happened to meet. Sliding it into a neighbour gives fewer hunks; otherwise it goes as far down as it can,
//! so that an added paragraph ends with its blank line.

use std::ops::Range;

use crate::compare::slide::{common_prefix, common_suffix};
use crate::compare::{Hunk, Script};

pub(super) fn join_hunks<T: Eq>(script: &mut Script, old: &[T], new: &[T]) {
    let mut hunks = std::mem::take(&mut script.hunks).into_iter().peekable();
    while let Some(mut hunk) = hunks.next() {
        // Upwards first, but only where the hunk can slide all the way into the one before.
        while let Some(last) = script.hunks.last()
            && let gap = hunk.old.start - last.old.end
            && let Some((symbols, run)) = loose(&hunk, old, new)
            && common_suffix(&symbols[run.start - gap..run.start], &symbols[..run.end]) == gap
        {
            hunk = Hunk { old: last.old.start..hunk.old.end - gap, new: last.new.start..hunk.new.end - gap };
            script.hunks.pop();
        }
        // Then downwards as far as it goes, taking in each hunk that it reaches.
        while let Some((symbols, run)) = loose(&hunk, old, new) {
            let gap = hunks.peek().map_or(old.len(), |next| next.old.start) - hunk.old.end;
            let by = common_prefix(&symbols[run.start..], &symbols[run.end..run.end + gap]);
            let moved = |range: Range<usize>| range.start + by..range.end + by;
            hunk = Hunk { old: moved(hunk.old), new: moved(hunk.new) };
            let Some(next) = hunks.next_if(|_| by == gap) else { break };
            hunk.old.end = next.old.end;
            hunk.new.end = next.new.end;
        }
        script.push(hunk.old, hunk.new);
    }
}

/// The sequence and the positions of a hunk that changes one side only.
fn loose<'a, T>(hunk: &Hunk, old: &'a [T], new: &'a [T]) -> Option<(&'a [T], Range<usize>)> {
    match (hunk.old.is_empty(), hunk.new.is_empty()) {
        (true, _) => Some((new, hunk.new.clone())),
        (_, true) => Some((old, hunk.old.clone())),
        _ => None,
    }
}
