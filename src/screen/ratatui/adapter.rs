//! A ratatui backend: cells are collected in `draw` and planned in `flush`.
//!
//! ratatui does not tell a backend which kind of viewport it serves, and outside a fixed or inline one the screen
//! belongs to others. So every cell starts out as foreign, and no row is scrolled, until the calls show that the
//! viewport is the whole screen. Being wrong the safe way costs only bytes.

use std::fmt;
use std::io::{self, Stdout, Write};

use ::ratatui::crossterm::terminal;
use ratatui_core::backend::{Backend, ClearType, WindowSize};
use ratatui_core::buffer::Cell;
use ratatui_core::layout::{Position, Size};

use super::mirror::Mirror;
use super::trial::Trial;
use crate::screen::output::motion::Spot;
use crate::screen::picture::style::Style;
use crate::screen::refresh::budget::Budget;
use crate::screen::refresh::painter::CursorGoal;
use crate::screen::refresh::report::Report;
use crate::screen::refresh::screen::Screen;
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::{Control, PrivateMode};
use crate::screen::terminal::palette::ColorDepth;

/// A question to the terminal, answered as `(col, row)` or `(cols, rows)`.
type AskPair = Box<dyn Fn() -> io::Result<(u16, u16)> + Send + Sync>;

/// Whether the program has the whole screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tenure {
    /// A full-screen terminal asks for the size when it is made and before every draw. This one has so far.
    Undecided {
        drawn: bool,
    },
    Whole,
    Shared,
}

/// What ratatui was told of the size since the last draw.
#[derive(Clone, Copy, Debug, Default)]
struct SizesTold {
    count: u8,
    last: Option<Size>,
}

#[derive(Debug)]
enum TrialStage {
    /// None was asked for, or its result has been taken.
    Over,
    /// It starts once the whole screen is the program's, since it blanks a few cells.
    Due,
    Started(Trial),
}

/// Where the frame that is being drawn leaves the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CursorMove {
    None,
    /// The stock backend would leave it after the last cell.
    AfterCells(Position),
    Placed(Position),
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
/// A program that calls `ratatui::run` or `init` gets one from [ours](crate::screen::ratatui) instead.
///
/// Raw mode, the alternate screen and input stay with the library you use for them. The screen is
/// [tidy](Screen::set_tidy), so there is nothing more to restore at the end.
pub struct RatatuiBackend<W> {
    screen: Screen<W>,
    capabilities: Capabilities,
    mirror: Mirror,
    tenure: Tenure,
    trial: TrialStage,
    /// With none, the terminal of this process is asked.
    ask_size: Option<AskPair>,
    ask_cursor: Option<AskPair>,
    sizes_told: std::cell::Cell<SizesTold>,
    /// Where the cursor was last left, if that is known.
    cursor: Option<Position>,
    cursor_move: CursorMove,
    cursor_visible: bool,
    /// Between `draw` and `flush`, changes to the cursor wait for the frame.
    drawing: bool,
    report: Report,
}

impl RatatuiBackend<Stdout> {
    /// Finds out whether the terminal has margins and REP, and turns on synchronized output.
    ///
    /// The terminal is asked through crossterm, when the first full-screen frame is drawn in raw mode. No reply turns
    /// up as a key, and no key is lost. That frame waits for the answer, but for 0.4 s at most. Use this only in a
    /// program whose input ratatui's version of crossterm reads.
    #[must_use]
    pub fn ask_terminal(mut self) -> Self {
        if self.capabilities.queries {
            // No trial can show this mode, and the terminals that may be asked ignore it if they lack it.
            self.capabilities.synchronized_output = true;
            self.trial = TrialStage::Due;
        }
        self
    }
}

impl<W: Write> RatatuiBackend<W> {
    /// A backend for the terminal of this process, with [detected](Capabilities::detect) commands.
    ///
    /// Like the stock backend, it sends every colour as it is, unless `NO_COLOR` or `UNDULA_TERMINAL` says otherwise.
    pub fn new(out: W) -> Self {
        let mut capabilities = Capabilities::detect();
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        if !is_set("NO_COLOR") && !is_set("UNDULA_TERMINAL") {
            capabilities.colors = ColorDepth::Rgb;
            capabilities.underline_color = true;
        }
        Self::with_capabilities(out, capabilities)
    }

