//! One row of cells, as the terminal shows it or as the frame wants it.

use std::num::NonZeroU64;

use super::cell::{GridCell, Pen};
use super::digest::CostDigest;
use super::interner::Interner;
use crate::screen::picture::frame::FrameRow;
use crate::screen::picture::glyph::Glyph;
use crate::screen::picture::style::{Attributes, PackedStyle};

#[derive(Debug, Default)]
pub(crate) struct GridRow {
    /// Ends at the last cell that is not a default blank.
    pub cells: Vec<GridCell>,
    /// The flags of all its glyphs together.
    pub kinds: Glyph,
    pub digest: CostDigest,
    /// Rows with the same stamp are copies of one another, so their cells need not be compared.
    pub stamp: Option<NonZeroU64>,
}

impl GridRow {
    pub fn with_capacity(cols: usize) -> Self {
        Self { cells: Vec::with_capacity(cols), digest: CostDigest::with_capacity(cols), ..Self::default() }
    }

    /// Takes the cells of a frame's row.
    pub fn load(&mut self, line: &FrameRow, interner: &mut Interner) {
        // Styles come in runs, so the interner is asked only where one ends.
        let mut style = PackedStyle::DEFAULT;
        let mut pen = Pen::DEFAULT;
        let mut space = GridCell::BLANK;
        self.cells.clear();
        self.cells.extend(line.cells.iter().map(|cell| {
            if cell.style != style {
                style = cell.style;
                pen = interner.pen_for(style);
                space = interner.space_of(pen);
            }
            // Spaces fall at random in text, so a branch here would often be mispredicted.
            let is_space = cell.glyph == Glyph::SPACE;
            std::hint::select_unpredictable(is_space, space, GridCell::new(cell.glyph, pen))
        }));
        self.settle();
        if self.kinds.is_cluster() {
            self.number_clusters(line, interner);
        }
    }

    fn number_clusters(&mut self, line: &FrameRow, interner: &mut Interner) {
        let mut number = 0;
        for (col, cell) in self.cells.iter_mut().enumerate() {
            let glyph = cell.glyph();
            if !glyph.is_cluster() {
                continue;
            }
            if !glyph.is_continuation() {
                number = interner.number_cluster(&line.clusters[col]);
            }
            *cell = GridCell::new(glyph.with_cluster_number(number), cell.pen());
        }
    }

    /// To be called after changing `cells`.
    pub fn settle(&mut self) {
        let end = self.cells.iter().rposition(|&cell| cell != GridCell::BLANK).map_or(0, |last| last + 1);
        self.cells.truncate(end);
        self.kinds = GridCell::glyph_flags(&self.cells);
        self.digest.forget();
        self.stamp = None;
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.settle();
    }

    /// Like `clone_from`, but free if this is a copy of `other` already.
    pub fn copy_from(&mut self, other: &Self) {
        if !self.is_copy_of(other) {
            self.cells.clone_from(&other.cells);
            self.kinds = other.kinds;
            self.digest.copy_from(&other.digest);
            self.stamp = other.stamp;
        }
    }

    pub fn update_digest(&mut self, interner: &Interner) {
        self.digest.update(&self.cells, interner);
    }

    pub fn at(&self, col: usize) -> GridCell {
        self.cells.get(col).copied().unwrap_or(GridCell::BLANK)
    }

    #[inline]
    fn is_copy_of(&self, other: &Self) -> bool {
        self.stamp.is_some() && self.stamp == other.stamp
    }

    #[inline]
    pub fn looks_like(&self, other: &Self) -> bool {
        self.is_copy_of(other) || GridCell::all_equal(&self.cells, &other.cells)
    }

    /// The first column in which two rows differ.
    #[inline]
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        if self.looks_like(other) {
            return None;
        }
        (0..self.cells.len().max(other.cells.len())).find(|&col| self.at(col) != other.at(col))
    }

    /// Whether the rows differ in colours and attributes at most. Hiding text counts as changing it.
    pub fn reads_like(&self, other: &Self, interner: &Interner) -> bool {
        let is_hidden = |cell: GridCell| interner.style(cell.pen()).attributes.contains(Attributes::HIDDEN);
        (0..self.cells.len().max(other.cells.len())).all(|col| {
            let ours = self.at(col);
            let theirs = other.at(col);
            ours == theirs || ours.glyph() == theirs.glyph() && is_hidden(ours) == is_hidden(theirs)
        })
    }
}
