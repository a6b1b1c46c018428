//! The file system.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

#[cfg(not(unix))]
mod windows;
#[cfg(not(unix))]
pub use windows::*;

/// Creates a file for writing, and fails if the name is taken.
pub fn create_new(
    path: &std::path::Path,
    options: &mut std::fs::OpenOptions,
) -> std::io::Result<std::fs::File> {
    match options.write(true).create_new(true).open(path) {
        // Where the file system cannot make the check itself, we make it just before.
        Err(error) if is_unsupported(&error) && path.symlink_metadata().is_err() => {
            options.create_new(false).create(true).truncate(true).open(path)
        }
        outcome => outcome,
    }
}
