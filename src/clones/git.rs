//! Asks git about a work tree. Only commands that read are run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::platform::path_from_bytes;

/// The root of the work tree that holds `place`, which must be absolute.
pub(crate) fn work_tree_of(place: &Path) -> Option<&Path> {
    place.ancestors().find(|folder| [".git", ".jj", ".hg"].iter().any(|name| folder.join(name).exists()))
}

fn git_in(folder: &Path) -> Command {
    let mut git = Command::new("git");
    // A repository's own settings could otherwise name a program to run.
    git.args(["-c", "core.fsmonitor=false", "--no-optional-locks", "-C"]).arg(folder);
    git.stdin(Stdio::null());
    git
}

fn paths_in(output: &[u8]) -> impl Iterator<Item = PathBuf> {
    output.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(path_from_bytes)
}

/// The files that git tracks below `folder`, relative to it. There are none if git is missing or refuses.
pub(super) fn tracked_files(folder: &Path) -> Vec<PathBuf> {
    match git_in(folder).args(["ls-files", "-z", "--cached", "--recurse-submodules"]).output() {
        Ok(output) if output.status.success() => paths_in(&output.stdout).collect(),
        _ => Vec::new(),
    }
}
