//! Changes that other programs make to open files.
//!
//! An unmodified buffer takes them as an ordinary edit, so the cursor and undo survive and only changed rows
//! are redrawn. A modified buffer asks.

use std::io::ErrorKind;
use std::path::Path;
use std::task::Poll;
use std::time::{Duration, Instant};

use ropey::Rope;

use crate::editor::ui::command::EditCommand;
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Command, Context, Intent, Pending, Progress};
use crate::editor::workspace::{Document, DocumentId, Outside, Stage, Workspace};
use crate::screen::WindowCause;
use crate::text::difference::edit_between;
use crate::text::load::{self, DiskVersion, Loaded, OpenError, Stamp};
use crate::text::paths::follow_links;
use crate::text::{ByteSize, Edit, Format, Reading, Selection};

/// Programs write in several steps; this lets most of them finish.
const SETTLE: Duration = Duration::from_millis(50);
/// A question that popped up under typing fingers would be answered by accident.
const HANDS_OFF: Duration = Duration::from_millis(500);

/// The file as it is now.
struct Fresh {
    version: DiskVersion,
    text: Rope,
    format: Format,
    /// What turns the buffer into it, if that was asked for.
    edit: Option<Edit>,
}

/// `None` if it was stopped.
type FreshOutcome = Result<Option<Fresh>, OpenError>;

fn read_fresh(
    path: &Path,
    reading: Reading,
    limit: ByteSize,
    own: Option<Rope>,
    progress: &Progress,
) -> FreshOutcome {
    let (file, stamp) = load::open(path, limit)?;
    let Some(Loaded { text, format, hash }) =
        load::read(file, reading, limit, |done| progress.reach(done as usize))?
    else {
        return Ok(None);
    };
    let edit = own.map(|own| edit_between(&own, &text));
    Ok(Some(Fresh { version: DiskVersion { stamp, hash }, text, format, edit }))
}

fn has_own_edits(document: &Document) -> bool {
    document.buffer.is_modified() && document.outside.clean_when_deleted != Some(document.revision())
}

/// The file no longer holds what the journal's edits apply to.
fn lose_footing(document: &mut Document) {
    document.buffer.mark_unsaved();
    if let Some(journal) = &mut document.journal {
        journal.record_whole(document.buffer.text(), document.buffer.format());
    }
}

/// A file that is being read in the background, with how things stood when that began.
struct Rereading {
    document: DocumentId,
    revision: u64,
    known: Option<DiskVersion>,
    stamp: Stamp,
    pending: Pending<FreshOutcome>,
}

/// Looks at the open files whenever the watcher says that one may have changed.
#[derive(Default)]
pub struct DiskWatch {
    check_at: Option<Instant>,
    ask_at: Option<Instant>,
    rereadings: Vec<Rereading>,
}

impl DiskWatch {
    pub fn plan_check(&mut self) {
        // Not put back by later events, or a busy log would never be read.
        self.check_at.get_or_insert_with(|| Instant::now() + SETTLE);
    }

    pub fn next_wake(&self) -> Option<Instant> {
        [self.check_at, self.ask_at].into_iter().flatten().min()
    }

    pub fn catch_up(&mut self, focused: Option<DocumentId>, cx: &mut Context<'_>) {
        for rereading in std::mem::take(&mut self.rereadings) {
            match rereading.pending.poll() {
                _ if !cx.workspace.has_document(rereading.document) => {}
                Poll::Pending => self.rereadings.push(rereading),
                Poll::Ready(outcome) => {
                    rereading.finish(outcome.unwrap_or(Ok(None)), focused, cx);
                    // The file may have changed again meanwhile.
                    self.plan_check();
                }
            }
        }
        if self.check_at.take_if(|at| *at <= cx.ui.now).is_some() {
            for id in cx.workspace.document_ids() {
                if !self.rereadings.iter().any(|rereading| rereading.document == id) {
                    self.rereadings.extend(check(id, cx));
                }
            }
        }
        self.ask_about_a_conflict(cx);
    }

