//! A ratatui backend: cells are collected in `draw` and planned in `flush`.
//!
//! ratatui does not tell a backend which kind of viewport it serves, and outside a fixed or inline one the screen
//! belongs to others. So every cell starts out as foreign, and no row is scrolled, until the calls show that the
//! viewport is the whole screen. Being wrong the safe way costs only bytes.

use std::cell::Cell as Counter;
use std::fmt;
use std::io::{self, Write};

use ratatui_core::backend::{Backend, ClearType, WindowSize};
use ratatui_core::buffer::Cell;
use ratatui_core::layout::{Position, Size};

use crate::screen::output::motion::Spot;
use crate::screen::picture::frame::Frame;
use crate::screen::picture::style::Style;
use crate::screen::refresh::budget::Budget;
use crate::screen::refresh::painter::CursorGoal;
use crate::screen::refresh::report::Report;
use crate::screen::refresh::screen::Screen;
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::Control;

/// A question to the terminal, answered as `(col, row)` or `(cols, rows)`.
type Query = Box<dyn Fn() -> io::Result<(u16, u16)> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tenure {
    /// A full-screen terminal asks for the size when it is made and before every draw. This one has so far.
    Undecided {
        drawn: bool,
    },
    Whole,
    Shared,
}

/// A ratatui 0.30 backend that sends what a [`Screen`] would. It takes the place of `CrosstermBackend`:
///
/// ```no_run
/// use undula::screen::RatatuiBackend;
///
/// let mut terminal = ratatui::Terminal::new(RatatuiBackend::new(std::io::stdout()))?;
/// terminal.draw(|frame| frame.render_widget("hello", frame.area()))?;
/// # std::io::Result::Ok(())
/// ```
///
/// Raw mode, the alternate screen and input stay with the library you use for them. The screen is
/// [tidy](Screen::set_tidy), so there is nothing more to restore at the end.
pub struct RatatuiBackend<W> {
    screen: Screen<W>,
    capabilities: Capabilities,
    frame: Frame,
    tenure: Tenure,
    ask_size: Query,
    ask_cursor: Option<Query>,
    sizes_asked_since_draw: Counter<u8>,
    /// Where the stock backend would have left the cursor, and whether it was put there on purpose.
    cursor: Option<Position>,
    cursor_placed: bool,
    cursor_visible: bool,
    /// Between `draw` and `flush`, changes to the cursor wait for the frame.
    drawing: bool,
    report: Report,
}

impl<W: Write> RatatuiBackend<W> {
    /// A backend with [detected](Capabilities::detect) capabilities, for the terminal of this process.
    pub fn new(out: W) -> Self {
        Self::with_capabilities(out, Capabilities::detect())
    }

    /// A backend with the given capabilities.
    pub fn with_capabilities(out: W, capabilities: Capabilities) -> Self {
        let mut screen = Screen::new(out, capabilities.clone());
        screen.set_tidy(true);
        Self {
            screen,
            capabilities,
            frame: Frame::default(),
            tenure: Tenure::Undecided { drawn: false },
            ask_size: Box::new(size_of_own_terminal),
            ask_cursor: None,
            sizes_asked_since_draw: Counter::new(0),
            cursor: None,
            cursor_placed: false,
            cursor_visible: true,
            drawing: false,
            report: Report::default(),
        }
    }

    /// Takes the size, as `(cols, rows)`, from `ask` rather than from the terminal of this process.
    #[must_use]
    pub fn size_from(mut self, ask: impl Fn() -> io::Result<(u16, u16)> + Send + Sync + 'static) -> Self {
        self.ask_size = Box::new(ask);
        self
    }

    /// Finds the cursor, as `(col, row)`, with `ask`; `crossterm::cursor::position` fits.
    ///
    /// The backend reads no input, so it cannot ask the terminal itself. Without this, an inline viewport opens at
    /// the bottom of the screen rather than at the cursor.
    #[must_use]
    pub fn cursor_from(mut self, ask: impl Fn() -> io::Result<(u16, u16)> + Send + Sync + 'static) -> Self {
        self.ask_cursor = Some(Box::new(ask));
        self
    }

    /// Says whether the program has the whole screen, instead of leaving that to be inferred.
    ///
    /// Pass `false` for a fixed viewport whose program calls `Terminal::size` before every draw, which makes it look
    /// full-screen, and for a program that draws images behind ratatui's back.
    #[must_use]
    pub fn whole_screen(mut self, whole: bool) -> Self {
        self.tenure = if whole { Tenure::Whole } else { Tenure::Shared };
        self
    }

