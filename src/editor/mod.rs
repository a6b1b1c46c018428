//! The editor: state, commands, and views that draw into a frame. It never touches a terminal.
//!
//! Data goes one way. An event runs a command, a command makes an edit, and `draw` paints the whole state;
//! nothing tells the screen what changed.

#[path = "workspace/brackets.rs"]
mod brackets;
pub mod browser;
#[path = "editing/panes.rs"]
mod buffers;
#[path = "workspace/changes.rs"]
mod changes;
#[path = "editing/mod.rs"]
mod commands;
#[path = "ui/dialog/mod.rs"]
mod dialog;
#[path = "workspace/document.rs"]
mod document;
#[path = "frame.rs"]
mod draw;
#[path = "queue.rs"]
mod event;
mod files;
#[path = "search/mod.rs"]
mod find;
#[path = "workspace/highlight.rs"]
mod highlight;
#[path = "workspace/habits.rs"]
mod indent;
#[path = "ui/jobs.rs"]
mod jobs;
#[path = "ui/key.rs"]
mod key;
#[path = "ui/keymap.rs"]
mod keymap;
#[path = "workspace/language.rs"]
mod language;
#[path = "workspace/layout/mod.rs"]
mod layout;
#[path = "ui/pointer.rs"]
mod mouse;
#[path = "workspace/panes.rs"]
mod panes;
#[path = "workspace/settings.rs"]
mod settings;
#[cfg(test)]
mod tests;
#[path = "ui/theme.rs"]
mod theme;
#[path = "workspace/view.rs"]
mod view;
#[path = "workspace/window.rs"]
mod window;

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::time::Instant;

use ropey::Rope;

use commands::{Clipboard, Streak};
use dialog::{Dialog, Histories};
use document::{Document, DocumentId};
pub use draw::Readout;
pub use event::Event;
use event::Timer;
pub use files::Place;
use jobs::Foreground;
pub use jobs::Post;
pub use key::Input;
pub use keymap::Keymap;
use layout::Layout;
use panes::{Area, Panes};
pub use settings::{SETTINGS, Settings};
use theme::Theme;
use view::{View, ViewId};

use crate::text::{Commit, Edit, Format, Grouping, Selections};

/// Something only the program around the editor can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Repaint,
    Suspend,
    /// Put this on the system clipboard.
    Copy(String),
}

struct Message {
    text: String,
    is_error: bool,
}

/// What the editor starts with.
pub struct Setup {
    pub settings: Settings,
    pub keymap: Keymap,
    /// Refuse edits to every file.
    pub readonly: bool,
    /// Where journals go; without it there is no recovery.
    pub recovery_folder: Option<PathBuf>,
    pub post: Post,
}

pub struct Editor {
    settings: Settings,
    keymap: Keymap,
    theme: Theme,
    readonly: bool,
    recovery_folder: Option<PathBuf>,

    documents: BTreeMap<DocumentId, Document>,
    /// Those not in a pane keep the place in a document that is out of sight.
    views: BTreeMap<ViewId, View>,
    next_id: usize,
    screen: Area,
    panes: Panes,
    /// The view in the focused pane.
    pane: ViewId,
    browser: browser::Browser,
    /// The last is on top.
    dialogs: Vec<Box<dyn Dialog>>,
    message: Option<Message>,

    clipboard: Clipboard,
    search: find::Search,
    histories: Histories,
    pointer: mouse::Pointer,
    /// Motions select, as if Shift were held.
    marking: bool,
    streak: Streak,
    previous_streak: Streak,
    last_input: Instant,

    post: Post,
    busy: Option<Foreground>,
    waiting: VecDeque<Event>,
    timers: BTreeMap<Timer, Instant>,
    /// The last frame went out without some of its colours.
    colours_pending: Cell<bool>,
    readout: Option<Readout>,
    requests: Vec<Request>,
    has_quit: bool,
}

