//! The ratatui backend.

pub(super) mod adapter;
pub(super) mod convert;
