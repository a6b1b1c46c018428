//! Approximate string matching and longest prefixes: section 4.1.

use std::hash::Hash;
use std::ops::Range;

use super::SuffixWaves;
use crate::compare::bits::BitTable;
use crate::compare::intern::Interned;
use crate::compare::{Error, memory};

/// A part of a text that is near a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// Where it lies in the text.
    pub range: Range<usize>,
    /// Its edit distance from the pattern.
    pub distance: usize,
}

/// A part of a text that is near a prefix of a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PrefixMatch {
    /// The length of the prefix.
    pub prefix: usize,
    /// Where the part lies in the text.
    pub range: Range<usize>,
    /// The edit distance between the two.
    pub distance: usize,
}

/// The matches of the whole pattern from the waves' start, by end.
fn whole_matches<T: Eq + Hash>(
    waves: &mut SuffixWaves<'_, T>,
    len: usize,
) -> impl DoubleEndedIterator<Item = Match> {
    let whole = waves.exhausting().filter(move |found| found.prefix == len);
    whole.map(|PrefixMatch { range, distance, .. }| Match { range, distance })
}

/// Waves for the empty suffix of `text`. No two parts are further apart than the longer sequence is long.
pub(super) fn waves_at_end<'a, T: Eq + Hash>(
    pattern: &'a [T],
    text: &'a [T],
    k: usize,
) -> Result<SuffixWaves<'a, T>, Error> {
    SuffixWaves::new(pattern, text, text.len(), k.min(pattern.len().max(text.len())))
}

/// Every part of `text` within `k` edits of `pattern`, by start and then by end, in O(nk) time.
///
/// ```
/// let matches = undula::compare::all_matches(b"cat", b"a cart", 1)?;
/// let ranges: Vec<_> = matches.into_iter().map(|found| found.range).collect();
/// assert_eq!(ranges, [2..4, 2..5, 2..6]);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the waves or the matches would pass [`MEMORY_LIMIT`](crate::compare::MEMORY_LIMIT).
pub fn all_matches<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize) -> Result<Vec<Match>, Error> {
    let mut waves = waves_at_end(pattern, text, k)?;
    let mut matches = Vec::new();
    loop {
        whole_matches(&mut waves, pattern.len())
            .rev()
            .try_for_each(|found| memory::push(&mut matches, found))?;
        if !waves.step_back() {
            matches.reverse();
            return Ok(matches);
        }
    }
}

/// For each start in `text`, its end included, the longest prefix of `pattern` that matches there within `k`
/// edits, with every end at which it does. The result is by start and then by end. Takes O(nk) time.
///
/// ```
/// let matches = undula::compare::longest_prefix_matches(b"compare", b"compost", 1)?;
/// assert_eq!((matches[0].prefix, matches[0].range.start), (5, 0));
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// As for [`all_matches`].
pub fn longest_prefix_matches<T: Eq + Hash>(
    pattern: &[T],
    text: &[T],
    k: usize,
) -> Result<Vec<PrefixMatch>, Error> {
    let mut waves = waves_at_end(pattern, text, k)?;
    let (mut matches, mut candidates) = (Vec::new(), Vec::new());
    loop {
        candidates.extend(waves.exhausting().filter(|found| found.prefix == pattern.len()));
        if candidates.is_empty() {
            // A match with an edit to spare could take one more symbol, so the longest lie on the last wave.
            candidates.extend(waves.last_wave());
            let longest = candidates.iter().map(|found| found.prefix).max();
            candidates.retain(|found| Some(found.prefix) == longest);
        }
        candidates.drain(..).rev().try_for_each(|found| memory::push(&mut matches, found))?;
        if !waves.step_back() {
            matches.reverse();
            return Ok(matches);
        }
    }
}

/// A step of one wave takes as long as this many words of a bit-vector column: about 65 ns against 2.8.
const WORDS_A_WAVE: usize = 23;

/// For each start in `text` that has a match within `k` edits of `pattern`, its best one, by start.
///
/// The best has the least distance, then the length nearest the pattern's, then the shorter length. Takes O(nk)
/// time. When the pattern is short, a bit-vector scan first finds the starts, and the waves run only there.
///
/// ```
/// use undula::compare::{Match, approximate_matches};
///
/// let text: Vec<char> = "we recieve it".chars().collect();
/// let pattern: Vec<char> = "receive".chars().collect();
/// assert_eq!(approximate_matches(&pattern, &text, 2), [Match { range: 3..10, distance: 2 }]);
/// ```
pub fn approximate_matches<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize) -> Vec<Match> {
    let (len, k) = (pattern.len(), k.min(pattern.len()));
    let rank = |found: &Match| (found.distance, found.range.len().abs_diff(len), found.range.end);
    let words = len.div_ceil(64);
    let scanned = (words <= WORDS_A_WAVE * (k + 1)).then(|| matching_starts(pattern, text, k));
    let starts = scanned.unwrap_or_else(|| (0..=text.len()).rev().collect());
    let Some(&last) = starts.first() else { return Vec::new() };

    let mut matches = Vec::new();
    let affordable = (len + k) * words > WORDS_A_WAVE * k;
    if let Some(Ok(mut waves)) = affordable.then(|| SuffixWaves::new(pattern, text, last, k)) {
        for start in starts {
            // Computing the waves afresh costs about as much as k/2 steps.
            if waves.start() - start > k / 2 + 1 {
                waves.restart(start, k).expect("the memory is already there");
            }
            while waves.start() > start && waves.step_back() {}
            matches.extend(whole_matches(&mut waves, len).min_by_key(rank));
        }
    } else {
        let Interned { a, b, alphabet } = Interned::new(pattern, text);
        let mut table = BitTable::new(alphabet);
        for start in starts {
            let distances = table.prefix_distances(&a, &b[start..b.len().min(start + len + k)]);
            let candidates =
                distances.zip(start..).map(|(distance, end)| Match { range: start..end, distance });
            matches.extend(candidates.min_by_key(rank).filter(|best| best.distance <= k));
        }
    }
    matches.reverse();
    matches
}

/// The starts that have a match within `k` edits, last first.
fn matching_starts<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize) -> Vec<usize> {
    let Interned { a, b, alphabet } = Interned::new(pattern, text).reversed();
    let mut table = BitTable::new(alphabet);
    let near = table.substring_distances(&a, &b).enumerate().filter(|&(_, distance)| distance <= k);
    near.map(|(from_end, _)| text.len() - from_end).collect()
}
