//! Putting a symbol in front, in O(k): Theorems 3.2 and 3.6.
//!
//! Under [`Metric::Indel`] a new wave h is a prefix of the old wave h+1, at most one new point, and a suffix of
//! the old wave h-1. The place where the pieces meet, the seam, moves by one diagonal from wave to wave, so
//! following it costs O(1) a wave. Under [`Metric::Levenshtein`] there are three pieces, from the old waves h+1,
//! h and h-1, and so two seams. They are sewn one after the other: the first adds the new origin, which gives the
//! waves of paths that may start at either, and the second takes the old origin away.
//!
//! The words describe a symbol put before B, where the origin moves left. Before A, everything is mirrored.

use super::lattice::{A, B, Cursor, LEFT, Lattice, NIL, PointId, RIGHT, Reach, SlideGrid};
use crate::compare::Metric;

/// Where the newest wave changes from one old wave to the earlier one. `OUT` is the side of the new origin.
#[derive(Clone, Copy)]
struct Seam<const OUT: usize> {
    /// The diagonal of `point`.
    diagonal: isize,
    /// The last point of the prefix, and the point after it. One of them may be missing.
    prefix: PointId,
    point: PointId,
    /// What is left of the old wave that gave the prefix, starting on the diagonal of `point`.
    rest: PointId,
}

impl<const OUT: usize> Seam<OUT> {
    const IN: usize = 1 - OUT;
    /// One diagonal towards the new origin.
    const OUTWARD: isize = if OUT == LEFT { -1 } else { 1 };

    /// The two points of the next old wave that the next new wave may or may not attain: one diagonal outward
    /// of the seam, and on it.
    #[inline]
    fn targets(&self, lattice: &Lattice) -> (PointId, PointId) {
        let below = lattice[self.rest].after;
        (lattice[below].beside[OUT], below)
    }

    /// Sews the next wave with the seam one place outward, at a new point.
    #[inline]
    fn move_out(&mut self, lattice: &mut Lattice, reach: Reach) {
        let outer = self.targets(lattice).0;
        let prefix = lattice[outer].beside[OUT];
        let point = lattice.allocate(reach);
        lattice.join(prefix, point, Self::IN);
        lattice.join(point, self.rest, Self::IN);
        lattice.stack(self.prefix, point);
        lattice.stack(point, outer);
        let diagonal = self.diagonal + Self::OUTWARD * lattice.stride() as isize;
        *self = Seam { diagonal, prefix, point, rest: outer };
    }

    /// Sews the next wave with the seam on the same diagonal.
    #[inline]
    fn stay(&mut self, lattice: &mut Lattice, reach: Reach) {
        let (outer, below) = self.targets(lattice);
        lattice[self.rest].reach = reach;
        lattice.join(outer, self.rest, Self::IN);
        *self = Seam { diagonal: self.diagonal, prefix: outer, point: self.rest, rest: below };
    }

    /// Sews the next wave with the seam one place inward, which drops a point. By Lemmas 3.4 and 3.7 the point
    /// there is an old one.
    #[inline]
    fn move_in(&mut self, lattice: &mut Lattice) {
        let below = lattice[self.rest].after;
        let point = lattice[self.rest].beside[Self::IN];
        let rest = lattice[below].beside[Self::IN];
        lattice.release(self.rest);
        lattice.stack(self.point, below);
        lattice.join(below, point, Self::IN);
        let diagonal = self.diagonal - Self::OUTWARD * lattice.stride() as isize;
        *self = Seam { diagonal, prefix: below, point, rest };
    }

    /// Records a point at the seam as the way into `wave`, since the old one may have changed waves.
    #[inline]
    fn anchor(&self, lattice: &mut Lattice, wave: usize) {
        lattice.steps += 1;
        lattice.anchors[wave] = match self.point {
            NIL => {
                let diagonal = self.diagonal + Self::OUTWARD * lattice.stride() as isize;
                Cursor { point: self.prefix, diagonal }
            }
            point => Cursor { point, diagonal: self.diagonal },
        };
    }

