//! One refresh from start to end: it runs the other levels in turn and writes the result.

pub(super) mod planner;
pub(super) mod screen;
