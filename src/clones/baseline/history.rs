//! A commit as the baseline, for `--since`.
//!
//! git knows which files have been touched, so only those are read and compared.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::fingerprint::Fingerprint;
use super::snapshot::{Names, NewTokens, Present, Snapshot};
use crate::clones::groups::files::Files;
use crate::project::{Past, PastFile, Unreadable};
use crate::text;

type PastFiles = BTreeMap<PathBuf, PastFile>;

/// The searched files, beside what a commit had of them.
pub(crate) struct History<'a> {
    past: &'a Past,
    pub(super) files: &'a Files<'a>,
    real_paths: Vec<PathBuf>,
}

impl<'a> History<'a> {
    pub fn new(past: &'a Past, files: &'a Files<'a>) -> Self {
        let real_paths = files.paths.par_iter().map(|path| path.canonicalize().unwrap_or_default()).collect();
        Self { past, files, real_paths }
    }

    /// For each file. During a merge, a token is new only if no parent has it.
    pub fn new_tokens(&self, names: &Names) -> Vec<NewTokens> {
        let mut new_tokens = self.new_since(&self.past.files, names);
        for parent in &self.past.merged {
            for (tokens, others) in new_tokens.iter_mut().zip(self.new_since(parent, names)) {
                tokens.keep_only(&others);
            }
        }
        new_tokens
    }

    /// The searched files that may have changed, but whose old text git cannot give. Nothing in them counts as new.
    pub fn unknown_pasts(&self) -> Vec<(PathBuf, Unreadable)> {
        let reason = |file: usize| match self.past.files.get(&self.real_paths[file]) {
            Some(PastFile::Touched(Err(reason))) if !self.files.sources[file].tokens.is_empty() => {
                Some((self.files.paths[file].to_path_buf(), reason.clone()))
            }
            _ => None,
        };
        (0..self.real_paths.len()).filter_map(reason).collect()
    }

    /// Nothing for a file that is new or untouched, and during a merge, whose edits are not the user's.
    pub(super) fn text_before(&self, file: usize) -> Option<String> {
        let is_wanted = self.past.merged.is_empty() && !self.files.sources[file].tokens.is_empty();
        is_wanted.then(|| self.past.text_of(&self.real_paths[file])).flatten()
    }

    fn new_since(&self, commit: &PastFiles, names: &Names) -> Vec<NewTokens> {
        let old_hashes = |(path, file): (&PathBuf, &PastFile)| match file {
            PastFile::Touched(Ok(file)) if !text::looks_binary(&file.bytes) => {
                Some((names.of_real(path), Fingerprint::of(&text::decode(&file.bytes)).hashes))
            }
            _ => None,
        };
        let snapshot = Snapshot { files: commit.par_iter().filter_map(old_hashes).collect() };
        let compared: Vec<_> =
            (0..self.real_paths.len()).filter(|&file| self.may_have_new_tokens(file, commit)).collect();
        let present = |&file: &usize| Present::read(names.of_real(&self.real_paths[file]), self.files, file);
        let present: Vec<_> = compared.par_iter().map(present).collect();

        let mut new_tokens = vec![NewTokens::default(); self.real_paths.len()];
        for (file, tokens) in compared.into_iter().zip(snapshot.new_tokens(names, &present, self.files)) {
            new_tokens[file] = tokens;
        }
        new_tokens
    }

    fn may_have_new_tokens(&self, file: usize, commit: &PastFiles) -> bool {
        let real = &self.real_paths[file];
        let is_submodule = |folder: &Path| matches!(commit.get(folder), Some(PastFile::Submodule));
        match commit.get(real) {
            Some(PastFile::Touched(old)) => old.is_ok(),
            Some(_) => false,
            None => !real.ancestors().any(is_submodule),
        }
    }
}
