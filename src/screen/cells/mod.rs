//! The cheapest way to repair the cells of one row.

mod queue;
mod remainder;
pub(super) mod repair;
mod right_edge;
pub(super) mod shift_candidates;
mod shortest_path;
pub(super) mod task;
#[cfg(test)]
mod tests;
