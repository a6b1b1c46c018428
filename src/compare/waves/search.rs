//! Approximate string matching and longest prefixes: section 4.1.

use std::hash::Hash;

use super::found::{Match, PrefixMatch};
use super::suffixes::SuffixWaves;
use crate::compare::bits::{BitTable, WORD_BITS, WORDS_A_WAVE};
use crate::compare::intern::Interned;
use crate::compare::{Error, memory};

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
        // The starts come last first, so everything is collected backwards and turned round at the end.
        for found in whole_matches(&mut waves, pattern.len()).rev() {
            memory::push(&mut matches, found)?;
        }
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
    let mut matches = Vec::new();
    let mut candidates = Vec::new();
    loop {
        candidates.extend(waves.exhausting().filter(|found| found.prefix == pattern.len()));
        if candidates.is_empty() {
            // A match with an edit to spare could take one more symbol, so the longest lie on the last wave.
            candidates.extend(waves.last_wave());
            let longest = candidates.iter().map(|found| found.prefix).max();
            candidates.retain(|found| Some(found.prefix) == longest);
        }
        for found in candidates.drain(..).rev() {
            memory::push(&mut matches, found)?;
        }
        if !waves.step_back() {
            matches.reverse();
            return Ok(matches);
        }
    }
}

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
    let k = k.min(pattern.len());
    let words = pattern.len().div_ceil(WORD_BITS);
    let scan_is_cheaper = words <= WORDS_A_WAVE * (k + 1);
    let starts =
        if scan_is_cheaper { matching_starts(pattern, text, k) } else { (0..=text.len()).rev().collect() };

    let step_is_cheaper = WORDS_A_WAVE * k < (pattern.len() + k) * words;
    let by_waves = if step_is_cheaper { best_by_waves(pattern, text, k, &starts).ok() } else { None };
    let mut matches = by_waves.unwrap_or_else(|| best_by_bit_vectors(pattern, text, k, &starts));
    matches.reverse();
    matches
}

/// The best of the matches from one start, for a pattern of `len` symbols.
fn best_match(matches: impl Iterator<Item = Match>, len: usize) -> Option<Match> {
    matches.min_by_key(|found| (found.distance, found.range.len().abs_diff(len), found.range.end))
}

fn best_by_waves<T: Eq + Hash>(
    pattern: &[T],
    text: &[T],
    k: usize,
    starts: &[usize],
) -> Result<Vec<Match>, Error> {
    let mut matches = Vec::new();
    let Some(&last) = starts.first() else { return Ok(matches) };
    let mut waves = SuffixWaves::new(pattern, text, last, k)?;
    for &start in starts {
        waves.move_to(start)?;
        matches.extend(best_match(whole_matches(&mut waves, pattern.len()), pattern.len()));
    }
    Ok(matches)
}

fn best_by_bit_vectors<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize, starts: &[usize]) -> Vec<Match> {
    let mut matches = Vec::new();
    if starts.is_empty() {
        return matches;
    }
    let Interned { a: pattern, b: text, alphabet } = Interned::new(pattern, text);
    let mut table = BitTable::new(alphabet);
    for &start in starts {
        let furthest_end = text.len().min(start + pattern.len() + k);
        let distances = table.prefix_distances(&pattern, &text[start..furthest_end]);
        let candidates = distances.zip(start..).map(|(distance, end)| Match { range: start..end, distance });
        matches.extend(best_match(candidates, pattern.len()).filter(|best| best.distance <= k));
    }
    matches
}

/// The starts that have a match within `k` edits, last first.
fn matching_starts<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize) -> Vec<usize> {
    let Interned { a, b, alphabet } = Interned::new(pattern, text).reversed();
    let mut table = BitTable::new(alphabet);
    let near = table.substring_distances(&a, &b).enumerate().filter(|&(_, distance)| distance <= k);
    near.map(|(from_end, _)| text.len() - from_end).collect()
}
