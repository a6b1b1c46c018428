//! The version of a file in git's last commit: as the base of the change marks, and to compare with.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::editor::ui::{Context, Intent, Pending};
use crate::editor::workspace::{Changes, DocumentId, MarksBase, Stage, Workspace};
use crate::project;
use crate::text::load::Loaded;

/// Nothing tells us of a commit, so git is asked again at the first key after this long.
const TRUSTED_FOR: Duration = Duration::from_secs(2);

/// The error is git's reason, or ours.
type Committed = Result<Loaded, String>;

/// The work of reading it, if the document has a file.
fn reader(id: DocumentId, workspace: &Workspace) -> Option<impl FnOnce() -> Committed + Send + use<>> {
    let path = workspace[id].real_path()?.to_owned();
    let format = workspace[id].buffer.format();
    let limit = workspace.settings.max_file_size;
    Some(move || project::committed_text(&path, format, limit))
}

/// Runs `then` with the committed version before any later key. If there is none, the user is told instead.
fn with_committed(
    id: DocumentId,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, Loaded) + 'static,
) {
    let Some(read) = reader(id, cx.workspace) else { return cx.fail("This buffer has no file") };
    let when_read = move |cx: &mut Context<'_>, committed| match committed {
        Some(Ok(loaded)) => then(cx, loaded),
        Some(Err(cause)) => cx.fail(format!("No committed version of {}: {cause}", cx.workspace[id].name())),
        None => {}
    };
    cx.compute(id, "Asking git", None, |_| read(), when_read);
}

pub fn compare_with_commit(id: DocumentId, cx: &mut Context<'_>) {
    with_committed(id, cx, move |cx, Loaded { text, format, .. }| {
        let version = cx.workspace[id].other_version("last commit", text, format);
        let copy = cx.workspace.add_document(version);
        cx.ask(Intent::Compare { copy, own: id });
    });
}

pub fn toggle_marks_base(id: DocumentId, cx: &mut Context<'_>) {
    if cx.workspace.settings.marks == MarksBase::Commit {
        cx.workspace.settings.marks = MarksBase::Save;
        return cx.say("The marks show the changes since the last save");
    }
    with_committed(id, cx, move |cx, loaded| {
        cx.workspace.settings.marks = MarksBase::Commit;
        mark_since(Ok(loaded), id, cx.workspace);
        cx.say("The marks show the changes since the last commit");
    });
}

/// A file that git does not have keeps the marks since its last save.
fn mark_since(committed: Committed, id: DocumentId, workspace: &mut Workspace) {
    let changes = &mut workspace[id].changes_since_commit;
    let text = committed.ok().map(|loaded| loaded.text);
    if changes.as_ref().map(Changes::base) != text.as_ref() {
        *changes = text.map(Changes::against);
    }
}

/// Keeps the documents in the panes supplied with their committed versions, while the marks are to go by those.
#[derive(Default)]
pub struct CommitWatch {
    asked_at: BTreeMap<DocumentId, Instant>,
    job: Option<Pending<(DocumentId, Committed)>>,
}

impl CommitWatch {
    pub fn catch_up(&mut self, cx: &mut Context<'_>) {
        if cx.workspace.settings.marks != MarksBase::Commit {
            *self = Self::default();
            for document in cx.workspace.documents_mut() {
                document.changes_since_commit = None;
            }
            return;
        }
        if let Some((id, committed)) = Pending::take_from(&mut self.job)
            && cx.workspace.has_document(id)
        {
            mark_since(committed, id, cx.workspace);
        }
        if self.job.is_none() {
            self.ask_about_one(cx);
        }
    }

    /// Asks git before any later step: a revert to a commit that is no longer the last would undo committed work.
    pub fn check_now(&mut self, id: DocumentId, cx: &mut Context<'_>) {
        let is_wanted = cx.workspace.settings.marks == MarksBase::Commit && cx.workspace.has_document(id);
        let Some(read) = is_wanted.then(|| reader(id, cx.workspace)).flatten() else { return };
        // An answer that is on its way would be the older one.
        self.job = None;
        self.asked_at.clear();
        self.asked_at.insert(id, cx.ui.now);
        let when_read = move |cx: &mut Context<'_>, committed| mark_since(committed, id, cx.workspace);
        // Esc does not cut this short, or the step behind it would go on with the old marks.
        cx.foreground(id, "Asking git", None, |_| read(), when_read);
    }

    fn ask_about_one(&mut self, cx: &mut Context<'_>) {
        for view in cx.workspace.pane_views() {
            let id = cx.workspace[view].document;
            let is_due = self.asked_at.get(&id).is_none_or(|&asked| cx.ui.last_input > asked + TRUSTED_FOR);
            if is_due
                && cx.workspace[id].stage == Stage::Whole
                && let Some(read) = reader(id, cx.workspace)
            {
                self.asked_at.insert(id, cx.ui.now);
                self.job = Some(cx.agenda.workers.start(None, move |_| (id, read())));
                return;
            }
        }
    }
}
