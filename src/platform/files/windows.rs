//! Files on Windows.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Moves when a file is replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity(Option<SystemTime>);

pub fn identity(metadata: &Metadata) -> Identity {
    Identity(metadata.created().ok())
}

/// Hard links cannot be seen through the standard library, so they count as files of their own.
pub fn file_key(path: &Path, _: &Metadata) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub fn kind(metadata: &Metadata) -> &'static str {
    if metadata.is_dir() { "a folder" } else { "a device" }
}

pub fn is_read_only(_: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly()
}

/// Whether the error says that the file system lacks the operation, not that it tried and failed.
pub fn is_unsupported(error: &io::Error) -> bool {
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;
    error.kind() == ErrorKind::Unsupported
        || matches!(error.raw_os_error(), Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED))
}

pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(()),
        outcome => outcome,
    }
}

/// Windows reports no failed write when a file is closed.
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn write_standard_output(bytes: &[u8]) -> io::Result<()> {
    io::stdout().write_all(bytes)?;
    io::stdout().flush()
}

/// Having the file open for writing is mark enough. A real lock would keep other editors from reading it.
pub fn lock(_: &File) {}

pub fn is_locked(path: &Path, _: Option<u32>) -> io::Result<bool> {
    const SHARE_ALL_BUT_WRITING: u32 = 0x1 | 0x4;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match OpenOptions::new().read(true).share_mode(SHARE_ALL_BUT_WRITING).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(true),
        opened => opened.map(|_| false),
    }
}

pub fn privilege_tools() -> Vec<PathBuf> {
    Vec::new()
}

/// The standard library does not count a file's hard links here.
pub fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Links, access lists and streams cannot be seen through the standard library, so every existing file is
/// taken to have some, and is written in place behind a backup.
pub fn is_shared(_: &Metadata) -> bool {
    true
}

pub fn copy_ownership(_: &Path, _: &Metadata, _: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// The user's own folders are private already, and files inherit that.
pub fn private_file() -> OpenOptions {
    OpenOptions::new()
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// A folder cannot be synced here; NTFS journals its names.
pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub fn default_config_home() -> Option<PathBuf> {
    std::env::var_os("APPDATA").map(PathBuf::from)
}

pub fn default_state_home() -> Option<PathBuf> {
    std::env::var_os("LOCALAPPDATA").map(PathBuf::from)
}
