//! An open buffer with all that hangs on it: its file, journal, colours and marks.

use std::cell::{OnceCell, RefCell, RefMut};
use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;

use ropey::Rope;
use syntect::parsing::SyntaxReference;

use super::bookmarks::{Bookmark, Bookmarks};
use super::changes::{Changes, Compared};
use super::colour_codes::ColourCodes;
use super::file::DocumentFile;
use super::habits::Habits;
use super::highlight::Highlighter;
use super::layout::{Columns, Layout};
use super::settings::Settings;
use super::view::View;
use super::{language, prose};
use crate::text::indent::{Dialect, Nesting};
use crate::text::load::DiskVersion;
use crate::text::{Buffer, Commit, Edit, Format, Selections, Travel, printable_path};

/// Whoever follows a document looks after every command, and no command makes nearly this many revisions.
const REVISIONS_REMEMBERED: usize = 32;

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
    pub file: DocumentFile,
    /// What to call it when it has no path.
    pub title: String,
    /// What to call it even though it has a path, which would tell the user nothing.
    pub alias: Option<String>,
    pub stage: Stage,
    /// On quitting, its text goes to standard output.
    pub is_passed_on: bool,
    pub colour_codes: ColourCodes,
    /// Edits are refused.
    pub is_locked: bool,
    pub habits: Habits,
    /// Since the last save.
    pub changes: Changes,
    /// Since the last commit, while the marks show that instead.
    pub changes_since_commit: Option<Changes>,
    /// Detected on first use.
    pub language: OnceCell<Option<&'static SyntaxReference>>,
    dialect: OnceCell<Dialect>,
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
        Self {
            file: DocumentFile::at(path),
            title: "[unnamed]".into(),
            alias: None,
            stage: Stage::Whole,
            is_passed_on: false,
            colour_codes: ColourCodes::default(),
            is_locked: false,
            habits: Habits::of(path, &text),
            changes: Changes::since(&text),
            changes_since_commit: None,
            language: OnceCell::new(),
            dialect: OnceCell::new(),
            highlighter: None,
            bookmarks: Bookmarks::default(),
            columns: RefCell::default(),
            nesting: RefCell::default(),
            untouched: VecDeque::new(),
            last_edited: 0,
            buffer: Buffer::new(text, format),
        }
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

    /// As the user gave it.
    pub fn path(&self) -> Option<&Path> {
        self.file.path()
    }

    /// Absolute, with every link followed.
    pub fn real_path(&self) -> Option<&Path> {
        self.file.real_path()
    }

    pub fn has_own_edits(&self) -> bool {
        self.file.has_own_edits(&self.buffer)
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
        match (&self.alias, self.path()) {
            (None, Some(path)) => printable_path(path),
            (alias, _) => alias.as_ref().unwrap_or(&self.title).clone(),
        }
    }

    /// Whether it is an empty buffer that nobody has used.
    pub fn is_untouched(&self) -> bool {
        self.path().is_none()
            && self.stage == Stage::Whole
            && self.revision() == 0
            && self.text().len_bytes() == 0
    }

    pub fn is_loading(&self) -> bool {
        matches!(self.stage, Stage::Loading { .. })
    }

    /// It goes by the saved text, so that it does not matter how much was typed before it was first asked for.
    pub fn language(&self) -> Option<&'static SyntaxReference> {
        *self.language.get_or_init(|| language::detect(self.path(), self.changes.base()))
    }

    pub fn set_language(&mut self, language: Option<&'static SyntaxReference>) {
        self.forget_language();
        self.language = language.into();
    }

    fn forget_language(&mut self) {
        self.language.take();
        self.dialect.take();
        self.forget_colours();
    }

    pub fn forget_colours(&mut self) {
        self.highlighter = None;
    }

    /// What is known of the text's brackets, strings and comments, with the language to read them in.
    pub fn nesting(&self) -> (RefMut<'_, Nesting>, Dialect) {
        let dialect = self.dialect.get_or_init(|| language::dialect(self.language(), self.path()));
        (self.nesting.borrow_mut(), *dialect)
    }

    pub fn wraps(&self, settings: &Settings) -> bool {
        settings.wrap.unwrap_or_else(|| self.path().is_some_and(prose::is_prose))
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
        // The last column stays free for typing. A page that is only read was perhaps made for the full width.
        let spare = usize::from(!self.is_locked || view.is_reserved);
        let wrap = wraps.then(|| usize::from(view.area.cols).saturating_sub(spare).max(1));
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
            self.forget_language();
        }
    }

    /// The text now stands at `path` as `version`. Returns whether that is another file than before.
    pub(super) fn note_saved(&mut self, path: &Path, version: DiskVersion) -> bool {
        let is_renamed = self.file.saved(path, version, &mut self.buffer);
        self.changes = Changes::since(self.text());
        if is_renamed {
            self.is_locked = false;
            self.go_by_new_name();
        } else if matches!(self.language.get(), Some(None)) {
            // A new script may have gained its `#!` line.
            self.forget_language();
        }
        is_renamed
    }

    /// A link on the way to the file now leads elsewhere.
    pub fn note_relinked(&mut self) {
        self.file.relinked(&self.buffer);
        self.go_by_new_name();
    }

    /// The name decides the language and the habits too.
    fn go_by_new_name(&mut self) {
        self.habits = Habits::of(self.path(), self.text());
        self.alias = None;
        self.forget_language();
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
        let last_line = self.text().len_lines() - 1;
        self.file.arriving(&more, &self.buffer);
        self.buffer.append(more.clone(), format);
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
            self.file.edited(edit, text);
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
        if self.buffer.format() != old_format {
            self.file.converted(self.buffer.format());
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