    /// The seam of the new wave 0, whose point lies on the outermost diagonal of the old wave 1.
    fn first(lattice: &mut Lattice, grid: &mut impl SlideGrid) -> Self {
        let diagonal = lattice.main_diagonal();
        let outermost = lattice.find(1, diagonal);
        let reach = grid.slide(lattice.origin[A], lattice.origin[B]);
        let old_origin = if lattice.metric == Metric::Levenshtein { lattice.anchors[0].point } else { NIL };
        if reach < lattice[outermost].reach {
            let point = lattice.allocate(reach);
            lattice.stack(point, outermost);
            lattice.join(point, old_origin, Self::IN);
            Seam { diagonal, prefix: NIL, point, rest: outermost }
        } else {
            let rest = lattice[outermost].beside[Self::IN];
            lattice.join(outermost, old_origin, Self::IN);
            let diagonal = diagonal - Self::OUTWARD * lattice.stride() as isize;
            Seam { diagonal, prefix: outermost, point: old_origin, rest }
        }
    }

    /// Follows one Levenshtein seam from wave 0 to wave `last`.
    fn sew(mut self, lattice: &mut Lattice, grid: &mut impl SlideGrid, last: usize) {
        self.anchor(lattice, 0);
        for wave in 1..=last {
            let (outer, below) = self.targets(lattice);
            let prefix = lattice[self.prefix];
            let point = lattice[self.point];
            // The seam lies at the first diagonal on which the new wave falls short of the old one.
            let start = (lattice[prefix.beside[OUT]].reach.max(point.reach) + 1).max(prefix.reach + 2);
            let reach = Lattice::slide(grid, self.diagonal + Self::OUTWARD, start);
            if reach < lattice[outer].reach {
                self.move_out(lattice, reach);
            } else {
                let start =
                    (lattice[point.beside[Self::IN]].reach.max(prefix.reach) + 1).max(point.reach + 2);
                match Lattice::slide(grid, self.diagonal, start) {
                    reach if reach < lattice[below].reach => self.stay(lattice, reach),
                    _ => self.move_in(lattice),
                }
            }
            self.anchor(lattice, wave);
        }
        lattice.release_run(self.rest, Self::IN);
    }

    /// Follows the Indel seam from wave 0 to wave `last`. It alternates between the two lattices: `self` is in
    /// the newest wave, and `other` in the one before.
    fn sew_alternating(
        mut self,
        mut other: Self,
        lattice: &mut Lattice,
        grid: &mut impl SlideGrid,
        last: usize,
    ) {
        self.anchor(lattice, 0);
        for wave in 1..=last {
            let diagonal = self.diagonal + Self::OUTWARD;
            let start = lattice[self.prefix].reach.max(lattice[self.point].reach) + 1;
            let reach = Lattice::slide(grid, diagonal, start);
            let (outer, below) = other.targets(lattice);
            match other.diagonal == diagonal {
                true if reach < lattice[below].reach => other.stay(lattice, reach),
                true => other.move_in(lattice),
                false if reach < lattice[outer].reach => other.move_out(lattice, reach),
                false => other.stay(lattice, lattice[other.rest].reach),
            }
            std::mem::swap(&mut self, &mut other);
            self.anchor(lattice, wave);
        }
        lattice.release_run(self.rest, Self::IN);
        lattice.release_run(other.rest, Self::IN);
    }

    fn prepend(lattice: &mut Lattice, grid: &mut impl SlideGrid) {
        let last = lattice.threshold();
        // The last new wave takes its prefix from an old wave beyond the threshold.
        lattice.push_wave(grid);
        let Cursor { point: old_origin, diagonal } = lattice.anchors[0];
        lattice.origin[if OUT == LEFT { B } else { A }] -= 1;
        let first = Self::first(lattice, grid);
        // A seam with nothing in its wave yet, about to take up the old wave 0.
        let mut second = Seam { diagonal, prefix: NIL, point: NIL, rest: old_origin };
        match lattice.metric {
            Metric::Indel => first.sew_alternating(second, lattice, grid, last),
            Metric::Levenshtein => {
                first.sew(lattice, grid, last);
                second.prefix = lattice[old_origin].beside[OUT];
                lattice.join(second.prefix, NIL, Self::IN);
                second.sew(lattice, grid, last);
            }
        }
        lattice.anchors.pop();
    }
}

impl Lattice {
    /// Moves the origin one column back; `grid` already has the symbol.
    pub fn prepend_to_b(&mut self, grid: &mut impl SlideGrid) {
        Seam::<LEFT>::prepend(self, grid);
    }

    /// Moves the origin one row back; `grid` already has the symbol.
    pub fn prepend_to_a(&mut self, grid: &mut impl SlideGrid) {
        Seam::<RIGHT>::prepend(self, grid);
    }
}
