//! The linear-space search of section 4b: waves from both corners meet on the middle snake, and the two
//! halves are solved the same way.

use std::cell::LazyCell;
use std::ops::DerefMut;

use super::region::{Middle, Point, Region, Slices, Snakes};
use super::wave::{EditLimit, Wave};
use super::{anchors, dense};
use crate::compare::bits::BitTable;
use crate::compare::{Metric, Script};

/// The budget ran out.
struct Spent;

/// The edits beyond the forced ones that the first guess at a distance allows, and how that grows if it is wrong.
const FIRST_GUESS: usize = 128;
const GUESS_GROWTH: usize = 4;

/// A comparison under way: the script so far and the steps left.
pub(super) struct MiddleSearch<'a, S> {
    snakes: &'a S,
    forward: Wave,
    backward: Wave,
    steps: u64,
    pub script: Script,
}

impl<'a, S: Snakes> MiddleSearch<'a, S> {
    pub fn new(snakes: &'a S, steps: u64) -> Self {
        let script = Script::new(Metric::Indel);
        MiddleSearch { snakes, forward: Wave::default(), backward: Wave::default(), steps, script }
    }

    /// Adds a shortest script for `region`, whose distance may be known, whatever the budget.
    pub fn exactly(&mut self, region: Region, distance: Option<usize>) {
        let Some(region) = self.open(region, distance) else { return };
        self.steps = u64::MAX;
        let Ok(middle) = self.middle(&region, distance) else { unreachable!("no search takes 2^64 steps") };
        let (before, after) = region.split(middle.point);
        self.exactly(before, Some(middle.distance_before));
        self.exactly(after, Some(middle.distance_after));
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
        let mut spare = FIRST_GUESS;
        loop {
            let guess = if 2 * spare < forced { forced + spare } else { usize::MAX };
            if let Some(middle) = self.meet(region, distance.unwrap_or(guess).min(region.size()))? {
                return Ok(middle);
            }
            spare *= GUESS_GROWTH;
        }
    }

    /// Finds the middle of a trimmed region if its distance is at most `bound`.
    fn meet(&mut self, region: &Region, bound: usize) -> Result<Option<Middle>, Spent> {
        let limit = EditLimit::within(bound, region);
        let ahead = self.snakes.slider::<false>(region);
        let back = self.snakes.slider::<true>(region);
        self.forward.restart(0);
        self.backward.restart(0);
        for edits in 1..=bound {
            let steps = if edits % 2 == 1 {
                self.forward.advance(limit, &ahead)
            } else {
                self.backward.advance(limit, &back)
            };
            // Each edit changes the difference of the lengths by one, so only every other count can be the distance.
            let has_right_parity = (edits + region.size()).is_multiple_of(2);
            let may_touch = self.forward.progress + self.backward.progress >= region.size();
            if has_right_parity
                && may_touch
                && let Some(point) = self.overlap(region)
            {
                let middle = Middle {
                    point,
                    distance_before: self.forward.edits,
                    distance_after: self.backward.edits,
                };
                return Ok(Some(middle));
            }
            self.steps = self.steps.checked_sub(steps).ok_or(Spent)?;
        }
        Ok(None)
    }

    /// A point of the forward wave that has met or passed the backward wave on its diagonal.
    fn overlap(&self, region: &Region) -> Option<Point> {
        let Self { forward, backward, .. } = self;
        // Two paths on one diagonal make this many deletions between them.
        let total = (forward.edits + backward.edits + region.old.len()).checked_sub(region.new.len())? / 2;
        let overlaps = |&deletions: &usize| {
            deletions <= total
                && backward.deletions().contains(&(total - deletions))
                && forward.reach[deletions] + backward.reach[total - deletions] >= region.old.len()
        };
        forward.deletions().rev().find(overlaps).map(|deletions| forward.point(deletions))
    }
}

/// The steps that a search may take once the budget is spent. With about 64 edits from each corner, it
/// costs some 100 steps for each symbol it settles, at worst.
const SHORT_SEARCH: u64 = 4096;

impl MiddleSearch<'_, Slices<'_, u32>> {
    /// Adds a script for `region`: a shortest one while the budget lasts, then a plausible one.
    pub fn settle(&mut self, region: Region, alphabet: usize) {
        let mut table = LazyCell::new(|| BitTable::new(alphabet));
        let mut pending = vec![(region, None)];
        while let Some((region, distance)) = pending.pop() {
            let Some(region) = self.open(region, distance) else { continue };
            match self.cheaper_middle(&region, distance, &mut table) {
                Ok(middle) => {
                    let (before, after) = region.split(middle.point);
                    pending.push((after, Some(middle.distance_after)));
                    pending.push((before, Some(middle.distance_before)));
                }
                Err(Spent) => {
                    self.script.minimal = false;
                    for gap in anchors::gaps(self.snakes, &region) {
                        self.hurry(gap);
                    }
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
        // The budget must cover a failed try by waves and then the bit vectors, which need two symbols to split.
        if self.steps < 2 * dense_steps || region.old.len() < 2 {
            return self.middle(region, distance);
        }
        let spare = self.steps - 2 * dense_steps;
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
            let ahead = self.forward.furthest(&rest);
            let back = self.backward.furthest(&rest);
            if ahead.passed() >= back.passed() {
                let (head, rest) = rest.split(ahead);
                self.exactly(head, None);
                region = rest;
            } else {
                let (rest, tail) =
                    rest.split(Point { x: rest.old.len() - back.x, y: rest.new.len() - back.y });
                tails.push(tail);
                region = rest;
            }
        }
        for tail in tails.into_iter().rev() {
            self.exactly(tail, None);
        }
    }
}
