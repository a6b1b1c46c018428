//! The plan: the commands of one refresh, with their price and their effect on the terminal.

mod bookmarks;
pub(super) mod motion;
pub(super) mod plan;
pub(super) mod print;
pub(super) mod scene;
pub(super) mod state;
