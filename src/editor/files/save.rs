//! Saving, closing and quitting, with the questions they can raise.

use std::io;
use std::path::PathBuf;

use crate::editor::Editor;
use crate::editor::dialog::{Field, Prompt, Question, expand_home};
use crate::editor::document::{DocumentId, Stage};
use crate::editor::jobs::Progress;
use crate::text::load::{DiskVersion, describe};
use crate::text::save::{Expected, Save, SaveError, Step, follow_links};
use crate::text::{Edit, Encoding, Format, RopeExt, journal, printable_path};

/// What a save is on the way to.
#[derive(Clone, Debug)]
pub enum After {
    Stay,
    Close,
    /// With the documents that the user has chosen not to save.
    Quit(Vec<DocumentId>),
}

#[derive(Clone)]
struct Attempt {
    id: DocumentId,
    path: PathBuf,
    expected: Expected,
    override_read_only: bool,
    after: After,
}

impl Editor {
    pub(in crate::editor) fn save(&mut self, id: DocumentId, after: After) {
        let Some(document) = self.documents.get(&id) else { return };
        let Some(path) = document.path.clone() else { return self.ask_save_as(id, after) };
        if document.locked {
            return self
                .fail(format!("This buffer is read-only; {} saves a copy", self.keymap.hint("save-as")));
        }
        let expected =
            document.disk.filter(|_| !document.outside.disputed).map_or(Expected::Nothing, Expected::Version);
        self.write(Attempt { id, path, expected, override_read_only: false, after });
    }

    pub(in crate::editor) fn ask_save_as(&mut self, id: DocumentId, after: After) {
        let current = self.documents.get(&id).and_then(|document| document.path.as_ref()?.to_str());
        let prompt = Prompt::new(
            "Save as",
            Field::new(current.unwrap_or_default()).selected(),
            move |editor, typed| {
                let path = expand_home(&typed);
                if typed.is_empty() {
                    editor.fail("Not saved: no name was given");
                } else if editor
                    .documents
                    .get(&id)
                    .is_some_and(|document| document.real_path == follow_links(&path).ok())
                {
                    editor.save(id, after);
                } else {
                    editor.write(Attempt {
                        id,
                        path,
                        expected: Expected::Nothing,
                        override_read_only: false,
                        after,
                    });
                }
            },
        );
        self.open_dialog(prompt.for_path());
    }

    fn write(&mut self, attempt: Attempt) {
        self.tidy_for_save(attempt.id);
        let backup_folder = self.recovery_folder.clone();
        let Some(document) = self.documents.get_mut(&attempt.id) else { return };
        let (text, format) = (document.text().clone(), document.buffer.format());
        let token = document
            .journal
            .as_ref()
            .map_or_else(|| journal::unique_token(None), |journal| journal.token().into());
        let flush = document.journal.as_mut().map(|journal| {
            journal.record_saving(&text, format);
            journal.flusher()
        });
        let (length, Attempt { path, expected, override_read_only, .. }) =
            (text.len_bytes(), attempt.clone());
        let work = move |progress: &Progress| {
            flush.map(|flush| flush());
            let before = |step| match step {
                Step::Write(done) if !progress.reach(done as usize) => Err(io::Error::other("stopped")),
                _ => Ok(()),
            };
            let (path, text, token, backup_folder) = (&path, &text, &token, backup_folder.as_deref());
            Save { path, text, format, expected, override_read_only, token, backup_folder, before: &before }
                .run()
        };
        self.foreground("Saving", Some(length), work, move |editor, outcome| match outcome {
            Ok(version) => editor.finish_save(attempt, version),
            Err(error) => editor.offer_way_out(attempt, error),
        });
    }

    /// Does what `.editorconfig` asks, but only on lines that the user has changed.
    fn tidy_for_save(&mut self, id: DocumentId) {
        let Some(document) = self.documents.get_mut(&id).filter(|document| !document.locked) else { return };
        let (text, habits) = (document.buffer.text(), &document.habits);
        if !habits.trims_trailing_blanks && !habits.ends_with_newline {
            return;
        }
        let mut replacements = Vec::new();
        for edited in document.changes.edited(text).filter(|edited| !edited.is_empty()) {
            let lines = (text.byte_to_line(edited.start)..=text.byte_to_line(edited.end - 1))
                .map(|line| text.line_range(line));
            for line in lines.filter(|_| habits.trims_trailing_blanks) {
                let blanks = text
                    .bytes_at(line.end)
                    .reversed()
                    .take_while(|byte| matches!(byte, b' ' | b'\t'))
                    .count();
                replacements.push((line.end - blanks..line.end, ""));
            }
            if habits.ends_with_newline
                && edited.end == text.len_bytes()
                && text.char_before(edited.end) != Some('\n')
            {
                replacements.push((edited.end..edited.end, document.buffer.format().ending.text()));
            }
        }
        let (edit, format) = (Edit::new(text, replacements), document.buffer.format());
        if !edit.is_empty() {
            self.edit_document(id, edit, format);
        }
    }

