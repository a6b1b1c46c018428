//! The cheapest way to repair the cells of one row.

pub(super) mod remainder;
pub(super) mod repair;
pub(super) mod shift_candidates;
pub(super) mod shortest_path;
#[cfg(test)]
mod tests;
