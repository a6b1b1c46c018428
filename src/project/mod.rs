//! A project as its version control sees it. Nothing else starts git, reads ignore rules or walks a tree.

pub mod folder_diff;
pub mod git;
mod walk;

pub use git::work_tree_of;
pub use walk::{Listing, files};
