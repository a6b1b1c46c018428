//! The search for the nearest window, in memory that is kept from one frame to the next.
//!
//! The waves decide whenever some window can keep half of its rows. They first grow at the most promising top
//! until they reach its distance. That distance is their threshold as they then step back through the tops
//! that could still win, and it falls as better ones turn up. Where less can be kept, the threshold would be
//! about the height, and the distances are computed afresh instead.

use std::fmt;
use std::hash::Hash;

use super::bounds::Bounds;
use crate::compare::bits::{BitTable, WORD_BITS, WORDS_A_WAVE};
use crate::compare::intern::{Interned, Numbering};
use crate::compare::table::{RunMethod, Window, slide_windows};
use crate::compare::waves::{Lattice, SuffixWaves};

/// The algorithm that chose a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WindowMethod {
    /// The incremental waves of Landau, Myers and Schmidt.
    Waves,
    /// A fresh distance for each position.
    BitVectors,
    /// The sliding table of Kim and Park.
    Table,
}

impl fmt::Display for WindowMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            WindowMethod::Waves => "waves",
            WindowMethod::BitVectors => "bit vectors",
            WindowMethod::Table => "table",
        })
    }
}

/// What a search for the nearest window did and found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct WindowSearch {
    /// The algorithm that gave the distances.
    pub method: WindowMethod,
    /// How many positions there were to choose from.
    pub positions: usize,
    /// How many of them had their distance taken. Lower bounds ruled out the rest.
    pub weighed: usize,
    /// The least edit distance, in rows.
    pub distance: usize,
    /// The points of the waves that were computed, relinked or released. Zero for the other methods.
    pub steps: u64,
    /// Those of the steps that moved the waves from one position to the next. The others built waves from nothing.
    pub incremental_steps: u64,
}

/// The windows of `lines` with tops from 0 to `last`, and the screen that they are to be near.
pub(crate) struct WindowRun<'a, T> {
    pub screen: &'a [T],
    pub lines: &'a [T],
    /// What each line costs to send. Of equally near windows, the one whose new lines cost least wins.
    pub costs: &'a [usize],
    /// At most the number of lines.
    pub last: usize,
    pub height: usize,
    /// The top that wins the remaining ties, and after it those nearest to it.
    pub nearest: usize,
}

/// No terminal is taller than this. Up to here, memory is set aside in advance, and it is worth asking exactly
/// whether half the rows can be kept.
const TALLEST_SCREEN: usize = 256;

/// Reaching a top that lies apart takes a new set of waves, whose points are the square of the threshold. This many
/// points take about 50 µs, which keeps a search of 60 rows under 150 µs (`cargo bench --bench window`).
const MOST_WAVE_POINTS: usize = 2500;

/// The waves may always grow to this threshold, at which they take 25 MB.
const AFFORDABLE_THRESHOLD: usize = 1024;

/// Work space that is kept between searches, so that they allocate nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct WindowFinder {
    numbering: Numbering,
    text: Interned,
    bounds: Bounds,
    bits: BitTable,
    lattice: Option<Lattice>,
}

impl WindowFinder {
    /// Sets aside all that a search needs, for a screen of `height` rows and as many tops.
    pub fn reserve(&mut self, height: usize) {
        let height = height.min(TALLEST_SCREEN);
        self.numbering.reserve(height);
        self.text.reserve(height, 2 * height);
        self.bounds.reserve(height);
        self.bits.reserve(height, 2 * height);
        // If the memory is refused, it will be refused to a search as well, which then does without the waves.
        let _ = self.lattice.get_or_insert_default().reserve(height);
    }

    /// The top of the best window, and how it was found.
    pub fn find<T: Eq + Hash>(&mut self, run: &WindowRun<'_, T>) -> (usize, WindowSearch) {
        let mut contest = self.prepare(run);
        let steps = if contest.may_keep_half() { contest.by_waves() } else { None };
        let method = if steps.is_some() { WindowMethod::Waves } else { contest.by_distances() };
        let best = contest.best.expect("there is at least one top");
        let search = WindowSearch {
            method,
            positions: run.last + 1,
            weighed: contest.weighed,
            distance: best.distance,
            steps: steps.map_or(0, |steps| steps.all),
            incremental_steps: steps.map_or(0, |steps| steps.incremental),
        };
        (best.top, search)
    }

