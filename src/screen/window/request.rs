//! What a program tells a viewport about one frame.

use std::hash::{BuildHasher, Hash};
use std::ops::{Range, RangeInclusive};

use foldhash::quality::FixedState;

/// What has happened since the last frame. It decides which positions a person would accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WindowCause {
    /// A redraw, a click or the mouse wheel. The window stays at its top, wherever the cursor is.
    Stay,
    /// A command such as Page Down has set the top. The window moves from there only as far as the cursor needs.
    Page,
    /// An arrow key or a drag. Past the margin, the window scrolls by just the rows needed.
    Step,
    /// An edit, or its undo, at a cursor that was on show. The rows above it stay in place while the cursor is
    /// within the margins, and what was inserted comes into view if it fits.
    Edit,
    /// Anything else: a search, a reload, an edit elsewhere, a resize, another text. The window goes where the
    /// screen changes least.
    Jump,
}

/// How the window follows a cursor that leaves its margins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WindowPolicy {
    /// As each [`WindowCause`] says.
    #[default]
    Optimal,
    /// By just the rows needed, even after a jump.
    Steady,
    /// By putting the cursor in the middle, even after a step.
    Center,
}

/// A row, as far as choosing a window needs to know it.
#[derive(Clone, Copy, Debug)]
pub struct RowDigest {
    pub(super) hash: u64,
    pub(super) bytes: usize,
}

impl RowDigest {
    /// A row that looks like every other with the same `content`, and takes about `bytes` to send.
    pub fn new(content: impl Hash, bytes: usize) -> RowDigest {
        // A collision could only pick another valid position, so the hash need not be secret.
        RowDigest { hash: FixedState::default().hash_one(content), bytes }
    }

    /// A row of plain text. Blanks at its ends count as free, since a cursor move or an erase stands for them.
    pub fn of_text(text: &str) -> RowDigest {
        RowDigest::new(text, text.trim().len())
    }
}

/// The circumstances of one frame. Its positions are indices into the rows that go with it.
#[derive(Clone, Debug)]
#[must_use]
pub struct WindowRequest {
    pub(super) cause: WindowCause,
    pub(super) cursor: usize,
    pub(super) height: usize,
    pub(super) margin: usize,
    pub(super) policy: WindowPolicy,
    pub(super) top: Option<usize>,
    pub(super) inserted: Range<usize>,
}

impl WindowRequest {
    /// A window of `height` rows that is to show row `cursor`, with no margin, under the default policy.
    pub fn new(cause: WindowCause, cursor: usize, height: usize) -> WindowRequest {
        let policy = WindowPolicy::default();
        WindowRequest { cause, cursor, height, margin: 0, policy, top: None, inserted: 0..0 }
    }

    /// Keeps this many rows on show above and below the cursor, where the text and the height allow.
    pub fn margin(mut self, rows: usize) -> WindowRequest {
        self.margin = rows;
        self
    }

    /// Sets the policy.
    pub fn policy(mut self, policy: WindowPolicy) -> WindowRequest {
        self.policy = policy;
        self
    }

    /// Says where the window's first row is now. Without this, it is taken to have the index that it had.
    ///
    /// It is needed for a scroll, and when the rows are only those near the cursor. If the first row lies outside
    /// them, give 0 or their number.
    pub fn top(mut self, row: usize) -> WindowRequest {
        self.top = Some(row);
        self
    }

    /// Names the rows that hold what a [`WindowCause::Edit`] has inserted at the cursor.
    pub fn inserted(mut self, rows: Range<usize>) -> WindowRequest {
        self.inserted = rows;
        self
    }

    /// The tops that show the cursor with its margins in a text of `len` rows, for a height of at least 1. None
    /// of them is beyond both `overshoot` and the last top that fills the window.
    pub(super) fn tops(&self, len: usize, overshoot: usize) -> RangeInclusive<usize> {
        let last_row = len.saturating_sub(1);
        let cursor = self.cursor.min(last_row);
        let margin = self.margin.min((self.height - 1) / 2);
        let lowest_needed = cursor.saturating_add(margin).min(last_row);
        let first = (lowest_needed + 1).saturating_sub(self.height);
        let fullest = len.saturating_sub(self.height);
        first..=cursor.saturating_sub(margin).min(fullest.max(overshoot)).max(first)
    }
}
