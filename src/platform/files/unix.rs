//! Files on Linux, macOS and the BSDs.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use xattr::FileExt;

/// Moves when a file is replaced, or written by someone who then sets its time back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    inode: u64,
    changed: (i64, i64),
}

pub fn identity(metadata: &Metadata) -> Identity {
    Identity { inode: metadata.ino(), changed: (metadata.ctime(), metadata.ctime_nsec()) }
}

/// Equal for all the names of one file.
pub fn file_key(_: &Path, metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// What something that is not a regular file is.
pub fn kind(metadata: &Metadata) -> &'static str {
    match metadata.file_type() {
        kind if kind.is_dir() => "a folder",
        kind if kind.is_fifo() => "a pipe",
        kind if kind.is_socket() => "a socket",
        _ => "a device",
    }
}

/// A file without any write permission counts as read-only for root too.
pub fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly() || rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_err()
}

/// Whether someone would go on seeing the old contents after a rename: through another hard link, or through
/// a descriptor that the program which started us holds open.
pub fn is_shared(metadata: &Metadata) -> bool {
    let is_it = |other: Metadata| (other.dev(), other.ino()) == (metadata.dev(), metadata.ino());
    let holds_it = |process: u32| {
        let mut descriptors = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten().flatten();
        descriptors.any(|descriptor| fs::metadata(descriptor.path()).is_ok_and(is_it))
    };
    let parent_of = |process: &u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    // Callers often start the editor through a shell, so the grandparent counts too.
    metadata.nlink() > 1
        || std::iter::successors(Some(std::os::unix::process::parent_id()), parent_of).take(2).any(holds_it)
}

/// Gives `copy` the owner, group, extended attributes and mode of the file at `original`.
pub fn copy_ownership(original: &Path, metadata: &Metadata, copy: &File) -> io::Result<()> {
    let own = copy.metadata()?;
    if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
        std::os::unix::fs::fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
    }
    let names: Vec<_> = match xattr::list(original) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Vec::new(),
        listed => listed?.collect(),
    };
    // An access list inherited from the folder must not widen who can read the file.
    for inherited in copy.list_xattr().into_iter().flatten().filter(|name| !names.contains(name)) {
        copy.remove_xattr(inherited)?;
    }
    for name in names {
        if let Some(value) = xattr::get(original, &name)?
            && copy.get_xattr(&name)?.as_ref() != Some(&value)
        {
            copy.set_xattr(&name, &value)?;
        }
    }
    copy.set_permissions(metadata.permissions())
}

/// Options that create a file which only its owner can read.
pub fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.mode(0o600);
    options
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// Makes a new name in the folder survive a power cut, where the file system allows it.
pub fn sync_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Where settings go when `XDG_CONFIG_HOME` is not set.
pub fn default_config_home() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".config"))
}

/// Where journals go when `XDG_STATE_HOME` is not set.
pub fn default_state_home() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".local/state"))
}
