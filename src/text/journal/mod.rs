//! Keeps unsaved edits on disk, so that they outlive the editor.
//!
//! An editor has one journal for all its buffers. So ten thousand edited files cost one thread, one descriptor and one
//! sync, and what was unsaved together comes back together. Each buffer writes to it through a `Track`.
//!
//! The journal is locked for as long as its editor lives, so one that is not locked was left by a crash. Where the file
//! system has no locks, the process that its name gives is looked for instead.

mod file;
mod listing;
mod lost;
mod name;
mod record;
mod survey;
#[cfg(test)]
mod tests;
mod writer;

use std::io;
use std::path::Path;
use std::sync::mpsc::{Sender, channel};
use std::thread::{JoinHandle, Thread};

use ropey::Rope;

pub use lost::{LostBuffer, Recovered};
pub use name::unique_token;
pub use record::TextHash;
pub use survey::{Orphan, Survey, survey};
use writer::{Change, Order, Writer};

use super::{Edit, Format};

/// The way to the thread that writes.
#[derive(Clone)]
struct Orders {
    sender: Sender<Order>,
    thread: Thread,
}

impl Orders {
    fn send(&self, order: Order) {
        let can_wait = matches!(&order, Order::Change(_, Change::Edit(edit, _)) if !edit.is_large());
        let _ = self.sender.send(order);
        if !can_wait {
            self.thread.unpark();
        }
    }
}

/// Dropping it writes what is waiting. Its file stays only if some buffer has unsaved edits.
pub struct Journal {
    token: String,
    tracks: usize,
    orders: Orders,
    thread: Option<JoinHandle<()>>,
}

impl Journal {
    /// Starts a journal in `folder`. `report` hears of failures to write.
    pub fn start(folder: &Path, report: impl Fn(io::Error) + Send + 'static) -> io::Result<Self> {
        let token = unique_token();
        let writer = Writer::new(folder.join(&token), Box::new(report));
        let (sender, inbox) = channel();
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || writer.run(&inbox))?;
        let orders = Orders { sender, thread: thread.thread().clone() };
        Ok(Self { token, tracks: 0, orders, thread: Some(thread) })
    }

    /// Adds a buffer for the file at `path`, which holds `text`. Without a path, nothing does.
    pub fn track(&mut self, path: Option<&Path>, text: &Rope, format: Format) -> Track {
        self.tracks += 1;
        let base = if path.is_some() { Change::Checkpoint } else { Change::Snapshot };
        let track = Track {
            number: self.tracks,
            token: name::buffer_token(&self.token, self.tracks),
            base: Some(base(text.clone(), format)),
            orders: self.orders.clone(),
        };
        track.rename(path);
        track
    }

    /// What is recorded until the result is dropped will be recovered whole or not at all.
    pub fn group(&self) -> Group {
        self.orders.send(Order::BeginGroup);
        Group(self.orders.clone())
    }

    /// Returns a function that waits for what is recorded so far, and says whether it reached the disk.
    pub fn flusher(&self) -> impl FnOnce() -> bool + Send + use<> {
        let (done, answer) = channel();
        self.orders.send(Order::Flush(done));
        move || answer.recv().unwrap_or(false)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        self.orders.send(Order::End);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

#[must_use]
pub struct Group(Orders);

impl Drop for Group {
    fn drop(&mut self) {
        self.0.send(Order::EndGroup);
    }
}

/// One buffer's part of the journal. Dropping it keeps the edits for recovery.
pub struct Track {
    number: usize,
    token: String,
    /// What the first edit applies to. It is written with that edit, so a file that is only read costs next to nothing.
    base: Option<Change>,
    orders: Orders,
}

impl Track {
    /// Names the files that a save of this buffer makes.
    pub fn token(&self) -> &str {
        &self.token
    }

    pub fn rename(&self, path: Option<&Path>) {
        self.send(Change::Path(path.map(Path::to_owned)));
    }

    /// `text` is the result of the edit.
    pub fn record_edit(&mut self, edit: &Edit, text: &Rope) {
        self.append(Change::Edit(edit.clone(), text.clone()));
    }

    pub fn record_format(&mut self, format: Format) {
        self.append(Change::Format(format));
    }

    /// Announces a save, so that recovery knows the file whichever version a crash leaves.
    pub fn record_saving(&mut self, text: &Rope, format: Format) {
        self.append(Change::Checkpoint(text.clone(), format));
    }

    /// Writes out the whole text, because the file that the edits applied to is gone.
    pub fn record_whole(&mut self, text: &Rope, format: Format) {
        self.base = None;
        self.send(Change::Snapshot(text.clone(), format));
    }

    /// Forgets all edits: the file now holds `text`.
    pub fn restart(&mut self, text: &Rope, format: Format) {
        let has_records = self.base.replace(Change::Checkpoint(text.clone(), format)).is_none();
        if has_records {
            self.send(Change::Saved);
        }
    }

    /// Gives the edits up.
    pub fn discard(self) {
        self.send(Change::Closed);
    }

    fn append(&mut self, change: Change) {
        if let Some(base) = self.base.take() {
            self.send(base);
        }
        self.send(change);
    }

    fn send(&self, change: Change) {
        self.orders.send(Order::Change(self.number, change));
    }
}
