//! The names of journals: `HASH-TIME-PROCESS.journal`. All but the extension is the journal's token.

use std::path::Path;
use std::time::SystemTime;

use xxhash_rust::xxh3::xxh3_64;

pub const EXTENSION: &str = "journal";

/// The start of the names of all journals of one file. `path` has had its links followed.
pub fn key(path: Option<&Path>) -> String {
    format!("{:016x}-", xxh3_64(path_bytes(path)))
}

pub fn path_bytes(path: Option<&Path>) -> &[u8] {
    path.map_or(&[], |path| path.as_os_str().as_encoded_bytes())
}

/// A name that no other editor, now or later, will choose.
pub fn unique_token(path: Option<&Path>) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}{:x}-{}", key(path), now.as_nanos(), std::process::id())
}

pub fn token_of(journal: &Path) -> &str {
    journal.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

/// The process that made the journal.
pub fn process_of(journal: &Path) -> Option<u32> {
    token_of(journal).rsplit('-').next()?.parse().ok()
}
