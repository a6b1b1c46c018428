//! An editor whose jobs and clock are in the hands of the test.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, channel};

use ropey::Rope;

use super::*;
use crate::editor::workspace::{Document, View};
use crate::text::{Format, LineEnding, Selection, Selections};

type Job = Box<dyn FnOnce() + Send>;

pub struct Bench {
    pub editor: Editor,
    pub frame: Frame,
    inbox: Receiver<Event>,
    /// Jobs that have been started. None runs until the test says so.
    jobs: Rc<RefCell<Vec<Job>>>,
    /// Whether `settle` leaves the jobs that nothing waits for.
    pub holds_jobs: bool,
    /// The system's clipboard; `None` if it can be neither read nor written.
    pub clipboard: Option<String>,
    /// The editor's current folder. Without it, random keys would search, edit and save the checkout itself.
    _folder: tempfile::TempDir,
}

/// The text without its marks, and the selections that they stand for.
fn unmarked(marked: &str) -> (String, Selections) {
    let mut text = String::new();
    let mut selections = Vec::new();
    let mut other_end = None;
    for c in marked.chars() {
        match (c, other_end) {
            ('|', _) if !marked.contains('^') => selections.push(Selection::at(text.len())),
            ('|' | '^', None) => other_end = Some(text.len()),
            ('|', Some(_)) => {
                selections.extend(other_end.take().map(|anchor| Selection::new(anchor, text.len())))
            }
            ('^', Some(_)) => {
                selections.extend(other_end.take().map(|head| Selection::new(text.len(), head)))
            }
            _ => text.push(c),
        }
    }
    match selections.len() {
        0 => (text, Selections::default()),
        count => (text, Selections::from_all(selections, count - 1)),
    }
}

