//! What git's history has of a work tree's files.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};
use std::{env, fmt};

use foldhash::HashSet;

use super::git::{Repository, fields, output_of};
use crate::platform::path_from_bytes;
use crate::text::load::{self, Loaded, read_small};
use crate::text::{ByteSize, Encoding, Format, LineEnding, Reading, decode, looks_binary};

/// Why git cannot give a file as it would be in the work tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreadable {
    /// It would have to be fetched.
    Absent,
    /// git stores what a filter of this name makes of it, and no filter is run.
    Filtered(String),
    TooLarge(ByteSize),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Absent => f.write_str("this clone lacks its old text, and undula fetches nothing"),
            Self::Filtered(name) => {
                write!(f, "git keeps it through the filter {name}, which undula does not run")
            }
            Self::TooLarge(limit) => write!(f, "its old text is larger than {limit}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct CommittedFile {
    pub bytes: Vec<u8>,
    /// git keeps it as UTF-8, whatever it is in the work tree.
    pub is_recoded: bool,
}

/// What a commit has at one path, beside what the work tree has there.
#[derive(Clone, Debug)]
pub enum PastFile {
    Unchanged,
    /// It may have been changed or deleted. git also says so of a file that was only touched.
    Touched(Result<CommittedFile, Unreadable>),
    /// Its files are taken to be unchanged.
    Submodule,
}

/// The state of some paths at the commit where the present branch left a revision.
#[derive(Clone, Debug, Default)]
pub struct Past {
    /// By absolute path.
    pub files: BTreeMap<PathBuf, PastFile>,
    /// The same for each commit that is being merged, if the revision is `HEAD`.
    pub merged: Vec<BTreeMap<PathBuf, PastFile>>,
    /// No commit is known to join the revision and the branch, so the revision itself was taken.
    pub lacks_fork_point: bool,
}

/// A line of `git ls-tree`.
struct TreeEntry {
    is_submodule: bool,
    object: String,
    /// From the root, as git writes it.
    name: Vec<u8>,
}

impl Past {
    /// `places` are absolute and without links. They may lie in several repositories.
    pub fn read(revision: &str, places: &[PathBuf], limit: ByteSize) -> Result<Self, String> {
        let mut by_repository = Vec::<(Repository, Vec<&Path>)>::new();
        for place in places {
            let repository = Repository::around(place).ok_or("not a git repository")?;
            match by_repository.iter_mut().find(|(known, _)| *known == repository) {
                Some((_, places)) => places.push(place),
                None => by_repository.push((repository, vec![place])),
            }
        }
        let mut past = Self::default();
        for (repository, places) in by_repository {
            // A hook asks this of a repository's first commit too, and then everything is new.
            if revision == "HEAD" && repository.has_no_commit() {
                continue;
            }
            let commit = past.find_commit(&repository, revision)?;
            past.files.extend(repository.files_at(&commit, &places, limit)?);
            if matches!(revision, "HEAD" | "@") {
                for commit in repository.commits_being_merged() {
                    past.merged.push(repository.files_at(&commit, &places, limit)?);
                }
            }
        }
        // A submodule that was named is compared like any other folder.
        let is_named = |submodule: &Path| places.iter().any(|place| place.starts_with(submodule));
        past.files.retain(|path, file| !matches!(file, PastFile::Submodule) || !is_named(path));
        Ok(past)
    }

    /// The old text of the file at `real`, if the file has been touched.
    pub fn text_of(&self, real: &Path) -> Option<String> {
        match self.files.get(real)? {
            PastFile::Touched(Ok(file)) if !looks_binary(&file.bytes) => {
                Some(decode(&file.bytes).into_owned())
            }
            _ => None,
        }
    }

    /// The commit at which the present branch left `revision`: what has happened there since is not this branch's
    /// doing. For a submodule below the current folder, it is the commit that the outer repository recorded then.
    fn find_commit(&mut self, repository: &Repository, revision: &str) -> Result<String, String> {
        let here = Path::new(".").canonicalize().unwrap_or_default();
        if !here.starts_with(&repository.root)
            && let Some(outer) = repository.root.parent().and_then(Repository::around)
            && let Ok(commit) = self.find_commit(&outer, revision)
            && let [entry] = &outer.tree_at(&commit, &[&repository.root])?[..]
            && entry.is_submodule
        {
            return repository.commit_named(&entry.object);
        }
        let commit = repository.commit_named(revision)?;
        // During a merge, the branch holds what is being merged too.
        let merged = repository.commits_being_merged();
        let mut arguments = vec!["merge-base", &commit, "HEAD"];
        arguments.extend(merged.iter().map(String::as_str));
        let fork_point = repository.ask_line(&arguments);
        self.lacks_fork_point |= fork_point.is_err();
        Ok(fork_point.unwrap_or(commit))
    }
}

