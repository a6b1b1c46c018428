//! The version of a file in git's last commit: as the base of the change marks, and to compare with.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::editor::ui::{Context, Intent, Pending};
use crate::editor::workspace::{Changes, Document, DocumentId, MarksBase, Stage};
use crate::text::load::{self, Loaded, describe};
use crate::text::{ByteSize, Format, LineEnding, Reading};

/// Nothing tells us of a commit, so git is asked again at the first key after this long.
const TRUSTED_FOR: Duration = Duration::from_secs(5);

/// The error is git's reason, or ours.
type Committed = Result<Loaded, String>;

/// The bytes as git stores them. No filter runs, so the repository's settings cannot start a program.
fn ask_git(path: &Path) -> Result<Vec<u8>, String> {
    let mut object = OsString::from("HEAD:./");
    object.push(path.file_name().unwrap_or_default());
    let mut git = Command::new("git");
    git.arg("-C")
        .arg(path.parent().unwrap_or(path))
        .args(["cat-file", "blob"])
        .arg(object)
        .stdin(Stdio::null());
    let output = git.output().map_err(|error| format!("cannot run git: {}", describe(&error)))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(complaint.lines().next().unwrap_or("git failed").trim_start_matches("fatal: ").into())
}

fn read_committed(path: &Path, format: Format, limit: ByteSize) -> Committed {
    let bytes = ask_git(path)?;
    let loaded = load::read(&bytes[..], Reading::In(format.encoding), limit, |_| true)
        .map_err(|error| error.to_string())?;
    let mut loaded = loaded.ok_or("it was not read")?;
    // git may keep LF for a work tree that has CRLF, and then every line would differ.
    if format.ending == LineEnding::CrLf && loaded.format.ending == LineEnding::Lf {
        loaded.text = format.ending.impose_on(&loaded.text.to_string()).into();
        loaded.format.ending = format.ending;
    }
    Ok(loaded)
}

/// The work of fetching it, if the document has a file.
fn fetcher(document: &Document, limit: ByteSize) -> Option<impl FnOnce() -> Committed + Send + use<>> {
    let path = document.real_path.clone()?;
    let format = document.buffer.format();
    Some(move || read_committed(&path, format, limit))
}

pub fn compare_with_commit(id: DocumentId, cx: &mut Context<'_>) {
    let Some(fetch) = fetcher(&cx.workspace[id], cx.workspace.settings.max_file_size) else {
        return cx.fail("This buffer has no file");
    };
    cx.compute(
        id,
        "Asking git",
        None,
        |_| fetch(),
        move |cx, committed| match committed {
            Some(Ok(Loaded { text, format, .. })) => {
                let version = cx.workspace[id].other_version("last commit", text, format);
                let copy = cx.workspace.add_document(version);
                cx.ask(Intent::Compare { copy, own: id });
            }
            Some(Err(cause)) => {
                cx.fail(format!("No committed version of {}: {cause}", cx.workspace[id].name()))
            }
            None => {}
        },
    );
}

pub fn toggle_marks_base(id: DocumentId, cx: &mut Context<'_>) {
    if cx.workspace.settings.marks == MarksBase::Commit {
        cx.workspace.settings.marks = MarksBase::Save;
        return cx.say("The marks show the changes since the last save");
    }
    let Some(fetch) = fetcher(&cx.workspace[id], cx.workspace.settings.max_file_size) else {
        return cx.fail("This buffer has no file");
    };
    // The next key may be the one that goes to a change, so this first time it waits for git.
    cx.compute(
        id,
        "Asking git",
        None,
        |_| fetch(),
        move |cx, committed| match committed {
            Some(Ok(Loaded { text, .. })) => {
                cx.workspace.settings.marks = MarksBase::Commit;
                cx.workspace[id].changes_since_commit = Some(Changes::against(text));
                cx.say("The marks show the changes since the last commit");
            }
            Some(Err(cause)) => {
                cx.fail(format!("No committed version of {}: {cause}", cx.workspace[id].name()))
            }
            None => {}
        },
    );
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
            // A file that git does not have keeps the marks since its last save.
            let changes = &mut cx.workspace[id].changes_since_commit;
            let text = committed.ok().map(|loaded| loaded.text);
            if changes.as_ref().map(Changes::base) != text.as_ref() {
                *changes = text.map(Changes::against);
            }
        }
        if self.job.is_none() {
            self.ask_about_one(cx);
        }
    }

    fn ask_about_one(&mut self, cx: &mut Context<'_>) {
        for view in cx.workspace.pane_views() {
            let id = cx.workspace[view].document;
            let is_due = self.asked_at.get(&id).is_none_or(|&asked| cx.ui.last_input > asked + TRUSTED_FOR);
            if is_due
                && cx.workspace[id].stage == Stage::Whole
                && let Some(fetch) = fetcher(&cx.workspace[id], cx.workspace.settings.max_file_size)
            {
                self.asked_at.insert(id, cx.ui.now);
                self.job = Some(cx.agenda.workers.start(None, move |_| (id, fetch())));
                return;
            }
        }
    }
}
