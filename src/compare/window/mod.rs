//! Window positioning and cyclic comparison: sections 4.4 and 4.3 of Landau, Myers and Schmidt.
//!
//! Both seek the nearest of a run of windows. The waves find it in O(m·e) by doubling their threshold, which
//! is fastest while the least distance e is small. Once the next trial would cost more than a share of what
//! the distances of all windows would, those are computed instead. The answer is the same either way.

use std::hash::Hash;
use std::ops::RangeInclusive;

use super::intern::Interned;
use super::table::{Method, Windows};
use super::waves::SuffixWaves;

/// A position for the window, and what it costs to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// The index of its first line.
    pub top: usize,
    /// The rows to insert, delete or replace to turn the screen into it.
    pub distance: usize,
}

/// Among `tops`, the window of `lines` with the least edit distance from `screen`.
///
/// A window is the `height` lines from its top, or as many as there are. Ties go to the top nearest
/// `current`, which need not be among `tops`, and then to the smaller. An empty range stands for its start.
///
/// Takes O(m·e) time for m rows, about as many tops, and a least distance of e.
///
/// ```
/// use undula::compare::{Window, best_window};
///
/// // Two lines were added above what is on screen, so the same rows now start at line 3.
/// let lines = ["new", "new", "a", "b", "c", "d", "e"];
/// let window = best_window(&["b", "c", "d"], &lines, 1..=3, 3, 1);
/// assert_eq!(window, Window { top: 3, distance: 0 });
/// ```
pub fn best_window<T: Eq + Hash>(
    screen: &[T],
    lines: &[T],
    tops: RangeInclusive<usize>,
    height: usize,
    current: usize,
) -> Window {
    let (first, last) = (*tops.start(), *tops.end().max(tops.start()));
    let nearest = current.clamp(first, last);
    let end_of = |top: usize| top.saturating_add(height).min(lines.len());
    if lines[nearest.min(lines.len())..end_of(nearest)] == *screen {
        return Window { top: nearest, distance: 0 };
    }
    let base = first.min(lines.len());
    let run = Run {
        screen,
        lines: &lines[base..end_of(last)],
        last: last.min(lines.len()) - base,
        height: height.min(lines.len()),
        nearest: nearest - base,
    };
    let Window { top, distance } = run.best();
    // Every top from the end of the lines on shows nothing, so the nearest of them stands for all.
    Window { top: if base + top < lines.len() { base + top } else { nearest.max(lines.len()) }, distance }
}

/// A cyclic shift of one sequence, and its distance from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rotation {
    /// How many symbols move from the front to the back.
    pub by: usize,
    /// The edit distance after that.
    pub distance: usize,
}

/// The rotation of `b` with the least edit distance e from `a`, in O(n·e) time. Ties go to the smallest.
///
/// ```
/// use undula::compare::{Rotation, best_rotation};
///
/// assert_eq!(best_rotation(b"abcdef", b"dxfabc"), Rotation { by: 3, distance: 1 });
/// ```
pub fn best_rotation<T: Eq + Hash>(a: &[T], b: &[T]) -> Rotation {
    let Interned { a, b, .. } = Interned::new(a, b);
    let Window { top, distance } = best_window(&a, &b.repeat(2), 0..=b.len().saturating_sub(1), b.len(), 0);
    Rotation { by: top, distance }
}

/// What one step of the waves takes, in nanoseconds: so much, and so much more for each wave.
/// From `cargo bench --bench engines`.
const STEP_TIME: [f64; 2] = [50.0, 65.0];

/// The windows of `lines` with tops from 0 to `last`.
struct Run<'a, T> {
    screen: &'a [T],
    lines: &'a [T],
    last: usize,
    height: usize,
    /// The top that wins ties. Beyond `last`, it stands for the empty window there.
    nearest: usize,
}

impl<T: Eq + Hash> Run<'_, T> {
    fn best(&self) -> Window {
        let (method, time) = Method::fastest(self.screen.len(), self.height, self.last + 1);
        // The trials double in cost, so with the last under half of the other way, all are under the whole.
        let affordable = |&threshold: &usize| {
            let steps = (self.last + 1 + threshold / 2) as f64;
            2.0 * steps * (STEP_TIME[0] + STEP_TIME[1] * threshold as f64) < time
        };
        let thresholds = std::iter::successors(Some(1), |threshold| Some(2 * threshold));
        self.by_waves(thresholds.take_while(affordable)).unwrap_or_else(|| self.by_distances(method))
    }

    fn keep_better(&self, best: &mut Option<Window>, window: Window) {
        let rank = |Window { top, distance }| {
            let stands_for =
                if top == self.lines.len() && top == self.last { top.max(self.nearest) } else { top };
            (distance, stands_for.abs_diff(self.nearest), top)
        };
        *best = best.filter(|&best| rank(best) < rank(window)).or(Some(window));
    }

    /// The best window, if it is within one of `thresholds` and the waves fit in memory.
    fn by_waves(&self, mut thresholds: impl Iterator<Item = usize>) -> Option<Window> {
        let mut waves = SuffixWaves::new(self.screen, self.lines, self.last, thresholds.next()?).ok()?;
        let mut best = None;
        loop {
            let top = waves.start();
            if let Some(distance) = waves.distance_to(self.lines.len().min(top + self.height)) {
                self.keep_better(&mut best, Window { top, distance });
                waves.tighten(distance);
            }
            if !waves.step_back() {
                if best.is_some() {
                    return best;
                }
                waves.restart(self.last, thresholds.next()?).ok()?;
            }
        }
    }

    fn by_distances(&self, method: Method) -> Window {
        let mut windows = Windows::new(self.screen, self.lines, self.height);
        let mut best = None;
        match windows.visit(0..self.last + 1, method, |window| self.keep_better(&mut best, window)) {
            Ok(()) => best.expect("there is at least one top"),
            Err(_) => self.by_distances(Method::Recompute),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which way `best` takes depends on the sizes, so small inputs alone would never try them all.
    #[test]
    fn all_three_ways_choose_the_same_window() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..8000 {
            let alphabet = [1, 2, 4, 40][round % 4];
            let [screen, lines] =
                [16, 32].map(|most| (0..rng.usize(..most)).map(|_| rng.u8(..alphabet)).collect::<Vec<_>>());
            let (last, height) = (rng.usize(..=lines.len()), rng.usize(..16));
            let run = Run { screen: &screen, lines: &lines, last, height, nearest: rng.usize(..=last) };
            let recomputed = run.by_distances(Method::Recompute);
            assert_eq!(run.by_distances(Method::Slide), recomputed);
            assert_eq!(run.by_waves([1, 2, 4, 8, 16].into_iter()), Some(recomputed));
        }
    }
}
