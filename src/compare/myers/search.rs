//! The linear-space search of section 4b: waves from both corners meet on the middle snake, and the two
//! halves are solved the same way.
//!
//! A wave is indexed by its number of deletions rather than by diagonal. That makes it one dense run updated
//! in place, and turns a bound on the distance into a plain range of indices.

use std::cell::LazyCell;
use std::ops::{DerefMut, RangeInclusive};

use super::region::{Region, Slices, Snakes};
use super::{anchors, dense};
use crate::compare::bits::BitTable;
use crate::compare::{Metric, Script};

/// The furthest points that paths with a given number of edits reach from one corner.
#[derive(Default)]
pub(super) struct Wave {
    /// By deletions made, the old symbols passed. A path may run on outside the region, where nothing matches.
    pub reach: Vec<usize>,
    pub edits: usize,
    /// The entries of `reach` before this one are stale: their paths would insert too much.
    first: usize,
    /// The most symbols, old and new together, that any path has passed.
    progress: usize,
}

impl Wave {
    /// Starts again from the corner, where `snake` pairs are equal.
    pub fn restart(&mut self, snake: usize) {
        self.reach.clear();
        self.reach.push(snake);
        (self.edits, self.first, self.progress) = (0, 0, 2 * snake);
    }

    /// Allows one more edit, up to `limit` deletions and insertions in all. Returns the steps taken.
    #[inline]
    pub fn advance(&mut self, limit: [usize; 2], slide: &impl Fn(usize, usize) -> usize) -> u64 {
        self.edits += 1;
        if self.edits <= limit[0] {
            self.reach.push(0);
        }
        self.first = self.edits.saturating_sub(limit[1]);
        let mut by_deleting = self.first.checked_sub(1).map_or(0, |before| self.reach[before] + 1);
        // y - x on the current diagonal; it wraps when negative, and the sum below wraps back.
        let mut lead = self.edits.wrapping_sub(2 * self.first);
        let (mut progress, mut slid) = (self.progress, 0);
        let points = &mut self.reach[self.first..];
        for point in points.iter_mut() {
            let x = by_deleting.max(*point);
            let y = x.wrapping_add(lead);
            by_deleting = *point + 1;
            *point = x;
            let snake = slide(x, y);
            if snake > 0 {
                *point += snake;
                slid += snake;
                progress = progress.max(x + y + 2 * snake - 1);
            }
            lead = lead.wrapping_sub(2);
        }
        // Every path gains one symbol by its edit, so only those that slid need to be looked at.
        self.progress = progress + 1;
        (points.len() + slid) as u64
    }

    pub fn deletions(&self) -> RangeInclusive<usize> {
        self.first..=self.reach.len() - 1
    }

    fn point(&self, deletions: usize) -> (usize, usize) {
        let x = self.reach[deletions];
        (x, x + self.edits - 2 * deletions)
    }

    /// The point that has passed most symbols, moved inside `region` if it had left.
    fn furthest(&self, region: &Region) -> (usize, usize) {
        let inside = |(x, y): (usize, usize)| (x.min(region.old.len()), y.min(region.new.len()));
        self.deletions().map(|p| inside(self.point(p))).max_by_key(|(x, y)| x + y).unwrap_or_default()
    }
}

/// A point on a shortest path, with the distances before and after it.
pub(super) struct Middle {
    pub point: (usize, usize),
    pub distances: [usize; 2],
}

/// The budget ran out.
struct Spent;

/// A comparison under way: the script so far and the steps left.
pub(super) struct Search<'a, S> {
    snakes: &'a S,
    forward: Wave,
    backward: Wave,
    steps: u64,
    pub script: Script,
}

impl<'a, S: Snakes> Search<'a, S> {
    pub fn new(snakes: &'a S, steps: u64) -> Self {
        let script = Script::new(Metric::Indel);
        Search { snakes, forward: Wave::default(), backward: Wave::default(), steps, script }
    }

    /// Adds a shortest script for `region`, whose distance may be known, whatever the budget.
    pub fn exactly(&mut self, region: Region, distance: Option<usize>) {
        let Some(region) = self.open(region, distance) else { return };
        self.steps = u64::MAX;
        let Ok(Middle { point, distances }) = self.middle(&region, distance) else {
            unreachable!("no search takes 2^64 steps")
        };
        let (before, after) = region.split(point.0, point.1);
        self.exactly(before, Some(distances[0]));
        self.exactly(after, Some(distances[1]));
    }

    /// Trims `region` and returns it, unless it keeps nothing and can go straight into the script.
    fn open(&mut self, region: Region, distance: Option<usize>) -> Option<Region> {
        let region = region.trimmed(self.snakes);
        if region.old.is_empty() || region.new.is_empty() || distance == Some(region.size()) {
            self.script.push(region.old, region.new);
            return None;
        }
        Some(region)
    }

