//! Frames in, the fewest terminal bytes out.

mod align;
mod capabilities;
mod catalog;
mod control;
mod distances;
mod frame;
mod glyph;
mod grid;
mod motion;
mod offsets;
mod palette;
mod panes;
mod plan;
mod planner;
mod probe;
mod refresh;
mod repair;
mod scroll;
mod sgr;
mod sink;
mod sketch;
mod style;
mod tail;

pub use capabilities::Capabilities;
pub use frame::{Frame, Grapheme};
pub use glyph::grapheme_width;
pub use palette::ColorDepth;
pub use probe::Probe;
pub use refresh::{RESET, Report, Screen};
pub use style::{Attributes, Color, Style};
