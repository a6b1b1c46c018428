//! The second way in: a pager that follows a file as it changes, and keeps your place in it.
//!
//! `pager FILE`. Up, Down, Page Up, Page Down, Home and End move; q quits. On the last line it follows the end.

use std::error::Error;
use std::io::{self, Stdout};
use std::time::{Duration, SystemTime};

// Any terminal library will do for modes and keys; this one is already among the development dependencies.
use ratatui::crossterm::event::{self, Event, KeyCode};
use ratatui::crossterm::{execute, terminal};
use undula::screen::{Attributes, Capabilities, Frame, Screen, Style, Viewport};

const MARGIN: usize = 2;
const POLL: Duration = Duration::from_millis(250);

#[derive(Default)]
struct Pager {
    path: String,
    modified: Option<SystemTime>,
    lines: Vec<String>,
    cursor: usize,
    viewport: Viewport,
}

impl Pager {
    fn last(&self) -> usize {
        self.lines.len().saturating_sub(1)
    }

    /// Reads the file if it has changed. The cursor goes to the nearest line with the text it was on.
    fn reload(&mut self) -> io::Result<()> {
        let modified = Some(std::fs::metadata(&self.path)?.modified()?);
        if modified != std::mem::replace(&mut self.modified, modified) {
            let following = self.cursor > 0 && self.cursor == self.last();
            let text = String::from_utf8_lossy(&std::fs::read(&self.path)?).replace('\t', "    ");
            let old = std::mem::replace(&mut self.lines, text.lines().map(str::to_owned).collect());
            let same = (0..self.lines.len()).filter(|&line| old.get(self.cursor) == Some(&self.lines[line]));
            let nearest = same.min_by_key(|line| line.abs_diff(self.cursor)).unwrap_or(self.cursor);
            self.cursor = if following { self.last() } else { nearest.min(self.last()) };
        }
        Ok(())
    }

    fn draw(&mut self, frame: &mut Frame) {
        let height = frame.rows().saturating_sub(1);
        let top = self.viewport.place(&self.lines, self.cursor, height.into(), MARGIN);
        frame.clear();
        for (row, line) in (0..height).zip(&self.lines[top..]) {
            frame.print(0, row, line, Style::new());
        }
        let status = format!(" {}  {}/{}  q quits ", self.path, self.cursor + 1, self.lines.len());
        frame.print(0, height, &status, Style::new().with(Attributes::REVERSE));
        frame.set_cursor(Some((0, self.cursor.saturating_sub(top) as u16)));
    }

    fn press(&mut self, key: KeyCode, height: usize) {
        let step = match key {
            KeyCode::Up => -1,
            KeyCode::Down => 1,
            KeyCode::PageUp => -(height as isize),
            KeyCode::PageDown => height as isize,
            KeyCode::Home => isize::MIN,
            KeyCode::End => isize::MAX,
            _ => 0,
        };
        self.cursor = self.cursor.saturating_add_signed(step).min(self.last());
        if matches!(key, KeyCode::PageUp | KeyCode::PageDown) {
            self.viewport.scroll_to(&self.lines, self.viewport.top().saturating_add_signed(step), height);
        }
    }

    fn run(&mut self, screen: &mut Screen<Stdout>) -> io::Result<()> {
        let mut frame = Frame::default();
        loop {
            let (cols, rows) = terminal::size()?;
            frame.resize(cols, rows);
            self.draw(&mut frame);
            screen.refresh(&frame)?;
            match event::poll(POLL)?.then(event::read).transpose()? {
                Some(Event::Key(key)) if key.code == KeyCode::Char('q') => return Ok(()),
                Some(Event::Key(key)) if key.is_press() => {
                    self.press(key.code, rows.saturating_sub(1).into())
                }
                Some(Event::Resize(..)) => screen.invalidate(),
                // The file may be missing for a moment while it is replaced; the old lines stay on show.
                _ => self.reload().unwrap_or_default(),
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: pager FILE")?;
    let mut pager = Pager { path, ..Pager::default() };
    pager.reload().map_err(|error| format!("{}: {error}", pager.path))?;

    let mut screen = Screen::new(io::stdout(), Capabilities::detect());
    terminal::enable_raw_mode()?;
    execute!(screen.writer_mut(), terminal::EnterAlternateScreen)?;
    let outcome = pager.run(&mut screen);
    screen.release()?;
    execute!(screen.writer_mut(), terminal::LeaveAlternateScreen)?;
    terminal::disable_raw_mode()?;
    Ok(outcome?)
}
