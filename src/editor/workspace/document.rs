//! An open buffer with all that hangs on it: its file, journal, colours and marks.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropey::Rope;
use syntect::parsing::SyntaxReference;

use super::bookmarks::{Bookmark, Bookmarks};
use super::changes::{Changes, Compared};
use super::colour_codes::ColourCodes;
use super::habits::Habits;
use super::highlight::Highlighter;
use super::layout::{Columns, Layout};
use super::settings::Settings;
use super::view::View;
use super::{language, prose};
use crate::text::indent::{Dialect, Nesting};
use crate::text::journal::Journal;
use crate::text::load::{DiskVersion, Stamp};
use crate::text::paths::follow_links;
use crate::text::{Buffer, Commit, Edit, Format, Reading, Selections, Travel, printable_path};

/// Whoever follows a document looks after every command, and no command makes nearly this many revisions.
const REVISIONS_REMEMBERED: usize = 32;

/// Where the bytes of a piped-in document are left for the next program in the pipeline.
pub type Outlet = Rc<Cell<Option<Vec<u8>>>>;

/// How much of a document's text has arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A file is being read. It can be moved in and searched, but edits wait: a journal needs the whole text.
    Loading {
        percent: u8,
    },
    /// A pipe is being read, perhaps for ever, so edits do not wait.
    Streaming,
    Whole,
}

/// What is known of the changes that other programs have made to the file.
#[derive(Default)]
pub struct Outside {
    /// The version on disk that has been dealt with, though it is not the buffer's.
    pub seen: Option<Stamp>,
    /// The user has yet to hear of a conflict.
    pub must_ask: bool,
    /// The buffer did not come from what is on disk now, so a save must ask.
    pub is_disputed: bool,
    /// The buffer's revision when its file was deleted, if it had no edits of its own.
    pub clean_when_deleted: Option<u64>,
}

/// How many lines at either end of the text an edit left as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UntouchedLines {
    pub head: usize,
    pub tail: usize,
}

impl UntouchedLines {
    const ALL: Self = Self { head: usize::MAX, tail: usize::MAX };
    const NONE: Self = Self { head: 0, tail: 0 };

    fn outside(span: &Range<usize>, text: &Rope) -> Self {
        Self { head: text.byte_to_line(span.start), tail: text.len_lines() - 1 - text.byte_to_line(span.end) }
    }

    fn and(self, other: Self) -> Self {
        Self { head: self.head.min(other.head), tail: self.tail.min(other.tail) }
    }
}

pub struct Document {
    pub buffer: Buffer,
    /// As the user gave it.
    pub path: Option<PathBuf>,
    /// Absolute, with every link followed.
    pub real_path: Option<PathBuf>,
    /// What to call it when it has no path.
    pub title: String,
    /// What to call it even though it has a path, which would tell the user nothing.
    pub alias: Option<String>,
    /// The version of the file that the buffer came from or went to; `None` if there is no file.
    pub disk: Option<DiskVersion>,
    pub reading: Reading,
    pub outside: Outside,
    pub stage: Stage,
    pub outlet: Option<Outlet>,
    pub colour_codes: ColourCodes,
    /// Edits are refused.
    pub is_locked: bool,
    /// The file cannot be written, though the buffer can be edited.
    pub is_unwritable: bool,
    pub journal: Option<Journal>,
    /// Starting a journal has been tried, so a failure is told once and not at every key.
    pub has_tried_journal: bool,
    /// Someone has looked for edits that an earlier editor left unsaved.
    pub is_surveyed: bool,
    pub habits: Habits,
    /// Since the last save.
    pub changes: Changes,
    /// Since the last commit, while the marks show that instead.
    pub changes_since_commit: Option<Changes>,
    /// Detected on first use.
    pub language: OnceCell<Option<&'static SyntaxReference>>,
    pub(super) highlighter: Option<Highlighter>,
    bookmarks: Bookmarks,
    /// A memo that measuring fills in; it changes no result.
    columns: RefCell<Columns>,
    /// Another such memo, which typing fills in.
    nesting: RefCell<Nesting>,
    /// What each of the latest revisions left alone, the newest last.
    untouched: VecDeque<UntouchedLines>,
    last_edited: u64,
}

