//! A quick estimate of what it costs to turn one row into another.
//!
//! Choosing scrolls needs that cost for hundreds of pairs of rows, far too many for the exact search. A digest
//! has one byte of hash and four bits a cell, so a pair is compared eight cells and counted sixty-four at a time.

use std::ops::Range;

use super::cell::{GridCell, Pen};
use super::interner::Interner;
use crate::screen::picture::glyph::Glyph;

/// The columns whose hash bytes make one word.
pub(crate) const PIECE_COLS: usize = 8;
/// The columns whose bits make one word.
pub(crate) const BLOCK_COLS: usize = 64;
const BLOCK_PIECES: usize = BLOCK_COLS / PIECE_COLS;

/// About what a change of pen, an erase and a hop to the next row cost. A pen price of 3 moves the
/// benchmark's total by 0.1%.
const PEN_PRICE: u32 = 5;
const ERASE_PRICE: u32 = 4;
const ROW_PRICE: u32 = 2;
/// Most glyphs beyond ASCII take three bytes.
const HEAVY_GLYPH_SURCHARGE: u32 = 2;
/// Scattered stale cells are wiped together with what lies between them, so more erases are seldom needed.
const MOST_ERASES: u32 = 2;

/// Sixty-four columns, with one bit for each in the masks.
#[derive(Clone, Copy, Debug)]
struct DigestBlock {
    hashes: [u8; BLOCK_COLS],
    /// The cell cannot be made by erasing.
    inked: u64,
    /// The glyph is not ASCII.
    heavy: u64,
    /// The pen of the cell before does not draw it.
    pen_changes: u64,
    /// The pen is not the default one.
    colored: u64,
}

const BLANK: DigestBlock =
    DigestBlock { hashes: [0; BLOCK_COLS], inked: 0, heavy: 0, pen_changes: 0, colored: 0 };

impl DigestBlock {
    /// `pen` is the pen in use before these cells, and becomes the one in use after them.
    fn of(cells: &[GridCell], pen: &mut Pen, interner: &Interner) -> Self {
        let mut block = BLANK;
        for (col, &cell) in cells.iter().take(BLOCK_COLS).enumerate() {
            block.hashes[col] = cell.hash_byte();
            let glyph = cell.glyph();
            // Most cells are plain text among plain text, and need no look at the interner.
            if cell.pen() == Pen::DEFAULT && *pen == Pen::DEFAULT && glyph.is_ascii() {
                block.inked |= u64::from(glyph != Glyph::SPACE) << col;
                continue;
            }
            block.inked |= u64::from(!interner.is_erasable(cell)) << col;
            block.heavy |= u64::from(!glyph.is_ascii() && !glyph.is_continuation()) << col;
            block.colored |= u64::from(cell.pen() != Pen::DEFAULT) << col;
            if !interner.draws(*pen, cell) {
                block.pen_changes |= 1 << col;
                *pen = cell.pen();
            }
        }
        block
    }

    #[inline]
    fn piece(&self, index: usize) -> u64 {
        let (pieces, _) = self.hashes.as_chunks::<PIECE_COLS>();
        u64::from_le_bytes(pieces[index])
    }

    /// One bit for each column in which the two differ.
    #[inline]
    fn differences(&self, other: &Self) -> u64 {
        const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
        // Multiplying by this gathers the top bit of each byte into the top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;
        let mut bits = 0;
        for index in 0..BLOCK_PIECES {
            let unequal = self.piece(index) ^ other.piece(index);
            // The sum carries into the top bit of each byte that has any lower bit set.
            let top_bits = (((unequal & LOW_BITS) + LOW_BITS) | unequal) & !LOW_BITS;
            let gathered = top_bits.wrapping_mul(GATHER) >> 56;
            bits |= gathered << (PIECE_COLS * index);
        }
        bits
    }
}

#[derive(Debug, Default)]
pub(crate) struct CostDigest {
    blocks: Vec<DigestBlock>,
    is_current: bool,
    /// It stands in for the row's own for a while, and must not be passed on.
    is_borrowed: bool,
    /// The price of drawing the whole row on a blank one.
    pub from_blank: u32,
}

