//! A against ever longer suffixes of B: the outline of all four applications in section 4.

use super::lattice::{END, Grid, Lattice, Reach};
use crate::compare::Metric;
use crate::compare::slide::common_prefix;

/// Two sequences that are known in advance.
pub(in crate::compare) struct Known<'a, T> {
    a: &'a [T],
    b: &'a [T],
}

impl<T: Eq> Grid for Known<'_, T> {
    #[inline]
    fn slide(&mut self, row: isize, column: isize) -> Reach {
        let (Some(a), Some(b)) = (self.a.get(row as usize..), self.b.get(column as usize..)) else {
            return END;
        };
        let equal = common_prefix(a, b);
        if equal == a.len().min(b.len()) { END } else { row + column + 2 * equal as isize }
    }
}

/// The waves of `a` against `b[start..]`, for a start that moves towards 0.
pub(in crate::compare) struct SuffixWaves<'a, T> {
    grid: Known<'a, T>,
    lattice: Lattice,
}

impl<'a, T: Eq> SuffixWaves<'a, T> {
    pub fn new(a: &'a [T], b: &'a [T], start: usize, metric: Metric, threshold: usize) -> Self {
        let mut grid = Known { a, b };
        let lattice = Lattice::new(&mut grid, metric, [0, start as isize], threshold);
        SuffixWaves { grid, lattice }
    }

    pub fn start(&self) -> usize {
        self.lattice.origin[1] as usize
    }

    /// Takes in one more symbol of `b`, if there is one.
    pub fn step_back(&mut self) -> bool {
        let more = self.start() > 0;
        if more {
            self.lattice.prepend_to_b(&mut self.grid);
        }
        more
    }

    /// Drops the waves beyond `threshold`, which makes every later step cheaper.
    pub fn tighten(&mut self, threshold: usize) {
        (threshold..self.lattice.threshold()).for_each(|_| self.lattice.pop_wave());
    }

    /// The distance between all of `a` and `b[start..end]`, if within the threshold.
    pub fn distance_to(&self, end: usize) -> Option<usize> {
        self.lattice.distance(end as isize - self.grid.a.len() as isize, END)
    }
}
