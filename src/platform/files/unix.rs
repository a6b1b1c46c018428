//! Files on Linux, macOS and the BSDs.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustix::io::Errno;
use xattr::FileExt;

/// Moves when a file is replaced, or written by someone who then sets its time back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    inode: u64,
    changed_seconds: i64,
    changed_nanoseconds: i64,
}

pub fn identity(metadata: &Metadata) -> Identity {
    Identity {
        inode: metadata.ino(),
        changed_seconds: metadata.ctime(),
        changed_nanoseconds: metadata.ctime_nsec(),
    }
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
    // Any other error says only that the file system cannot tell, and then writing will.
    let access = rustix::fs::access(path, rustix::fs::Access::WRITE_OK);
    metadata.permissions().readonly() || matches!(access, Err(Errno::ACCESS | Errno::PERM | Errno::ROFS))
}

/// Whether the error says that the file system lacks the operation, not that it tried and failed.
pub fn is_unsupported(error: &io::Error) -> bool {
    let unsupported = [Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::INVAL, Errno::NOTTY];
    error.kind() == ErrorKind::Unsupported
        || Errno::from_io_error(error).is_some_and(|errno| unsupported.contains(&errno))
}

/// Puts what was written on the disk, or as near to it as the file system can.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was `F_FULLFSYNC`, which network mounts refuse although they know the plain call.
        Err(error) if is_unsupported(&error) => match rustix::fs::fsync(file).map_err(io::Error::from) {
            Err(error) if is_unsupported(&error) => close(file.try_clone()?),
            outcome => outcome,
        },
        outcome => outcome,
    }
}

/// Network and FUSE file systems may send the data only now, and report a failure that dropping the file would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was just taken out of its only owner, so it is open and nothing else will close it.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        return Ok(());
    }
    match io::Error::last_os_error() {
        // The descriptor is closed all the same, and nothing is known to be lost.
        error if error.kind() == ErrorKind::Interrupted || is_unsupported(&error) => Ok(()),
        error => Err(error),
    }
}

/// If standard output is a file, the bytes are on its disk when this returns.
pub fn write_standard_output(bytes: &[u8]) -> io::Result<()> {
    let mut output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    output.write_all(bytes)?;
    if output.metadata()?.is_file() { sync(&output) } else { Ok(()) }
}

/// Marks the file as in use until it is unlocked or closed.
pub fn lock(file: &File) {
    // Some network file systems have no locks. There `is_locked` goes by the process instead.
    let _ = file.try_lock();
}

/// Whether the file is still in use by the `process` that gave it to `lock`.
pub fn is_locked(path: &Path, process: Option<u32>) -> io::Result<bool> {
    // This is asked before we open the file ourselves, since the process may be our own.
    let metadata = fs::metadata(path)?;
    let is_held = process.and_then(|process| has_open(process, &metadata));
    // A shared lock does not make the file look in use to another editor that is asking the same.
    Ok(match File::open(path)?.try_lock_shared() {
        // The owner may have failed to get its lock.
        Ok(()) => is_held == Some(true),
        Err(TryLockError::WouldBlock) => true,
        Err(TryLockError::Error(_)) => is_held != Some(false),
    })
}

/// Whether `process` has the file open, or `None` where that cannot be seen.
fn has_open(process: u32, file: &Metadata) -> Option<bool> {
    let is_it = |other: Metadata| other.dev() == file.dev() && other.ino() == file.ino();
    match fs::read_dir(format!("/proc/{process}/fd")) {
        Ok(descriptors) => {
            Some(descriptors.flatten().any(|descriptor| fs::metadata(descriptor.path()).is_ok_and(is_it)))
        }
        // It is gone, or a zombie, or someone else's.
        Err(_) if Path::new("/proc/self/fd").is_dir() => Some(false),
        Err(_) => {
            // Only a process of our own user can have one of our files open, and we may signal those.
            let process = rustix::process::Pid::from_raw(process.try_into().ok()?)?;
            if rustix::process::test_kill_process(process).is_err() { Some(false) } else { None }
        }
    }
}

/// The installed programs that run a command as root, unless we are root already. Either may be the one with a rule.
pub fn privilege_tools() -> Vec<PathBuf> {
    let search_path = std::env::var_os("PATH").filter(|_| !rustix::process::geteuid().is_root());
    let is_program =
        |path: &PathBuf| path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok();
    let find = |name| {
        // A relative entry could find a program in the project that is being edited, and hand it the password.
        let folders = std::env::split_paths(search_path.as_ref()?).filter(|folder| folder.is_absolute());
        folders.map(|folder| folder.join(name)).find(is_program)
    };
    ["sudo", "doas"].into_iter().filter_map(find).collect()
}

pub fn has_other_names(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// Whether someone would go on seeing the old contents after a rename: through another hard link, or through
/// a descriptor that the program which started us holds open.
pub fn is_shared(metadata: &Metadata) -> bool {
    let holds_it = |process: u32| has_open(process, metadata) == Some(true);
    let parent_of = |process: &u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    // Callers often start the editor through a shell, so the grandparent counts too.
    has_other_names(metadata)
        || std::iter::successors(Some(std::os::unix::process::parent_id()), parent_of).take(2).any(holds_it)
}

/// Gives `copy` the owner, group, extended attributes and mode of the file at `original`.
pub fn copy_ownership(original: &Path, metadata: &Metadata, copy: &File) -> io::Result<()> {
    let own = copy.metadata()?;
    if own.uid() != metadata.uid() || own.gid() != metadata.gid() {
        std::os::unix::fs::fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
    }
    let names: Vec<_> = match xattr::list(original) {
        Err(error) if is_unsupported(&error) => Vec::new(),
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
    // Where a mount gives every file one mode, setting it would fail although it is right already.
    if copy.metadata()?.permissions() != metadata.permissions() {
        copy.set_permissions(metadata.permissions())?;
    }
    Ok(())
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
pub fn sync_folder(path: &Path) -> io::Result<()> {
    // Folders refuse this in many ways, and may not even be readable. Only these errors say that a write failed.
    let failures = [Errno::IO, Errno::NOSPC, Errno::DQUOT];
    match File::open(path).and_then(|folder| folder.sync_all()) {
        Err(error) if Errno::from_io_error(&error).is_some_and(|errno| failures.contains(&errno)) => {
            Err(error)
        }
        _ => Ok(()),
    }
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
