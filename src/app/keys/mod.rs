//! Turns the terminal's bytes into keys, pastes and replies, however the link cuts them up and wherever it pauses.

mod decoder;
mod dialects;
mod paste;
mod splitter;
mod syntax;
mod terminfo;
#[cfg(test)]
mod tests;

pub use decoder::{KeyDecoder, from_event};
pub use splitter::{Patience, Piece, Splitter};
pub use syntax::{ESC, sequence_length};
