//! A project as its version control sees it. Nothing else starts git, reads ignore rules or walks a tree.
//!
//! A project may come from anyone. So git is never allowed to fetch or to run a program that a repository names, and
//! the project's own files of rules are read under a limit.

pub mod folder_diff;
mod git;
mod ignore_rules;
mod past;
#[cfg(test)]
mod tests;
mod walk;

use std::ffi::OsStr;
use std::path::Path;

pub use git::Repository;
pub use past::{Past, PastFile, Unreadable, committed_text};
pub use walk::{Listing, Unlisted, files};

/// What the version-control systems call their own folders.
const OWN_FOLDERS: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

fn is_version_control(name: &OsStr) -> bool {
    OWN_FOLDERS.iter().any(|&known| name == known)
}

/// The root of the work tree that holds `place`, which must be absolute.
pub fn work_tree_of(place: &Path) -> Option<&Path> {
    place.ancestors().find(|folder| OWN_FOLDERS.iter().any(|name| folder.join(name).exists()))
}
