//! What every feature shares: keys, commands, the theme, painting, dialogs, jobs and messages.
//!
//! A feature is a `Layer`, and gets a `Context` to act through. Nothing here knows any feature.

mod choice;
mod clipboard;
pub mod command;
mod context;
pub mod dialog;
mod event;
mod handle;
mod jobs;
pub mod key;
mod keymap;
mod layer;
pub mod paint;
mod pointer;
mod state;
mod theme;

pub use choice::{Choice, Pointed};
pub use clipboard::Inquiry;
pub use command::Command;
pub use context::{Action, Agenda, Context, Step, Subject, Wait};
pub use event::{Event, Post, Request};
pub use handle::{Handle, Held, hold};
pub use jobs::{INSTANT_BYTES, PROGRESS_INTERVAL, Pending, Workers};
pub use key::{Input, Key, KeyCode};
pub use keymap::{CommandEntry, CommandGroup, KeyScope, Keymap};
pub use layer::{Dialog, FileEdit, FilesEdited, Intent, Layer, Offer, WhenEdited, WhenLoaded};
pub use pointer::{Pointer, WHEEL_COLUMNS, WHEEL_ROWS, clicked};
pub use state::{Message, Scene, Ui};
pub use theme::{Theme, over};

pub use crate::text::Progress;
