//! Two texts side by side: their alignment, the renaming between them, and their dot plot.
//!
//! Nothing here knows of a terminal or a buffer. A side is an index, 0 for the left and 1 for the right, so that
//! whatever works in one direction works in both. Lines count from 0.

mod alignment;
mod anchors;
mod carry;
mod gaps;
mod growth;
mod marks;
mod names;
mod plot;
#[cfg(test)]
mod tests;
mod text;

pub use alignment::{Alignment, Purpose, RowKind};
pub use growth::{End, Growth};
pub use marks::MarkKind;
pub use plot::{Dots, Plot};
pub use text::{Text, follow_lines};

/// Some lines on each side.
pub type Regions = [std::ops::Range<usize>; 2];
