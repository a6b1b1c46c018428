//! The greedy algorithm of section 3: waves from one corner, all kept so that the path can be traced back.

use super::region::{Region, Snakes};
use super::search::Wave;
use crate::compare::{Error, MEMORY_LIMIT, Metric, Script, memory};

/// A shortest script for `region`, unless that takes more than `bound` edits or `steps` steps.
pub(super) fn search(
    snakes: &impl Snakes,
    region: &Region,
    bound: usize,
    mut steps: u64,
) -> Result<Option<Script>, Error> {
    let (n, m) = (region.old.len(), region.new.len());
    let bound = bound.min(n + m);
    if bound < n.abs_diff(m) {
        return Ok(None);
    }
    let limit = [(bound + n - m) / 2, (bound + m - n) / 2];
    let slide = snakes.slider::<false>(region);
    let mut wave = Wave::default();
    wave.restart(slide(0, 0));
    let mut trace = Trace::default();
    loop {
        // The far corner lies on the diagonal with this many deletions.
        let last = (wave.edits + n).checked_sub(m).filter(|twice| twice % 2 == 0).map(|twice| twice / 2);
        if let Some(deletions) = last.filter(|p| wave.deletions().contains(p) && wave.reach[*p] >= n) {
            return Ok(Some(trace.script(deletions, region)));
        }
        if wave.edits == bound || wave.edits == limit[0] + limit[1] {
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
    /// For each wave, where it lies in `reach` and the deletions of its first point.
    waves: Vec<(std::ops::Range<usize>, usize)>,
}

impl Trace {
    fn record(&mut self, wave: &Wave) -> Result<(), Error> {
        let points = &wave.reach[wave.deletions()];
        let place = self.reach.len()..self.reach.len() + points.len();
        memory::reserve(&mut self.reach, place.end, MEMORY_LIMIT)?;
        self.reach.extend(points.iter().map(|&x| x as u32));
        self.waves.push((place, *wave.deletions().start()));
        Ok(())
    }

    /// The path to the point with `deletions` in the wave after the last.
    fn script(&self, mut deletions: usize, region: &Region) -> Script {
        let mut edits = Vec::with_capacity(self.waves.len());
        for (made, (place, first)) in self.waves.iter().enumerate().rev() {
            let reach = |p: usize| self.reach[place.clone()].get(p.checked_sub(*first)?).map(|&x| x as usize);
            let (by_deleting, by_inserting) = (deletions.checked_sub(1).and_then(reach), reach(deletions));
            let deletes = by_deleting >= by_inserting;
            deletions -= usize::from(deletes);
            let x = by_deleting.max(by_inserting).expect("every point comes from the wave before");
            edits.push((region.old.start + x, region.new.start + x + made - 2 * deletions, deletes));
        }
        let mut script = Script::new(Metric::Indel);
        for &(x, y, deletes) in edits.iter().rev() {
            script.push(x..x + usize::from(deletes), y..y + usize::from(!deletes));
        }
        script
    }
}
