//! The screen manager's face: a frame goes in, one write comes out.

use std::fmt;
use std::io::{self, Write};

use super::planner::{CursorGoal, Planner};
use crate::screen::model::interner::Catalog;
use crate::screen::model::row::{Cell, Pen, Row};
use crate::screen::output::motion::Cursor;
use crate::screen::output::plan::{Plan, Scene, Terminal};
use crate::screen::picture::frame::Frame;
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::{Control, Mode};

/// Undoes every mode that a [`Screen`] may have left set, without knowing which. It is for panic hooks and signal
/// handlers, which cannot reach the screen to call [`Screen::release`].
pub const RESET: &[u8] = b"\x1b[?2026l\x1b7\x1b[?69l\x1b[r\x1b8\x1b[m\x1b[?7h\x1b[?25h";

/// Memory is set aside in advance for screens up to this size; beyond it, it grows with what is drawn.
const RESERVED_COLS: usize = 1024;
const RESERVED_ROWS: usize = 512;
/// The catalog is compacted when it has this many entries more than the screen's cells could use.
const CATALOG_SLACK: usize = 4096;

/// What one refresh did. A row that was moved and then drawn on counts as both shifted and repaired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes written.
    pub bytes: usize,
    /// Rows that were neither moved nor drawn on.
    pub rows_kept: usize,
    /// Rows that a scroll brought to their place, whole or as part of a pane.
    pub rows_shifted: usize,
    /// Rows that were erased or drawn on.
    pub rows_repaired: usize,
}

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
    model: Model,
    #[cfg(feature = "ratatui")]
    buffer_frame: Frame,
}

impl<W: Write> Screen<W> {
    /// A screen that knows nothing yet of what the terminal shows. Nothing is written until the first refresh.
    pub fn new(out: W, capabilities: Capabilities) -> Self {
        Self {
            out,
            model: Model::new(capabilities),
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
        self.refresh_to(frame, goal_of(frame))
    }

    pub(crate) fn refresh_to(&mut self, frame: &Frame, goal: CursorGoal) -> io::Result<Report> {
        let report = self.model.advance(frame, goal);
        if report.bytes > 0 {
            // Not to be trusted until the write has come back, be it by an error or a panic.
            self.model.trusted = false;
            self.out.write_all(&self.model.bytes)?;
            self.out.flush()?;
            self.model.trusted = true;
        }
        Ok(report)
    }

    /// Undoes every mode left set: scroll region, margins, pen, autowrap and hidden cursor. The cursor stays where
    /// it is. Others may then use the terminal, and the next refresh repaints in full.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn release(&mut self) -> io::Result<()> {
        self.model.plan_release();
        self.out.write_all(&self.model.bytes)?;
        self.out.flush()?;
        self.model.modes_in_doubt = false;
        Ok(())
    }
}

impl<W> Screen<W> {
    /// Makes the next refresh repaint in full, assuming nothing of the terminal's cells, cursor or modes. Call it on
    /// every `SIGWINCH`, even with an unchanged size, on resuming, and when the user asks.
    pub fn invalidate(&mut self) {
        self.model.trusted = false;
    }

    /// What refreshes may use.
    pub fn capabilities(&self) -> &Capabilities {
        &self.model.catalog.capabilities
    }

