//! Which files hold sentences rather than code. Their long lines are wrapped unless a setting says otherwise.

use std::path::Path;

const EXTENSIONS: [&str; 10] = ["txt", "text", "md", "markdown", "mdx", "rst", "adoc", "org", "tex", "eml"];
const NAMES: [&str; 3] = ["README", "NEWS", "TODO"];
/// Code, in spite of their extension.
const LOOKALIKES: [&str; 3] = ["CMakeLists.txt", "requirements.txt", "robots.txt"];
/// How the names begin or end that git, Mercurial, Subversion, Jujutsu and mutt give to a message being written.
const MESSAGE_STARTS: [&str; 5] = ["hg-editor-", "svn-commit.", "mutt-", "neomutt-", "git-rebase-todo"];
const MESSAGE_ENDS: [&str; 5] = ["_EDITMSG", "MERGE_MSG", "SQUASH_MSG", "EDIT_DESCRIPTION", ".jjdescription"];

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

/// Whether another program has made the file for the user to write a message in.
pub fn is_message(path: &Path) -> bool {
    let name = name_of(path);
    MESSAGE_STARTS.iter().any(|start| name.starts_with(start))
        || MESSAGE_ENDS.iter().any(|end| name.ends_with(end))
}

pub fn is_prose(path: &Path) -> bool {
    let has_extension =
        path.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)));
    has_extension && !LOOKALIKES.contains(&name_of(path))
        || NAMES.contains(&name_of(path))
        || is_message(path)
}
