//! A terminal's line settings, through the C library.
//!
//! rustix asks the kernel with `TCGETS2`, which qemu-user and some sandboxes refuse. The C library's `TCGETS` is
//! everywhere.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, AsRawFd};

#[derive(Clone, Copy)]
pub struct LineSettings(libc::termios);

impl LineSettings {
    pub fn of(terminal: impl AsFd) -> io::Result<Self> {
        let mut settings = MaybeUninit::zeroed();
        // SAFETY: the descriptor is open, and the pointer has room for one `termios`.
        check(unsafe { libc::tcgetattr(terminal.as_fd().as_raw_fd(), settings.as_mut_ptr()) })?;
        // SAFETY: it holds only integers, and all of them were zeroed.
        Ok(Self(unsafe { settings.assume_init() }))
    }

    pub fn raw(mut self) -> Self {
        // SAFETY: the pointer is to a valid `termios`.
        unsafe { libc::cfmakeraw(&raw mut self.0) };
        self
    }

    /// Safe to call in a signal handler.
    pub fn apply(&self, terminal: impl AsFd) -> io::Result<()> {
        // SAFETY: the descriptor is open, and the pointer is to a valid `termios`.
        check(unsafe { libc::tcsetattr(terminal.as_fd().as_raw_fd(), libc::TCSANOW, &raw const self.0) })
    }
}

fn check(status: libc::c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