/// The file at `real` as the last commit has it, in the `format` of the work tree's. The error says why there is none.
pub fn committed_text(real: &Path, format: Format, limit: ByteSize) -> Result<Loaded, String> {
    let repository = Repository::around(real).ok_or("not a git repository")?;
    let file = repository.file_at(&repository.commit_named("HEAD")?, real, limit)?;
    let encoding = if file.is_recoded { Encoding::Utf8 } else { format.encoding };
    let loaded = load::read(&file.bytes[..], Reading::In(encoding), limit, |_| true);
    let mut loaded = loaded.map_err(|error| error.to_string())?.ok_or("it was not read")?;
    if file.is_recoded {
        loaded.format = Format { ending: loaded.format.ending, ..format };
    }
    // git may keep LF for a work tree that has CRLF, and then every line would differ.
    if format.ending == LineEnding::CrLf && loaded.format.ending == LineEnding::Lf {
        loaded.text = format.ending.impose_on(&loaded.text.to_string()).into();
        loaded.format.ending = format.ending;
    }
    Ok(loaded)
}

impl Repository {
    /// The file at `real` as `commit` has it. The error says why there is none.
    pub fn file_at(&self, commit: &str, real: &Path, limit: ByteSize) -> Result<CommittedFile, String> {
        let entries = self.tree_at(commit, &[real])?;
        let file = self.read_files(&entries[..entries.len().min(1)], limit)?.pop();
        file.ok_or("the commit does not have it")?.map_err(|reason| reason.to_string())
    }

    /// The last commit that changed the file at `real`, unless the clone is too shallow to tell.
    pub fn last_commit_of(&self, real: &Path) -> Option<String> {
        let mut git = self.git();
        git.args(["rev-list", "--max-count=1", "--parents", "HEAD", "--"]).arg(self.pathspec(real));
        let line = String::from_utf8(output_of(&mut git).ok()?).ok()?;
        let mut commits = line.split_whitespace();
        let commit = commits.next()?;
        // The oldest commit of a shallow clone seems to have made every file.
        let is_cut_off = commits.next().is_none()
            && self.ask_line(&["rev-parse", "--is-shallow-repository"]).ok()? != "false";
        (!is_cut_off).then(|| commit.to_owned())
    }

