//! Windows. It uses only portable calls, so it can be compiled on any system.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Happening;

/// Moves when a file is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// Links, access lists and streams cannot be seen through the standard library, so every existing file is
/// treated as if a rename would show, and is written in place behind a backup.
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
pub fn sync_folder(_: &Path) {}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub fn default_config_home() -> Option<PathBuf> {
    std::env::var_os("APPDATA").map(PathBuf::from)
}

pub fn default_state_home() -> Option<PathBuf> {
    std::env::var_os("LOCALAPPDATA").map(PathBuf::from)
}

pub fn input_is_piped() -> bool {
    !io::stdin().is_terminal()
}

/// Standard output converts UTF-8 for the console, which a plain file handle would not.
pub fn terminal_output() -> io::Result<io::Stdout> {
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    let output = io::stdout();
    if output.is_terminal() { Ok(output) } else { Err(io::Error::other("standard output is not a console")) }
}

pub fn listen(report: impl Fn(Happening) + Clone + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("keys".into()).spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            match terminput_crossterm::to_terminput(event) {
                Ok(terminput::Event::Resize { .. }) => report(Happening::Resized),
                Ok(event) => report(Happening::Decoded(event)),
                Err(_) => {}
            }
        }
        report(Happening::Ended(1));
    })?;
    Ok(())
}

pub fn request_suspend() -> io::Result<()> {
    Err(io::Error::other("this system has no job control"))
}

/// Never called, since nothing reports `Happening::Suspend`.
pub fn stop() {}

/// Windows Terminal takes OSC 52, and `clip.exe` would garble UTF-8.
pub fn clipboard_programs() -> Vec<&'static [&'static str]> {
    Vec::new()
}
