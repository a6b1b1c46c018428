//! The duplicates that a project has accepted, so that a check fails only on new ones.
//!
//! A baseline holds no paths and no line numbers, and not the groups either, whose ends shift when code near them
//! changes. It counts how often each sampled stretch of tokens occurs in duplicated code. Moving code, renaming a
//! file or deleting a copy raises no count; one more copy raises them all.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::search::winnow;
use super::token::{Token, spelling_hash};
use super::{Region, Report};

const VERSION: u32 = 1;
/// The tokens in a stretch, and how many neighbouring stretches share a sample. Part of the stored format.
const STRETCH: usize = 6;
const WINDOW: usize = 10;

/// A sampled stretch of a copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    hash: u32,
    file: u32,
    at: u32,
}

pub(super) fn marks(file: u32, tokens: &[Token], copy: Range<usize>) -> Box<[Mark]> {
    let stretches = tokens[copy.clone()].windows(STRETCH.min(copy.len()));
    let hashes: Vec<_> = stretches.map(|stretch| (spelling_hash(stretch) >> 32) as u32).collect();
    let mut marks = Vec::new();
    winnow(&hashes, WINDOW.min(hashes.len()), |at, hash| {
        marks.push(Mark { hash, file, at: (copy.start + at) as u32 })
    });
    marks.into()
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Baseline {
    version: u32,
    /// By hash, in eight hexadecimal digits.
    counts: BTreeMap<String, usize>,
}

fn key(hash: u32) -> String {
    format!("{hash:08x}")
}

impl Baseline {
    pub fn of(report: &Report) -> Self {
        let copies = report.groups.iter().flat_map(|group| &group.copies);
        let mut marks: Vec<_> = copies.flat_map(|copy| &copy.marks).collect();
        marks.sort_unstable();
        marks.dedup();
        let counts = marks.chunk_by(|a, b| a.hash == b.hash).map(|same| (key(same[0].hash), same.len()));
        Self { version: VERSION, counts: counts.collect() }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let bytes = fs::read(path).map_err(|error| crate::text::load::describe(&error))?;
        // A Windows editor or shell may have saved it again, with a byte-order mark or in UTF-16.
        let text = crate::text::decode(&bytes);
        let malformed = |error| format!("it is not a baseline: {error}");
        match serde_json::from_str::<Header>(&text).map_err(malformed)?.version {
            VERSION => serde_json::from_str(&text).map_err(malformed),
            other => Err(format!("it has version {other}, and this undula reads version {VERSION}")),
        }
    }

    /// One count a line, in order, so that two branches' changes to it merge.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("strings and numbers serialize") + "\n"
    }

    /// Takes the groups that have no new copy out of `report`.
    pub fn accept(&self, report: &mut Report) {
        let now = Self::of(report);
        let is_new = |copy: &Region| {
            let has_risen = |mark: &&Mark| now.counts.get(&key(mark.hash)) > self.counts.get(&key(mark.hash));
            let risen = copy.marks.iter().filter(has_risen).count();
            // Editing one line of an old copy makes a few new stretches too, but not a copy's worth of them.
            risen * 3 >= copy.marks.len() * 2 || risen * (WINDOW + 1) / 2 >= report.min_tokens.max(4 * WINDOW)
        };
        let before = report.groups.len();
        report.groups.retain(|group| group.copies.iter().any(is_new));
        report.accepted = before - report.groups.len();
    }
}
