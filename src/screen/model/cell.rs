//! A cell as one word, equal to another exactly when the two look the same.
//!
//! Its colours are already fitted to the terminal. A blank keeps only its background, since its ink does not show.

use crate::screen::picture::glyph::Glyph;

/// 2^64 divided by the golden ratio. Multiplying by it mixes every bit of a word into the top bits.
pub(crate) const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The number that the interner gave to a style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pen(pub u32);

impl Pen {
    pub const DEFAULT: Self = Self(0);
}

/// The pen in the high half, and the glyph in the low half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GridCell(u64);

impl GridCell {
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
    pub fn hash_byte(self) -> u8 {
        ((self.0 ^ Self::BLANK.0).wrapping_mul(HASH_MULTIPLIER) >> 56) as u8
    }

    /// Whether two runs are equal. It has a branch only every eight cells, so that it compiles to vector code.
    pub fn all_equal(left: &[Self], right: &[Self]) -> bool {
        if left.len() != right.len() {
            return false;
        }
        let (left_chunks, left_rest) = left.as_chunks::<8>();
        let (right_chunks, right_rest) = right.as_chunks::<8>();
        for (left, right) in left_chunks.iter().zip(right_chunks) {
            if left.iter().zip(right).fold(0, |bits, (a, b)| bits | (a.0 ^ b.0)) != 0 {
                return false;
            }
        }
        left_rest == right_rest
    }

    /// The flags of all the cells' glyphs together.
    pub fn glyph_flags(cells: &[Self]) -> Glyph {
        Glyph(cells.iter().fold(0, |flags, cell| flags | cell.0) as u32)
    }
}
