//! Finds the matches in every file of a project, with what would replace each.

use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::time::Instant;

use foldhash::HashMap;
use ropey::Rope;

use crate::editor::ui::{PROGRESS_INTERVAL, Progress};
use crate::project::{self, Listing};
use crate::text::journal::TextHash;
use crate::text::load::{self, Loaded, OpenError};
use crate::text::{ByteSize, LineEnding, Pattern, Reading, RopeExt, looks_binary};

/// Nobody reads a longer list, and each match keeps the lines around it.
pub const MOST_HITS: usize = 20_000;
const LARGEST_FILE: ByteSize = ByteSize(64 << 20);
/// Enough of a file to tell whether it is text.
const SAMPLE_BYTES: u64 = 8 << 10;
pub const CONTEXT_LINES: usize = 3;
/// How much of a line is kept before a match, and of any piece of text to show.
const BYTES_BEFORE: usize = 60;
const BYTES_SHOWN: usize = 300;

pub struct Hit {
    pub range: Range<usize>,
    pub line: usize,
    /// The line in three parts, each cut short if it is long.
    pub before: String,
    pub found: String,
    pub after: String,
    pub replacement: Option<String>,
    pub lines_above: Vec<String>,
    pub lines_below: Vec<String>,
}

pub struct FileHits {
    pub path: PathBuf,
    /// Of the text that was searched, to tell whether the matches still hold.
    pub hash: TextHash,
    pub hits: Vec<Hit>,
}

/// What a search has found since it last reported.
#[derive(Default)]
pub struct Batch {
    pub files: Vec<FileHits>,
    /// Text files that are too large, and files and folders that cannot be read.
    pub unsearched: usize,
    /// It ended at `MOST_HITS`.
    pub is_cut_short: bool,
}

pub struct Scan {
    pub folder: PathBuf,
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
        let mut room = MOST_HITS;
        for path in project::files(&self.folder, Listing { hidden: true, ignored: false }, |_, _| true) {
            if progress.is_stopped() || batch.is_cut_short {
                break;
            }
            let Ok(path) = path else {
                batch.unsearched += 1;
                continue;
            };
            let real_path = real_folder.join(path.strip_prefix(&self.folder).unwrap_or(&path));
            let contents = match self.open.get(&real_path) {
                Some(open) => Ok(Some(open.clone())),
                None => read(&path),
            };
            batch.unsearched += usize::from(contents.is_err());
            let Ok(Some((text, ending))) = contents else { continue };
            let mut hits = self.hits_in(&text, ending, room + 1, progress);
            batch.is_cut_short = hits.len() > room;
            hits.truncate(room);
            room -= hits.len();
            if !hits.is_empty() {
                let path = path.strip_prefix(".").unwrap_or(&path).to_owned();
                batch.files.push(FileHits { path, hash: TextHash::of(&text), hits });
            }
            if !batch.files.is_empty() && !batch.is_cut_short && last_sent.elapsed() >= PROGRESS_INTERVAL {
                send(std::mem::take(&mut batch));
                last_sent = Instant::now();
            }
        }
        send(batch);
    }

    fn hits_in(&self, text: &Rope, ending: LineEnding, most: usize, progress: &Progress) -> Vec<Hit> {
        let mut hits = Vec::new();
        let mut add = |range, replacement: Option<&str>| {
            hits.push(Hit::new(text, range, replacement));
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

/// `None` for a binary file, and for a link, whose target is searched under its own name if it is in the project.
fn read(path: &Path) -> Result<Option<(Rope, LineEnding)>, OpenError> {
    if path.is_symlink() {
        return Ok(None);
    }
    let (file, _) = load::open(path, ByteSize::UNLIMITED)?;
    let mut start = Vec::new();
    (&file).take(SAMPLE_BYTES).read_to_end(&mut start)?;
    if looks_binary(&start) {
        return Ok(None);
    }
    let loaded = load::read(start.as_slice().chain(file), Reading::Detect, LARGEST_FILE, |_| true)?;
    Ok(loaded.map(|Loaded { text, format, .. }| (text, format.ending)))
}

impl Hit {
    fn new(text: &Rope, range: Range<usize>, replacement: Option<&str>) -> Self {
        let shown = |range: Range<usize>| {
            text.piece(range.start..text.floor_char(range.end.min(range.start + BYTES_SHOWN))).into_owned()
        };
        let line = text.byte_to_line(range.start);
        let line_start = text.line_to_byte(line);
        let last_line = text.byte_to_line(range.end);
        let lines = |lines: Range<usize>| lines.map(|line| shown(text.line_range(line))).collect();
        Self {
            before: shown(
                text.floor_char(range.start.saturating_sub(BYTES_BEFORE)).max(line_start)..range.start,
            ),
            found: shown(range.clone()),
            after: shown(range.end..text.line_range(last_line).end.max(range.end)),
            replacement: replacement.map(String::from),
            lines_above: lines(line.saturating_sub(CONTEXT_LINES)..line),
            lines_below: lines(last_line + 1..text.len_lines().min(last_line + 1 + CONTEXT_LINES)),
            line,
            range,
        }
    }
}
