//! Offers back what an earlier editor left unsaved.
//!
//! An old journal is deleted only when the user says so twice, or once its text is in a buffer whose own journal has
//! reached the disk.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use ropey::Rope;

use crate::editor::ui::dialog::{Item, Picker, Question};
use crate::editor::ui::{Context, Intent, Subject};
use crate::editor::workspace::{Document, DocumentId, Stage, Workspace};
use crate::text::difference::edit_between;
use crate::text::journal::{self, Orphan, Recovered};
use crate::text::load::describe;
use crate::text::{Format, Selection, printable_path};

/// When a document first has the focus, it gets its journal and is offered what earlier ones hold.
pub fn claim(id: DocumentId, cx: &mut Context<'_>) {
    let is_only_document = cx.workspace.documents().count() == 1;
    let document = &mut cx.workspace[id];
    if document.is_surveyed || document.stage != Stage::Whole {
        return;
    }
    document.is_surveyed = true;
    if document.is_locked {
        return;
    }
    // Lost notes without a name are offered to someone who starts the editor with nothing.
    let may_have_orphans = document.path.is_some() || document.is_untouched() && is_only_document;
    if cx.workspace.recovery.folder.is_none() {
        return cx.say("No recovery after a crash: neither XDG_STATE_HOME nor HOME is set");
    }
    cx.workspace.start_journal(id);
    if may_have_orphans {
        look_for_orphans(id, cx);
    }
}

fn look_for_orphans(id: DocumentId, cx: &mut Context<'_>) {
    let document = &cx.workspace[id];
    let Some(folder) = cx.workspace.recovery.folder.as_ref().filter(|_| !document.is_locked) else { return };
    let survey = journal::survey(folder, document.real_path.as_deref());
    if let Some(process) = survey.open_in.filter(|_| document.path.is_some()) {
        cx.ui.fail(format!("{} is already open in another undula (process {process})", document.name()));
    }
    for path in survey.unreadable {
        cx.ui
            .fail(format!("{} holds unsaved edits that only a newer undula can read", printable_path(&path)));
    }
    for (path, error) in survey.failures {
        cx.ui.fail(format!(
            "Cannot look for unsaved edits in {}: {}",
            printable_path(&path),
            describe(&error)
        ));
    }
    if survey.orphans.is_empty() {
        return;
    }
    // The edits are replayed on what the file holds, which the buffer may have moved on from.
    let text = document.changes.base().clone();
    let format = document.buffer.format();
    let length = text.len_bytes();
    let work = move |_: &_| worthwhile(survey.orphans, &text, format);
    cx.foreground(id, "Looking for unsaved edits", Some(length), work, move |cx, found| {
        if let Some(found) = found {
            found.offer(id, cx);
        }
    });
}

/// The newest journal that holds anything.
struct Found {
    orphan: Orphan,
    recovered: Recovered,
    /// How many older ones wait for the `recover` command.
    others: usize,
}

/// Journals that add nothing to the file are deleted on the way.
fn worthwhile(orphans: Vec<Orphan>, text: &Rope, format: Format) -> Option<Found> {
    let mut newest: Option<Found> = None;
    for orphan in orphans {
        match (orphan.recover(text, format), &mut newest) {
            (Recovered::Nothing, _) => orphan.discard(),
            (_, Some(newest)) => newest.others += 1,
            (recovered, None) => newest = Some(Found { orphan, recovered, others: 0 }),
        }
    }
    newest
}