    fn middle(&mut self, region: &Region, distance: Option<usize>) -> Result<Middle, Spent> {
        // When one side is much longer, most edits are forced, and guessing that few others are needed keeps
        // the waves narrow. A wrong guess costs a fraction of the next.
        let forced = region.old.len().abs_diff(region.new.len());
        let mut spare = 128;
        loop {
            let guess = if 2 * spare < forced { forced + spare } else { usize::MAX };
            if let Some(middle) = self.meet(region, distance.unwrap_or(guess).min(region.size()))? {
                return Ok(middle);
            }
            spare *= 4;
        }
    }

    /// Finds the middle of a trimmed region if its distance is at most `bound`.
    fn meet(&mut self, region: &Region, bound: usize) -> Result<Option<Middle>, Spent> {
        let (n, m) = (region.old.len(), region.new.len());
        let limit = [(bound + n - m) / 2, (bound + m - n) / 2];
        let (ahead, back) = (self.snakes.slider::<false>(region), self.snakes.slider::<true>(region));
        let (forward, backward) = (&mut self.forward, &mut self.backward);
        forward.restart(0);
        backward.restart(0);
        for edits in 1..=bound {
            let steps =
                if edits % 2 == 1 { forward.advance(limit, &ahead) } else { backward.advance(limit, &back) };
            if (edits + n + m).is_multiple_of(2) && forward.progress + backward.progress >= n + m {
                // Paths on one diagonal make this many deletions between them.
                let total = (edits + n).saturating_sub(m) / 2;
                let overlaps = |&p: &usize| {
                    p <= total
                        && backward.deletions().contains(&(total - p))
                        && forward.reach[p] + backward.reach[total - p] >= n
                };
                if edits + n >= m
                    && let Some(p) = forward.deletions().rev().find(overlaps)
                {
                    let distances = [forward.edits, backward.edits];
                    return Ok(Some(Middle { point: forward.point(p), distances }));
                }
            }
            self.steps = self.steps.checked_sub(steps).ok_or(Spent)?;
        }
        Ok(None)
    }
}

/// The steps that a search may take once the budget is spent. With about 64 edits from each corner, it
/// costs some 100 steps for each symbol it settles, at worst.
const SHORT_SEARCH: u64 = 4096;

impl Search<'_, Slices<'_, u32>> {
    /// Adds a script for `region`: a shortest one while the budget lasts, then a plausible one.
    pub fn settle(&mut self, region: Region, alphabet: usize) {
        let mut table = LazyCell::new(|| BitTable::new(alphabet));
        let mut pending = vec![(region, None)];
        while let Some((region, distance)) = pending.pop() {
            let Some(region) = self.open(region, distance) else { continue };
            match self.cheaper_middle(&region, distance, &mut table) {
                Ok(Middle { point, distances }) => {
                    let (before, after) = region.split(point.0, point.1);
                    pending.extend([(after, Some(distances[1])), (before, Some(distances[0]))]);
                }
                Err(Spent) => {
                    self.script.minimal = false;
                    anchors::gaps(self.snakes, &region).into_iter().for_each(|gap| self.hurry(gap));
                    self.steps = SHORT_SEARCH;
                }
            }
        }
    }

    /// Finds the middle by waves, unless they turn out to cost more than bit vectors would.
    fn cheaper_middle(
        &mut self,
        region: &Region,
        distance: Option<usize>,
        table: &mut impl DerefMut<Target = BitTable>,
    ) -> Result<Middle, Spent> {
        let dense_steps = dense::steps(region);
        let Some(spare) = self.steps.checked_sub(2 * dense_steps).filter(|_| region.old.len() > 1) else {
            return self.middle(region, distance);
        };
        // There is a wave for each edit, on average at least half as wide as the rarer kind of edit is frequent.
        let forced = region.old.len().abs_diff(region.new.len()) as u64;
        let least_steps = distance.map_or(0, |d| (d as u64 - forced) / 2 * d as u64 / 2);
        self.steps = dense_steps;
        let by_waves = if least_steps < dense_steps { self.middle(region, distance) } else { Err(Spent) };
        self.steps += spare + if by_waves.is_ok() { dense_steps } else { 0 };
        Ok(by_waves.unwrap_or_else(|Spent| dense::middle(table, self.snakes, region)))
    }

    /// Adds a script for `region` by short searches, each of which commits to its most promising path.
    fn hurry(&mut self, mut region: Region) {
        let mut tails = Vec::new();
        while let Some(rest) = self.open(region, None) {
            self.steps = SHORT_SEARCH;
            let met = self.meet(&rest, rest.size());
            if let Ok(Some(_)) = met {
                tails.push(rest);
                break;
            }
            let (ahead, back) = (self.forward.furthest(&rest), self.backward.furthest(&rest));
            if ahead.0 + ahead.1 >= back.0 + back.1 {
                let (head, rest) = rest.split(ahead.0, ahead.1);
                self.exactly(head, None);
                region = rest;
            } else {
                let (rest, tail) = rest.split(rest.old.len() - back.0, rest.new.len() - back.1);
                tails.push(tail);
                region = rest;
            }
        }
        tails.into_iter().rev().for_each(|tail| self.exactly(tail, None));
    }
}
