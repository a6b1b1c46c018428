//! Lists a project's files as git sees them: those that it tracks, and those that it would offer to add.
//!
//! The walk is ours, and git is only asked for its settings and its index. So it goes on step by step as the caller
//! has time, and gives the same answer for a tree without a repository or on a machine without git.

use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ignore::gitignore::{Gitignore, GitignoreBuilder, gitconfig_excludes_path};

use super::git::{Repository, name_for_git};
use super::ignore_rules::IgnoreRules;
use super::{is_version_control, work_tree_of};
use crate::text::ByteSize;
use crate::text::load::{describe, read_small};

/// The longest files of rules in public projects have some tens of kilobytes.
const LARGEST_RULES: ByteSize = ByteSize(1 << 20);

/// Which files [`files`] lists.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// Files and folders whose names begin with a dot. A version control system's own folder is never listed.
    pub hidden: bool,
    /// Files that git's rules or an `.ignore` leave out.
    pub ignored: bool,
}

/// A folder that could not be listed, or a file of rules that could not be used.
#[derive(Debug)]
pub struct Unlisted {
    pub path: PathBuf,
    pub cause: String,
}

/// The files and symbolic links below `root` in order of name, each starting with `root`. Links are not followed.
///
/// The work is done as the iterator is read. `admits` is asked about each file and folder (`true`), and can prune the
/// walk. A repository within the tree is listed by its own rules.
pub fn files<F: Fn(&Path, bool) -> bool>(
    root: &Path,
    listing: Listing,
    admits: F,
) -> impl Iterator<Item = Result<PathBuf, Unlisted>> + use<F> {
    let mut walk = Walk { listing, admits, waiting: Vec::new() };
    if root.is_dir() {
        let real = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        let mut refused = Vec::new();
        let above = if listing.ignored { Rules::default() } else { Rules::above(&real, &mut refused) };
        walk.waiting.push(Step::Enter { path: root.to_owned(), real, rules: above });
        walk.waiting.extend(refused.into_iter().map(|unlisted| Step::Give(Err(unlisted))));
    } else {
        walk.waiting.push(Step::Give(Ok(root.to_owned())));
    }
    walk
}

enum Step {
    Give(Result<PathBuf, Unlisted>),
    /// `rules` are those of the folders above it.
    Enter {
        path: PathBuf,
        real: PathBuf,
        rules: Rules,
    },
}

struct Walk<F> {
    listing: Listing,
    admits: F,
    /// The next step is the last.
    waiting: Vec<Step>,
}

impl<F: Fn(&Path, bool) -> bool> Iterator for Walk<F> {
    type Item = Result<PathBuf, Unlisted>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.waiting.pop()? {
                Step::Give(found) => return Some(found),
                Step::Enter { path, real, rules } => {
                    if let Err(error) = self.enter(&path, &real, rules) {
                        return Some(Err(Unlisted { path, cause: describe(&error) }));
                    }
                }
            }
        }
    }
}

impl<F: Fn(&Path, bool) -> bool> Walk<F> {
    fn enter(&mut self, folder: &Path, real_folder: &Path, mut rules: Rules) -> io::Result<()> {
        let entries = entries_of(folder)?;
        let mut refused = Vec::new();
        if !self.listing.ignored {
            let has = |wanted: &str| entries.iter().any(|(name, _)| name == wanted);
            if has(".git")
                && let Some(repository) = Repository::at(real_folder)
            {
                let inner = TreeRules::of(repository, &mut refused);
                if rules.tree.as_ref().is_some_and(|outer| outer.has_linked(&inner)) {
                    return Ok(());
                }
                rules.begin_tree(inner);
            }
            if has(".gitignore") || has(".ignore") {
                rules.add_folder(folder, real_folder, &mut refused);
            }
        }
        for (name, kind) in entries.into_iter().rev() {
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            if is_hidden && (!self.listing.hidden || is_version_control(&name)) {
                continue;
            }
            let path = folder.join(&name);
            let real = real_folder.join(&name);
            let verdict = rules.verdict(&real, kind.is_dir());
            if verdict == Verdict::Ignored || !(self.admits)(&path, kind.is_dir()) {
                continue;
            }
            if kind.is_dir() {
                let rules = Rules { only_tracked: verdict == Verdict::OnlyTracked, ..rules.clone() };
                self.waiting.push(Step::Enter { path, real, rules });
            } else if kind.is_file() || kind.is_symlink() {
                self.waiting.push(Step::Give(Ok(path)));
            }
        }
        self.waiting.extend(refused.into_iter().map(|unlisted| Step::Give(Err(unlisted))));
        Ok(())
    }
}