    /// Changes what may be sent, for instance after a [`Probe`](crate::screen::Probe).
    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.capabilities = capabilities;
    }

    /// What the last frame cost.
    pub fn report(&self) -> Report {
        self.report
    }

    /// The writer.
    pub fn writer(&self) -> &W {
        self.screen.writer()
    }

    /// The writer, for bytes that change no cell.
    pub fn writer_mut(&mut self) -> &mut W {
        self.screen.writer_mut()
    }

    /// Follows a change of size, after which nothing is known of the cells.
    fn follow_size(&mut self) -> io::Result<()> {
        let (cols, rows) = (self.ask_size)()?;
        if (cols, rows) != (self.frame.cols(), self.frame.rows()) {
            self.frame = Frame::new(cols, rows);
            self.forget_cells();
        }
        Ok(())
    }

    /// On a whole screen, ratatui itself takes what it has not drawn to be blank.
    fn forget_cells(&mut self) {
        self.frame.clear();
        if self.tenure != Tenure::Whole {
            (0..self.frame.rows()).for_each(|row| self.frame.leave(0, row, u16::MAX));
        }
        self.screen.tracker.assume(&self.frame);
    }

    fn weigh_tenure(&mut self) {
        self.tenure = match (self.tenure, self.sizes_asked_since_draw.take()) {
            (Tenure::Undecided { drawn: false }, 2..) => Tenure::Undecided { drawn: true },
            (Tenure::Undecided { drawn: true }, 1..) if !self.drawing => {
                self.frame.blank_foreign_cells();
                self.screen.tracker.assume(&self.frame);
                Tenure::Whole
            }
            (Tenure::Undecided { .. }, _) => Tenure::Shared,
            (decided, _) => decided,
        };
    }

    fn present(&mut self) -> io::Result<()> {
        let drawn = std::mem::take(&mut self.drawing);
        let whole = self.tenure == Tenure::Whole;
        let move_rows = self.capabilities.move_rows && whole;
        let capabilities = Capabilities { move_rows, ..self.capabilities.clone() };
        if capabilities != *self.screen.capabilities() {
            self.screen.set_capabilities(capabilities);
        }
        if whole && !self.cursor_visible && !self.cursor_placed {
            self.cursor = None;
        }
        let within = |value: u16, size: u16| usize::from(value.min(size.saturating_sub(1)));
        let place = self
            .cursor
            .map(|at| Spot { row: within(at.y, self.frame.rows()), col: within(at.x, self.frame.cols()) });
        self.screen.tracker.want(&self.frame);
        let report = self
            .screen
            .advance(CursorGoal { place, visible: self.cursor_visible }, &Budget::new(usize::MAX))?;
        if drawn {
            self.report = report;
        }
        Ok(())
    }

    /// Sends controls past the planner, after whatever was drawn before them.
    fn send(&mut self, controls: &[Control]) -> io::Result<()> {
        self.follow_size()?;
        if self.drawing {
            self.present()?;
        }
        let mut bytes = Vec::new();
        controls.iter().for_each(|control| control.encode(&mut bytes));
        self.write_all(&bytes)?;
        self.writer_mut().flush()
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region(&mut self, rows: std::ops::Range<u16>, count: u16, up: bool) -> io::Result<()> {
        if rows.is_empty() || count == 0 {
            return Ok(());
        }
        let (top, end, count) = (usize::from(rows.start), usize::from(rows.end), usize::from(count));
        let at = |row| Control::Position { row, col: 0 };
        // LF and RI work everywhere, and LF keeps the scrollback. A region needs two rows, so a single row borrows
        // the one below, which is then pushed back down.
        let (region, whole) =
            (Control::Region { top, end: Some(end.max(top + 2)) }, Control::Region { top: 0, end: None });
        match (up, rows.len()) {
            (true, 1) => self.send(&[
                region,
                at(end),
                Control::LineFeeds(1),
                at(top),
                Control::ReverseIndexes(1),
                whole,
            ]),
            (false, 1) => self.send(&[at(top), Control::EraseRight]),
            (true, _) => self.send(&[region, at(end - 1), Control::LineFeeds(count), whole]),
            (false, _) => self.send(&[region, at(top), Control::ReverseIndexes(count), whole]),
        }?;
        (self.tenure, self.cursor) = (Tenure::Shared, Some(Position::ORIGIN));
        self.forget_cells();
        Ok(())
    }
}

