//! The fingerprints of all of a project's files at one time, and what has been written since.
//!
//! This is version 2 of the baseline, and what `--since` builds from git. It knows nothing of groups, whose ends
//! shift when code near them changes, so code that nobody touched is never blamed.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::fingerprint::Fingerprint;
use crate::clones::groups::files::Files;
use crate::compare::{Budget, diff_within};
use crate::project::{Repository, work_tree_of};

/// Keeps the diff of a file that was rewritten to some tens of milliseconds.
const STEPS: u64 = 20_000_000;
/// Fewer pieces than this that go from one place are an edit, and not code that may have moved elsewhere.
const LEAST_MOVED_AWAY: usize = 5;
/// Fewer pieces than this are found among those that went only by chance.
const LEAST_MOVED_IN: usize = 3;
/// Fewer words than this between two changes are the same only by chance.
const LEAST_UNCHANGED: usize = 12;
/// An edit makes the pieces on both sides of it look new. These tokens allow for that.
const BLUR: usize = 24;

#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    /// The hashes of each file, by [`Names::of_real`].
    pub(super) files: BTreeMap<String, Vec<u32>>,
}

/// Names files the same from whichever folder the search is run.
pub(crate) struct Names {
    root: PathBuf,
}

impl Names {
    /// The work tree that holds the first of `paths`, or else the current folder.
    pub fn around(paths: &[PathBuf]) -> Self {
        let first = paths.first().and_then(|path| path.canonicalize().ok());
        let work_tree = first.as_deref().and_then(work_tree_of).map(Path::to_owned);
        Self { root: work_tree.or_else(|| Path::new(".").canonicalize().ok()).unwrap_or_default() }
    }

    pub(super) fn of_real(&self, real: &Path) -> String {
        let name = real.strip_prefix(&self.root).unwrap_or(real).to_string_lossy();
        name.replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// The files that are missing from the disk only because the checkout is sparse.
    fn not_checked_out(&self) -> HashSet<String> {
        let paths = Repository::around(&self.root).map(|repository| repository.left_out_of_checkout());
        paths.iter().flatten().map(|path| self.of_real(path)).collect()
    }
}

/// A file as it is now.
pub(crate) struct Present {
    name: String,
    /// Its number in the search.
    file: usize,
    fingerprint: Fingerprint,
}

impl Present {
    pub fn read_all(names: &Names, files: &Files) -> Vec<Self> {
        let read = |(file, path): (usize, &Arc<Path>)| {
            let real = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
            Self::read(names.of_real(&real), files, file)
        };
        files.paths.par_iter().enumerate().map(read).collect()
    }

