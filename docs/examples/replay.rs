//! Draws a recorded trace of frames, for the benchmark in `tests/bench/frames`.
//!
//! `replay [--terminal xterm|full|safe] TRACE.json` writes the terminal's bytes to standard output and, for each
//! frame, a line "index bytes nanoseconds" to standard error. Only the refresh is timed.
//!
//! `--ratatui stock|undula|full` draws through a ratatui terminal instead, and times its diff and its backend.
//! `undula` is our backend with the `xterm` profile, and `full` with the `full` one.
//!
//! If standard output is a terminal, the bytes go straight to it, and writing them is timed too.

use std::cell::RefCell;
use std::error::Error;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::layout::Rect;
use ratatui::style::{self as tui, Modifier};
use ratatui::{Terminal, TerminalOptions, Viewport};
use serde::Deserialize;
use undula::screen::{Attributes, Capabilities, Color, Frame, Screen, Style};

const USAGE: &str = "usage: replay [--terminal xterm|full|safe | --ratatui stock|undula|full] TRACE.json";

#[derive(Deserialize)]
struct Trace {
    cols: u16,
    rows: u16,
    frames: Vec<Picture>,
}

#[derive(Deserialize)]
struct Picture {
    cursor: Cursor,
    lines: Vec<Vec<Span>>,
}

/// In the trace, an array of these two.
#[derive(Deserialize)]
struct Cursor {
    row: u16,
    col: u16,
}

/// In the trace, an array of these four. A colour is -1 for the default.
#[derive(Deserialize)]
struct Span {
    text: String,
    foreground: i16,
    background: i16,
    attribute_bits: u8,
}

const ATTRIBUTES: [(u8, Attributes, Modifier); 3] = [
    (1, Attributes::BOLD, Modifier::BOLD),
    (2, Attributes::UNDERLINE, Modifier::UNDERLINED),
    (4, Attributes::REVERSE, Modifier::REVERSED),
];

impl Span {
    fn style(&self) -> Style {
        let color = |number: i16| u8::try_from(number).map_or(Color::Default, Color::Indexed);
        let mut style = Style::new().fg(color(self.foreground)).bg(color(self.background));
        for (bit, attribute, _) in ATTRIBUTES {
            if self.attribute_bits & bit != 0 {
                style = style.with(attribute);
            }
        }
        style
    }

    fn tui_style(&self) -> tui::Style {
        let color = |number: i16| u8::try_from(number).map_or(tui::Color::Reset, tui::Color::Indexed);
        let mut style = tui::Style::new().fg(color(self.foreground)).bg(color(self.background));
        for (bit, _, modifier) in ATTRIBUTES {
            if self.attribute_bits & bit != 0 {
                style = style.add_modifier(modifier);
            }
        }
        style
    }
}

impl Picture {
    fn draw(&self, frame: &mut Frame) {
        frame.clear();
        for (row, line) in (0..frame.rows()).zip(&self.lines) {
            let mut col = 0;
            for span in line {
                col = frame.print(col, row, &span.text, span.style());
            }
        }
        frame.set_cursor(Some((self.cursor.col, self.cursor.row)));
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

#[derive(Clone, Default)]
struct Recorder {
    frame: Rc<RefCell<Vec<u8>>>,
    /// Otherwise the bytes are held until the frame has been timed.
    writes_through: bool,
}

impl Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.writes_through {
            io::stdout().write_all(bytes)?;
        }
        self.frame.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.writes_through { io::stdout().flush() } else { Ok(()) }
    }
}

impl Recorder {
    fn record<T>(&self, index: usize, refresh: impl FnOnce() -> io::Result<T>) -> io::Result<()> {
        let start = now();
        refresh()?;
        let spent = now().saturating_sub(start);
        let mut bytes = self.frame.borrow_mut();
        if !self.writes_through {
            io::stdout().write_all(&bytes)?;
        }
        io::stderr().write_all(format!("{index} {} {}\n", bytes.len(), spent.as_nanos()).as_bytes())?;
        bytes.clear();
        io::stdout().flush()
    }
}

fn through_screen(trace: &Trace, capabilities: Capabilities, recorder: &Recorder) -> io::Result<()> {
    let mut screen = Screen::new(recorder.clone(), capabilities);
    let mut frame = Frame::new(trace.cols, trace.rows);
    for (index, picture) in trace.frames.iter().enumerate() {
        picture.draw(&mut frame);
        recorder.record(index, || screen.refresh(&frame))?;
    }
    Ok(())
}

fn through_ratatui(
    trace: &Trace,
    backend: impl Backend<Error = io::Error>,
    recorder: &Recorder,
) -> io::Result<()> {
    // A fixed viewport needs no terminal to take its size from.
    let viewport = Viewport::Fixed(Rect::new(0, 0, trace.cols, trace.rows));
    let mut terminal = Terminal::with_options(backend, TerminalOptions { viewport })?;
    for (index, picture) in trace.frames.iter().enumerate() {
        let buffer = terminal.current_buffer_mut();
        for (row, line) in (0..trace.rows).zip(&picture.lines) {
            let mut col = 0;
            for span in line {
                (col, _) = buffer.set_stringn(col, row, &span.text, usize::MAX, span.tui_style());
            }
        }
        let cursor = Some((picture.cursor.col, picture.cursor.row).into());
        recorder.record(index, || terminal.apply_buffer_with_cursor(cursor).map(drop))?;
    }
    Ok(())
}

fn replay(arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    let (option, value, path) = match *arguments {
        [option, value, path] => (option, value, path),
        [path] if !path.starts_with('-') => ("--terminal", "xterm", path),
        _ => return Err(USAGE.into()),
    };
    let json = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let trace: Trace = serde_json::from_slice(&json).map_err(|error| format!("{path}: {error}"))?;
    let recorder = Recorder { writes_through: io::stdout().is_terminal(), ..Recorder::default() };
    match (option, value, Capabilities::from_profile(value)) {
        ("--terminal", _, Some(capabilities)) => through_screen(&trace, capabilities, &recorder)?,
        ("--ratatui", "stock", _) => {
            through_ratatui(&trace, CrosstermBackend::new(recorder.clone()), &recorder)?
        }
        #[cfg(feature = "ratatui")]
        ("--ratatui", "undula" | "full", profile) => {
            let size = (trace.cols, trace.rows);
            let capabilities = profile.unwrap_or(Capabilities::xterm());
            let backend = undula::screen::RatatuiBackend::with_capabilities(recorder.clone(), capabilities);
            through_ratatui(&trace, backend.size_from(move || Ok(size)).whole_screen(true), &recorder)?;
        }
        #[cfg(not(feature = "ratatui"))]
        ("--ratatui", "undula" | "full", _) => return Err("build with --features ratatui for that".into()),
        _ => return Err(format!("cannot use {option} {value}; {USAGE}").into()),
    }
    Ok(())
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
