//! A token in eight bytes, so that a million lines fit in about fifty megabytes.
//!
//! A token keeps a hash of its text and not the text. Two different spellings are taken for the same once in four
//! thousand million comparisons; in return files are read on all cores with no shared table.

use xxhash_rust::xxh3::xxh3_64;

/// A token with its spelling left out if it may be renamed. Keywords and operators share the remaining values.
pub(crate) type Shape = u8;

pub(crate) const NAME: Shape = 0;
pub(crate) const LITERAL: Shape = 1;
/// Stands for ignored text, and matches nothing.
pub(crate) const BARRIER: Shape = 2;
/// Set in the shape of a keyword or a long operator. A sign's shape is its ASCII code.
const FIXED: Shape = 0x80;

/// 2⁶⁴ divided by the golden ratio. Multiplying by it spreads a value's bits over the high bits of the product.
pub(crate) const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub symbol: u32,
    /// Baker's encoding: how far back this name or literal was last used; 0 if it was not, or too long ago.
    pub back: u16,
    pub shape: Shape,
    flags: u8,
}

const IN_TABLE: u8 = 0x80;
const IN_TEXT: u8 = 0x40;
/// One more than the indentation for the first token of a line, and 0 for the others.
const INDENT: u8 = 0x3F;

impl Token {
    #[inline(always)]
    pub fn parameter(shape: Shape, text: &[u8]) -> Self {
        Self { symbol: symbol_of(text), back: 0, shape, flags: 0 }
    }

    /// A keyword or an operator of several characters.
    pub fn fixed(symbol: u32) -> Self {
        Self { symbol, back: 0, shape: FIXED | symbol as u8, flags: 0 }
    }

    pub fn punctuation(byte: u8) -> Self {
        Self { symbol: byte.into(), back: 0, shape: byte.max(BARRIER + 1), flags: 0 }
    }

    pub fn barrier() -> Self {
        Self { symbol: 0, back: 0, shape: BARRIER, flags: 0 }
    }

    pub fn is_parameter(self) -> bool {
        self.shape <= LITERAL
    }

    /// A keyword or an operator of several characters, or any word of a language that renames nothing.
    pub fn is_reserved(self) -> bool {
        self.shape & FIXED != 0
    }

    pub fn is_closer(self) -> bool {
        matches!(self.shape, b')' | b']' | b'}')
    }

    /// Whether this name or literal was last used among the `count` tokens before it.
    #[inline]
    pub fn was_used_within(self, count: usize) -> bool {
        // 0, for never, wraps to further back than any use.
        usize::from(self.back.wrapping_sub(1)) < count
    }

    /// Whether some renaming makes the two tokens equal.
    #[inline]
    pub fn same_shape(self, other: Self) -> bool {
        // Without short cuts, which would be branches that no processor can predict. With the like in `reach` and in
        // the rolling hash, that takes a fifth off those loops and 2% off a search.
        let is_same_word = (self.symbol == other.symbol) & (self.shape != BARRIER);
        (self.shape == other.shape) & (self.is_parameter() | is_same_word)
    }

    /// The indentation of the line, if this token is the first on it.
    pub fn indent(self) -> Option<u8> {
        (self.flags & INDENT).checked_sub(1)
    }

    pub fn set_indent(&mut self, columns: usize) {
        self.flags |= (columns + 1).min(INDENT.into()) as u8;
    }

    pub fn in_table(self) -> bool {
        self.flags & IN_TABLE != 0
    }

    /// Whether it is prose or data: a word of a long string, say, or of a page's text.
    pub fn in_text(self) -> bool {
        self.flags & IN_TEXT != 0
    }

    pub fn is_data(self) -> bool {
        self.flags & (IN_TABLE | IN_TEXT) != 0
    }

    pub fn set_in_text(&mut self) {
        self.flags |= IN_TEXT;
    }

    pub fn set_in_table(&mut self) {
        self.flags |= IN_TABLE;
    }
}

/// The shapes of the last four tokens, a byte each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ShapeTrail(u32);

impl ShapeTrail {
    pub const SLOTS: usize = 1024;

    #[inline]
    pub fn push(&mut self, token: Token) {
        self.0 = self.0 << 8 | u32::from(token.shape);
    }

    /// A hash below [`Self::SLOTS`].
    #[inline]
    pub fn slot(self) -> usize {
        /// The prime nearest to 2³² divided by the golden ratio.
        const SPREAD: u32 = 0x9E37_79B1;
        (self.0.wrapping_mul(SPREAD) >> (32 - Self::SLOTS.ilog2())) as usize
    }
}

/// A hash for sorting like with like. Its multiplications do not wait for each other, as those of [`mixed`] do.
#[inline]
pub(crate) fn quick_hash(values: impl Iterator<Item = u64>) -> u64 {
    values.fold(0, |hash: u64, value| hash.rotate_left(7).wrapping_add(value.wrapping_mul(MIX)))
}

/// Adds `value` to a running hash.
#[inline]
pub(crate) fn mixed(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_mul(MIX)
}

#[inline]
pub(crate) fn symbol_of(text: &[u8]) -> u32 {
    xxh3_64(text) as u32
}

/// A hash of the exact spelling of `tokens`. Baselines store it, so it must not change.
pub(crate) fn spelling_hash(tokens: &[Token]) -> u64 {
    tokens.iter().fold(0, |hash, token| mixed(hash, token.symbol.into()))
}
