//! Opens two files, or the changes between two folders, in the editor.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::DiffOptions;
use super::operands::{self, STANDARD_INPUT};
use crate::app::config::Config;
use crate::app::{check_openable, check_output, run_editor};
use crate::editor::{ChangedFile, Comparand, FileStatus};
use crate::project::folder_diff::{FileChange, Folders};
use crate::text::load::{self, Loaded};
use crate::text::unified::{LineDiff, Spacing};
use crate::text::{ByteSize, Reading, printable_path};

pub fn files([old, new]: [PathBuf; 2], options: &DiffOptions, config: Config) -> Result<ExitCode, String> {
    let left = operand(&old, &config)?;
    let right = if old == new { left.clone() } else { operand(&new, &config)? };
    let ignores_spacing = options.spacing == Spacing::Ignored;
    run_editor(config, options.readonly, |editor| editor.compare_files([left, right], ignores_spacing))
}

fn operand(path: &Path, config: &Config) -> Result<Comparand, String> {
    // git names /dev/null for the missing side of an added or deleted file.
    if path == Path::new("/dev/null") {
        return Ok(Comparand::Nothing);
    }
    let is_standard_input = path == Path::new(STANDARD_INPUT);
    let is_pipe =
        is_standard_input || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
    if is_pipe {
        let title =
            if is_standard_input { "[standard input]".into() } else { format!("[{}]", printable_path(path)) };
        return fixed(title, &operands::read(path, config.settings.max_file_size)?);
    }
    check_openable(path, config, false)?;
    Ok(file(path, Path::new(path.file_name().unwrap_or_default())))
}

fn fixed(title: String, bytes: &[u8]) -> Result<Comparand, String> {
    match load::read(bytes, Reading::Detect, ByteSize::UNLIMITED, |_| true) {
        Ok(Some(Loaded { text, format, .. })) => Ok(Comparand::Fixed { title, text, format }),
        Ok(None) => Err(format!("cannot read {title}")),
        Err(error) => Err(format!("cannot read {title}: {error}")),
    }
}

/// A file to edit, unless it is a copy that git has made and will delete. That is shown as `name`.
fn file(path: &Path, name: &Path) -> Comparand {
    let Ok(real_path) = path.canonicalize() else { return Comparand::File(path.into()) };
    if is_made_by_git(&real_path) {
        let is_locked = !is_copied_back(&real_path, name);
        let title = format!("{}{}", printable_path(name), if is_locked { " (git)" } else { "" });
        return Comparand::Copy { title, path: real_path, is_locked };
    }
    if !is_made_by_git(path) {
        return Comparand::File(path.into());
    }
    // `git difftool --dir-diff` links to the work tree, where the user knows the file by its own name.
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    Comparand::File(real_path.strip_prefix(here).unwrap_or(&real_path).into())
}

/// With `--no-symlinks`, `git difftool --dir-diff` takes back the edits to each file on the right that began as the
/// work tree has it. It starts its tool at the top of the work tree.
fn is_copied_back(copy: &Path, name: &Path) -> bool {
    let is_on_the_right = copy.ends_with(Path::new("right").join(name));
    is_on_the_right
        && !name.is_symlink()
        && load::hash_of(name).ok().is_some_and(|own| load::hash_of(copy).ok() == Some(own))
}

pub fn is_made_by_git(path: &Path) -> bool {
    let is_gits_folder = |name: &str| name.starts_with("git-blob-") || name.starts_with("git-difftool.");
    // Before version 2.36, git put its copies directly in the temporary folder.
    let is_run_by_git = std::env::var_os("GIT_DIFF_PATH_TOTAL").is_some();
    let is_old_copy = is_run_by_git && path.parent().is_some_and(|folder| folder == std::env::temp_dir());
    is_old_copy || path.parent().into_iter().flatten().any(|name| name.to_str().is_some_and(is_gits_folder))
}

pub fn folders([old, new]: &[PathBuf; 2], options: &DiffOptions, config: Config) -> Result<ExitCode, String> {
    let folders = Folders { old, new, limit: config.settings.max_file_size, follows_links: true };
    let changes = folders.with_renames(folders.changes()?)?;
    if changes.is_empty() {
        return check_output(writeln!(io::stdout(), "The folders do not differ")).map(|()| ExitCode::SUCCESS);
    }
    let files = changes
        .iter()
        .map(|change| changed_file(&folders, change, options.spacing))
        .collect::<Result<_, _>>()?;
    let title = if is_made_by_git(old) {
        "git".into()
    } else {
        format!("{} → {}", printable_path(old), printable_path(new))
    };
    let ignores_spacing = options.spacing == Spacing::Ignored;
    run_editor(config, options.readonly, |editor| editor.compare_folders(title, files, ignores_spacing))
}

fn is_free(path: &Path) -> bool {
    path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
}

fn changed_file(folders: &Folders<'_>, change: &FileChange, spacing: Spacing) -> Result<ChangedFile, String> {
    let [old_bytes, new_bytes] = folders.contents(change)?;
    let is_link =
        [folders.old, folders.new].iter().any(|folder| folders.is_link(&folder.join(change.path())));
    let side = |folder: &Path, name: &Option<PathBuf>, bytes: &[u8]| match name {
        // The file can be given across if its name is free there, and then saving creates it.
        None => match folder.join(change.path()) {
            free if is_free(&free) && !is_link && !is_made_by_git(&free) => Ok(Comparand::File(free)),
            _ => Ok(Comparand::Nothing),
        },
        Some(name) if folder.join(name).is_file() => Ok(file(&folder.join(name), name)),
        Some(name) => fixed(format!("{} (a link)", printable_path(name)), bytes),
    };
    let (status, name) = match (&change.old, &change.new) {
        (Some(old), Some(new)) if old != new => {
            (FileStatus::Renamed, format!("{} → {}", printable_path(old), printable_path(new)))
        }
        (Some(_), Some(_)) => (FileStatus::Changed, printable_path(change.path())),
        (Some(_), None) => (FileStatus::Removed, printable_path(change.path())),
        (None, _) => (FileStatus::Added, printable_path(change.path())),
    };
    let diff = LineDiff::new(&old_bytes, &new_bytes, spacing);
    Ok(ChangedFile {
        name,
        status,
        lines_removed: diff.lines_removed(),
        lines_added: diff.lines_added(),
        sides: [side(folders.old, &change.old, &old_bytes)?, side(folders.new, &change.new, &new_bytes)?],
    })
}
