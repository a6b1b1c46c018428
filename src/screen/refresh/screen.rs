//! The screen manager's public type: a frame goes in, one write comes out.

use std::fmt;
use std::io::{self, Write};

use super::budget::Budget;
use super::painter::CursorGoal;
use super::report::Report;
use super::tracker::Tracker;
use crate::screen::output::motion::Spot;
use crate::screen::picture::frame::Frame;
use crate::screen::terminal::capabilities::Capabilities;

/// Brings a terminal from one [`Frame`] to the next in few bytes.
///
/// The terminal must be in raw mode, with output processing off: a line feed must not return the carriage. Between
/// refreshes the screen leaves a scroll region, a pen and other modes set while they pay, and it uses the saved
/// cursor. So call [`release`](Self::release) before anything else draws, and at the end; or choose
/// [`set_tidy`](Self::set_tidy), which needs none of this.
///
/// ```
/// use undula::screen::{Capabilities, Frame, Screen, Style};
///
/// let mut screen = Screen::new(Vec::new(), Capabilities::xterm());
/// let mut frame = Frame::new(80, 24);
/// frame.print(0, 0, "hello", Style::new());
/// screen.refresh(&frame)?;
///
/// frame.print(5, 0, "!", Style::new());
/// assert_eq!(screen.refresh(&frame)?.bytes, 1);
/// assert_eq!(screen.refresh(&frame)?.bytes, 0);
/// # std::io::Result::Ok(())
/// ```
pub struct Screen<W> {
    out: W,
    pub(crate) tracker: Tracker,
    /// Kept for its memory between calls of `refresh_buffer`.
    #[cfg(feature = "ratatui")]
    pub(crate) buffer_frame: Frame,
}

impl<W: Write> Screen<W> {
    /// A screen that knows nothing yet of what the terminal shows. Nothing is written until the first refresh.
    pub fn new(out: W, capabilities: Capabilities) -> Self {
        Self {
            out,
            tracker: Tracker::new(capabilities),
            #[cfg(feature = "ratatui")]
            buffer_frame: Frame::default(),
        }
    }

    /// Makes the terminal show `frame`, with one write and one flush, or none if nothing changed.
    ///
    /// The frame must be the size of the terminal. When its size changes, it is painted in full.
    ///
    /// # Errors
    /// Those of the writer. After one, the next refresh repaints in full.
    pub fn refresh(&mut self, frame: &Frame) -> io::Result<Report> {
        self.refresh_within(frame, &Budget::new(usize::MAX))
    }

    /// Sends as much of `frame` as `budget` allows, the rows that matter most first, and puts the cursor in its place.
    ///
    /// The screen remembers what the terminal then shows. Until the report [is complete](Report::is_complete), call
    /// this again with whichever frame is newest. A frame that fits is sent exactly as by [`refresh`](Self::refresh).
    ///
    /// A row is sent whole or not at all. Scrolls and erases are sent first, and the rows that they uncover stay blank
    /// until their turn; in a pane between margins, only its part does. Those commands and one row are sent even if
    /// they are over the budget, unless it is zero.
    ///
    /// ```
    /// use undula::screen::{Budget, Capabilities, Frame, Screen, Style};
    ///
    /// let mut screen = Screen::new(Vec::new(), Capabilities::xterm());
    /// let mut frame = Frame::new(80, 24);
    /// for row in 0..24 {
    ///     frame.print(0, row, &format!("This is row {row} of the page."), Style::new());
    /// }
    /// let first = screen.refresh_within(&frame, &Budget::new(200))?;
    /// assert!(first.bytes <= 200 && first.rows_behind > 0);
    /// while !screen.refresh_within(&frame, &Budget::new(200))?.is_complete() {}
    /// # std::io::Result::Ok(())
    /// ```
    ///
    /// # Errors
    /// Those of the writer. After one, the next refresh repaints in full.
    pub fn refresh_within(&mut self, frame: &Frame, budget: &Budget<'_>) -> io::Result<Report> {
        self.tracker.want(frame);
        self.advance(goal_of(frame), budget)
    }

    /// Like `refresh`, for a frame that differs from the last one only in these rows and the cursor.
    #[cfg(feature = "editor")]
    pub(crate) fn refresh_rows(&mut self, frame: &Frame, rows: &[u16]) -> io::Result<Report> {
        for &row in rows {
            if let Some(line) = frame.lines().get(usize::from(row)) {
                self.tracker.want_row(row.into(), line);
            }
        }
        self.advance(goal_of(frame), &Budget::new(usize::MAX))
    }

    /// Sends what brings the terminal towards the frame that the tracker was last given.
    pub(crate) fn advance(&mut self, goal: CursorGoal, budget: &Budget<'_>) -> io::Result<Report> {
        let report = self.tracker.advance(goal, budget);
        if report.bytes > 0 {
            // Not to be trusted until the write has come back, be it by an error or a panic.
            self.tracker.trusted = false;
            self.out.write_all(&self.tracker.bytes)?;
            self.out.flush()?;
            self.tracker.trusted = true;
        }
        Ok(report)
    }

    /// Undoes every mode left set: scroll region, margins, pen, autowrap and hidden cursor. The cursor stays where
    /// it is. Others may then use the terminal, and the next refresh repaints in full.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn release(&mut self) -> io::Result<()> {
        self.tracker.release();
        self.out.write_all(&self.tracker.bytes)?;
        self.out.flush()?;
        self.tracker.modes_in_doubt = false;
        Ok(())
    }
}

impl<W> Screen<W> {
    /// Makes the next refresh repaint in full, assuming nothing of the terminal's cells, cursor or modes. Call it on
    /// every `SIGWINCH`, even with an unchanged size, on resuming, and when the user asks.
    pub fn invalidate(&mut self) {
        self.tracker.trusted = false;
    }

    /// What refreshes may use.
    pub fn capabilities(&self) -> &Capabilities {
        self.tracker.capabilities()
    }

    /// Changes what refreshes may use. The next one redraws only the cells whose colours now come out differently.
    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.tracker.set_capabilities(capabilities);
    }

    /// Whether each refresh leaves the terminal as it found it, apart from the cells and the cursor.
    ///
    /// A tidy screen leaves no mode or pen set, does not rely on where the cursor was left, keeps off the saved
    /// cursor, and works with output processing on. That costs some 10 to 20 bytes a frame. It is off at first.
    pub fn set_tidy(&mut self, tidy: bool) {
        self.tracker.tidy = tidy;
    }

    /// The bytes that painting `frame` from nothing would take. It plans that repaint, and takes as long.
    pub fn repaint_cost(&self, frame: &Frame) -> usize {
        let mut fresh = Tracker::new(self.capabilities().clone());
        fresh.tidy = self.tracker.tidy;
        fresh.want(frame);
        fresh.advance(goal_of(frame), &Budget::new(usize::MAX)).bytes
    }

    /// The writer.
    pub fn writer(&self) -> &W {
        &self.out
    }

    /// The writer, for bytes that change neither the cells, the cursor nor the pen: a query or a title, say.
    pub fn writer_mut(&mut self) -> &mut W {
        &mut self.out
    }
}

impl<W> fmt::Debug for Screen<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Screen").field("capabilities", self.capabilities()).finish_non_exhaustive()
    }
}

fn goal_of(frame: &Frame) -> CursorGoal {
    let place = frame.cursor().map(|(col, row)| Spot { row: row.into(), col: col.into() });
    CursorGoal { place, visible: place.is_some() }
}
