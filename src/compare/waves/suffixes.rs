//! A against ever longer suffixes of B: the outline of all four applications in section 4.

use std::hash::Hash;

use super::edge::EdgePoint;
use super::found::PrefixMatch;
use super::lattice::{B, END, Lattice, NIL, RIGHT, Reach, SlideGrid};
use crate::compare::index::SlideIndex;
use crate::compare::intern::Interned;
use crate::compare::slide::common_prefix;
use crate::compare::{Error, Script};

/// Comparing this many pairs for each symbol takes about as long as indexing them: 0.4 ns against 40.
const PAIRS_WORTH_AN_INDEX: usize = 100;

/// Fewer pairs than this are compared in under half a millisecond. It keeps a screenful from ever being indexed,
/// which would allocate.
const PAIRS_NOT_WORTH_AN_INDEX: usize = 1 << 20;

/// Comparing this many pairs is part of the constant time that any slide takes.
const FREE_PAIRS: usize = 8;

/// Computing k waves afresh costs about as much as k divided by this many steps.
const WAVES_A_STEP: usize = 8;

/// Two sequences that are known in advance.
///
/// Slides compare symbols until that has cost as much as an index would, and use an index from then on. Ordinary
/// text never pays for one, and repetitive text still gets constant-time slides after linear work.
struct Known<'a, T> {
    a: &'a [T],
    b: &'a [T],
    pairs_left: usize,
    index: Option<Box<SlideIndex>>,
}

impl<T: Eq + Hash> Known<'_, T> {
    /// Slides from a pair that is known to be equal.
    #[inline(never)]
    fn long_slide(&mut self, x: usize, y: usize) -> Reach {
        let equal = if self.pairs_left > 0 {
            let equal = 1 + common_prefix(&self.a[x + 1..], &self.b[y + 1..]);
            self.pairs_left = self.pairs_left.saturating_sub(equal.saturating_sub(FREE_PAIRS));
            equal
        } else {
            let build = || Box::new(SlideIndex::new(&Interned::new(self.a, self.b)));
            self.index.get_or_insert_with(build).slide(x, y)
        };
        if x + equal == self.a.len() || y + equal == self.b.len() {
            END
        } else {
            (x + y + 2 * equal) as Reach
        }
    }
}

impl<T: Eq + Hash> SlideGrid for Known<'_, T> {
    #[inline]
    fn slide(&mut self, row: isize, column: isize) -> Reach {
        match (self.a.get(row as usize), self.b.get(column as usize)) {
            (Some(a), Some(b)) if a == b => self.long_slide(row as usize, column as usize),
            (Some(_), Some(_)) => row + column,
            _ => END,
        }
    }
}

/// The Levenshtein waves of `a` against `b[start..]`, for a start that moves towards 0.
pub(in crate::compare) struct SuffixWaves<'a, T> {
    grid: Known<'a, T>,
    lattice: Lattice,
    arrivals: Vec<Option<EdgePoint>>,
    /// The part of the lattice's steps that updated waves for one more symbol, and did not build them from nothing.
    pub incremental_steps: u64,
}

impl<'a, T: Eq + Hash> SuffixWaves<'a, T> {
    pub fn new(a: &'a [T], b: &'a [T], start: usize, threshold: usize) -> Result<Self, Error> {
        let mut waves = SuffixWaves::idle(a, b, Lattice::default());
        waves.restart(start, threshold)?;
        Ok(waves)
    }

    /// No waves yet, until [`SuffixWaves::restart`] makes them in the memory of `lattice`.
    pub fn idle(a: &'a [T], b: &'a [T], mut lattice: Lattice) -> Self {
        let pairs_left = PAIRS_WORTH_AN_INDEX.saturating_mul(a.len() + b.len()).max(PAIRS_NOT_WORTH_AN_INDEX);
        lattice.steps = 0;
        let grid = Known { a, b, pairs_left, index: None };
        SuffixWaves { grid, lattice, arrivals: Vec::new(), incremental_steps: 0 }
    }

    /// Gives the memory back, with the count of steps taken.
    pub fn into_lattice(self) -> Lattice {
        self.lattice
    }

