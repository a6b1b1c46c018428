//! Finds the matches in every file of a project, with what would replace each.

use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::time::Instant;

use foldhash::HashMap;
use ropey::Rope;

use super::narrowing::Narrowing;
use crate::editor::ui::{PROGRESS_INTERVAL, Progress};
use crate::project::{self, Listing, Unlisted};
use crate::text::load::{self, Loaded, OpenError};
use crate::text::{ByteSize, LineEnding, Pattern, Reading, looks_binary};

/// The list ends at any of these, and then nothing can be replaced. They bound its memory, since it keeps the text of
/// each file that has a match.
const MOST_HITS: usize = 500_000;
const MOST_FILES: usize = 50_000;
const MOST_TEXT: usize = 1 << 30;
const LARGEST_FILE: ByteSize = ByteSize(64 << 20);
/// Enough of a file to tell whether it is text.
const SAMPLE_BYTES: u64 = 8 << 10;

pub struct Hit {
    pub range: Range<usize>,
    pub replacement: Option<Box<str>>,
}

pub struct FileHits {
    pub path: PathBuf,
    /// As it was searched.
    pub text: Rope,
    pub hits: Vec<Hit>,
}

pub struct Skipped {
    pub path: PathBuf,
    /// `None` for a file that is not text.
    pub cause: Option<String>,
}

/// What a search has found since it last reported.
#[derive(Default)]
pub struct Batch {
    pub files: Vec<FileHits>,
    pub skipped: Vec<Skipped>,
    pub is_at_limit: bool,
}

pub struct Scan {
    pub folder: PathBuf,
    pub narrowing: Narrowing,
    pub pattern: Pattern,
    pub replacement: Option<String>,
    /// The open documents by their real paths. They are searched in place of their files.
    pub open: HashMap<PathBuf, (Rope, LineEnding)>,
}

impl Scan {
    /// Sends at least one batch.
    pub fn run(&self, progress: &Progress, send: &dyn Fn(Batch)) {
        let real_folder = self.folder.canonicalize().unwrap_or_default();
        let mut batch = Batch::default();
        let mut last_sent = Instant::now();
        let mut hit_count = 0;
        let mut file_count = 0;
        let mut text_bytes = 0;
        let admits = |path: &Path, is_folder| self.narrowing.admits(self.in_project(path), is_folder);
        for listed in project::files(&self.folder, Listing { hidden: true, ignored: false }, admits) {
            if progress.is_stopped() || batch.is_at_limit {
                break;
            }
            let (path, contents) = match listed {
                // Its target is searched under its own name, if it is in the project.
                Ok(path) if path.is_symlink() => continue,
                Ok(path) => {
                    let contents = match self.open.get(&real_folder.join(self.in_project(&path))) {
                        Some(open) => Ok(Some(open.clone())),
                        None => read(&path).map_err(|error| error.to_string()),
                    };
                    (path, contents)
                }
                Err(Unlisted { path, cause }) => (path, Err(cause)),
            };
            let path = path.strip_prefix(".").unwrap_or(&path).to_owned();
            let Ok(Some((text, ending))) = contents else {
                batch.skipped.push(Skipped { path, cause: contents.err() });
                continue;
            };
            let hits = self.hits_in(&text, ending, MOST_HITS + 1 - hit_count, progress);
            if !hits.is_empty() {
                hit_count += hits.len();
                file_count += 1;
                text_bytes += text.len_bytes();
                batch.is_at_limit =
                    hit_count > MOST_HITS || file_count > MOST_FILES || text_bytes > MOST_TEXT;
                batch.files.push(FileHits { path, text, hits });
            }
            if !batch.files.is_empty() && !batch.is_at_limit && last_sent.elapsed() >= PROGRESS_INTERVAL {
                send(std::mem::take(&mut batch));
                last_sent = Instant::now();
            }
        }
        send(batch);
    }

    fn in_project<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.folder).unwrap_or(path)
    }

    fn hits_in(&self, text: &Rope, ending: LineEnding, most: usize, progress: &Progress) -> Vec<Hit> {
        let mut hits = Vec::new();
        let mut add = |range, replacement: Option<&str>| {
            hits.push(Hit { range, replacement: replacement.map(Into::into) });
            if hits.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let go_on = |_| !progress.is_stopped();
        let whole = 0..text.len_bytes();
        match self.replacement.as_ref().and_then(|typed| self.pattern.template(typed, ending).ok()) {
            Some(template) => {
                self.pattern.replacements(text, whole, &template, go_on, |range, new| add(range, Some(new)))
            }
            None => self.pattern.scan(text, whole, go_on, |range| add(range, None)),
        };
        hits
    }
}

/// `None` for a file that is not text.
fn read(path: &Path) -> Result<Option<(Rope, LineEnding)>, OpenError> {
    let (file, _) = load::open(path, ByteSize::UNLIMITED)?;
    let mut start = Vec::new();
    (&file).take(SAMPLE_BYTES).read_to_end(&mut start)?;
    if looks_binary(&start) {
        return Ok(None);
    }
    let loaded = load::read(start.as_slice().chain(file), Reading::Detect, LARGEST_FILE, |_| true)?;
    Ok(loaded.map(|Loaded { text, format, .. }| (text, format.ending)))
}
