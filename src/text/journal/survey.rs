//! Looks through the recovery folder: which files other editors have open, and what the ones that died left unsaved.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use foldhash::HashMap;

use super::file::JournalFile;
use super::lost::LostBuffer;
use super::name::{EXTENSION, next_copy, process_of};
use super::record::{Depth, Record};
use crate::platform;

#[derive(Default)]
pub struct Survey {
    /// The newest first.
    pub orphans: Vec<Orphan>,
    /// The files that other living editors have open, each with the number of such a process.
    pub open_elsewhere: HashMap<PathBuf, u32>,
    /// Journals in a format that this release does not know. They are left alone.
    pub unreadable: Vec<PathBuf>,
    /// What could not be read at all, and so may hold edits: a journal, or their folder.
    pub failures: Vec<(PathBuf, io::Error)>,
}

/// All that one editor left unsaved. It is not locked: two editors that both recover it lose nothing.
pub struct Orphan {
    /// As a rule there is one. Version 1 had one for each buffer.
    journals: Vec<PathBuf>,
    /// The files that have edits; `None` stands for a buffer without a name.
    pub files: Vec<Option<PathBuf>>,
    written: SystemTime,
}

pub fn survey(folder: &Path) -> Survey {
    let mut survey = Survey::default();
    let mut by_process = BTreeMap::<Option<u32>, Orphan>::new();
    let listed = fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
    let entries = listed.unwrap_or_else(|error| {
        survey.failures.push((folder.into(), error));
        Vec::new()
    });
    for path in entries.iter().map(|entry| entry.path()) {
        if path.extension() != Some(EXTENSION.as_ref()) {
            continue;
        }
        match survey.look_at(&path) {
            Ok(Some((orphan, true))) => match by_process.get_mut(&process_of(&path)) {
                Some(of_same_editor) => of_same_editor.absorb(orphan),
                None => _ = by_process.insert(process_of(&path), orphan),
            },
            Ok(Some((orphan, false))) => survey.orphans.push(orphan),
            Ok(None) => {}
            Err(error) => survey.failures.push((path, error)),
        }
    }
    // What is not there, or has just been taken by another editor, holds nothing.
    survey
        .failures
        .retain(|(_, error)| !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory));
    survey.orphans.extend(by_process.into_values());
    survey.orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.written));
    survey
}

impl Survey {
    /// Returns what a dead editor's journal holds, and whether that is of version 1 and so only a part.
    fn look_at(&mut self, path: &Path) -> io::Result<Option<(Orphan, bool)>> {
        let process = process_of(path);
        let is_alive = platform::is_locked(path, process)?;
        if is_alive && process == Some(std::process::id()) {
            return Ok(None);
        }
        let Some(mut buffers) = read(path, Depth::Outline)? else {
            self.unreadable.extend((!is_alive).then(|| path.to_owned()));
            return Ok(None);
        };
        if is_alive {
            self.open_elsewhere.extend(buffers.into_iter().filter_map(|buffer| buffer.path.zip(process)));
            return Ok(None);
        }
        buffers.retain(LostBuffer::has_records);
        let Some(first) = buffers.first() else {
            let _ = fs::remove_file(path);
            return Ok(None);
        };
        let is_version_1 = first.number == 0;
        let orphan = Orphan {
            journals: vec![path.into()],
            files: buffers.into_iter().map(|buffer| buffer.path).collect(),
            written: fs::metadata(path)?.modified().unwrap_or(SystemTime::UNIX_EPOCH),
        };
        Ok(Some((orphan, is_version_1)))
    }
}

/// `None` if the journal is of a version that we do not know.
fn read(journal: &Path, depth: Depth) -> io::Result<Option<Vec<LostBuffer>>> {
    let records = Record::read_all(File::open(journal)?, depth)?;
    Ok(records.map(|records| LostBuffer::sort_out(journal, records)))
}

impl Orphan {
    fn absorb(&mut self, other: Self) {
        self.journals.extend(other.journals);
        self.files.extend(other.files);
        self.written = self.written.max(other.written);
    }

    /// How long ago it was last written.
    pub fn age(&self) -> Duration {
        self.written.elapsed().unwrap_or_default()
    }

    pub fn read(&self) -> io::Result<Vec<LostBuffer>> {
        let mut buffers = Vec::new();
        for journal in &self.journals {
            buffers
                .extend(read(journal, Depth::Whole)?.into_iter().flatten().filter(LostBuffer::has_records));
        }
        Ok(buffers)
    }

    /// Deletes the buffers that are `done` with from the disk, and keeps those that are `left`, which are all the others.
    pub fn forget(&mut self, done: &[LostBuffer], left: &[LostBuffer]) {
        done.iter().for_each(LostBuffer::remove_leftovers);
        let mut kept = Vec::new();
        for journal in std::mem::take(&mut self.journals) {
            let is_in_it = |buffer: &&LostBuffer| buffer.journal == journal;
            let left: Vec<_> = left.iter().filter(is_in_it).collect();
            if left.is_empty() {
                let _ = fs::remove_file(journal);
            } else if done.iter().any(|buffer| is_in_it(&buffer)) {
                // If this fails, some edits are offered twice, which loses nothing.
                kept.push(self.copy(&journal, &left).unwrap_or(journal));
            } else {
                kept.push(journal);
            }
        }
        self.journals = kept;
    }

    /// Replaces `journal` by a copy that has only `buffers`, and returns its path.
    fn copy(&self, journal: &Path, buffers: &[&LostBuffer]) -> io::Result<PathBuf> {
        let mut records = Vec::new();
        for buffer in buffers {
            buffer.write(&mut records);
        }
        let path = next_copy(journal);
        let mut copy = JournalFile::create(&path)?;
        if let Err(error) = copy.append(&records, true) {
            copy.remove();
            return Err(error);
        }
        drop(copy);
        // The edits are no younger for having been copied.
        let _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(self.written));
        let _ = fs::remove_file(journal);
        Ok(path)
    }
}