    fn prepare<T: Eq + Hash>(&mut self, run: &WindowRun<'_, T>) -> Contest<'_> {
        let height = run.height.min(run.lines.len());
        self.numbering.intern(run.screen, run.lines, &mut self.text);
        self.bounds.count_shared_rows(&self.text, run.costs, run.last, height);
        self.bits.reset(self.text.alphabet);
        Contest {
            text: &self.text,
            bounds: &mut self.bounds,
            bits: &mut self.bits,
            lattice: &mut self.lattice,
            height,
            nearest: run.nearest,
            best: None,
            weighed: 0,
        }
    }
}

/// The order of preference among windows: the fields decide in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct WindowRank {
    distance: usize,
    cost: usize,
    rows_moved: usize,
    top: usize,
}

#[derive(Clone, Copy)]
struct WaveSteps {
    all: u64,
    incremental: u64,
}

/// One search under way.
struct Contest<'a> {
    /// The screen and the lines.
    text: &'a Interned,
    bounds: &'a mut Bounds,
    bits: &'a mut BitTable,
    lattice: &'a mut Option<Lattice>,
    height: usize,
    nearest: usize,
    best: Option<WindowRank>,
    weighed: usize,
}

impl<'a> Contest<'a> {
    fn tops(&self) -> std::ops::Range<usize> {
        0..self.bounds.prospects.len()
    }

    fn end_of(&self, top: usize) -> usize {
        self.text.b.len().min(top + self.height)
    }

    fn rank(&self, top: usize, distance: usize) -> WindowRank {
        WindowRank {
            distance,
            cost: self.bounds.prospects[top].cost,
            rows_moved: top.abs_diff(self.nearest),
            top,
        }
    }

    /// The rank that the window would have if it were as near as its bound.
    fn hope(&self, top: usize) -> WindowRank {
        self.rank(top, self.bounds.prospects[top].bound)
    }

    fn favourite(&self) -> WindowRank {
        self.tops().map(|top| self.hope(top)).min().expect("there is at least one top")
    }

    fn could_win(&self, top: usize) -> bool {
        self.best.is_none_or(|best| best.top != top && self.hope(top) < best)
    }

    /// Takes note of a window's distance, which is `None` if it is beyond the waves' threshold.
    fn weigh(&mut self, top: usize, distance: Option<usize>) {
        self.weighed += 1;
        let Some(distance) = distance else { return };
        // With its old bound, the window could stay the favourite, or be weighed again.
        self.bounds.prospects[top].bound = distance;
        let rank = self.rank(top, distance);
        if self.best.is_none_or(|best| rank < best) {
            self.best = Some(rank);
        }
    }

    /// Whether some window can keep half of its rows. For very tall ones the rows need only be shared, in any order.
    fn may_keep_half(&mut self) -> bool {
        let Interned { a: screen, b: lines, .. } = self.text;
        let half = self.height.div_ceil(2);
        let favourite = self.favourite().top;
        std::iter::once(favourite).chain(self.tops()).any(|top| {
            let window = &lines[top..self.end_of(top)];
            self.bounds.prospects[top].shared >= half
                && (screen.len() > TALLEST_SCREEN || self.bits.lcs(screen, window) >= half)
        })
    }

    /// Finds the best window and returns the steps taken, unless the waves would need too much memory.
    fn by_waves(&mut self) -> Option<WaveSteps> {
        let lattice = self.lattice.take().unwrap_or_default();
        let mut waves = SuffixWaves::idle(&self.text.a, &self.text.b, lattice);
        let found = self.try_small_thresholds(&mut waves).or_else(|| self.try_from_favourite(&mut waves));
        let incremental = waves.incremental_steps;
        let lattice = self.lattice.insert(waves.into_lattice());
        found.map(|()| WaveSteps { all: lattice.steps, incremental })
    }

    /// On long sequences, sharpening the bounds costs more than a whole pass at a small threshold. Trying those
    /// thresholds first, doubling each time, keeps the search within O(m·e).
    fn try_small_thresholds(&mut self, waves: &mut SuffixWaves<'a, u32>) -> Option<()> {
        // Sharpening is two scans of two lines for each top.
        let words_a_top = 4 * self.text.a.len().div_ceil(WORD_BITS);
        let mut threshold = self.favourite().distance.max(1);
        while threshold * WORDS_A_WAVE < words_a_top {
            waves.restart(self.tops().end - 1, threshold).ok()?;
            self.sweep(waves)?;
            if self.best.is_some() {
                return Some(());
            }
            threshold *= 2;
        }
        None
    }

