//! The dialogs that any feature can open: questions, prompts, pickers and the help.

mod field;
mod help;
mod paths;
mod picker;
mod prompt;
mod question;
mod ranking;

pub use field::Field;
pub use help::{Help, HelpLine};
pub use paths::{expand_home, looks_like_path};
pub use picker::Picker;
pub use prompt::Prompt;
pub use question::Question;
pub use ranking::Item;
