//! The editor. It takes events and draws frames, and never touches a terminal.
//!
//! This folder's own files are the shell: the stack of layers, the queue of events and the table of commands. The
//! shell does not know what a layer holds. Each subfolder may use only those before it: `workspace`, `ui`, then
//! `editing`, `search` and `files` side by side, then `browser`.

mod browser;
mod echo;
mod editing;
mod files;
mod frame;
mod general;
mod overlays;
mod palette;
mod pasting;
mod queue;
mod search;
mod stack;
mod table;
#[cfg(test)]
mod tests;
mod ui;
mod workspace;

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use browser::{ChangedFile, Comparand, Duplicates, FilePair, FileStatus};
pub use frame::Drawn;
pub use overlays::{LinkFigures, Readout};
use stack::Stack;
use ui::{Agenda, Context, Held, Intent, Step, Subject, Theme, Ui, Workers, hold};
pub use ui::{Event, Input, Keymap, Post, Request};
use workspace::{Area, Recovery, Workspace};
pub use workspace::{CodeReader, Place, SETTINGS, Settings};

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

/// What the layers share. A context lends it to one of them at a time.
struct Shared {
    workspace: Workspace,
    ui: Ui,
    agenda: Agenda,
}

impl Shared {
    fn context(&mut self) -> Context<'_> {
        Context { workspace: &mut self.workspace, ui: &mut self.ui, agenda: &mut self.agenda }
    }
}

pub struct Editor {
    shared: Shared,
    stack: Stack,
    /// It is in the stack too. The command line can ask for its screens.
    browser: Held<browser::Browser>,
    /// What earlier input has set going, to be finished before any more is taken.
    steps: VecDeque<(Subject, Step)>,
    typed_ahead: VecDeque<Input>,
    after_first_frame: Option<Intent>,
    /// When the notice of a long wait is next drawn.
    next_notice: Option<Instant>,
    /// How far tests have moved the clock on.
    clock_skew: Duration,
    colours_may_wait: bool,
    readout: Option<Readout>,
    link: LinkFigures,
}

impl Editor {
    /// Starts with one empty buffer, which gives way to the first file opened.
    pub fn new(setup: Setup, cols: u16, rows: u16) -> Self {
        let Setup { settings, keymap, readonly, recovery_folder, post } = setup;
        let ui = Ui::new(Theme::named(settings.theme, false), keymap, Area { col: 0, row: 0, cols, rows });
        let agenda =
            Agenda { steps: Vec::new(), workers: Workers::new(Arc::clone(&post)), drops_input: false };
        let warn = Arc::new(move |text| post(Event::Warning(text)));
        let workspace = Workspace::new(settings, readonly, Recovery::new(recovery_folder, warn));
        let browser = hold(|_| browser::Browser::default());
        let stack = Stack::new(
            // Esc stops a search for duplicates whatever is on show.
            vec![browser.clone()],
            hold(|_| editing::PaneScreen::default()),
            vec![
                // Enter on a match is the finder's, before it can be a line break.
                hold(search::Finder::new),
                hold(|_| search::ProjectSearch::default()),
                hold(|_| editing::Editing::default()),
                hold(editing::Completion::new),
                hold(|_| editing::Trail::default()),
                hold(|_| files::Files::default()),
                hold(|_| general::General),
            ],
        );
        Self {
            shared: Shared { workspace, ui, agenda },
            stack,
            browser,
            steps: VecDeque::new(),
            typed_ahead: VecDeque::new(),
            after_first_frame: None,
            next_notice: None,
            clock_skew: Duration::ZERO,
            colours_may_wait: false,
            readout: None,
            link: LinkFigures::default(),
        }
    }

    /// Names the file in which the cursor's last place in each file is kept.
    pub fn keep_places_in(&mut self, list: Option<PathBuf>) {
        self.shared.workspace.places_file = list;
    }

    // What the command line asks for is only put on the agenda. `start` sets it going, in order.

