//! Changes that other programs make to open files.
//!
//! An unmodified buffer takes them as an ordinary edit, so the cursor and undo survive and only changed rows
//! are redrawn. A modified buffer asks.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ropey::Rope;

use super::open::read_whole;
use crate::editor::ui::command::EditCommand;
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Command, Context, Intent, Pending, Progress};
use crate::editor::workspace::{Document, DocumentId, OnDisk, Stage};
use crate::text::difference::edit_between;
use crate::text::load::{DiskVersion, OpenError, Stamp};
use crate::text::paths::follow_links;
use crate::text::{ByteSize, Edit, Reading, some_names, stop_point};

/// Programs write in several steps; this lets most of them finish.
const SETTLE: Duration = Duration::from_millis(50);
/// A question that popped up under typing fingers would be answered by accident.
const HANDS_OFF: Duration = Duration::from_millis(500);
const DELETED: &str = "deleted from disk; saving brings";

/// How things stood with a document when the look at its file began.
struct Known {
    id: DocumentId,
    revision: u64,
    path: PathBuf,
    real_path: Option<PathBuf>,
    version: Option<DiskVersion>,
    stamps: [Option<Stamp>; 2],
    reading: Reading,
    /// Its text, unless it has edits of its own.
    clean_text: Option<Rope>,
}

enum News {
    Relinked,
    Deleted,
    Unreadable(Stamp, OpenError),
    /// With what turns a clean text into the file's.
    Changed(OnDisk, Option<Edit>),
}

impl Known {
    fn of(id: DocumentId, document: &Document) -> Option<Self> {
        Some(Self {
            id,
            revision: document.revision(),
            path: document.path().filter(|_| document.stage == Stage::Whole)?.into(),
            real_path: document.real_path().map(Into::into),
            version: document.file.disk(),
            stamps: document.file.known_stamps(),
            reading: document.file.reading(),
            clean_text: (!document.has_own_edits()).then(|| document.text().clone()),
        })
    }

    fn look(&self, limit: ByteSize) -> Option<News> {
        stop_point();
        // While a link is missing or dangles, it may be half way through being replaced. That counts as deleted.
        let stamp = match self.path.metadata() {
            Ok(metadata) => Stamp::of(&metadata),
            Err(error) => {
                return (error.kind() == ErrorKind::NotFound && self.version.is_some())
                    .then_some(News::Deleted);
            }
        };
        if self.stamps.contains(&Some(stamp)) {
            return None;
        }
        if self.real_path != follow_links(&self.path).ok() {
            return Some(News::Relinked);
        }
        match read_whole(&self.path, self.reading, limit) {
            Ok(file) => {
                let edit = self.clean_text.as_ref().map(|text| edit_between(text, &file.text));
                Some(News::Changed(file, edit))
            }
            Err(error) => (!error.is_missing()).then_some(News::Unreadable(stamp, error)),
        }
    }
}

/// Looks at the open files whenever the watcher says that one may have changed. One job looks at them all.
#[derive(Default)]
pub struct DiskWatch {
    check_at: Option<Instant>,
    ask_at: Option<Instant>,
    job: Option<Pending<Vec<(Known, News)>>>,
}

impl DiskWatch {
    pub fn plan_check(&mut self) {
        // Not put back by later events, or a busy log would never be read.
        self.check_at.get_or_insert_with(|| Instant::now() + SETTLE);
    }

    pub fn next_wake(&self) -> Option<Instant> {
        [self.check_at.filter(|_| self.job.is_none()), self.ask_at].into_iter().flatten().min()
    }

    pub fn catch_up(&mut self, focused: Option<DocumentId>, cx: &mut Context<'_>) {
        if let Some(news) = Pending::take_from(&mut self.job).filter(|news| !news.is_empty()) {
            take_in(news, focused, cx);
            // The files may have changed again meanwhile.
            self.plan_check();
        }
        if self.job.is_none() && self.check_at.take_if(|at| *at <= cx.ui.now).is_some() {
            let all: Vec<_> =
                cx.workspace.documents().filter_map(|(id, document)| Known::of(id, document)).collect();
            let limit = cx.workspace.settings.max_file_size;
            let with_news = move |known: Known| known.look(limit).map(|news| (known, news));
            self.job =
                Some(cx.agenda.workers.start(None, move |_| all.into_iter().filter_map(with_news).collect()));
        }
        self.ask_about_a_conflict(cx);
    }

    /// A checkout can change hundreds of files, so one that is out of sight waits until it is shown or saved.
    fn ask_about_a_conflict(&mut self, cx: &mut Context<'_>) {
        self.ask_at = None;
        let mut on_show = cx.workspace.documents_on_show().into_iter();
        let Some(id) = on_show.find(|&id| cx.workspace[id].file.has_untold_conflict()) else { return };
        if cx.ui.now < cx.ui.last_input + HANDS_OFF {
            self.ask_at = Some(cx.ui.last_input + HANDS_OFF);
            return;
        }
        cx.workspace[id].file.conflict_told();
        let question = conflict_question(id, cx).choice('k', "keep mine", |_| {}).escape_means("keep mine");
        cx.open_dialog(id, question);
    }
}

