//! The plan: the commands of one refresh, with their price and their effect on the terminal.

pub(super) mod context;
pub(super) mod motion;
pub(super) mod plan;
pub(super) mod print;
mod saved_cursor;
pub(super) mod state;
