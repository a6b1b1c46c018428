//! Linux, macOS and the BSDs.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustix::process::Signal;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};
use xattr::FileExt;

use super::Happening;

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

/// Whether standard input is a pipe or a file, rather than a terminal or `/dev/null`.
pub fn input_is_piped() -> bool {
    let metadata = io::stdin().as_fd().try_clone_to_owned().and_then(|input| File::from(input).metadata());
    metadata.is_ok_and(|metadata| !metadata.file_type().is_char_device())
}

fn terminal_behind(stream: impl AsFd + IsTerminal) -> io::Result<File> {
    if stream.is_terminal() {
        stream.as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::options().read(true).write(true).open("/dev/tty")
    }
}

/// The terminal, unbuffered, even when standard output goes elsewhere.
pub fn terminal_output() -> io::Result<File> {
    terminal_behind(io::stdout())
}

/// Reports keys and signals from threads of their own.
///
/// The bytes are read here rather than by crossterm, whose readers swallow the terminal's replies to our
/// queries, stall on a large unbracketed paste and spin once the terminal closes.
pub fn listen(report: impl Fn(Happening) + Clone + Send + 'static) -> io::Result<()> {
    let mut terminal = terminal_behind(io::stdin())?;
    let caught = [SIGWINCH, SIGTSTP, SIGCONT, SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGXFSZ];
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    let report_signal = report.clone();
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => report_signal(Happening::Resized),
                SIGTSTP => report_signal(Happening::Suspend),
                SIGCONT => report_signal(Happening::Resumed),
                // Caught only so that a write past `ulimit -f` fails instead of killing us.
                SIGXFSZ => {}
                _ => report_signal(Happening::Ended(signal as u8)),
            }
        }
    })?;
    std::thread::Builder::new().name("keys".into()).spawn(move || {
        let mut block = [0; 8192];
        loop {
            match terminal.read(&mut block) {
                Ok(length @ 1..) => report(Happening::Bytes(block[..length].to_vec())),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // An earlier program may have left the terminal non-blocking.
                Err(error)
                    if error.kind() == ErrorKind::WouldBlock
                        && rustix::io::ioctl_fionbio(&terminal, false).is_ok() => {}
                _ => return report(Happening::Ended(SIGHUP as u8)),
            }
        }
    })?;
    Ok(())
}

/// Asks job control to stop the whole job, as Ctrl+Z would in a shell, so that a caller such as git stops
/// too. It comes back to us as `Happening::Suspend`.
pub fn request_suspend() -> io::Result<()> {
    if rustix::process::getsid(None)? == rustix::process::getpgrp() {
        return Err(io::Error::other("there is no shell to go back to"));
    }
    Ok(rustix::process::kill_current_process_group(Signal::TSTP)?)
}

/// Stops this process, and returns when it is continued.
pub fn stop() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
}

/// Programs that put their input on the system clipboard, for terminals that ignore OSC 52.
pub fn clipboard_programs() -> Vec<&'static [&'static str]> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let candidates: [(bool, &[&str]); 5] = [
        (is_set("TMUX"), &["tmux", "load-buffer", "-w", "-"]),
        (cfg!(target_os = "macos") && !is_set("SSH_TTY"), &["pbcopy"]),
        (is_set("WAYLAND_DISPLAY"), &["wl-copy"]),
        (is_set("DISPLAY"), &["xclip", "-selection", "clipboard"]),
        (is_set("DISPLAY"), &["xsel", "--clipboard", "--input"]),
    ];
    candidates.into_iter().filter_map(|(fits, command)| fits.then_some(command)).collect()
}
