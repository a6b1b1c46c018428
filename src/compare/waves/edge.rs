//! Where the waves meet the last row and the last column: the distances that applications report, and the only
//! points that a symbol added at the end can change.

use super::lattice::{END, Lattice, Link, NIL, RIGHT};

/// The first point of a diagonal to reach its end. Its wave is the distance to that end.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub wave: usize,
    point: Link,
}

impl Lattice {
    /// The lowest diagonal of the last wave.
    pub fn first_diagonal(&self) -> isize {
        self.main_diagonal() - self.threshold() as isize
    }

    /// Fills `arrivals` for every diagonal from [`Lattice::first_diagonal`] on. This is the walk of the paper's
    /// Figure 11: neighbouring ends differ by at most one edit, so it takes O(k) in all.
    pub(super) fn arrivals(&self, arrivals: &mut Vec<Option<Arrival>>) {
        let (last, stride) = (self.threshold(), self.stride());
        arrivals.clear();
        arrivals.resize(2 * last + 1, None);
        for parity in 0..stride.min(last + 1) {
            let mut wave = last - parity;
            let mut point = self.leftmost(wave);
            for arrival in arrivals[parity..].iter_mut().step_by(stride) {
                while self[self[point].before].reach == END {
                    (point, wave) = (self[point].before, wave - stride);
                }
                while self[point].reach != END && wave + stride <= last {
                    (point, wave) = (self[point].after, wave + stride);
                }
                *arrival = (self[point].reach == END).then_some(Arrival { wave, point });
                if self[point].beside[RIGHT] == NIL && wave + stride <= last {
                    (point, wave) = (self[point].after, wave + stride);
                }
                point = self[point].beside[RIGHT];
            }
        }
    }

    /// Takes in a symbol after A (`axis` 0) or B (1), in O(k). `ends` are the last row and column before it, and
    /// `matches` tells whether it equals the other sequence's symbol at a position.
    pub fn append(&mut self, axis: usize, ends: [isize; 2], matches: impl Fn(isize) -> bool) {
        let mut arrivals = Vec::new();
        self.arrivals(&mut arrivals);
        self.steps += arrivals.len() as u64;
        let mut diagonal = self.first_diagonal();
        let mut inward = 1;
        if axis == 1 {
            arrivals.reverse();
            (diagonal, inward) = (diagonal + 2 * self.threshold() as isize, -1);
        }
        // Each diagonal that ended on the old edge gains a cell. Of that cell's two neighbours, one is the new
        // end of the diagonal just done, and the other the old end of the next.
        for index in 0..arrivals.len() {
            let across = ends[axis] + inward * (diagonal + inward * index as isize);
            let grows = (self.origin[1 - axis]..ends[1 - axis]).contains(&across);
            let Some(arrival) = arrivals[index].filter(|_| grows) else { continue };
            let neighbours = [index.wrapping_sub(1), index + 1].map(|at| arrivals.get(at).copied().flatten());
            if !matches(across) && !neighbours.iter().flatten().any(|other| other.wave < arrival.wave) {
                self[arrival.point].reach = ends[axis] + across;
                let next = Arrival { wave: arrival.wave + self.stride(), point: self[arrival.point].after };
                arrivals[index] = (next.wave <= self.threshold()).then_some(next);
            }
        }
    }
}
