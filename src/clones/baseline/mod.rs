//! The state of a project that has been accepted, so that a check fails only on the copies made since.

mod counts;
mod fingerprint;
mod history;
mod left_behind;
mod snapshot;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use counts::Counts;
use data_encoding::BASE64;
use fingerprint::HASH_BYTES;
pub(super) use history::History;
use serde::{Deserialize, Serialize};
pub(crate) use snapshot::Snapshot;
pub(super) use snapshot::{Names, NewTokens, Present};

use crate::project::{Past, Repository};
use crate::text::{self, ByteSize};

const VERSION: u32 = 2;

#[derive(Clone, Debug)]
pub(crate) enum Baseline {
    Counts(Counts),
    Snapshot(Snapshot),
    Commit(Past),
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
    /// The baseline of a million lines has about 4 MiB.
    pub const LARGEST: ByteSize = ByteSize(256 << 20);

    /// The baseline that was read from `path`, for a search of `paths`.
    pub fn of(bytes: &[u8], path: &Path, paths: &[PathBuf], max_file_size: u64) -> Result<Self, String> {
        let mut counts = match Self::parse(bytes)? {
            Self::Counts(counts) => counts,
            snapshot => return Ok(snapshot),
        };
        // Version 1 holds only the copies that its writer could find, and this release finds more. The time at which
        // it was written tells those from new ones.
        let real = path.canonicalize().unwrap_or_default();
        let is_committed = |repository: &Repository| {
            let old =
                repository.file_at("HEAD", &real, Self::LARGEST).and_then(|file| Self::parse(&file.bytes));
            matches!(old, Ok(Self::Counts(old)) if old.by_hash == counts.by_hash)
        };
        if let Some(repository) = Repository::around(&real).filter(is_committed) {
            // A checkout gives every file the same time, so only the history can tell.
            let commit = repository.last_commit_of(&real);
            let past = commit.and_then(|commit| Self::since(&commit, paths, max_file_size).ok());
            return Ok(past.unwrap_or(Self::Counts(counts)));
        }
        counts.written = fs::metadata(path).and_then(|metadata| metadata.modified()).ok();
        Ok(Self::Counts(counts))
    }

    /// What the user should know of it, if it may take an old copy for a new one.
    pub fn caveat(&self) -> Option<&'static str> {
        match self {
            Self::Counts(_) => Some(
                "The baseline has version 1, so which copies are new is a guess. Renew it with --write-baseline.",
            ),
            Self::Commit(past) if past.lacks_fork_point => Some(
                "git finds no merge base with that commit, so the commit itself was compared, and its own changes may \
                 be blamed on this branch. If the clone is shallow, fetch more of its history.",
            ),
            _ => None,
        }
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
        // The search reports a path that cannot be read.
        let places: Vec<_> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        Past::read(revision, &places, ByteSize(max_file_size)).map(Self::Commit)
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
