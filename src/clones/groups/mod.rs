//! The third stage: matches become ranked groups.

pub(super) mod assembly;
pub(super) mod draft;
pub(super) mod files;
mod overlaps;
mod ranking;
pub(super) mod similarity;
mod weight;
