//! Splits text into what is drawn: graphemes, tabs and stand-ins.

use std::cell::Cell;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::screen::ClusterWidths;
use crate::text::{needs_stand_in, push_stand_in, raw};

thread_local! {
    /// The editor has one terminal, and every label and line is measured by it.
    static CLUSTER_WIDTHS: Cell<ClusterWidths> = Cell::default();
}

/// Returns what held before.
pub fn set_cluster_widths(widths: ClusterWidths) -> ClusterWidths {
    CLUSTER_WIDTHS.replace(widths)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Look<'a> {
    Grapheme(&'a str),
    Tab,
    /// ASCII that stands for something unfit to send to a terminal.
    StandIn(String),
}

#[derive(Clone, Debug)]
pub struct Glyph<'a> {
    /// Bytes from the start of the text.
    pub offset: usize,
    pub column: usize,
    pub width: usize,
    pub look: Look<'a>,
}

impl Glyph<'_> {
    /// As in Chinese. A cluster of narrow letters can be as wide, but belongs to a word.
    pub fn is_wide_letter(&self) -> bool {
        self.width >= 2
            && matches!(self.look, Look::Grapheme(text) if text.starts_with(|c: char| c.width() == Some(2)))
    }
}

pub struct Glyphs<'a> {
    text: &'a str,
    offset: usize,
    column: usize,
    tab_width: usize,
}

impl<'a> Glyphs<'a> {
    /// `column` is where the text starts, which matters to tabs.
    pub fn new(text: &'a str, column: usize, tab_width: usize) -> Self {
        Self { text, offset: 0, column, tab_width }
    }

    /// The column after the last glyph.
    pub fn end_column(mut self) -> usize {
        while self.next().is_some() {}
        self.column
    }
}

impl<'a> Iterator for Glyphs<'a> {
    type Item = Glyph<'a>;

    #[inline]
    fn next(&mut self) -> Option<Glyph<'a>> {
        let rest = &self.text[self.offset..];
        let (length, width, look) = match rest.as_bytes() {
            [] => return None,
            // ASCII stands alone unless what follows could be its accent.
            [b' '..=b'~'] | [b' '..=b'~', ..0x80, ..] => (1, 1, Look::Grapheme(&rest[..1])),
            [b'\t', ..] => (1, self.tab_width - self.column % self.tab_width, Look::Tab),
            _ => unusual(rest.graphemes(true).next()?),
        };
        let glyph = Glyph { offset: self.offset, column: self.column, width, look };
        self.offset += length;
        self.column += width;
        Some(glyph)
    }
}

/// The length in bytes, the width and the look of a grapheme that is not plain ASCII.
fn unusual(grapheme: &str) -> (usize, usize, Look<'_>) {
    // No real grapheme is longer; a pile of accents is cut short on screen.
    const LONGEST: usize = 64;
    const MOST_STAND_INS: usize = 4;
    let shown = grapheme[..grapheme.floor_char_boundary(LONGEST)].trim_end_matches(raw::is_spelling);
    if shown.width() > 0 && !shown.contains(needs_stand_in) {
        return (grapheme.len(), CLUSTER_WIDTHS.get().width(shown).into(), Look::Grapheme(shown));
    }
    let mut stand_in = String::new();
    for c in grapheme.chars().take(MOST_STAND_INS) {
        push_stand_in(&mut stand_in, c);
    }
    (grapheme.len(), stand_in.len(), Look::StandIn(stand_in))
}
