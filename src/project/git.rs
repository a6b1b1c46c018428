//! Asks git about a work tree. Only commands that read are run.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use crate::platform::path_from_bytes;
use crate::text::load::describe;

/// The root of the work tree that holds `place`, which must be absolute.
pub fn work_tree_of(place: &Path) -> Option<&Path> {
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
pub fn tracked_files(folder: &Path) -> Vec<PathBuf> {
    match git_in(folder).args(["ls-files", "-z", "--cached", "--recurse-submodules"]).output() {
        Ok(output) if output.status.success() => paths_in(&output.stdout).collect(),
        _ => Vec::new(),
    }
}

/// What git printed, or its complaint.
fn output_of(git: &mut Command) -> Result<Vec<u8>, String> {
    let output = git.output().map_err(cannot_run)?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ").to_owned())
}

fn cannot_run(error: io::Error) -> String {
    format!("cannot run git: {}", describe(&error))
}

/// Whether `folder` is in a repository whose present branch has no commit yet.
fn has_no_commit(folder: &Path) -> bool {
    let succeeds = |arguments: &[&str]| output_of(git_in(folder).args(arguments)).is_ok();
    !succeeds(&["rev-parse", "--verify", "--quiet", "HEAD"]) && succeeds(&["symbolic-ref", "--quiet", "HEAD"])
}

/// The commit at which the present branch left `revision`. What has happened there since is not this branch's doing.
fn fork_point(folder: &Path, revision: &str) -> Result<String, String> {
    let line = |output: Vec<u8>| String::from_utf8_lossy(&output).trim().to_owned();
    let name = format!("{revision}^{{commit}}");
    let found =
        output_of(git_in(folder).args(["rev-parse", "--verify", "--quiet", "--end-of-options", &name]));
    let commit = found.map(line).map_err(|complaint| match complaint.as_str() {
        "" => "git knows no such commit; a shallow clone may need to fetch it".to_owned(),
        _ => complaint,
    })?;
    // A shallow clone may have both commits and nothing that joins them.
    Ok(output_of(git_in(folder).args(["merge-base", &commit, "HEAD"])).map_or(commit, line))
}

/// A file as it was last committed.
pub struct Committed {
    pub contents: Vec<u8>,
    /// The commit that made it so, unless the clone is too shallow to tell.
    pub commit: Option<String>,
}

/// Nothing if git does not have the file at `path`.
pub fn last_committed(path: &Path) -> Option<Committed> {
    let real = path.canonicalize().ok()?;
    let (folder, name) = (real.parent()?, real.file_name()?.to_str()?);
    let ask = |arguments: &[&str]| output_of(git_in(folder).args(arguments)).ok();
    let contents = ask(&["cat-file", "blob", &format!("HEAD:./{name}")])?;
    let line = ask(&["--literal-pathspecs", "rev-list", "--max-count=1", "--parents", "HEAD", "--", name])?;
    let line = String::from_utf8_lossy(&line);
    let mut commits = line.split_whitespace();
    let commit = commits.next()?;
    // The oldest commit of a shallow clone seems to have made every file.
    let is_cut_off =
        commits.next().is_none() && !ask(&["rev-parse", "--is-shallow-repository"])?.starts_with(b"false");
    Some(Committed { contents, commit: (!is_cut_off).then(|| commit.to_owned()) })
}

pub enum PastEntry<'a> {
    File(&'a [u8]),
    Submodule,
}

/// A line of `git ls-tree --long`.
struct TreeEntry<'a> {
    kind: &'a str,
    object: &'a str,
    size: Option<u64>,
    name: PathBuf,
}

impl<'a> TreeEntry<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let tab = line.iter().position(|&byte| byte == b'\t')?;
        let fields: Vec<_> = str::from_utf8(&line[..tab]).ok()?.split_whitespace().collect();
        let [_mode, kind, object, size] = fields[..] else { return None };
        Some(Self { kind, object, size: size.parse().ok(), name: path_from_bytes(&line[tab + 1..]) })
    }
}

/// Calls `found` with each file that was at or below the absolute `place` where the present branch left `revision`.
pub fn for_each_past_entry(
    place: &Path,
    revision: &str,
    max_size: u64,
    mut found: impl FnMut(&Path, PastEntry),
) -> Result<(), String> {
    let (folder, pattern) = match (place.parent(), place.file_name()) {
        (Some(folder), Some(name)) if !place.is_dir() => (folder, name),
        _ => (place, ".".as_ref()),
    };
    // A hook asks this of a repository's first commit too, and then everything is new.
    if revision == "HEAD" && has_no_commit(folder) {
        return Ok(());
    }
    let commit = fork_point(folder, revision)?;
    let mut list = git_in(folder);
    list.args(["--literal-pathspecs", "ls-tree", "-r", "-z", "--long", &commit, "--"]).arg(pattern);
    let listing = output_of(&mut list)?;
    let mut files = Vec::new();
    for entry in listing.split(|&byte| byte == 0).filter_map(TreeEntry::parse) {
        if entry.kind == "commit" {
            found(&folder.join(entry.name), PastEntry::Submodule);
        } else if entry.size.is_some_and(|size| size <= max_size) {
            files.push(entry);
        }
    }

    let mut reader = git_in(folder);
    reader.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = reader.spawn().map_err(cannot_run)?;
    let mut requests = child.stdin.take().expect("it is piped");
    let replies = BufReader::new(child.stdout.take().expect("it is piped"));
    let objects: String = files.iter().flat_map(|file| [file.object, "\n"]).collect();
    let outcome = thread::scope(|scope| {
        // On a thread of its own, or each pipe would fill while the other end waits for the other pipe.
        scope.spawn(move || requests.write_all(objects.as_bytes()));
        read_objects(replies, &files, |file, bytes| found(&folder.join(&file.name), PastEntry::File(bytes)))
    });
    child.wait().map_err(cannot_run)?;
    outcome.map_err(|error| format!("cannot read the old files from git: {}", describe(&error)))
}

/// Each reply is a line of heading, the contents, and a line break.
fn read_objects(
    mut replies: impl BufRead,
    files: &[TreeEntry],
    mut found: impl FnMut(&TreeEntry, &[u8]),
) -> io::Result<()> {
    let mut contents = Vec::new();
    for file in files {
        let mut heading = String::new();
        replies.read_line(&mut heading)?;
        let size = heading.split_whitespace().nth(2).and_then(|size| size.parse::<usize>().ok());
        let size = size.ok_or_else(|| io::Error::other(format!("object {} is missing", file.object)))?;
        contents.resize(size + 1, 0);
        replies.read_exact(&mut contents)?;
        found(file, &contents[..size]);
    }
    Ok(())
}
