//! Keeps unsaved edits on disk, so that they outlive the editor.
//!
//! Each open buffer has a journal of its own, locked for as long as its editor lives. A journal that can be
//! locked by someone else was therefore left by a crash, and one that cannot shows that the file is open twice.

mod listing;
mod orphan;
mod record;
#[cfg(all(test, unix))]
mod tests;
mod writer;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;
use std::time::SystemTime;

use ropey::Rope;
use xxhash_rust::xxh3::xxh3_64;

pub use orphan::{Orphan, Recovered, survey, waiting_paths};
use record::{HEADER, Record, Replacement};
use writer::{Order, Writer};

use super::{Edit, Format};
use crate::platform;

const EXTENSION: &str = "journal";

/// The start of the names of all journals of one file. `path` has had its links followed.
fn key(path: Option<&Path>) -> String {
    format!("{:016x}-", xxh3_64(path_bytes(path)))
}

fn path_bytes(path: Option<&Path>) -> &[u8] {
    path.map_or(&[], |path| path.as_os_str().as_encoded_bytes())
}

/// A name that no other editor, now or later, will choose.
pub fn unique_token(path: Option<&Path>) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}{:x}-{}", key(path), now.as_nanos(), std::process::id())
}

/// What the first edit applies to. It is written with that edit: a file that is only read costs nothing.
enum Base {
    OnDisk(Rope, Format),
    Nowhere(Rope, Format),
}

pub struct Journal {
    path: PathBuf,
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
        platform::create_private_folder(folder)?;
        let token = unique_token(path);
        let mut preamble = HEADER.to_vec();
        Record::Path(path_bytes(path).to_vec()).write(&mut preamble);
        // It gets its real name once it is locked, or another editor could take it for an orphan.
        let unfinished = folder.join(&token);
        let journal_path = unfinished.with_extension(EXTENSION);
        let mut file: File = platform::private_file().write(true).create_new(true).open(&unfinished)?;
        // Some network file systems have no locks; a journal is still better than none.
        let _ = file.try_lock();
        file.write_all(&preamble).and_then(|()| fs::rename(&unfinished, &journal_path)).inspect_err(
            |_| {
                let _ = fs::remove_file(&unfinished);
            },
        )?;
        let (orders, inbox) = channel();
        let writer = Writer::new(file, preamble.len() as u64, Box::new(report));
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || writer.run(&inbox))?;
        let base = if path.is_some() { Base::OnDisk(text, format) } else { Base::Nowhere(text, format) };
        Ok(Self { path: journal_path, token, base: Some(base), orders: Some(orders), thread: Some(thread) })
    }

    /// Names the files that a save of this buffer makes.
    pub fn token(&self) -> &str {
        &self.token
    }

    /// `text` is the result of the edit.
    pub fn record_edit(&mut self, edit: &Edit, text: &Rope) {
        let replacements = edit.changes().iter().map(|change| Replacement {
            range: change.old_range(),
            line: text.byte_to_line(change.new_range().start),
            text: change.inserted().to_owned(),
        });
        self.append(Order::Append(Record::Edit(replacements.collect())));
    }

    pub fn record_format(&mut self, format: Format) {
        self.append(Order::Append(Record::Format(format)));
    }

    /// Announces a save, so that recovery knows the file whichever version a crash leaves.
    pub fn record_saving(&mut self, text: &Rope, format: Format) {
        self.append(Order::Checkpoint(text.clone(), format));
    }

    /// Writes out the whole text, because the file that the edits applied to is gone.
    pub fn record_whole(&mut self, text: &Rope, format: Format) {
        self.base = None;
        self.send(Order::Append(Record::Snapshot(text.clone(), format)));
    }

    /// Forgets all edits: the file now holds `text`.
    pub fn restart(&mut self, text: &Rope, format: Format) {
        if self.base.replace(Base::OnDisk(text.clone(), format)).is_none() {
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
        self.send(Order::Clear);
        let _ = fs::remove_file(&self.path);
    }

    fn append(&mut self, order: Order) {
        match self.base.take() {
            Some(Base::OnDisk(text, format)) => self.send(Order::Checkpoint(text, format)),
            Some(Base::Nowhere(text, format)) => self.send(Order::Append(Record::Snapshot(text, format))),
            None => {}
        }
        self.send(order);
    }

    fn send(&self, order: Order) {
        if let Some(orders) = &self.orders {
            let _ = orders.send(order);
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        self.orders = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
