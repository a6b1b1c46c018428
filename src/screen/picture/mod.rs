//! What a program draws: a frame of styled graphemes.

pub(super) mod frame;
pub(super) mod glyph;
pub(super) mod style;
