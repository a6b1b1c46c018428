//! Painting into a frame. Nothing here changes any state, reads a file, or does work that grows with one.

mod hints;
mod labels;
mod status;
mod text;

pub use hints::{Hint, draw_hints, hint_at};
pub use labels::{draw_bar, draw_notice, fill, print_in, print_right, shortened, width_of};
pub use status::{StatusLine, draw_line_number, gutter_width};
pub use text::{Span, TextPainter};