    /// A backend with the given capabilities. Colours are fitted to them.
    pub fn with_capabilities(out: W, capabilities: Capabilities) -> Self {
        let mut screen = Screen::new(out, capabilities.clone());
        screen.set_tidy(true);
        Self {
            screen,
            capabilities,
            mirror: Mirror::default(),
            tenure: Tenure::Undecided { drawn: false },
            trial: TrialStage::Over,
            ask_size: None,
            ask_cursor: None,
            sizes_told: Default::default(),
            cursor: None,
            cursor_move: CursorMove::None,
            cursor_visible: true,
            drawing: false,
            report: Report::default(),
        }
    }

    /// Takes the size, as `(cols, rows)`, from `ask` rather than from the terminal of this process.
    #[must_use]
    pub fn size_from(mut self, ask: impl Fn() -> io::Result<(u16, u16)> + Send + Sync + 'static) -> Self {
        self.ask_size = Some(Box::new(ask));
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

    fn ask_size(&self) -> io::Result<Size> {
        let cols_and_rows = match &self.ask_size {
            Some(ask) => ask()?,
            None => terminal::size()?,
        };
        Ok(cols_and_rows.into())
    }

    /// Follows a change of size, after which nothing is known of the cells.
    fn follow_size(&mut self, size: Size) {
        let frame = self.mirror.frame();
        if size != Size::new(frame.cols(), frame.rows()) {
            self.mirror.reset(size.width, size.height);
            self.forget_cells();
        }
    }

    /// On a whole screen, ratatui itself takes what it has not drawn to be blank.
    fn forget_cells(&mut self) {
        let rows = self.mirror.frame().rows();
        self.mirror.reset(self.mirror.frame().cols(), rows);
        if self.tenure != Tenure::Whole {
            let frame = self.mirror.frame_mut();
            for row in 0..rows {
                frame.leave(0, row, u16::MAX);
            }
        }
        self.screen.tracker.assume(self.mirror.frame());
    }

    fn weigh_tenure(&mut self, sizes_told: u8) {
        self.tenure = match self.tenure {
            Tenure::Undecided { drawn: false } if sizes_told >= 2 => Tenure::Undecided { drawn: true },
            Tenure::Undecided { drawn: true } if sizes_told >= 1 && !self.drawing => {
                self.mirror.frame_mut().blank_foreign_cells();
                self.screen.tracker.assume(self.mirror.frame());
                Tenure::Whole
            }
            Tenure::Undecided { .. } => Tenure::Shared,
            decided => decided,
        };
    }

    pub(super) fn is_trial_due(&self) -> bool {
        matches!(self.trial, TrialStage::Due) && self.tenure == Tenure::Whole
    }

    /// Starts the trial if it is due, and takes its result if that has come.
    pub(super) fn follow_trial(&mut self) -> io::Result<()> {
        if self.is_trial_due() {
            let size = self.ask_size()?;
            self.trial = TrialStage::Started(Trial::start(size.width, size.height)?);
            // The blanks of the trial may have landed on a frame that was drawn before the tenure was clear.
            for row in 0..self.mirror.frame().rows().min(Trial::BLANKED.height) {
                for col in 0..self.mirror.frame().cols().min(Trial::BLANKED.width) {
                    self.screen.tracker.forget_cell(row.into(), col.into());
                }
            }
        }
        if let TrialStage::Started(trial) = &self.trial
            && let Some(result) = trial.result()
        {
            result.raise(&mut self.capabilities);
            self.trial = TrialStage::Over;
        }
        Ok(())
    }

    /// Tells the screen what it may use now.
    fn pass_on_capabilities(&mut self) {
        let capabilities = Capabilities {
            move_rows: self.capabilities.move_rows && self.tenure == Tenure::Whole,
            bold_keeps_color: self.capabilities.colors >= ColorDepth::Indexed256,
            ..self.capabilities.clone()
        };
        if capabilities != *self.screen.capabilities() {
            self.screen.set_capabilities(capabilities);
            self.mirror.mark_all_changed();
        }
    }

    /// Sends the cells and the cursor that are waiting.
    fn present(&mut self) -> io::Result<()> {
        let goal = self.take_cursor_goal();
        let verbatim_bytes = self.mirror.hand_over(&mut self.screen)?;
        // The program or a child may have shown, hidden or moved the cursor since the last frame.
        self.screen.tracker.forget_cursor();
        let report = self.screen.advance(goal, &Budget::new(usize::MAX))?;
        if std::mem::take(&mut self.drawing) {
            self.report = Report { bytes: verbatim_bytes + report.bytes, ..report };
        }
        Ok(())
    }

    fn take_cursor_goal(&mut self) -> CursorGoal {
        let visible = self.cursor_visible;
        match std::mem::replace(&mut self.cursor_move, CursorMove::None) {
            CursorMove::None => return CursorGoal { place: None, visible },
            // Where a hidden cursor rests matters only below an inline viewport, for the shell's next prompt.
            CursorMove::AfterCells(_) if !visible && self.tenure == Tenure::Whole => self.cursor = None,
            CursorMove::AfterCells(place) | CursorMove::Placed(place) => self.cursor = Some(place),
        }
        let frame = self.mirror.frame();
        let within = |value: u16, size: u16| usize::from(value.min(size.saturating_sub(1)));
        let place =
            self.cursor.map(|at| Spot { row: within(at.y, frame.rows()), col: within(at.x, frame.cols()) });
        CursorGoal { place, visible }
    }

    /// Sends controls past the planner, after whatever was drawn before them.
    fn send(&mut self, controls: &[Control]) -> io::Result<()> {
        if self.drawing {
            self.present()?;
        }
        let mut bytes = Vec::new();
        for control in controls {
            control.encode(&mut bytes);
        }
        self.write_all(&bytes)?;
        self.writer_mut().flush()
    }

    /// Like [`send`](Self::send), for controls after which the cells are not known.
    fn send_and_forget(&mut self, controls: &[Control], tenure: Tenure) -> io::Result<()> {
        self.send(controls)?;
        self.tenure = tenure;
        self.follow_size(self.ask_size()?);
        self.forget_cells();
        Ok(())
    }

    fn set_cursor_visible(&mut self, visible: bool) -> io::Result<()> {
        self.cursor_visible = visible;
        if self.drawing {
            return Ok(());
        }
        // This is also called as the program ends, perhaps back on the shell's screen, where nothing may be drawn.
        self.send(&[Control::Set(PrivateMode::CursorVisible, visible)])
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region(&mut self, rows: std::ops::Range<u16>, count: u16, up: bool) -> io::Result<()> {
        if rows.is_empty() || count == 0 {
            return Ok(());
        }
        let top = usize::from(rows.start);
        let end = usize::from(rows.end);
        let count = usize::from(count);
        let at = |row| Control::Position { row, col: 0 };
        // LF and RI work everywhere, and LF keeps the scrollback. A region needs two rows, so a single row borrows
        // the one below, which is then pushed back down.
        let region = Control::Region { top, end: Some(end.max(top + 2)) };
        let no_region = Control::Region { top: 0, end: None };
        let controls: &[Control] = match (up, rows.len()) {
            (true, 1) => {
                &[region, at(end), Control::LineFeeds(1), at(top), Control::ReverseIndexes(1), no_region]
            }
            (false, 1) => &[at(top), Control::EraseRight],
            (true, _) => &[region, at(end - 1), Control::LineFeeds(count), no_region],
            (false, _) => &[region, at(top), Control::ReverseIndexes(count), no_region],
        };
        self.send_and_forget(controls, Tenure::Shared)?;
        self.cursor = Some(Position::ORIGIN);
        Ok(())
    }
}

impl<W: Write> Backend for RatatuiBackend<W> {
    type Error = io::Error;

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, content: I) -> io::Result<()> {
        // The size that ratatui laid this frame out for is the one to draw it at, and saves asking again.
        let sizes_told = self.sizes_told.take();
        let size = match sizes_told.last {
            Some(size) => size,
            None => self.ask_size()?,
        };
        self.follow_size(size);
        self.weigh_tenure(sizes_told.count);
        self.follow_trial()?;
        self.pass_on_capabilities();
        self.drawing = true;
        if let Some(after) = self.mirror.draw(content, self.screen.capabilities()) {
            self.cursor_move = CursorMove::AfterCells(after);
        }
        Ok(())
    }

    fn append_lines(&mut self, count: u16) -> io::Result<()> {
        self.send_and_forget(&[Control::LineFeeds(count.into())], Tenure::Shared)?;
        if let Some(cursor) = &mut self.cursor {
            cursor.y = cursor.y.saturating_add(count).min(self.mirror.frame().rows().saturating_sub(1));
        }
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_visible(false)
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_visible(true)
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        self.send(&[])?;
        let position = match (&self.ask_cursor, self.cursor) {
            (Some(ask), _) => ask()?.into(),
            (None, Some(known)) => known,
            (None, None) => {
                // The only way left to know where the cursor is, is to put it somewhere.
                let bottom = Position::new(0, self.ask_size()?.height.saturating_sub(1));
                self.set_cursor_position(bottom)?;
                bottom
            }
        };
        self.cursor = Some(position);
        Ok(position)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        let position = position.into();
        if self.drawing {
            // This is the last call of a frame that matters, and the end of clearing a fixed viewport, which has no flush.
            self.cursor_move = CursorMove::Placed(position);
            return self.present();
        }
        self.cursor = Some(position);
        self.send(&[Control::Position { row: position.y.into(), col: position.x.into() }])
    }

    fn clear(&mut self) -> io::Result<()> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, clear_type: ClearType) -> io::Result<()> {
        let controls: &[Control] = match clear_type {
            ClearType::All => return self.send_and_forget(&[Control::EraseAll], self.tenure),
            ClearType::AfterCursor => &[Control::EraseBelow],
            ClearType::BeforeCursor => &[Control::EraseAbove],
            ClearType::CurrentLine => &[Control::EraseLeft, Control::EraseRight],
            ClearType::UntilNewLine => &[Control::EraseRight],
        };
        self.send_and_forget(controls, Tenure::Shared)?;
        // This is how an inline viewport is cleared. Knowing its blanks lets them be printed over and erased.
        if let (ClearType::AfterCursor, Some(Position { x: 0, y })) = (clear_type, self.cursor) {
            let frame = self.mirror.frame_mut();
            for row in y..frame.rows() {
                frame.fill(0, row, u16::MAX, Style::new());
            }
            self.screen.tracker.assume(frame);
        }
        Ok(())
    }

    fn size(&self) -> io::Result<Size> {
        let size = self.ask_size()?;
        self.sizes_told.update(|told| SizesTold { count: told.count.saturating_add(1), last: Some(size) });
        Ok(size)
    }

    /// With [`size_from`](Self::size_from), the size in pixels is zero, which stands for unknown.
    fn window_size(&mut self) -> io::Result<WindowSize> {
        if self.ask_size.is_some() {
            return Ok(WindowSize { columns_rows: self.ask_size()?, pixels: Size::ZERO });
        }
        let size = terminal::window_size()?;
        Ok(WindowSize {
            columns_rows: Size::new(size.columns, size.rows),
            pixels: Size::new(size.width, size.height),
        })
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
        // As with the stock backend, these bytes come after the cells that were drawn before them.
        if self.drawing {
            self.present()?;
        }
        self.writer_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Backend::flush(self)
    }
}

impl<W> fmt::Debug for RatatuiBackend<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("RatatuiBackend");
        fields.field("capabilities", &self.capabilities).field("tenure", &self.tenure).finish_non_exhaustive()
    }
}