    fn ask_about_a_conflict(&mut self, cx: &mut Context<'_>) {
        self.ask_at = None;
        let Some((id, _)) = cx.workspace.documents().find(|(_, document)| document.outside.must_ask) else {
            return;
        };
        if cx.ui.now < cx.ui.last_input + HANDS_OFF {
            self.ask_at = Some(cx.ui.last_input + HANDS_OFF);
            return;
        }
        cx.workspace[id].outside.must_ask = false;
        let question = conflict_question(id, cx).choice('k', "keep mine", |_| {}).escape_means("keep mine");
        cx.open_dialog(id, question);
    }
}

/// Starts to read the document's file if it is not a version that has been dealt with.
fn check(id: DocumentId, cx: &mut Context<'_>) -> Option<Rereading> {
    let limit = cx.workspace.settings.max_file_size;
    let path = cx.workspace[id].path.clone().filter(|_| cx.workspace[id].stage == Stage::Whole)?;
    follow_new_target(id, &path, cx.workspace);
    let document = &mut cx.workspace[id];
    let stamp = match path.metadata() {
        Ok(metadata) => Stamp::of(&metadata),
        Err(error) if error.kind() == ErrorKind::NotFound && document.disk.is_some() => {
            let clean_when_deleted = (!document.buffer.is_modified()).then(|| document.revision());
            document.disk = None;
            document.outside = Outside { clean_when_deleted, ..Outside::default() };
            lose_footing(document);
            let name = document.name();
            cx.fail(format!("{name} was deleted from disk; saving brings it back"));
            return None;
        }
        Err(_) => return None,
    };
    if document.disk.is_some_and(|version| version.stamp == stamp) || document.outside.seen == Some(stamp) {
        return None;
    }
    let reading = document.reading;
    let own = (!has_own_edits(document)).then(|| document.text().clone());
    let pending =
        cx.agenda.workers.start(None, move |progress| read_fresh(&path, reading, limit, own, progress));
    Some(Rereading { document: id, revision: document.revision(), known: document.disk, stamp, pending })
}

/// If a link on the way now leads elsewhere, the journal moves along, since it is found by the file's real path.
fn follow_new_target(id: DocumentId, path: &Path, workspace: &mut Workspace) {
    let document = &mut workspace[id];
    // While the link is missing or dangles, it may be half way through being replaced.
    if !path.exists() || document.real_path == follow_links(path).ok() {
        return;
    }
    let old_journal = document.journal.take();
    document.set_path(Some(path));
    let Some(old_journal) = old_journal else { return };
    document.has_tried_journal = false;
    workspace.start_journal(id);
    let document = &mut workspace[id];
    if document.journal.as_ref().is_some_and(|journal| journal.flusher()()) {
        old_journal.discard();
    } else if let Some(failed) = document.journal.replace(old_journal) {
        failed.discard();
    }
}

impl Rereading {
    fn finish(&self, outcome: FreshOutcome, focused: Option<DocumentId>, cx: &mut Context<'_>) {
        let document = &mut cx.workspace[self.document];
        // Saved or reloaded meanwhile, so what was read says nothing of the buffer's file.
        if document.disk != self.known {
            return;
        }
        let fresh = match outcome {
            Ok(Some(fresh)) => fresh,
            Err(error) if !error.is_missing() => {
                document.outside.seen = Some(self.stamp);
                let name = document.name();
                return cx.fail(format!("{name} has changed on disk, but cannot be read: {error}"));
            }
            Ok(None) | Err(_) => return,
        };
        if self.known.is_some_and(|known| known.hash == fresh.version.hash) {
            document.disk = Some(fresh.version);
        } else if fresh.edit.is_none() {
            // Once is enough for a file that goes on changing; saving will ask again.
            if document.outside.seen.replace(fresh.version.stamp).is_none() {
                document.outside.must_ask = true;
                lose_footing(document);
            }
        } else if document.revision() == self.revision {
            // If it was typed into meanwhile, the next check starts over.
            let is_change = take_from_disk(self.document, fresh, cx);
            if is_change && focused == Some(self.document) {
                cx.say("Reloaded from disk");
            }
        }
    }
}