impl Document {
    pub fn new(path: Option<&Path>, text: Rope, format: Format) -> Self {
        let mut document = Self {
            path: None,
            real_path: None,
            title: "[unnamed]".into(),
            alias: None,
            disk: None,
            reading: Reading::Detect,
            outside: Outside::default(),
            stage: Stage::Whole,
            outlet: None,
            colour_codes: ColourCodes::default(),
            is_locked: false,
            is_unwritable: false,
            journal: None,
            has_tried_journal: false,
            is_surveyed: false,
            habits: Habits::default(),
            changes: Changes::since(&text),
            changes_since_commit: None,
            language: OnceCell::new(),
            highlighter: None,
            bookmarks: Bookmarks::default(),
            columns: RefCell::default(),
            nesting: RefCell::default(),
            untouched: VecDeque::new(),
            last_edited: 0,
            buffer: Buffer::new(text, format),
        };
        document.set_path(path);
        document
    }

    pub fn empty() -> Self {
        Self::new(None, Rope::new(), Format::default())
    }

    /// A document without a file.
    pub fn titled(title: impl Into<String>, text: Rope, format: Format) -> Self {
        Self { title: title.into(), ..Self::new(None, text, format) }
    }

    /// A read-only version of this document to compare it with. `which` says where that is from.
    pub fn other_version(&self, which: &str, text: Rope, format: Format) -> Self {
        let mut version = Self::titled(format!("{} ({which})", self.name()), text, format);
        version.is_locked = true;
        version.language = self.language().into();
        version.habits = self.habits.clone();
        version
    }

    /// The name decides the language and the habits too.
    pub fn set_path(&mut self, path: Option<&Path>) {
        self.path = path.map(Path::to_owned);
        self.real_path = path.and_then(|path| follow_links(path).ok());
        self.habits = Habits::of(path, self.text());
        self.alias = None;
        self.language = OnceCell::new();
        self.highlighter = None;
    }

    pub fn text(&self) -> &Rope {
        self.buffer.text()
    }

    /// Grows with every change, undo included.
    pub fn revision(&self) -> u64 {
        self.buffer.revision()
    }

    /// The revision of the last change other than text arriving at the end, which moves no position.
    pub fn last_edited(&self) -> u64 {
        self.last_edited
    }

