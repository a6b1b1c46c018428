//! The rows that the terminal shows, beside the rows that the newest frame wants.

use std::num::NonZeroU64;

use super::cell::{GridCell, Pen};
use super::interner::Interner;
use super::row::GridRow;
use crate::screen::picture::frame::FrameRow;
use crate::screen::picture::glyph::Glyph;

/// Memory is set aside in advance for screens up to this size; beyond it, it grows with what is drawn.
pub(crate) const RESERVED_COLS: usize = 1024;
pub(crate) const RESERVED_ROWS: usize = 512;

/// The interner is compacted at this many entries a cell, so that compacting takes constant time for each entry.
const ENTRIES_PER_CELL: usize = 4;
/// Spares a tiny screen from being compacted all the time.
const SPARE_ENTRIES: usize = 4096;

/// The distances at which a wanted row is looked for among the shown ones, to take over its digest. That saves
/// 7% of the CPU time on the benchmark's traces.
const NEARBY: [isize; 7] = [0, 1, -1, 2, -2, 3, -3];

#[derive(Debug)]
pub(crate) struct Grids {
    pub interner: Interner,
    pub cols: usize,
    pub shown: Vec<GridRow>,
    pub wanted: Vec<GridRow>,
    /// Each row of a frame is loaded here first, so that a wanted row that is unchanged keeps its stamp and digest.
    incoming: GridRow,
    last_stamp: u64,
}

impl Grids {
    pub fn new(interner: Interner) -> Self {
        Self {
            interner,
            cols: 0,
            shown: Vec::new(),
            wanted: Vec::new(),
            incoming: GridRow::default(),
            last_stamp: 0,
        }
    }

    pub fn rows(&self) -> usize {
        self.wanted.len()
    }

    /// Makes both grids blank, at a new size.
    pub fn resize(&mut self, cols: usize, rows: usize) {
        let new_row =
            |row| GridRow::with_capacity(if row < RESERVED_ROWS { cols.min(RESERVED_COLS) } else { 0 });
        self.cols = cols;
        self.shown = (0..rows).map(new_row).collect();
        self.wanted = (0..rows).map(new_row).collect();
        self.incoming = new_row(0);
    }

    /// Makes `line` the wanted row `row`, and says whether that changed it.
    pub fn want(&mut self, row: usize, line: &FrameRow) -> bool {
        self.incoming.load(line, &mut self.interner);
        let wanted = &mut self.wanted[row];
        let changed = !self.incoming.looks_like(wanted);
        if changed {
            std::mem::swap(&mut self.incoming, wanted);
        }
        if wanted.stamp.is_none() {
            self.last_stamp += 1;
            wanted.stamp = NonZeroU64::new(self.last_stamp);
        }
        changed
    }

    /// Brings the digests of both grids up to date.
    pub fn update_digests(&mut self) {
        for old in &mut self.shown {
            old.update_digest(&self.interner);
        }
        for (row, new) in self.wanted.iter_mut().enumerate() {
            if new.digest.is_current() {
                continue;
            }
            // After a short scroll most rows are on screen already, and copying a digest is far quicker than making one.
            let mut nearby = NEARBY.iter().filter_map(|&by| self.shown.get(row.wrapping_add_signed(by)));
            match nearby.find(|old| old.looks_like(new)) {
                Some(old) => new.digest.copy_from(&old.digest),
                None => new.update_digest(&self.interner),
            }
        }
    }

    /// Whether the interner holds far more styles and clusters than the screen can show.
    pub fn needs_compacting(&self) -> bool {
        let limit = ENTRIES_PER_CELL * self.cols * self.rows() + SPARE_ENTRIES;
        // Half of the numbers are kept free for the next frame.
        self.interner.entries() > limit.min(Glyph::CLUSTER_NUMBERS / 2)
    }

    /// Forgets the styles and clusters that neither the grids nor `pen` use, and returns the new number of `pen`.
    pub fn compact(&mut self, pen: Pen) -> Pen {
        let mut fresh = Interner::new(self.interner.capabilities.clone());
        fresh.links = std::mem::take(&mut self.interner.links);
        let old = std::mem::replace(&mut self.interner, fresh);
        for row in self.shown.iter_mut().chain(&mut self.wanted) {
            for cell in &mut row.cells {
                let mut glyph = cell.glyph();
                if glyph.is_cluster() {
                    glyph = glyph.with_cluster_number(self.interner.number_cluster(old.cluster(glyph)));
                }
                let pen = self.interner.number_pen(old.style(cell.pen()));
                *cell = if glyph == Glyph::SPACE {
                    self.interner.space_of(pen)
                } else {
                    GridCell::new(glyph, pen)
                };
            }
            row.settle();
        }
        self.interner.number_pen(old.style(pen))
    }
}
