//! Opening files. A large one shows its start at once, and the rest arrives while the user looks at that.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use ropey::Rope;

use super::incoming::Incoming;
use crate::editor::ui::command::{ChangeCommand, Direction};
use crate::editor::ui::{Command, Context, INSTANT_BYTES, Intent, Step, WhenLoaded};
use crate::editor::workspace::{Document, DocumentId, OnDisk, Place, Stage};
use crate::text::load::{self, DiskVersion, Loaded, Loader, OpenError, Stamp};
use crate::text::{ByteSize, Format, Reading, conflicts, counted, printable_path, stop_point};

/// Read before the first frame. Half of it is decoded by then, which is more than any screen shows.
const START_BYTES: u64 = 128 << 10;

/// Finds or adds the document of `path`; a missing file is created on save. If that fails, the user is told.
pub fn open(path: &Path, incoming: &mut Incoming, cx: &mut Context<'_>) -> Option<DocumentId> {
    if let Some(id) = cx.workspace.document_at(path) {
        return Some(id);
    }
    let opened = load::open(path, cx.workspace.settings.max_file_size);
    let outcome = match opened {
        Ok((file, stamp)) => read(path, file, stamp, incoming, cx),
        Err(error) if error.is_missing() => {
            cx.say("New file");
            Ok(add_whole(path, None, cx))
        }
        Err(error) => Err(error),
    };
    let id = outcome
        .inspect_err(|error| cx.fail(format!("Cannot open {}: {error}", printable_path(path))))
        .ok()?;
    cx.workspace.plan_claim(id);
    Some(id)
}

/// For a job, which this ends if it has been dropped.
pub fn read_whole(path: &Path, reading: Reading, limit: ByteSize) -> Result<OnDisk, OpenError> {
    let (file, stamp) = load::open(path, limit)?;
    read_to_end(file, stamp, reading, limit)
}

fn read_to_end(file: File, stamp: Stamp, reading: Reading, limit: ByteSize) -> Result<OnDisk, OpenError> {
    let mut loader = Loader::new(reading, limit);
    load::for_each_block(file, |block| {
        stop_point();
        loader.push(block).map(|_| true)
    })?;
    let Loaded { text, format, hash } = loader.finish();
    Ok(OnDisk { version: DiskVersion { stamp, hash }, text, format, reading })
}

/// Adds the document of a file that has been read, or that does not exist.
pub fn add_whole(path: &Path, on_disk: Option<OnDisk>, cx: &mut Context<'_>) -> DocumentId {
    let Some(OnDisk { version, text, format, .. }) = on_disk else {
        let format = Document::new(Some(path), Rope::new(), Format::default()).habits.new_format;
        return add_file(path, Rope::new(), format, cx);
    };
    let id = add_file(path, text, format, cx);
    cx.workspace[id].file.loaded(version);
    id
}

pub fn show(id: DocumentId, place: Option<Place>, cx: &mut Context<'_>) {
    cx.ask(Intent::Show(id, None));
    let text = cx.workspace[id].text();
    // A large file's first frame does not wait for this.
    let conflicts = if cx.workspace[id].stage == Stage::Whole && text.len_bytes() <= INSTANT_BYTES {
        conflicts::all(text).len()
    } else {
        0
    };
    if conflicts > 0 {
        let next = cx.hint(Command::Change(ChangeCommand::Visit(Direction::Forward)));
        cx.say(format!("{}; {next} goes to the next", counted(conflicts, "conflict")));
    }
    if let Some(place) = place {
        cx.go_to(id, place);
    }
}

/// Gives `then` the document of `path` once all of it is there, before any later input.
pub fn load_whole(path: &Path, then: WhenLoaded, incoming: &mut Incoming, cx: &mut Context<'_>) {
    if let Some(id) = open(path, incoming, cx) {
        cx.when_loaded(id, |_| false, Step::Run(Box::new(move |cx| then(cx, id))));
    }
}

fn read(
    path: &Path,
    file: File,
    stamp: Stamp,
    incoming: &mut Incoming,
    cx: &mut Context<'_>,
) -> Result<DocumentId, OpenError> {
    let limit = cx.workspace.settings.max_file_size;
    if stamp.length <= INSTANT_BYTES as u64 {
        let on_disk = read_to_end(file, stamp, Reading::Detect, limit)?;
        return Ok(add_whole(path, Some(on_disk), cx));
    }
    let mut loader = Loader::new(Reading::Detect, limit);
    for _ in 0..2 {
        load::for_each_block((&file).take(START_BYTES / 2), |block| loader.push(block).map(|_| true))?;
    }
    let (start, format) = loader.take(false);
    let id = add_file(path, start, format, cx);
    incoming.read_rest(id, file, stamp, loader, cx);
    Ok(id)
}

fn add_file(path: &Path, text: Rope, format: Format, cx: &mut Context<'_>) -> DocumentId {
    let mut document = Document::new(Some(path), text, format);
    if let Some(mistake) = &document.habits.mistake {
        cx.fail(mistake);
    }
    document.is_locked = cx.workspace.is_read_only;
    cx.workspace.add_document(document)
}