    /// Opens a file, or the picker on a folder. A missing file is created on save.
    pub fn open(&mut self, path: PathBuf, place: Option<Place>) {
        self.shared.context().ask(Intent::Open(path, place));
    }

    /// Reads `source` into a buffer without a name.
    pub fn open_pipe(&mut self, source: impl Read + Send + 'static, place: Option<Place>) {
        self.shared.context().ask(Intent::OpenPipe(Box::new(source), place));
    }

    /// Has the buffer that was opened last, or else the empty one, written to standard output on quitting.
    pub fn pass_on_last(&mut self) {
        self.shared.context().then(Subject::Nothing, |cx| {
            if let Some(last) = cx.workspace.documents_mut().last() {
                last.is_passed_on = true;
            }
        });
    }

    /// Shows the first of the open documents, and after the first frame offers what is left unsaved in its project.
    pub fn start_editing(&mut self) {
        self.after_first_frame = Some(Intent::Started);
        self.shared.context().then(Subject::Nothing, |cx| {
            if let Some(&first) = cx.workspace.document_ids().first() {
                cx.ask(Intent::Show(first, None));
            }
        });
    }

    /// `undula --dups`.
    pub fn show_duplicates(&mut self, duplicates: Duplicates) {
        self.browser.borrow_mut().show_report(duplicates, &mut self.shared.context());
    }

    /// `undula --diff`, of two files.
    pub fn compare_files(&mut self, files: FilePair, ignores_spacing: bool) {
        browser::compare_files(files, ignores_spacing, &mut self.shared.context());
    }

    /// `undula --diff`, of two folders. There must be at least one file.
    pub fn compare_folders(&mut self, title: String, files: Vec<ChangedFile>, ignores_spacing: bool) {
        let changeset = browser::Changeset::new(title, files, ignores_spacing);
        self.browser.borrow_mut().show_changeset(changeset, &mut self.shared.context());
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.shared.ui.screen = Area { col: 0, row: 0, cols, rows };
        self.stack.follow(&mut self.shared.context());
    }

    /// Tells the default theme, which keeps the terminal's background, what that is like.
    pub fn set_light_background(&mut self, is_light: bool) {
        if std::mem::replace(&mut self.shared.ui.has_light_background, is_light) != is_light {
            general::apply_theme(&mut self.shared.context());
        }
    }

    /// Shows a message until the next key.
    pub fn say(&mut self, text: impl Into<String>) {
        self.shared.ui.say(text);
    }

    /// Shows an error until the next key.
    pub fn fail(&mut self, text: impl Into<String>) {
        self.shared.ui.fail(text);
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.shared.ui.requests)
    }

    pub fn has_quit(&self) -> bool {
        self.shared.ui.has_quit
    }

    pub fn wants_mouse(&self) -> bool {
        self.shared.workspace.settings.mouse
    }

    pub fn wants_pacing(&self) -> bool {
        self.shared.workspace.settings.pacing
    }

    /// The files to watch for changes from outside, by the names that the user gave.
    pub fn watched_paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.shared.workspace.documents().filter_map(|(_, document)| document.path())
    }

    /// What has to be written to standard output now that the user has quit, if anything.
    pub fn output(&self) -> Option<Vec<u8>> {
        self.has_quit().then(|| files::output(&self.shared.workspace))?
    }

    /// After a failure, the editor may no longer have quit.
    pub fn output_written(&mut self, outcome: io::Result<()>) {
        files::output_written(outcome, &mut self.shared.context());
        // These were meant for the shell.
        self.typed_ahead.clear();
        self.start();
    }

    pub fn exit_status(&self) -> u8 {
        self.shared.ui.exit_status
    }

    /// Ends without asking. Returns the names of the documents whose edits stay in the journal.
    pub fn end(&mut self) -> Vec<String> {
        let may_be_saving = self.current_wait().is_some() && !self.has_quit();
        files::end_journal(&mut self.shared.workspace, self.shared.ui.has_quit, may_be_saving)
    }
}
