//! The matches that a search of the project has brought so far.

use super::scan::{Batch, FileHits, Hit, Skipped};
use crate::text::{counted, printable_path, some_names};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Ending {
    /// Or it has not ended yet.
    #[default]
    Whole,
    AtLimit,
    Stopped,
}

#[derive(Default)]
pub struct Results {
    pub files: Vec<FileHits>,
    /// For each file, how many matches come before its first.
    starts: Vec<usize>,
    pub count: usize,
    pub ending: Ending,
    pub skipped: Vec<Skipped>,
}

impl Results {
    pub fn add(&mut self, batch: Batch) {
        for file in batch.files {
            self.starts.push(self.count);
            self.count += file.hits.len();
            self.files.push(file);
        }
        self.skipped.extend(batch.skipped);
        if batch.is_at_limit {
            self.ending = Ending::AtLimit;
        }
    }

    pub fn get(&self, index: usize) -> Option<(&FileHits, &Hit)> {
        let file = self.starts.partition_point(|&start| start <= index).checked_sub(1)?;
        Some((&self.files[file], self.files[file].hits.get(index - self.starts[file])?))
    }

    pub fn summary(&self) -> String {
        let found = describe(self.count, self.files.len());
        let mut summary = match self.ending {
            Ending::Stopped => format!("Stopped after {found}"),
            Ending::AtLimit => format!("The first {found}"),
            Ending::Whole if self.count == 0 => "No matches".into(),
            Ending::Whole => found,
        };
        // Every project has pictures, and nobody expects those to be searched.
        let surprises: Vec<_> = self.skipped.iter().filter(|file| file.cause.is_some()).collect();
        if !surprises.is_empty() {
            let names = some_names(surprises.into_iter().map(|file| printable_path(&file.path)));
            summary += &format!("; skipped {names}");
        }
        summary
    }
}

/// "12 matches in 3 files".
pub fn describe(matches: usize, files: usize) -> String {
    format!("{matches} match{} in {}", if matches == 1 { "" } else { "es" }, counted(files, "file"))
}
