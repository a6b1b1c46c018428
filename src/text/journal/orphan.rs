//! Finds journals whose editors are gone, and works out what they hold.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ropey::Rope;

use super::listing;
use super::lockable::Lockable;
use super::name::{EXTENSION, key, process_of, token_of};
use super::record::{Record, Replacement, TextHash};
use crate::platform;
use crate::text::save::{backup_paths, temporary_path};
use crate::text::{ByteSize, Edit, Format, Reading, RopeExt, load};

/// The other journals of a file.
#[derive(Default)]
pub struct Survey {
    /// The newest first.
    pub orphans: Vec<Orphan>,
    /// The process number of a living editor that has the file open.
    pub open_in: Option<u32>,
    /// Journals in a format that this release does not know. They are left alone.
    pub unreadable: Vec<PathBuf>,
    /// What could not be read at all, and so may hold edits: a journal, or their folder.
    pub failures: Vec<(PathBuf, io::Error)>,
}

/// A journal left behind, locked so that only one editor offers it.
pub struct Orphan {
    path: PathBuf,
    file: Lockable,
    records: Vec<Record>,
}

pub enum Recovered {
    /// The journal adds nothing to the file.
    Nothing,
    /// The buffer as it was. `follows_file` is false if it was not made from what the file holds now.
    Text { text: Rope, format: Format, follows_file: bool },
    /// The text that the edits applied to is gone, so they are written out for a person to read.
    Listing(String),
}

pub fn survey(folder: &Path, path: Option<&Path>) -> Survey {
    survey_named(folder, &key(path))
}

/// The files that have edits waiting; `None` stands for buffers without a name.
pub fn waiting_paths(folder: &Path) -> Vec<Option<PathBuf>> {
    let mut paths: Vec<_> = survey_named(folder, "").orphans.iter().map(Orphan::file_path).collect();
    paths.sort();
    paths.dedup();
    paths
}

fn survey_named(folder: &Path, prefix: &str) -> Survey {
    let mut survey = Survey::default();
    let entries = fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
    match entries {
        Ok(entries) => {
            for path in entries.iter().map(|entry| entry.path()) {
                let is_wanted =
                    token_of(&path).starts_with(prefix) && path.extension() == Some(EXTENSION.as_ref());
                if is_wanted && let Err(error) = survey.look_at(&path) {
                    survey.failures.push((path, error));
                }
            }
        }
        Err(error) => survey.failures.push((folder.into(), error)),
    }
    // What is not there, or has just been taken by another editor, holds nothing.
    survey
        .failures
        .retain(|(_, error)| !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory));
    survey.orphans.sort_by_key(Orphan::age);
    survey
}

impl Survey {
    fn look_at(&mut self, path: &Path) -> io::Result<()> {
        let process = process_of(path);
        // This is asked before we open the file ourselves, since the process may be our own.
        let metadata = fs::metadata(path)?;
        let is_held = process.and_then(|process| platform::has_open(process, &metadata));
        // NFS locks only a file that is open for writing. Where it cannot be, reading it is still worth while.
        let opened = File::options().read(true).write(true).open(path).or_else(|_| File::open(path));
        let mut file = Lockable(opened?);
        let is_alive = match file.try_lock() {
            // The owner may have failed to get the lock that we got.
            Ok(()) => is_held == Some(true),
            Err(TryLockError::WouldBlock) => true,
            Err(TryLockError::Error(_)) => is_held != Some(false),
        };
        if is_alive {
            if process != Some(std::process::id()) {
                self.open_in = process.or(self.open_in);
            }
            return Ok(());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        match Record::read_all(&bytes) {
            // It holds no more than its file's name.
            Some(records) if records.len() <= 1 => Orphan { path: path.into(), file, records }.discard(),
            Some(records) => self.orphans.push(Orphan { path: path.into(), file, records }),
            None => self.unreadable.push(path.into()),
        }
        Ok(())
    }
}

/// A text that recovery has found, and the record from which the edits apply to it.
struct Start {
    index: usize,
    text: Rope,
    format: Format,
    follows_file: bool,
}

impl Orphan {
    /// How long ago it was last written.
    pub fn age(&self) -> Duration {
        let written = self.file.metadata().and_then(|metadata| metadata.modified());
        written.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
    }

