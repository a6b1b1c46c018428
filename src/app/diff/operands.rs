//! What the two operands of `--diff` stand for.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::text::load::OpenError;
use crate::text::{ByteSize, printable_path};

pub const STANDARD_INPUT: &str = "-";

pub enum Operands {
    Files([PathBuf; 2]),
    Folders([PathBuf; 2]),
}

impl Operands {
    /// Beside a file, a folder stands for its file of the same name.
    pub fn read(paths: Vec<PathBuf>) -> Result<Self, String> {
        let [old, new]: [PathBuf; 2] = paths.try_into().map_err(|_| "--diff takes two files or folders")?;
        let is_folder = |path: &Path| path != Path::new(STANDARD_INPUT) && path.is_dir();
        let namesake = |file: &Path, folder: &Path| match file.file_name() {
            Some(name) if file != Path::new(STANDARD_INPUT) => Ok(folder.join(name)),
            _ => Err(format!("cannot compare {} with a folder", printable_path(file))),
        };
        Ok(match (is_folder(&old), is_folder(&new)) {
            (true, true) => Self::Folders([old, new]),
            (true, false) => Self::Files([namesake(&new, &old)?, new]),
            (false, true) => Self::Files([old.clone(), namesake(&old, &new)?]),
            (false, false) => Self::Files([old, new]),
        })
    }
}

/// Both sides. A pipe can be read only once, so one that is named twice is the same on both.
pub fn read_both([old, new]: &[PathBuf; 2], limit: ByteSize) -> Result<[Vec<u8>; 2], String> {
    let old_bytes = read(old, limit)?;
    let new_bytes = if old == new { old_bytes.clone() } else { read(new, limit)? };
    Ok([old_bytes, new_bytes])
}

/// Unlike the editor, this takes pipes and `/dev/null`, which shells and git hand to a diff.
pub fn read(path: &Path, limit: ByteSize) -> Result<Vec<u8>, String> {
    let outcome = if path == Path::new(STANDARD_INPUT) {
        read_all(io::stdin(), 0, limit)
    } else {
        read_file(path, limit)
    };
    outcome.map_err(|error| format!("cannot read {}: {error}", printable_path(path)))
}

fn read_file(path: &Path, limit: ByteSize) -> Result<Vec<u8>, OpenError> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    read_all(file, length, limit)
}

fn read_all(source: impl Read, expected_length: u64, limit: ByteSize) -> Result<Vec<u8>, OpenError> {
    if expected_length > limit.0 {
        return Err(OpenError::TooLarge(limit));
    }
    // The extra byte lets the read that finds the end do so without growing the vector.
    let mut bytes = Vec::with_capacity(expected_length as usize + 1);
    source.take(limit.0.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit.0 { Err(OpenError::TooLarge(limit)) } else { Ok(bytes) }
}
