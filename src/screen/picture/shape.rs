//! Makes a grapheme fit for a cell.
//!
//! All text passes through [`shape`] on its way into a frame, so this is the one place that keeps control
//! characters from the terminal.

use unicode_segmentation::UnicodeSegmentation;

use super::glyph::Glyph;
use super::width::{self, ClusterWidths, code_point_width};

/// Longer clusters are cut. The longest emoji sequence has 35 bytes, and a conjunct of five consonants 33.
const MAX_CLUSTER_BYTES: usize = 64;
/// The pictures of the C0 controls stand in their order from here.
const CONTROL_PICTURES: u32 = 0x2400;

/// A grapheme made fit for a cell. `base` and `text` matter only when the glyph is a cluster.
pub(crate) struct Shape<'a> {
    pub glyph: Glyph,
    /// A space, for marks that came with nothing to sit on.
    pub base: &'static str,
    pub text: &'a str,
}

impl Shape<'_> {
    fn single(character: char, width: usize) -> Self {
        Self { glyph: Glyph::of_char(character, width), base: "", text: "" }
    }
}

/// A short cut for what fills most screens: ASCII, lines, blocks and Braille dots, which all take one column.
#[inline]
pub(crate) fn everyday_glyph(grapheme: &str) -> Option<Glyph> {
    match grapheme.as_bytes() {
        &[byte @ b' '..=b'~'] => Some(Glyph(byte.into())),
        [_, _, _] => match grapheme.chars().next()? {
            character @ ('\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}') => Some(Glyph(character.into())),
            _ => None,
        },
        _ => None,
    }
}

pub(crate) fn shape(grapheme: &str, widths: ClusterWidths) -> Shape<'_> {
    let Some(first) = grapheme.chars().next() else { return Shape::single(' ', 1) };
    if let Some(control) = grapheme.chars().find(|&c| is_control(c)) {
        return Shape::single(stand_in(control), 1);
    }
    let first_width = code_point_width(first);
    let first_is_agreed = !width::is_disputed(first);
    if grapheme.len() == first.len_utf8() && first_width > 0 && first_is_agreed {
        return Shape::single(first, first_width);
    }
    let text = &grapheme[..grapheme.floor_char_boundary(MAX_CLUSTER_BYTES)];
    if first_width > 0 {
        let agreed = first_is_agreed && text.chars().skip(1).all(width::is_common_mark);
        return Shape { glyph: Glyph::of_cluster(widths.of_cluster(text), !agreed), base: "", text };
    }
    let marks_width = width::summed_width(text);
    if marks_width == 0 && !sits_on_a_space(first) {
        return Shape::single(char::REPLACEMENT_CHARACTER, 1);
    }
    let agreed = text.chars().all(width::is_common_mark);
    Shape { glyph: Glyph::of_cluster(1 + marks_width, !agreed), base: " ", text }
}

impl ClusterWidths {
    /// The columns that a [`Frame`](crate::screen::Frame) with these widths gives a grapheme: at least 1.
    pub fn width(self, grapheme: &str) -> u16 {
        if grapheme.len() == 1 { 1 } else { shape(grapheme, self).glyph.width() as u16 }
    }
}

/// The columns that a new [`Frame`](crate::screen::Frame) gives a grapheme. That is 1 or 2, except for a cluster of
/// several letters, such as `स्त्री`, which gets room for each: see [`ClusterWidths`].
///
/// Nothing takes no room. A control character is drawn as its picture (`␛`) or as `�`, a combining mark with
/// no base is drawn on a space, and any other zero-width grapheme is drawn as `�`; each takes one column.
pub fn grapheme_width(grapheme: &str) -> u16 {
    ClusterWidths::default().width(grapheme)
}

/// The line and paragraph separators count too, since some terminals break the line at them.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

fn stand_in(control: char) -> char {
    match control {
        '\0'..='\x1f' => {
            char::from_u32(CONTROL_PICTURES + u32::from(control)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    }
}

fn sits_on_a_space(mark: char) -> bool {
    // Terminals treat Hangul's vowels and final consonants as marks, though Unicode does not.
    if matches!(mark, '\u{1161}'..='\u{11ff}' | '\u{d7b0}'..='\u{d7ff}') {
        return true;
    }
    let mut bytes = [b' '; 5];
    let length = 1 + mark.encode_utf8(&mut bytes[1..]).len();
    str::from_utf8(&bytes[..length]).is_ok_and(|pair| pair.graphemes(true).count() == 1)
}
