//! Every call that differs between operating systems. Both sides offer the same names.

mod files;
mod terminal;

pub use files::*;
pub use terminal::*;
