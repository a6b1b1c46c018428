//! The terminal's state apart from its cells.

use super::motion::{Band, KnownCursor};
use crate::screen::model::cell::Pen;

/// A cursor and a pen, as DECSC saves them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SavedCursor {
    pub cursor: KnownCursor,
    pub pen: Pen,
}

/// A bookmark that may pay to keep saved from frame to frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Favorite {
    pub bookmark: SavedCursor,
    /// Up by one for each frame that has use for it, and down by one for each that has not.
    pub credit: u8,
}

/// `None` means not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TerminalState {
    pub cursor: KnownCursor,
    pub pen: Pen,
    pub region: Band,
    pub autowrap: Option<bool>,
    pub cursor_visible: Option<bool>,
    pub margins_allowed: bool,
    pub saved: Option<SavedCursor>,
    pub favorite: Option<Favorite>,
    /// The bytes that moving around the region's edges has cost since it last scrolled.
    pub region_toll: u32,
    /// The rows of the last scroll.
    pub last_scrolled: Band,
}

impl TerminalState {
    pub fn bookmark(&self) -> SavedCursor {
        SavedCursor { cursor: self.cursor, pen: self.pen }
    }

    pub fn note_scroll(&mut self, band: Band) {
        self.last_scrolled = band;
        self.region_toll = 0;
    }
}
