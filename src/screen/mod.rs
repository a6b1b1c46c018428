//! Frames in, the fewest terminal bytes out.
#![allow(dead_code)]

mod capabilities;
mod frame;
mod glyph;
mod palette;
mod probe;
mod refresh;
mod sgr;
mod sink;
mod style;

pub use capabilities::Capabilities;
pub use frame::{Frame, Grapheme};
pub use glyph::grapheme_width;
pub use palette::ColorDepth;
pub use probe::Probe;
pub use refresh::{RESET, Report, Screen};
pub use style::{Attributes, Color, Style};