    pub(super) fn read(name: String, files: &Files, file: usize) -> Self {
        // A skipped file has no tokens, and is not read now either.
        let has_tokens = !files.sources[file].tokens.is_empty();
        Self {
            name,
            file,
            fingerprint: if has_tokens { Fingerprint::of(&files.text(file)) } else { Fingerprint::default() },
        }
    }
}

/// What has happened to one file's pieces.
#[derive(Default)]
struct Difference {
    is_added: Vec<bool>,
    gone: Vec<u32>,
}

impl Difference {
    fn between(old: &[u32], new: &[u32]) -> Self {
        let mut difference = Self::default();
        if old == new {
            return difference;
        }
        difference.is_added = vec![false; new.len()];
        for hunk in diff_within(old, new, Budget::steps(STEPS)).hunks() {
            difference.is_added[hunk.new.clone()].fill(true);
            if hunk.old.len() >= LEAST_MOVED_AWAY {
                difference.gone.extend(&old[hunk.old.clone()]);
            }
        }
        difference
    }
}

/// The ranges of `flags` that are all `value`.
fn runs_of(flags: &[bool], value: bool) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in flags.chunk_by(|a, b| a == b) {
        if run[0] == value {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs
}

/// The pieces that have gone from their places, each of which can explain one that has appeared.
#[derive(Default)]
struct Departed(HashMap<u32, usize>);

impl Departed {
    fn add(&mut self, hashes: &[u32]) {
        for &hash in hashes {
            *self.0.entry(hash).or_default() += 1;
        }
    }

    fn take(&mut self, hash: u32) -> bool {
        let Some(count) = self.0.get_mut(&hash).filter(|count| **count > 0) else { return false };
        *count -= 1;
        true
    }

    /// Clears the flags of the pieces that only moved here.
    fn excuse(&mut self, hashes: &[u32], is_added: &mut [bool]) {
        let has_moved: Vec<_> = (0..is_added.len()).map(|at| is_added[at] && self.take(hashes[at])).collect();
        for run in runs_of(&has_moved, true) {
            if run.len() >= LEAST_MOVED_IN {
                is_added[run].fill(false);
            } else {
                self.add(&hashes[run]);
            }
        }
    }
}

impl Snapshot {
    pub fn of(files: Vec<Present>) -> Self {
        let with_text = files.into_iter().filter(|file| !file.fingerprint.hashes.is_empty());
        Self { files: with_text.map(|file| (file.name, file.fingerprint.hashes)).collect() }
    }

    /// For each of `files`, which of its tokens were written since the snapshot.
    pub fn new_tokens(&self, names: &Names, files: &[Present], all: &Files) -> Vec<NewTokens> {
        // A file that is merely not searched or not checked out has not gone, and nothing has moved out of it.
        let searched: HashSet<&str> = files.iter().map(|file| file.name.as_str()).collect();
        let not_checked_out = LazyCell::new(|| names.not_checked_out());
        let is_deleted = |name: &str| {
            !searched.contains(name) && !names.root.join(name).exists() && !not_checked_out.contains(name)
        };
        let mut deleted = HashMap::<&[u32], usize>::default();
        for (_, hashes) in self.files.iter().filter(|(name, _)| is_deleted(name)) {
            *deleted.entry(hashes).or_default() += 1;
        }
        let mut pasts = Vec::new();
        for file in files {
            let present = &file.fingerprint.hashes[..];
            pasts.push(if let Some(past) = self.files.get(&file.name) {
                past
            } else if let Some(renamed) = deleted.get_mut(present).filter(|count| **count > 0) {
                *renamed -= 1;
                present
            } else {
                &[]
            });
        }
        let compare = |(file, past): (&Present, &[u32])| Difference::between(past, &file.fingerprint.hashes);
        let mut differences: Vec<_> = files.par_iter().zip(pasts).map(compare).collect();

        let mut departed = Departed::default();
        for (hashes, count) in deleted {
            for _ in 0..count {
                departed.add(hashes);
            }
        }
        for difference in &differences {
            departed.add(&difference.gone);
        }
        // A file that was renamed and edited has first claim on its own pieces, before a copy of a part of it.
        let mut order: Vec<_> = (0..files.len()).collect();
        order.sort_by_cached_key(|&file| {
            Reverse(differences[file].is_added.iter().filter(|&&added| added).count())
        });
        for file in order {
            departed.excuse(&files[file].fingerprint.hashes, &mut differences[file].is_added);
        }
        let new_tokens =
            |(file, difference): (&Present, Difference)| NewTokens::of(file, difference.is_added, all);
        files.par_iter().zip(differences).map(new_tokens).collect()
    }
}

/// Whether each token of a file is new. Lines will not do, as a notebook may have all its cells and outputs on one.
/// Empty if none is.
#[derive(Clone, Default)]
pub(crate) struct NewTokens(Vec<bool>);

impl NewTokens {
    fn of(Present { file, fingerprint, .. }: &Present, mut is_added: Vec<bool>, all: &Files) -> Self {
        if !is_added.contains(&true) {
            return Self(Vec::new());
        }
        for kept in runs_of(&is_added, false) {
            let is_between_changes = kept.start > 0 && kept.end < is_added.len();
            if is_between_changes && fingerprint.count_words(kept.clone()) < LEAST_UNCHANGED {
                is_added[kept].fill(true);
            }
        }
        let (_, spans) = all.text_and_spans(*file).unwrap_or_default();
        let is_new = |span: &Range<usize>| {
            is_added.get(fingerprint.piece_at(span.start.midpoint(span.end))) == Some(&true)
        };
        Self(spans.iter().map(is_new).collect())
    }

    pub(super) fn keep_only(&mut self, others: &Self) {
        for (token, is_new) in self.0.iter_mut().enumerate() {
            *is_new &= others.has(token);
        }
    }

    pub fn has(&self, token: usize) -> bool {
        self.0.get(token).copied().unwrap_or(false)
    }

    /// Whether a copy is new: most of it is, or a part that is long enough to be a copy by itself.
    pub fn make_copy(&self, tokens: Range<usize>, min_tokens: usize) -> bool {
        let Some(is_new) = self.0.get(tokens) else { return false };
        let stretches = || is_new.split(|&is_new| !is_new).map(<[bool]>::len);
        stretches().sum::<usize>() * 3 >= is_new.len() * 2
            || stretches().any(|length| length >= min_tokens + BLUR)
    }
}
