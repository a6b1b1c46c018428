//! Which rows and panes to scroll or erase before any cell is repaired.

pub(super) mod align;
pub(super) mod panes;
pub(super) mod scroll;
pub(super) mod scroll_candidates;
