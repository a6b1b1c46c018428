//! A quick estimate of what it costs to turn one row into another.
//!
//! Choosing scrolls needs that cost for hundreds of pairs of rows, far too many for the exact search. A sketch
//! has one byte of hash and four bits a cell, so a pair is compared eight cells and counted sixty-four at a time.

use std::ops::Range;

use super::interner::Catalog;
use super::row::{Cell, Pen};
use crate::screen::picture::glyph::Glyph;

/// About what a change of pen, an erase and a hop to the next row cost. A pen price of 3 moves the
/// benchmark's total by 0.1%.
const PEN_PRICE: u32 = 5;
const ERASE_PRICE: u32 = 4;
const ROW_PRICE: u32 = 2;

/// Sixty-four columns, with one bit for each in the masks.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    digests: [u64; 8],
    /// The cell cannot be made by erasing.
    inked: u64,
    /// The glyph is not ASCII.
    heavy: u64,
    /// The pen of the cell before does not draw it.
    pen_changes: u64,
    /// The pen is not the default one.
    colored: u64,
}

const BLANK: Block = Block { digests: [0; 8], inked: 0, heavy: 0, pen_changes: 0, colored: 0 };

#[derive(Debug, Default)]
pub(crate) struct Sketch {
    blocks: Vec<Block>,
    drawn: bool,
    /// The price of drawing the whole row on a blank one.
    pub from_blank: u32,
}

impl Sketch {
    pub fn with_capacity(cols: usize) -> Self {
        Self { blocks: Vec::with_capacity(cols.div_ceil(64)), ..Self::default() }
    }

    pub fn forget(&mut self) {
        self.drawn = false;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.blocks.clone_from(&other.blocks);
        (self.drawn, self.from_blank) = (other.drawn, other.from_blank);
    }

    pub fn draw(&mut self, cells: &[Cell], catalog: &Catalog) {
        if std::mem::replace(&mut self.drawn, true) {
            return;
        }
        self.blocks.clear();
        let mut pen = Pen::DEFAULT;
        for cells in cells.chunks(64) {
            let (mut block, mut digests) = (BLANK, [0; 64]);
            for (index, (&cell, digest)) in cells.iter().zip(&mut digests).enumerate() {
                *digest = cell.digest();
                if cell.pen() == Pen::DEFAULT && pen == Pen::DEFAULT && cell.glyph().is_ascii() {
                    block.inked |= u64::from(cell.glyph() != Glyph::SPACE) << index;
                    continue;
                }
                block.inked |= u64::from(!catalog.is_erasable(cell)) << index;
                block.heavy |= u64::from(!cell.glyph().is_ascii() && !cell.glyph().is_right_half()) << index;
                block.colored |= u64::from(cell.pen() != Pen::DEFAULT) << index;
                if !catalog.draws(pen, cell) {
                    block.pen_changes |= 1 << index;
                    pen = cell.pen();
                }
            }
            for (word, bytes) in block.digests.iter_mut().zip(digests.as_chunks().0) {
                *word = u64::from_le_bytes(*bytes);
            }
            self.blocks.push(block);
        }
        self.from_blank = self.price_from(&Self::default(), &(0..cells.len()));
    }

    /// The digests, eight columns to a word. Blank columns are zero.
    pub fn word(&self, index: usize) -> u64 {
        self.blocks.get(index / 8).map_or(0, |block| block.digests[index % 8])
    }

    /// Roughly the bytes that turn `old` into this row within `columns`.
    pub fn price_from(&self, old: &Self, columns: &Range<usize>) -> u32 {
        let (mut printing, mut erases) = (0, 0);
        for index in columns.start / 64..self.blocks.len().max(old.blocks.len()) {
            let (new, old) =
                (self.blocks.get(index).unwrap_or(&BLANK), old.blocks.get(index).unwrap_or(&BLANK));
            if new.digests == old.digests {
                continue;
            }
            let below = |col: usize| !u64::MAX.unbounded_shl(col.saturating_sub(64 * index) as u32);
            let stale = differences(&new.digests, &old.digests) & below(columns.end) & !below(columns.start);
            if stale == 0 {
                continue;
            }
            // A gap costs its length or a four-byte hop, whichever is less.
            let with_gaps = |bits: u64| {
                let pairs = bits | bits << 1;
                pairs | pairs << 2 | bits << 4
            };
            let starts = |bits: u64| bits & !(bits << 1 | bits << 2);
            let printed = stale & new.inked;
            let pens = stale & new.pen_changes | starts(printed) & new.colored;
            printing += with_gaps(printed).count_ones() + PEN_PRICE * pens.count_ones();
            if printed & new.heavy != 0 {
                printing += 2 * (printed & new.heavy).count_ones();
            }
            let wiped = starts(with_gaps(stale & !with_gaps(printed)));
            erases += u32::from(wiped != 0) + u32::from(wiped & wiped.wrapping_sub(1) != 0);
        }
        printing + ERASE_PRICE * erases.min(2) + if printing == 0 && erases > 0 { ROW_PRICE } else { 0 }
    }
}

/// One bit for each byte in which the two differ.
#[inline]
fn differences(a: &[u64; 8], b: &[u64; 8]) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let mut bits = 0;
    for (index, (a, b)) in a.iter().zip(b).enumerate() {
        let unequal = a ^ b;
        let high_bits = (((unequal & LOW_BITS) + LOW_BITS) | unequal) & !LOW_BITS;
        bits |= high_bits.wrapping_mul(GATHER) >> 56 << (8 * index);
    }
    bits
}
