//! Holds the editor's one journal. Every edit passes here first, so none is made before its document has joined it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Document;
use crate::text::journal::{Group, Journal};
use crate::text::load::describe;
use crate::text::printable_path;

/// Tells the user, from any thread, that the journal cannot be written.
type Warn = Arc<dyn Fn(String) + Send + Sync>;

pub struct Recovery {
    folder: Option<PathBuf>,
    warn: Warn,
    /// Started when it is first needed, since a thread would delay the first frame.
    journal: Option<Journal>,
}

impl Recovery {
    /// Without a folder there is no recovery.
    pub fn new(folder: Option<PathBuf>, warn: Warn) -> Self {
        Self { folder, warn, journal: None }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Has the document join the journal, unless it cannot be edited.
    pub(super) fn track(&mut self, document: &mut Document) {
        if !document.is_locked
            && !document.is_loading()
            && let Some(journal) = self.journal()
        {
            document.file.join(journal, &document.buffer);
        }
    }

    /// The edits made until the result is dropped are recovered all together or not at all.
    pub fn group(&mut self) -> Option<Group> {
        self.journal().map(|journal| journal.group())
    }

    /// Returns a function that waits for the edits made so far, and says whether they reached the disk.
    pub fn flusher(&self) -> impl FnOnce() -> bool + Send + use<> {
        let flush = self.journal.as_ref().map(Journal::flusher);
        move || flush.is_some_and(|flush| flush())
    }

    /// The journal stays on disk if it holds edits that have not been discarded.
    pub fn end(&mut self) {
        self.folder = None;
        self.journal = None;
    }

    fn journal(&mut self) -> Option<&mut Journal> {
        if let (None, Some(folder)) = (&self.journal, &self.folder) {
            let warn = Arc::clone(&self.warn);
            let shown_folder = printable_path(folder);
            let report = move |error| {
                warn(format!(
                    "No recovery after a crash: cannot write in {shown_folder}: {}",
                    describe(&error)
                ));
            };
            self.journal = Journal::start(folder, report.clone()).map_err(report).ok();
        }
        self.journal.as_mut()
    }
}
