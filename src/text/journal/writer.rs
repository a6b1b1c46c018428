//! The thread that writes a journal, so that neither a slow disk nor a stalled terminal holds up the other.
//!
//! As a rule it only appends and syncs. If the journal disappears, or has to be cut short on a file system that cannot
//! do that, it is made again from the whole text.

use std::fs;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

use ropey::Rope;

use super::lockable::Lockable;
use super::record::{Record, TextHash};
use crate::platform;
use crate::text::{Edit, Format};

/// Edits are gathered for this long and synced together.
const GATHER: Duration = Duration::from_millis(200);
/// After a failure, writing is tried again this often.
const RETRY: Duration = Duration::from_secs(2);

pub enum Order {
    /// With its result.
    Edit(Edit, Rope),
    Format(Format),
    Snapshot(Rope, Format),
    /// Hashing takes as long as the text is large, so it is done here.
    Checkpoint(Rope, Format),
    /// Drops every record but the path.
    Clear,
    /// Answers whether everything so far is on disk.
    Flush(Sender<bool>),
    /// Deletes the journal and ends the thread.
    Discard,
}

pub struct Writer {
    path: PathBuf,
    file: Lockable,
    /// The header and the path.
    preamble: Vec<u8>,
    /// How much of the file is known to be right.
    synced: u64,
    /// Stays here until it is on disk, so a failed write is tried again with the next.
    waiting: Vec<u8>,
    /// The text that the records lead to, in case the file has to be made again. `None` while there are no records.
    latest: Option<(Rope, Format)>,
    must_clear: bool,
    is_name_synced: bool,
    is_failing: bool,
    report: Box<dyn Fn(io::Error) + Send>,
}

impl Writer {
    /// Creates the journal at `path`.
    pub fn new(path: PathBuf, preamble: Vec<u8>, report: Box<dyn Fn(io::Error) + Send>) -> io::Result<Self> {
        Ok(Self {
            file: create(&path, &preamble)?,
            path,
            synced: preamble.len() as u64,
            preamble,
            waiting: Vec::new(),
            latest: None,
            must_clear: false,
            is_name_synced: false,
            is_failing: false,
            report,
        })
    }

    /// While edits are being gathered the thread is parked, so that typing does not wake it at every key. Whoever
    /// sends an order that cannot wait has to unpark it.
    pub fn run(mut self, orders: &Receiver<Order>) {
        let mut due: Option<Instant> = None;
        loop {
            let order = match due {
                Some(_) => orders.try_recv(),
                None => orders.recv().map_err(TryRecvError::from),
            };
            match order {
                Ok(Order::Discard) => return self.discard(),
                Ok(order) => self.take(order),
                Err(TryRecvError::Disconnected) => return self.flush(),
                Err(TryRecvError::Empty) => {
                    match due.and_then(|due| due.checked_duration_since(Instant::now())) {
                        Some(left) => std::thread::park_timeout(left),
                        None => {
                            self.flush();
                            due = None;
                        }
                    }
                }
            }
            if due.is_none() && !self.waiting.is_empty() {
                due = Some(Instant::now() + if self.is_failing { RETRY } else { GATHER });
            }
        }
    }

    fn take(&mut self, order: Order) {
        match order {
            Order::Edit(edit, text) => {
                Record::write_edit(&edit, &text, &mut self.waiting);
                if let Some((latest, _)) = &mut self.latest {
                    *latest = text;
                }
            }
            Order::Format(format) => {
                Record::Format(format).write(&mut self.waiting);
                if let Some((_, latest)) = &mut self.latest {
                    *latest = format;
                }
            }
            Order::Snapshot(text, format) => {
                Record::Snapshot(text.clone(), format).write(&mut self.waiting);
                self.latest = Some((text, format));
            }
            Order::Checkpoint(text, format) => {
                Record::Checkpoint(TextHash::of(&text), format).write(&mut self.waiting);
                self.latest = Some((text, format));
            }
            Order::Clear => {
                self.waiting = Vec::new();
                self.latest = None;
                self.must_clear = true;
                self.flush();
            }
            Order::Flush(done) => {
                self.flush();
                let _ = done.send(!self.is_failing);
            }
            Order::Discard => unreachable!("it ends the loop"),
        }
    }

    fn discard(self) {
        // If it cannot be removed, it must at least not offer edits that were given up.
        let _ = self.file.set_len(self.preamble.len() as u64);
        // Some servers refuse to remove a file that is open.
        drop(self.file);
        let _ = fs::remove_file(&self.path);
    }

    fn flush(&mut self) {
        let written = self.write();
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        if let Err(error) = written
            && !was_failing
        {
            (self.report)(error);
        }
    }

    fn write(&mut self) -> io::Result<()> {
        if self.is_gone() {
            self.start_again()?;
        } else if self.must_clear {
            self.cut_back(self.preamble.len() as u64)?;
        } else if self.is_failing {
            // The failed write may have left part of a record.
            self.cut_back(self.synced)?;
        }
        self.must_clear = false;
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.file.write_all(&self.waiting)?;
        platform::sync(&self.file)?;
        if !self.is_name_synced {
            platform::sync_folder(self.path.parent().unwrap_or(&self.path))?;
            self.is_name_synced = true;
        }
        self.synced += std::mem::take(&mut self.waiting).len() as u64;
        Ok(())
    }

    /// A cleaner may have removed the journal, or an editor on another machine that could not see our lock.
    fn is_gone(&self) -> bool {
        let is_missing = |error: io::Error| {
            matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle)
        };
        fs::metadata(&self.path).is_err_and(is_missing) || self.file.metadata().is_err_and(is_missing)
    }

    fn cut_back(&mut self, length: u64) -> io::Result<()> {
        match self.file.set_len(length).and_then(|()| self.file.seek(SeekFrom::Start(length))) {
            Ok(_) => self.synced = length,
            Err(error)
                if platform::is_unsupported(&error)
                    || matches!(error.kind(), ErrorKind::NotSeekable | ErrorKind::PermissionDenied) =>
            {
                self.start_again()?;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Makes a new file, and has the whole text written to it in place of the records that are lost.
    fn start_again(&mut self) -> io::Result<()> {
        let _ = fs::remove_file(&self.path);
        self.file = create(&self.path, &self.preamble)?;
        self.synced = self.preamble.len() as u64;
        self.is_name_synced = false;
        self.waiting = Vec::new();
        if let Some((text, format)) = &self.latest {
            Record::Snapshot(text.clone(), *format).write(&mut self.waiting);
        }
        Ok(())
    }
}

fn create(path: &Path, preamble: &[u8]) -> io::Result<Lockable> {
    if let Some(folder) = path.parent() {
        platform::create_private_folder(folder)?;
    }
    let mut file = Lockable(platform::create_new(path, &mut platform::private_file())?);
    // Some network file systems have no locks. There the process number in the name shows that we are alive.
    let _ = file.try_lock();
    if let Err(error) = file.write_all(preamble) {
        let _ = fs::remove_file(path);
        return Err(error);
    }
    Ok(file)
}
