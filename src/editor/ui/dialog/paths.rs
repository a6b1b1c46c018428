//! Paths as people type them.

use std::path::{Path, PathBuf, is_separator};

pub fn expand_home(typed: &str) -> PathBuf {
    let under_home = typed.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(is_separator));
    match under_home.zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest.trim_start_matches(is_separator)),
        None => typed.into(),
    }
}

/// Whether the text says where to start from, rather than being letters to search for.
pub fn looks_like_path(typed: &str) -> bool {
    Path::new(typed).has_root() || ["~/", "./", "../"].iter().any(|start| typed.starts_with(start))
}

/// The paths that start with `typed`, in order. Those of folders end with a slash.
pub fn completions(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(Path::new(".").join(expand_home(folder))).into_iter().flatten().flatten();
    let mut found: Vec<String> = entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let wanted = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
            wanted.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
        })
        .collect();
    found.sort();
    found
}

/// What all of `sorted` start with.
pub fn common_start(sorted: &[String]) -> Option<&str> {
    let (first, last) = (sorted.first()?, sorted.last()?);
    Some(
        &first[..first
            .floor_char_boundary(first.bytes().zip(last.bytes()).take_while(|(a, b)| a == b).count())],
    )
}
