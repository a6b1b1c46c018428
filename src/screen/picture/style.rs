//! How a cell looks: colours and attributes.

use std::ops::{BitOr, BitOrAssign};

/// A colour as the program wants it. One the terminal lacks is replaced by the nearest it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Color {
    /// The terminal's own foreground or background.
    #[default]
    Default,
    /// An entry of the terminal's palette; 0 to 15 are the ANSI colours.
    Indexed(u8),
    /// Red, green and blue.
    Rgb(u8, u8, u8),
}

/// A set of text attributes, combined with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attributes(u16);

impl Attributes {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// Bold or bright.
    pub const BOLD: Self = Self(1);
    /// Faint.
    pub const DIM: Self = Self(1 << 1);
    /// Italic.
    pub const ITALIC: Self = Self(1 << 2);
    /// A single underline.
    pub const UNDERLINE: Self = Self(1 << 3);
    /// Blinking.
    pub const BLINK: Self = Self(1 << 4);
    /// Foreground and background swapped.
    pub const REVERSE: Self = Self(1 << 5);
    /// Invisible.
    pub const HIDDEN: Self = Self(1 << 6);
    /// Struck through.
    pub const STRIKE: Self = Self(1 << 7);
    /// Blinking fast. Few terminals have it; it is here because ratatui has.
    pub(crate) const RAPID_BLINK: Self = Self(1 << 8);

    /// Whether every attribute of `other` is in this set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Both sets together: `|` for constants.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// This set less the attributes of `other`.
    #[must_use]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(crate) const fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Attributes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for Attributes {
    fn bitor_assign(&mut self, other: Self) {
        *self = self.union(other);
    }
}

/// The colours and attributes of a cell.
///
/// ```
/// use undula::screen::{Attributes, Color, Style};
///
/// const KEYWORD: Style = Style::new().fg(Color::Indexed(4)).with(Attributes::BOLD);
/// assert!(KEYWORD.attributes.contains(Attributes::BOLD));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Style {
    /// The colour of the text.
    pub foreground: Color,
    /// The colour behind the text.
    pub background: Color,
    /// The colour of the underline, on terminals that can colour it apart from the text.
    pub underline: Color,
    /// Bold, reverse and so on.
    pub attributes: Attributes,
    /// The number that the screen gave to the address that the text links to, or 0.
    pub(crate) link: u32,
}

impl Style {
    /// The terminal's default colours, with no attributes.
    pub const fn new() -> Self {
        Self {
            foreground: Color::Default,
            background: Color::Default,
            underline: Color::Default,
            attributes: Attributes::NONE,
            link: 0,
        }
    }

    /// This style with another text colour.
    #[must_use]
    pub const fn fg(self, foreground: Color) -> Self {
        Self { foreground, ..self }
    }

    /// This style with another background.
    #[must_use]
    pub const fn bg(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// This style with another underline colour. It shows only with [`Attributes::UNDERLINE`].
    #[must_use]
    pub const fn underline_color(self, underline: Color) -> Self {
        Self { underline, ..self }
    }

    /// This style with `attributes` added.
    #[must_use]
    pub const fn with(self, attributes: Attributes) -> Self {
        Self { attributes: self.attributes.union(attributes), ..self }
    }

    /// Whether a space in this style shows more than its background.
    pub(crate) const fn marks_spaces(self) -> bool {
        let marks = Attributes::UNDERLINE.union(Attributes::REVERSE).union(Attributes::STRIKE);
        self.attributes.intersects(marks) || self.link != 0
    }
}

/// A [`Style`] as plain words, which compare and hash without branches. All zeros is the default style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub(crate) struct PackedStyle {
    /// Foreground, background and attributes, from the low bits up.
    main: u64,
    underline: u32,
}

/// A packed colour has 24 bits of value, and one of these two flags unless it is the default.
const COLOR_BITS: u32 = 26;
const INDEXED: u32 = 1 << 24;
const RGB: u32 = 1 << 25;
/// A link's number takes the place of the underline's colour, so that cells stay small.
const LINK: u32 = 1 << COLOR_BITS;

fn pack(color: Color) -> u32 {
    match color {
        Color::Default => 0,
        Color::Indexed(index) => INDEXED | u32::from(index),
        Color::Rgb(red, green, blue) => RGB | u32::from_be_bytes([0, red, green, blue]),
    }
}

fn unpack(bits: u32) -> Color {
    let [_, red, green, low] = bits.to_be_bytes();
    match bits & (INDEXED | RGB) {
        0 => Color::Default,
        INDEXED => Color::Indexed(low),
        _ => Color::Rgb(red, green, low),
    }
}

impl PackedStyle {
    pub const DEFAULT: Self = Self { main: 0, underline: 0 };
}

impl From<Style> for PackedStyle {
    fn from(style: Style) -> Self {
        let main = u64::from(pack(style.foreground))
            | u64::from(pack(style.background)) << COLOR_BITS
            | u64::from(style.attributes.0) << (2 * COLOR_BITS);
        Self { main, underline: if style.link == 0 { pack(style.underline) } else { LINK | style.link } }
    }
}

impl From<PackedStyle> for Style {
    fn from(packed: PackedStyle) -> Self {
        Self {
            foreground: unpack(packed.main as u32),
            background: unpack((packed.main >> COLOR_BITS) as u32),
            underline: unpack(packed.underline),
            attributes: Attributes((packed.main >> (2 * COLOR_BITS)) as u16),
            link: if packed.underline & LINK == 0 { 0 } else { packed.underline & !LINK },
        }
    }
}
