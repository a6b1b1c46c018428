//! What the terminal is believed to show, and the bytes that change it. It does no I/O.

use super::budget::Budget;
use super::painter::CursorGoal;
use super::planner::Planner;
use super::report::Report;
use super::stale_text;
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::model::grids::{Grids, RESERVED_COLS, RESERVED_ROWS};
use crate::screen::model::interner::Interner;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
#[cfg(feature = "ratatui")]
use crate::screen::output::motion::Band;
use crate::screen::output::motion::KnownCursor;
use crate::screen::output::plan::Plan;
use crate::screen::output::state::TerminalState;
use crate::screen::picture::frame::{Frame, FrameRow};
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::{Control, PrivateMode};

/// Undoes every mode that a [`Screen`](crate::screen::Screen) may have left set, without knowing which. It is for
/// panic hooks and signal handlers, which cannot reach the screen to call [`release`](crate::screen::Screen::release).
pub const RESET: &[u8] = b"\x1b[?2026l\x1b7\x1b[?69l\x1b[r\x1b8\x1b[m\x1b[?7h\x1b[?25h";

/// Room is made for a command at every cell and these few more, and for so many bytes a command.
const SPARE_COMMANDS: usize = 64;
const BYTES_PER_COMMAND: usize = 8;

pub(crate) struct Tracker {
    pub(super) grids: Grids,
    terminal: TerminalState,
    /// Whether the shown rows and `terminal` are true.
    pub trusted: bool,
    /// Something was sent since the last release, so unless `trusted`, any mode may be set.
    pub modes_in_doubt: bool,
    pub tidy: bool,
    /// The wanted rows have changed since shifts were last looked for. While they stay the same, refreshes only
    /// repair rows, so that a frame that is sent in parts is sure to be finished.
    has_new_rows: bool,
    /// The shown rows without their stale text, kept for its memory.
    blanked: Vec<GridRow>,
    planner: Planner,
    plan: Plan,
    /// What is to be written next.
    pub bytes: Vec<u8>,
}