    fn finish_save(&mut self, Attempt { id, path, after, .. }: Attempt, version: DiskVersion) {
        let Some(document) = self.documents.get_mut(&id) else { return };
        document.note_on_disk(version);
        document.unwritable = false;
        if document.path.as_ref() != Some(&path) || document.real_path != follow_links(&path).ok() {
            document.journal.take().into_iter().for_each(journal::Journal::discard);
            document.set_path(Some(&path));
            (document.stage, document.locked) = (Stage::Loaded, false);
        } else if document.language.get().is_some_and(Option::is_none) {
            // A new script may have gained its `#!` line.
            document.language.take();
        }
        self.say("Saved");
        match after {
            After::Stay => {}
            After::Close => self.drop_document(id),
            After::Quit(forsaken) => self.quit(forsaken),
        }
    }

    fn offer_way_out(&mut self, attempt: Attempt, error: SaveError) {
        let (id, after, name) = (attempt.id, attempt.after.clone(), printable_path(&attempt.path));
        let is_own_file =
            self.documents.get(&id).is_some_and(|document| document.path.as_ref() == Some(&attempt.path));
        let failure = Question::new(format!("Cannot save {name}: {error}."));
        let elsewhere = move |editor: &mut Self| editor.ask_save_as(id, after);
        let overwrite = Attempt { expected: Expected::Anything, ..attempt.clone() };
        let question = match error {
            SaveError::Changed if is_own_file => {
                self.conflict_question(id).choice('o', "overwrite", |editor| editor.write(overwrite))
            }
            SaveError::Changed => Question::new(format!("{name} exists. Overwrite it?"))
                .choice('y', "overwrite", |editor| editor.write(overwrite))
                .choice('n', "choose another name", elsewhere),
            SaveError::MissingFolder(folder) => failure
                .choice('y', "create it", move |editor| match std::fs::create_dir_all(&folder) {
                    Ok(()) => editor.write(attempt),
                    Err(error) => editor.fail(format!(
                        "Cannot create {}: {}",
                        printable_path(&folder),
                        describe(&error)
                    )),
                })
                .choice('s', "save as another name", elsewhere)
                .enter_takes_first(),
            SaveError::Unencodable { .. } => failure
                .choice('y', "save as UTF-8", move |editor| {
                    editor.focus_document(id);
                    let format = Format {
                        encoding: Encoding::Utf8,
                        marked: false,
                        ..editor.document().buffer.format()
                    };
                    editor.convert(format, |editor| editor.write(attempt));
                })
                .enter_takes_first(),
            SaveError::ReadOnly => failure
                .choice('s', "save as another name", elsewhere)
                .choice('o', "overwrite anyway", move |editor| {
                    editor.write(Attempt { override_read_only: true, ..attempt })
                })
                .enter_takes_first(),
            _ => failure.choice('s', "save as another name", elsewhere).enter_takes_first(),
        };
        // Writing in place and going back moves the file's time stamp, which is nobody else's doing.
        self.plan_disk_check();
        self.open_dialog(question);
    }

    /// Makes commands act on the document, leaving a side-by-side view alone if they do already.
    pub(in crate::editor) fn focus_document(&mut self, id: DocumentId) {
        if self.view().document != id
            && self.documents.contains_key(&id)
            && !crate::editor::browser::focus_side_with(self, id)
        {
            self.show(id);
        }
    }

    fn ask_to_save(&mut self, id: DocumentId, after: After, forsake: impl FnOnce(&mut Self) + 'static) {
        self.focus_document(id);
        let question = Question::new(format!("{} has unsaved changes. Save them?", self.document().name()))
            .choice('y', "yes", move |editor| editor.save(id, after))
            .choice('n', "no", forsake);
        self.open_dialog(question);
    }

    pub(in crate::editor) fn close_buffer(&mut self) {
        let id = self.view().document;
        if self.document().buffer.is_modified() {
            self.ask_to_save(id, After::Close, move |editor| editor.drop_document(id));
        } else {
            self.drop_document(id);
        }
    }

    /// Asks about each unsaved document but those `forsaken`. Nothing is thrown away until all are settled.
    pub(in crate::editor) fn quit(&mut self, mut forsaken: Vec<DocumentId>) {
        let mut ids = [self.view().document].into_iter().chain(self.documents.keys().copied());
        match ids.find(|id| self.documents[id].buffer.is_modified() && !forsaken.contains(id)) {
            Some(id) => self.ask_to_save(id, After::Quit(forsaken.clone()), move |editor| {
                forsaken.push(id);
                editor.quit(forsaken);
            }),
            None => {
                self.documents
                    .values_mut()
                    .filter_map(|document| document.journal.take())
                    .for_each(journal::Journal::discard);
                self.has_quit = true;
            }
        }
    }
}
