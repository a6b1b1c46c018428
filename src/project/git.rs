//! Starts git, for commands that only read.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, thread};

use crate::platform::path_from_bytes;
use crate::text::load::describe;

/// git sets these for a hook or an editor. They describe the repository that it was run in, as seen from the top of
/// that work tree, and would mislead a command that runs in any other folder.
const INHERITED: [&str; 12] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_SHALLOW_FILE",
    "GIT_PREFIX",
    "GIT_GLOB_PATHSPECS",
    "GIT_NOGLOB_PATHSPECS",
    "GIT_ICASE_PATHSPECS",
];

/// A work tree of git's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repository {
    /// Absolute, and without links.
    pub(super) root: PathBuf,
    /// Only for a work tree that has no `.git`, such as a home folder whose dotfiles are kept elsewhere.
    git_dir: Option<PathBuf>,
}

impl Repository {
    /// The innermost one that holds `real`, an absolute path without links.
    pub fn around(real: &Path) -> Option<Self> {
        let found = real.ancestors().find_map(Self::at);
        let named = Self::named_by_environment().filter(|named| real.starts_with(&named.root));
        match (found, named) {
            // A hook has `GIT_DIR` without `GIT_WORK_TREE`, and may since have changed its folder.
            (Some(found), Some(named))
                if found.root.starts_with(&named.root) || env::var_os("GIT_WORK_TREE").is_none() =>
            {
                Some(found)
            }
            (found, named) => named.or(found),
        }
    }

    /// The one whose root is `folder`. A submodule and a linked worktree have a file for their `.git`.
    pub(super) fn at(folder: &Path) -> Option<Self> {
        let dot_git = folder.join(".git");
        let is_root = dot_git.is_file() || dot_git.join("HEAD").exists();
        is_root.then(|| Self { root: folder.to_owned(), git_dir: None })
    }

    fn named_by_environment() -> Option<Self> {
        let git_dir = Path::new(&env::var_os("GIT_DIR")?).canonicalize().ok()?;
        let root = Path::new(&env::var_os("GIT_WORK_TREE").unwrap_or(".".into())).canonicalize().ok()?;
        Some(Self { root, git_dir: Some(git_dir) })
    }

    /// git, at the root. Of the programs that a repository can name, only its filters are left for the caller to
    /// think of: they run when git reads a file of the work tree.
    pub(super) fn git(&self) -> Command {
        let mut git = Command::new("git");
        for variable in INHERITED {
            git.env_remove(variable);
        }
        if let Some(git_dir) = &self.git_dir {
            git.env("GIT_DIR", git_dir).env("GIT_WORK_TREE", &self.root);
        }
        // A partial clone fetches what it lacks, by a command that its settings name. git knows the first of these
        // variables since 2.45. With the second, an older one finds that no way to fetch is allowed.
        git.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
        git.args(["-c", "core.fsmonitor=", "--no-optional-locks", "--literal-pathspecs", "-C"]);
        git.arg(&self.root).stdin(Stdio::null());
        git
    }

    /// What git prints, or its complaint.
    pub(super) fn ask(&self, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<u8>, String> {
        output_of(self.git().args(arguments))
    }

    /// The same, for an answer of one line.
    pub(super) fn ask_line(&self, arguments: &[&str]) -> Result<String, String> {
        Ok(String::from_utf8_lossy(&self.ask(arguments)?).trim().to_owned())
    }

    /// The same, for an answer that is a path.
    pub(super) fn ask_path(&self, arguments: &[&str]) -> Result<PathBuf, String> {
        let line = self.ask(arguments)?;
        Ok(self.root.join(path_from_bytes(line.strip_suffix(b"\n").unwrap_or(&line))))
    }

    /// Gives git `questions` as its input, and lets `read` take the answers as they come.
    pub(super) fn converse<T>(
        &self,
        arguments: &[&str],
        questions: &[u8],
        read: impl FnOnce(&mut dyn io::BufRead) -> io::Result<T>,
    ) -> Result<T, String> {
        let mut git = self.git();
        git.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = git.spawn().map_err(cannot_run)?;
        let mut input = child.stdin.take().expect("it is piped");
        let output = child.stdout.take().expect("it is piped");
        let outcome = thread::scope(|scope| {
            // On a thread of its own, or each pipe would fill while the other end waits for the other pipe.
            scope.spawn(move || io::Write::write_all(&mut input, questions));
            read(&mut io::BufReader::new(output))
        });
        child.wait().map_err(cannot_run)?;
        outcome.map_err(|error| format!("cannot read from git: {}", describe(&error)))
    }

    /// The names in the index, from the root and in order. There are none if git is missing or refuses.
    pub(super) fn tracked(&self) -> Vec<Vec<u8>> {
        fields(&self.ask(&["ls-files", "-z"]).unwrap_or_default()).map(Vec::from).collect()
    }

    /// The tracked files that a sparse checkout leaves off the disk, as absolute paths.
    pub fn left_out_of_checkout(&self) -> Vec<PathBuf> {
        let listing = self.ask(&["ls-files", "-z", "-t"]).unwrap_or_default();
        let names = fields(&listing).filter_map(|entry| entry.strip_prefix(b"S "));
        names.map(|name| self.root.join(path_from_bytes(name))).collect()
    }
}

pub(super) fn output_of(git: &mut Command) -> Result<Vec<u8>, String> {
    let output = git.output().map_err(cannot_run)?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaints = String::from_utf8_lossy(&output.stderr);
    let complaint = complaints.lines().find(|line| !line.starts_with("warning: ")).unwrap_or_default();
    Err(complaint.trim_start_matches("fatal: ").to_owned())
}

fn cannot_run(error: io::Error) -> String {
    format!("cannot run git: {}", describe(&error))
}

/// The parts of what a command prints with `-z`.
pub(super) fn fields(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split_inclusive(|&byte| byte == 0).map(|field| &field[..field.len() - 1])
}

/// A relative path as git writes it, with `/` on every system.
pub(super) fn name_for_git(path: &Path) -> Vec<u8> {
    path.iter().map(OsStr::as_encoded_bytes).collect::<Vec<_>>().join(&b'/')
}
