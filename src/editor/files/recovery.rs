//! Starts each document's journal, and offers back what an earlier editor left unsaved.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use ropey::Rope;

use crate::editor::dialog::{Item, Picker, Question};
use crate::editor::document::{Document, DocumentId, Stage};
use crate::editor::{Editor, Event};
use crate::text::difference::edit_between;
use crate::text::journal::{self, Journal, Orphan, Recovered};
use crate::text::load::describe;
use crate::text::{Format, Selection, printable_path};

fn ago(age: Duration) -> String {
    let units = [(86_400, "days"), (3600, "hours"), (60, "minutes")];
    let fitting = units.into_iter().find(|&(seconds, _)| age.as_secs() >= 2 * seconds);
    fitting.map_or("moments ago".into(), |(seconds, unit)| format!("{} {unit} ago", age.as_secs() / seconds))
}

impl Editor {
    /// Gives the focused document its journal, once all the files that are being opened are in.
    pub(in crate::editor) fn claim_focused(&mut self) {
        let is_opening = matches!(self.waiting.front(), Some(Event::Deferred(_)));
        if self.document().stage != Stage::Loaded || self.busy.is_some() || is_opening || self.has_quit {
            return;
        }
        let id = self.view().document;
        self.start_journal(id);
        // Text piped in is no place to put someone's lost notes.
        if self.document().path.is_some() || self.document().is_untouched() && self.documents.len() == 1 {
            self.look_for_orphans(id);
        }
    }

    pub(in crate::editor) fn start_journal(&mut self, id: DocumentId) {
        let Some(document) = self.documents.get_mut(&id).filter(|document| document.stage == Stage::Loaded)
        else {
            return;
        };
        document.stage = Stage::Claimed;
        if document.locked {
            return;
        }
        let Some(folder) = &self.recovery_folder else {
            return self.say("No recovery after a crash: neither XDG_STATE_HOME nor HOME is set");
        };
        let (post, shown_folder) = (Arc::clone(&self.post), printable_path(folder));
        let warning = move |error| {
            format!("No recovery after a crash: cannot write in {shown_folder}: {}", describe(&error))
        };
        let warn_later = warning.clone();
        let report = move |error| {
            let text = warn_later(error);
            post(Event::Deferred(Box::new(|editor| editor.fail(text))));
        };
        match Journal::start(
            folder,
            document.real_path.as_deref(),
            (document.text().clone(), document.buffer.format()),
            report,
        ) {
            Ok(mut journal) => {
                if document.buffer.is_modified() {
                    journal.record_whole(document.text(), document.buffer.format());
                }
                document.journal = Some(journal);
            }
            Err(error) => self.fail(warning(error)),
        }
    }

    fn look_for_orphans(&mut self, id: DocumentId) {
        let (Some(folder), Some(document)) =
            (&self.recovery_folder, self.documents.get(&id).filter(|d| !d.locked))
        else {
            return;
        };
        let survey = journal::survey(folder, document.real_path.as_deref());
        if let Some(process) = survey.open_in.filter(|_| document.path.is_some()) {
            self.fail(format!("{} is already open in another undula (process {process})", document.name()));
        }
        for path in survey.unreadable {
            self.fail(format!(
                "{} holds unsaved edits that only a newer undula can read",
                printable_path(&path)
            ));
        }
        self.examine(id, survey.orphans);
    }

    /// Offers the newest of `orphans` that holds anything. The others wait for the `recover` command.
    fn examine(&mut self, id: DocumentId, orphans: Vec<Orphan>) {
        let Some(document) = self.documents.get(&id).filter(|_| !orphans.is_empty()) else { return };
        let (text, format) = (document.text().clone(), document.buffer.format());
        let length = text.len_bytes();
        let work = move |_: &_| {
            let mut worthwhile =
                orphans.into_iter().filter_map(|orphan| match orphan.recover(&text, format) {
                    Recovered::Nothing => {
                        orphan.discard();
                        None
                    }
                    recovered => Some((orphan, recovered)),
                });
            (worthwhile.next(), worthwhile.count())
        };
        self.foreground("Looking for unsaved edits", Some(length), work, move |editor, (newest, others)| {
            newest.into_iter().for_each(|(orphan, recovered)| editor.offer(id, orphan, recovered, others));
        });
    }

