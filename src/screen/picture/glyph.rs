//! What a cell shows, and how wide terminals take it to be.
//!
//! All text passes through [`shape`] on its way into a frame, so this is the one place that keeps control
//! characters from the terminal.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A character or the number of a cluster of characters, with flags above it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Glyph(pub u32);

impl Glyph {
    const PAYLOAD: u32 = (1 << 24) - 1;
    const WIDE: u32 = 1 << 24;
    const CONTINUATION: u32 = 1 << 25;
    const CLUSTER: u32 = 1 << 26;
    const DISPUTED: u32 = 1 << 27;

    pub const SPACE: Self = Self(b' ' as u32);
    /// Something another program drew. It cannot be redrawn, so it must not be touched.
    pub const FOREIGN: Self = Self(1 << 28);
    /// The terminal may show anything here. No frame holds this, so it never looks up to date.
    pub const UNKNOWN: Self = Self(1 << 29);

    pub fn is_ascii(self) -> bool {
        self.0 < 0x80
    }

    /// One character in one column: the only kind that survives a sideways shift everywhere.
    pub fn is_simple(self) -> bool {
        self.0 <= Self::PAYLOAD
    }

    pub fn is_continuation(self) -> bool {
        self.0 & Self::CONTINUATION != 0
    }

    pub fn is_foreign(self) -> bool {
        self.0 & Self::FOREIGN.0 != 0
    }

    pub fn is_cluster(self) -> bool {
        self.0 & Self::CLUSTER != 0
    }

    /// Whether terminals disagree on its width.
    pub fn is_disputed(self) -> bool {
        self.0 & Self::DISPUTED != 0
    }

    pub fn width(self) -> usize {
        1 + usize::from(self.0 & Self::WIDE != 0)
    }

    /// The second cell of a wide glyph. It keeps the payload, so equal right halves have equal left halves.
    pub fn continuation(self) -> Self {
        Self(self.0 & !(Self::WIDE | Self::DISPUTED) | Self::CONTINUATION)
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

    fn sized(bits: u32, width: usize) -> Self {
        Self(if width > 1 { bits | Self::WIDE } else { bits })
    }
}

/// A grapheme made fit for a cell. `base` and `text` matter only when the glyph is a cluster.
pub(crate) struct Shape<'a> {
    pub glyph: Glyph,
    /// A space, for marks that came with nothing to sit on.
    pub base: &'static str,
    pub text: &'a str,
}

/// Longer clusters are cut. The longest emoji sequence has 35 bytes.
const MAX_CLUSTER_BYTES: usize = 64;

pub(crate) fn shape(grapheme: &str) -> Shape<'_> {
    let single = |glyph| Shape { glyph, base: "", text: "" };
    let mut chars = grapheme.chars();
    let Some(first) = chars.next() else { return single(Glyph::SPACE) };
    if let Some(control) = grapheme.chars().find(|&c| is_control(c)) {
        return single(Glyph(stand_in(control).into()));
    }
    let first_width = first.width().unwrap_or(0);
    if chars.next().is_none() && matches!(first_width, 1 | 2) && !is_regional_indicator(first) {
        return single(Glyph::sized(first.into(), first_width));
    }
    let text = &grapheme[..grapheme.floor_char_boundary(MAX_CLUSTER_BYTES)];
    let width = text.width();
    if width == 0 && !sits_on_a_space(first) {
        return single(Glyph(char::REPLACEMENT_CHARACTER.into()));
    }
    let base = if first_width == 0 { " " } else { "" };
    let agreed = first_width <= 2
        && !is_regional_indicator(first)
        && text.chars().skip(usize::from(first_width > 0)).all(is_common_mark);
    let flags = if agreed { Glyph::CLUSTER } else { Glyph::CLUSTER | Glyph::DISPUTED };
    Shape { glyph: Glyph::sized(flags, width), base, text }
}

/// The columns that [`Frame::put`](crate::screen::Frame::put) gives a grapheme: always 1 or 2.
///
/// Nothing takes no room. A control character is drawn as its picture (`␛`) or as `�`, a combining mark with
/// no base is drawn on a space, and any other zero-width grapheme is drawn as `�`; each takes one column.
pub fn grapheme_width(grapheme: &str) -> u16 {
    if grapheme.len() == 1 { 1 } else { shape(grapheme).glyph.width() as u16 }
}

/// The most columns any terminal may draw a disputed cluster over.
pub(crate) fn reach(cluster: &str) -> usize {
    // libvterm gives two columns to the marks among the CJK characters.
    let may_be_wide = |c: char| is_regional_indicator(c) || ('\u{3000}'..'\u{3100}').contains(&c);
    let columns = |c: char| if may_be_wide(c) { 2 } else { c.width().unwrap_or(0).max(1) };
    cluster.chars().map(columns).sum()
}

fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

fn stand_in(control: char) -> char {
    match control {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(control)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    }
}

fn is_regional_indicator(c: char) -> bool {
    ('\u{1f1e6}'..='\u{1f1ff}').contains(&c)
}

fn sits_on_a_space(mark: char) -> bool {
    let mut bytes = [b' '; 5];
    let length = 1 + mark.encode_utf8(&mut bytes[1..]).len();
    str::from_utf8(&bytes[..length]).is_ok_and(|pair| pair.graphemes(true).count() == 1)
}

/// Marks that have had no width in every width table for decades: Latin, Cyrillic, Hebrew, Arabic, Thai.
fn is_common_mark(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{34e}' | '\u{483}'..='\u{486}' | '\u{5b0}'..='\u{5b9}' | '\u{64b}'..='\u{655}'
        | '\u{e31}' | '\u{e34}'..='\u{e3a}' | '\u{e47}'..='\u{e4e}' )
}
