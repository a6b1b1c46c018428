//! The distance of a pattern to each window of a text: drop a symbol in front, add one behind.

use std::hash::Hash;
use std::ops::Range;

use super::DistanceTable;
use crate::compare::bits::BitTable;
use crate::compare::intern::Interned;
use crate::compare::{Error, Metric, Window};

/// How to get the distances of a run of windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::compare) enum Method {
    /// Each afresh, by bit vectors.
    Recompute,
    /// Each from the one before, in a [`DistanceTable`].
    Slide,
}

impl Method {
    /// The faster method for `count` windows of `height` symbols, and about how many nanoseconds it takes.
    pub fn fastest(pattern: usize, height: usize, count: usize) -> (Method, f64) {
        let words = pattern.div_ceil(64) as f64;
        let (pattern, height, count) = (pattern as f64, height as f64, count as f64);
        // From `cargo bench --bench engines`: a word of a column, a cell filled, a row or column of a slide.
        let recompute = count * height * (1.2 + 2.8 * words);
        let slide = 2.5 * pattern * height + count * 14.0 * (pattern + height);
        if slide < recompute { (Method::Slide, slide) } else { (Method::Recompute, recompute) }
    }
}

/// A pattern and a text whose windows have `height` symbols, or as many as remain.
pub(in crate::compare) struct Windows {
    text: Interned,
    height: usize,
    bits: BitTable,
}

impl Windows {
    pub fn new<T: Eq + Hash>(pattern: &[T], text: &[T], height: usize) -> Windows {
        let height = height.min(text.len());
        let text = Interned::new(pattern, text);
        Windows { bits: BitTable::new(text.alphabet), text, height }
    }

    /// Calls `visit` for each window that starts in `tops`, in order. Only [`Method::Slide`] can fail, and it
    /// does so before the first call.
    pub fn visit(
        &mut self,
        tops: Range<usize>,
        method: Method,
        mut visit: impl FnMut(Window),
    ) -> Result<(), Error> {
        let Interned { a: pattern, b: text, .. } = &self.text;
        let window = |top: usize| &text[top..text.len().min(top + self.height)];
        if method == Method::Recompute {
            tops.for_each(|top| visit(Window { top, distance: self.bits.distance(pattern, window(top)) }));
            return Ok(());
        }
        let mut table = DistanceTable::new(pattern.iter().copied(), Metric::Levenshtein);
        table.reserve(self.height + 1)?;
        window(tops.start).iter().try_for_each(|&symbol| table.push_back(symbol))?;
        for top in tops {
            visit(Window { top, distance: table.distance() });
            text.get(top + self.height).map_or(Ok(()), |&symbol| table.push_back(symbol))?;
            table.pop_front();
        }
        Ok(())
    }

    fn visit_fastest(&mut self, tops: Range<usize>, visit: impl FnMut(Window)) -> Result<(), Error> {
        let (method, _) = Method::fastest(self.text.a.len(), self.height, tops.len());
        self.visit(tops, method, visit)
    }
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
    Windows::new(pattern, text, pattern.len())
        .visit_fastest(0..count, |window| distances.push(window.distance))?;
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
    let mut windows = Windows::new(pattern, text, pattern.len());
    let mut runs: Vec<Range<usize>> = Vec::new();
    let bounds = windows.bits.substring_distances(&windows.text.a, &windows.text.b).skip(pattern.len());
    for (top, _) in bounds.enumerate().filter(|&(_, bound)| bound <= k) {
        match runs.last_mut() {
            // Sliding over a short gap is cheaper than filling another table.
            Some(run) if top - run.end <= pattern.len() / 16 => run.end = top + 1,
            _ => runs.push(top..top + 1),
        }
    }
    let mut near = Vec::new();
    for run in runs {
        windows.visit_fastest(run, |window| near.extend((window.distance <= k).then_some(window)))?;
    }
    Ok(near)
}
