//! Does what the user has answered: puts an old journal's texts into buffers, or discards them.
//!
//! A buffer leaves the old journal only once its text has reached the disk in the new one.

use std::path::PathBuf;

use foldhash::HashMap;
use ropey::Rope;

use super::replay::{Replay, Waiting, replay};
use super::shown_name;
use crate::editor::files::edit_many::{BYTES_A_FILE, job_size};
use crate::editor::files::open;
use crate::editor::ui::command::FileCommand;
use crate::editor::ui::{Command, Context, Intent, Progress, Step, Subject};
use crate::editor::workspace::{Document, DocumentId};
use crate::text::difference::edit_between;
use crate::text::journal::{LostBuffer, Recovered};
use crate::text::load::OpenError;
use crate::text::{Format, Selection, counted, some_names};

pub fn discard(Waiting { mut orphan, buffers, .. }: Waiting, cx: &mut Context<'_>) {
    // The backup goes with the journal, so it must not be all that is left of a file.
    let (done, left): (Vec<_>, Vec<_>) = buffers.into_iter().partition(|buffer| buffer.mend_file().is_ok());
    orphan.forget(&done, &left);
    if !left.is_empty() {
        let names = some_names(left.iter().map(|buffer| shown_name(buffer.path.as_deref(), cx.workspace)));
        cx.fail(format!("Kept the edits to {names}, since a half-written file could not be mended"));
    }
}

pub fn restore(Waiting { mut orphan, buffers, .. }: Waiting, cx: &mut Context<'_>) {
    let loading: Vec<_> =
        cx.workspace.documents().filter(|(_, document)| document.is_loading()).map(|(id, _)| id).collect();
    for id in loading {
        cx.when_loaded(id, |_| false, Step::Run(Box::new(|_| {})));
    }
    let limit = cx.workspace.settings.max_file_size;
    let size = job_size(buffers.len());
    // The files are read again, as they may have changed while the question stood.
    let work = move |progress: &Progress| {
        for buffer in &buffers {
            // A file that stays torn keeps its backup until the whole text is in the new journal.
            let _ = buffer.mend_file();
        }
        let in_time =
            buffers.iter().enumerate().take_while(|(index, _)| progress.reach(index * BYTES_A_FILE));
        let replays: Vec<_> = in_time.map(|(_, buffer)| replay(buffer, limit)).collect();
        (buffers, replays)
    };
    cx.foreground(Subject::Nothing, "Recovering", size, work, move |cx, (buffers, replays)| {
        if replays.len() < buffers.len() {
            return cx.say("Stopped; the edits wait under 'Recover unsaved work'");
        }
        let (done, left) = fill_documents(buffers, replays, cx);
        if cx.workspace.recovery.flusher()() {
            orphan.forget(&done, &left);
        }
    });
}

/// Returns the buffers whose texts are now in documents, and those that are left.
fn fill_documents(
    buffers: Vec<LostBuffer>,
    replays: Vec<Result<Replay, OpenError>>,
    cx: &mut Context<'_>,
) -> (Vec<LostBuffer>, Vec<LostBuffer>) {
    let mut open = HashMap::default();
    for (id, document) in cx.workspace.documents() {
        open.extend(document.real_path().map(|path| (path.to_owned(), id)));
    }
    let mut done = Vec::new();
    let mut left = Vec::new();
    let mut failures = Vec::new();
    let mut filled = Vec::new();
    let group = cx.workspace.recovery.group();
    for (buffer, replayed) in buffers.into_iter().zip(replays) {
        match replayed {
            Ok(replayed) => {
                filled.extend(fill(&buffer, replayed, &mut open, cx));
                done.push(buffer);
            }
            Err(error) => {
                failures.push(format!("{} ({error})", shown_name(buffer.path.as_deref(), cx.workspace)));
                left.push(buffer);
            }
        }
    }
    drop(group);
    // The user stays in the file that they asked for, if that is among them.
    let on_show = cx.workspace.documents_on_show();
    if let Some(&(id, cursor)) = filled.iter().find(|(id, _)| on_show.contains(id)).or(filled.first()) {
        cx.ask(Intent::Focus(id, Some(Selection::at(cursor).into())));
    }
    if !failures.is_empty() {
        let names = some_names(failures.into_iter());
        cx.fail(format!("Recovered {}. Still waiting: {names}", counted(filled.len(), "buffer")));
    } else if filled.len() > 1 {
        let save_all = cx.hint(Command::File(FileCommand::SaveAll));
        cx.say(format!("Recovered {} buffers; {save_all} saves them all", filled.len()));
    } else {
        cx.say("Recovered; the edits are not saved yet");
    }
    (done, left)
}

/// Returns the document that got the text, and the end of its last change.
fn fill(
    buffer: &LostBuffer,
    Replay { on_disk, recovered }: Replay,
    open: &mut HashMap<PathBuf, DocumentId>,
    cx: &mut Context<'_>,
) -> Option<(DocumentId, usize)> {
    let name = shown_name(buffer.path.as_deref(), cx.workspace);
    let apart = |title: String, cx: &mut Context<'_>| {
        cx.workspace.add_document(Document::titled(title, Rope::new(), Format::default()))
    };
    let (text, format, follows_file) = match recovered {
        Recovered::Nothing => return None,
        Recovered::Text { text, format, follows_file } => (text, format, follows_file),
        Recovered::Listing(listing) => {
            let id = apart(format!("[edits to {name}]"), cx);
            return Some((id, take_text(id, &listing.into(), Format::default(), cx)));
        }
    };
    let is_free =
        |document: &Document| !document.is_locked && !document.is_loading() && !document.has_own_edits();
    let id = match buffer.path.as_ref().map(|path| (path, open.get(path).copied())) {
        None => cx.workspace.add_document(Document::empty()),
        Some((path, None)) => {
            let id = open::add_whole(&cx.workspace.path_from_here(path), on_disk, cx);
            open.insert(path.clone(), id);
            id
        }
        Some((_, Some(id))) if is_free(&cx.workspace[id]) => {
            // It may have been opened while it was half written.
            if let Some(file) = on_disk.filter(|file| cx.workspace[id].file.disk() != Some(file.version)) {
                let edit = edit_between(cx.workspace[id].text(), &file.text);
                cx.workspace.reload(id, file, edit);
            }
            id
        }
        // What the user has typed since must not be replaced.
        Some(_) => apart(format!("[recovered {name}]"), cx),
    };
    let cursor = take_text(id, &text, format, cx);
    let Document { file, buffer: restored, .. } = &mut cx.workspace[id];
    file.recovered(follows_file);
    // The file may be torn, or about to be mended by hand, so the new journal must not lean on it.
    if buffer.has_backup() {
        file.stranded(restored);
    }
    Some((id, cursor))
}

fn take_text(id: DocumentId, text: &Rope, format: Format, cx: &mut Context<'_>) -> usize {
    let edit = edit_between(cx.workspace[id].text(), text);
    let cursor = edit.new_span().map_or(0, |span| span.end);
    cx.workspace.edit_document(id, edit, Some(text.clone()), format);
    cursor
}
