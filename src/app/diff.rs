//! `undula --diff A B` as a unified diff.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::text::load::OpenError;
use crate::text::unified::{Side, write_unified};
use crate::text::{ByteSize, printable_path};

/// Exits as `diff` does: 0 if the files are the same, 1 if they differ.
pub fn print_unified([old, new]: &[PathBuf; 2], limit: ByteSize) -> Result<ExitCode, String> {
    let read = |path: &Path| {
        read(path, limit).map_err(|error| format!("cannot read {}: {error}", printable_path(path)))
    };
    let (old_bytes, new_bytes) = (read(old)?, read(new)?);
    let old_side = Side { label: old.as_os_str().as_encoded_bytes(), bytes: &old_bytes };
    let new_side = Side { label: new.as_os_str().as_encoded_bytes(), bytes: &new_bytes };
    super::check_output(write_unified(io::stdout().lock(), old_side, new_side))?;
    Ok(ExitCode::from(u8::from(old_bytes != new_bytes)))
}

/// Unlike the editor, this takes pipes and `/dev/null`, which shells and git hand to a diff.
fn read(path: &Path, limit: ByteSize) -> Result<Vec<u8>, OpenError> {
    let (source, length): (Box<dyn Read>, _) = match path == Path::new("-") {
        true => (Box::new(io::stdin()), 0),
        false => (Box::new(File::open(path)?), path.metadata()?.len()),
    };
    if length > limit.0 {
        return Err(OpenError::TooLarge(limit));
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    source.take(limit.0.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit.0 { Err(OpenError::TooLarge(limit)) } else { Ok(bytes) }
}
