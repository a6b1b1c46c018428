//! The console and the process on Windows. A console cannot be read or written without blocking, so threads do both.

use std::io::{self, IsTerminal, Write};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::happening::{Delivery, HANG_UP, Happening, Interest};

/// The console turns replies into key events, where they could not be told from typing.
pub const HEARS_REPLIES: bool = false;

/// Ends the console's wait, from any thread.
#[derive(Clone)]
pub struct Waker(Sender<Option<Happening>>);

impl Waker {
    pub fn wake(&self) {
        let _ = self.0.send(None);
    }
}

pub struct Console {
    happenings: Receiver<Option<Happening>>,
    waker: Waker,
    to_write: Sender<Vec<u8>>,
    is_writing: Arc<AtomicBool>,
}

impl Console {
    pub fn open() -> io::Result<Self> {
        #[cfg(windows)]
        crossterm::ansi_support::supports_ansi();
        let output = console_output()?;
        let (sender, happenings) = channel();
        let waker = Waker(sender.clone());
        std::thread::Builder::new().name("keys".into()).spawn(move || read_events(&sender))?;
        let (to_write, blocks) = channel();
        let is_writing = Arc::new(AtomicBool::new(false));
        let (flag, written) = (Arc::clone(&is_writing), waker.clone());
        std::thread::Builder::new()
            .name("output".into())
            .spawn(move || write_blocks(output, &blocks, &flag, &written))?;
        Ok(Self { happenings, waker, to_write, is_writing })
    }

    pub fn waker(&self) -> Waker {
        self.waker.clone()
    }

    pub fn size(&self) -> Option<(u16, u16)> {
        crossterm::terminal::size().ok()
    }

    pub fn enter_raw_mode(&mut self) -> io::Result<()> {
        crossterm::terminal::enable_raw_mode()
    }

    /// Lets the last block go out first, since the process may be about to end.
    pub fn leave_raw_mode(&mut self) {
        while self.is_writing.load(Ordering::Acquire) && self.happenings.recv().is_ok() {}
        let _ = crossterm::terminal::disable_raw_mode();
    }

    /// An abort cannot be caught here.
    pub fn restore_on_abort(&self, _: Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    /// Takes all or nothing, so that no character is cut in two.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_writing.swap(true, Ordering::AcqRel) {
            return Ok(0);
        }
        self.to_write.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    pub fn unsent(&self) -> Option<usize> {
        None
    }

    pub fn wait(&mut self, interest: Interest) -> io::Result<Vec<Happening>> {
        let first = match interest.timeout {
            Some(timeout) => self.happenings.recv_timeout(timeout).ok(),
            None => self.happenings.recv().ok(),
        };
        Ok(first.into_iter().chain(self.happenings.try_iter()).flatten().collect())
    }

    pub fn signals_but_interrupts(&mut self) -> Vec<Happening> {
        Vec::new()
    }
}

/// Never found: there is no multiplexer here to look behind.
#[derive(PartialEq, Eq)]
pub enum SshConnection {}

impl SshConnection {
    pub fn is_behind_multiplexer() -> bool {
        false
    }

    pub fn is_likely() -> bool {
        false
    }

    pub fn attached() -> Option<Self> {
        None
    }

    pub fn delivery(&self) -> Option<Delivery> {
        None
    }
}

/// The standard streams convert UTF-8 for the console, which a plain file handle would not.
fn console_output() -> io::Result<Box<dyn Write + Send>> {
    if io::stdout().is_terminal() {
        Ok(Box::new(io::stdout()))
    } else if io::stderr().is_terminal() {
        Ok(Box::new(io::stderr()))
    } else {
        Err(io::Error::other("neither standard output nor standard error is a console"))
    }
}

fn read_events(sender: &Sender<Option<Happening>>) {
    while let Ok(event) = crossterm::event::read() {
        let happening = match terminput_crossterm::to_terminput(event) {
            Ok(terminput::Event::Resize { .. }) => Happening::Resized,
            Ok(event) => Happening::Decoded(event),
            Err(_) => continue,
        };
        let _ = sender.send(Some(happening));
    }
    let _ = sender.send(Some(Happening::Ended(HANG_UP)));
}

fn write_blocks(mut output: impl Write, blocks: &Receiver<Vec<u8>>, is_writing: &AtomicBool, waker: &Waker) {
    for block in blocks {
        let outcome = output.write_all(&block).and_then(|()| output.flush());
        is_writing.store(false, Ordering::Release);
        let _ = waker.0.send(outcome.is_err().then_some(Happening::Ended(HANG_UP)));
    }
}

pub fn input_is_piped() -> bool {
    !io::stdin().is_terminal()
}

pub fn output_size() -> Option<(u16, u16)> {
    crossterm::terminal::size().ok()
}

pub fn request_suspend() -> io::Result<()> {
    Err(io::Error::other("this system has no job control"))
}

/// Never called, since nothing reports `Happening::Suspend`.
pub fn stop() {}

/// The console takes Unicode, whatever the code page.
pub fn legacy_encoding_names() -> Vec<String> {
    Vec::new()
}

/// Windows Terminal takes OSC 52, and `clip.exe` would garble UTF-8.
pub fn clipboard_writers() -> Vec<Command> {
    Vec::new()
}

/// The console pastes on Ctrl+V by itself.
pub fn clipboard_readers() -> Vec<Command> {
    Vec::new()
}

pub fn tmux_clipboard_writer() -> Option<Command> {
    None
}
