//! Paths as people type them.

use std::path::{Path, PathBuf, is_separator};

use crate::text::difference::common_prefix;

pub fn expand_home(typed: &str) -> PathBuf {
    let under_home = typed.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(is_separator));
    match (under_home, std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest.trim_start_matches(is_separator)),
        _ => typed.into(),
    }
}

/// Whether the text says where to start from, rather than being letters to search for.
pub fn looks_like_path(typed: &str) -> bool {
    Path::new(typed).has_root() || ["~/", "./", "../"].iter().any(|start| typed.starts_with(start))
}

/// Where the last name of a path starts.
pub fn name_start(typed: &str) -> usize {
    typed.rfind(is_separator).map_or(0, |at| at + 1)
}

/// The paths that start with `typed`, in order. Those of folders end with a slash.
pub fn completions(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(name_start(typed));
    let Ok(entries) = std::fs::read_dir(Path::new(".").join(expand_home(folder))) else { return Vec::new() };
    let mut found = Vec::new();
    for entry in entries.flatten() {
        let Ok(name) = entry.file_name().into_string() else { continue };
        // As in a shell, hidden files show once their dot has been typed.
        let is_hidden = name.starts_with('.') && start.is_empty();
        if name.starts_with(start) && !is_hidden {
            let slash = if entry.path().is_dir() { "/" } else { "" };
            found.push(format!("{folder}{name}{slash}"));
        }
    }
    found.sort();
    found
}

/// What all of `sorted` start with.
pub fn common_start(sorted: &[String]) -> Option<&str> {
    let first = sorted.first()?;
    Some(&first[..common_prefix(first, sorted.last()?)])
}
