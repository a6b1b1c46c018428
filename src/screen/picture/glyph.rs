//! What a cell shows, in one word.

/// A character or the number of a cluster of characters, with its width and flags above it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Glyph(pub u32);

impl Glyph {
    const PAYLOAD_BITS: u32 = 22;
    const PAYLOAD: u32 = (1 << Self::PAYLOAD_BITS) - 1;
    /// Five bits hold the width less one.
    pub const MAX_WIDTH: usize = 32;
    const EXTRA_WIDTH: u32 = (Self::MAX_WIDTH as u32 - 1) << Self::PAYLOAD_BITS;
    const CONTINUATION: u32 = 1 << 27;
    const CLUSTER: u32 = 1 << 28;
    const DISPUTED: u32 = 1 << 29;

    /// How many clusters can be told apart.
    pub const CLUSTER_NUMBERS: usize = 1 << Self::PAYLOAD_BITS;

    pub const SPACE: Self = Self(b' ' as u32);
    /// Something another program drew. It cannot be redrawn, so it must not be touched.
    pub const FOREIGN: Self = Self(1 << 30);
    /// The terminal may show anything here. No frame holds this, so it never looks up to date.
    pub const UNKNOWN: Self = Self(1 << 31);

    pub fn of_char(character: char, width: usize) -> Self {
        Self(character.into()).with_width(width)
    }

    /// A cluster that has no number yet.
    pub fn of_cluster(width: usize, disputed: bool) -> Self {
        Self(if disputed { Self::CLUSTER | Self::DISPUTED } else { Self::CLUSTER }).with_width(width)
    }

    pub fn with_width(self, width: usize) -> Self {
        let extra = width.clamp(1, Self::MAX_WIDTH) as u32 - 1;
        Self(self.0 & !Self::EXTRA_WIDTH | extra << Self::PAYLOAD_BITS)
    }

    pub fn is_ascii(self) -> bool {
        self.0 < 0x80
    }

    /// One character in one column: the only kind that survives a sideways shift everywhere.
    pub fn is_simple(self) -> bool {
        self.0 <= Self::PAYLOAD
    }

    /// Whether this is a later cell of a glyph that takes several.
    pub fn is_continuation(self) -> bool {
        self.0 & Self::CONTINUATION != 0
    }

    pub fn is_foreign(self) -> bool {
        self.0 & Self::FOREIGN.0 != 0
    }

    pub fn is_cluster(self) -> bool {
        self.0 & Self::CLUSTER != 0
    }

    /// Whether terminals disagree on its width. Such a glyph is always a cluster, if only of one code point.
    pub fn is_disputed(self) -> bool {
        self.0 & Self::DISPUTED != 0
    }

    pub fn width(self) -> usize {
        1 + ((self.0 & Self::EXTRA_WIDTH) >> Self::PAYLOAD_BITS) as usize
    }

    /// The later cells of this glyph. They keep the payload, so that they differ from those of any other.
    pub fn continuation(self) -> Self {
        Self(self.0 & !(Self::EXTRA_WIDTH | Self::DISPUTED) | Self::CONTINUATION)
    }

    pub fn char(self) -> char {
        char::from_u32(self.0 & Self::PAYLOAD).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub fn cluster_number(self) -> usize {
        (self.0 & Self::PAYLOAD) as usize
    }

    pub fn with_cluster_number(self, number: usize) -> Self {
        Self(self.0 & !Self::PAYLOAD | number as u32 & Self::PAYLOAD)
    }
}
