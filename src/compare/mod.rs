//! Sequence algorithms over any symbol type.

mod fragments;
mod intern;
mod myers;
mod script;
mod slide;
mod waves;
mod window;

pub use fragments::{Alignment, Fragment, FragmentCost, Segment, align_fragments};
pub use myers::{Budget, diff, diff_within};
pub use script::{Hunk, Metric, Script};
pub use window::{Window, best_window};