impl Bench {
    /// An editor with nothing open. `setup` holds settings as `key=value`, separated by spaces.
    pub fn empty(setup: &str, recovery_folder: Option<&Path>, cols: u16, rows: u16) -> Self {
        let mut settings = Settings::default();
        for (key, value) in setup.split_whitespace().filter_map(|word| word.split_once('=')) {
            settings.set(key, value).unwrap();
        }
        let (sender, inbox) = channel();
        let post = Arc::new(move |event| drop(sender.send(event)));
        let recovery_folder = recovery_folder.map(Path::to_owned);
        let setup = Setup { settings, keymap: Keymap::default(), readonly: false, recovery_folder, post };
        let mut editor = Editor::new(setup, cols, rows);
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join(".jj")).unwrap();
        editor.shared.workspace.current_folder = folder.path().into();
        let jobs = Rc::<RefCell<Vec<Job>>>::default();
        let started = Rc::clone(&jobs);
        editor.shared.agenda.workers.launch = Box::new(move |job| {
            started.borrow_mut().push(job);
            Ok(())
        });
        Self {
            editor,
            frame: Frame::new(cols, rows),
            inbox,
            jobs,
            holds_jobs: false,
            clipboard: None,
            _folder: folder,
        }
    }

    /// With one document. `setup` may also hold its file's name.
    pub fn new(setup: &str, marked: &str, cols: u16, rows: u16) -> Self {
        let mut bench = Self::empty(setup, None, cols, rows);
        let name = setup.split_whitespace().find(|word| !word.contains('=')).map(Path::new);
        let (text, selections) = unmarked(marked);
        let ending = if text.contains("\r\n") { LineEnding::CrLf } else { LineEnding::Lf };
        let document = Document::new(name, text.into(), Format { ending, ..Format::default() });
        let id = bench.editor.shared.workspace.add_document(document);
        bench.editor.shared.context().ask(Intent::Show(id, Some(selections)));
        bench.start();
        bench
    }

    /// Sets going what has been asked of the editor directly.
    pub fn start(&mut self) -> &mut Self {
        self.editor.start();
        self.settle();
        self
    }

    pub fn open(&mut self, path: &Path) -> &mut Self {
        self.editor.open(path.to_owned(), None);
        self.start()
    }

    /// Draws after every key, as the event loop would for a person typing.
    pub fn press(&mut self, mut keys: &str) -> &mut Self {
        while let Some(c) = keys.chars().next() {
            let in_brackets = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
            let named = in_brackets.and_then(|(name, rest)| Some((name.parse().ok()?, rest)));
            let (key, rest) = named.unwrap_or((Key::plain(KeyCode::Char(c)), &keys[c.len_utf8()..]));
            self.give(Input::Key(key));
            keys = rest;
        }
        self
    }

    pub fn give(&mut self, input: Input) {
        self.editor.handle(Event::Input(input));
        self.settle();
    }

    /// Lets jobs and idle work finish, and draws.
    pub fn settle(&mut self) {
        loop {
            while self.job_count() > 0 && (!self.holds_jobs || self.is_waiting()) {
                self.end_job(self.job_count() - 1);
            }
            self.deliver_events();
            self.draw();
            if self.job_count() == 0 || self.holds_jobs {
                return;
            }
        }
    }

    pub fn draw(&mut self) {
        self.editor.draw(&mut self.frame);
        while let Some(redraw) = self.editor.work_while_idle() {
            if redraw {
                self.editor.draw(&mut self.frame);
            }
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.editor.current_wait().is_some()
    }

    pub fn job_count(&self) -> usize {
        self.jobs.borrow().len()
    }

    /// Runs one of the jobs that have been started, and tells the editor.
    pub fn end_job(&mut self, index: usize) {
        let job = self.jobs.borrow_mut().remove(index);
        job();
        self.deliver_events();
    }

    pub fn end_all_jobs(&mut self) -> &mut Self {
        let held = std::mem::replace(&mut self.holds_jobs, false);
        self.settle();
        self.holds_jobs = held;
        self
    }

    fn deliver_events(&mut self) {
        while let Ok(event) = self.inbox.try_recv() {
            self.editor.handle(event);
        }
        self.serve_clipboard();
    }

    /// Leaves the other requests for the test to look at.
    pub fn serve_clipboard(&mut self) {
        while let Some(index) = self
            .editor
            .shared
            .ui
            .requests
            .iter()
            .position(|request| matches!(request, Request::ReadClipboard))
        {
            for request in self.editor.shared.ui.requests.drain(..=index) {
                if let (Request::Copy(text), Some(clipboard)) = (request, &mut self.clipboard) {
                    *clipboard = text;
                }
            }
            self.editor.handle(Event::Clipboard(self.clipboard.clone()));
        }
    }

    /// Lets a second go by, which is longer than any pause that the editor waits for.
    pub fn pause(&mut self) -> &mut Self {
        self.editor.clock_skew += Duration::from_secs(1);
        self.editor.run_timers();
        self.settle();
        self
    }

    pub fn workspace(&self) -> &Workspace {
        &self.editor.shared.workspace
    }

    pub fn target(&self) -> Option<workspace::Target> {
        self.editor.stack.target(self.workspace())
    }

    /// The focused view.
    pub fn view(&self) -> &View {
        &self.workspace()[self.target().unwrap().view]
    }

    pub fn text(&self) -> &Rope {
        self.workspace()[self.view().document].text()
    }

    /// The text of the open document of a file.
    pub fn text_of(&self, path: &Path) -> String {
        self.workspace()[self.workspace().document_at(path).unwrap()].text().to_string()
    }

    pub fn marked(&self) -> String {
        let mut text = self.text().to_string();
        for selection in self.view().selections.all().iter().rev() {
            let range = selection.range();
            text.insert(range.end, if selection.head == range.end { '|' } else { '^' });
            if !range.is_empty() {
                text.insert(range.start, if selection.head == range.start { '|' } else { '^' });
            }
        }
        text
    }

    pub fn rows(&self) -> Vec<String> {
        let row = |row| {
            (0..self.frame.cols()).map(|col| self.frame.grapheme(col, row).to_string()).collect::<String>()
        };
        (0..self.frame.rows()).map(|index| row(index).trim_end().to_owned()).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.rows().iter().any(|row| row.contains(text))
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        assert!(self.shows(text), "no {text:?} in\n{}", self.rows().join("\n"));
        self
    }

    #[track_caller]
    pub fn expect_no(&mut self, text: &str) -> &mut Self {
        assert!(!self.shows(text), "{text:?} is in\n{}", self.rows().join("\n"));
        self
    }

    /// The number of the first line on show.
    pub fn top_line(&self) -> usize {
        self.view().rows[0].line + 1
    }
}
