//! The state of a project that has been accepted, so that a check fails only on the copies made since.

mod counts;
mod fingerprint;
mod snapshot;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use counts::Counts;
use data_encoding::BASE64;
pub(super) use fingerprint::Fingerprint;
use fingerprint::HASH_BYTES;
use serde::{Deserialize, Serialize};
pub(crate) use snapshot::Snapshot;
pub(super) use snapshot::{NewLines, Present, Project};

use crate::project::git::{self, Committed, PastEntry};
use crate::text;

const VERSION: u32 = 2;

#[derive(Clone, Debug)]
pub(crate) enum Baseline {
    Counts(Counts),
    Snapshot(Snapshot),
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Version1 {
    /// By hash, in eight hexadecimal digits.
    counts: BTreeMap<String, usize>,
}

#[derive(Deserialize, Serialize)]
struct Version2 {
    version: u32,
    /// The hashes of each file, most significant byte first, in base64.
    files: BTreeMap<String, String>,
}

fn malformed(cause: impl std::fmt::Display) -> String {
    format!("it is not a baseline: {cause}")
}

impl Baseline {
    /// Reads the baseline at `path`, for a search of `paths`.
    pub fn read(path: &Path, paths: &[PathBuf], max_file_size: u64) -> Result<Self, String> {
        let bytes = fs::read(path).map_err(|error| text::load::describe(&error))?;
        let mut counts = match Self::parse(&bytes)? {
            Self::Counts(counts) => counts,
            snapshot => return Ok(snapshot),
        };
        // Version 1 holds only the copies that its writer could find, and this release finds more. The time at which
        // it was written tells those from new ones.
        let has_same_counts = |committed: &Committed| matches!(Self::parse(&committed.contents), Ok(Self::Counts(old)) if old.by_hash == counts.by_hash);
        match git::last_committed(path).filter(has_same_counts) {
            // A checkout gives every file the same time, so only the history can tell.
            Some(Committed { commit, .. }) => {
                let past = commit.and_then(|commit| Self::since(&commit, paths, max_file_size).ok());
                Ok(past.unwrap_or(Self::Counts(counts)))
            }
            None => {
                counts.written = fs::metadata(path).and_then(|metadata| metadata.modified()).ok();
                Ok(Self::Counts(counts))
            }
        }
    }

    /// Whether it may take an old copy for a new one.
    pub fn guesses(&self) -> bool {
        matches!(self, Self::Counts(_))
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        // A Windows editor or shell may have saved it again, with a byte-order mark or in UTF-16.
        let json = text::decode(bytes);
        match serde_json::from_str::<Header>(&json).map_err(malformed)?.version {
            1 => Self::from_version_1(serde_json::from_str(&json).map_err(malformed)?),
            2 => Self::from_version_2(serde_json::from_str(&json).map_err(malformed)?),
            other => Err(format!("it has version {other}, and this undula reads versions 1 and {VERSION}")),
        }
    }

    fn from_version_1(stored: Version1) -> Result<Self, String> {
        let mut counts = Counts::default();
        for (key, count) in stored.counts {
            let hash = u32::from_str_radix(&key, 16).map_err(|_| malformed(format!("`{key}` is no hash")))?;
            counts.by_hash.insert(hash, count);
        }
        Ok(Self::Counts(counts))
    }

    fn from_version_2(stored: Version2) -> Result<Self, String> {
        let mut snapshot = Snapshot::default();
        for (name, letters) in stored.files {
            let bytes = BASE64.decode(letters.as_bytes()).ok().filter(|bytes| bytes.len() % HASH_BYTES == 0);
            let bytes = bytes.ok_or_else(|| malformed(format!("the hashes of {name} are damaged")))?;
            let (hashes, _) = bytes.as_chunks::<HASH_BYTES>();
            snapshot
                .files
                .insert(name, hashes.iter().map(|&[a, b, c]| u32::from_be_bytes([0, a, b, c])).collect());
        }
        Ok(Self::Snapshot(snapshot))
    }

    /// The files at `paths` as git had them where the present branch left `revision`.
    pub fn since(revision: &str, paths: &[PathBuf], max_file_size: u64) -> Result<Self, String> {
        let project = Project::around(paths);
        let mut snapshot = Snapshot::default();
        // The search reports a path that cannot be read.
        for real in paths.iter().filter_map(|path| path.canonicalize().ok()) {
            git::for_each_past_entry(&real, revision, max_file_size, |path, entry| {
                let name = project.name_of_real(path);
                match entry {
                    PastEntry::File(bytes) if text::looks_binary(bytes) => {}
                    PastEntry::File(bytes) => {
                        snapshot.files.insert(name, Fingerprint::of(&text::decode(bytes)).hashes);
                    }
                    PastEntry::Submodule => snapshot.unknown.push(name),
                }
            })?;
        }
        Ok(Self::Snapshot(snapshot))
    }
}

impl Snapshot {
    /// One file a line, in order, so that two branches' changes to it merge.
    pub fn to_json(&self) -> String {
        let encoded = |(name, hashes): (&String, &Vec<u32>)| {
            let bytes: Vec<u8> =
                hashes.iter().flat_map(|hash| hash.to_be_bytes().into_iter().skip(1)).collect();
            (name.clone(), BASE64.encode(&bytes))
        };
        let stored = Version2 { version: VERSION, files: self.files.iter().map(encoded).collect() };
        serde_json::to_string_pretty(&stored).expect("strings and numbers serialize") + "\n"
    }
}