    /// Changes what refreshes may use. The next one redraws only the cells whose colours now come out differently.
    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.model.catalog.set_capabilities(capabilities);
    }

    /// Whether each refresh leaves the terminal as it found it, apart from the cells and the cursor.
    ///
    /// A tidy screen leaves no mode or pen set, does not rely on where the cursor was left, keeps off the saved
    /// cursor, and works with output processing on. That costs some 10 to 20 bytes a frame. It is off at first.
    pub fn set_tidy(&mut self, tidy: bool) {
        self.model.tidy = tidy;
    }

    /// The bytes that painting `frame` from nothing would take. It plans that repaint, and takes as long.
    pub fn repaint_cost(&self, frame: &Frame) -> usize {
        let mut fresh = Model { tidy: self.model.tidy, ..Model::new(self.capabilities().clone()) };
        fresh.advance(frame, goal_of(frame)).bytes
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

#[cfg(feature = "ratatui")]
impl<W: Write> Screen<W> {
    /// Like [`refresh`](Self::refresh), for a whole ratatui buffer. `None` hides the cursor.
    ///
    /// The buffer must cover the screen. Cells marked to be skipped are [left as they are](Frame::leave).
    ///
    /// # Errors
    /// Those of the writer.
    pub fn refresh_buffer(
        &mut self,
        buffer: &ratatui_core::buffer::Buffer,
        cursor: Option<(u16, u16)>,
    ) -> io::Result<Report> {
        let mut frame = std::mem::take(&mut self.buffer_frame);
        frame.clear();
        frame.resize(buffer.area.right(), buffer.area.bottom());
        frame.draw_buffer(buffer);
        frame.set_cursor(cursor);
        let report = self.refresh(&frame);
        self.buffer_frame = frame;
        report
    }

    /// Takes it on trust that the terminal shows `frame`, with no mode set. A failed write is not forgotten.
    pub(crate) fn assume(&mut self, frame: &Frame) {
        let model = &mut self.model;
        model.load(frame);
        std::mem::swap(&mut model.shown, &mut model.wanted);
        let region = crate::screen::output::motion::Band { top: 0, end: model.shown.len() };

        model.terminal = Terminal { region, autowrap: Some(true), ..Terminal::default() };
        model.trusted |= !model.modes_in_doubt;
    }

    pub(crate) fn lose_cursor(&mut self) {
        self.model.terminal.cursor = Cursor::LOST;
    }

    /// Shows the cursor wherever it is, and does nothing else.
    pub(crate) fn show_cursor(&mut self) -> io::Result<()> {
        self.model.bytes.clear();
        Control::Set(Mode::CursorVisible, true).encode(&mut self.model.bytes);
        self.model.terminal.cursor_visible = None;
        self.out.write_all(&self.model.bytes)?;
        self.out.flush()
    }
}

impl<W> fmt::Debug for Screen<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Screen").field("capabilities", self.capabilities()).finish_non_exhaustive()
    }
}

fn goal_of(frame: &Frame) -> CursorGoal {
    let place = frame.cursor().map(|(col, row)| (row.into(), col.into()));
    CursorGoal { place, visible: place.is_some() }
}

/// What the terminal is believed to show, and the means to change it. It does no I/O.
struct Model {
    catalog: Catalog,
    cols: usize,
    shown: Vec<Row>,
    wanted: Vec<Row>,
    terminal: Terminal,
    /// Whether `shown` and `terminal` are true.
    trusted: bool,
    /// Something was sent since the last release, so unless `trusted`, any mode may be set.
    modes_in_doubt: bool,
    tidy: bool,
    planner: Planner,
    plan: Plan,
    bytes: Vec<u8>,
}

impl Model {
    fn new(capabilities: Capabilities) -> Self {
        Self {
            catalog: Catalog::new(capabilities),
            cols: 0,
            shown: Vec::new(),
            wanted: Vec::new(),
            terminal: Terminal::default(),
            trusted: false,
            modes_in_doubt: false,
            tidy: false,
            planner: Planner::default(),
            plan: Plan::default(),
            bytes: Vec::new(),
        }
    }

    /// Fills `wanted` from `frame`, and says whether the size changed.
    fn load(&mut self, frame: &Frame) -> bool {
        let (cols, rows) = (usize::from(frame.cols()), usize::from(frame.rows()));
        let resized = (cols, rows) != (self.cols, self.shown.len());
        if resized {
            self.resize(cols, rows);
        }
        if self.catalog.entries() > 4 * cols * rows + CATALOG_SLACK {
            self.catalog.compact(&mut self.shown, &mut self.terminal.pen);
            self.terminal.saved = None;
        }
        for (line, row) in frame.lines().iter().zip(&mut self.wanted) {
            self.catalog.load(line, row);
        }
        resized
    }

    fn resize(&mut self, cols: usize, rows: usize) {
        self.cols = cols;
        let reserved = |row| if row < RESERVED_ROWS { cols.min(RESERVED_COLS) } else { 0 };
        for grid in [&mut self.shown, &mut self.wanted] {
            *grid = (0..rows).map(|row| Row::with_capacity(reserved(row))).collect();
        }
        let cells = cols.min(RESERVED_COLS) * rows.min(RESERVED_ROWS) + 64;
        self.planner.resize(cols, rows, cells);
        self.plan.reserve(cells, rows);
        self.bytes.reserve(8 * cells);
    }

