//! Slides by index, which bound the search at O(N log N + D²) whatever the input.

use std::hash::Hash;

use super::region::{Region, Snakes};
use crate::compare::index::SlideIndex;
use crate::compare::intern::Interned;

/// Two sequences with an index for each direction.
pub(super) struct Indexed {
    forwards: Direction,
    backwards: Direction,
}

struct Direction {
    text: Interned,
    index: SlideIndex,
}

impl Direction {
    fn new(text: Interned) -> Direction {
        Direction { index: SlideIndex::new(&text), text }
    }
}

impl Indexed {
    pub fn new<T: Eq + Hash>(old: &[T], new: &[T]) -> Indexed {
        let text = Interned::new(old, new);
        Indexed { backwards: Direction::new(text.reversed()), forwards: Direction::new(text) }
    }
}

impl Snakes for Indexed {
    fn slider<const BACK: bool>(&self, region: &Region) -> impl Fn(usize, usize) -> usize {
        let Direction { text, index } = if BACK { &self.backwards } else { &self.forwards };
        let old_start = if BACK { text.a.len() - region.old.end } else { region.old.start };
        let new_start = if BACK { text.b.len() - region.new.end } else { region.new.start };
        let old_len = region.old.len();
        let new_len = region.new.len();
        move |x, y| {
            // Most slides end at once, and seeing that is cheaper than asking.
            let slides = x < old_len && y < new_len && text.a[old_start + x] == text.b[new_start + y];
            if slides {
                index.slide(old_start + x, new_start + y).min(old_len - x).min(new_len - y)
            } else {
                0
            }
        }
    }
}
