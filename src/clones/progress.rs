//! What a running search shares with the thread that waits for it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[derive(Debug, Default)]
pub(crate) struct Progress {
    found: AtomicUsize,
    read: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    pub(super) fn found_file(&self) {
        self.found.fetch_add(1, Relaxed);
    }

    pub(super) fn read_file(&self) {
        self.read.fetch_add(1, Relaxed);
    }

    /// Makes the search return early, with an incomplete report.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn describe(&self) -> String {
        match (self.read.load(Relaxed), self.found.load(Relaxed)) {
            (0, found) => format!("Listing files: {found}"),
            (read, found) if read < found => format!("Reading files: {read} of {found}"),
            (_, found) => format!("Comparing {found} files"),
        }
    }
}
