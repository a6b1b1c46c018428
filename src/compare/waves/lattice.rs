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
pub(super) type PointId = u32;

/// The point that stands for every missing neighbour. Links written to it are never read as meaningful.
pub(super) const NIL: PointId = 0;

/// Indices into [`WavePoint::beside`]: towards lower and higher diagonals (column minus row).
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// Indices into [`Lattice::origin`] and other pairs: A runs down the rows, and B along the columns.
pub(super) const A: usize = 0;
pub(super) const B: usize = 1;

/// The two sequences, as far as the waves need to know them.
pub(in crate::compare) trait SlideGrid {
    /// The reach after the equal pairs from `row` and `column`, or [`END`] if either sequence ends first.
    fn slide(&mut self, row: isize, column: isize) -> Reach;
}

#[derive(Clone, Copy, Debug)]
pub(in crate::compare) struct WavePoint {
    pub reach: Reach,
    /// The neighbours in the same wave.
    pub beside: [PointId; 2],
    /// The neighbours on the same diagonal, in the wave before and the wave after.
    pub before: PointId,
    pub after: PointId,
}

/// A point together with where it lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub point: PointId,
    pub diagonal: isize,
}

/// By default it has no waves, not even wave 0, until [`Lattice::restart`].
#[derive(Clone, Debug, Default)]
pub(in crate::compare) struct Lattice {
    points: Vec<WavePoint>,
    free: Vec<PointId>,
    /// One point of each wave, from which the others can be reached.
    pub(super) anchors: Vec<Cursor>,
    pub metric: Metric,
    /// The row and the column at which the sequences start.
    pub origin: [isize; 2],
    /// Points computed, linked or released so far.
    pub steps: u64,
}

impl Index<PointId> for Lattice {
    type Output = WavePoint;

    #[inline]
    fn index(&self, id: PointId) -> &WavePoint {
        &self.points[id as usize]
    }
}

impl IndexMut<PointId> for Lattice {
    #[inline]
    fn index_mut(&mut self, id: PointId) -> &mut WavePoint {
        &mut self.points[id as usize]
    }
}

impl Lattice {
    /// Waves 0 to `threshold` by the greedy algorithm, in O(k²) slides.
    pub fn new(
        grid: &mut impl SlideGrid,
        metric: Metric,
        origin: [isize; 2],
        threshold: usize,
    ) -> Result<Lattice, Error> {
        let mut lattice = Lattice { metric, ..Lattice::default() };
        lattice.restart(grid, origin, threshold)?;
        Ok(lattice)
    }

    /// Like [`Lattice::new`], in the memory that is already there.
    pub fn restart(
        &mut self,
        grid: &mut impl SlideGrid,
        origin: [isize; 2],
        threshold: usize,
    ) -> Result<(), Error> {
        self.reserve(threshold)?;
        self.points.clear();
        self.free.clear();
        self.anchors.clear();
        self.origin = origin;
        self.allocate(NOWHERE);
        let point = self.allocate(grid.slide(origin[A], origin[B]));
        self.anchors.push(Cursor { point, diagonal: self.main_diagonal() });
        self.steps += 1;
        self.raise_threshold(grid, threshold)
    }

    /// Makes room for the waves, and for the extra wave and the new points of an update.
    pub fn reserve(&mut self, threshold: usize) -> Result<(), Error> {
        let waves = threshold.saturating_add(2);
        let points = (waves.saturating_mul(waves) / self.stride()).saturating_add(waves.saturating_mul(2));
        memory::reserve(&mut self.points, points, MEMORY_LIMIT)?;
        // Tightening the threshold releases nearly all of the points.
        memory::reserve(&mut self.free, points, MEMORY_LIMIT)?;
        memory::reserve(&mut self.anchors, waves, MEMORY_LIMIT)
    }

    pub fn raise_threshold(&mut self, grid: &mut impl SlideGrid, threshold: usize) -> Result<(), Error> {
        self.reserve(threshold)?;
        while self.threshold() < threshold {
            self.push_wave(grid);
        }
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
        self.origin[B] - self.origin[A]
    }

    /// The distance between neighbours, in diagonals along a wave and in waves along a diagonal.
    pub fn stride(&self) -> usize {
        self.metric.replacement()
    }

    #[inline]
    pub fn allocate(&mut self, reach: Reach) -> PointId {
        self.store(WavePoint { reach, beside: [NIL; 2], before: NIL, after: NIL })
    }

    #[inline]
    fn store(&mut self, point: WavePoint) -> PointId {
        if let Some(link) = self.free.pop() {
            self[link] = point;
            return link;
        }
        self.points.push(point);
        (self.points.len() - 1) as PointId
    }

    #[inline]
    pub fn release(&mut self, point: PointId) {
        self.free.push(point);
    }