    /// Puts into `bytes` what brings the terminal to `frame`, and from then on believes that it got there.
    fn advance(&mut self, frame: &Frame, goal: CursorGoal) -> Report {
        let repaint = self.load(frame) || !self.trusted;
        if self.cols == 0 || self.wanted.is_empty() {
            self.trusted = false;
            return Report::default();
        }
        let (shown, wanted) = (&self.shown, &self.wanted);
        let mut changed_rows = (0..shown.len()).filter(|&row| shown[row].cells != wanted[row].cells);
        let (changed, rows_may_have_moved) = match [(); 3].map(|()| changed_rows.next()) {
            [first, None, _] => (first.is_some(), false),
            // Two rows far apart, such as the one typed on and the status line, are a scroll only if one became the other.
            [Some(a), Some(b), None] => {
                (true, b == a + 1 || shown[a].cells == wanted[b].cells || shown[b].cells == wanted[a].cells)
            }
            _ => (true, true),
        };
        let may_shift = !repaint && rows_may_have_moved && self.catalog.capabilities.move_rows;
        if may_shift {
            self.draw_sketches();
        }
        let scene = Scene { catalog: &self.catalog, wanted: &self.wanted, cols: self.cols, tidy: self.tidy };
        let (plan, mut terminal) = (&mut self.plan, self.terminal);
        if self.tidy
            && (changed || goal.place.is_some_and(|(row, col)| terminal.cursor != Cursor::at(row, col)))
        {
            terminal.cursor = Cursor::LOST;
        }
        plan.begin(terminal);
        if repaint {
            start_over(&scene, plan, &mut self.shown);
        }
        if !goal.visible {
            plan.set_cursor_visible(false);
        }
        let visible_throughout = plan.terminal.cursor_visible == Some(true);
        let mut report = self.planner.plan(&scene, &mut self.shown, may_shift, goal, plan);
        if self.tidy {
            plan.set_pen(&scene, Pen::DEFAULT);
            plan.set_autowrap(true);
            plan.allow_margins(false);
        }
        plan.set_cursor_visible(goal.visible);
        plan.guard_against_tearing(&scene, visible_throughout);
        plan.encode(&scene, &mut self.bytes);
        if repaint {
            (report.rows_kept, report.rows_repaired) = (0, self.wanted.len());
        }
        (self.terminal, self.modes_in_doubt) = (plan.terminal, true);
        std::mem::swap(&mut self.shown, &mut self.wanted);
        Report { bytes: self.bytes.len(), ..report }
    }

    /// A row that is on screen already, in its place or near it, takes over that row's sketch.
    fn draw_sketches(&mut self) {
        for old in &mut self.shown {
            old.sketch.draw(&old.cells, &self.catalog);
        }
        for (row, new) in self.wanted.iter_mut().enumerate() {
            let mut near = [0, 1, -1, 2, -2, 3, -3]
                .into_iter()
                .filter_map(|by| self.shown.get(row.wrapping_add_signed(by)));
            match near.find(|old| old.cells == new.cells) {
                Some(old) => new.sketch.copy_from(&old.sketch),
                None => new.sketch.draw(&new.cells, &self.catalog),
            }
        }
    }

    fn plan_release(&mut self) {
        self.bytes.clear();
        if std::mem::take(&mut self.trusted) {
            let scene = Scene { catalog: &self.catalog, wanted: &self.shown, cols: self.cols, tidy: true };
            let plan = &mut self.plan;
            plan.begin(self.terminal);
            plan.allow_margins(false);
            if self.terminal.region != scene.whole() {
                // The terminal may have been resized since, so it is asked to remember the place itself.
                plan.push(Control::SaveCursor);
                plan.set_region(&scene, scene.whole());
                plan.push(Control::RestoreCursor);
            }
            plan.set_pen(&scene, Pen::DEFAULT);
            plan.set_autowrap(true);
            plan.set_cursor_visible(true);
            plan.encode(&scene, &mut self.bytes);
        } else if self.modes_in_doubt {
            self.bytes.extend_from_slice(RESET);
        }
    }
}

/// Brings a terminal in any state to a known one, and makes `shown` say what it then shows.
fn start_over(scene: &Scene<'_>, plan: &mut Plan, shown: &mut [Row]) {
    let capabilities = &scene.catalog.capabilities;
    let margins_allowed = plan.terminal.margins_allowed || capabilities.margins;
    plan.begin(Terminal { margins_allowed, ..Terminal::default() });
    plan.push(Control::Normalize);
    if capabilities.synchronized_output {
        // A write that failed halfway may have left the terminal holding its frame back.
        plan.push(Control::Set(Mode::Synchronized, false));
    }
    plan.set_cursor_visible(false);
    plan.allow_margins(false);
    plan.set_region(scene, scene.whole());
    let shared = scene.wanted.iter().any(|row| row.kinds.is_foreign());
    if !shared {
        plan.push(Control::EraseAll);
    }
    for row in shown {
        row.cells.clear();
        row.cells.resize(if shared { scene.cols } else { 0 }, Cell::UNKNOWN);
        row.settle();
    }
}
