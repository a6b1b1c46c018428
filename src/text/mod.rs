//! Text, and the files it comes from.
//!
//! Positions are byte offsets into a rope of UTF-8. Whatever a file holds, `decode` maps it to such a rope and
//! `encode` maps it back, so the layers above never see an encoding.

mod buffer;
pub mod conflicts;
mod decode;
mod detect;
pub mod difference;
mod edit;
pub mod editorconfig;
mod encode;
mod format;
pub mod indent;
pub mod journal;
pub mod language;
pub mod load;
pub mod paths;
pub mod places;
mod progress;
pub mod raw;
mod rope;
pub mod save;
mod search;
mod selection;
pub mod similar;
mod size;
mod stand_in;
#[cfg(test)]
pub mod tests;
pub mod unified;
pub mod words;

pub use buffer::{Buffer, Commit, Grouping, Travel};
pub use decode::{Reading, decode};
pub use detect::looks_binary;
pub use edit::{Bias, Edit, EditBuilder};
pub use encode::{encode, encode_all};
pub use format::{Encoding, Format, LineEnding};
pub use progress::{Progress, stop_point};
pub use rope::RopeExt;
pub use search::{Case, Pattern, Query, Template};
pub use selection::{Selection, Selections};
pub use size::{ByteSize, counted, some_names};
pub use stand_in::{needs_stand_in, printable, printable_path, push_stand_in};
