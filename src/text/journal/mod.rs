//! Keeps unsaved edits on disk, so that they outlive the editor.
//!
//! Each open buffer has a journal of its own, locked for as long as its editor lives. A journal that can be
//! locked by someone else was therefore left by a crash, and one that cannot shows that the file is open twice.
//! Where the file system has no locks, the process named in the journal is looked for instead.

mod listing;
mod lockable;
mod name;
mod orphan;
mod record;
#[cfg(all(test, unix))]
mod tests;
mod writer;

use std::io;
use std::path::Path;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use ropey::Rope;

pub use name::unique_token;
pub use orphan::{Orphan, Recovered, survey, waiting_paths};
pub use record::TextHash;
use record::{HEADER, Record};
use writer::{Order, Writer};

use super::{Edit, Format};

/// What the first edit applies to. It is written with that edit: a file that is only read costs nothing.
enum Base {
    OnDisk(Rope, Format),
    Nowhere(Rope, Format),
}

pub struct Journal {
    token: String,
    base: Option<Base>,
    orders: Option<Sender<Order>>,
    thread: Option<JoinHandle<()>>,
}

impl Journal {
    /// Starts a journal in `folder` for the file at `path`, which holds `text`; without a path, nothing does.
    /// `report` hears of failures to write.
    pub fn start(
        folder: &Path,
        path: Option<&Path>,
        (text, format): (Rope, Format),
        report: impl Fn(io::Error) + Send + 'static,
    ) -> io::Result<Self> {
        let token = unique_token(path);
        let mut preamble = HEADER.to_vec();
        Record::Path(name::path_bytes(path).to_vec()).write(&mut preamble);
        let journal_path = folder.join(&token).with_extension(name::EXTENSION);
        let writer = Writer::new(journal_path, preamble, Box::new(report))?;
        let (orders, inbox) = channel();
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || writer.run(&inbox))?;
        let base = if path.is_some() { Base::OnDisk(text, format) } else { Base::Nowhere(text, format) };
        Ok(Self { token, base: Some(base), orders: Some(orders), thread: Some(thread) })
    }

    /// Names the files that a save of this buffer makes.
    pub fn token(&self) -> &str {
        &self.token
    }

    /// `text` is the result of the edit.
    pub fn record_edit(&mut self, edit: &Edit, text: &Rope) {
        self.append(Order::Edit(edit.clone(), text.clone()));
    }

    pub fn record_format(&mut self, format: Format) {
        self.append(Order::Format(format));
    }

    /// Announces a save, so that recovery knows the file whichever version a crash leaves.
    pub fn record_saving(&mut self, text: &Rope, format: Format) {
        self.append(Order::Checkpoint(text.clone(), format));
    }

    /// Writes out the whole text, because the file that the edits applied to is gone.
    pub fn record_whole(&mut self, text: &Rope, format: Format) {
        self.base = None;
        self.send(Order::Snapshot(text.clone(), format));
    }

    /// Forgets all edits: the file now holds `text`.
    pub fn restart(&mut self, text: &Rope, format: Format) {
        let has_records = self.base.is_none();
        self.base = Some(Base::OnDisk(text.clone(), format));
        if has_records {
            self.send(Order::Clear);
        }
    }

    /// Returns a function that waits for what is recorded so far, and says whether it reached the disk.
    pub fn flusher(&self) -> impl FnOnce() -> bool + Send + use<> {
        let (done, answer) = channel();
        self.send(Order::Flush(done));
        move || answer.recv().unwrap_or(false)
    }

    /// Ends the journal and deletes it. Dropping it instead keeps it for recovery.
    pub fn discard(self) {
        self.send(Order::Discard);
    }

    fn append(&mut self, order: Order) {
        match self.base.take() {
            Some(Base::OnDisk(text, format)) => self.send(Order::Checkpoint(text, format)),
            Some(Base::Nowhere(text, format)) => self.send(Order::Snapshot(text, format)),
            None => {}
        }
        self.send(order);
    }

    fn send(&self, order: Order) {
        let can_wait = matches!(&order, Order::Edit(edit, _) if !edit.is_large());
        if let Some(orders) = &self.orders {
            let _ = orders.send(order);
        }
        if !can_wait && let Some(handle) = &self.thread {
            handle.thread().unpark();
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // Closing the channel tells the thread to write what is waiting and end.
        self.orders = None;
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
