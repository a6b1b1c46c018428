//! The names of journals: `TIME-PROCESS.COPY.journal`, or in version 1 `HASH-TIME-PROCESS.journal`.
//!
//! All before the first dot is the token. A journal is never rewritten in place, but as a copy with the next number.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub const EXTENSION: &str = "journal";

/// A name that no other editor, now or later, will choose.
pub fn unique_token() -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{:x}-{}", now.as_nanos(), std::process::id())
}

/// The one buffer of a version 1 journal has the number 0, and the journal's own token.
pub fn buffer_token(journal_token: &str, number: usize) -> String {
    if number == 0 { journal_token.into() } else { format!("{journal_token}-{number}") }
}

fn name_parts(journal: &Path) -> impl Iterator<Item = &str> {
    journal.file_name().and_then(|name| name.to_str()).unwrap_or_default().split('.')
}

pub fn token_of(journal: &Path) -> &str {
    name_parts(journal).next().unwrap_or_default()
}

/// The process that made the journal.
pub fn process_of(journal: &Path) -> Option<u32> {
    token_of(journal).rsplit('-').next()?.parse().ok()
}

/// The name for the next copy of a journal, or for the first if `journal` is only its token.
pub fn next_copy(journal: &Path) -> PathBuf {
    let copy: u64 = name_parts(journal).nth(1).and_then(|number| number.parse().ok()).unwrap_or(0);
    journal.with_file_name(format!("{}.{}.{EXTENSION}", token_of(journal), copy.wrapping_add(1)))
}
