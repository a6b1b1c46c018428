//! What a program draws: a frame of styled graphemes.

pub(super) mod frame;
pub(super) mod glyph;
pub(super) mod shape;
pub(super) mod style;
pub(super) mod width;
