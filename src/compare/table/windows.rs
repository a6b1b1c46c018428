//! The distance of a pattern to each window of a text: drop a symbol in front, add one behind.

use std::hash::Hash;
use std::ops::Range;

use super::DistanceTable;
use crate::compare::bits::{BitTable, WORD_BITS};
use crate::compare::intern::Interned;
use crate::compare::{Error, Metric};

/// A position for the window, and what it costs to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// The index of its first line.
    pub top: usize,
    /// The rows to insert, delete or replace to turn the screen into it.
    pub distance: usize,
}

/// How to get the distances of a run of windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::compare) enum RunMethod {
    /// Each afresh, by bit vectors.
    Recompute,
    /// Each from the one before, in a [`DistanceTable`].
    Slide,
}

// Nanoseconds, from `cargo bench --bench engines`.
const BIT_COLUMN_TIME: f64 = 1.2;
const BIT_WORD_TIME: f64 = 2.8;
const TABLE_CELL_TIME: f64 = 2.5;
/// A slide takes this for each row and each column of the table.
const SLIDE_TIME: f64 = 14.0;

impl RunMethod {
    /// The faster method for `count` windows of `height` symbols.
    pub fn fastest(pattern: usize, height: usize, count: usize) -> RunMethod {
        let column_time = BIT_COLUMN_TIME + BIT_WORD_TIME * pattern.div_ceil(WORD_BITS) as f64;
        let recompute = count as f64 * height as f64 * column_time;
        let first_table = TABLE_CELL_TIME * pattern as f64 * height as f64;
        let slides = SLIDE_TIME * count as f64 * (pattern + height) as f64;
        if first_table + slides < recompute { RunMethod::Slide } else { RunMethod::Recompute }
    }
}

/// Calls `visit`, in order, for each window of the second sequence that starts in `tops`. A window has `height`
/// symbols, or as many as remain. An error comes before the first call.
pub(in crate::compare) fn slide_windows(
    sequences: &Interned,
    height: usize,
    tops: Range<usize>,
    mut visit: impl FnMut(Window),
) -> Result<(), Error> {
    let Interned { a: pattern, b: text, .. } = sequences;
    let mut table = DistanceTable::new(pattern.iter().copied(), Metric::Levenshtein);
    table.reserve(height + 1)?;
    for &symbol in text[tops.start..].iter().take(height) {
        table.push_back(symbol)?;
    }
    for top in tops {
        visit(Window { top, distance: table.distance() });
        if let Some(&symbol) = text.get(top + height) {
            table.push_back(symbol)?;
        }
        table.pop_front();
    }
    Ok(())
}

/// Like [`slide_windows`] for whole windows as long as the pattern, by whichever method is faster.
fn visit_windows(
    sequences: &Interned,
    bits: &mut BitTable,
    tops: Range<usize>,
    mut visit: impl FnMut(Window),
) -> Result<(), Error> {
    let Interned { a: pattern, b: text, .. } = sequences;
    if RunMethod::fastest(pattern.len(), pattern.len(), tops.len()) == RunMethod::Slide {
        return slide_windows(sequences, pattern.len(), tops, visit);
    }
    for top in tops {
        visit(Window { top, distance: bits.distance(pattern, &text[top..top + pattern.len()]) });
    }
    Ok(())
}

/// The edit distance of `pattern` from each window of `text` of the same length, by start. A text shorter than
/// the pattern has none.
///
/// Takes O(mn) time for a pattern of m symbols and a text of n. Below some 600 symbols, each window is computed
/// afresh by bit vectors, which is faster there.
///
/// ```
/// assert_eq!(undula::compare::window_distances(b"abc", b"xabcd")?, [2, 0, 2]);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the table would pass [`MEMORY_LIMIT`](crate::compare::MEMORY_LIMIT), from a pattern of 46,000 symbols.
pub fn window_distances<T: Eq + Hash>(pattern: &[T], text: &[T]) -> Result<Vec<usize>, Error> {
    let count = (text.len() + 1).saturating_sub(pattern.len());
    let mut distances = Vec::with_capacity(count);
    let sequences = Interned::new(pattern, text);
    let mut bits = BitTable::new(sequences.alphabet);
    visit_windows(&sequences, &mut bits, 0..count, |window| distances.push(window.distance))?;
    Ok(distances)
}

/// The windows of [`window_distances`] that are within `k` edits of `pattern`, by start.
///
/// When few windows are that near, this takes O(mn/64) time: one bit-vector scan rules out every window at whose
/// end no substring at all is near enough.
///
/// ```
/// use undula::compare::{Window, windows_within};
///
/// assert_eq!(windows_within(b"abcd", b"xxabzdxx", 1)?, [Window { top: 2, distance: 1 }]);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// As for [`window_distances`].
pub fn windows_within<T: Eq + Hash>(pattern: &[T], text: &[T], k: usize) -> Result<Vec<Window>, Error> {
    let sequences = Interned::new(pattern, text);
    let mut bits = BitTable::new(sequences.alphabet);
    // Sliding over a gap this short is cheaper than filling another table.
    let short_gap = pattern.len() / 16;
    let mut runs: Vec<Range<usize>> = Vec::new();
    let bounds = bits.substring_distances(&sequences.a, &sequences.b).skip(pattern.len());
    for (top, _) in bounds.enumerate().filter(|&(_, bound)| bound <= k) {
        match runs.last_mut() {
            Some(run) if top - run.end <= short_gap => run.end = top + 1,
            _ => runs.push(top..top + 1),
        }
    }
    let mut near = Vec::new();
    for run in runs {
        visit_windows(&sequences, &mut bits, run, |window| {
            if window.distance <= k {
                near.push(window);
            }
        })?;
    }
    Ok(near)
}