    /// Computes the waves afresh, in O(k²), keeping the index and the memory.
    pub fn restart(&mut self, start: usize, threshold: usize) -> Result<(), Error> {
        self.lattice.restart(&mut self.grid, [0, start as isize], threshold)
    }

    pub fn start(&self) -> usize {
        self.lattice.origin[B] as usize
    }

    /// Takes in one more symbol of `b`, if there is one.
    pub fn step_back(&mut self) -> bool {
        let more = self.start() > 0;
        if more {
            let before = self.lattice.steps;
            self.lattice.prepend_to_b(&mut self.grid);
            self.incremental_steps += self.lattice.steps - before;
        }
        more
    }

    /// Moves the start, by steps or afresh, whichever is cheaper.
    pub fn move_to(&mut self, start: usize) -> Result<(), Error> {
        let threshold = self.threshold();
        let is_within_steps = (start..=start + threshold / WAVES_A_STEP + 1).contains(&self.start());
        if !is_within_steps {
            return self.restart(start, threshold);
        }
        while self.start() > start {
            self.step_back();
        }
        Ok(())
    }

    pub fn threshold(&self) -> usize {
        self.lattice.threshold()
    }

    /// Adds waves up to `threshold`.
    pub fn widen(&mut self, threshold: usize) -> Result<(), Error> {
        self.lattice.raise_threshold(&mut self.grid, threshold)
    }

    /// Drops the waves beyond `threshold`, which makes every later step cheaper.
    pub fn tighten(&mut self, threshold: usize) {
        self.lattice.lower_threshold(threshold);
    }

    /// The distance between all of `a` and `b[start..end]`, if within the threshold.
    pub fn distance_to(&self, end: usize) -> Option<usize> {
        self.lattice.distance(end as isize - self.grid.a.len() as isize, END)
    }

    /// The matches from the start that use up `a` or `b`, by diagonal, in O(k).
    pub fn exhausting(&mut self) -> impl DoubleEndedIterator<Item = PrefixMatch> {
        self.lattice.arrivals(&mut self.arrivals);
        let this = &*self;
        this.arrivals.iter().enumerate().filter_map(move |(index, arrival)| {
            this.match_to(this.lattice.first_diagonal() + index as isize, END, arrival.as_ref()?.wave)
        })
    }

    /// The points of the last wave as matches, by diagonal. Those that use up `a` or `b` may be nearer than
    /// the threshold that is given as their distance.
    pub fn last_wave(&self) -> impl Iterator<Item = PrefixMatch> {
        let lattice = &self.lattice;
        let last = lattice.threshold();
        let next = |&point: &u32| Some(lattice[point].beside[RIGHT]).filter(|&next| next != NIL);
        let points =
            std::iter::successors(Some(lattice.leftmost(last)), next).zip(lattice.first_diagonal()..);
        points.filter_map(move |(point, diagonal)| self.match_to(diagonal, lattice[point].reach, last))
    }

    /// The match that ends at a point, unless its diagonal lies outside the table.
    fn match_to(&self, diagonal: isize, reach: Reach, distance: usize) -> Option<PrefixMatch> {
        let last_row = (self.grid.a.len() as isize).min(self.grid.b.len() as isize - diagonal);
        let row = last_row.min((reach - diagonal) / 2);
        let end = row + diagonal;
        if row < 0 || end < self.start() as isize {
            return None;
        }
        Some(PrefixMatch { prefix: row as usize, range: self.start()..end as usize, distance })
    }

    /// A shortest script for a match from the current start.
    pub fn script(&self, found: &PrefixMatch) -> Script {
        self.lattice.script(found.prefix as isize, found.range.end as isize, found.distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_repetitive_text_is_indexed() {
        let indexed = |period: u32| {
            let text: Vec<u32> = (0..4000).map(|at| at % period).collect();
            let mut waves = SuffixWaves::new(&text[..1000], &text, text.len(), 4).unwrap();
            while waves.step_back() {}
            assert_eq!(waves.distance_to(1002), Some(2));
            waves.grid.index.is_some()
        };
        assert!(indexed(2));
        assert!(!indexed(4000));
    }
}
