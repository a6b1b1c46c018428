//! The planner's picture of a screen: one word a cell, equal exactly when two cells look the same.
//!
//! Colours are already fitted to the terminal, and a blank keeps only its background, since its ink does not show.

use super::digest::Sketch;
use crate::screen::picture::glyph::Glyph;

/// The number of a style in the [`Catalog`](super::interner::Catalog).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pen(pub u32);

impl Pen {
    pub const DEFAULT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell(u64);

impl Cell {
    pub const BLANK: Self = Self::new(Glyph::SPACE, Pen::DEFAULT);
    pub const FOREIGN: Self = Self::new(Glyph::FOREIGN, Pen::DEFAULT);
    pub const UNKNOWN: Self = Self::new(Glyph::UNKNOWN, Pen::DEFAULT);

    pub const fn new(glyph: Glyph, pen: Pen) -> Self {
        Self((pen.0 as u64) << 32 | glyph.0 as u64)
    }

    pub fn glyph(self) -> Glyph {
        Glyph(self.0 as u32)
    }

    pub fn pen(self) -> Pen {
        Pen((self.0 >> 32) as u32)
    }

    /// A one-byte hash, zero for the default blank.
    pub fn digest(self) -> u8 {
        ((self.0 ^ Self::BLANK.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8
    }
}

#[derive(Debug, Default)]
pub(crate) struct Row {
    /// Ends at the last cell that is not a default blank.
    pub cells: Vec<Cell>,
    /// The flags of all its glyphs together.
    pub kinds: Glyph,
    pub sketch: Sketch,
}

impl Row {
    pub fn with_capacity(cols: usize) -> Self {
        Self { cells: Vec::with_capacity(cols), kinds: Glyph::SPACE, sketch: Sketch::with_capacity(cols) }
    }

    pub fn at(&self, col: usize) -> Cell {
        self.cells.get(col).copied().unwrap_or(Cell::BLANK)
    }

    /// To be called after changing `cells`.
    pub fn settle(&mut self) {
        let end = self.cells.iter().rposition(|&cell| cell != Cell::BLANK).map_or(0, |last| last + 1);
        self.cells.truncate(end);
        self.kinds = Glyph(self.cells.iter().fold(0, |kinds, cell| kinds | cell.0) as u32);
        self.sketch.forget();
    }

    /// The first column in which two rows differ.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        if self.cells == other.cells {
            return None;
        }
        (0..self.cells.len().max(other.cells.len())).find(|&col| self.at(col) != other.at(col))
    }
}
