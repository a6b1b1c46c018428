//! Makes edits in many files as one step, for a replace across the project and for fixing every copy.
//!
//! The files are opened and edited like any others, and nothing is written until the user saves. A job reads them all
//! first, so Esc leaves every file as it was, and the journal gets the edits all together or not at all.

use std::path::PathBuf;

use foldhash::{HashMap, HashSet};
use ropey::Rope;

use super::{open, recovery};
use crate::editor::ui::{Context, FileEdit, FilesEdited, INSTANT_BYTES, Progress, Subject, WhenEdited};
use crate::editor::workspace::{DocumentId, OnDisk, Workspace};
use crate::text::journal::TextHash;
use crate::text::paths::follow_links;
use crate::text::{ByteSize, Edit, Reading, printable_path};

/// Work on a file takes about as long as reading this many bytes more, which is all that progress has to go by.
pub const BYTES_A_FILE: usize = 16 << 10;

/// Even one file may be large, so work on files that have yet to be read is never done on the spot.
pub fn job_size(files: usize) -> Option<usize> {
    Some(files.saturating_mul(BYTES_A_FILE).max(INSTANT_BYTES + 1))
}

enum Source {
    Open(DocumentId),
    Read(OnDisk),
}

struct Prepared {
    path: PathBuf,
    real_path: PathBuf,
    source: Source,
    edit: Edit,
    result: Rope,
    replacements: usize,
}

/// The texts of the open documents by their real paths, or why one cannot be edited.
type OpenTexts = HashMap<PathBuf, Result<(DocumentId, Rope), &'static str>>;

pub fn edit_files(edits: Vec<FileEdit>, then: WhenEdited, cx: &mut Context<'_>) {
    if cx.workspace.is_read_only {
        return cx.fail("Files are open read-only");
    }
    let open_texts = open_texts(cx.workspace);
    let limit = cx.workspace.settings.max_file_size;
    let size = job_size(edits.len());
    let work = move |progress: &Progress| {
        let mut prepared = Vec::new();
        let mut left_alone = Vec::new();
        let mut real_paths = HashSet::default();
        for (index, edit) in edits.into_iter().enumerate() {
            if !progress.reach(index * BYTES_A_FILE) {
                break;
            }
            let name = printable_path(&edit.path);
            match prepare(edit, &open_texts, limit) {
                Ok(ready) if real_paths.insert(ready.real_path.clone()) => prepared.push(ready),
                Ok(_) => left_alone.push(format!("{name} (another name for a file in the list)")),
                Err(cause) => left_alone.push(format!("{name} ({cause})")),
            }
        }
        (prepared, real_paths, left_alone)
    };
    cx.compute(Subject::Nothing, "Reading the files", size, work, move |cx, outcome| {
        let Some((prepared, real_paths, left_alone)) = outcome else { return };
        // Saving these edits would leave an old journal's with nothing to apply to.
        recovery::offer(&real_paths, cx, move |cx, answer| {
            if answer == recovery::Answer::Unchanged {
                let edited = apply(prepared, left_alone, cx);
                then(cx, edited);
            }
        });
    });
}

fn open_texts(workspace: &Workspace) -> OpenTexts {
    let mut texts = OpenTexts::default();
    for (id, document) in workspace.documents() {
        let text = match (document.is_locked, document.is_loading()) {
            (true, _) => Err("read-only"),
            (_, true) => Err("still loading"),
            _ => Ok((id, document.text().clone())),
        };
        texts.extend(document.real_path().map(|path| (path.to_owned(), text)));
    }
    texts
}

fn prepare(planned: FileEdit, open_texts: &OpenTexts, limit: ByteSize) -> Result<Prepared, String> {
    let FileEdit { path, hash, replacements } = planned;
    let real_path = follow_links(&path).map_err(|error| error.to_string())?;
    let (source, text) = match open_texts.get(&real_path).cloned().transpose()? {
        Some((id, text)) => (Source::Open(id), text),
        None => {
            let on_disk =
                open::read_whole(&path, Reading::Detect, limit).map_err(|error| error.to_string())?;
            let text = on_disk.text.clone();
            (Source::Read(on_disk), text)
        }
    };
    if TextHash::of(&text) != hash {
        return Err("changed since the search".into());
    }
    let count = replacements.len();
    let (edit, result) = Edit::new(&text, replacements).prepared(text);
    Ok(Prepared { path, real_path, source, edit, result, replacements: count })
}

/// No key has been taken since the job began, and nothing is reloaded under a job or a question, so the open documents
/// still have the texts that it saw.
fn apply(prepared: Vec<Prepared>, left_alone: Vec<String>, cx: &mut Context<'_>) -> FilesEdited {
    let replacements = prepared.iter().map(|ready| ready.replacements).sum();
    let mut edits = Vec::new();
    for Prepared { path, source, edit, result, .. } in prepared {
        let id = match source {
            Source::Open(id) => id,
            Source::Read(on_disk) => open::add_whole(&path, Some(on_disk), cx),
        };
        edits.push((id, edit, result));
    }
    let files = edits.len();
    cx.workspace.edit_together(edits);
    FilesEdited { files, replacements, left_alone }
}
