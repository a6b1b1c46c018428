//! The row that is to be repaired, and the questions that the search asks about it.

use super::remainder::Remainder;
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::model::interner::Interner;
use crate::screen::output::motion::{KnownCursor, MoveRules, Spot};

/// Printing one cell and repeating it takes five bytes.
const LEAST_REPEAT: usize = 6;
/// libvterm wraps too early after a REP that ends within this many columns of the right edge.
const REPEAT_MARGIN: usize = 2;

/// Where the cursor goes after this row, and what it draws there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Onward {
    pub place: Spot,
    pub cell: Option<GridCell>,
}

pub(super) struct RowTask<'a> {
    pub interner: &'a Interner,
    pub rules: MoveRules,
    pub row: usize,
    pub old: &'a [GridCell],
    /// As wide as the screen.
    pub wanted: &'a [GridCell],
    /// From here on, default blanks are wanted.
    pub wanted_end: usize,
    /// From here to `wanted_end`, no cell can be made by erasing.
    pub blanks_end: usize,
    /// The row has foreign cells or a glyph that may spill, so only the blanks at the cursor may be erased.
    pub delicate: bool,
    /// How far inserts and deletes may move the old cells.
    pub offsets: &'a [i32],
    pub onward: Option<Onward>,
}

impl RowTask<'_> {
    pub fn cols(&self) -> usize {
        self.wanted.len()
    }

    pub fn may_shift(&self) -> bool {
        !self.offsets.is_empty()
    }

    pub fn first_stale(&self, remainder: &Remainder, from: usize) -> Option<usize> {
        remainder.first_difference(self.old, self.wanted, self.wanted_end, from)
    }

    #[inline]
    pub fn is_stale(&self, remainder: &Remainder, col: usize) -> bool {
        remainder.at(self.old, col) != self.wanted[col]
    }

    #[inline]
    pub fn must_print(&self, remainder: &Remainder, col: usize) -> bool {
        self.is_stale(remainder, col) && !self.interner.is_erasable(self.wanted[col])
    }

    /// Whether an erase or a shift might mend the stale cell at `col` from further left.
    #[inline]
    pub fn may_mend_from_afar(&self, col: usize) -> bool {
        self.may_shift() || self.interner.is_erasable(self.wanted[col])
    }

    /// An erase must not end inside a wide glyph: terminals differ on what becomes of the other half.
    pub fn erased(
        &self,
        remainder: &Remainder,
        col: usize,
        end: usize,
        blank: GridCell,
    ) -> Option<Remainder> {
        if remainder.at(self.old, end).glyph().is_continuation() {
            return None;
        }
        remainder.erased(col, end, blank)
    }

    /// `pen` if it erases to `blank`, or else the blank's own pen.
    pub fn pen_to_erase(&self, pen: Pen, blank: GridCell) -> Pen {
        if self.interner.erases_to(pen) == blank { pen } else { blank.pen() }
    }

    /// The pen of the next cell that is not `blank`, if it draws that blank too. Taking it early saves a change.
    pub fn pen_ahead(&self, col: usize, blank: GridCell) -> Option<Pen> {
        let ahead = self.wanted[..self.wanted_end].get(col..)?;
        let pen = ahead.iter().find(|&&cell| cell != blank)?.pen();
        (pen != blank.pen() && self.interner.draws(pen, blank)).then_some(pen)
    }

    /// The wanted cells from `col` on that REP may draw.
    pub fn repeatable(&self, col: usize) -> &[GridCell] {
        self.wanted.get(col..self.cols().saturating_sub(REPEAT_MARGIN)).unwrap_or_default()
    }

    /// Whether a run worth repeating begins at `col`. Older versions of tmux repeat only ASCII.
    #[inline]
    pub fn repeats_at(&self, col: usize) -> bool {
        if !self.interner.capabilities.repeat {
            return false;
        }
        let Some(run) = self.repeatable(col).get(..LEAST_REPEAT) else { return false };
        run[0].glyph().is_ascii() && run.iter().all(|&cell| cell == run[0])
    }

    /// What it costs to go on to the next row, for a path that ends at `col` with `pen`.
    pub fn onward_price(&self, col: usize, pen: Pen) -> u32 {
        let Some(Onward { place, cell }) = self.onward else { return 0 };
        let cursor = KnownCursor { row: Some(self.row), col: (col < self.cols()).then_some(col) };
        let pen_change = match cell {
            Some(cell) if !self.interner.draws(pen, cell) => self.interner.pen_price(pen, cell.pen()),
            _ => 0,
        };
        self.rules.price(cursor, place.row, place.col) + pen_change
    }
}