fn take_in(all_news: Vec<(Known, News)>, focused: Option<DocumentId>, cx: &mut Context<'_>) {
    let mut deleted = Vec::new();
    let mut unreadable = Vec::new();
    for (known, news) in all_news {
        let id = known.id;
        // If it was saved or reloaded meanwhile, what was read says nothing of the buffer's file.
        if !cx.workspace.has_document(id) || cx.workspace[id].file.disk() != known.version {
            continue;
        }
        if known.version.is_none() {
            // The file is back, as a log is after it has been rotated.
            cx.ui.message.take_if(|message| message.text.contains(DELETED));
        }
        let document = &mut cx.workspace[id];
        match news {
            News::Relinked => document.note_relinked(),
            News::Deleted => {
                document.file.deleted(&mut document.buffer);
                deleted.push(document.name());
                cx.workspace.track(id);
            }
            News::Unreadable(stamp, error) => {
                document.file.changed_unreadably(stamp);
                unreadable.push(format!("{} ({error})", document.name()));
            }
            News::Changed(file, _) if known.version.is_some_and(|old| old.hash == file.version.hash) => {
                document.file.touched(file.version);
            }
            News::Changed(file, None) => {
                document.file.changed_outside(file.version.stamp, &mut document.buffer)
            }
            // If it was typed into meanwhile, the next look starts over.
            News::Changed(..) if document.revision() != known.revision => {}
            News::Changed(file, Some(edit)) => {
                if cx.workspace.reload(id, file, edit) && focused == Some(id) {
                    cx.say("Reloaded from disk");
                }
            }
        }
    }
    if !deleted.is_empty() {
        let (was, it) = if deleted.len() == 1 { ("was", "it") } else { ("were", "them") };
        cx.fail(format!("{} {was} {DELETED} {it} back", some_names(deleted.into_iter())));
    }
    if !unreadable.is_empty() {
        cx.fail(format!("Changed on disk, but cannot be read: {}", some_names(unreadable.into_iter())));
    }
}

/// The choices that a change from outside and a save that meets one have in common.
pub fn conflict_question(id: DocumentId, cx: &Context<'_>) -> Question {
    Question::new(format!("{} has changed on disk, and you have unsaved edits.", cx.workspace[id].name()))
        .choice('r', "reload", move |cx| reload(id, None, cx))
        .choice('c', "compare", move |cx| compare_with_disk(id, cx))
}

/// Reads the document's file again, and gives `then` what `work` makes of that.
fn read_again<T: Send + 'static>(
    id: DocumentId,
    reading: Reading,
    cx: &mut Context<'_>,
    work: impl FnOnce(OnDisk) -> T + Send + 'static,
    then: impl FnOnce(&mut Context<'_>, T) + 'static,
) {
    let limit = cx.workspace.settings.max_file_size;
    let Some(path) = cx.workspace[id].path().map(PathBuf::from) else {
        return cx.fail("This buffer has no file");
    };
    cx.workspace[id].file.conflict_told();
    let length = path.metadata().map_or(0, |metadata| metadata.len() as usize);
    let job = move |_: &Progress| read_whole(&path, reading, limit).map(work);
    cx.compute(id, "Loading", Some(length), job, move |cx, outcome| match outcome {
        Some(Ok(result)) => then(cx, result),
        Some(Err(error)) => cx.fail(format!("Cannot read {}: {error}", cx.workspace[id].name())),
        None => {}
    });
}

/// Takes the file's contents in place of the buffer's, as one step that can be undone.
pub fn reload(id: DocumentId, reading: Option<Reading>, cx: &mut Context<'_>) {
    let reading = reading.unwrap_or(cx.workspace[id].file.reading());
    let own = cx.workspace[id].text().clone();
    let compare = move |file: OnDisk| (edit_between(&own, &file.text), file);
    read_again(id, reading, cx, compare, move |cx, (edit, file)| {
        let had_edits = cx.workspace[id].has_own_edits();
        let is_change = cx.workspace.reload(id, file, edit);
        if had_edits {
            let undo = cx.hint(Command::Edit(EditCommand::Undo));
            cx.say(format!("Reloaded from disk; {undo} brings your edits back"));
        } else if is_change {
            cx.say("Reloaded from disk");
        }
    });
}

pub fn compare_with_disk(id: DocumentId, cx: &mut Context<'_>) {
    read_again(id, cx.workspace[id].file.reading(), cx, std::convert::identity, move |cx, file| {
        let on_disk = cx.workspace[id].other_version("on disk", file.text, file.format);
        let copy = cx.workspace.add_document(on_disk);
        cx.ask(Intent::Compare { copy, own: id });
    });
}
