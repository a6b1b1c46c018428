//! Gives documents their journals. Every edit passes here first, so none can be made without one being tried.

use std::path::PathBuf;
use std::sync::Arc;

use super::document::Document;
use crate::text::journal::Journal;
use crate::text::load::describe;
use crate::text::printable_path;

pub struct Recovery {
    /// Where journals go; without it there is no recovery.
    pub folder: Option<PathBuf>,
    /// Tells the user, from any thread, that a journal cannot be written.
    pub warn: Arc<dyn Fn(String) + Send + Sync>,
}

impl Recovery {
    /// Starts the document's journal, unless that has been tried or it cannot be edited.
    pub fn start_journal(&self, document: &mut Document) {
        if document.has_tried_journal || document.is_locked || document.is_loading() {
            return;
        }
        document.has_tried_journal = true;
        let Some(folder) = &self.folder else { return };
        let warn = Arc::clone(&self.warn);
        let shown_folder = printable_path(folder);
        let report = move |error| {
            warn(format!("No recovery after a crash: cannot write in {shown_folder}: {}", describe(&error)));
        };
        let format = document.buffer.format();
        let base = (document.text().clone(), format);
        match Journal::start(folder, document.real_path.as_deref(), base, report.clone()) {
            Ok(mut journal) => {
                // No file holds this text, so later edits could not be replayed on one.
                if document.buffer.is_modified() {
                    journal.record_whole(document.text(), format);
                }
                document.journal = Some(journal);
            }
            Err(error) => report(error),
        }
    }
}
