//! Changes that other programs make to open files.
//!
//! An unmodified buffer takes them as an ordinary edit, so the cursor and undo survive and only changed rows
//! are redrawn. A modified buffer asks.

use std::path::Path;
use std::time::Duration;

use ropey::Rope;

use crate::editor::dialog::Question;
use crate::editor::document::{Document, DocumentId};
use crate::editor::event::Timer;
use crate::editor::jobs::{Job, Progress};
use crate::editor::{Editor, browser};
use crate::text::difference::edit_between;
use crate::text::load::{self, DiskVersion, Loaded, OpenError, Stamp};
use crate::text::{ByteSize, Edit, Format, Reading, Selection};

/// Programs write in several steps; this lets most of them finish.
const SETTLE: Duration = Duration::from_millis(50);
/// A question that popped up under typing fingers would be answered by accident.
const HANDS_OFF: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Outside {
    /// The version on disk that has been dealt with, though it is not the buffer's.
    seen: Option<Stamp>,
    must_ask: bool,
    /// The buffer did not come from what is on disk now, so a save must ask.
    pub disputed: bool,
    /// The buffer's revision when its file was deleted, if it had no edits of its own.
    clean_when_deleted: Option<u64>,
    job: Option<Job>,
}

/// The file as it is now.
struct Fresh {
    version: DiskVersion,
    text: Rope,
    format: Format,
}

fn read_fresh(
    path: &Path,
    reading: Reading,
    limit: ByteSize,
    progress: &Progress,
) -> Result<Option<Fresh>, OpenError> {
    let (file, stamp) = load::open(path, limit)?;
    let loaded = load::read(file, reading, limit, |done| progress.reach(done as usize))?;
    Ok(loaded.map(|Loaded { text, format, hash }| Fresh {
        version: DiskVersion { stamp, hash },
        text,
        format,
    }))
}

impl Document {
    fn has_own_edits(&self) -> bool {
        self.buffer.is_modified() && self.outside.clean_when_deleted != Some(self.buffer.revision())
    }

    /// The file no longer holds what the journal's edits apply to.
    fn lose_footing(&mut self) {
        self.buffer.mark_unsaved();
        if let Some(journal) = &mut self.journal {
            journal.record_whole(self.buffer.text(), self.buffer.format());
        }
    }
}

impl Editor {
    pub(in crate::editor) fn plan_disk_check(&mut self) {
        // Not put back by later events, or a busy log would never be read.
        if !self.timers.contains_key(&Timer::Disk) {
            self.set_timer(Timer::Disk, SETTLE);
        }
    }

    pub(in crate::editor) fn check_disk(&mut self) {
        for id in self.documents.keys().copied().collect::<Vec<_>>() {
            self.check_file(id);
        }
        let Some((&id, document)) = self.documents.iter_mut().find(|(_, document)| document.outside.must_ask)
        else {
            return;
        };
        if self.dialogs.is_empty() && self.last_input.elapsed() >= HANDS_OFF {
            document.outside.must_ask = false;
            self.open_dialog(
                self.conflict_question(id).choice('k', "keep mine", |_| {}).escape_means("keep mine"),
            );
        }
        self.set_timer(Timer::Disk, HANDS_OFF / 2);
    }

    fn check_file(&mut self, id: DocumentId) {
        let limit = self.settings.max_file_size;
        let Some(document) = self.documents.get_mut(&id).filter(|document| document.outside.job.is_none())
        else {
            return;
        };
        let Some(path) = document.path.clone() else { return };
        let stamp = match path.metadata() {
            Ok(metadata) => Stamp::of(&metadata),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound && document.disk.take().is_some() => {
                let clean_when_deleted = (!document.buffer.is_modified()).then(|| document.buffer.revision());
                document.outside = Outside { clean_when_deleted, ..Outside::default() };
                document.lose_footing();
                let name = document.name();
                return self.fail(format!("{name} was deleted from disk; saving brings it back"));
            }
            Err(_) => return,
        };
        if [document.disk.map(|version| version.stamp), document.outside.seen].contains(&Some(stamp)) {
            return;
        }
        let (reading, revision, known) = (document.reading, document.buffer.revision(), document.disk);
        let own = (!document.has_own_edits()).then(|| document.text().clone());
        let work = move |progress: &Progress| {
            let fresh = read_fresh(&path, reading, limit, progress)?;
            Ok(fresh.map(|fresh| (own.map(|own| edit_between(&own, &fresh.text)), fresh)))
        };
        let job = self.background(work, move |editor, outcome: Result<_, OpenError>| {
            editor.plan_disk_check();
            let Some(document) = editor.documents.get_mut(&id) else { return };
            document.outside.job = None;
            match outcome {
                Ok(Some((_, fresh))) if known.is_some_and(|known| known.hash == fresh.version.hash) => {
                    document.disk = Some(fresh.version)
                }
                // Typed into meanwhile: the next check starts over.
                Ok(Some((Some(_), _))) if document.buffer.revision() != revision => {}
                Ok(Some((Some(edit), fresh))) => editor.take_from_disk(id, edit, &fresh),
                Ok(Some((None, fresh))) => {
                    // Once is enough for a file that goes on changing; saving will ask again.
                    if document.outside.seen.replace(fresh.version.stamp).is_none() {
                        document.outside.must_ask = true;
                        document.lose_footing();
                    }
                }
                Err(error) if !error.is_missing() => {
                    document.outside.seen = Some(stamp);
                    let name = document.name();
                    editor.fail(format!("{name} has changed on disk, but cannot be read: {error}"));
                }
                Ok(None) | Err(_) => {}
            }
        });
        self.documents.entry(id).and_modify(|document| document.outside.job = Some(job));
    }

