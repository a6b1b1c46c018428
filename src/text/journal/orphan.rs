//! Finds journals whose editors are gone, and works out what they hold.

use std::fs::{self, File, TryLockError};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ropey::Rope;

use super::record::{Record, Replacement, TextHash};
use super::{EXTENSION, key, listing};
use crate::platform;
use crate::text::save::{backup_paths, temporary_path};
use crate::text::{ByteSize, Format, Reading, RopeExt, edit, load};

/// The other journals of a file.
#[derive(Default)]
pub struct Survey {
    /// The newest first.
    pub orphans: Vec<Orphan>,
    /// The process number of a living editor that has the file open.
    pub open_in: Option<u32>,
    /// Journals in a format that this release does not know. They are left alone.
    pub unreadable: Vec<PathBuf>,
}

/// A journal left behind, locked so that only one editor offers it.
pub struct Orphan {
    path: PathBuf,
    file: File,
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
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if !token(&path).starts_with(prefix) || path.extension().is_none_or(|found| found != EXTENSION) {
            continue;
        }
        let Ok(mut file) = File::options().read(true).write(true).open(&path) else { continue };
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            let process = token(&path).rsplit('-').next().and_then(|number| number.parse().ok());
            survey.open_in = process.filter(|&process| process != std::process::id()).or(survey.open_in);
            continue;
        }
        let mut bytes = Vec::new();
        match file.read_to_end(&mut bytes).ok().and_then(|_| Record::read_all(&bytes)) {
            Some(records) if records.len() <= 1 => Orphan { path, file, records }.discard(),
            Some(records) => survey.orphans.push(Orphan { path, file, records }),
            None => survey.unreadable.push(path),
        }
    }
    survey.orphans.sort_by_key(Orphan::age);
    survey
}

fn token(journal: &Path) -> &str {
    journal.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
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
            .map_or_else(Vec::new, |file| backup_paths(&file, token(&self.path), self.path.parent()))
    }

    /// Whether its editor ended while writing the file in place.
    pub fn has_backup(&self) -> bool {
        self.backups().iter().any(|backup| backup.exists())
    }

    /// Replays the journal from the latest point whose text is known. `current` is what the file holds.
    pub fn recover(&self, current: &Rope, current_format: Format) -> Recovered {
        let current_hash = TextHash::of(current);
        let read_if = |path: &Path, wanted: TextHash, format| {
            let (file, _) = load::open(path, ByteSize::UNLIMITED).ok()?;
            let loaded = load::read(file, Reading::Exactly(format), ByteSize::UNLIMITED, |_| true).ok()??;
            (TextHash::of(&loaded.text) == wanted).then_some(loaded.text)
        };
        let start = self.records.iter().enumerate().rev().find_map(|(index, record)| match *record {
            Record::Snapshot(ref text, format) => Some((index, text.clone(), format, false)),
            Record::Checkpoint(hash, format) if hash == current_hash => {
                Some((index, current.clone(), format, true))
            }
            Record::Checkpoint(hash, format) => {
                // The file may have been read in another encoding, or torn by a save in place.
                let mut sources = self.file_path().into_iter().chain(self.backups());
                let found = sources.find_map(|path| read_if(&path, hash, format));
                let empty = || (hash == TextHash::of(&Rope::new())).then(Rope::new);
                found
                    .map(|text| (index, text, format, true))
                    .or_else(|| Some((index, empty()?, format, false)))
            }
            _ => None,
        });
        let Some((index, mut text, mut format, follows_file)) = start else {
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

    /// Deletes the journal, and whatever an interrupted save left beside it.
    pub fn discard(self) {
        let temporary = self.file_path().map(|file| temporary_path(&file, token(&self.path)));
        for path in self.backups().iter().chain(&temporary).chain([&self.path]) {
            let _ = fs::remove_file(path);
        }
    }
}

/// Applies an edit if it fits the text.
fn apply(replacements: &[Replacement], text: &mut Rope) -> bool {
    let ends =
        || replacements.iter().flat_map(|replacement| [replacement.range.start, replacement.range.end]);
    let fits = ends().is_sorted() && ends().all(|at| text.floor_char(at) == at);
    if fits {
        replacements.iter().rev().for_each(|r| edit::replace(text, r.range.clone(), &r.text));
    }
    fits
}
