//! Prints unified diffs. Each function returns whether there was a difference.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::operands::read_both;
use super::view::is_made_by_git;
use crate::app::check_output;
use crate::project::folder_diff::Folders;
use crate::text::ByteSize;
use crate::text::unified::{LineDiff, Presence, Spacing};

const OUTPUT_BUFFER: usize = 64 << 10;

pub fn files(paths: &[PathBuf; 2], spacing: Spacing, limit: ByteSize) -> Result<bool, String> {
    let [old, new] = read_both(paths, limit)?;
    let diff = LineDiff::new(&old, &new, spacing);
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout().lock());
    let labels = paths.each_ref().map(|path| path.as_os_str().as_encoded_bytes());
    check_output(diff.write(&mut out, labels).and_then(|()| out.flush()))?;
    Ok(!diff.is_empty())
}

/// A renamed file is written as one removed and one added, which every `patch` understands.
pub fn folders([old, new]: &[PathBuf; 2], spacing: Spacing, limit: ByteSize) -> Result<bool, String> {
    // `git difftool` puts links to the work tree where it means the files themselves.
    let folders = Folders { old, new, limit, follows_links: is_made_by_git(new) };
    let mut changes = folders.changes()?;
    // Removals go first, in case a folder takes the name of a file.
    changes.sort_by_key(|change| change.new.is_some());
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout().lock());
    let mut differ = false;
    for change in changes {
        let [old, new] = folders.contents(&change)?;
        let diff = LineDiff::new(&old, &new, spacing);
        let presence = match (&change.old, &change.new) {
            (None, _) => Presence::Added { is_link: folders.is_link(&folders.new.join(change.path())) },
            (_, None) => Presence::Removed { is_link: folders.is_link(&folders.old.join(change.path())) },
            _ if diff.is_empty() => continue,
            _ => Presence::Both,
        };
        differ = true;
        check_output(diff.write_in_tree(&mut out, change.path(), presence))?;
    }
    check_output(out.flush())?;
    Ok(differ)
}
