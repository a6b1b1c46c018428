//! One buffer in a journal whose editor is gone, and what its records come to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use ropey::Rope;

use super::listing;
use super::name::{buffer_token, token_of};
use super::record::{Record, Replacement, TextHash};
use crate::text::save::{backup_paths, put_back, temporary_path};
use crate::text::{ByteSize, Edit, Format, Reading, RopeExt, encode_all, load};

pub struct LostBuffer {
    /// With every link followed.
    pub path: Option<PathBuf>,
    pub(super) journal: PathBuf,
    pub(super) number: usize,
    /// Since it was last saved.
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

/// A text that recovery has found, and the record from which the edits apply to it.
struct Start {
    index: usize,
    text: Rope,
    format: Format,
    follows_file: bool,
}

impl LostBuffer {
    /// Gives each buffer that was still open its own records.
    pub(super) fn sort_out(journal: &Path, records: Vec<Record>) -> Vec<Self> {
        let mut buffers = BTreeMap::new();
        let mut number = 0;
        for record in records {
            let new = || Self { path: None, journal: journal.into(), number, records: Vec::new() };
            match record {
                Record::Buffer(next) => number = next,
                Record::Path(path) => buffers.entry(number).or_insert_with(new).path = path,
                Record::Saved => buffers.entry(number).or_insert_with(new).records.clear(),
                Record::Closed => drop(buffers.remove(&number)),
                Record::BeginGroup | Record::EndGroup => {}
                change => buffers.entry(number).or_insert_with(new).records.push(change),
            }
        }
        buffers.into_values().collect()
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        for record in
            [Record::Buffer(self.number), Record::Path(self.path.clone())].iter().chain(&self.records)
        {
            record.write(out);
        }
    }

    pub(super) fn has_records(&self) -> bool {
        !self.records.is_empty()
    }

    fn token(&self) -> String {
        buffer_token(token_of(&self.journal), self.number)
    }

    fn backups(&self) -> Vec<PathBuf> {
        self.path
            .as_ref()
            .map_or_else(Vec::new, |file| backup_paths(file, &self.token(), self.journal.parent()))
    }

    /// Whether its editor ended while writing the file in place.
    pub fn has_backup(&self) -> bool {
        self.backups().iter().any(|backup| backup.exists())
    }

    /// Removes what an interrupted save left lying about.
    pub(super) fn remove_leftovers(&self) {
        let temporary = self.path.as_ref().map(|file| temporary_path(file, &self.token()));
        for path in self.backups().iter().chain(&temporary) {
            let _ = fs::remove_file(path);
        }
    }

    /// If a save in place has left the file half written, puts its old contents back. A file that holds a byte which
    /// neither version has there is someone else's work, and is left alone.
    pub fn mend_file(&self) -> io::Result<()> {
        let Some(file) = &self.path else { return Ok(()) };
        for backup in self.backups().iter().filter(|backup| backup.exists()) {
            // The editor may have ended while making the backup, so that counts only if it is a version that we know.
            let Some((old_text, old_format)) = self.known_version_in(backup) else { continue };
            let Recovered::Text { text, format, .. } = self.recover(&old_text, old_format) else { continue };
            let Ok(now) = fs::read(file) else { continue };
            let versions = [fs::read(backup)?, encode_all(&text, format)];
            let is_from_a_version = |(at, byte)| versions.iter().any(|version| version.get(at) == Some(byte));
            if !versions.contains(&now) && now.iter().enumerate().all(is_from_a_version) {
                return put_back(file, backup);
            }
        }
        Ok(())
    }

    fn known_version_in(&self, path: &Path) -> Option<(Rope, Format)> {
        self.records.iter().find_map(|record| match *record {
            Record::Checkpoint(hash, format) => Some((read_if(path, hash, format)?, format)),
            _ => None,
        })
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
                Record::Snapshot(ref text, format) => {
                    let is_current = |record: &Record| matches!(*record, Record::Checkpoint(hash, _) if hash == current_hash);
                    return start(text.clone(), format, self.records[..index].iter().any(is_current));
                }
                Record::Checkpoint(hash, format) if hash == current_hash => {
                    return start(current.clone(), format, true);
                }
                Record::Checkpoint(hash, format) => {
                    // The file may have been read in another encoding, or torn by a save in place.
                    let mut sources = self.path.clone().into_iter().chain(self.backups());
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
