//! The thread that writes the journal, so that neither a slow disk nor a stalled terminal holds up the other.
//!
//! As a rule it only appends and syncs. If the file disappears, cannot be cut back after a failed write, or is mostly
//! edits that have been saved since, a new copy is made from the buffers' whole texts. The old one goes only after that.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

use ropey::Rope;

use super::file::JournalFile;
use super::name::next_copy;
use super::record::{Record, TextHash};
use crate::text::{Edit, Format};

/// Edits are gathered for this long and synced together.
const GATHER: Duration = Duration::from_millis(200);
/// After a failure, writing is tried again this often.
const RETRY: Duration = Duration::from_secs(2);
/// While something is unsaved, a journal smaller than this is not worth copying to be rid of saved edits.
const SMALL_JOURNAL: u64 = 1 << 20;

/// What can happen to one buffer.
pub enum Change {
    Path(Option<PathBuf>),
    /// With its result.
    Edit(Edit, Rope),
    Format(Format),
    Snapshot(Rope, Format),
    /// Hashing takes as long as the text is large, so it is done here.
    Checkpoint(Rope, Format),
    Saved,
    Closed,
}

pub enum Order {
    /// With the buffer's number.
    Change(usize, Change),
    BeginGroup,
    EndGroup,
    /// Answers whether everything so far is on disk.
    Flush(Sender<bool>),
    End,
}

/// What a new copy of the journal would have to say of a buffer.
#[derive(Default)]
struct Tracked {
    path: Option<PathBuf>,
    checkpoints: Vec<Record>,
    /// The text that the records lead to. `None` while there are none.
    unsaved: Option<(Rope, Format)>,
}

pub struct Writer {
    /// The path of the latest copy.
    name: PathBuf,
    file: Option<JournalFile>,
    /// The copy before, which stays until the new one is on disk.
    replaced: Option<JournalFile>,
    buffers: BTreeMap<usize, Tracked>,
    /// The buffer that the last record was about.
    current: Option<usize>,
    /// Stays here until it is on disk, so a failed write is tried again with the next.
    waiting: Vec<u8>,
    /// Names of files and news of saves can be lost without harm, but edits cannot.
    has_waiting_edits: bool,
    has_dead_records: bool,
    is_in_group: bool,
    is_failing: bool,
    report: Box<dyn Fn(io::Error) + Send>,
}

impl Writer {
    /// `name` is the journal's folder and token.
    pub fn new(name: PathBuf, report: Box<dyn Fn(io::Error) + Send>) -> Self {
        Self {
            name,
            file: None,
            replaced: None,
            buffers: BTreeMap::new(),
            current: None,
            waiting: Vec::new(),
            has_waiting_edits: false,
            has_dead_records: false,
            is_in_group: false,
            is_failing: false,
            report,
        }
    }

    /// While edits are being gathered the thread is parked, so that typing does not wake it at every key. Whoever
    /// sends an order that cannot wait has to unpark it.
    pub fn run(mut self, orders: &Receiver<Order>) {
        let mut due: Option<Instant> = None;
        loop {
            let order = match due {
                Some(_) if !self.is_in_group => orders.try_recv(),
                _ => orders.recv().map_err(TryRecvError::from),
            };
            match order {
                Ok(Order::End) | Err(TryRecvError::Disconnected) => return self.end(),
                Ok(Order::Change(number, change)) => self.take(number, change),
                Ok(Order::BeginGroup) => self.mark_group(true),
                Ok(Order::EndGroup) => self.mark_group(false),
                Ok(Order::Flush(done)) => {
                    self.flush();
                    let _ = done.send(!self.is_failing);
                }
                Err(TryRecvError::Empty) => {
                    match due.and_then(|due| due.checked_duration_since(Instant::now())) {
                        Some(left) => std::thread::park_timeout(left),
                        None => self.flush(),
                    }
                }
            }
            if self.waiting.is_empty() {
                due = None;
            } else if due.is_none_or(|due| self.is_failing && due <= Instant::now()) {
                due = Some(Instant::now() + self.delay());
            }
        }
    }

    fn delay(&self) -> Duration {
        match (self.is_failing, self.has_waiting_edits) {
            (true, _) => RETRY,
            (false, true) => GATHER,
            // A second editor should hear at once that a file is open.
            (false, false) => Duration::ZERO,
        }
    }

