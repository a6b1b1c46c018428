//! A rectangle of the edit graph, and the ways of sliding along its diagonals.

use std::ops::Range;

use crate::compare::slide::{common_prefix, common_suffix};

/// A part of the old sequence against a part of the new.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub old: Range<usize>,
    pub new: Range<usize>,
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
        let Region { old, new } = self.split(prefix, prefix).1;
        let suffix = snakes.slider::<true>(&Region { old: old.clone(), new: new.clone() })(0, 0);
        Region { old: old.start..old.end - suffix, new: new.start..new.end - suffix }
    }

    /// The parts before and after the point `x` old and `y` new symbols in.
    pub fn split(&self, x: usize, y: usize) -> (Region, Region) {
        let (x, y) = (self.old.start + x, self.new.start + y);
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
