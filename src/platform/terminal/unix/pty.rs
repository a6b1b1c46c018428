//! A program on a pseudo-terminal of its own. Nothing here blocks.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, FdFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcgetwinsize, tcsetwinsize};

use super::Console;

pub struct Pty {
    master: Arc<OwnedFd>,
    /// While this is open, the master never reports a hang-up, which would end every wait at once.
    _slave: OwnedFd,
    status: Receiver<u8>,
}

impl Pty {
    /// The program gets the line settings that `console` had before it was made raw, such as the key that erases.
    pub fn spawn(mut command: Command, console: &Console, size: (u16, u16)) -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(pty::ptsname(&master, Vec::new())?, flags, Mode::empty())?;
        rustix::io::ioctl_fionbio(&master, true)?;
        if let Some(settings) = console.cooked {
            settings.apply(&slave)?;
        }
        command.stdin(slave.try_clone()?).stdout(slave.try_clone()?).stderr(slave.try_clone()?);
        let take_terminal = || {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
        };
        // SAFETY: between fork and exec only async-signal-safe calls are allowed. These two are, and nothing allocates.
        unsafe { command.pre_exec(take_terminal) };

        let (sender, status) = channel();
        let pty = Self { master: Arc::new(master), _slave: slave, status };
        pty.resize(console, size);
        let mut child = command.spawn()?;
        let waker = console.waker();
        std::thread::Builder::new().name("program".into()).spawn(move || {
            // As a shell gives it: 128 and the number of the signal, if one ended the program.
            let code = child
                .wait()
                .ok()
                .and_then(|status| status.code().or(status.signal().map(|signal| 128 + signal)));
            let _ = sender.send(code.unwrap_or(1) as u8);
            waker.wake();
        })?;
        Ok(pty)
    }

    /// The size in pixels is passed on from `console`.
    pub fn resize(&self, console: &Console, (ws_col, ws_row): (u16, u16)) {
        let (ws_xpixel, ws_ypixel) =
            tcgetwinsize(&console.output).map_or((0, 0), |size| (size.ws_xpixel, size.ws_ypixel));
        let _ = tcsetwinsize(&self.master, Winsize { ws_row, ws_col, ws_xpixel, ws_ypixel });
    }

    /// The exit status, once: at the first call after the program has ended.
    pub fn take_status(&self) -> Option<u8> {
        self.status.try_recv().ok()
    }

    /// Returns how many bytes of the program's output were waiting.
    pub fn read(&self, block: &mut [u8]) -> usize {
        rustix::io::retry_on_intr(|| rustix::io::read(&self.master, &mut *block)).unwrap_or(0)
    }

    /// Returns how many bytes are done with. Those that can never be written count too.
    pub fn write(&self, bytes: &[u8]) -> usize {
        match rustix::io::write(&self.master, bytes) {
            Ok(length) => length,
            Err(Errno::AGAIN | Errno::INTR) => 0,
            Err(_) => bytes.len(),
        }
    }

    /// Makes the program's output end the console's next wait, and room for its input too if that is wanted.
    pub fn watch(&self, console: &mut Console, wants_room: bool) {
        console.watched = Some((Arc::clone(&self.master), wants_room));
    }
}
