//! The terminal's modes: set on the way in, and put back on every way out.

use std::io::{self, Write};
use std::process::{Command, Stdio};

use crate::platform;
use crate::screen::{Capabilities, Screen};

/// The alternate screen and bracketed paste.
const ENTER: &[u8] = b"\x1b[?1049h\x1b[?2004h";
const LEAVE: &[u8] = b"\x1b[?2004l\x1b[?1049l";
/// Clicks and drags only: crossterm's own switch also reports every move of the pointer, which floods a slow link.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l";

pub struct Terminal {
    pub screen: Screen<Box<dyn Write>>,
    is_ours: bool,
    has_mouse: bool,
}

impl Terminal {
    pub fn open(capabilities: Capabilities) -> io::Result<Self> {
        let screen = Screen::new(Box::new(platform::terminal_output()?) as Box<dyn Write>, capabilities);
        Ok(Self { screen, is_ours: false, has_mouse: false })
    }

    /// A terminal that does not know its size, such as a serial line, gets the traditional one.
    pub fn size() -> (u16, u16) {
        crossterm::terminal::size().ok().filter(|&(cols, rows)| cols > 0 && rows > 0).unwrap_or((80, 24))
    }

    pub fn is_ours(&self) -> bool {
        self.is_ours
    }

    /// Also right when the modes are set already, or were reset behind our back.
    pub fn enter(&mut self) -> io::Result<()> {
        // crossterm believes its own note that raw mode is on, so the note must go first.
        crossterm::terminal::disable_raw_mode()?;
        crossterm::terminal::enable_raw_mode()?;
        (self.is_ours, self.has_mouse) = (true, false);
        self.screen.invalidate();
        self.send(ENTER)
    }

    /// Errors are of no use here: the terminal may be gone.
    pub fn leave(&mut self) {
        if std::mem::take(&mut self.is_ours) {
            let _ = self.screen.release();
            let _ = self.set_mouse(false);
            let _ = self.send(LEAVE);
            let _ = crossterm::terminal::disable_raw_mode();
        }
    }

    pub fn set_mouse(&mut self, wanted: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.has_mouse, wanted) == wanted {
            return Ok(());
        }
        self.send(if wanted { MOUSE_ON } else { MOUSE_OFF })
    }

    /// For sequences that neither move the cursor nor change what shows.
    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.screen.writer_mut().write_all(bytes)?;
        self.screen.writer_mut().flush()
    }

    /// OSC 52 works over SSH. Many terminals ignore it, so a local program is given the text too, as its input.
    pub fn copy(&mut self, text: String) -> io::Result<()> {
        self.send(format!("\x1b]52;c;{}\x07", data_encoding::BASE64.encode(text.as_bytes())).as_bytes())?;
        let programs = platform::clipboard_programs();
        if !programs.is_empty() {
            std::thread::spawn(move || programs.iter().for_each(|program| drop(feed(program, &text))));
        }
        Ok(())
    }
}

fn feed(program: &[&str], text: &str) -> io::Result<()> {
    let mut command = Command::new(program[0]);
    let mut child = command
        .args(&program[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let written = child.stdin.take().map_or(Ok(()), |mut input| input.write_all(text.as_bytes()));
    child.wait().and(written)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}
