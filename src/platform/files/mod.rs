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

/// The path of this program. After an upgrade it is that of the new one.
pub fn own_program() -> std::io::Result<std::path::PathBuf> {
    let path = std::env::current_exe()?;
    // Linux adds this to the name of a running program whose file has been replaced.
    let replaced = path.as_os_str().as_encoded_bytes().strip_suffix(b" (deleted)").filter(|_| !path.exists());
    Ok(replaced.map_or_else(|| path.clone(), path_from_bytes))
}
