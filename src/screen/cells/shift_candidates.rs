//! Guesses how far parts of a row have moved sideways, so that the repair tries only a few inserts and deletes.

use crate::screen::model::row::Cell;

/// How many cells in a row must match for a guess.
const ANCHOR: usize = 4;
/// How many places along the changed part are used as anchors.
const ANCHORS: usize = 3;
/// An insert or a delete costs at least three bytes, so it must save more.
const LEAST_GAIN: i32 = 4;
/// What a matched change of pen is worth, in bytes.
const PEN_GAIN: i32 = 3;
const CHANCE_SPAN: usize = 8;
const KEPT: usize = 2;

/// The best offsets found, each with a rough count of the bytes it saves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offsets {
    found: [(i32, i32); KEPT],
    least_gain: i32,
}

impl Offsets {
    /// `first` is the first column in which the rows differ.
    pub fn find(old: &[Cell], new: &[Cell], first: usize) -> Self {
        let mut offsets = Self { least_gain: LEAST_GAIN, ..Self::default() };
        if first >= old.len().min(new.len()) {
            return offsets;
        }
        let same_end = if old.len() == new.len() {
            old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count()
        } else {
            0
        };
        let (old, new) = (&old[..old.len() - same_end], &new[..new.len() - same_end]);
        // A shift that has to be undone costs twice, and in a long change a short match is mostly chance.
        offsets.least_gain +=
            LEAST_GAIN * i32::from(same_end > 0) + (new.len().saturating_sub(first) / CHANCE_SPAN) as i32;
        let inked = |cells: &[Cell]| {
            cells.iter().rposition(|cell| cell != &cells[cells.len() - 1]).unwrap_or(0) as i32
        };
        if old.last() == new.last() {
            offsets.try_offset(old, new, first, new.len() as i32 - old.len() as i32);
        } else if same_end > 0 {
            // Text in a box: one of the two ends in padding, and the text's ends give the offset.
            offsets.try_offset(old, new, first, inked(new) - (old.len() as i32 - 1));
            offsets.try_offset(old, new, first, (new.len() as i32 - 1) - inked(old));
        }
        let span = old.len().saturating_sub(first + ANCHOR);
        for step in (0..ANCHORS).take(span + 1) {
            let from = first + span * (2 * step + 1) / (2 * ANCHORS);
            if let Some(offset) = anchored_offset(old, new, first, from) {
                offsets.try_offset(old, new, first, offset);
            }
        }
        offsets
    }

    pub fn iter(&self) -> impl Iterator<Item = i32> {
        self.found.iter().filter(|&&(gain, _)| gain > 0).map(|&(_, offset)| offset)
    }

    pub fn best_gain(&self) -> u32 {
        self.found[0].0 as u32
    }

    fn try_offset(&mut self, old: &[Cell], new: &[Cell], first: usize, offset: i32) {
        if offset == 0 || self.iter().any(|known| known == offset) {
            return;
        }
        let start = first + offset.max(0) as usize;
        let moved = old.iter().skip(first + (-offset).max(0) as usize);
        // The best stretch: cells that match only when moved count for it, those that match only in place against.
        let (mut best, mut running, mut previous) = (0, 0, new.get(start).copied().unwrap_or(Cell::BLANK));
        for ((col, &cell), &source) in new.iter().enumerate().skip(start).zip(moved) {
            let in_place = old.get(col).copied().unwrap_or(Cell::BLANK) == cell;
            let worth = i32::from(cell != Cell::BLANK || previous != cell)
                + PEN_GAIN * i32::from(previous.pen() != cell.pen());
            previous = cell;
            running = (running + if source == cell { worth } else { -1 - i32::from(in_place) }).max(0);
            running -= worth * i32::from(source == cell && in_place);
            best = best.max(running);
        }
        if best >= self.least_gain && best > self.found[KEPT - 1].0 {
            self.found[KEPT - 1] = (best, offset);
            self.found.sort_unstable_by(|a, b| b.cmp(a));
        }
    }
}

/// Takes the first varied run of old cells from `from` on, and finds its nearest copy in the new row.
fn anchored_offset(old: &[Cell], new: &[Cell], first: usize, from: usize) -> Option<i32> {
    let skipped = old.get(from..)?.windows(ANCHOR).position(|run| run[0] != run[1])?;
    let at = from + skipped;
    let anchor = &old[at..at + ANCHOR];
    let copies = new
        .get(first..)?
        .windows(ANCHOR)
        .enumerate()
        .filter(|(_, run)| run[1] == anchor[1] && *run == anchor);
    copies.map(|(col, _)| (first + col) as i32 - at as i32).min_by_key(|offset| offset.abs())
}
