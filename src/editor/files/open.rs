//! Opening files and piped input. A large file shows its start while the rest is read.

use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use ropey::Rope;

use crate::editor::document::{Document, DocumentId, Stage};
use crate::editor::jobs::{INSTANT_BYTES, Progress};
use crate::editor::view::View;
use crate::editor::{Editor, Event};
use crate::platform;
use crate::text::load::{self, DiskVersion, Loaded, Loader, OpenError};
use crate::text::save::follow_links;
use crate::text::{Buffer, ByteSize, Format, Reading, printable_path};

const PIPE_TITLE: &str = "[standard input]";

/// A line and a column, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl FromStr for Place {
    type Err = ();

    /// Reads `LINE` or `LINE:COLUMN`. A number too large for us is past the end like any other.
    fn from_str(text: &str) -> Result<Self, ()> {
        let number = |digits: &str| {
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_number.then(|| digits.parse().unwrap_or(usize::MAX)).ok_or(())
        };
        let (line, column) = text.split_once([':', ',']).unwrap_or((text, "1"));
        Ok(Self { line: number(line)?, column: number(column)? })
    }
}

impl Editor {
    /// Shows the file, opening it if need be; a missing one is created on save. A folder opens the picker.
    pub fn open(&mut self, path: &Path, place: Option<Place>) {
        if path.is_dir() {
            return self.pick_file(path);
        }
        self.load(path, true, move |editor, id| {
            editor.show(id);
            place.into_iter().for_each(|place| editor.go_to(place));
        });
    }

    /// Shows the first of the open documents.
    pub fn show_first(&mut self) {
        self.documents.first_key_value().map(|(&id, _)| id).into_iter().for_each(|id| self.show(id));
    }

    pub(in crate::editor) fn document_at(&self, path: &Path) -> Option<DocumentId> {
        let real = follow_links(path).ok()?;
        let is_it = |document: &Document| document.real_path.as_ref() == Some(&real);
        self.documents.iter().find(|(_, document)| is_it(document)).map(|(&id, _)| id)
    }

    /// Finds or loads the document of `path` and gives it to `then`, before any later input. If it cannot be
    /// had, the user is told instead. With `preview`, a large file takes the focused pane while it loads.
    pub(in crate::editor) fn load(
        &mut self,
        path: &Path,
        preview: bool,
        then: impl FnOnce(&mut Self, DocumentId) + Send + 'static,
    ) {
        if let Some(id) = self.document_at(path) {
            return then(self, id);
        }
        let limit = self.settings.max_file_size;
        let (mut file, stamp) = match load::open(path, limit) {
            Ok(opened) => opened,
            Err(error) if error.is_missing() => {
                let format = Document::new(Some(path), Rope::new(), Format::default()).habits.new_format;
                let id = self.add_file(path, Rope::new(), format, None);
                self.say("New file");
                return then(self, id);
            }
            Err(error) => return self.refuse(path, &error),
        };
        let mut stand_in = None;
        if preview && stamp.length > INSTANT_BYTES as u64 {
            match load::read_start(&file, Reading::Detect).and_then(|start| file.rewind().map(|()| start)) {
                Ok((text, format)) => stand_in = Some(self.show_loading(printable_path(path), text, format)),
                Err(error) => return self.refuse(path, &error.into()),
            }
        }
        let path = path.to_owned();
        let work = move |progress: &Progress| {
            load::read(file, Reading::Detect, limit, |done| progress.reach(done as usize))
        };
        self.foreground("Loading", Some(stamp.length as usize), work, move |editor, outcome| {
            let id = match outcome {
                Ok(Some(Loaded { text, format, hash })) => {
                    Some(editor.add_file(&path, text, format, Some(DiskVersion { stamp, hash })))
                }
                Ok(None) => {
                    editor.say(format!("Stopped loading {}", printable_path(&path)));
                    None
                }
                Err(error) => {
                    editor.refuse(&path, &error);
                    None
                }
            };
            editor.end_loading(stand_in, id);
            id.into_iter().zip([then]).for_each(|(id, then)| then(editor, id));
        });
    }

    fn refuse(&mut self, path: &Path, error: &OpenError) {
        self.fail(format!("Cannot open {}: {error}", printable_path(path)));
    }