    /// Its hash.
    fn commit_named(&self, revision: &str) -> Result<String, String> {
        let name = format!("{revision}^{{commit}}");
        let found = self.ask_line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &name]);
        found.map_err(|complaint| match complaint.as_str() {
            "" if self.has_no_commit() => "the branch has no commit yet".to_owned(),
            "" => "git knows no such commit; a shallow clone may need to fetch it".to_owned(),
            _ => complaint,
        })
    }

    fn has_no_commit(&self) -> bool {
        self.ask(&["rev-parse", "--verify", "--quiet", "HEAD"]).is_err()
            && self.ask(&["symbolic-ref", "--quiet", "HEAD"]).is_ok()
    }

    fn commits_being_merged(&self) -> Vec<String> {
        let path = self.ask_path(&["rev-parse", "--git-path", "MERGE_HEAD"]).unwrap_or_default();
        let listed = read_small(&path, ByteSize(1 << 16)).unwrap_or_default();
        let mut commits: Vec<_> = String::from_utf8_lossy(&listed).lines().map(String::from).collect();
        // `git merge` runs its own hook before it writes that file, and names the commits in the environment.
        let variables = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        commits.extend(variables.filter_map(|name| Some(name.strip_prefix("GITHEAD_")?.to_owned())));
        commits.iter().filter_map(|commit| self.commit_named(commit).ok()).collect()
    }

    fn pathspec<'a>(&self, real: &'a Path) -> &'a OsStr {
        let below = real.strip_prefix(&self.root).unwrap_or(real).as_os_str();
        if below.is_empty() { ".".as_ref() } else { below }
    }

    /// The sizes are not asked for, since git would need every file's contents for them.
    fn tree_at(&self, commit: &str, places: &[&Path]) -> Result<Vec<TreeEntry>, String> {
        let mut git = self.git();
        git.args(["ls-tree", "-r", "-z", commit, "--"]).args(places.iter().map(|place| self.pathspec(place)));
        let parse = |line: &[u8]| {
            let (about, name) = line.split_at(line.iter().position(|&byte| byte == b'\t')?);
            let [_mode, kind, object] = str::from_utf8(about).ok()?.split(' ').collect::<Vec<_>>()[..] else {
                return None;
            };
            Some(TreeEntry { is_submodule: kind == "commit", object: object.into(), name: name[1..].into() })
        };
        Ok(fields(&output_of(&mut git)?).filter_map(parse).collect())
    }

    /// Only the files that have been touched are read, which is what makes a check after a small change quick.
    fn files_at(
        &self,
        commit: &str,
        places: &[&Path],
        limit: ByteSize,
    ) -> Result<BTreeMap<PathBuf, PastFile>, String> {
        let touched_names = self.touched_since(commit)?;
        let touched_names: HashSet<_> = fields(&touched_names).collect();
        let path_of = |entry: &TreeEntry| self.root.join(path_from_bytes(&entry.name));
        let mut files = BTreeMap::new();
        let mut touched = Vec::new();
        for entry in self.tree_at(commit, places)? {
            if entry.is_submodule {
                files.insert(path_of(&entry), PastFile::Submodule);
            } else if touched_names.contains(&entry.name[..]) {
                touched.push(entry);
            } else {
                files.insert(path_of(&entry), PastFile::Unchanged);
            }
        }
        let contents = self.read_files(&touched, limit)?.into_iter().map(PastFile::Touched);
        files.extend(touched.iter().map(path_of).zip(contents));
        Ok(files)
    }

    /// The names of the files that the work tree may have otherwise than `commit`, each ending with a zero.
    fn touched_since(&self, commit: &str) -> Result<Vec<u8>, String> {
        let mut git = self.git();
        // git reads a file that is as young as the index, and would run its filter to do so.
        let settings = self.ask(&["config", "-z", "--name-only", "--get-regexp", r"^filter\."]);
        for name in fields(&settings.unwrap_or_default()) {
            // With an `=` in it, `-c` would blank some other setting.
            let name = str::from_utf8(name).ok().filter(|name| !name.contains('='));
            git.arg("-c").arg(format!("{}=", name.ok_or("a filter's name keeps it from being turned off")?));
        }
        output_of(git.args(["diff-index", "-z", "--name-only", "--ignore-submodules", commit, "--"]))
    }

    fn read_files(
        &self,
        entries: &[TreeEntry],
        limit: ByteSize,
    ) -> Result<Vec<Result<CommittedFile, Unreadable>>, String> {
        if entries.is_empty() {
            return Ok(Vec::new());
        }
        let objects: String = entries.iter().flat_map(|entry| [&entry.object, "\n"]).collect();
        let blobs = self.converse(&["cat-file", "--batch"], objects.as_bytes(), |answers| {
            entries.iter().map(|_| read_blob(answers, limit)).collect::<io::Result<Vec<_>>>()
        })?;
        let mut files = Vec::new();
        for ((entry, blob), attributes) in entries.iter().zip(blobs).zip(self.attributes_of(entries)?) {
            files.push(attributes.check_out(blob, &entry.object));
        }
        Ok(files)
    }

    fn attributes_of(&self, entries: &[TreeEntry]) -> Result<Vec<Attributes>, String> {
        let names: Vec<u8> =
            entries.iter().flat_map(|entry| [&entry.name[..], b"\0"]).flatten().copied().collect();
        let arguments = ["check-attr", "-z", "--stdin", "filter", "working-tree-encoding", "ident"];
        self.converse(&arguments, &names, |answers| {
            // Each answer is a name, an attribute and its value.
            let mut values = answers.split(0).skip(2).step_by(3);
            let mut next_value = || {
                let value = values.next().ok_or(io::ErrorKind::UnexpectedEof)??;
                let is_set = !matches!(&value[..], b"unspecified" | b"unset" | b"");
                io::Result::Ok(is_set.then(|| String::from_utf8_lossy(&value).into_owned()))
            };
            let read = |_| {
                Ok(Attributes {
                    filter: next_value()?,
                    is_recoded: next_value()?.is_some(),
                    has_ident: next_value()?.is_some(),
                })
            };
            entries.iter().map(read).collect()
        })
    }
}

/// How a file in the work tree differs from what git stores, apart from its line endings.
struct Attributes {
    filter: Option<String>,
    is_recoded: bool,
    /// `$Id$` is filled in.
    has_ident: bool,
}

impl Attributes {
    fn check_out(self, blob: Result<Vec<u8>, Unreadable>, object: &str) -> Result<CommittedFile, Unreadable> {
        if let Some(name) = self.filter {
            return Err(Unreadable::Filtered(name));
        }
        let mut bytes = blob?;
        if self.has_ident {
            let marks: Vec<_> = memchr::memmem::find_iter(&bytes, "$Id$").collect();
            for at in marks.into_iter().rev() {
                bytes.splice(at..at + "$Id$".len(), format!("$Id: {object} $").into_bytes());
            }
        }
        Ok(CommittedFile { bytes, is_recoded: self.is_recoded })
    }
}

/// An answer of `git cat-file --batch`: a line that ends with the size, the contents, and a line break.
fn read_blob(answers: &mut dyn BufRead, limit: ByteSize) -> io::Result<Result<Vec<u8>, Unreadable>> {
    let mut heading = String::new();
    answers.read_line(&mut heading)?;
    // A git that is not allowed to fetch says `missing`, or ends if it is older.
    let Some(size) = heading.split_whitespace().nth(2).and_then(|size| size.parse::<u64>().ok()) else {
        return Ok(Err(Unreadable::Absent));
    };
    if size > limit.0 {
        io::copy(&mut answers.take(size + 1), &mut io::sink())?;
        return Ok(Err(Unreadable::TooLarge(limit)));
    }
    let mut bytes = vec![0; size as usize + 1];
    answers.read_exact(&mut bytes)?;
    bytes.pop();
    Ok(Ok(bytes))
}
