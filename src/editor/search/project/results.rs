//! The matches that a search of the project has brought so far, and which of them the user has left out.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::scan::{Batch, FileHits, Hit, MOST_HITS};
use crate::text::counted;

#[derive(Default)]
pub struct Results {
    pub files: Vec<FileHits>,
    /// For each file, how many matches come before its first.
    starts: Vec<usize>,
    pub count: usize,
    pub is_cut_short: bool,
    unsearched: usize,
}

/// Matches that are not to be replaced, by file and position. They stay so when only the replacement changes.
#[derive(Default)]
pub struct LeftOut(BTreeSet<(PathBuf, usize)>);

impl LeftOut {
    pub fn has(&self, file: &FileHits, hit: &Hit) -> bool {
        !self.0.is_empty() && self.0.contains(&(file.path.clone(), hit.range.start))
    }

    pub fn toggle(&mut self, file: &FileHits, hit: &Hit) {
        let key = (file.path.clone(), hit.range.start);
        if !self.0.remove(&key) {
            self.0.insert(key);
        }
    }
}

impl Results {
    pub fn add(&mut self, batch: Batch) {
        for file in batch.files {
            self.starts.push(self.count);
            self.count += file.hits.len();
            self.files.push(file);
        }
        self.unsearched += batch.unsearched;
        self.is_cut_short |= batch.is_cut_short;
    }

    pub fn get(&self, index: usize) -> Option<(&FileHits, &Hit)> {
        let file = self.starts.partition_point(|&start| start <= index).checked_sub(1)?;
        Some((&self.files[file], self.files[file].hits.get(index - self.starts[file])?))
    }

    pub fn summary(&self) -> String {
        let mut summary = match self.count {
            0 => "No matches".into(),
            _ if self.is_cut_short => format!("The first {MOST_HITS} matches"),
            count => describe(count, self.files.len()),
        };
        if self.unsearched > 0 {
            summary += &format!("; {} too large or unreadable", self.unsearched);
        }
        summary
    }
}

/// "12 matches in 3 files".
pub fn describe(matches: usize, files: usize) -> String {
    format!("{matches} match{} in {}", if matches == 1 { "" } else { "es" }, counted(files, "file"))
}
