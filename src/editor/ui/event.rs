//! What passes between the editor and the program around it.

use std::sync::Arc;

use super::key::Input;

pub enum Event {
    Input(Input),
    /// A job has ended, or has something to show. Whoever started it fetches the result.
    JobNews,
    /// Something has gone wrong on another thread.
    Warning(String),
    /// An open file may have changed on disk.
    DiskChanged,
    /// The answer to `Request::ReadClipboard`; `None` if the clipboard cannot be read.
    Clipboard(Option<String>),
}

/// Sends an event to the editor from any thread.
pub type Post = Arc<dyn Fn(Event) + Send + Sync>;

/// Something only the program around the editor can do.
pub enum Request {
    Repaint,
    Suspend,
    /// Put this on the system clipboard.
    Copy(String),
    /// Answer with `Event::Clipboard`.
    ReadClipboard,
    /// Call this with the terminal as the shell left it, and then take the terminal back.
    HandOver(Box<dyn FnOnce()>),
}
