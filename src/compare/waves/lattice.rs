//! The cross-linked waves themselves.
//!
//! Wave h holds, for each diagonal, the furthest point within h edits of the origin. A point knows neither its
//! wave nor its diagonal, only its four neighbours, and that is what lets a whole run of points change wave by
//! one splice. Under [`Metric::Indel`] a wave has every other diagonal, and a diagonal every other wave, so the
//! even and the odd waves form two separate lattices.
//!
//! Three choices remove most of the paper's cases. Positions are absolute, so putting a symbol in front moves
//! the origin and nothing else. A point is stored as row plus column, which treats both sequences alike. And
//! a point that reaches the end of its diagonal becomes [`END`] at once, one wave before the paper's infinity.

use std::ops::{Index, IndexMut};

use crate::compare::{Error, MEMORY_LIMIT, Metric, memory};

/// The place of a point on its diagonal: row plus column.
pub(super) type Reach = isize;

/// The reach of a point at the end of its diagonal.
pub(super) const END: Reach = Reach::MAX / 2;

/// The reach of a point that does not exist.
const NOWHERE: Reach = Reach::MIN / 2;

/// An index into the points.
pub(super) type Link = u32;

/// The point that stands for every missing neighbour. Links written to it are never read as meaningful.
pub(super) const NIL: Link = 0;

/// Indices into [`Point::beside`]: towards lower and higher diagonals (column minus row).
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// The two sequences, as far as the waves need to know them.
pub(super) trait Grid {
    /// The reach after the equal pairs from `row` and `column`, or [`END`] if either sequence ends first.
    fn slide(&mut self, row: isize, column: isize) -> Reach;
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub reach: Reach,
    /// The neighbours in the same wave.
    pub beside: [Link; 2],
    /// The neighbours on the same diagonal, in the wave before and the wave after.
    pub before: Link,
    pub after: Link,
}

/// A point together with where it lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub point: Link,
    pub diagonal: isize,
}

#[derive(Clone, Debug)]
pub(super) struct Lattice {
    points: Vec<Point>,
    free: Vec<Link>,
    /// One point of each wave, from which the others can be reached.
    pub anchors: Vec<Cursor>,
    pub metric: Metric,
    /// The row and the column at which the sequences start.
    pub origin: [isize; 2],
    /// Points computed, linked or released so far.
    pub steps: u64,
}

impl Index<Link> for Lattice {
    type Output = Point;

    #[inline]
    fn index(&self, link: Link) -> &Point {
        &self.points[link as usize]
    }
}

impl IndexMut<Link> for Lattice {
    #[inline]
    fn index_mut(&mut self, link: Link) -> &mut Point {
        &mut self.points[link as usize]
    }
}

impl Lattice {
    /// Waves 0 to `threshold` by the greedy algorithm, in O(k²) slides.
    pub fn new(
        grid: &mut impl Grid,
        metric: Metric,
        origin: [isize; 2],
        threshold: usize,
    ) -> Result<Lattice, Error> {
        let (points, free, anchors) = Default::default();
        let mut lattice = Lattice { points, free, anchors, metric, origin, steps: 0 };
        lattice.restart(grid, origin, threshold)?;
        Ok(lattice)
    }

    /// Like [`Lattice::new`], in the memory that is already there.
    pub fn restart(
        &mut self,
        grid: &mut impl Grid,
        origin: [isize; 2],
        threshold: usize,
    ) -> Result<(), Error> {
        self.reserve(threshold)?;
        self.points.clear();
        self.free.clear();
        self.anchors.clear();
        self.origin = origin;
        self.allocate(NOWHERE);
        let point = self.allocate(grid.slide(origin[0], origin[1]));
        self.anchors.push(Cursor { point, diagonal: self.main_diagonal() });
        self.raise_threshold(grid, threshold)
    }

    /// Makes room for the waves, and for the extra wave and the new points of an update.
    fn reserve(&mut self, threshold: usize) -> Result<(), Error> {
        let waves = threshold.saturating_add(2);
        let points = (waves.saturating_mul(waves) / self.stride()).saturating_add(waves.saturating_mul(2));
        memory::reserve(&mut self.points, points, MEMORY_LIMIT)
    }

    pub fn raise_threshold(&mut self, grid: &mut impl Grid, threshold: usize) -> Result<(), Error> {
        self.reserve(threshold)?;
        (self.threshold()..threshold).for_each(|_| self.push_wave(grid));
        Ok(())
    }

