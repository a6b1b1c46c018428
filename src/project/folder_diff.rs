//! Which files differ between two folders: added, removed, changed and renamed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{Listing, Unlisted, files};
use crate::text::load::describe;
use crate::text::{ByteSize, printable_path};

/// As in git, a file counts as renamed if at least this share of its bytes are in lines that the new one has too.
const LEAST_SHARE_KEPT: f64 = 0.5;
/// A line that more added files have than this says nothing of where a removed one went.
const MOST_FILES_OF_A_LINE: usize = 16;

/// A file's path within the old folder and within the new one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileChange {
    pub old: Option<PathBuf>,
    pub new: Option<PathBuf>,
}

impl FileChange {
    /// Its newest name.
    pub fn path(&self) -> &Path {
        self.new.as_deref().or(self.old.as_deref()).unwrap_or(Path::new(""))
    }
}

pub struct Folders<'a> {
    pub old: &'a Path,
    pub new: &'a Path,
    /// A larger file is an error.
    pub limit: ByteSize,
    /// A link to a file stands for that file. Any other link stands for its target's name, as all do without this.
    pub follows_links: bool,
}

fn cannot_read(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {}", printable_path(path), describe(error))
}

impl Folders<'_> {
    /// The files that differ, in order of their paths. A renamed file is one removed and one added.
    pub fn changes(&self) -> Result<Vec<FileChange>, String> {
        let old_files = files_under(self.old)?;
        let new_files = files_under(self.new)?;
        let mut changes = Vec::new();
        for path in old_files.union(&new_files) {
            let change = FileChange { old: old_files.get(path).cloned(), new: new_files.get(path).cloned() };
            let are_links = [self.old, self.new].map(|folder| self.is_link(&folder.join(path)));
            // A patch can change a link, or turn a file into one, only by removing it and adding it again.
            let is_replaced = !self.follows_links && change.old == change.new && are_links.contains(&true);
            let differs = change.old != change.new || self.contents(&change).map(|[old, new]| old != new)?;
            if is_replaced && (differs || are_links[0] != are_links[1]) {
                changes.push(FileChange { old: change.old, new: None });
                changes.push(FileChange { old: None, new: change.new });
            } else if differs {
                changes.push(change);
            }
        }
        Ok(changes)
    }

    /// The old bytes and the new. A side that lacks the file has none.
    pub fn contents(&self, change: &FileChange) -> Result<[Vec<u8>; 2], String> {
        let read = |folder: &Path, path: &Option<PathBuf>| match path {
            Some(path) => self.read(&folder.join(path)),
            None => Ok(Vec::new()),
        };
        Ok([read(self.old, &change.old)?, read(self.new, &change.new)?])
    }

    /// Whether the entry at `path` stands for its target's name.
    pub fn is_link(&self, path: &Path) -> bool {
        path.is_symlink() && !(self.follows_links && path.is_file())
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = match path.metadata() {
            _ if self.is_link(path) => {
                fs::read_link(path).map(|target| target.into_os_string().into_encoded_bytes())
            }
            Ok(metadata) if metadata.len() > self.limit.0 => {
                return Err(format!(
                    "{} is larger than max-file-size ({})",
                    printable_path(path),
                    self.limit
                ));
            }
            _ => fs::read(path),
        };
        bytes.map_err(|error| cannot_read(path, &error))
    }

    /// Joins each removed file with the added one that is most like it, if one is like enough.
    pub fn with_renames(&self, mut changes: Vec<FileChange>) -> Result<Vec<FileChange>, String> {
        let mut removed = Vec::new();
        let mut added = Vec::new();
        for (index, change) in changes.iter().enumerate().filter(|(_, change)| change.old != change.new) {
            let [old, new] = self.contents(change)?;
            match change.new {
                Some(_) => added.push(Fingerprint::of(index, &new)),
                None => removed.push(Fingerprint::of(index, &old)),
            }
        }
        for rename in likely_renames(&removed, &added) {
            let is_free = changes[rename.removed].old.is_some() && changes[rename.added].old.is_none();
            if is_free {
                changes[rename.added].old = changes[rename.removed].old.take();
            }
        }
        changes.retain(|change| change.old.is_some() || change.new.is_some());
        Ok(changes)
    }
}

/// Files and symbolic links, from `root`.
fn files_under(root: &Path) -> Result<BTreeSet<PathBuf>, String> {
    let below_root = |found: Result<PathBuf, Unlisted>| match found {
        Ok(path) => Ok(path.strip_prefix(root).unwrap_or(&path).to_owned()),
        Err(Unlisted { path, cause }) => Err(format!("cannot read {}: {cause}", printable_path(&path))),
    };
    files(root, Listing { hidden: true, ignored: true }, |_, _| true).map(below_root).collect()
}

/// What is needed of a file to tell how like another it is.
struct Fingerprint {
    /// Its index among the changes.
    change: usize,
    length: usize,
    whole: u64,
    /// For the hash of each line, how many of the file's bytes are in such lines.
    lines: HashMap<u64, usize>,
}

impl Fingerprint {
    fn of(change: usize, bytes: &[u8]) -> Self {
        let mut lines = HashMap::default();
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            *lines.entry(xxh3_64(line.trim_ascii())).or_default() += line.len();
        }
        Self { change, length: bytes.len(), whole: xxh3_64(bytes), lines }
    }

    fn share_kept_in(&self, other: &Self) -> f64 {
        let kept: usize =
            self.lines.iter().filter_map(|(line, &bytes)| Some(bytes.min(*other.lines.get(line)?))).sum();
        kept as f64 / self.length.max(other.length) as f64
    }
}

struct Rename {
    share_kept: f64,
    removed: usize,
    added: usize,
}

/// The likeliest first. Only files that are equal or share a rare line are weighed, so this is not quadratic.
fn likely_renames(removed: &[Fingerprint], added: &[Fingerprint]) -> Vec<Rename> {
    let mut files_with = HashMap::<u64, Vec<usize>>::default();
    for (index, file) in added.iter().enumerate() {
        for &hash in file.lines.keys().chain([&file.whole]) {
            files_with.entry(hash).or_default().push(index);
        }
    }
    let mut renames = Vec::new();
    // Empty files are all alike, which says nothing.
    for old in removed.iter().filter(|old| old.length > 0) {
        let sharing = old.lines.keys().chain([&old.whole]).filter_map(|hash| files_with.get(hash));
        let candidates: BTreeSet<_> =
            sharing.filter(|files| files.len() <= MOST_FILES_OF_A_LINE).flatten().collect();
        for new in candidates.into_iter().map(|&index| &added[index]) {
            let share_kept = old.share_kept_in(new);
            if share_kept >= LEAST_SHARE_KEPT {
                renames.push(Rename { share_kept, removed: old.change, added: new.change });
            }
        }
    }
    renames.sort_by(|a, b| b.share_kept.total_cmp(&a.share_kept));
    renames
}
