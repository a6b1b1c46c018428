//! The next-match table of B, as a sorted list of rows for each symbol.
//!
//! The paper's table has an entry for every row and symbol. With lines or tokens as symbols that is quadratic;
//! the lists hold each row once.

use std::collections::VecDeque;

use super::points::RowOfB;

#[derive(Clone, Debug, Default)]
pub(super) struct NextMatch {
    symbols: VecDeque<u32>,
    first_row: RowOfB,
    /// By symbol. Symbols that only A has may lie beyond the end.
    rows: Vec<VecDeque<RowOfB>>,
}

impl NextMatch {
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    pub fn index_of(&self, row: RowOfB) -> usize {
        row.abs_diff(self.first_row) as usize
    }

    pub fn symbol_at(&self, row: RowOfB) -> u32 {
        self.symbols[self.index_of(row)]
    }

    fn rows_mut(&mut self, symbol: u32) -> &mut VecDeque<RowOfB> {
        self.rows.resize_with(self.rows.len().max(symbol as usize + 1), VecDeque::new);
        &mut self.rows[symbol as usize]
    }

    pub fn push_front(&mut self, symbol: u32) -> RowOfB {
        let row = self.first_row - 1;
        self.first_row = row;
        self.symbols.push_front(symbol);
        self.rows_mut(symbol).push_front(row);
        row
    }

    pub fn push_back(&mut self, symbol: u32) -> RowOfB {
        let row = self.first_row + self.len() as RowOfB;
        self.symbols.push_back(symbol);
        self.rows_mut(symbol).push_back(row);
        row
    }

    /// The first row after `row` that holds `symbol`, or `RowOfB::MAX`.
    pub fn next_after(&self, symbol: u32, row: RowOfB) -> RowOfB {
        let Some(rows) = self.rows.get(symbol as usize) else { return RowOfB::MAX };
        rows.get(rows.partition_point(|&other| other <= row)).copied().unwrap_or(RowOfB::MAX)
    }

    pub fn finger(&self, symbol: u32) -> Finger<'_> {
        let (front, back) = self.rows.get(symbol as usize).map_or((&[][..], &[][..]), VecDeque::as_slices);
        Finger { front, back }
    }
}

/// The rows of one symbol, for questions that only move down. Each costs the logarithm of the rows it passes.
pub(super) struct Finger<'a> {
    front: &'a [RowOfB],
    back: &'a [RowOfB],
}

impl Finger<'_> {
    /// As [`NextMatch::next_after`].
    #[inline]
    pub fn next_after(&mut self, row: RowOfB) -> RowOfB {
        loop {
            match self.front.first() {
                Some(&next) if next > row => return next,
                None if self.back.is_empty() => return RowOfB::MAX,
                None => self.front = std::mem::take(&mut self.back),
                Some(_) => {
                    // Gallop to a row beyond, and search only what was leapt over.
                    let mut stride = 1;
                    while self.front.get(stride).is_some_and(|&other| other <= row) {
                        stride *= 2;
                    }
                    let near = &self.front[..stride.min(self.front.len())];
                    self.front = &self.front[near.partition_point(|&other| other <= row)..];
                }
            }
        }
    }
}
