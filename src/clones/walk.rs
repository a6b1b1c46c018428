//! Lists the files to search.

use std::fs;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use ignore::overrides::{Override, OverrideBuilder};

use super::options::{Error, Options};
use super::settings::ProjectGlobs;
use super::skipped::{SkipReason, Skipped};
use super::source::category::{Category, is_licence_of_a_library};
use crate::platform::file_key;
use crate::project::{self, Listing, Unlisted};
use crate::text::Progress;

pub(super) struct ListedFile {
    pub path: PathBuf,
    /// The index of the searched path that led to it.
    pub root: usize,
    /// As far as the path shows.
    pub category: Category,
    /// Its copies were asked for.
    pub is_wanted: bool,
}

#[derive(Default)]
pub(super) struct Listed {
    /// In order of path, each once however many names it has.
    pub files: Vec<ListedFile>,
    /// The places that could not be listed.
    pub skipped: Vec<Skipped>,
}

pub(super) fn list(
    roots: &[PathBuf],
    options: &Options,
    project: &ProjectGlobs,
    progress: &Progress,
) -> Result<Listed, Error> {
    let mut listed = Listed::default();
    let mut seen = HashSet::default();
    // Of a file's names the first is kept. So links come last, and a folder comes before one that holds it.
    let mut order: Vec<_> = roots.iter().enumerate().collect();
    order.sort_by_cached_key(|(_, root)| {
        let depth = root.canonicalize().map_or(0, |real| real.components().count());
        (root.is_symlink(), std::cmp::Reverse(depth))
    });
    for (index, root) in order {
        check_searchable(root).map_err(|source| Error::Read { path: root.clone(), source })?;
        // The folders above a project say nothing about it, but `tests` in `undula --dups src tests` does.
        let has_telling_name = roots.len() > 1 || root.is_file();
        let outside = root.parent().filter(|_| has_telling_name).unwrap_or(root);
        let filter = Filter::new(root, options, project)?;
        let listing = Listing { hidden: false, ignored: !options.use_ignore_files };
        for found in project::files(root, listing, move |path, is_folder| filter.admits(path, is_folder)) {
            if progress.is_stopped() {
                break;
            }
            let path = match found {
                Ok(path) => path,
                Err(Unlisted { path, cause }) => {
                    listed.skipped.push(Skipped { path: tidy(&path), reason: SkipReason::Unreadable(cause) });
                    continue;
                }
            };
            // A link is followed only if it was asked for by name.
            let metadata = if path == *root { fs::metadata(&path) } else { fs::symlink_metadata(&path) };
            if metadata.is_ok_and(|metadata| metadata.is_file() && seen.insert(file_key(&path, &metadata))) {
                let category = Category::of_path(path.strip_prefix(outside).unwrap_or(&path));
                listed.files.push(ListedFile { path: tidy(&path), root: index, category, is_wanted: false });
                progress.add_to_total();
            }
        }
    }
    listed.files.sort_by(|a, b| a.path.cmp(&b.path));
    mark_borrowed_libraries(&mut listed.files, roots);
    Ok(listed)
}

/// `lib/` holds a project's own code as often as other people's. Theirs comes in a folder with its own licence.
fn mark_borrowed_libraries(files: &mut [ListedFile], roots: &[PathBuf]) {
    let licensed_folder = |file: &ListedFile| {
        let below_root = file.path.strip_prefix(tidy(&roots[file.root])).unwrap_or(&file.path);
        file.path.parent().filter(|_| is_licence_of_a_library(below_root)).map(Path::to_owned)
    };
    let borrowed: Vec<_> = files.iter().filter_map(licensed_folder).collect();
    for folder in borrowed {
        let first = files.partition_point(|file| file.path < folder);
        for file in files[first..].iter_mut().take_while(|file| file.path.starts_with(&folder)) {
            file.category = file.category.max(Category::Derived);
        }
    }
}