    fn take_from_disk(&mut self, id: DocumentId, edit: Edit, fresh: &Fresh) {
        let Some(document) = self.documents.get_mut(&id) else { return };
        let (old_end, is_change) =
            (document.text().len_bytes(), !edit.is_empty() || document.buffer.format() != fresh.format);
        let at_end = |view: &crate::editor::View| {
            view.document == id && view.selections == Selection::at(old_end).into()
        };
        let following: Vec<_> =
            self.views.iter().filter(|(_, view)| at_end(view)).map(|(&view, _)| view).collect();
        // The edit is on disk already, so the journal need not hear of it.
        let journal = document.journal.take();
        if is_change {
            self.edit_document(id, edit, fresh.format);
        }
        for view in following {
            self.views
                .entry(view)
                .and_modify(|view| view.selections = Selection::at(fresh.text.len_bytes()).into());
        }
        self.documents.entry(id).and_modify(|document| {
            document.journal = journal;
            document.note_on_disk(fresh.version);
        });
        if is_change && id == self.view().document {
            self.say("Reloaded from disk");
        }
    }

    /// The choices that a change from outside and a save that meets one have in common.
    pub(super) fn conflict_question(&self, id: DocumentId) -> Question {
        let name = self.documents.get(&id).map(Document::name).unwrap_or_default();
        Question::new(format!("{name} has changed on disk, and you have unsaved edits."))
            .choice('r', "reload", move |editor| editor.reload(id, None))
            .choice('c', "compare", move |editor| editor.compare_with_disk(id))
    }

    /// Reads the document's file again and gives it to `then`, with what `prepare` makes of it.
    fn with_fresh<T: Send + 'static>(
        &mut self,
        id: DocumentId,
        reading: Option<Reading>,
        prepare: impl FnOnce(&Rope, &Rope) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, Fresh, T) + Send + 'static,
    ) {
        let Some(document) = self.documents.get_mut(&id) else { return };
        let Some(path) = document.path.clone() else { return self.fail("This buffer has no file") };
        document.outside.must_ask = false;
        let (own, name, limit) = (document.text().clone(), document.name(), self.settings.max_file_size);
        let (reading, length) =
            (reading.unwrap_or(document.reading), path.metadata().map_or(0, |metadata| metadata.len()));
        let work = move |progress: &Progress| {
            Ok(read_fresh(&path, reading, limit, progress)?.map(|fresh| (prepare(&own, &fresh.text), fresh)))
        };
        self.foreground(
            "Loading",
            Some(length as usize),
            work,
            move |editor, outcome: Result<_, OpenError>| match outcome {
                Ok(Some((prepared, fresh))) => then(editor, fresh, prepared),
                Ok(None) => editor.say("Stopped"),
                Err(error) => editor.fail(format!("Cannot read {name}: {error}")),
            },
        );
    }

    /// Takes the file's contents in place of the buffer's, as one step that can be undone.
    pub(in crate::editor) fn reload(&mut self, id: DocumentId, reading: Option<Reading>) {
        self.with_fresh(id, reading, edit_between, move |editor, fresh, edit| {
            let Some(document) = editor.documents.get_mut(&id) else { return };
            let had_edits = document.has_own_edits();
            document.reading = reading.unwrap_or(document.reading);
            editor.take_from_disk(id, edit, &fresh);
            if had_edits {
                editor.say(format!(
                    "Reloaded from disk; {} brings your edits back",
                    editor.keymap.hint("undo")
                ));
            }
        });
    }

    pub(in crate::editor) fn compare_with_disk(&mut self, id: DocumentId) {
        self.with_fresh(
            id,
            None,
            |_, _| (),
            move |editor, fresh, ()| {
                let Some(own) = editor.documents.get(&id) else { return };
                let mut on_disk = Document::new(None, fresh.text, fresh.format);
                (on_disk.title, on_disk.locked) = (format!("{} (on disk)", own.name()), true);
                (on_disk.language, on_disk.habits) = (own.language().into(), own.habits.clone());
                browser::compare_with_copy(editor, on_disk, id);
            },
        );
    }
}