    fn file_path(&self) -> Option<PathBuf> {
        match self.records.first()? {
            Record::Path(bytes) if !bytes.is_empty() => Some(platform::path_from_bytes(bytes)),
            _ => None,
        }
    }

    fn backups(&self) -> Vec<PathBuf> {
        self.file_path()
            .map_or_else(Vec::new, |file| backup_paths(&file, token_of(&self.path), self.path.parent()))
    }

    /// Whether its editor ended while writing the file in place.
    pub fn has_backup(&self) -> bool {
        self.backups().iter().any(|backup| backup.exists())
    }

    /// Replays the journal from the latest point whose text is known. `current` is what the file holds.
    pub fn recover(&self, current: &Rope, current_format: Format) -> Recovered {
        let Some(Start { index, mut text, mut format, follows_file }) = self.latest_start(current) else {
            return listing::of(&self.records).map_or(Recovered::Nothing, Recovered::Listing);
        };
        for record in &self.records[index..] {
            match record {
                Record::Edit(replacements) if !apply(replacements, &mut text) => break,
                Record::Format(changed) => format = *changed,
                _ => {}
            }
        }
        if text == *current && (format == current_format || text.len_bytes() == 0) {
            return Recovered::Nothing;
        }
        Recovered::Text { text, format, follows_file }
    }

    fn latest_start(&self, current: &Rope) -> Option<Start> {
        let current_hash = TextHash::of(current);
        for (index, record) in self.records.iter().enumerate().rev() {
            let start = |text: Rope, format, follows_file| Some(Start { index, text, format, follows_file });
            match *record {
                Record::Snapshot(ref text, format) => return start(text.clone(), format, false),
                Record::Checkpoint(hash, format) if hash == current_hash => {
                    return start(current.clone(), format, true);
                }
                Record::Checkpoint(hash, format) => {
                    // The file may have been read in another encoding, or torn by a save in place.
                    let mut sources = self.file_path().into_iter().chain(self.backups());
                    if let Some(text) = sources.find_map(|path| read_if(&path, hash, format)) {
                        return start(text, format, true);
                    }
                    // A new file's text is known even if someone has made a file of that name since.
                    if hash == TextHash::of(&Rope::new()) {
                        return start(Rope::new(), format, false);
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// Deletes the journal, and whatever an interrupted save left beside it.
    pub fn discard(self) {
        let temporary = self.file_path().map(|file| temporary_path(&file, token_of(&self.path)));
        for path in self.backups().iter().chain(&temporary) {
            let _ = fs::remove_file(path);
        }
        // The lock is held to the last, unless the server refuses to remove a file that is open.
        if fs::remove_file(&self.path).is_err() {
            drop(self.file);
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// The text of the file at `path`, if it is the one that is `wanted`.
fn read_if(path: &Path, wanted: TextHash, format: Format) -> Option<Rope> {
    let (file, _) = load::open(path, ByteSize::UNLIMITED).ok()?;
    let loaded = load::read(file, Reading::Exactly(format), ByteSize::UNLIMITED, |_| true).ok()??;
    (TextHash::of(&loaded.text) == wanted).then_some(loaded.text)
}

/// Applies an edit if it fits the text.
fn apply(replacements: &[Replacement], text: &mut Rope) -> bool {
    let ends =
        || replacements.iter().flat_map(|replacement| [replacement.range.start, replacement.range.end]);
    let fits = ends().is_sorted() && ends().all(|at| text.floor_char(at) == at);
    if fits {
        let edit = Edit::new(
            text,
            replacements.iter().map(|replacement| (replacement.range.clone(), &replacement.text)),
        );
        edit.apply(text);
    }
    fits
}
