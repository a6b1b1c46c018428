//! Text, and the files it comes from.
#![allow(dead_code, unused_imports)]

mod decode;
mod detect;
mod encode;
mod format;
mod raw;
mod rope;
mod stand_in;

pub use decode::{Reading, decode};
pub use detect::looks_binary;
pub use format::{Encoding, Format, LineEnding};
pub use rope::RopeExt;
pub use stand_in::{printable, printable_path};