    fn add_file(&mut self, path: &Path, text: Rope, format: Format, disk: Option<DiskVersion>) -> DocumentId {
        let mut document = Document::new(Some(path), text, format);
        document.habits.mistake.iter().for_each(|mistake| self.fail(mistake));
        document.disk = disk;
        document.locked = self.readonly;
        document.unwritable = path.metadata().is_ok_and(|metadata| platform::is_read_only(path, &metadata));
        self.add_document(document)
    }

    fn show_loading(&mut self, title: String, text: Rope, format: Format) -> DocumentId {
        let mut document = Document::new(None, text, format);
        (document.title, document.stage, document.language) = (title, Stage::Loading, None.into());
        let id = self.add_document(document);
        self.show(id);
        id
    }

    /// Puts the loaded document, if there is one, in the place of the one that stood in for it.
    fn end_loading(&mut self, stand_in: Option<DocumentId>, loaded: Option<DocumentId>) {
        let Some(stand_in) = stand_in else { return };
        if let Some(loaded) = loaded {
            self.views
                .values_mut()
                .filter(|view| view.document == stand_in)
                .for_each(|view| *view = View::new(loaded));
        }
        self.drop_document(stand_in);
    }

    /// Reads `source` to its end into a buffer without a name. Stopping keeps what has come.
    pub fn open_pipe(&mut self, source: impl Read + Send + 'static, place: Option<Place>) {
        let stand_in = self.show_loading(PIPE_TITLE.into(), Rope::new(), Format::default());
        let (limit, post) = (self.settings.max_file_size, Arc::clone(&self.post));
        let show_start = move |start: &[u8]| {
            let Ok((text, format)) = load::read_start(start, Reading::Detect) else { return };
            post(Event::Preview(Box::new(move |editor| {
                editor
                    .documents
                    .entry(stand_in)
                    .and_modify(|document| document.buffer = Buffer::new(text, format));
            })));
        };
        self.foreground(
            "Reading",
            None,
            move |progress| drain(source, limit, progress, show_start),
            move |editor, (loaded, error)| {
                let mut document = Document::new(None, loaded.text, loaded.format);
                (document.title, document.locked) = (PIPE_TITLE.into(), editor.readonly);
                let id = editor.add_document(document);
                editor.end_loading(Some(stand_in), Some(id));
                place.into_iter().for_each(|place| editor.go_to(place));
                if let Some(error) = error {
                    editor.fail(format!("Only the start of standard input was read: {error}"));
                }
            },
        );
    }

    pub(in crate::editor) fn is_reading_pipe(&self) -> bool {
        self.document().stage == Stage::Loading && self.document().title == PIPE_TITLE
    }

    /// The names to watch for changes from outside: each file, and the link it was opened through.
    pub fn watched_paths(&self) -> Vec<PathBuf> {
        let names = |document: &Document| [document.real_path.clone(), document.link.clone()];
        self.documents.values().flat_map(names).flatten().collect()
    }
}

/// A read from a pipe can block for ever, so it happens on a thread that nobody waits for.
fn drain(
    source: impl Read + Send + 'static,
    limit: ByteSize,
    progress: &Progress,
    show_start: impl Fn(&[u8]),
) -> (Loaded, Option<OpenError>) {
    const SHOWN_BYTES: usize = 16 << 10;
    let (sender, blocks) = sync_channel::<io::Result<Vec<u8>>>(4);
    std::thread::spawn(move || {
        if let Err(error) =
            load::for_each_block(source, |block| io::Result::Ok(sender.send(Ok(block.to_vec())).is_ok()))
        {
            let _ = sender.send(Err(error));
        }
    });
    let (mut loader, mut start, mut error) = (Loader::new(Reading::Detect, limit), Vec::new(), None);
    while error.is_none() && !progress.is_stopped() {
        match blocks.recv_timeout(Duration::from_millis(50)) {
            Ok(Ok(block)) => {
                if start.len() < SHOWN_BYTES {
                    start.extend_from_slice(&block);
                    show_start(&start);
                }
                error = loader.push(&block).map(|done| progress.reach(done as usize)).err();
            }
            Ok(Err(cause)) => error = Some(cause.into()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    (loader.finish(), error)
}