    fn offer(&mut self, id: DocumentId, orphan: Orphan, recovered: Recovered, others: usize) {
        let Some(document) = self.documents.get(&id) else { return };
        let found = format!("{} has unsaved edits from {}", document.name(), ago(orphan.age()));
        let (text, verb) = match recovered {
            Recovered::Listing(_) => {
                (format!("{found}, but the file has changed since, so they cannot be applied."), "show them")
            }
            _ if orphan.has_backup() => (
                format!("{found}, and may be damaged by a save that was cut short. Recover them?"),
                "recover",
            ),
            Recovered::Text { follows_file: false, .. } if document.disk.is_some() => {
                (format!("{found}, and the file has changed since. Recover them?"), "recover")
            }
            _ => (format!("{found}. Recover them?"), "recover"),
        };
        let shared = Rc::new(Cell::new(Some(orphan)));
        let unwanted = Rc::clone(&shared);
        let question = Question::new(text)
            .choice('y', verb, move |editor| {
                shared
                    .take()
                    .into_iter()
                    .zip([recovered])
                    .for_each(|(orphan, recovered)| editor.restore(id, orphan, recovered));
                if others > 0 {
                    editor.say(format!(
                        "Recovered; {others} older set(s) of edits wait under 'Recover unsaved work'"
                    ));
                }
            })
            // It asks twice, since the first key may have been meant for the text.
            .choice('d', "discard them", move |editor| {
                let discard = move |_: &mut Self| unwanted.take().into_iter().for_each(Orphan::discard);
                editor.open_dialog(Question::new("Discard the edits for good?").choice('y', "yes", discard));
            })
            .choice('n', "not now", |_| {})
            .enter_takes_first()
            .escape_means("not now");
        self.open_dialog(question);
    }

    fn restore(&mut self, mut id: DocumentId, orphan: Orphan, recovered: Recovered) {
        let (text, format, follows_file) = match recovered {
            Recovered::Nothing => return,
            Recovered::Text { text, format, follows_file } => (text, format, follows_file),
            Recovered::Listing(listing) => {
                let name = self.documents.get(&id).map(Document::name).unwrap_or_default();
                id = self.add_document(Document { title: format!("[edits to {name}]"), ..Document::empty() });
                (Rope::from(listing), Format::default(), true)
            }
        };
        self.focus_document(id);
        self.start_journal(id);
        let edit = edit_between(self.text(), &text);
        let cursor = edit.new_span().map_or(0, |span| span.end);
        self.edit_document(id, edit, format);
        self.view_mut().select(Selection::at(cursor));
        let document = self.document_mut();
        document.outside.disputed = !follows_file && document.disk.is_some();
        // The file may be torn, or about to be mended by hand, so the new journal must not lean on it.
        if let Some(journal) = document.journal.as_mut().filter(|_| orphan.has_backup()) {
            journal.record_whole(&text, format);
        }
        // The old journal goes only once the new one holds the same.
        if document.journal.as_ref().is_some_and(|journal| journal.flusher()()) {
            orphan.discard();
        }
        self.say("Recovered; the edits are not saved yet");
    }

    pub(in crate::editor) fn pick_recovery(&mut self) {
        let paths = self.recovery_folder.as_deref().map(journal::waiting_paths).unwrap_or_default();
        if paths.is_empty() {
            return self.say("No unsaved work is waiting");
        }
        let items: Vec<_> = paths
            .iter()
            .map(|path| Item::new(path.as_deref().map_or("[unnamed]".into(), printable_path), ""))
            .collect();
        self.open_dialog(Picker::new("Recover", items, move |editor, index| {
            let look = |editor: &mut Self, id| {
                editor.show(id);
                editor.start_journal(id);
                editor.look_for_orphans(id);
            };
            match &paths[index] {
                Some(path) => editor.load(path, true, look),
                None => {
                    let id = editor.add_document(Document::empty());
                    look(editor, id);
                }
            }
        }));
    }

    /// Ends without asking. Returns the names of the documents whose edits stay in their journals.
    pub fn abandon(&mut self) -> Vec<String> {
        let mut kept = Vec::new();
        for document in self.documents.values_mut() {
            // A save may be under way, and then its journal is what finds the backup.
            match document.journal.take() {
                Some(journal) if !document.buffer.is_modified() && self.busy.is_none() => journal.discard(),
                Some(_) if document.buffer.is_modified() => kept.push(document.name()),
                _ => {}
            }
        }
        kept
    }
}
