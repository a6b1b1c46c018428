//! An open buffer with all that hangs on it: its file, journal, colours and marks.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};

use ropey::Rope;
use syntect::parsing::SyntaxReference;

use super::changes::Changes;
use super::files::Outside;
use super::highlight::Highlighter;
use super::indent::Habits;
use super::language;
use super::layout::{Columns, Layout};
use super::settings::Settings;
use super::view::View;
use crate::text::journal::Journal;
use crate::text::load::DiskVersion;
use crate::text::save::{follow_links, in_real_folder};
use crate::text::{Buffer, Commit, Edit, Format, Reading, Selections, Travel, printable_path};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DocumentId(pub usize);

/// How far a document has got in being opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Only its start is here, to be shown.
    Loading,
    /// It has no journal yet, and nobody has looked for edits to recover.
    Loaded,
    Claimed,
}

pub struct Document {
    pub buffer: Buffer,
    /// As the user gave it.
    pub path: Option<PathBuf>,
    /// Absolute, with every link followed.
    pub real_path: Option<PathBuf>,
    /// Where `path` stands, if it is a symbolic link.
    pub link: Option<PathBuf>,
    /// What to call it when it has no path.
    pub title: String,
    /// The version of the file that the buffer came from or went to; `None` if there is no file.
    pub disk: Option<DiskVersion>,
    pub reading: Reading,
    pub outside: Outside,
    pub stage: Stage,
    /// Edits are refused.
    pub locked: bool,
    /// The file cannot be written, though the buffer can be edited.
    pub unwritable: bool,
    pub journal: Option<Journal>,
    pub habits: Habits,
    pub changes: Changes,
    /// Detected on first use.
    pub language: OnceCell<Option<&'static SyntaxReference>>,
    pub highlighter: RefCell<Option<Highlighter>>,
    pub columns: RefCell<Columns>,
}

impl Document {
    pub fn new(path: Option<&Path>, text: Rope, format: Format) -> Self {
        let mut document = Self {
            path: None,
            real_path: None,
            link: None,
            title: "[unnamed]".into(),
            disk: None,
            reading: Reading::Detect,
            outside: Outside::default(),
            stage: Stage::Loaded,
            locked: false,
            unwritable: false,
            journal: None,
            habits: Habits::default(),
            changes: Changes::since(&text),
            language: OnceCell::new(),
            highlighter: RefCell::default(),
            columns: RefCell::default(),
            buffer: Buffer::new(text, format),
        };
        document.set_path(path);
        document
    }

    /// The name decides the language and the habits too.
    pub fn set_path(&mut self, path: Option<&Path>) {
        self.path = path.map(Path::to_owned);
        self.real_path = path.and_then(|path| follow_links(path).ok());
        self.link = path.filter(|path| path.is_symlink()).and_then(|path| in_real_folder(path).ok());
        self.habits = Habits::of(path, self.text());
        (self.language, self.highlighter) = Default::default();
    }

    pub fn empty() -> Self {
        Self::new(None, Rope::new(), Format::default())
    }

    pub fn text(&self) -> &Rope {
        self.buffer.text()
    }

    /// Safe to show.
    pub fn name(&self) -> String {
        self.path.as_deref().map_or_else(|| self.title.clone(), printable_path)
    }

    /// Whether it is an empty buffer that nobody has used.
    pub fn is_untouched(&self) -> bool {
        self.path.is_none() && self.buffer.revision() == 0 && self.text().len_bytes() == 0
    }

    pub fn language(&self) -> Option<&'static SyntaxReference> {
        *self.language.get_or_init(|| language::detect(self.path.as_deref(), self.text()))
    }

    /// Whether `at` is in a string or a comment, if the highlighter knows.
    pub fn is_prose(&self, at: usize) -> Option<bool> {
        let mut highlighter = self.highlighter.borrow_mut();
        let (highlighter, line) = (highlighter.as_mut()?, self.text().byte_to_line(at));
        let offset = at - self.text().line_to_byte(line);
        Some(
            highlighter
                .known_tokens(self.text(), line)?
                .iter()
                .any(|token| token.is_prose && token.range.contains(&offset)),
        )
    }

    pub fn layout(&self, view: &View, settings: &Settings) -> Layout<'_> {
        // The last column stays free for the cursor.
        let wrap =
            (settings.wrap && view.may_wrap).then(|| usize::from(view.area.cols).saturating_sub(1).max(1));
        Layout { text: self.text(), tab_width: self.habits.tab_width(settings), wrap, columns: &self.columns }
    }

    /// `observe` is given the edit and the text after it.
    pub fn commit(&mut self, commit: Commit, observe: impl FnMut(&Edit, &Rope)) {
        self.change(observe, |buffer, observe| buffer.commit(commit, observe));
    }

    pub fn travel(&mut self, travel: Travel, observe: impl FnMut(&Edit, &Rope)) -> Option<Selections> {
        self.change(observe, |buffer, observe| buffer.travel(travel, observe))
    }

    /// The text now stands on disk as `version`.
    pub fn note_on_disk(&mut self, version: DiskVersion) {
        self.disk = Some(version);
        self.outside = Outside::default();
        self.buffer.mark_saved();
        self.changes = Changes::since(self.text());
        if let Some(journal) = &mut self.journal {
            journal.restart(self.buffer.text(), self.buffer.format());
        }
    }

    /// Tells everything that depends on the text of each edit that `act` makes.
    fn change<T>(
        &mut self,
        mut observe: impl FnMut(&Edit, &Rope),
        act: impl FnOnce(&mut Buffer, &mut dyn FnMut(&Edit, &Rope)) -> T,
    ) -> T {
        let format = self.buffer.format();
        let result = act(&mut self.buffer, &mut |edit, text| {
            let Some(span) = edit.new_span() else { return };
            if let Some(journal) = &mut self.journal {
                journal.record_edit(edit, text);
            }
            if let Some(highlighter) = self.highlighter.get_mut() {
                highlighter.note_edit(text.byte_to_line(span.start));
            }
            self.columns.get_mut().note_edit(edit);
            self.changes.note_edit(edit, text);
            observe(edit, text);
        });
        if let Some(journal) = self.journal.as_mut().filter(|_| self.buffer.format() != format) {
            journal.record_format(self.buffer.format());
        }
        result
    }
}