    pub fn lower_threshold(&mut self, threshold: usize) {
        while self.threshold() > threshold {
            self.release_run(self.leftmost(self.threshold()), RIGHT);
            self.anchors.pop();
        }
    }

    pub fn threshold(&self) -> usize {
        self.anchors.len() - 1
    }

    pub fn main_diagonal(&self) -> isize {
        self.origin[1] - self.origin[0]
    }

    /// The distance between neighbours, in diagonals along a wave and in waves along a diagonal.
    pub fn stride(&self) -> usize {
        self.metric.replacement()
    }

    #[inline]
    pub fn allocate(&mut self, reach: Reach) -> Link {
        let point = Point { reach, beside: [NIL; 2], before: NIL, after: NIL };
        if let Some(link) = self.free.pop() {
            self[link] = point;
            return link;
        }
        self.points.push(point);
        (self.points.len() - 1) as Link
    }

    #[inline]
    pub fn release(&mut self, point: Link) {
        self.free.push(point);
    }

    /// Makes `second` the neighbour of `first` on `side`.
    #[inline]
    pub fn join(&mut self, first: Link, second: Link, side: usize) {
        self[first].beside[side] = second;
        self[second].beside[1 - side] = first;
        self[NIL].beside = [NIL; 2];
    }

    /// Makes `second` follow `first` on their diagonal.
    #[inline]
    pub fn stack(&mut self, first: Link, second: Link) {
        self[first].after = second;
        self[second].before = first;
    }

    /// The furthest point on `diagonal` from `start`, the best that the wave before offers (Lemma 2.8).
    #[inline]
    pub fn slide(grid: &mut impl Grid, diagonal: isize, start: Reach) -> Reach {
        if start >= END { END } else { grid.slide((start - diagonal) >> 1, (start + diagonal) >> 1) }
    }

    /// The point of `wave` on `diagonal`, which must exist, in O(k).
    pub fn find(&self, wave: usize, diagonal: isize) -> Link {
        let anchor = self.anchors[wave];
        let side = if diagonal < anchor.diagonal { LEFT } else { RIGHT };
        let hops = diagonal.abs_diff(anchor.diagonal) >> (self.stride() - 1);
        (0..hops).fold(anchor.point, |point, _| self[point].beside[side])
    }

    pub fn leftmost(&self, wave: usize) -> Link {
        self.find(wave, self.main_diagonal() - wave as isize)
    }

    /// Raises the threshold by one, in O(k) slides.
    pub fn push_wave(&mut self, grid: &mut impl Grid) {
        let wave = self.anchors.len();
        let replaces = self.metric == Metric::Levenshtein;
        let first_diagonal = self.main_diagonal() - wave as isize;
        // The points that the next one comes from, and the one it follows on its diagonal.
        let (mut left, mut before, mut right) = (NIL, NIL, self.leftmost(wave - 1));
        let mut last = NIL;
        for diagonal in (first_diagonal..=first_diagonal + 2 * wave as isize).step_by(self.stride()) {
            let replaced = if replaces { self[before].reach + 2 } else { NOWHERE };
            let start = replaced.max(self[left].reach.max(self[right].reach) + 1);
            let point = self.allocate(Lattice::slide(grid, diagonal, start));
            self.join(last, point, RIGHT);
            self.stack(before, point);
            if last == NIL {
                self.anchors.push(Cursor { point, diagonal });
            }
            (left, before) = match replaces {
                true => (before, right),
                false if last == NIL && wave >= 2 => (right, self.leftmost(wave - 2)),
                false => (right, self[before].beside[RIGHT]),
            };
            (right, last) = (self[right].beside[RIGHT], point);
            self.steps += 1;
        }
    }

    /// Releases `point` and all beyond it on `side`, none of which may have a point after it.
    pub fn release_run(&mut self, mut point: Link, side: usize) {
        while point != NIL {
            let before = self[point].before;
            self[before].after = NIL;
            self.release(point);
            point = self[point].beside[side];
            self.steps += 1;
        }
    }

    /// The distance from the origin to the point at `reach` on `diagonal`, if within the threshold, in O(k).
    pub fn distance(&self, diagonal: isize, reach: Reach) -> Option<usize> {
        let spare = self.threshold().checked_sub(diagonal.abs_diff(self.main_diagonal()))?;
        let mut wave = self.threshold() - spare % self.stride();
        let mut point = self.find(wave, diagonal);
        if self[point].reach < reach {
            return None;
        }
        while self[self[point].before].reach >= reach {
            (point, wave) = (self[point].before, wave - self.stride());
        }
        Some(wave)
    }
}