/// Returns whether the buffer changed.
fn take_from_disk(id: DocumentId, fresh: Fresh, cx: &mut Context<'_>) -> bool {
    let edit = fresh.edit.unwrap_or_default();
    let is_change = !edit.is_empty() || cx.workspace[id].buffer.format() != fresh.format;
    // A cursor at the very end follows a growing log.
    let at_old_end = Selection::at(cx.workspace[id].text().len_bytes()).into();
    let mut following = cx.workspace.views_of(id);
    following.retain(|&view| cx.workspace[view].selections == at_old_end);
    // The edit is on disk already, so the journal need not hear of it.
    cx.workspace.start_journal(id);
    let journal = cx.workspace[id].journal.take();
    if is_change {
        cx.workspace.edit_document(id, edit, None, fresh.format);
    }
    cx.workspace[id].journal = journal;
    cx.workspace[id].note_on_disk(fresh.version);
    for view in following {
        cx.workspace[view].select(Selection::at(fresh.text.len_bytes()), WindowCause::Stay);
    }
    is_change
}

/// The choices that a change from outside and a save that meets one have in common.
pub fn conflict_question(id: DocumentId, cx: &Context<'_>) -> Question {
    Question::new(format!("{} has changed on disk, and you have unsaved edits.", cx.workspace[id].name()))
        .choice('r', "reload", move |cx| reload(id, None, cx))
        .choice('c', "compare", move |cx| compare_with_disk(id, cx))
}

/// Reads the document's file again and gives it to `then`, with the edit from `own` if that is given.
fn with_fresh(
    id: DocumentId,
    reading: Reading,
    own: Option<Rope>,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, Fresh) + 'static,
) {
    let limit = cx.workspace.settings.max_file_size;
    let document = &mut cx.workspace[id];
    let Some(path) = document.path.clone() else { return cx.fail("This buffer has no file") };
    document.outside.must_ask = false;
    let length = path.metadata().map_or(0, |metadata| metadata.len() as usize);
    let work = move |progress: &Progress| read_fresh(&path, reading, limit, own, progress);
    cx.compute(id, "Loading", Some(length), work, move |cx, outcome| match outcome {
        Some(Ok(Some(fresh))) => then(cx, fresh),
        Some(Err(error)) => cx.fail(format!("Cannot read {}: {error}", cx.workspace[id].name())),
        Some(Ok(None)) | None => {}
    });
}

/// Takes the file's contents in place of the buffer's, as one step that can be undone.
pub fn reload(id: DocumentId, reading: Option<Reading>, cx: &mut Context<'_>) {
    let reading = reading.unwrap_or(cx.workspace[id].reading);
    with_fresh(id, reading, Some(cx.workspace[id].text().clone()), cx, move |cx, fresh| {
        let had_edits = has_own_edits(&cx.workspace[id]);
        cx.workspace[id].reading = reading;
        let is_change = take_from_disk(id, fresh, cx);
        if had_edits {
            let undo = cx.hint(Command::Edit(EditCommand::Undo));
            cx.say(format!("Reloaded from disk; {undo} brings your edits back"));
        } else if is_change {
            cx.say("Reloaded from disk");
        }
    });
}

pub fn compare_with_disk(id: DocumentId, cx: &mut Context<'_>) {
    with_fresh(id, cx.workspace[id].reading, None, cx, move |cx, fresh| {
        let on_disk = cx.workspace[id].other_version("on disk", fresh.text, fresh.format);
        let copy = cx.workspace.add_document(on_disk);
        cx.ask(Intent::Compare { copy, own: id });
    });
}
