//! The groups and slips that a project has dismissed, in a file that is committed with it.
//!
//! An entry must outlive what happens to code that is still the same copy: it moves, a line is edited, a name changes.
//! So it holds no line numbers. A group is known by the names of its files and by a sample of its tokens' shapes.

use std::io;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::groups::draft::DraftGroup;
use super::groups::files::Files;
use super::report::{Group, Slip};
use super::source::token::{Token, mixed};
use crate::project::work_tree_of;
use crate::text::{self, ByteSize, save};

const FILE_NAME: &str = ".undula-dismissed.jsonl";
const VERSION: u32 = 1;
const LARGEST: ByteSize = ByteSize(16 << 20);
/// A sample is the hashes of this many stretches, evenly spread, of this many tokens.
const STRETCHES: usize = 16;
const STRETCH_TOKENS: usize = 5;

pub(crate) type Sample = [u16; STRETCHES];

/// Files store this hash, so it must not change.
fn hash(stretch: &[Token]) -> u16 {
    (stretch.iter().map(|token| 1 + u64::from(token.shape)).fold(0, mixed) >> 48) as u16
}

pub(crate) fn sample(tokens: &[Token]) -> Sample {
    let length = STRETCH_TOKENS.min(tokens.len());
    std::array::from_fn(|index| hash(&tokens[(tokens.len() - length) * index / (STRETCHES - 1)..][..length]))
}

#[derive(Deserialize, Serialize)]
struct Header {
    version: u32,
}

/// One line of the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Dismissal {
    /// There is a path for each copy. The rest is of the first.
    Group {
        paths: Vec<String>,
        name: Option<String>,
        tokens: usize,
        sample: Sample,
    },
    Slip {
        path: String,
        name: Option<String>,
        found: String,
        expected: String,
    },
}

/// Files are told by their last names, so that moving a folder brings nothing back.
fn is_named(stored: &str, path: &Path) -> bool {
    stored.rsplit('/').next() == path.file_name().map(|name| name.to_string_lossy()).as_deref()
}

impl Dismissal {
    pub(super) fn covers_group(&self, draft: &DraftGroup, files: &Files) -> bool {
        let Self::Group { paths, tokens, sample, .. } = self else { return false };
        let mut copies = draft.copies.iter().filter(|copy| {
            let has_like_length = copy.tokens.len().abs_diff(*tokens) <= tokens / 3;
            has_like_length && paths.iter().any(|path| is_named(path, &files.paths[copy.file as usize]))
        });
        draft.copies.len() <= paths.len()
            && copies.any(|copy| {
                let present: HashSet<_> = copy.own_tokens().windows(STRETCH_TOKENS).map(hash).collect();
                // An edited line costs two or three of the stretches.
                sample.iter().filter(|hash| present.contains(hash)).count() * 4 >= STRETCHES * 3
            })
    }

    pub(super) fn covers_slip(&self, slip: &Slip) -> bool {
        let Self::Slip { path, name, found, expected } = self else { return false };
        is_named(path, slip.path())
            && name.as_deref() == slip.name()
            && (found, expected) == (&slip.found, &slip.expected)
    }
}

/// The file, which need not exist yet.
#[derive(Clone, Debug)]
pub(crate) struct DismissedFile(pub PathBuf);

impl DismissedFile {
    /// The nearest at or above `place` within its work tree. A new one goes to the top of the work tree, or else to
    /// the current folder if that holds `place`.
    pub fn around(place: &Path) -> Option<Self> {
        let real = place.canonicalize().ok()?;
        let folder = if real.is_dir() { &real } else { real.parent()? };
        let work_tree = work_tree_of(folder);
        let folders =
            folder.ancestors().take_while(|folder| work_tree.is_none_or(|tree| folder.starts_with(tree)));
        let existing = folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.exists());
        let current = Path::new(".").canonicalize().ok().filter(|current| folder.starts_with(current));
        Some(Self(existing.unwrap_or(work_tree.or(current.as_deref()).unwrap_or(folder).join(FILE_NAME))))
    }

    pub fn read(&self) -> io::Result<Vec<Dismissal>> {
        let bytes = match text::load::read_small(&self.0, LARGEST) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            outcome => outcome?,
        };
        let source = text::decode(&bytes);
        let mut lines = source.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let Some(header) = lines.next() else { return Ok(Vec::new()) };
        match parse(header)? {
            Header { version: VERSION } => lines.map(parse).collect(),
            Header { version } => Err(io::Error::other(format!(
                "it has version {version}, and this undula reads version {VERSION}"
            ))),
        }
    }

    /// Reads the file afresh, as a colleague's entries may have arrived, and writes it in order so that branches merge.
    pub fn change(&self, change: impl FnOnce(&mut Vec<Dismissal>)) -> io::Result<()> {
        // A repository must not be able to steer the write to a file outside it.
        if self.0.is_symlink() {
            return Err(io::Error::other("it is a symbolic link"));
        }
        let mut entries = self.read()?;
        change(&mut entries);
        entries.sort();
        let mut lines = serde_json::to_string(&Header { version: VERSION })? + "\n";
        for entry in entries {
            lines += &(serde_json::to_string(&entry)? + "\n");
        }
        save::whole(&self.0, &lines).map_err(io::Error::other)
    }

    fn name_of(&self, path: &Path) -> String {
        let real = path.canonicalize().unwrap_or(path.to_owned());
        let below = self.0.parent().and_then(|folder| real.strip_prefix(folder).ok()).unwrap_or(path);
        below.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    pub fn entry_for_group(&self, group: &Group) -> Dismissal {
        let paths = group.copies.iter().map(|copy| self.name_of(copy.path())).collect();
        let name = group.copies[0].name().map(String::from);
        Dismissal::Group { paths, name, tokens: group.tokens, sample: group.sample }
    }

    pub fn entry_for_slip(&self, slip: &Slip) -> Dismissal {
        let (found, expected) = (slip.found.clone(), slip.expected.clone());
        Dismissal::Slip {
            path: self.name_of(slip.path()),
            name: slip.name().map(String::from),
            found,
            expected,
        }
    }
}

fn parse<'a, T: Deserialize<'a>>((line, number): (&'a str, usize)) -> io::Result<T> {
    serde_json::from_str(line)
        .map_err(|_| io::Error::other(format!("line {number} is not as undula writes it")))
}
