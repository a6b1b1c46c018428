//! A rectangle of the edit graph, and the ways of sliding along its diagonals.

use std::ops::Range;

use crate::compare::slide::{common_prefix, common_suffix};

/// A part of the old sequence against a part of the new.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// A place in a region: `x` old and `y` new symbols from its corner.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub x: usize,
    pub y: usize,
}

impl Point {
    /// The symbols of both sequences that lie before it.
    pub fn passed(self) -> usize {
        self.x + self.y
    }
}

/// A point on a shortest path through a region.
pub(super) struct Middle {
    pub point: Point,
    pub distance_before: usize,
    pub distance_after: usize,
}

impl Region {
    pub fn whole(old: usize, new: usize) -> Region {
        Region { old: 0..old, new: 0..new }
    }

    pub fn size(&self) -> usize {
        self.old.len() + self.new.len()
    }

    /// The region less its common prefix and suffix, which some shortest script always keeps.
    pub fn trimmed(self, snakes: &impl Snakes) -> Region {
        let prefix = snakes.slider::<false>(&self)(0, 0);
        let (_, mut rest) = self.split(Point { x: prefix, y: prefix });
        let suffix = snakes.slider::<true>(&rest)(0, 0);
        rest.old.end -= suffix;
        rest.new.end -= suffix;
        rest
    }

    /// The parts before and after `point`.
    pub fn split(&self, point: Point) -> (Region, Region) {
        let x = self.old.start + point.x;
        let y = self.new.start + point.y;
        (
            Region { old: self.old.start..x, new: self.new.start..y },
            Region { old: x..self.old.end, new: y..self.new.end },
        )
    }
}

/// Two sequences, as far as a search needs to know them.
pub(super) trait Snakes {
    /// A function that counts the equal pairs from `x` old and `y` new symbols into `region`. With `BACK`,
    /// it measures from the region's end and slides towards its start. Outside the region it gives 0.
    fn slider<const BACK: bool>(&self, region: &Region) -> impl Fn(usize, usize) -> usize;
}

/// Slides by comparing symbols.
pub(super) struct Slices<'a, T> {
    pub old: &'a [T],
    pub new: &'a [T],
}

impl<T: Eq> Snakes for Slices<'_, T> {
    #[inline]
    fn slider<const BACK: bool>(&self, region: &Region) -> impl Fn(usize, usize) -> usize {
        let (old, new) = (&self.old[region.old.clone()], &self.new[region.new.clone()]);
        move |x, y| {
            if x >= old.len() || y >= new.len() {
                0
            } else if BACK {
                let (x, y) = (old.len() - 1 - x, new.len() - 1 - y);
                if old[x] == new[y] { 1 + common_suffix(&old[..x], &new[..y]) } else { 0 }
            } else if old[x] == new[y] {
                1 + common_prefix(&old[x + 1..], &new[y + 1..])
            } else {
                0
            }
        }
    }
}
