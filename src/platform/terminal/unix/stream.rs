//! Reads and writes the terminal without ever blocking.
//!
//! Being non-blocking is a property of an open file, and ours is shared with the shell and the rest of the pipeline.
//! So the terminal is opened anew where that is allowed.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

/// Linux numbers its pseudo-terminals under these major device numbers.
const PSEUDO_TERMINALS: std::ops::RangeInclusive<u32> = 136..=143;

pub struct Stream {
    descriptor: OwnedFd,
    is_shared: bool,
}

impl Stream {
    /// The terminal that `standard` is, or else the one that controls the process.
    pub fn behind(standard: impl AsFd + IsTerminal) -> io::Result<Self> {
        let flags = OFlags::RDWR | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        if !standard.is_terminal() {
            return Ok(Self {
                descriptor: rustix::fs::open("/dev/tty", flags, Mode::empty())?,
                is_shared: false,
            });
        }
        let name = rustix::termios::ttyname(&standard, Vec::new());
        match name.and_then(|name| rustix::fs::open(name, flags, Mode::empty())) {
            Ok(descriptor) => Ok(Self { descriptor, is_shared: false }),
            // After `su`, the terminal still belongs to the first user.
            Err(_) => Ok(Self { descriptor: standard.as_fd().try_clone_to_owned()?, is_shared: true }),
        }
    }

    /// `None` if nothing is waiting; no bytes at all mean that the terminal has closed.
    pub fn read(&self, block: &mut [u8]) -> io::Result<Option<usize>> {
        self.attempt(|| rustix::io::read(self, block))
    }

    /// Returns how many bytes there was room for.
    pub fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.attempt(|| rustix::io::write(self, bytes))?.unwrap_or(0))
    }

    fn attempt(&self, call: impl FnOnce() -> Result<usize, Errno>) -> io::Result<Option<usize>> {
        if self.is_shared {
            rustix::io::ioctl_fionbio(self, true)?;
        }
        let outcome = call();
        if self.is_shared {
            rustix::io::ioctl_fionbio(self, false)?;
        }
        match outcome {
            Ok(length) => Ok(Some(length)),
            Err(Errno::AGAIN | Errno::INTR) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// Whether the kernel may hold output back where `unsent` can see it. Linux's pseudo-terminals never do.
    pub fn may_queue(&self) -> bool {
        let is_pseudo =
            |status: rustix::fs::Stat| PSEUDO_TERMINALS.contains(&rustix::fs::major(status.st_rdev));
        !(cfg!(target_os = "linux") && rustix::fs::fstat(self).is_ok_and(is_pseudo))
    }

    /// The bytes that were written and have not left the kernel.
    pub fn unsent(&self) -> Option<usize> {
        let mut count: libc::c_int = 0;
        // SAFETY: TIOCOUTQ writes one int through the pointer, and the descriptor is open.
        let status = unsafe { libc::ioctl(self.descriptor.as_raw_fd(), libc::TIOCOUTQ, &raw mut count) };
        usize::try_from(count).ok().filter(|_| status == 0)
    }
}

impl AsFd for Stream {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.descriptor.as_fd()
    }
}
