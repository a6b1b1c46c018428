//! Every call that differs between operating systems. Both sides offer the same names.

mod files;
mod shell;
mod terminal;

pub use files::*;
pub use shell::*;
pub use terminal::*;
