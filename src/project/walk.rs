//! Lists a project's files as git sees them, for the duplicate finder, the file picker and the project search.
//!
//! The `ignore` crate reads the ignore files. Left to itself it differs from git in three ways, which are put right
//! here: it obeys ignore files above the work tree, it hides tracked files that match a pattern, and it anchors the
//! user's global patterns at the current folder.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use ignore::{DirEntry, WalkBuilder};

use super::git;

/// Which files [`files`] lists.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// Files and folders whose names begin with a dot. A version control system's own folder is never listed.
    pub hidden: bool,
    /// Files that `.gitignore` or `.ignore` leave out.
    pub ignored: bool,
}

/// The files and symbolic links below `root`, each starting with `root`, and the errors met. Links are not followed.
///
/// The work is done as the iterator is read. Paths come in order of name, but for tracked files that an ignore file
/// matches, which come last. `admits` is asked about each file and folder (`true`), and can prune the walk.
pub fn files(
    root: &Path,
    listing: Listing,
    admits: impl Fn(&Path, bool) -> bool + Clone + Send + Sync + 'static,
) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + Send + 'static {
    let real_root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let work_tree = git::work_tree_of(&real_root);
    let has_git = work_tree.is_some_and(|tree| tree.join(".git").exists());

    let mut builder = WalkBuilder::new(root);
    builder.standard_filters(!listing.ignored).hidden(!listing.hidden).sort_by_file_name(Ord::cmp);
    // Told to require git, the walker stops at the top of each repository. Without one, a `.gitignore` still counts.
    builder.require_git(has_git);
    if !listing.ignored && (work_tree == Some(&real_root) || is_shut_out(&real_root, has_git)) {
        builder.parents(false);
    }
    if work_tree == Some(&real_root) {
        builder.current_dir(root);
    }
    let filter = admits.clone();
    builder.filter_entry(move |entry| {
        !is_version_control(entry.path()) && filter(entry.path(), is_folder(entry))
    });

    let mut walk = builder.build();
    let mut tracked = Tracked { root: root.to_owned(), listing, walked: HashSet::default() };
    let wants_tracked = has_git && !listing.ignored && root.is_dir();
    let mut missed = None;
    std::iter::from_fn(move || {
        for entry in walk.by_ref() {
            match entry {
                Ok(entry) if is_folder(&entry) || entry.depth() == 0 && entry.path().is_dir() => {}
                Ok(entry) => {
                    tracked.walked.insert(entry.path().to_owned());
                    return Some(Ok(entry.into_path()));
                }
                Err(error) => return Some(Err(error)),
            }
        }
        if !wants_tracked {
            return None;
        }
        missed.get_or_insert_with(|| tracked.missed(&admits).into_iter()).next().map(Ok)
    })
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_version_control(path: &Path) -> bool {
    path.file_name().is_some_and(|name| [".git", ".hg", ".jj", ".svn"].iter().any(|known| name == *known))
}

/// Whether the ignore files above `folder` leave it out. Someone who names such a folder wants
/// to see into it.
fn is_shut_out(folder: &Path, has_git: bool) -> bool {
    let Some((parent, name)) = folder.parent().zip(folder.file_name()) else { return false };
    let matchers = WalkBuilder::new(parent).hidden(false).require_git(has_git).build_matchers();
    matchers.into_iter().any(|mut above| above.matched(name, true).is_ignore())
}

/// Finds the files that git tracks although a pattern matches them.
struct Tracked {
    root: PathBuf,
    listing: Listing,
    walked: HashSet<PathBuf>,
}

impl Tracked {
    fn missed(&mut self, admits: &impl Fn(&Path, bool) -> bool) -> Vec<PathBuf> {
        // `.ignore` is not git's, and exists to hide tracked files.
        let mut builder = WalkBuilder::new(&self.root);
        builder.standard_filters(false).ignore(true).parents(true).hidden(!self.listing.hidden);
        let mut matchers = builder.build_matchers();
        let mut missed = Vec::new();
        for name in git::tracked_files(&self.root) {
            let path = self.root.join(&name);
            // During a merge git lists a file once for each side.
            if !self.walked.insert(path.clone()) {
                continue;
            }
            let is_hidden = matchers.iter_mut().any(|matcher| matcher.matched(&name, false).is_ignore());
            let mut folders = path.ancestors().skip(1).take_while(|&folder| folder != self.root);
            let is_admitted = admits(&path, false) && folders.all(|folder| admits(folder, true));
            let is_there = || path.symlink_metadata().is_ok_and(|metadata| !metadata.is_dir());
            if !is_hidden && is_admitted && is_there() {
                missed.push(path);
            }
        }
        missed
    }
}
