//! Guesses how far parts of a row have moved sideways, so that the repair tries only a few inserts and deletes.

use crate::screen::model::cell::GridCell;

/// How many cells in a row must match for a guess.
const ANCHOR_LENGTH: usize = 4;
/// How many places along the changed part are used as anchors.
const ANCHORS: usize = 3;
/// An insert or a delete costs at least three bytes, so it must save more.
const LEAST_GAIN: i32 = 4;
/// What a matched change of pen is worth, in bytes.
const PEN_GAIN: i32 = 3;
/// In a long change a short match is mostly chance, so a shift must save a byte more for every so many cells.
const CHANCE_SPAN: usize = 8;

/// A sideways move, with a rough count of the bytes it saves. The greater one saves more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct RatedOffset {
    gain: i32,
    offset: i32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ShiftCandidates {
    /// The best first. One with no gain is an empty place.
    found: [RatedOffset; Self::MOST],
    least_gain: i32,
}

impl ShiftCandidates {
    pub const MOST: usize = 2;

    /// `first` is the first column in which the rows differ.
    pub fn find(old: &[GridCell], new: &[GridCell], first: usize) -> Self {
        if first >= old.len().min(new.len()) {
            return Self::default();
        }
        // An end that stays in place, such as a box's border, takes no part in the move.
        let mut fixed_end = 0;
        if old.len() == new.len() {
            fixed_end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        }
        let old = &old[..old.len() - fixed_end];
        let new = &new[..new.len() - fixed_end];

        // A shift has to be undone before a fixed end, which costs as much again.
        let shifts = if fixed_end > 0 { 2 } else { 1 };
        let chance = (new.len().saturating_sub(first) / CHANCE_SPAN) as i32;
        let mut candidates = Self { least_gain: shifts * LEAST_GAIN + chance, ..Self::default() };
        if old.last() == new.last() {
            candidates.consider(old, new, first, new.len() as i32 - old.len() as i32);
        } else if fixed_end > 0 {
            // Text in a box: one of the two ends in padding, and the text's ends give the offset.
            candidates.consider(old, new, first, last_before_padding(new) - (old.len() as i32 - 1));
            candidates.consider(old, new, first, (new.len() as i32 - 1) - last_before_padding(old));
        }
        let span = old.len().saturating_sub(first + ANCHOR_LENGTH);
        for part in 0..ANCHORS.min(span + 1) {
            let middle_of_part = first + span * (2 * part + 1) / (2 * ANCHORS);
            if let Some(offset) = anchored_offset(old, new, first, middle_of_part) {
                candidates.consider(old, new, first, offset);
            }
        }
        candidates
    }

    pub fn offsets(&self) -> impl Iterator<Item = i32> {
        self.found.iter().filter(|found| found.gain > 0).map(|found| found.offset)
    }

    pub fn best_gain(&self) -> usize {
        self.found[0].gain as usize
    }

    fn consider(&mut self, old: &[GridCell], new: &[GridCell], first: usize, offset: i32) {
        if offset == 0 || self.offsets().any(|known| known == offset) {
            return;
        }
        let gain = gain_of_best_stretch(old, new, first, offset);
        let worst = &mut self.found[Self::MOST - 1];
        if gain >= self.least_gain && gain > worst.gain {
            *worst = RatedOffset { gain, offset };
            self.found.sort_unstable_by(|a, b| b.cmp(a));
        }
    }
}

/// The last column before the run of equal cells that ends `cells`.
fn last_before_padding(cells: &[GridCell]) -> i32 {
    cells.iter().rposition(|cell| Some(cell) != cells.last()).unwrap_or(0) as i32
}

/// Cells that match only when moved count for a stretch, and those that do not match when moved count against it.
fn gain_of_best_stretch(old: &[GridCell], new: &[GridCell], first: usize, offset: i32) -> i32 {
    let start = first + offset.max(0) as usize;
    let moved = old.iter().skip(first + (-offset).max(0) as usize);
    let mut best = 0;
    let mut running = 0;
    let mut previous = new.get(start).copied().unwrap_or(GridCell::BLANK);
    for ((col, &cell), &source) in new.iter().enumerate().skip(start).zip(moved) {
        let matches_in_place = old.get(col).copied().unwrap_or(GridCell::BLANK) == cell;
        if source != cell {
            running = (running - 1 - i32::from(matches_in_place)).max(0);
        } else if !matches_in_place {
            // A run of blanks could be erased, so only its first one is worth a byte.
            let is_worth_a_byte = cell != GridCell::BLANK || previous != cell;
            running += i32::from(is_worth_a_byte) + PEN_GAIN * i32::from(previous.pen() != cell.pen());
            best = best.max(running);
        }
        previous = cell;
    }
    best
}

/// Takes the first varied run of old cells from `from` on, and finds its nearest copy in the new row.
fn anchored_offset(old: &[GridCell], new: &[GridCell], first: usize, from: usize) -> Option<i32> {
    let anchor_col = from + old.get(from..)?.windows(ANCHOR_LENGTH).position(|run| run[0] != run[1])?;
    let anchor = &old[anchor_col..anchor_col + ANCHOR_LENGTH];
    let mut nearest: Option<i32> = None;
    for (index, run) in new.get(first..)?.windows(ANCHOR_LENGTH).enumerate() {
        // The first cell is often a blank, so the second one rules a place out sooner.
        if run[1] == anchor[1] && run == anchor {
            let offset = (first + index) as i32 - anchor_col as i32;
            if nearest.is_none_or(|nearest| offset.abs() < nearest.abs()) {
                nearest = Some(offset);
            }
        }
    }
    nearest
}
