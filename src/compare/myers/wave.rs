//! One wave of the greedy algorithm, which both searches advance.
//!
//! A wave is indexed by its number of deletions rather than by diagonal. That makes it one dense run updated
//! in place, and turns a bound on the distance into a plain range of indices.

use std::ops::RangeInclusive;

use super::region::{Point, Region};

/// The most deletions and insertions that a script may make.
#[derive(Clone, Copy)]
pub(super) struct EditLimit {
    pub deletions: usize,
    pub insertions: usize,
}

impl EditLimit {
    /// The limit for a script of `region` with at most `bound` edits, which must make up the difference in length.
    pub fn within(bound: usize, region: &Region) -> EditLimit {
        EditLimit {
            deletions: (bound + region.old.len() - region.new.len()) / 2,
            insertions: (bound + region.new.len() - region.old.len()) / 2,
        }
    }
}

/// The furthest points that paths with a given number of edits reach from one corner.
#[derive(Default)]
pub(super) struct Wave {
    /// By deletions made, the old symbols passed. A path may run on outside the region, where nothing matches.
    pub reach: Vec<usize>,
    pub edits: usize,
    /// The entries of `reach` before this one are stale: their paths would insert too much.
    first: usize,
    /// The most symbols, old and new together, that any path has passed.
    pub progress: usize,
}

impl Wave {
    /// Starts again from the corner, where `snake` pairs are equal.
    pub fn restart(&mut self, snake: usize) {
        self.reach.clear();
        self.reach.push(snake);
        self.edits = 0;
        self.first = 0;
        self.progress = 2 * snake;
    }

    /// Allows one more edit, within `limit`. Returns the steps taken.
    #[inline]
    pub fn advance(&mut self, limit: EditLimit, slide: &impl Fn(usize, usize) -> usize) -> u64 {
        self.edits += 1;
        if self.edits <= limit.deletions {
            self.reach.push(0);
        }
        self.first = self.edits.saturating_sub(limit.insertions);
        let mut by_deleting = self.first.checked_sub(1).map_or(0, |before| self.reach[before] + 1);
        // y - x on the current diagonal; it wraps when negative, and the sum below wraps back.
        let mut lead = self.edits.wrapping_sub(2 * self.first);
        let mut progress = self.progress;
        let mut slid = 0;
        let points = &mut self.reach[self.first..];
        for point in points.iter_mut() {
            // The old point here gives a path by inserting, and the old one before it a path by deleting.
            let x = by_deleting.max(*point);
            let y = x.wrapping_add(lead);
            by_deleting = *point + 1;
            *point = x;
            let snake = slide(x, y);
            if snake > 0 {
                *point += snake;
                slid += snake;
                progress = progress.max(x + y + 2 * snake - 1);
            }
            lead = lead.wrapping_sub(2);
        }
        // Every path gains one symbol by its edit, so only those that slid need to be looked at.
        self.progress = progress + 1;
        (points.len() + slid) as u64
    }

    pub fn deletions(&self) -> RangeInclusive<usize> {
        self.first..=self.reach.len() - 1
    }

    pub fn point(&self, deletions: usize) -> Point {
        let x = self.reach[deletions];
        Point { x, y: x + self.edits - 2 * deletions }
    }

    /// The point that has passed most symbols, moved inside `region` if it had left.
    pub fn furthest(&self, region: &Region) -> Point {
        let inside = |Point { x, y }| Point { x: x.min(region.old.len()), y: y.min(region.new.len()) };
        let points = self.deletions().map(|deletions| inside(self.point(deletions)));
        points.max_by_key(|point| point.passed()).unwrap_or_default()
    }
}
