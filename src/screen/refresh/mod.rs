//! One refresh from start to end: it runs the other levels in turn and writes the result.

pub(super) mod budget;
pub(super) mod painter;
mod planner;
#[cfg(all(unix, feature = "editor"))]
mod relaying;
pub(super) mod report;
pub(super) mod screen;
mod stale_text;
pub(super) mod tracker;
