//! The ratatui backend.

pub(super) mod backend;
pub(super) mod buffer;