fn size_of_own_terminal() -> io::Result<(u16, u16)> {
    let size = terminal_size::terminal_size();
    #[cfg(unix)]
    let size = size.or_else(|| terminal_size::terminal_size_of(std::fs::File::open("/dev/tty").ok()?));
    size.map(|(cols, rows)| (cols.0, rows.0))
        .ok_or_else(|| io::Error::other("no terminal to take the size from; use RatatuiBackend::size_from"))
}

impl<W: Write> Backend for RatatuiBackend<W> {
    type Error = io::Error;

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, content: I) -> io::Result<()> {
        self.follow_size()?;
        self.weigh_tenure();
        self.drawing = true;
        if let Some(after) = self.frame.draw_cells(content) {
            (self.cursor, self.cursor_placed) = (Some(after), false);
        }
        Ok(())
    }

    fn append_lines(&mut self, count: u16) -> io::Result<()> {
        self.send(&[Control::LineFeeds(count.into())])?;
        let last_row = self.frame.rows().saturating_sub(1);
        self.cursor = self.cursor.map(|at| Position { y: at.y.saturating_add(count).min(last_row), ..at });
        self.tenure = Tenure::Shared;
        self.forget_cells();
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.cursor_visible = false;
        if self.drawing {
            return Ok(());
        }
        self.follow_size()?;
        self.present()
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.cursor_visible = true;
        if self.drawing {
            return Ok(());
        }
        // This is called as the program ends, perhaps back on the shell's screen, where nothing may be drawn.
        self.screen.tracker.forget_cursor_visibility();
        self.write_all(b"\x1b[?25h")?;
        self.writer_mut().flush()
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        self.send(&[])?;
        let position = match (&self.ask_cursor, self.cursor) {
            (Some(ask), _) => ask()?.into(),
            (None, Some(known)) => known,
            (None, None) => {
                let bottom = Position::new(0, self.frame.rows().saturating_sub(1));
                self.set_cursor_position(bottom)?;
                bottom
            }
        };
        self.cursor = Some(position);
        Ok(position)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        (self.cursor, self.cursor_placed) = (Some(position.into()), true);
        // This is the last call of a frame that matters, and the end of clearing a fixed viewport, which has no flush.
        if !self.drawing {
            self.follow_size()?;
            self.screen.tracker.forget_cursor_place();
        }
        self.present()
    }

    fn clear(&mut self) -> io::Result<()> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, clear_type: ClearType) -> io::Result<()> {
        self.send(match clear_type {
            ClearType::All => &[Control::EraseAll],
            ClearType::AfterCursor => &[Control::EraseBelow],
            ClearType::BeforeCursor => &[Control::EraseAbove],
            ClearType::CurrentLine => &[Control::EraseLeft, Control::EraseRight],
            ClearType::UntilNewLine => &[Control::EraseRight],
        })?;
        if clear_type != ClearType::All {
            self.tenure = Tenure::Shared;
        }
        self.forget_cells();
        // This is how an inline viewport is cleared. Knowing its blanks lets them be printed over and erased.
        if let (ClearType::AfterCursor, Some(Position { x: 0, y })) = (clear_type, self.cursor) {
            (y..self.frame.rows()).for_each(|row| self.frame.fill(0, row, u16::MAX, Style::new()));
            self.screen.tracker.assume(&self.frame);
        }
        Ok(())
    }

    fn size(&self) -> io::Result<Size> {
        self.sizes_asked_since_draw.update(|count| count.saturating_add(1));
        (self.ask_size)().map(Size::from)
    }

    /// The size in pixels is given as zero, which stands for unknown.
    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: (self.ask_size)()?.into(), pixels: Size::ZERO })
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.drawing {
            self.present()?;
        }
        self.writer_mut().flush()
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_up(&mut self, region: std::ops::Range<u16>, line_count: u16) -> io::Result<()> {
        self.scroll_region(region, line_count, true)
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_down(&mut self, region: std::ops::Range<u16>, line_count: u16) -> io::Result<()> {
        self.scroll_region(region, line_count, false)
    }
}

/// Passes bytes straight to the terminal, as `execute!(terminal.backend_mut(), ..)` needs.
impl<W: Write> Write for RatatuiBackend<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer_mut().flush()
    }
}

impl<W> fmt::Debug for RatatuiBackend<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("RatatuiBackend");
        fields.field("capabilities", &self.capabilities).field("tenure", &self.tenure).finish_non_exhaustive()
    }
}