impl CostDigest {
    pub fn with_capacity(cols: usize) -> Self {
        Self { blocks: Vec::with_capacity(cols.div_ceil(BLOCK_COLS)), ..Self::default() }
    }

    pub fn is_current(&self) -> bool {
        self.is_current
    }

    pub fn forget(&mut self) {
        self.is_current = false;
        self.is_borrowed = false;
    }

    pub fn is_borrowed(&self) -> bool {
        self.is_borrowed
    }

    /// Makes the row pass for another, until this digest is forgotten.
    pub fn borrow_from(&mut self, other: &Self) {
        self.copy_from(other);
        self.is_borrowed = true;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.blocks.clone_from(&other.blocks);
        self.is_current = other.is_current;
        self.from_blank = other.from_blank;
    }

    /// Makes this the digest of `cells`, unless it is current.
    pub fn update(&mut self, cells: &[GridCell], interner: &Interner) {
        if self.is_current {
            return;
        }
        self.is_current = true;
        self.blocks.clear();
        let mut pen = Pen::DEFAULT;
        for cells in cells.chunks(BLOCK_COLS) {
            self.blocks.push(DigestBlock::of(cells, &mut pen, interner));
        }
        self.from_blank = self.price_from(&Self::default(), &(0..cells.len()));
    }

    /// The hash bytes of the `index`th eight columns. Blank columns are zero.
    pub fn piece(&self, index: usize) -> u64 {
        self.blocks.get(index / BLOCK_PIECES).map_or(0, |block| block.piece(index % BLOCK_PIECES))
    }

    /// The hash bytes of the `index`th sixty-four columns.
    pub fn hashes(&self, index: usize) -> &[u8; BLOCK_COLS] {
        &self.blocks.get(index).unwrap_or(&BLANK).hashes
    }

    /// Roughly the bytes that turn `old` into this row within `columns`.
    pub fn price_from(&self, old: &Self, columns: &Range<usize>) -> u32 {
        let mut printing = 0;
        let mut erases = 0;
        for index in columns.start / BLOCK_COLS..self.blocks.len().max(old.blocks.len()) {
            let new = self.blocks.get(index).unwrap_or(&BLANK);
            let old = old.blocks.get(index).unwrap_or(&BLANK);
            if new.hashes == old.hashes {
                continue;
            }
            let left_of = |col: usize| !u64::MAX.unbounded_shl(col.saturating_sub(BLOCK_COLS * index) as u32);
            let stale = new.differences(old) & left_of(columns.end) & !left_of(columns.start);
            if stale == 0 {
                continue;
            }
            let printed = stale & new.inked;
            // A pen is set where it changes within a run, and wherever a coloured run begins.
            let pens = stale & new.pen_changes | run_starts(printed) & new.colored;
            printing += with_gaps(printed).count_ones() + PEN_PRICE * pens.count_ones();
            if printed & new.heavy != 0 {
                printing += HEAVY_GLYPH_SURCHARGE * (printed & new.heavy).count_ones();
            }
            let wiped = run_starts(with_gaps(stale & !with_gaps(printed)));
            let is_wiped_twice = wiped & wiped.wrapping_sub(1) != 0;
            erases += u32::from(wiped != 0) + u32::from(is_wiped_twice);
        }
        // The gap after the last printed cell stands for the hop to the next row. An erase alone has none.
        let hop = if printing == 0 && erases > 0 { ROW_PRICE } else { 0 };
        printing + ERASE_PRICE * erases.min(MOST_ERASES) + hop
    }
}

/// Adds the four columns after each one, since a gap costs its length or a four-byte hop, whichever is less.
#[inline]
fn with_gaps(columns: u64) -> u64 {
    let pairs = columns | columns << 1;
    pairs | pairs << 2 | columns << 4
}

/// The columns at which a run begins. A gap of one column does not end a run.
#[inline]
fn run_starts(columns: u64) -> u64 {
    columns & !(columns << 1 | columns << 2)
}
