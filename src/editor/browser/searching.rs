//! Searches for duplicates, which run in the background and read the open documents as they are.

use std::collections::BTreeMap;
use std::ops::Range;

use ropey::Rope;

use crate::clones::pair::follow_lines;
use crate::clones::{Error, Report, Search};
use crate::editor::ui::{Context, Pending};
use crate::editor::workspace::{DocumentId, Workspace};

/// What a search found, and what it found that in.
pub struct Findings {
    pub search: Search,
    pub report: Report,
    /// The text of each open document at the time, to follow its copies through later edits.
    texts: BTreeMap<DocumentId, Rope>,
    /// The workspace's count of changes at the time.
    changes: u64,
}

impl Findings {
    pub fn of_files_on_disk(search: Search, report: Report, workspace: &Workspace) -> Self {
        Self { search, report, texts: BTreeMap::new(), changes: workspace.changes_to_files() }
    }

    /// Whether a file has been edited since, even one that has been closed again.
    pub fn is_stale(&self, workspace: &Workspace) -> bool {
        self.changes != workspace.changes_to_files()
    }

    /// Keeps a search that has failed from being tried again until there is a new reason to.
    pub fn note_searched(&mut self, workspace: &Workspace) {
        self.changes = workspace.changes_to_files();
    }

    pub fn searched_text(&self, id: DocumentId) -> Option<&Rope> {
        self.texts.get(&id)
    }

    /// Where lines that the search found in a document are now.
    pub fn follow(&mut self, id: DocumentId, lines: Range<usize>, workspace: &Workspace) -> Range<usize> {
        let now = workspace[id].text();
        // A document that was opened after the search starts from the text that was searched.
        let then = self.texts.entry(id).or_insert_with(|| workspace[id].changes.base().clone());
        if then.is_instance(now) { lines } else { follow_lines(&then.to_string(), &now.to_string(), lines) }
    }
}

/// Makes the search read the modified buffers in place of their files. The copying is left for the job to do.
pub fn with_unsaved_texts(
    mut search: Search,
    workspace: &Workspace,
) -> impl FnOnce() -> Search + Send + use<> {
    let modified = workspace.documents().filter(|(_, document)| document.buffer.is_modified());
    let modified: Vec<_> = modified
        .filter_map(|(_, document)| Some((document.path()?.to_owned(), document.text().clone())))
        .collect();
    move || {
        search.unsaved.extend(modified.into_iter().map(|(path, text)| (path, text.to_string())));
        search
    }
}

/// Dropping it stops the search.
pub struct RunningSearch {
    pending: Option<Pending<Result<Findings, Error>>>,
}

impl RunningSearch {
    pub fn start(search: Search, cx: &mut Context<'_>) -> Self {
        let texts = cx.workspace.documents().map(|(id, document)| (id, document.text().clone())).collect();
        let search = with_unsaved_texts(search, cx.workspace);
        let changes = cx.workspace.changes_to_files();
        let pending = cx.agenda.workers.start(None, move |progress| {
            let mut search = search();
            let report = search.run(progress)?;
            search.unsaved.clear();
            Ok(Findings { search, report, texts, changes })
        });
        Self { pending: Some(pending) }
    }

    /// Empties `slot` if its search has ended, and returns what that found. If it failed, the user is told.
    pub fn take_from(slot: &mut Option<Self>, cx: &mut Context<'_>) -> Option<Findings> {
        let running = slot.as_mut()?;
        let outcome = Pending::take_from(&mut running.pending);
        if running.pending.is_none() {
            *slot = None;
        }
        outcome?.inspect_err(|error| cx.fail(format!("The search failed: {error}"))).ok()
    }
}
