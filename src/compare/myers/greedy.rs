//! The greedy algorithm of section 3: waves from one corner, all kept so that the path can be traced back.

use super::region::{Region, Snakes};
use super::wave::{EditLimit, Wave};
use crate::compare::{Error, Hunk, MEMORY_LIMIT, Metric, Script, memory};

/// A shortest script for `region`, unless that takes more than `bound` edits or `steps` steps.
pub(super) fn search(
    snakes: &impl Snakes,
    region: &Region,
    bound: usize,
    mut steps: u64,
) -> Result<Option<Script>, Error> {
    let old_len = region.old.len();
    let new_len = region.new.len();
    let bound = bound.min(region.size());
    if bound < old_len.abs_diff(new_len) {
        return Ok(None);
    }
    let limit = EditLimit::within(bound, region);
    let slide = snakes.slider::<false>(region);
    let mut wave = Wave::default();
    wave.restart(slide(0, 0));
    let mut trace = Trace::default();
    loop {
        // A path can end at the far corner only if half of this many edits are deletions.
        if let Some(twice_deletions) = (wave.edits + old_len).checked_sub(new_len)
            && twice_deletions.is_multiple_of(2)
        {
            let deletions = twice_deletions / 2;
            if wave.deletions().contains(&deletions) && wave.reach[deletions] >= old_len {
                return Ok(Some(trace.script(deletions, region)));
            }
        }
        if wave.edits == bound || wave.edits == limit.deletions + limit.insertions {
            return Ok(None);
        }
        trace.record(&wave)?;
        let Some(left) = steps.checked_sub(wave.advance(limit, &slide)) else { return Ok(None) };
        steps = left;
    }
}

/// Past waves, end to end.
#[derive(Default)]
struct Trace {
    reach: Vec<u32>,
    waves: Vec<PastWave>,
}

struct PastWave {
    /// Where it lies in [`Trace::reach`].
    place: std::ops::Range<usize>,
    /// The deletions of its first point.
    first: usize,
}

impl Trace {
    fn record(&mut self, wave: &Wave) -> Result<(), Error> {
        let points = &wave.reach[wave.deletions()];
        let place = self.reach.len()..self.reach.len() + points.len();
        memory::reserve(&mut self.reach, place.end, MEMORY_LIMIT)?;
        self.reach.extend(points.iter().map(|&x| x as u32));
        self.waves.push(PastWave { place, first: *wave.deletions().start() });
        Ok(())
    }

    /// The path to the point with `deletions` in the wave after the last.
    fn script(&self, mut deletions: usize, region: &Region) -> Script {
        let mut edits = Vec::with_capacity(self.waves.len());
        for (made, wave) in self.waves.iter().enumerate().rev() {
            let points = &self.reach[wave.place.clone()];
            let reach = |deletions: usize| points.get(deletions.checked_sub(wave.first)?).copied();
            let by_deleting = deletions.checked_sub(1).and_then(reach);
            let by_inserting = reach(deletions);
            // A missing point is less than any other.
            let deletes = by_deleting >= by_inserting;
            deletions -= usize::from(deletes);
            let passed =
                by_deleting.max(by_inserting).expect("every point comes from the wave before") as usize;
            let x = region.old.start + passed;
            let y = region.new.start + passed + made - 2 * deletions;
            edits.push(Hunk { old: x..x + usize::from(deletes), new: y..y + usize::from(!deletes) });
        }
        Script::from_traceback(Metric::Indel, edits)
    }
}
