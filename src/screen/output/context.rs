//! What stays fixed while one frame is planned.

use super::motion::Band;
use crate::screen::model::interner::Interner;
use crate::screen::model::row::GridRow;
use crate::screen::terminal::capabilities::Capabilities;

#[derive(Clone, Copy)]
pub(crate) struct FrameContext<'a> {
    pub interner: &'a Interner,
    pub wanted: &'a [GridRow],
    pub cols: usize,
    /// Others write to the terminal between frames, so no mode may be left set.
    pub tidy: bool,
}

impl FrameContext<'_> {
    pub fn capabilities(&self) -> &Capabilities {
        &self.interner.capabilities
    }

    pub fn may_save_cursor(&self) -> bool {
        // Terminals differ on whether a link is saved with the cursor.
        self.capabilities().save_cursor && !self.tidy && self.interner.links.is_empty()
    }

    pub fn rows(&self) -> usize {
        self.wanted.len()
    }

    pub fn whole(&self) -> Band {
        Band { top: 0, end: self.rows() }
    }
}
