//! What is to the right of the cursor while a row is repaired from left to right.
//!
//! However much has been erased, inserted and deleted, it is a gap of one kind of cell, then part of the old row
//! moved sideways, then blanks. That is small enough to be the state of a search.

use crate::screen::model::cell::GridCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Remainder {
    /// How far right the old cells have moved.
    pub offset: i32,
    gap: GridCell,
    gap_end: u32,
    old_end: u32,
}

impl Remainder {
    pub const EMPTY: Self = Self { offset: 0, gap: GridCell::BLANK, gap_end: 0, old_end: 0 };

    pub fn untouched(old: &[GridCell]) -> Self {
        Self { old_end: old.len() as u32, ..Self::EMPTY }
    }

    /// The column that the old cell now at `col` came from.
    #[inline]
    fn origin_of(&self, col: usize) -> usize {
        col.wrapping_add_signed(-self.offset as isize)
    }

    #[inline]
    pub fn at(&self, old: &[GridCell], col: usize) -> GridCell {
        if col < self.gap_end as usize {
            self.gap
        } else if col < self.old_end as usize {
            old[self.origin_of(col)]
        } else {
            GridCell::BLANK
        }
    }

    /// From here on there are only default blanks.
    pub fn end(&self) -> usize {
        self.gap_end.max(self.old_end) as usize
    }

    pub fn has_old_cells(&self) -> bool {
        self.old_end > 0
    }

    /// The first column from `col` on that differs from `wanted`, which is blank from `wanted_end` on.
    #[inline]
    pub fn first_difference(
        &self,
        old: &[GridCell],
        wanted: &[GridCell],
        wanted_end: usize,
        mut col: usize,
    ) -> Option<usize> {
        // Each of the three parts has its own loop, which is far quicker than calling `at` for every column.
        while col < self.gap_end as usize {
            if wanted[col] != self.gap {
                return Some(col);
            }
            col += 1;
        }
        let old_end = self.old_end as usize;
        if col < old_end {
            let moved = &old[self.origin_of(col)..];
            if let Some(at) = wanted[col..old_end].iter().zip(moved).position(|(new, old)| new != old) {
                return Some(col + at);
            }
            col = old_end;
        }
        (col..wanted_end).find(|&col| wanted[col] != GridCell::BLANK)
    }

    /// Drops what lies left of `col`, so that remainders which are alike from there on are equal.
    #[inline]
    pub fn seen_from(mut self, col: usize) -> Self {
        let old_cells_are_gone = self.old_end <= self.gap_end.max(col as u32);
        if old_cells_are_gone {
            self.offset = 0;
            self.old_end = 0;
        }
        let gap_joins_the_blanks = self.old_end == 0 && self.gap == GridCell::BLANK;
        if self.gap_end <= col as u32 || gap_joins_the_blanks {
            self.gap = GridCell::BLANK;
            self.gap_end = 0;
        }
        self
    }

    /// After the cells from `col` to `end` are erased to `fill`; nothing if that would make a second gap.
    pub fn erased(self, col: usize, end: usize, fill: GridCell) -> Option<Self> {
        if self.gap_end as usize > end {
            return None;
        }
        Some(Self { gap: fill, gap_end: end as u32, ..self }.seen_from(col))
    }

    /// After `count` cells of `fill` are inserted at `col`; nothing if that would make a second gap.
    pub fn pushed(self, col: usize, count: usize, fill: GridCell, cols: usize) -> Option<Self> {
        if self.gap_end as usize > col && self.gap != fill {
            return None;
        }
        let moved = |end: u32| ((end as usize).max(col) + count).min(cols) as u32;
        let pushed = Self {
            offset: self.offset + count as i32,
            gap: fill,
            gap_end: moved(self.gap_end),
            old_end: moved(self.old_end),
        };
        Some(pushed.seen_from(col))
    }

    /// After `count` cells are deleted at `col`.
    pub fn pulled(self, col: usize, count: usize) -> Self {
        let pulled = Self {
            offset: self.offset - count as i32,
            gap: self.gap,
            gap_end: self.gap_end.saturating_sub(count as u32),
            old_end: self.old_end.saturating_sub(count as u32),
        };
        pulled.seen_from(col)
    }
}