impl Tracker {
    pub fn new(capabilities: Capabilities) -> Self {
        Self {
            grids: Grids::new(Interner::new(capabilities)),
            terminal: TerminalState::default(),
            trusted: false,
            modes_in_doubt: false,
            tidy: false,
            has_new_rows: false,
            blanked: Vec::new(),
            planner: Planner::default(),
            plan: Plan::default(),
            bytes: Vec::new(),
        }
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.grids.interner.capabilities
    }

    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.grids.interner.set_capabilities(capabilities);
    }

    /// Makes `frame` the one to reach.
    pub fn want(&mut self, frame: &Frame) {
        self.prepare(frame.cols(), frame.rows());
        for (row, line) in frame.lines().iter().enumerate() {
            self.want_row(row, line);
        }
    }

    /// Makes ready for the rows of a frame of this size. Those not given stay as they were wanted before.
    pub fn prepare(&mut self, cols: u16, rows: u16) {
        if usize::from(cols) != self.grids.cols || usize::from(rows) != self.grids.rows() {
            self.resize(cols.into(), rows.into());
        }
        if self.grids.needs_compacting() {
            self.terminal.pen = self.grids.compact(self.terminal.pen);
            // Their pens have old numbers.
            self.terminal.saved = None;
            self.terminal.favorite = None;
        }
    }

    pub fn want_row(&mut self, row: usize, line: &FrameRow) {
        self.has_new_rows |= self.grids.want(row, line);
    }

    fn resize(&mut self, cols: usize, rows: usize) {
        self.trusted = false;
        self.grids.resize(cols, rows);
        let commands = cols.min(RESERVED_COLS) * rows.min(RESERVED_ROWS) + SPARE_COMMANDS;
        self.planner.resize(cols, rows, commands);
        self.plan.reserve(commands);
        self.bytes.reserve(BYTES_PER_COMMAND * commands);
    }

    /// Puts into `bytes` what brings the terminal towards the wanted frame, and from then on believes that it got there.
    pub fn advance(&mut self, goal: CursorGoal, budget: &Budget<'_>) -> Report {
        self.bytes.clear();
        if self.grids.cols == 0 || self.grids.rows() == 0 {
            self.trusted = false;
            return Report::default();
        }
        self.planner.begin(budget, goal);
        if budget.bytes == 0 {
            return self.report_standing_still(goal);
        }
        let repaint = !self.trusted;
        self.open_plan(goal);
        if !repaint && self.capabilities().move_rows && self.has_new_rows && self.rows_may_have_moved() {
            self.planner.choose_shifts(&mut self.grids, self.tidy, &mut self.plan);
        }
        self.has_new_rows = false;

        let Grids { interner, shown, wanted, cols, .. } = &mut self.grids;
        let context = FrameContext { interner, wanted, cols: *cols, tidy: self.tidy };
        let mut report = self.planner.finish(&context, shown, goal, budget, &mut self.plan);
        self.plan.encode(&context, &mut self.bytes);
        self.terminal = self.plan.terminal;
        self.modes_in_doubt = true;
        if repaint {
            report.rows_kept = 0;
            report.rows_repaired = context.rows();
        }
        if budget.blanks_stale_text && report.rows_behind > 0 {
            self.blank_stale_text(goal);
        }
        report.bytes = self.bytes.len();
        report
    }

    /// Adds a second plan to `bytes`, whose target is what the terminal shows, less the text that is wrong.
    fn blank_stale_text(&mut self, goal: CursorGoal) {
        let Grids { interner, shown, wanted, cols, .. } = &mut self.grids;
        if !stale_text::blank(shown, wanted, &mut self.blanked) {
            return;
        }
        let context = FrameContext { interner, wanted: &self.blanked, cols: *cols, tidy: self.tidy };
        let unlimited = Budget::new(usize::MAX);
        self.planner.begin(&unlimited, goal);
        self.plan.begin(self.terminal);
        self.planner.finish(&context, shown, goal, &unlimited, &mut self.plan);
        self.plan.encode(&context, &mut self.bytes);
        self.terminal = self.plan.terminal;
    }

    fn report_standing_still(&mut self, goal: CursorGoal) -> Report {
        let Grids { interner, shown, wanted, cols, .. } = &self.grids;
        if !self.trusted {
            return Report { rows_kept: wanted.len(), rows_behind: wanted.len(), ..Report::default() };
        }
        let context = FrameContext { interner, wanted, cols: *cols, tidy: self.tidy };
        let mut report = self.planner.report_standing_still(&context, shown);
        // A cursor that is out of place makes its row count as behind.
        if self.cursor_must_move(goal) || self.terminal.cursor_visible != Some(goal.visible) {
            report.rows_behind = report.rows_behind.max(1);
        }
        report
    }

    fn cursor_must_move(&self, goal: CursorGoal) -> bool {
        goal.place.is_some_and(|place| self.terminal.cursor != KnownCursor::at(place.row, place.col))
    }

    fn changed_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.grids.rows()).filter(|&row| !self.grids.shown[row].looks_like(&self.grids.wanted[row]))
    }

    /// Spares the search for shifts on the commonest frames, in which a key was typed: over a third of their time.
    fn rows_may_have_moved(&self) -> bool {
        let mut changed = self.changed_rows();
        let Some(first) = changed.next() else { return false };
        let Some(second) = changed.next() else { return false };
        if changed.next().is_some() || second == first + 1 {
            return true;
        }
        // Two rows far apart, such as the one typed on and the status line, are a scroll only if one became the other.
        let Grids { shown, wanted, .. } = &self.grids;
        shown[first].looks_like(&wanted[second]) || shown[second].looks_like(&wanted[first])
    }

    fn open_plan(&mut self, goal: CursorGoal) {
        let mut terminal = self.terminal;
        // Others may have moved the cursor of a tidy screen. That is let be while there is nothing to do.
        if self.tidy && (self.cursor_must_move(goal) || self.changed_rows().next().is_some()) {
            terminal.cursor = KnownCursor::LOST;
        }
        self.plan.begin(terminal);
        if !self.trusted {
            self.start_over();
        }
        if !goal.visible {
            self.plan.set_cursor_visible(false);
        }
    }

    /// Plans to bring a terminal in any state to a known one, and makes the shown rows say what it then shows.
    fn start_over(&mut self) {
        let Grids { interner, shown, wanted, cols, .. } = &mut self.grids;
        let context = FrameContext { interner, wanted, cols: *cols, tidy: self.tidy };
        let plan = &mut self.plan;
        let margins_may_be_set = self.terminal.margins_allowed || context.capabilities().margins;
        plan.begin(TerminalState { margins_allowed: margins_may_be_set, ..TerminalState::default() });
        plan.push(Control::Normalize);
        if context.capabilities().synchronized_output {
            // A write that failed halfway may have left the terminal holding its frame back.
            plan.push(Control::Set(PrivateMode::Synchronized, false));
        }
        plan.set_cursor_visible(false);
        plan.allow_margins(false);
        plan.set_region(&context, context.whole());
        // Cells of another program must not be erased, so then each of ours is drawn over instead.
        let is_shared = wanted.iter().any(|row| row.kinds.is_foreign());
        if !is_shared {
            plan.push(Control::EraseAll);
        }
        for row in shown {
            row.cells.clear();
            if is_shared {
                row.cells.resize(*cols, GridCell::UNKNOWN);
            }
            row.settle();
        }
    }

    /// Puts into `bytes` what undoes every mode that may be set, and stops trusting the terminal.
    pub fn release(&mut self) {
        self.bytes.clear();
        if !self.trusted {
            if self.modes_in_doubt {
                self.bytes.extend_from_slice(RESET);
            }
            return;
        }
        self.trusted = false;
        let Grids { interner, wanted, cols, .. } = &self.grids;
        let context = FrameContext { interner, wanted, cols: *cols, tidy: true };
        let plan = &mut self.plan;
        plan.begin(self.terminal);
        plan.allow_margins(false);
        if self.terminal.region != context.whole() {
            // The terminal may have been resized since, so it is asked to remember the place itself.
            plan.push(Control::SaveCursor);
            plan.set_region(&context, context.whole());
            plan.push(Control::RestoreCursor);
        }
        plan.set_pen(&context, Pen::DEFAULT);
        plan.set_autowrap(true);
        plan.set_cursor_visible(true);
        plan.encode(&context, &mut self.bytes);
    }
}

