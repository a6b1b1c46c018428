//! Draws a recorded trace of frames, for the benchmark in `tests/bench/frames`.
//!
//! `replay [--terminal xterm|full|safe] TRACE.json` writes the terminal's bytes to standard output and, for each
//! frame, a line "index bytes nanoseconds" to standard error. Only the refresh is timed.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use serde::Deserialize;
use undula::screen::{Attributes, Capabilities, Color, Frame, Screen, Style};

const USAGE: &str = "usage: replay [--terminal xterm|full|safe] TRACE.json";

#[derive(Deserialize)]
struct Trace {
    cols: u16,
    rows: u16,
    frames: Vec<Picture>,
}

#[derive(Deserialize)]
struct Picture {
    /// Row, then column.
    cursor: (u16, u16),
    lines: Vec<Vec<Span>>,
}

/// Text, foreground, background, attributes. A colour is -1 for the default.
#[derive(Deserialize)]
struct Span(String, i16, i16, u8);

impl Span {
    fn style(&self) -> Style {
        let color = |number: i16| u8::try_from(number).map_or(Color::Default, Color::Indexed);
        [(1, Attributes::BOLD), (2, Attributes::UNDERLINE), (4, Attributes::REVERSE)]
            .into_iter()
            .filter(|(bit, _)| self.3 & bit != 0)
            .fold(Style::new().fg(color(self.1)).bg(color(self.2)), |style, (_, attribute)| {
                style.with(attribute)
            })
    }
}

impl Picture {
    fn draw(&self, frame: &mut Frame) {
        frame.clear();
        for (row, line) in (0..frame.rows()).zip(&self.lines) {
            line.iter().fold(0, |col, span| frame.print(col, row, &span.0, span.style()));
        }
        frame.set_cursor(Some((self.cursor.1, self.cursor.0)));
    }
}

/// The thread's CPU time, the clock that the ncurses driver reads.
#[cfg(unix)]
fn now() -> Duration {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

#[cfg(not(unix))]
fn now() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn replay(arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    let (profile, path) = match *arguments {
        ["--terminal", profile, path] => (profile, path),
        [path] if !path.starts_with('-') => ("xterm", path),
        _ => return Err(USAGE.into()),
    };
    let capabilities =
        Capabilities::from_profile(profile).ok_or(format!("no profile {profile:?}; {USAGE}"))?;
    let json = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let trace: Trace = serde_json::from_slice(&json).map_err(|error| format!("{path}: {error}"))?;

    let mut screen = Screen::new(Vec::new(), capabilities);
    let mut frame = Frame::new(trace.cols, trace.rows);
    for (index, picture) in trace.frames.iter().enumerate() {
        picture.draw(&mut frame);
        let start = now();
        let report = screen.refresh(&frame)?;
        let spent = now().saturating_sub(start);
        io::stdout().write_all(screen.writer())?;
        screen.writer_mut().clear();
        io::stderr().write_all(format!("{index} {} {}\n", report.bytes, spent.as_nanos()).as_bytes())?;
    }
    Ok(io::stdout().flush()?)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match replay(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("replay: {error}");
            ExitCode::FAILURE
        }
    }
}
