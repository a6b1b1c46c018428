//! Which files a search keeps to: paths and globs, as in `src *.rs !tests`.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

pub struct Narrowing {
    /// If it is empty, every file is wanted.
    wanted: Gitignore,
    unwanted: Gitignore,
}

impl Narrowing {
    /// Each word is written like a line of `.gitignore`. The error names the mistake.
    pub fn new(typed: &str) -> Result<Self, String> {
        let build = |is_unwanted: bool| {
            let mut builder = GitignoreBuilder::new("");
            for word in typed.split_whitespace().filter(|word| word.starts_with('!') == is_unwanted) {
                let glob = word.trim_start_matches('!');
                let from_the_top = glob.strip_prefix("./").map(|rest| format!("/{rest}"));
                builder.add_line(None, from_the_top.as_deref().unwrap_or(glob))?;
            }
            builder.build()
        };
        let describe = |error: ignore::Error| error.to_string();
        Ok(Self { wanted: build(false).map_err(describe)?, unwanted: build(true).map_err(describe)? })
    }

    /// `path` starts at the project's folder.
    pub fn admits(&self, path: &Path, is_folder: bool) -> bool {
        let is_wanted =
            || self.wanted.is_empty() || self.wanted.matched_path_or_any_parents(path, false).is_ignore();
        !self.unwanted.matched(path, is_folder).is_ignore() && (is_folder || is_wanted())
    }
}