    /// Makes `second` the neighbour of `first` on `side`.
    #[inline]
    pub fn join(&mut self, first: PointId, second: PointId, side: usize) {
        self[first].beside[side] = second;
        self[second].beside[1 - side] = first;
        self[NIL].beside = [NIL; 2];
    }

    /// Makes `second` follow `first` on their diagonal.
    #[inline]
    pub fn stack(&mut self, first: PointId, second: PointId) {
        self[first].after = second;
        self[second].before = first;
    }

    /// The furthest point on `diagonal` from `start`, the best that the wave before offers (Lemma 2.8).
    #[inline]
    pub fn slide(grid: &mut impl SlideGrid, diagonal: isize, start: Reach) -> Reach {
        if start >= END { END } else { grid.slide((start - diagonal) >> 1, (start + diagonal) >> 1) }
    }

    /// The point of `wave` on `diagonal`, which must exist, in O(k).
    pub fn find(&self, wave: usize, diagonal: isize) -> PointId {
        let anchor = self.anchors[wave];
        let side = if diagonal < anchor.diagonal { LEFT } else { RIGHT };
        // The stride is 1 or 2, and a shift is much faster than a division.
        let hops = diagonal.abs_diff(anchor.diagonal) >> (self.stride() - 1);
        self.walk(anchor.point, side, hops)
    }

    /// The point `hops` places to one `side` along a wave.
    pub fn walk(&self, mut point: PointId, side: usize, hops: usize) -> PointId {
        for _ in 0..hops {
            point = self[point].beside[side];
        }
        point
    }

    pub fn leftmost(&self, wave: usize) -> PointId {
        self.find(wave, self.main_diagonal() - wave as isize)
    }

    /// Raises the threshold by one, in O(k) slides.
    pub fn push_wave(&mut self, grid: &mut impl SlideGrid) {
        let wave = self.anchors.len();
        let first_diagonal = self.main_diagonal() - wave as isize;
        // The leftmost point starts a new diagonal, so it has a single neighbour to come from.
        let source = self.leftmost(wave - 1);
        let first = self.allocate(Lattice::slide(grid, first_diagonal, self[source].reach + 1));
        let start = Cursor { point: first, diagonal: first_diagonal };
        match self.metric {
            Metric::Levenshtein => self.complete_levenshtein_wave(grid, wave, start, source),
            Metric::Indel => self.complete_indel_wave(grid, wave, start, source),
        }
        self.anchors.push(start);
        self.steps += (2 * wave / self.stride() + 1) as u64;
    }

    /// Computes the rest of a wave from left to right. `source` is the leftmost point of the wave before.
    fn complete_levenshtein_wave(
        &mut self,
        grid: &mut impl SlideGrid,
        wave: usize,
        first: Cursor,
        source: PointId,
    ) {
        // The neighbours in the wave before. Their reaches stay in registers as they pass from right to left.
        let mut left_reach = NOWHERE;
        let mut before_reach = self[source].reach;
        let mut before = source;
        let mut right = self[source].beside[RIGHT];
        let mut last = first.point;
        for diagonal in first.diagonal + 1..first.diagonal + 2 * wave as isize + 1 {
            let WavePoint { reach: right_reach, beside, .. } = self[right];
            // A replacement takes a row and a column, and an insertion or deletion only one of them.
            let start = (before_reach + 2).max(left_reach.max(right_reach) + 1);
            last = self.extend_wave(last, before, Lattice::slide(grid, diagonal, start));
            left_reach = before_reach;
            before_reach = right_reach;
            before = right;
            right = beside[RIGHT];
        }
    }

    /// The same without replacements, where a point follows the one two waves before it on its diagonal.
    fn complete_indel_wave(
        &mut self,
        grid: &mut impl SlideGrid,
        wave: usize,
        first: Cursor,
        source: PointId,
    ) {
        let mut left = source;
        let mut before = if wave >= 2 { self.leftmost(wave - 2) } else { NIL };
        let mut last = first.point;
        for index in 1..=wave as isize {
            let right = self[left].beside[RIGHT];
            let start = self[left].reach.max(self[right].reach) + 1;
            last = self.extend_wave(last, before, Lattice::slide(grid, first.diagonal + 2 * index, start));
            before = self[before].beside[RIGHT];
            left = right;
        }
    }

    /// Adds a point to the right of `last` and after `before`.
    #[inline]
    fn extend_wave(&mut self, last: PointId, before: PointId, reach: Reach) -> PointId {
        let point = self.store(WavePoint { reach, beside: [last, NIL], before, after: NIL });
        self[last].beside[RIGHT] = point;
        self[before].after = point;
        point
    }

    /// Releases `point` and all beyond it on `side`, none of which may have a point after it.
    pub fn release_run(&mut self, mut point: PointId, side: usize) {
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
            point = self[point].before;
            wave -= self.stride();
        }
        Some(wave)
    }
}
