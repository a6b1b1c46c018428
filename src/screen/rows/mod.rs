//! Which rows and panes to scroll or erase before any cell is repaired.

pub(super) mod align;
pub(super) mod choose;
mod panes;
pub(super) mod scroll;
mod scroll_candidates;
pub(super) mod shift;
