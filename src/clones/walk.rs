//! Lists the files to search and reads them into tokens.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use ignore::overrides::{Override, OverrideBuilder};

use super::lexer::Language;
use super::options::{Error, Options};
use super::progress::Progress;
use super::project::{Listing, project_files};
use super::report::{SkipReason, Skipped};
use super::source::Source;
use crate::platform::file_key;
use crate::text;

/// Token positions are kept in 31 bits.
const LARGEST_FILE: u64 = i32::MAX as u64 / 4;

/// The files in order, each once however many names it has, and the places that could not be listed.
pub fn list(
    roots: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<(Vec<PathBuf>, Vec<Skipped>), Error> {
    let mut files = Vec::new();
    let mut skipped = Vec::new();
    for root in roots {
        let metadata = fs::metadata(root).map_err(|source| Error::Read { path: root.clone(), source })?;
        if !metadata.is_dir() && !metadata.is_file() {
            let source = std::io::Error::other("not a regular file or a folder");
            return Err(Error::Read { path: root.clone(), source });
        }
        let filter = Filter::new(root, options)?;
        let listing = Listing { hidden: false, ignored: !options.use_ignore_files };
        for found in project_files(root, listing, move |path, is_folder| filter.admits(path, is_folder)) {
            if progress.is_cancelled() {
                break;
            }
            let path = match found {
                Ok(path) => path,
                Err(error) => {
                    skipped.push(unlisted(root, &error));
                    continue;
                }
            };
            // A link is followed only if it was asked for by name.
            let is_root = path == *root;
            let metadata = if is_root { fs::metadata(&path) } else { fs::symlink_metadata(&path) };
            if let Some(metadata) = metadata.ok().filter(fs::Metadata::is_file) {
                files.push((is_root && path.is_symlink(), tidy(&path), file_key(&path, &metadata)));
            }
        }
    }
    // Of a file's names the first is kept, and links come last.
    files.sort();
    let mut seen = HashSet::default();
    let mut paths = Vec::new();
    for (_, path, identity) in files {
        if seen.insert(identity) {
            paths.push(path);
            progress.found_file();
        }
    }
    paths.sort();
    Ok((paths, skipped))
}

fn tidy(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let identify = |path| fs::metadata(path).ok().map(|metadata| file_key(path, &metadata));
    one == other || identify(one).is_some_and(|id| Some(id) == identify(other))
}

fn unlisted(root: &Path, error: &ignore::Error) -> Skipped {
    match error {
        ignore::Error::WithDepth { err, .. } => unlisted(root, err),
        ignore::Error::WithPath { path, err } => unlisted(path, err),
        _ => Skipped { path: tidy(root), reason: SkipReason::Unreadable(error.to_string()) },
    }
}

/// The walker's own globs would overrule `.gitignore`; these only narrow the search.
#[derive(Clone)]
struct Filter {
    include: Override,
    exclude: Override,
    root: PathBuf,
}

impl Filter {
    fn new(root: &Path, options: &Options) -> Result<Self, Error> {
        let compile = |globs: &[String]| {
            let malformed = |error: ignore::Error| Error::Glob(error.to_string());
            let mut builder = OverrideBuilder::new(".");
            for glob in globs {
                builder.add(glob.strip_prefix("./").unwrap_or(glob)).map_err(malformed)?;
            }
            builder.build().map_err(malformed)
        };
        Ok(Self {
            include: compile(&options.include)?,
            exclude: compile(&options.exclude)?,
            root: root.to_owned(),
        })
    }

    /// A glob may name the path as it is reported or as it is below the root, or any folder on the way down.
    fn admits(&self, path: &Path, is_folder: bool) -> bool {
        let names = |globs: &Override, path: &Path, is_folder| {
            let forms = [path, path.strip_prefix(&self.root).unwrap_or(path)];
            forms.iter().any(|form| globs.matched(form, is_folder).is_whitelist())
        };
        if names(&self.exclude, path, is_folder) {
            return false;
        }
        // A folder must be entered to learn whether it holds anything that is included.
        if is_folder || self.include.is_empty() {
            return true;
        }
        let mut folders = path.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.root));
        names(&self.include, path, false) || folders.any(|folder| names(&self.include, folder, true))
    }
}

pub fn read_text(path: &Path, limit: u64) -> Result<String, SkipReason> {
    let limit = limit.min(LARGEST_FILE);
    let unreadable = |error: std::io::Error| SkipReason::Unreadable(text::load::describe(&error));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(SkipReason::TooLarge { size, limit });
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    if text::looks_binary(&bytes) {
        return Err(SkipReason::Binary);
    }
    Ok(text::decode(&bytes).into_owned())
}

pub fn read(path: &Path, options: &Options) -> Result<Source, SkipReason> {
    let is_lock_file = path.extension().is_some_and(|extension| extension == "lock")
        || ["package-lock.json", "pnpm-lock.yaml", "go.sum"].iter().any(|name| path.ends_with(name));
    let is_named_minified = path.file_stem().is_some_and(|stem| stem.as_encoded_bytes().ends_with(b".min"));
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named_licence = ["license", "licence", "copying"].iter().any(|word| name.starts_with(word));
    let text = read_text(path, options.max_file_size)?;
    let source = Source::new(&text, Language::of(path, &text));
    match source {
        _ if source.opts_out => Err(SkipReason::Marked),
        _ if options.search_generated => Ok(source),
        _ if is_named_minified || source.is_minified() => Err(SkipReason::Minified),
        _ if is_named_licence && !source.is_code => Err(SkipReason::Licence),
        _ if is_lock_file || source.is_generated => Err(SkipReason::Generated),
        _ => Ok(source),
    }
}