    fn try_from_favourite(&mut self, waves: &mut SuffixWaves<'a, u32>) -> Option<()> {
        self.bounds.sharpen(self.text, self.height, self.bits);
        // Beyond an eighth of the rows, the waves would take more memory than a whole table.
        let most = AFFORDABLE_THRESHOLD.max(self.text.a.len() / 8);
        let WindowRank { top, distance: mut threshold, .. } = self.favourite();
        if threshold > most {
            return None;
        }
        waves.restart(top, threshold).ok()?;
        while waves.distance_to(self.end_of(top)).is_none() {
            threshold += 1;
            if threshold > 2 * most {
                return None;
            }
            waves.widen(threshold).ok()?;
        }
        self.weigh(top, waves.distance_to(self.end_of(top)));
        if self.is_crowded(threshold) {
            for top in self.tops() {
                if self.could_win(top) {
                    let window = &self.text.b[top..self.end_of(top)];
                    self.bounds.prospects[top].bound = self.bits.distance(&self.text.a, window);
                }
            }
            self.visit(self.favourite().top, waves)?;
        }
        self.sweep(waves)
    }

    /// Where the rows are of a few kinds in no order, every window is far and about as far as the next, and the
    /// bounds rule out little. Then a scan for each contender alone, which makes its bound exact, costs less than
    /// stepping through them all.
    fn is_crowded(&self, threshold: usize) -> bool {
        let contenders = self.tops().filter(|&top| self.could_win(top)).count();
        let words_a_scan = self.height * self.text.a.len().div_ceil(WORD_BITS);
        contenders.saturating_mul(threshold * threshold) > MOST_WAVE_POINTS
            && words_a_scan < threshold * WORDS_A_WAVE
    }

    /// Weighs every window that could win and is within the waves' threshold, last first.
    fn sweep(&mut self, waves: &mut SuffixWaves<'a, u32>) -> Option<()> {
        self.tops().rev().try_for_each(|top| self.visit(top, waves))
    }

    fn visit(&mut self, top: usize, waves: &mut SuffixWaves<'a, u32>) -> Option<()> {
        if self.bounds.prospects[top].bound <= waves.threshold() && self.could_win(top) {
            waves.move_to(top).ok()?;
            let distance = waves.distance_to(self.end_of(top));
            self.weigh(top, distance);
            if let Some(distance) = distance {
                waves.tighten(distance);
            }
        }
        Some(())
    }

    /// Finds the best window without the waves.
    fn by_distances(&mut self) -> WindowMethod {
        let is_tall =
            RunMethod::fastest(self.text.a.len(), self.height, self.tops().len()) == RunMethod::Slide;
        if is_tall && self.by_table() {
            return WindowMethod::Table;
        }
        self.by_bit_vectors();
        WindowMethod::BitVectors
    }

    /// Returns whether the table fitted in memory.
    fn by_table(&mut self) -> bool {
        let (text, height, tops) = (self.text, self.height, self.tops());
        slide_windows(text, height, tops, |Window { top, distance }| self.weigh(top, Some(distance))).is_ok()
    }

    fn by_bit_vectors(&mut self) {
        let Interned { a: screen, b: lines, .. } = self.text;
        for top in std::iter::once(self.favourite().top).chain(self.tops()) {
            if self.could_win(top) {
                let distance = self.bits.distance(screen, &lines[top..self.end_of(top)]);
                self.weigh(top, Some(distance));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which way `find` takes depends on the input, and small inputs alone would never reach the table.
    #[test]
    fn all_three_ways_choose_the_same_window() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut finder = WindowFinder::default();
        for round in 0..8000 {
            let alphabet = [1, 2, 4, 40][round % 4];
            let screen: Vec<u8> = (0..rng.usize(..16)).map(|_| rng.u8(..alphabet)).collect();
            let lines: Vec<u8> = (0..rng.usize(..32)).map(|_| rng.u8(..alphabet)).collect();
            let costs: Vec<usize> = lines.iter().map(|&line| usize::from(line % 3)).collect();
            let last = rng.usize(..=lines.len());
            let run = WindowRun {
                screen: &screen,
                lines: &lines,
                costs: &costs,
                last,
                height: rng.usize(..16),
                nearest: rng.usize(..=last),
            };
            let mut best_by = |way: fn(&mut Contest<'_>)| {
                let mut contest = finder.prepare(&run);
                way(&mut contest);
                contest.best
            };
            let by_table = best_by(|contest| assert!(contest.by_table()));
            assert_eq!(best_by(|contest| contest.by_bit_vectors()), by_table);
            assert_eq!(best_by(|contest| assert!(contest.by_waves().is_some())), by_table);
        }
    }
}