fn entries_of(folder: &Path) -> io::Result<Vec<(OsString, FileType)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.file_type()?));
    }
    entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Listed,
    /// A rule leaves it out, but git tracks it or something in it.
    OnlyTracked,
    Ignored,
}

/// All the rules that hold in one folder.
#[derive(Clone, Default)]
struct Rules {
    tree: Option<Arc<TreeRules>>,
    /// The outermost first.
    folders: Vec<Arc<FolderRules>>,
    /// The folder is ignored, and then no rule can bring back anything in it.
    only_tracked: bool,
}

/// What holds throughout a work tree.
struct TreeRules {
    root: PathBuf,
    repository: Option<Repository>,
    /// The user's own rules, and then those of the repository's `info/exclude`.
    excludes: IgnoreRules,
    /// The folder that holds `info`, which all the worktrees of a repository share.
    common_folder: Option<PathBuf>,
    folds_case: bool,
    /// git is asked when the first rule matches.
    tracked: OnceLock<Vec<Vec<u8>>>,
}

struct FolderRules {
    real_folder: PathBuf,
    of_git: IgnoreRules,
    /// `.ignore` is ripgrep's, and so is its syntax.
    of_tools: Gitignore,
}

impl Rules {
    /// Those of the folders above `real`, up to its work tree.
    fn above(real: &Path, refused: &mut Vec<Unlisted>) -> Self {
        let repository = Repository::around(real);
        let top = work_tree_of(real).max(repository.as_ref().map(|repository| &*repository.root));
        let mut folders: Vec<_> =
            real.ancestors().take_while(|folder| top.is_none_or(|top| folder.starts_with(top))).collect();
        folders.reverse();
        let mut rules = Self::default();
        match repository.clone().filter(|repository| Some(&*repository.root) == top) {
            // The walk finds this one for itself.
            Some(_) if Repository::at(real).is_some() => {}
            Some(repository) => rules.begin_tree(TreeRules::of(repository, refused)),
            None => rules.begin_tree(TreeRules::without_git(top.unwrap_or(real), refused)),
        }
        // With no work tree, the folders above are no part of the project, and their files are not worth a word.
        let refused = if top.is_some() { refused } else { &mut Vec::new() };
        for pair in folders.windows(2) {
            rules.add_folder(pair[0], pair[0], refused);
            // Someone who names an ignored folder wants to see into it.
            if rules.verdict(pair[1], true) != Verdict::Listed {
                rules.folders.clear();
            }
        }
        rules
    }

    fn begin_tree(&mut self, tree: TreeRules) {
        *self = Self { tree: Some(Arc::new(tree)), ..Self::default() };
    }

    fn add_folder(&mut self, folder: &Path, real_folder: &Path, refused: &mut Vec<Unlisted>) {
        let path = folder.join(".gitignore");
        let of_git = if path.is_symlink() {
            refused.push(Unlisted { path, cause: "it is a symbolic link, which git does not follow".into() });
            Vec::new()
        } else {
            read_rules(&path, refused)
        };
        let mut of_tools = GitignoreBuilder::new(real_folder);
        for line in crate::text::decode(&read_rules(&folder.join(".ignore"), refused)).lines() {
            // As in git, a malformed pattern matches nothing.
            let _ = of_tools.add_line(None, line);
        }
        self.folders.push(Arc::new(FolderRules {
            real_folder: real_folder.to_owned(),
            of_git: IgnoreRules::parse(&of_git, self.tree.as_ref().is_some_and(|tree| tree.folds_case)),
            of_tools: of_tools.build().unwrap_or_else(|_| Gitignore::empty()),
        }));
    }

