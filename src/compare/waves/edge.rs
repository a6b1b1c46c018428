//! Where the waves meet the last row and the last column: the distances that applications report, and the only
//! points that a symbol added at the end can change.

use super::lattice::{B, END, Lattice, NIL, PointId, RIGHT};

/// The first point of a diagonal to reach its end. Its wave is the distance to that end.
#[derive(Clone, Copy)]
pub(super) struct EdgePoint {
    pub wave: usize,
    point: PointId,
}

impl Lattice {
    /// The lowest diagonal of the last wave.
    pub fn first_diagonal(&self) -> isize {
        self.main_diagonal() - self.threshold() as isize
    }

    /// Fills `arrivals` for every diagonal from [`Lattice::first_diagonal`] on. This is the walk of the paper's
    /// Figure 11: neighbouring ends differ by at most one edit, so it takes O(k) in all.
    pub(super) fn arrivals(&self, arrivals: &mut Vec<Option<EdgePoint>>) {
        let last = self.threshold();
        let stride = self.stride();
        arrivals.clear();
        arrivals.resize(2 * last + 1, None);
        for parity in 0..stride.min(last + 1) {
            let mut wave = last - parity;
            let mut point = self.leftmost(wave);
            for arrival in arrivals[parity..].iter_mut().step_by(stride) {
                // Back while an earlier wave has arrived too, or else on until one has.
                while self[self[point].before].reach == END {
                    point = self[point].before;
                    wave -= stride;
                }
                while self[point].reach != END && wave + stride <= last {
                    point = self[point].after;
                    wave += stride;
                }
                *arrival = (self[point].reach == END).then_some(EdgePoint { wave, point });
                // The next diagonal may start in a later wave.
                if self[point].beside[RIGHT] == NIL && wave + stride <= last {
                    point = self[point].after;
                    wave += stride;
                }
                point = self[point].beside[RIGHT];
            }
        }
    }

    /// Takes in a symbol after [`A`](super::lattice::A) or [`B`], in O(k). `ends` are the last row and column before it, and
    /// `matches` tells whether it equals the other sequence's symbol at a position.
    pub fn append(&mut self, axis: usize, ends: [isize; 2], matches: impl Fn(isize) -> bool) {
        let mut arrivals = Vec::new();
        self.arrivals(&mut arrivals);
        self.steps += arrivals.len() as u64;
        let mut diagonal = self.first_diagonal();
        let mut inward = 1;
        if axis == B {
            arrivals.reverse();
            diagonal += 2 * self.threshold() as isize;
            inward = -1;
        }
        // Each diagonal that ended on the old edge gains a cell. Of that cell's two neighbours, one is the new
        // end of the diagonal just done, and the other the old end of the next.
        for index in 0..arrivals.len() {
            let across = ends[axis] + inward * (diagonal + inward * index as isize);
            let grows = (self.origin[1 - axis]..ends[1 - axis]).contains(&across);
            if !grows {
                continue;
            }
            let Some(arrival) = arrivals[index] else { continue };
            let is_nearer = |other: usize| matches!(arrivals.get(other), Some(Some(neighbour)) if neighbour.wave < arrival.wave);
            let has_nearer_neighbour = is_nearer(index.wrapping_sub(1)) || is_nearer(index + 1);
            if !matches(across) && !has_nearer_neighbour {
                // The point stops short of the new cell, so the next wave is the first to arrive.
                self[arrival.point].reach = ends[axis] + across;
                let next = EdgePoint { wave: arrival.wave + self.stride(), point: self[arrival.point].after };
                arrivals[index] = (next.wave <= self.threshold()).then_some(next);
            }
        }
    }
}