impl Editor {
    /// Starts with one empty buffer, which gives way to the first file opened.
    pub fn new(setup: Setup, cols: u16, rows: u16) -> Self {
        let (document, view) = (DocumentId(0), ViewId(0));
        let mut editor = Self {
            theme: Theme::named(setup.settings.theme),
            settings: setup.settings,
            keymap: setup.keymap,
            readonly: setup.readonly,
            recovery_folder: setup.recovery_folder,
            documents: [(document, Document::empty())].into(),
            views: [(view, View::new(document))].into(),
            next_id: 1,
            screen: Area::default(),
            panes: Panes::One(view),
            pane: view,
            browser: browser::Browser::default(),
            dialogs: Vec::new(),
            message: None,
            clipboard: Clipboard::default(),
            search: find::Search::default(),
            histories: Histories::default(),
            pointer: mouse::Pointer::default(),
            marking: false,
            streak: Streak::None,
            previous_streak: Streak::None,
            last_input: Instant::now(),
            post: setup.post,
            busy: None,
            waiting: VecDeque::new(),
            timers: BTreeMap::new(),
            colours_pending: Cell::new(false),
            readout: None,
            requests: Vec::new(),
            has_quit: false,
        };
        editor.resize(cols, rows);
        editor
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.screen = Area { col: 0, row: 0, cols, rows };
        self.arrange();
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn wants_mouse(&self) -> bool {
        self.settings.mouse
    }

    /// Shows a message until the next key.
    pub fn say(&mut self, text: impl Into<String>) {
        // An error that the user has yet to see matters more.
        if !self.message.as_ref().is_some_and(|message| message.is_error) {
            self.message = Some(Message { text: text.into(), is_error: false });
        }
    }

    /// Shows an error until the next key, after any that is on show.
    pub fn fail(&mut self, text: impl Into<String>) {
        let mut text = text.into();
        if let Some(earlier) = self.message.take().filter(|earlier| earlier.is_error) {
            text =
                if earlier.text.contains(&text) { earlier.text } else { format!("{}. {text}", earlier.text) };
        }
        self.message = Some(Message { text, is_error: true });
    }

    /// The view that commands act on.
    fn focus(&self) -> ViewId {
        self.browser.focus().unwrap_or(self.pane)
    }

    fn views_on_show(&self) -> Vec<ViewId> {
        self.browser.views().unwrap_or_else(|| self.panes.views())
    }

    fn view(&self) -> &View {
        &self.views[&self.focus()]
    }

    fn view_mut(&mut self) -> &mut View {
        let focus = self.focus();
        self.views.get_mut(&focus).expect("the focused view exists")
    }

    fn document(&self) -> &Document {
        &self.documents[&self.view().document]
    }

    fn document_mut(&mut self) -> &mut Document {
        let id = self.view().document;
        self.documents.get_mut(&id).expect("a view's document exists")
    }

    fn text(&self) -> &Rope {
        self.document().text()
    }

    fn layout(&self) -> Layout<'_> {
        self.document().layout(self.view(), &self.settings)
    }

    /// Edits the focused document as one undo step, leaving the cursors at `after`.
    fn edit(&mut self, edit: Edit, after: impl Into<Selections>) {
        self.commit(self.draft(edit, after.into()));
    }

    /// The commit that `edit` would make, for callers that change something in it.
    fn draft(&self, edit: Edit, after: Selections) -> Commit {
        let (format, before) = (self.document().buffer.format(), self.view().selections.clone());
        Commit { edit, result: None, format, grouping: Grouping::NewStep, before, after }
    }

    /// Says so if the focused document may not be edited.
    fn refuses_edits(&mut self) -> bool {
        let locked = self.document().locked;
        if locked {
            self.fail("This buffer is read-only");
        }
        locked
    }

    fn commit(&mut self, commit: Commit) {
        if self.refuses_edits() {
            return;
        }
        let after = commit.after.clone();
        if !commit.edit.is_empty() || commit.format != self.document().buffer.format() {
            self.start_journal(self.view().document);
            self.commit_to(self.view().document, commit);
        }
        self.marking = false;
        self.view_mut().select(after);
    }

    /// Edits any document, locked or not, as one undo step. The cursors of its views follow.
    fn edit_document(&mut self, id: DocumentId, edit: Edit, format: Format) {
        let Some(document) = self.documents.get(&id) else { return };
        let view = [self.view()].into_iter().chain(self.views.values()).find(|view| view.document == id);
        let before = view.map(|view| view.selections.clone()).unwrap_or_default();
        let (edit, result) = edit.prepared(document.text().clone());
        let after = before.through(&edit, &result);
        self.commit_to(
            id,
            Commit { edit, result: Some(result), format, grouping: Grouping::NewStep, before, after },
        );
    }

    fn commit_to(&mut self, id: DocumentId, commit: Commit) {
        if let Some(document) = self.documents.get_mut(&id) {
            document.commit(commit, view::follower(&mut self.views, id));
        }
    }
}