    fn verdict(&self, real: &Path, is_folder: bool) -> Verdict {
        let Some(tree) = &self.tree else { return Verdict::Listed };
        let nearest_first = self.folders.iter().rev();
        // `.ignore` overrules git, since it exists to hide files that are tracked.
        let mut of_tools = nearest_first.clone().map(|folder| folder.of_tools.matched(real, is_folder));
        if let Some(found) = of_tools.find(|found| !found.is_none()) {
            return if found.is_ignore() { Verdict::Ignored } else { Verdict::Listed };
        }
        let ask = |rules: &IgnoreRules, folder: &Path| {
            let names: Vec<_> = real.strip_prefix(folder).ok()?.iter().map(OsStr::as_encoded_bytes).collect();
            rules.ignore(&names, is_folder)
        };
        let of_git = nearest_first.filter_map(|folder| ask(&folder.of_git, &folder.real_folder)).next();
        if !self.only_tracked && of_git.or_else(|| ask(&tree.excludes, &tree.root)) != Some(true) {
            Verdict::Listed
        } else if tree.tracks(real) {
            Verdict::OnlyTracked
        } else {
            Verdict::Ignored
        }
    }
}

impl TreeRules {
    fn of(repository: Repository, refused: &mut Vec<Unlisted>) -> Self {
        let Ok(exclude_file) = repository.ask_path(&["rev-parse", "--git-path", "info/exclude"]) else {
            return Self::without_git(&repository.root, refused);
        };
        let users_file = repository.ask_path(&["config", "--path", "core.excludesFile"]).ok();
        let folds_case =
            repository.ask_line(&["config", "--bool", "core.ignoreCase"]).is_ok_and(|on| on == "true");
        let files = [users_file.or_else(gitconfig_excludes_path), Some(exclude_file)];
        Self {
            repository: Some(repository.clone()),
            ..Self::read(&repository.root, files, folds_case, refused)
        }
    }

    /// For a tree that has no repository, or one that git will not look at.
    fn without_git(root: &Path, refused: &mut Vec<Unlisted>) -> Self {
        Self::read(root, [gitconfig_excludes_path(), Some(root.join(".git/info/exclude"))], false, refused)
    }

    /// `files` are the user's and the repository's.
    fn read(root: &Path, files: [Option<PathBuf>; 2], folds_case: bool, refused: &mut Vec<Unlisted>) -> Self {
        // `/dev/null` is the usual way to name no file.
        let named = files.iter().flatten().filter(|&path| path != Path::new("/dev/null") && !path.is_dir());
        let texts: Vec<_> = named.map(|path| read_rules(path, refused)).collect();
        let [_, exclude_file] = files;
        Self {
            root: root.to_owned(),
            repository: None,
            excludes: IgnoreRules::parse(&texts.join(&b'\n'), folds_case),
            common_folder: exclude_file.and_then(|file| file.parent()?.parent()?.canonicalize().ok()),
            folds_case,
            tracked: OnceLock::new(),
        }
    }

    fn tracked(&self) -> &[Vec<u8>] {
        self.tracked.get_or_init(|| self.repository.as_ref().map(Repository::tracked).unwrap_or_default())
    }

    /// Whether git tracks this file or submodule, or anything in this folder.
    fn tracks(&self, real: &Path) -> bool {
        let tracked = self.tracked();
        let name = name_for_git(real.strip_prefix(&self.root).unwrap_or(real));
        let folder = [&name[..], b"/"].concat();
        let first_within = tracked.get(tracked.partition_point(|other| *other < folder));
        tracked.binary_search(&name).is_ok() || first_within.is_some_and(|other| other.starts_with(&folder))
    }

    /// Whether `inner` is another checkout of this very project, in which every file would be a copy. A bare
    /// repository that holds its worktrees has no files of its own.
    fn has_linked(&self, inner: &Self) -> bool {
        self.common_folder.is_some()
            && self.common_folder == inner.common_folder
            && !self.tracked().is_empty()
    }
}

/// A file that is missing has no rules, and neither has one that is refused.
fn read_rules(path: &Path, refused: &mut Vec<Unlisted>) -> Vec<u8> {
    read_small(path, LARGEST_RULES).unwrap_or_else(|error| {
        if !matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) {
            refused.push(Unlisted { path: path.to_owned(), cause: describe(&error) });
        }
        Vec::new()
    })
}