    pub fn line_ending(&self) -> &'static str {
        self.buffer.format().ending.text()
    }

    /// Safe to show.
    pub fn name(&self) -> String {
        match (&self.alias, &self.path) {
            (None, Some(path)) => printable_path(path),
            (alias, _) => alias.as_ref().unwrap_or(&self.title).clone(),
        }
    }

    /// Whether it is an empty buffer that nobody has used.
    pub fn is_untouched(&self) -> bool {
        self.path.is_none()
            && self.stage == Stage::Whole
            && self.revision() == 0
            && self.text().len_bytes() == 0
    }

    pub fn is_loading(&self) -> bool {
        matches!(self.stage, Stage::Loading { .. })
    }

    pub fn language(&self) -> Option<&'static SyntaxReference> {
        *self.language.get_or_init(|| language::detect(self.path.as_deref(), self.text()))
    }

    pub fn set_language(&mut self, language: Option<&'static SyntaxReference>) {
        self.language = language.into();
        self.forget_colours();
    }

    pub fn forget_colours(&mut self) {
        self.highlighter = None;
    }

    /// What is known of the text's brackets, strings and comments, with the language to read them in.
    pub fn nesting(&self) -> (RefMut<'_, Nesting>, Dialect) {
        (self.nesting.borrow_mut(), language::dialect(self.language(), self.path.as_deref()))
    }

    pub fn wraps(&self, settings: &Settings) -> bool {
        settings.wrap.unwrap_or_else(|| self.path.as_deref().is_some_and(prose::is_prose))
    }

    /// Text from elsewhere, with this document's usual line ending in place of each LF and CRLF.
    pub fn with_own_endings(&self, text: &str) -> String {
        text.replace("\r\n", "\n").replace('\n', self.line_ending())
    }

    pub(super) fn forget_columns(&mut self) {
        self.columns.take();
    }

    pub fn bookmark(&mut self, at: usize) -> Bookmark {
        self.bookmarks.add(at)
    }

    pub fn layout(&self, view: &View, settings: &Settings) -> Layout<'_> {
        let wraps = view.wraps.unwrap_or_else(|| self.wraps(settings));
        // The last column stays free for the cursor.
        let wrap = wraps.then(|| usize::from(view.area.cols).saturating_sub(1).max(1));
        Layout { text: self.text(), tab_width: self.habits.tab_width(settings), wrap, columns: &self.columns }
    }

    /// The changes that are marked beside the line numbers.
    pub fn marks(&self) -> &Changes {
        self.changes_since_commit.as_ref().unwrap_or(&self.changes)
    }

    /// What those changes are counted from.
    pub fn marks_base_name(&self) -> &'static str {
        if self.changes_since_commit.is_some() { "the last commit" } else { "the last save" }
    }

    pub fn update_marks_if_quick(&mut self) {
        self.changes_since_commit.as_mut().unwrap_or(&mut self.changes).update_if_quick(self.buffer.text());
    }

    pub fn accept_marks(&mut self, compared: Compared) {
        self.changes_since_commit.as_mut().unwrap_or(&mut self.changes).accept(compared, self.buffer.text());
    }

    /// The lines that no edit since `revision` has touched. The two counts may overlap.
    pub fn untouched_since(&self, revision: u64) -> UntouchedLines {
        let count = (self.revision() - revision) as usize;
        if count > self.untouched.len() {
            return UntouchedLines::NONE;
        }
        self.untouched.iter().rev().take(count).fold(UntouchedLines::ALL, |all, &one| all.and(one))
    }

    /// All of a pipe's text has come, so there is now something to tell its language and habits by.
    pub fn note_end_of_pipe(&mut self) {
        self.stage = Stage::Whole;
        self.habits = Habits::of(None, self.text());
        if matches!(self.language.get(), Some(None)) {
            self.language.take();
        }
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

    /// `observe` is given the edit and the text after it.
    pub(super) fn commit(&mut self, commit: Commit, observe: impl FnMut(&Edit, &Rope)) {
        self.change(observe, |buffer, observe| buffer.commit(commit, observe));
    }

    /// Returns the selections that belong after the step, if there was one to take.
    pub(super) fn travel(&mut self, travel: Travel, observe: impl FnMut(&Edit, &Rope)) -> Option<Selections> {
        self.change(observe, |buffer, observe| buffer.travel(travel, observe))
    }

    /// Adds text that has arrived from the file or the pipe. It is not an edit, and cannot be undone.
    pub(super) fn append(&mut self, more: Rope, format: Format) {
        let old_end = self.text().len_bytes();
        let last_line = self.text().len_lines() - 1;
        // Only an edited pipe has a journal. Its edits would not fit a text that lacked this piece.
        let for_journal =
            self.journal.as_ref().map(|_| Edit::new(self.text(), [(old_end..old_end, more.to_string())]));
        self.buffer.append(more.clone(), format);
        if let (Some(journal), Some(edit)) = (&mut self.journal, for_journal) {
            journal.record_edit(&edit, self.buffer.text());
        }
        if let Some(highlighter) = &mut self.highlighter {
            highlighter.note_edit(last_line);
        }
        self.changes.note_arrival(more, self.buffer.text());
        self.remember(UntouchedLines { head: last_line, tail: 0 });
    }

    /// Tells everything that depends on the text of each edit that `act` makes.
    fn change<T>(
        &mut self,
        mut observe: impl FnMut(&Edit, &Rope),
        act: impl FnOnce(&mut Buffer, &mut dyn FnMut(&Edit, &Rope)) -> T,
    ) -> T {
        let old_format = self.buffer.format();
        let old_revision = self.revision();
        let mut untouched = UntouchedLines::ALL;
        let result = act(&mut self.buffer, &mut |edit, text| {
            let Some(span) = edit.new_span() else { return };
            let untouched_now = UntouchedLines::outside(&span, text);
            untouched = untouched.and(untouched_now);
            if let Some(journal) = &mut self.journal {
                journal.record_edit(edit, text);
            }
            if let Some(highlighter) = &mut self.highlighter {
                highlighter.note_edit(untouched_now.head);
            }
            self.columns.get_mut().note_edit(edit);
            self.bookmarks.note_edit(edit);
            self.colour_codes.note_edit(edit);
            self.changes.note_edit(edit, text);
            if let Some(changes) = &mut self.changes_since_commit {
                changes.note_edit(edit, text);
            }
            observe(edit, text);
        });
        if self.buffer.format() != old_format
            && let Some(journal) = &mut self.journal
        {
            journal.record_format(self.buffer.format());
        }
        if self.revision() != old_revision {
            self.remember(untouched);
            self.last_edited = self.revision();
        }
        result
    }

    fn remember(&mut self, untouched: UntouchedLines) {
        self.nesting.get_mut().note_edit(untouched.head);
        if self.untouched.len() == REVISIONS_REMEMBERED {
            self.untouched.pop_front();
        }
        self.untouched.push_back(untouched);
    }
}