impl Found {
    fn offer(self, id: DocumentId, cx: &mut Context<'_>) {
        let document = &cx.workspace[id];
        let news = format!("{} has unsaved edits from {}", document.name(), ago(self.orphan.age()));
        let text = match self.recovered {
            Recovered::Listing(_) => {
                format!("{news}, but the file has changed since, so they cannot be applied.")
            }
            _ if self.orphan.has_backup() => {
                format!("{news}, and may be damaged by a save that was cut short. Recover them?")
            }
            Recovered::Text { follows_file: false, .. } if document.disk.is_some() => {
                format!("{news}, and the file has changed since. Recover them?")
            }
            _ => format!("{news}. Recover them?"),
        };
        let verb = if matches!(self.recovered, Recovered::Listing(_)) { "show them" } else { "recover" };
        // Two of the choices need the journal, and only one of them will run.
        let to_restore = Rc::new(Cell::new(Some(self)));
        let to_discard = Rc::clone(&to_restore);
        let restore = move |cx: &mut Context<'_>| {
            if let Some(found) = to_restore.take() {
                found.restore(id, cx);
            }
        };
        let discard = move |_: &mut Context<'_>| {
            if let Some(found) = to_discard.take() {
                found.orphan.discard();
            }
        };
        let question = Question::new(text)
            .choice('y', verb, restore)
            // It asks twice, since the first key may have been meant for the text.
            .choice('d', "discard them", move |cx| {
                cx.open_dialog(id, Question::new("Discard the edits for good?").choice('y', "yes", discard));
            })
            .choice('n', "not now", |_| {})
            .enter_takes_first()
            .escape_means("not now");
        cx.open_dialog(id, question);
    }

    fn restore(self, mut id: DocumentId, cx: &mut Context<'_>) {
        let (text, format) = match self.recovered {
            Recovered::Nothing => return,
            Recovered::Text { text, format, follows_file } => {
                cx.workspace[id].outside.is_disputed = !follows_file && cx.workspace[id].disk.is_some();
                (text, format)
            }
            Recovered::Listing(listing) => {
                let title = format!("[edits to {}]", cx.workspace[id].name());
                id = cx.workspace.add_document(Document::titled(title, Rope::new(), Format::default()));
                (Rope::from(listing), Format::default())
            }
        };
        let edit = edit_between(cx.workspace[id].text(), &text);
        let cursor = edit.new_span().map_or(0, |span| span.end);
        cx.workspace.edit_document(id, edit, None, format);
        cx.ask(Intent::Focus(id, Some(Selection::at(cursor).into())));

        let document = &mut cx.workspace[id];
        let holds_the_text = *document.text() == text;
        if let Some(journal) = &mut document.journal {
            // The file may be torn, or about to be mended by hand, so the new journal must not lean on it.
            if self.orphan.has_backup() {
                journal.record_whole(&text, format);
            }
            if holds_the_text && journal.flusher()() {
                self.orphan.discard();
            }
        }
        cx.say(match self.others {
            0 => "Recovered; the edits are not saved yet".into(),
            others => format!("Recovered; {others} older set(s) of edits wait under 'Recover unsaved work'"),
        });
    }
}

fn ago(age: Duration) -> String {
    // From two of a unit on, so that it is always a plural.
    for (seconds, unit) in [(86_400, "days"), (3600, "hours"), (60, "minutes")] {
        if age.as_secs() >= 2 * seconds {
            return format!("{} {unit} ago", age.as_secs() / seconds);
        }
    }
    "moments ago".into()
}

pub fn pick_recovery(cx: &mut Context<'_>) {
    let paths = cx.workspace.recovery.folder.as_deref().map(journal::waiting_paths).unwrap_or_default();
    if paths.is_empty() {
        return cx.say("No unsaved work is waiting");
    }
    let items: Vec<_> = paths
        .iter()
        .map(|path| Item::new(path.as_deref().map_or("[unnamed]".into(), printable_path), ""))
        .collect();
    let picker = Picker::new("Recover", items, move |cx, index| match paths[index].clone() {
        Some(path) => cx.ask(Intent::Load(path, Box::new(recover_into))),
        None => {
            let id = cx.workspace.add_document(Document::empty());
            recover_into(cx, id);
        }
    });
    cx.open_dialog(Subject::Nothing, picker);
}

fn recover_into(cx: &mut Context<'_>, id: DocumentId) {
    cx.ask(Intent::Show(id, None));
    cx.workspace[id].is_surveyed = true;
    cx.workspace.start_journal(id);
    look_for_orphans(id, cx);
}

/// Lets go of the journals without asking. Returns the names of the documents whose edits stay in theirs.
pub fn abandon(workspace: &mut Workspace, may_be_saving: bool) -> Vec<String> {
    let mut kept = Vec::new();
    for document in workspace.documents_mut() {
        let Some(journal) = document.journal.take() else { continue };
        if document.buffer.is_modified() {
            // Nothing is promised that has not reached the disk.
            if journal.flusher()() {
                kept.push(document.name());
            }
        } else if !may_be_saving {
            // During a save it has to stay, since it is what finds the backup.
            journal.discard();
        }
    }
    kept
}
