//! The console and the process on Windows.

use std::io::{self, IsTerminal};

use super::Happening;

pub fn input_is_piped() -> bool {
    !io::stdin().is_terminal()
}

/// Standard output converts UTF-8 for the console, which a plain file handle would not.
pub fn terminal_output() -> io::Result<io::Stdout> {
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    let output = io::stdout();
    if output.is_terminal() { Ok(output) } else { Err(io::Error::other("standard output is not a console")) }
}

pub fn listen(report: impl Fn(Happening) + Clone + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("keys".into()).spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            match terminput_crossterm::to_terminput(event) {
                Ok(terminput::Event::Resize { .. }) => report(Happening::Resized),
                Ok(event) => report(Happening::Decoded(event)),
                Err(_) => {}
            }
        }
        report(Happening::Ended(1));
    })?;
    Ok(())
}

pub fn request_suspend() -> io::Result<()> {
    Err(io::Error::other("this system has no job control"))
}

/// Never called, since nothing reports `Happening::Suspend`.
pub fn stop() {}

/// Windows Terminal takes OSC 52, and `clip.exe` would garble UTF-8.
pub fn clipboard_programs() -> Vec<&'static [&'static str]> {
    Vec::new()
}
