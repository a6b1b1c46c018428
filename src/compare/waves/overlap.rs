//! Approximate overlap: section 4.2.

use std::hash::Hash;

use super::found::PrefixMatch;
use super::search::waves_at_end;
use crate::compare::{Error, Script};

/// How the start of one sequence lies over another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap<S> {
    /// The prefix of the first sequence, the part of the second, and their distance.
    pub found: PrefixMatch,
    /// What the caller's function gave for it.
    pub score: S,
    /// A shortest script from the prefix to the part. Its positions count from the start of each.
    pub script: Script,
}

/// The overlap of `a` and `b` within `k` edits to which `score` gives the least value, in O(nk) time.
///
/// An overlap is a prefix of `a` against a suffix of `b`, or all of `a` against any part of `b`. `score` sees
/// every one, so it may weigh length against distance in any way. Among equal scores the latest start wins, and
/// then the earliest end and the longest prefix. There is always an overlap, if only the empty one.
///
/// ```
/// use undula::compare::best_overlap;
///
/// // A symbol of overlap earns 1, and a difference costs 3.
/// let score = |found: &undula::compare::PrefixMatch| 3 * found.distance as isize - found.prefix as isize;
/// let overlap = best_overlap(b"GATTACAGG", b"CCCCGATCACA", 2, score)?;
/// assert_eq!((overlap.found.prefix, overlap.found.range, overlap.found.distance), (7, 4..11, 1));
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the waves would pass [`MEMORY_LIMIT`](crate::compare::MEMORY_LIMIT).
pub fn best_overlap<T: Eq + Hash, S: PartialOrd>(
    a: &[T],
    b: &[T],
    k: usize,
    mut score: impl FnMut(&PrefixMatch) -> S,
) -> Result<Overlap<S>, Error> {
    let mut waves = waves_at_end(a, b, k)?;
    let mut best: Option<Overlap<S>> = None;
    loop {
        let mut least: Option<(S, PrefixMatch)> = None;
        for found in waves.exhausting() {
            let score = score(&found);
            if least.as_ref().is_none_or(|(least_score, _)| score < *least_score) {
                least = Some((score, found));
            }
        }
        // Tracing only the best of each start keeps the scripts within the bound.
        if let Some((score, found)) = least
            && best.as_ref().is_none_or(|best| score < best.score)
        {
            best = Some(Overlap { script: waves.script(&found), found, score });
        }
        if !waves.step_back() {
            return Ok(best.expect("the empty overlap has no differences"));
        }
    }
}
