//! Chooses which lines to show so that the screen changes least.

use std::hash::{BuildHasher, Hash};
use std::ops::RangeInclusive;

use foldhash::quality::RandomState;

use crate::compare::best_window;

/// A window onto a list of lines that may change in any way between frames.
///
/// It remembers the rows on show. Among the positions that keep the cursor in view, it takes the one whose rows have
/// the least edit distance from them, and of those the nearest. So when lines are added or removed above the
/// window, the text being read stays where it is.
///
/// ```
/// use undula::screen::Viewport;
///
/// let mut viewport = Viewport::new();
/// assert_eq!(viewport.place(&["a", "b", "c", "d"], 1, 3, 0), 0);
/// // A line appears above. The cursor is still on "b", and the same three rows stay on show.
/// assert_eq!(viewport.place(&["new", "a", "b", "c", "d"], 2, 3, 0), 1);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Viewport {
    top: usize,
    /// Hashes stand for the rows, so lines need not be cloned. A collision could only pick another valid position.
    shown: Vec<u64>,
    nearby: Vec<u64>,
    hasher: RandomState,
}

impl Viewport {
    /// A window at the first line, showing nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The index of the first line on show.
    pub fn top(&self) -> usize {
        self.top
    }

    /// Places a window of `height` rows so that line `cursor` shows, with `margin` lines above and below it where
    /// there are that many, and returns its first line. The window never leaves rows empty that lines could fill.
    ///
    /// Only lines within `height` of the cursor are read.
    pub fn place<T: Hash>(&mut self, lines: &[T], cursor: usize, height: usize, margin: usize) -> usize {
        let (first, last) = tops(lines.len(), cursor, height, margin).into_inner();
        self.nearby.clear();
        let reachable = lines[first..].iter().take((last - first).saturating_add(height));
        self.nearby.extend(reachable.map(|line| self.hasher.hash_one(line)));
        let current = self.top.saturating_sub(first);
        let window = best_window(&self.shown, &self.nearby, 0..=last - first, height, current);
        self.scroll_to(lines, first + window.top, height)
    }

    /// Puts the window at `top`, or as near as the end of the lines allows, and returns where it is. This is for
    /// paging and other scrolls that the user asks for.
    pub fn scroll_to<T: Hash>(&mut self, lines: &[T], top: usize, height: usize) -> usize {
        self.top = top.min(lines.len().saturating_sub(height));
        self.shown.clear();
        self.shown.extend(lines[self.top..].iter().take(height).map(|line| self.hasher.hash_one(line)));
        self.top
    }
}

fn tops(lines: usize, cursor: usize, height: usize, margin: usize) -> RangeInclusive<usize> {
    let cursor = cursor.min(lines.saturating_sub(1));
    let margin = margin.min(height.saturating_sub(1) / 2);
    let last = cursor.saturating_sub(margin).min(lines.saturating_sub(height));
    (cursor + margin + 1).saturating_sub(height).min(last)..=last
}
