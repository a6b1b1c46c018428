//! The thread that writes a journal, so that neither a slow disk nor a stalled terminal holds up the other.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use ropey::Rope;

use super::record::{Record, TextHash};
use crate::text::Format;

/// Edits are gathered for this long and synced together.
const GATHER: Duration = Duration::from_millis(200);

pub enum Order {
    Append(Record),
    /// Hashing takes as long as the text is large, so it is done here.
    Checkpoint(Rope, Format),
    /// Drops every record but the path.
    Clear,
    /// Answers whether everything so far is on disk.
    Flush(Sender<bool>),
}

pub struct Writer {
    file: File,
    /// The length of the header and the path.
    preamble: u64,
    synced: u64,
    /// Stays here until it is on disk, so a failed write is tried again with the next.
    waiting: Vec<u8>,
    failing: bool,
    report: Box<dyn Fn(io::Error) + Send>,
}

impl Writer {
    pub fn new(file: File, preamble: u64, report: Box<dyn Fn(io::Error) + Send>) -> Self {
        Self { file, preamble, synced: preamble, waiting: Vec::new(), failing: false, report }
    }

    pub fn run(mut self, orders: &Receiver<Order>) {
        let mut due: Option<Instant> = None;
        loop {
            let order = match due {
                Some(due) => orders.recv_timeout(due.saturating_duration_since(Instant::now())),
                None => orders.recv().map_err(RecvTimeoutError::from),
            };
            match order {
                Ok(Order::Append(record)) => record.write(&mut self.waiting),
                Ok(Order::Checkpoint(text, format)) => {
                    Record::Checkpoint(TextHash::of(&text), format).write(&mut self.waiting);
                }
                Ok(Order::Clear) => {
                    (self.waiting, self.synced) = (Vec::new(), self.preamble);
                    self.flush();
                }
                Ok(Order::Flush(done)) => {
                    self.flush();
                    let _ = done.send(!self.failing);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return self.flush(),
            }
            if due.is_some_and(|due| due <= Instant::now()) {
                self.flush();
                due = None;
            } else if !self.waiting.is_empty() {
                due = due.or_else(|| Some(Instant::now() + GATHER));
            }
        }
    }

    fn flush(&mut self) {
        let written = self.write();
        let was_failing = std::mem::replace(&mut self.failing, written.is_err());
        if let Err(error) = written
            && !was_failing
        {
            (self.report)(error);
        }
    }

    fn write(&mut self) -> io::Result<()> {
        self.file.set_len(self.synced)?;
        if !self.waiting.is_empty() {
            self.file.seek(SeekFrom::Start(self.synced))?;
            self.file.write_all(&self.waiting)?;
            self.file.sync_data()?;
            self.synced += std::mem::take(&mut self.waiting).len() as u64;
        }
        Ok(())
    }
}
