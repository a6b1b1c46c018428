//! How many columns terminals give to a cluster of code points.
//!
//! Most add up the widths of its code points, as the C library's `wcwidth` gives them. Some take the cluster whole,
//! in one or two columns. Too many columns leave a gap; too few let the next glyph overwrite a letter.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The most columns that a terminal which takes clusters whole gives to one.
const WIDEST_WHOLE: usize = 2;

/// How a terminal measures a cluster of several code points, such as `स्त्री` or `👩‍🔬`.
///
/// A [`Probe`](crate::screen::Probe) finds it out. Pass it to
/// [`Frame::set_cluster_widths`](crate::screen::Frame::set_cluster_widths), and lay text out by
/// [`Frame::grapheme_width`](crate::screen::Frame::grapheme_width).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClusterWidths {
    /// Letters get the sum of their code points' widths, so that none is lost on any terminal. An emoji sequence
    /// gets two columns, in which a terminal that sums shows its first picture.
    #[default]
    Unknown,
    /// The terminal adds up the code points, so every cluster gets their sum.
    Summed,
    /// The terminal takes a cluster whole (mode 2027), so it gets one or two columns.
    Whole,
}

impl ClusterWidths {
    /// The columns for `cluster`, which begins with a code point that has a width.
    pub(crate) fn of_cluster(self, cluster: &str) -> usize {
        let summed = summed_width(cluster);
        // Even terminals that sum may widen an emoji for its variation selector, so this is the least it gets.
        let whole = cluster.width().max(summed).clamp(1, WIDEST_WHOLE);
        let is_summed = match self {
            Self::Unknown => cluster.chars().any(char::is_alphabetic),
            Self::Summed => true,
            Self::Whole => false,
        };
        if is_summed { summed.max(whole) } else { whole }
    }
}

/// The columns that a terminal which adds up code points gives to `text`.
pub(crate) fn summed_width(text: &str) -> usize {
    text.chars().map(code_point_width).sum()
}

/// The most columns that any terminal may draw a cluster over.
pub(crate) fn reach(cluster: &str) -> usize {
    // libvterm gives two columns to the marks among the CJK characters.
    let may_be_wide = |c: char| is_regional_indicator(c) || ('\u{3000}'..'\u{3100}').contains(&c);
    // A terminal that does not know a mark gives it a column.
    cluster.chars().map(|c| if may_be_wide(c) { 2 } else { code_point_width(c).max(1) }).sum()
}

pub(crate) fn code_point_width(c: char) -> usize {
    disputed_width(c).unwrap_or_else(|| c.width().unwrap_or(0))
}

/// Whether terminals disagree on the width of this code point even when it stands alone.
pub(super) fn is_disputed(c: char) -> bool {
    is_regional_indicator(c) || disputed_width(c).is_some()
}

/// The greater width of a visible code point on which unicode-width 0.2 and glibc 2.36 differ.
fn disputed_width(c: char) -> Option<usize> {
    match u32::from(c) {
        ..0x605 => None,
        // Vowel signs and viramas that extend a grapheme and yet take a column, as Bengali's AA does.
        0x9be | 0x9d7 | 0xb3e | 0xb57 | 0xbbe | 0xbd7 | 0xcc0 | 0xcc2 | 0xcc7 | 0xcc8 | 0xcca | 0xccb => {
            Some(1)
        }
        0xcd5 | 0xcd6 | 0xd3e | 0xd57 | 0xdcf | 0xddf | 0x1715 | 0x1734 | 0x1b35 | 0x1b3b | 0x1b3d => Some(1),
        0x1b43 | 0x1b44 | 0x1baa | 0x1bf2 | 0x1bf3 | 0xa8fa | 0xa953 | 0xa9c0 | 0x111c0 | 0x11235 => Some(1),
        0x1133e | 0x1134d | 0x11357 | 0x114b0 | 0x114bd | 0x115af | 0x116b6 | 0x11930 | 0x1193d => Some(1),
        0x1d165 | 0x1d166 | 0x1d16d..=0x1d172 => Some(1),
        // Signs that stand before their letter.
        0x605 | 0x70f | 0x890 | 0x891 | 0x8e2 | 0xd4e | 0x111c2 | 0x111c3 | 0x1193f | 0x11941 => Some(1),
        0x11a84..=0x11a89 | 0x11d46 => Some(1),
        // Joiners and marks to which glibc gives no column.
        0x2d7f | 0xfff9..=0xfffb | 0x1171e | 0x13430..=0x13438 => Some(1),
        // Khmer signs, tone marks, and symbols that are wide in only one of the two, such as the trigrams.
        0x17a4 | 0x17d8 | 0x302e | 0x302f | 0x16ff0 | 0x16ff1 | 0x3248..=0x324f => Some(2),
        0x2630..=0x2637 | 0x268a..=0x268f | 0x1d300..=0x1d356 | 0x1d360..=0x1d376 => Some(2),
        _ => None,
    }
}

fn is_regional_indicator(c: char) -> bool {
    ('\u{1f1e6}'..='\u{1f1ff}').contains(&c)
}

/// Marks that have had no width in every width table for decades: Latin, Cyrillic, Hebrew, Arabic, Thai.
pub(super) fn is_common_mark(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{34e}' | '\u{483}'..='\u{486}' | '\u{5b0}'..='\u{5b9}' | '\u{64b}'..='\u{655}'
        | '\u{e31}' | '\u{e34}'..='\u{e3a}' | '\u{e47}'..='\u{e4e}' )
}
