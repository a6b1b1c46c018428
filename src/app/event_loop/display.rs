//! Decides what of the editor's state goes to the terminal, and when.
//!
//! Frames go out only as fast as the link takes them, and always towards the newest state. So the screen skips what it
//! has no time for.

use std::io;
use std::time::{Duration, Instant};

use crate::app::terminal::Terminal;
use crate::editor::{Drawn, Editor, LinkFigures, Readout};
use crate::platform::clock;
use crate::screen::{Budget, Frame, Report};

/// Even under an endless stream of input, a frame goes out this often.
pub const LONGEST_WITHOUT_FRAME: Duration = Duration::from_millis(250);
/// Typing has paused when no key has come for this long. Colours that were put off go out then.
const PAUSE: Duration = Duration::from_millis(500);
/// So few rows of colours, such as those of a matching bracket, are not worth a wait that the user would see.
const CHEAP_ROWS: usize = 2;

/// What the terminal still lacks of the last frame that was drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lacking {
    Nothing,
    Rows,
    /// They wait for a pause.
    Colours,
}

pub struct Display {
    frame: Frame,
    drawn: Drawn,
    /// The editor has changed since `frame` was drawn.
    pub is_stale: bool,
    lacking: Lacking,
    has_new_input: bool,
    last_frame: Instant,
    /// What has been sent since the terminal last showed a whole frame.
    cost: Report,
    /// Its figures change only with the readout's others, or the change would count as a frame's cost.
    link_shown: LinkFigures,
    /// The user has been told that the locale lacks a character.
    has_complained: bool,
}

impl Display {
    pub fn new(cols: u16, rows: u16) -> Self {
        Self {
            frame: Frame::new(cols, rows),
            drawn: Drawn::default(),
            is_stale: true,
            lacking: Lacking::Nothing,
            has_new_input: false,
            last_frame: clock::now(),
            cost: Report::default(),
            link_shown: LinkFigures::default(),
            has_complained: false,
        }
    }

    pub fn note_input(&mut self) {
        self.has_new_input = true;
    }

    /// Makes the next frame assume nothing of what the terminal shows.
    pub fn start_over(&mut self, terminal: &mut Terminal) {
        terminal.invalidate();
        self.drawn.echo_site = None;
    }

    /// When there will be something to send, if nothing else happens first.
    pub fn wake_at(&self, editor: &Editor, terminal: &Terminal) -> Option<Instant> {
        let has_more = self.has_more(editor, terminal);
        let link = terminal.link.wake_at(has_more).filter(|_| terminal.is_ours());
        let colours_wait = self.lacking == Lacking::Colours && !has_more;
        let colours = terminal.link.last_input().filter(|_| colours_wait).map(|at| at + PAUSE);
        link.into_iter().chain(colours).min()
    }

    /// Whether colours should wait: the link is slow, and typing has not paused.
    fn is_text_first(&self, editor: &Editor, terminal: &Terminal) -> bool {
        editor.colours_may_wait()
            && terminal.link.is_slow()
            && terminal.link.last_input().is_some_and(|at| clock::now() < at + PAUSE)
    }

    /// Whether something should go out as soon as the link allows.
    fn has_more(&self, editor: &Editor, terminal: &Terminal) -> bool {
        match self.lacking {
            Lacking::Nothing => self.is_stale,
            Lacking::Rows => true,
            Lacking::Colours => self.is_stale || !self.is_text_first(editor, terminal),
        }
    }

    /// Sends as much of the newest frame as the link allows, and returns whether it allowed anything.
    pub fn draw(&mut self, editor: &mut Editor, terminal: &mut Terminal) -> io::Result<bool> {
        let would_be_wasted = terminal.is_flooded() && clock::now() < self.last_frame + LONGEST_WITHOUT_FRAME;
        if !self.has_more(editor, terminal) || !terminal.is_ours() || would_be_wasted {
            return Ok(false);
        }
        let allowance = terminal.link.allowance();
        if allowance == 0 {
            return Ok(false);
        }
        if self.echo(editor, terminal)? {
            return Ok(true);
        }
        self.last_frame = clock::now();
        if std::mem::take(&mut self.is_stale) {
            self.compose(editor, terminal);
        }
        let text_first = self.is_text_first(editor, terminal);
        let mut report = self.show(terminal, allowance, text_first)?;
        if report.rows_behind == 0 && (1..=CHEAP_ROWS).contains(&report.rows_put_off) {
            report = self.show(terminal, allowance, false)?;
        }
        self.lacking = if report.rows_behind > 0 {
            Lacking::Rows
        } else if report.rows_put_off > 0 {
            Lacking::Colours
        } else {
            Lacking::Nothing
        };
        if self.lacking == Lacking::Nothing {
            self.show_cost(editor, terminal)?;
        }
        terminal.set_mouse(editor.wants_mouse());
        if !self.has_complained
            && let Some(complaint) = terminal.complaint()
        {
            self.has_complained = true;
            self.is_stale = true;
            editor.say(complaint);
        }
        Ok(true)
    }

    /// Sends only the line that is being typed on, if that is all that seems to have changed. The frame stays stale.
    fn echo(&mut self, editor: &mut Editor, terminal: &mut Terminal) -> io::Result<bool> {
        // On a slow link it is bytes that count, and two refreshes can take more than one.
        let may_echo = self.has_new_input && self.lacking == Lacking::Nothing && !terminal.link.is_slow();
        self.has_new_input = false;
        let site = self.drawn.echo_site.take().filter(|_| may_echo);
        let Some(rows) = site.and_then(|site| editor.echo(site, &mut self.frame)) else {
            return Ok(false);
        };
        terminal.show_rows(&self.frame, &rows)?;
        Ok(true)
    }

    /// Has the editor draw a new frame, for the terminal and the link as they are known by now.
    fn compose(&mut self, editor: &mut Editor, terminal: &Terminal) {
        self.link_shown.is_slow = terminal.link.is_slow();
        editor.set_link(self.link_shown);
        self.frame.set_cluster_widths(terminal.cluster_widths());
        self.drawn = editor.draw(&mut self.frame);
    }

    fn show(&mut self, terminal: &mut Terminal, allowance: usize, text_first: bool) -> io::Result<Report> {
        let budget = Budget::new(allowance)
            .urgent_rows(&self.drawn.urgent_rows)
            .text_first(text_first)
            .blank_stale_text(true);
        let report = terminal.show(&self.frame, &budget)?;
        if self.cost.bytes == 0 {
            self.cost = report;
        } else {
            self.cost.bytes += report.bytes;
            self.cost.rows_shifted = self.cost.rows_shifted.max(report.rows_shifted);
            self.cost.rows_repaired =
                (self.cost.rows_repaired + report.rows_repaired).min(self.frame.rows().into());
            self.cost.rows_kept = self.cost.rows_kept.saturating_sub(report.rows_repaired);
        }
        Ok(report)
    }

    /// Updates the readout, if it is on show. Its figures go out in a frame of their own, so that they do not count
    /// themselves.
    fn show_cost(&mut self, editor: &mut Editor, terminal: &mut Terminal) -> io::Result<()> {
        let report = std::mem::take(&mut self.cost);
        if let Some(readout) = editor.readout().filter(|_| report.bytes > 0) {
            *readout = Readout { report, repaint_bytes: terminal.repaint_cost(&self.frame) };
            self.link_shown.bytes_per_second = terminal.link.pacer.rate();
            self.link_shown.round_trip = terminal.link.pacer.round_trip();
            self.compose(editor, terminal);
            terminal.show(&self.frame, &Budget::new(usize::MAX))?;
        }
        Ok(())
    }
}
