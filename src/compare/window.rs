//! Window positioning: section 4.4 of Landau, Myers and Schmidt.

use std::hash::Hash;
use std::ops::RangeInclusive;

use super::Metric;
use super::waves::SuffixWaves;

/// A position for the window, and what it costs to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// The index of its first line.
    pub top: usize,
    /// The rows to insert, delete or replace to turn the screen into it.
    pub distance: usize,
}

/// Among `tops`, the window of `lines` with the least edit distance from `screen`.
///
/// A window is the `height` lines from its top, or as many as there are. Ties go to the top nearest
/// `current`, which need not be among `tops`, and then to the smaller. An empty range stands for its start.
///
/// Takes O(m·e) time for m rows, about as many tops, and a least distance of e.
///
/// ```
/// use undula::compare::{Window, best_window};
///
/// // Two lines were added above what is on screen, so the same rows now start at line 3.
/// let lines = ["new", "new", "a", "b", "c", "d", "e"];
/// let window = best_window(&["b", "c", "d"], &lines, 1..=3, 3, 1);
/// assert_eq!(window, Window { top: 3, distance: 0 });
/// ```
pub fn best_window<T: Eq + Hash>(
    screen: &[T],
    lines: &[T],
    tops: RangeInclusive<usize>,
    height: usize,
    current: usize,
) -> Window {
    let (first, last) = (*tops.start(), *tops.end().max(tops.start()));
    let nearest = current.clamp(first, last);
    let end_of = |top: usize| top.saturating_add(height).min(lines.len());
    if lines[nearest.min(lines.len())..end_of(nearest)] == *screen {
        return Window { top: nearest, distance: 0 };
    }
    // Every top from the end of the lines on shows nothing, so the nearest of them stands for all.
    let base = first.min(lines.len());
    let top_at =
        |start: usize| if base + start < lines.len() { base + start } else { nearest.max(lines.len()) };
    let mut threshold = 1;
    loop {
        let last_start = last.min(lines.len()) - base;
        let mut waves =
            SuffixWaves::new(screen, &lines[base..end_of(last)], last_start, Metric::Levenshtein, threshold);
        let mut best: Option<Window> = None;
        loop {
            let top = top_at(waves.start());
            if let Some(distance) = waves.distance_to(end_of(top) - base) {
                let rank = |window: Window| (window.distance, window.top.abs_diff(current));
                let window = Window { top, distance };
                best = best.filter(|&best| rank(best) < rank(window)).or(Some(window));
                waves.tighten(distance);
            }
            if !waves.step_back() {
                break;
            }
        }
        match best {
            Some(window) => return window,
            None => threshold *= 2,
        }
    }
}