fn check_searchable(root: &Path) -> std::io::Result<()> {
    let metadata = fs::metadata(root)?;
    if metadata.is_dir() || metadata.is_file() {
        Ok(())
    } else {
        Err(std::io::Error::other("not a regular file or a folder"))
    }
}

/// The path as reports give it: without a leading `./`, and with `/` on every system.
fn tidy(path: &Path) -> PathBuf {
    let path = path.strip_prefix(".").unwrap_or(path);
    // Windows takes either separator, but not after the prefix that turns its parsing off.
    match path.to_str().filter(|name| !name.starts_with(r"\\?\")) {
        Some(name) => name.replace(std::path::MAIN_SEPARATOR, "/").into(),
        None => path.to_owned(),
    }
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    let identify = |path| fs::metadata(path).ok().map(|metadata| file_key(path, &metadata));
    // Comparing the names first spares asking the system about every file.
    one == other
        || one.file_name() == other.file_name() && identify(one).is_some_and(|id| Some(id) == identify(other))
}

struct Globs {
    include: Override,
    exclude: Override,
}

impl Globs {
    fn new(include: &[String], exclude: &[String]) -> Result<Self, Error> {
        let compile = |globs: &[String]| {
            let malformed = |error: ignore::Error| Error::Glob(error.to_string());
            let mut builder = OverrideBuilder::new(".");
            for glob in globs {
                builder.add(glob.strip_prefix("./").unwrap_or(glob)).map_err(malformed)?;
            }
            builder.build().map_err(malformed)
        };
        Ok(Self { include: compile(include)?, exclude: compile(exclude)? })
    }

    fn are_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty()
    }
}

/// Whether a glob names the path or a folder on the way down to it.
fn names_any_part(globs: &Override, path: &Path, is_folder: bool) -> bool {
    let mut folders = path.ancestors().skip(1).filter(|folder| folder.file_name().is_some());
    globs.matched(path, is_folder).is_whitelist()
        || folders.any(|folder| globs.matched(folder, true).is_whitelist())
}

/// The walker's own globs would overrule `.gitignore`; these only narrow the search.
struct Filter {
    root: PathBuf,
    asked: Globs,
    project: Globs,
    /// Where the root is within the project.
    root_in_project: Option<PathBuf>,
}

impl Filter {
    fn new(root: &Path, options: &Options, project: &ProjectGlobs) -> Result<Self, Error> {
        let real_root = root.canonicalize().unwrap_or_default();
        Ok(Self {
            root: root.to_owned(),
            asked: Globs::new(&options.include, &options.exclude)?,
            project: Globs::new(&project.include, &project.exclude)?,
            root_in_project: real_root.strip_prefix(&project.folder).ok().map(Path::to_owned),
        })
    }

    fn admits(&self, path: &Path, is_folder: bool) -> bool {
        let below_root = path.strip_prefix(&self.root).unwrap_or(path);
        self.asked_for(path, below_root, is_folder) && self.project_admits(below_root, is_folder)
    }

    /// A glob may name the path as it is reported or as it is below the root.
    fn asked_for(&self, path: &Path, below_root: &Path, is_folder: bool) -> bool {
        let Globs { include, exclude } = &self.asked;
        if [path, below_root].iter().any(|form| exclude.matched(form, is_folder).is_whitelist()) {
            return false;
        }
        // A folder must be entered to learn whether it holds anything that is included.
        if is_folder || include.is_empty() {
            return true;
        }
        let mut as_reported = path.ancestors().take_while(|part| part.starts_with(&self.root));
        names_any_part(include, below_root, false)
            || as_reported.any(|part| include.matched(part, part != path).is_whitelist())
    }

    fn project_admits(&self, below_root: &Path, is_folder: bool) -> bool {
        if self.project.are_empty() {
            return true;
        }
        let Globs { include, exclude } = &self.project;
        let path = self.root_in_project.as_deref().unwrap_or(Path::new("")).join(below_root);
        let is_included = is_folder || include.is_empty() || names_any_part(include, &path, false);
        is_included && !names_any_part(exclude, &path, is_folder)
    }
}
