//! The rows of a screen in the form that the planner compares: one word a cell.

pub(super) mod cell;
pub(super) mod digest;
pub(super) mod grids;
pub(super) mod interner;
pub(super) mod row;
