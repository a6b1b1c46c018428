//! Saving, with the questions that it can raise.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::channel;

use ropey::Rope;

use super::formats::convert_encoding;
use super::outside::conflict_question;
use crate::editor::ui::command::FileCommand;
use crate::editor::ui::dialog::{Field, Prompt, Question, expand_home};
use crate::editor::ui::{Command, Context, Intent, Progress, Request};
use crate::editor::workspace::{DocumentId, Stage, Workspace};
use crate::platform;
use crate::text::load::DiskVersion;
use crate::text::paths::follow_links;
use crate::text::save::{Expected, Save, SaveError, Step};
use crate::text::{Edit, Encoding, Format, RopeExt, conflicts, counted, printable_path};

/// What a save is on the way to, such as closing. It runs only if the save succeeds.
pub type AfterSave = Rc<dyn Fn(&mut Context<'_>)>;

pub fn then_nothing() -> AfterSave {
    Rc::new(|_| {})
}

#[derive(Clone)]
struct Attempt {
    id: DocumentId,
    path: PathBuf,
    /// What the file has to hold for it to be overwritten without a question.
    expected: Expected,
    override_read_only: bool,
    after: AfterSave,
}

pub fn save(id: DocumentId, after: AfterSave, cx: &mut Context<'_>) {
    let document = &cx.workspace[id];
    let Some(path) = document.path().map(PathBuf::from) else { return ask_save_as(id, after, cx) };
    if document.is_locked {
        let save_as = cx.hint(Command::File(FileCommand::SaveAs));
        return cx.fail(format!("This buffer is read-only; {save_as} saves a copy"));
    }
    let expected = document.file.expected();
    Attempt { id, path, expected, override_read_only: false, after }.write(cx);
}

pub fn ask_save_as(id: DocumentId, after: AfterSave, cx: &mut Context<'_>) {
    let current = cx.workspace[id].path().and_then(Path::to_str).unwrap_or_default();
    let prompt = Prompt::new("Save as", Field::new(current).selected(), move |cx, typed| {
        let path = expand_home(&typed);
        if typed.is_empty() {
            cx.fail("Not saved: no name was given");
        } else if cx.workspace[id].path().is_some()
            && cx.workspace[id].real_path() == follow_links(&path).ok().as_deref()
        {
            save(id, after, cx);
        } else {
            Attempt { id, path, expected: Expected::Nothing, override_read_only: false, after }.write(cx);
        }
    });
    cx.open_dialog(id, prompt.for_path());
}

/// All that a save needs, to be carried away from the editor's thread.
pub struct Parcel {
    pub id: DocumentId,
    pub path: PathBuf,
    pub text: Rope,
    format: Format,
    expected: Expected,
    override_read_only: bool,
    token: String,
    backup_folder: Option<PathBuf>,
}

pub type Outcome = Result<DiskVersion, SaveError>;

pub fn stopped() -> io::Error {
    io::Error::other("stopped")
}

impl Parcel {
    /// Tells the journal of the save, which must be flushed before the parcel is delivered.
    fn new(id: DocumentId, path: PathBuf, expected: Expected, workspace: &mut Workspace) -> Self {
        tidy(id, workspace);
        if let Some(stamp) = workspace[id].file.linked_stamp() {
            let own_path = workspace[id].path().map(PathBuf::from);
            for other in workspace.documents_mut().filter(|other| other.path() != own_path.as_deref()) {
                other.file.saving_elsewhere(stamp, &other.buffer);
            }
        }
        let backup_folder = workspace.recovery.folder().map(PathBuf::from);
        let document = &mut workspace[id];
        // What is saved must be all that the buffer holds, so a pipe is read no further.
        document.stage = Stage::Whole;
        let token = document.file.saving(&document.buffer);
        let text = document.text().clone();
        let format = document.buffer.format();
        Self { id, path, text, format, expected, override_read_only: false, token, backup_folder }
    }

    pub fn for_own_file(id: DocumentId, workspace: &mut Workspace) -> Option<Self> {
        Some(Self::new(id, workspace[id].path()?.into(), workspace[id].file.expected(), workspace))
    }

    /// `go_on` is told how many bytes have been written.
    pub fn deliver(&self, go_on: &dyn Fn(usize) -> bool, run: impl FnOnce(&Save<'_>) -> Outcome) -> Outcome {
        let before = |step| match step {
            Step::Write(done) if !go_on(done as usize) => Err(stopped()),
            _ => Ok(()),
        };
        run(&Save {
            path: &self.path,
            text: &self.text,
            format: self.format,
            expected: self.expected,
            override_read_only: self.override_read_only,
            token: &self.token,
            backup_folder: self.backup_folder.as_deref(),
            before: &before,
        })
    }
}

impl Attempt {
    fn pack(&self, workspace: &mut Workspace) -> Parcel {
        let parcel = Parcel::new(self.id, self.path.clone(), self.expected, workspace);
        Parcel { override_read_only: self.override_read_only, ..parcel }
    }

    fn write(self, cx: &mut Context<'_>) {
        let parcel = self.pack(cx.workspace);
        let length = parcel.text.len_bytes();
        let flush_journal = cx.workspace.recovery.flusher();
        let work = move |progress: &Progress| {
            flush_journal();
            parcel.deliver(&|done| progress.reach(done), |save| save.run())
        };
        cx.foreground(self.id, "Saving", Some(length), work, move |cx, outcome| self.conclude(outcome, cx));
    }

    /// The terminal is handed over while `tool` runs, since it may ask for a password there.
    fn write_as_root(self, tool: PathBuf, cx: &mut Context<'_>) {
        let parcel = self.pack(cx.workspace);
        let flush_journal = cx.workspace.recovery.flusher();
        let (sender, receiver) = channel();
        cx.ui.requests.push(Request::HandOver(Box::new(move || {
            flush_journal();
            let _ = writeln!(io::stderr(), "undula: saving {} as root", printable_path(&parcel.path));
            let _ = sender.send(parcel.deliver(&|_| true, |save| save.run_as_root(&tool)));
        })));
        let not_run = |_| Err(SaveError::AsRoot("the terminal could not be handed over".into()));
        let work = move |_: &Progress| receiver.recv().unwrap_or_else(not_run);
        cx.foreground(self.id, "Saving as root", None, work, move |cx, outcome| self.conclude(outcome, cx));
    }

    fn conclude(self, outcome: Outcome, cx: &mut Context<'_>) {
        match outcome {
            Ok(version) => {
                cx.workspace.note_saved(self.id, &self.path, version);
                cx.say(format!("Saved{}", conflicts_left(&[self.id], cx.workspace)));
                (self.after)(cx);
            }
            Err(error) => self.offer_way_out(error, cx),
        }
    }

    fn offer_way_out(self, error: SaveError, cx: &mut Context<'_>) {
        let id = self.id;
        let name = printable_path(&self.path);
        let is_own_file = cx.workspace[id].path() == Some(&self.path);
        let failure = Question::new(format!("Cannot save {name}: {error}."));
        let after = Rc::clone(&self.after);
        let elsewhere = move |cx: &mut Context<'_>| ask_save_as(id, after, cx);
        let overwriting = Self { expected: Expected::Anything, ..self.clone() };
        let root_tools = if error.needs_root() { platform::privilege_tools() } else { Vec::new() };
        let as_root = self.clone();
        let mut question = match error {
            SaveError::Changed if is_own_file => {
                conflict_question(id, cx).choice('o', "overwrite", |cx| overwriting.write(cx))
            }
            SaveError::Changed => Question::new(format!("{name} exists. Overwrite it?"))
                .choice('y', "overwrite", |cx| overwriting.write(cx))
                .choice('n', "choose another name", elsewhere),
            SaveError::MissingFolder(folder) => failure
                .choice('y', "create it", move |cx| self.write_in_new_folder(&folder, cx))
                .choice('s', "save as another name", elsewhere)
                .enter_takes_first(),
            SaveError::Unencodable { .. } => {
                failure.choice('y', "save as UTF-8", |cx| self.write_as_utf8(cx)).enter_takes_first()
            }
            SaveError::ReadOnly => failure
                .choice('s', "save as another name", elsewhere)
                .choice('o', "overwrite anyway", move |cx| {
                    Self { override_read_only: true, ..self }.write(cx)
                })
                .enter_takes_first(),
            _ => failure.choice('s', "save as another name", elsewhere).enter_takes_first(),
        };
        for (tool, key) in root_tools.into_iter().zip(['r', 'd']) {
            let label =
                if tool.ends_with("doas") { "save as root with doas" } else { "save as root with sudo" };
            let attempt = as_root.clone();
            question = question.choice(key, label, |cx| attempt.write_as_root(tool, cx));
        }
        // Writing in place and going back moves the file's time stamp, which is nobody else's doing.
        cx.ask(Intent::CheckDisk);
        cx.open_dialog(id, question);
    }

    fn write_in_new_folder(self, folder: &Path, cx: &mut Context<'_>) {
        match std::fs::create_dir_all(folder) {
            Ok(()) => self.write(cx),
            Err(error) => self.offer_way_out(SaveError::NoFolder(folder.into(), error), cx),
        }
    }

    fn write_as_utf8(self, cx: &mut Context<'_>) {
        let format =
            Format { encoding: Encoding::Utf8, marked: false, ..cx.workspace[self.id].buffer.format() };
        convert_encoding(self.id, format, cx, |cx| self.write(cx));
    }
}

/// Does what `.editorconfig` asks, but only on lines that the user has changed.
fn tidy(id: DocumentId, workspace: &mut Workspace) {
    let document = &mut workspace[id];
    let habits = &document.habits;
    if document.is_locked || !habits.trims_trailing_blanks && !habits.ends_with_newline {
        return;
    }
    let text = document.buffer.text();
    let format = document.buffer.format();
    let mut replacements = Vec::new();
    for edited in document.changes.edited(text).into_iter().filter(|edited| !edited.is_empty()) {
        if habits.trims_trailing_blanks {
            for line in text.byte_to_line(edited.start)..=text.byte_to_line(edited.end - 1) {
                let end = text.line_range(line).end;
                let blanks =
                    text.bytes_at(end).reversed().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                replacements.push((end - blanks..end, ""));
            }
        }
        let lacks_final_newline =
            edited.end == text.len_bytes() && text.char_before(edited.end) != Some('\n');
        if habits.ends_with_newline && lacks_final_newline {
            replacements.push((edited.end..edited.end, format.ending.text()));
        }
    }
    let edit = Edit::new(text, replacements);
    if !edit.is_empty() {
        workspace.edit_document(id, edit, None, format);
    }
}

/// What to add to the news of a save.
pub fn conflicts_left(ids: &[DocumentId], workspace: &Workspace) -> String {
    let open = ids.iter().filter(|&&id| workspace.has_document(id));
    match open.map(|&id| conflicts::all(workspace[id].text()).len()).sum() {
        0 => String::new(),
        left => format!(", with {} left", counted(left, "conflict")),
    }
}
