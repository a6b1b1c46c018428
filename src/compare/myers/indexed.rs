//! Slides by index, which bound the search at O(N log N + D²) whatever the input.

use std::hash::Hash;

use super::region::{Region, Snakes};
use crate::compare::index::SlideIndex;
use crate::compare::intern::Interned;

/// Two sequences with an index for each direction.
pub(super) struct Indexed {
    /// The sequences and their index, forwards and then reversed.
    directions: [(Interned, SlideIndex); 2],
}

impl Indexed {
    pub fn new<T: Eq + Hash>(old: &[T], new: &[T]) -> Indexed {
        let forwards = Interned::new(old, new);
        let backwards = forwards.reversed();
        let with_index = |text| {
            let index = SlideIndex::new(&text);
            (text, index)
        };
        Indexed { directions: [forwards, backwards].map(with_index) }
    }
}

impl Snakes for Indexed {
    fn slider<const BACK: bool>(&self, region: &Region) -> impl Fn(usize, usize) -> usize {
        let (text, index) = &self.directions[usize::from(BACK)];
        let (old, new) = match BACK {
            true => (text.a.len() - region.old.end, text.b.len() - region.new.end),
            false => (region.old.start, region.new.start),
        };
        let (n, m) = (region.old.len(), region.new.len());
        move |x, y| {
            // Most slides end at once, and seeing that is cheaper than asking.
            let slides = x < n && y < m && text.a[old + x] == text.b[new + y];
            if slides { index.slide(old + x, new + y).min(n - x).min(m - y) } else { 0 }
        }
    }
}
