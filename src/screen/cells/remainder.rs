//! What is to the right of the cursor while a row is repaired from left to right.
//!
//! However much has been erased, inserted and deleted, it is a gap of one kind of cell, then part of the old row
//! moved sideways, then blanks. That is small enough to be the state of a search.

use crate::screen::model::row::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tail {
    /// How far right the old cells have moved.
    pub offset: i32,
    gap: Cell,
    gap_end: u32,
    old_end: u32,
}

impl Tail {
    pub const EMPTY: Self = Self { offset: 0, gap: Cell::BLANK, gap_end: 0, old_end: 0 };

    pub fn untouched(old: &[Cell]) -> Self {
        Self { old_end: old.len() as u32, ..Self::EMPTY }
    }

    #[inline]
    pub fn at(&self, old: &[Cell], col: usize) -> Cell {
        if col < self.gap_end as usize {
            self.gap
        } else if col < self.old_end as usize {
            old[col.wrapping_add_signed(-self.offset as isize)]
        } else {
            Cell::BLANK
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
        old: &[Cell],
        wanted: &[Cell],
        wanted_end: usize,
        mut col: usize,
    ) -> Option<usize> {
        while col < self.gap_end as usize {
            if wanted[col] != self.gap {
                return Some(col);
            }
            col += 1;
        }
        if col < self.old_end as usize {
            let moved = &old[col.wrapping_add_signed(-self.offset as isize)..];
            if let Some(at) = wanted[col..self.old_end as usize].iter().zip(moved).position(|(a, b)| a != b) {
                return Some(col + at);
            }
            col = self.old_end as usize;
        }
        (col..wanted_end).find(|&col| wanted[col] != Cell::BLANK)
    }

    /// Drops what lies left of `col`, so that tails which are alike from there on are equal.
    #[inline]
    pub fn seen_from(mut self, col: usize) -> Self {
        if self.old_end <= self.gap_end.max(col as u32) {
            (self.offset, self.old_end) = (0, 0);
        }
        if self.gap_end <= col as u32 || self.old_end == 0 && self.gap == Cell::BLANK {
            (self.gap, self.gap_end) = (Cell::BLANK, 0);
        }
        self
    }

    /// After the cells from `col` to `end` are erased to `fill`; nothing if that would make a second gap.
    pub fn erased(self, col: usize, end: usize, fill: Cell) -> Option<Self> {
        (self.gap_end as usize <= end).then(|| Self { gap: fill, gap_end: end as u32, ..self }.seen_from(col))
    }

    /// After `count` cells of `fill` are inserted at `col`; nothing if that would make a second gap.
    pub fn pushed(self, col: usize, count: usize, fill: Cell, cols: usize) -> Option<Self> {
        let moved = |end: u32| ((end as usize).max(col) + count).min(cols) as u32;
        let (gap_end, old_end) = (moved(self.gap_end), moved(self.old_end));
        (self.gap_end as usize <= col || self.gap == fill)
            .then(|| Self { offset: self.offset + count as i32, gap: fill, gap_end, old_end }.seen_from(col))
    }

    /// After `count` cells are deleted at `col`.
    pub fn pulled(self, col: usize, count: usize) -> Self {
        let moved = |end: u32| end.saturating_sub(count as u32);
        Self {
            offset: self.offset - count as i32,
            gap_end: moved(self.gap_end),
            old_end: moved(self.old_end),
            ..self
        }
        .seen_from(col)
    }
}
