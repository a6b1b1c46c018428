//! The rows of a screen in the form that the planner compares.

pub(super) mod digest;
pub(super) mod interner;
pub(super) mod row;