/// For the ratatui backend, which knows more than its frames tell.
#[cfg(feature = "ratatui")]
impl Tracker {
    /// Takes it on trust that the terminal shows `frame`, with no mode set. A failed write is not forgotten.
    pub fn assume(&mut self, frame: &Frame) {
        let was_trusted = self.trusted;
        self.want(frame);
        for (shown, wanted) in self.grids.shown.iter_mut().zip(&self.grids.wanted) {
            shown.copy_from(wanted);
        }
        let region = Band { top: 0, end: self.grids.rows() };
        self.terminal = TerminalState { region, autowrap: Some(true), ..TerminalState::default() };
        self.trusted = was_trusted || !self.modes_in_doubt;
    }

    /// Makes the next refresh send the cursor's place and visibility whatever they seem to be.
    pub fn forget_cursor(&mut self) {
        self.terminal.cursor = KnownCursor::LOST;
        self.terminal.cursor_visible = None;
    }

    /// Makes the next refresh send the glyph at this place whatever seems to be there.
    pub fn forget_cell(&mut self, row: usize, col: usize) {
        let shown = &mut self.grids.shown[row];
        // All of a wide glyph goes, so that no repair begins inside it.
        let mut start = col;
        while shown.at(start).glyph().is_continuation() {
            start -= 1;
        }
        let end = start + shown.at(start).glyph().width();
        shown.cells.resize(shown.cells.len().max(end), GridCell::BLANK);
        shown.cells[start..end].fill(GridCell::UNKNOWN);
        shown.settle();
    }
}
