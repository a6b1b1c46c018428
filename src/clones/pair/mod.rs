//! Two texts side by side: their alignment, the renaming between them, and their dot plot.
//!
//! Nothing here knows of a terminal or a buffer. A side is an index, 0 for the left and 1 for the right, so that
//! whatever works in one direction works in both. Lines count from 0.

mod alignment;
mod anchors;
mod blocks;
mod carry;
mod classify;
mod gaps;
mod growth;
mod marks;
mod moves;
mod names;
mod patch;
mod plot;
#[cfg(test)]
mod tests;
mod text;

pub use alignment::Alignment;
pub use blocks::Texts;
pub use carry::{Carried, Change, Doubt, Given, LineEdit, Outcome};
pub use classify::{Criteria, Purpose, RowKind};
pub use growth::{End, Growth};
pub use marks::{Mark, MarkKind, RowMarks};
pub use plot::{Dots, Plot};
pub use text::{LineChanges, Regions, Text, follow_lines};
