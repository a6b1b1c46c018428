//! One refresh from start to end: it runs the other levels in turn and writes the result.

pub(super) mod budget;
pub(super) mod painter;
mod planner;
pub(super) mod report;
pub(super) mod screen;
pub(super) mod tracker;
