//! Keys, signals, other threads and room for output, all awaited by one thread in one system call.
//!
//! crossterm is not used here: its readers swallow the terminal's replies to our queries, stall on a large
//! unbracketed paste and spin once the terminal closes.

use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use rustix::event::{FdSetElement, FdSetIter, Timespec, fd_set_insert, fd_set_num_elements};
use rustix::io::Errno;
use signal_hook::consts::signal::*;
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use super::settings::LineSettings;
use super::stream::Stream;
use crate::platform::terminal::happening::{HANG_UP, Happening, Interest};

/// Those that would stop or end the process with the terminal's modes still set, and the two that tell of a change.
const CAUGHT: [i32; 12] = [
    SIGWINCH, SIGCONT, SIGTSTP, SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU, SIGXFSZ,
];
/// All that Linux hands over in one read.
const BLOCK: usize = 4096;

/// Ends the console's wait, from any thread.
#[derive(Clone)]
pub struct Waker(Arc<UnixStream>);

impl Waker {
    pub fn wake(&self) {
        // If the socket is full, the wait ends anyway.
        let _ = (&*self.0).write(&[0]);
    }
}

pub struct Console {
    input: Stream,
    pub(super) output: Stream,
    may_queue: bool,
    signals: SignalDelivery<UnixStream, SignalOnly>,
    waker: Waker,
    /// The settings to go back to, while the terminal is raw.
    pub(super) cooked: Option<LineSettings>,
    /// The pseudo-terminal whose output ends the next wait too, and whether room for its input does.
    pub(super) watched: Option<(Arc<OwnedFd>, bool)>,
}

impl Console {
    /// Finds the terminal even when standard input and output are pipes.
    pub fn open() -> io::Result<Self> {
        let input = Stream::behind(io::stdin())?;
        let output = Stream::behind(io::stdout())?;
        let (woken, waking) = UnixStream::pair()?;
        waking.set_nonblocking(true)?;
        let waker = Waker(Arc::new(waking.try_clone()?));
        let signals = SignalDelivery::with_pipe(woken, waking, SignalOnly, CAUGHT)?;
        Ok(Self { may_queue: output.may_queue(), input, output, signals, waker, cooked: None, watched: None })
    }

    pub fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// Columns and rows, which are 0 on a line that does not know them.
    pub fn size(&self) -> Option<(u16, u16)> {
        let size = rustix::termios::tcgetwinsize(&self.output).ok()?;
        Some((size.ws_col, size.ws_row))
    }

    /// Also right when the terminal is raw already, or was reset behind our back.
    pub fn enter_raw_mode(&mut self) -> io::Result<()> {
        let settings = LineSettings::of(&self.input)?;
        self.cooked.get_or_insert(settings);
        settings.raw().apply(&self.input)
    }

    pub fn leave_raw_mode(&mut self) {
        if let Some(cooked) = self.cooked.take() {
            let _ = cooked.apply(&self.input);
        }
    }

    /// Arranges that an abort, which runs no destructor, sends `farewell` and puts the present settings back.
    /// Running out of memory or of stack ends so.
    pub fn restore_on_abort(&self, farewell: Vec<u8>) -> io::Result<()> {
        let terminal = self.output.as_fd().try_clone_to_owned()?;
        let settings = LineSettings::of(&terminal)?;
        let restore = move || {
            let _ = rustix::io::write(&terminal, &farewell);
            let _ = settings.apply(&terminal);
            let _ = signal_hook::low_level::emulate_default_handler(SIGABRT);
        };
        // SAFETY: the handler allocates nothing, takes no lock, and makes only async-signal-safe calls.
        unsafe { signal_hook::low_level::register(SIGABRT, restore) }.map(drop)
    }

    /// Never blocks. Returns how many bytes there was room for.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    /// The kernel's count of bytes that have yet to leave, where it keeps one.
    pub fn unsent(&self) -> Option<usize> {
        if self.may_queue { self.output.unsent() } else { None }
    }

    /// Waits for something of `interest`, a signal or the waker, and returns what has happened.
    pub fn wait(&mut self, interest: Interest) -> io::Result<Vec<Happening>> {
        let input = self.input.as_fd().as_raw_fd();
        let output = self.output.as_fd().as_raw_fd();
        let woken = self.signals.get_read().as_raw_fd();
        let watched = self.watched.take();
        let pty = watched.as_ref().map(|(pty, wants_room)| (pty.as_raw_fd(), *wants_room));
        let bound = input.max(output).max(woken).max(pty.map_or(0, |(pty, _)| pty)) + 1;
        let mut readable = vec![FdSetElement::default(); fd_set_num_elements(3, bound)];
        let mut writable = readable.clone();
        fd_set_insert(&mut readable, woken);
        if interest.input {
            fd_set_insert(&mut readable, input);
        }
        if interest.room {
            fd_set_insert(&mut writable, output);
        }
        if let Some((pty, wants_room)) = pty {
            fd_set_insert(&mut readable, pty);
            if wants_room {
                fd_set_insert(&mut writable, pty);
            }
        }
        let timeout = interest.timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        #[cfg(debug_assertions)]
        let timeout = match timeout {
            Some(Timespec { tv_sec: 0, tv_nsec: 0 }) => timeout,
            _ => crate::platform::terminal::clock::test_clock::await_tick()
                .map_or(timeout, |()| Some(Timespec::default())),
        };
        // macOS cannot `poll` /dev/tty, but it can `select` it.
        // SAFETY: the sets hold only descriptors that `self` and `watched` keep open.
        let outcome = unsafe {
            rustix::event::select(bound, Some(&mut readable), Some(&mut writable), None, timeout.as_ref())
        };
        match outcome {
            Ok(_) => {}
            // The sets say nothing then. Both looks below are harmless when there is nothing to find.
            Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let is_ready =
            |descriptor| outcome.is_err() || FdSetIter::new(&readable).any(|ready| ready == descriptor);
        let mut happenings = Vec::new();
        if is_ready(woken) {
            happenings.extend(self.signals.pending().filter_map(meaning));
        }
        if interest.input && is_ready(input) {
            happenings.extend(self.read());
        }
        Ok(happenings)
    }

    fn read(&self) -> Option<Happening> {
        let mut block = [0; BLOCK];
        match self.input.read(&mut block) {
            Ok(None) => None,
            Ok(Some(length @ 1..)) => Some(Happening::Bytes(block[..length].to_vec())),
            Ok(Some(0)) | Err(_) => Some(Happening::Ended(HANG_UP)),
        }
    }

    /// The signals that came while another program had the terminal, less the Ctrl+C or Ctrl+\ that was meant for it.
    pub fn signals_but_interrupts(&mut self) -> Vec<Happening> {
        self.signals
            .pending()
            .filter(|signal| ![SIGINT, SIGQUIT].contains(signal))
            .filter_map(meaning)
            .collect()
    }
}

fn meaning(signal: i32) -> Option<Happening> {
    match signal {
        SIGWINCH => Some(Happening::Resized),
        SIGTSTP => Some(Happening::Suspend),
        SIGCONT => Some(Happening::Resumed),
        // Caught only so that a write past `ulimit -f` fails instead of killing us.
        SIGXFSZ => None,
        _ => Some(Happening::Ended(signal as u8)),
    }
}