    fn mark_group(&mut self, begins: bool) {
        self.is_in_group = begins;
        if begins { Record::BeginGroup } else { Record::EndGroup }.write(&mut self.waiting);
    }

    fn take(&mut self, number: usize, change: Change) {
        let out = &mut self.waiting;
        if self.current.replace(number) != Some(number) {
            Record::Buffer(number).write(out);
        }
        let buffer = self.buffers.entry(number).or_default();
        self.has_waiting_edits |= !matches!(change, Change::Path(_) | Change::Saved | Change::Closed);
        match change {
            Change::Path(path) => {
                Record::Path(path.clone()).write(out);
                buffer.path = path;
            }
            Change::Edit(edit, text) => {
                Record::write_edit(&edit, &text, out);
                if let Some((latest, _)) = &mut buffer.unsaved {
                    *latest = text;
                }
            }
            Change::Format(format) => {
                Record::Format(format).write(out);
                if let Some((_, latest)) = &mut buffer.unsaved {
                    *latest = format;
                }
            }
            Change::Snapshot(text, format) => {
                Record::Snapshot(text.clone(), format).write(out);
                buffer.unsaved = Some((text, format));
            }
            Change::Checkpoint(text, format) => {
                let checkpoint = Record::Checkpoint(TextHash::of(&text), format);
                checkpoint.write(out);
                buffer.checkpoints.push(checkpoint);
                buffer.unsaved = Some((text, format));
            }
            Change::Saved => {
                Record::Saved.write(out);
                buffer.checkpoints.clear();
                self.has_dead_records |= buffer.unsaved.take().is_some();
            }
            Change::Closed => {
                Record::Closed.write(out);
                self.has_dead_records |= buffer.unsaved.is_some();
                self.buffers.remove(&number);
            }
        }
    }

    fn unsaved_texts(&self) -> impl Iterator<Item = &Rope> {
        self.buffers.values().filter_map(|buffer| buffer.unsaved.as_ref()).map(|(text, _)| text)
    }

    fn end(mut self) {
        if self.unsaved_texts().next().is_some() {
            return self.flush();
        }
        self.file.into_iter().chain(self.replaced).for_each(JournalFile::remove);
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
        let is_wasteful = self.is_wasteful();
        let is_spoilt =
            |file: &mut JournalFile| file.is_gone() || self.is_failing && file.cut_back().is_err();
        if let Some(old) = self.file.take_if(|file| is_wasteful || is_spoilt(file)) {
            self.start_again(old);
        }
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                self.name = next_copy(&self.name);
                self.file.insert(JournalFile::create(&self.name)?)
            }
        };
        file.append(&self.waiting, self.has_waiting_edits)?;
        self.waiting = Vec::new();
        self.has_waiting_edits = false;
        if let Some(old) = self.replaced.take() {
            old.remove();
        }
        Ok(())
    }

    /// What was typed should not lie on disk longer than it is needed, and the journal must not grow all day.
    fn is_wasteful(&self) -> bool {
        let Some(file) = self.file.as_ref().filter(|_| self.has_dead_records) else { return false };
        let unsaved_bytes = self.unsaved_texts().map(|text| text.len_bytes() as u64).reduce(|a, b| a + b);
        unsaved_bytes.is_none_or(|bytes| file.length > SMALL_JOURNAL + 2 * bytes)
    }

    /// Has the whole texts written to a new copy, in place of the records in `old`.
    fn start_again(&mut self, old: JournalFile) {
        match self.replaced {
            // Then `old` was itself meant to replace a copy, and never got its records.
            Some(_) => old.remove(),
            None => self.replaced = Some(old),
        }
        self.waiting = Vec::new();
        self.current = None;
        self.has_dead_records = false;
        self.has_waiting_edits = false;
        for (&number, buffer) in &self.buffers {
            Record::Buffer(number).write(&mut self.waiting);
            Record::Path(buffer.path.clone()).write(&mut self.waiting);
            for checkpoint in &buffer.checkpoints {
                checkpoint.write(&mut self.waiting);
            }
            if let Some((text, format)) = &buffer.unsaved {
                Record::Snapshot(text.clone(), *format).write(&mut self.waiting);
                self.has_waiting_edits = true;
            }
        }
    }
}
