//! Runs the editor on a terminal.
//!
//! Input is handled as it comes, whatever the state of the output. Frames go out only as fast as the link takes them,
//! and always towards the newest state, so the screen skips what it has no time for. With nothing to do, the loop blocks.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::config::{self, Config};
use super::terminal::{Arrival, Terminal};
use super::watcher::Watcher;
use crate::editor::{Editor, Event, Input, Link, Post, Readout, Request, Setup};
use crate::platform::{self, HANG_UP};
use crate::screen::{Budget, Frame, Report};
use crate::text::load::describe;

/// Even under an endless stream of input, a frame goes out this often.
const LONGEST_WITHOUT_FRAME: Duration = Duration::from_millis(250);
/// After a frame, other work waits this long. The kernel and the terminal often take the frame on this very core, and
/// would queue behind that work.
const HEAD_START: Duration = Duration::from_millis(1);
/// Typing has paused when no key has come for this long. Colours that were put off go out then.
const PAUSE: Duration = Duration::from_millis(500);
/// So few rows of colours, such as those of a matching bracket, are not worth a wait that the user would see.
const CHEAP_ROWS: usize = 2;
/// As Rust's own exit status after a panic.
const PANICKED: u8 = 101;
/// Shells report a process that a signal ended as this and the signal's number.
const SIGNALLED: u8 = 128;

/// What the terminal still lacks of the last frame that was drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lacking {
    Nothing,
    Rows,
    /// They wait for a pause.
    Colours,
}

struct EventLoop {
    editor: Editor,
    terminal: Terminal,
    /// What jobs and the watcher send.
    inbox: Receiver<Event>,
    watcher: Watcher,
    frame: Frame,
    /// The rows of `frame` that go first.
    urgent_rows: Vec<u16>,
    /// The editor has changed since `frame` was drawn.
    is_stale: bool,
    lacking: Lacking,
    last_input: Option<Instant>,
    last_frame: Instant,
    /// What has been sent since the terminal last showed a whole frame.
    cost: Report,
    /// Its figures change only with the readout's others, or the change would count as a frame's cost.
    link_shown: Link,
    has_complained: bool,
}

/// Runs the editor until it quits. `prepare` opens what it should start with.
pub fn run(config: Config, readonly: bool, prepare: impl FnOnce(&mut Editor)) -> Result<ExitCode, String> {
    let Config { settings, keymap, mistakes } = config;
    let terminal = Terminal::open(settings.pacing)?;
    let (sender, inbox) = channel();
    let waker = terminal.link.console.waker();
    let post: Post = Arc::new(move |event| {
        if sender.send(event).is_ok() {
            waker.wake();
        }
    });
    let (cols, rows) = terminal.size();
    let setup =
        Setup { settings, keymap, readonly, recovery_folder: config::recovery_folder(), post: post.clone() };
    let mut state = EventLoop {
        editor: Editor::new(setup, cols, rows),
        terminal,
        inbox,
        watcher: Watcher::new(post),
        frame: Frame::new(cols, rows),
        urgent_rows: Vec::new(),
        is_stale: true,
        lacking: Lacking::Nothing,
        last_input: None,
        last_frame: Instant::now(),
        cost: Report::default(),
        link_shown: Link::default(),
        has_complained: false,
    };

    let outcome = catch_panic(|| {
        for mistake in mistakes {
            state.editor.fail(mistake);
        }
        prepare(&mut state.editor);
        state.editor.start();
        state.run()
    });

    if outcome.is_err() {
        // The screen manager may be what panicked.
        state.terminal.reset_screen();
    }
    // The journals come first, since handing the terminal back may wait for the link.
    let recoverable = state.editor.abandon();
    let signal = state.terminal.ended();
    state.terminal.leave();
    if let Err(message) = &outcome {
        super::complain(&format!("a bug stopped the editor: {message}"));
    }
    for name in recoverable {
        super::complain(&format!("open {name} again to recover its unsaved edits"));
    }
    // Freeing a huge rope node by node would only delay the shell's prompt.
    std::mem::forget(state.editor);
    Ok(ExitCode::from(match outcome {
        Err(_) => PANICKED,
        Ok(Err(_)) => SIGNALLED + HANG_UP,
        Ok(Ok(())) => signal.map_or(0, |signal| SIGNALLED + signal),
    }))
}

/// Returns a panic's message instead of printing it, since it would be lost with the alternate screen.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let message = Arc::new(Mutex::new(String::new()));
    let slot = Arc::clone(&message);
    panic::set_hook(Box::new(move |info| {
        *slot.lock().unwrap_or_else(PoisonError::into_inner) = info.to_string();
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    drop(panic::take_hook());
    outcome.map_err(|_| message.lock().unwrap_or_else(PoisonError::into_inner).replace('\n', " "))
}

impl EventLoop {
    /// An error means that the terminal is gone.
    fn run(&mut self) -> io::Result<()> {
        loop {
            self.take_posted();
            self.is_stale |= self.editor.run_timers();
            self.serve_requests()?;
            if self.is_over() {
                return Ok(());
            }
            self.terminal.link.is_paced = self.editor.wants_pacing();
            let has_drawn = self.draw()?;
            self.terminal.flush()?;
            let deadline = if has_drawn {
                Some(Instant::now() + HEAD_START)
            } else {
                self.watcher.follow(self.editor.watched_paths());
                if self.work_while_idle() { Some(Instant::now()) } else { self.next_deadline() }
            };
            for arrival in self.terminal.wait(deadline)? {
                self.take(arrival)?;
            }
        }
    }

    fn is_over(&self) -> bool {
        self.editor.has_quit() || self.terminal.ended().is_some()
    }

    /// Returns whether there was any.
    fn work_while_idle(&mut self) -> bool {
        if self.terminal.is_flooded() {
            return true;
        }
        let outcome = self.editor.work_while_idle();
        self.is_stale |= outcome == Some(true);
        outcome.is_some()
    }

    fn next_deadline(&self) -> Option<Instant> {
        let has_more = self.has_more();
        let link = self.terminal.link.wake_at(has_more).filter(|_| self.terminal.is_ours());
        let colours_wait = self.lacking == Lacking::Colours && !has_more;
        let colours = self.last_input.filter(|_| colours_wait).map(|at| at + PAUSE);
        [link, colours, self.editor.next_timer(), self.watcher.retry_at()].into_iter().flatten().min()
    }

    fn take_posted(&mut self) {
        let deadline = Instant::now() + LONGEST_WITHOUT_FRAME;
        while !self.is_over()
            && let Ok(event) = self.inbox.try_recv()
        {
            if matches!(event, Event::DiskChanged) {
                self.watcher.check_folders();
            }
            self.editor.handle(event);
            self.is_stale = true;
            if Instant::now() >= deadline {
                // The rest are taken after the next frame.
                return self.terminal.link.console.waker().wake();
            }
        }
    }

    fn take(&mut self, arrival: Arrival) -> io::Result<()> {
        self.is_stale = true;
        match arrival {
            Arrival::Input(input) => self.give(input),
            Arrival::Clipboard(text) => self.editor.handle(Event::Clipboard(text)),
            Arrival::Capabilities => {}
            Arrival::Resized => self.repaint(),
            Arrival::Suspend => {
                self.terminal.leave();
                platform::stop();
            }
            Arrival::Resumed => {
                self.terminal.enter()?;
                self.repaint();
                self.editor.handle(Event::DiskChanged);
            }
        }
        Ok(())
    }

    fn give(&mut self, input: Input) {
        // Lets the tests see what a real bug would do to the terminal and the journal.
        #[cfg(debug_assertions)]
        assert!(input != Input::Paste("\0panic".into()), "asked to panic");
        self.last_input = Some(Instant::now());
        self.editor.handle(Event::Input(input));
    }

    /// A terminal that was reattached reports the size it had, but none of what it showed.
    fn repaint(&mut self) {
        let (cols, rows) = self.terminal.size();
        self.editor.resize(cols, rows);
        self.terminal.invalidate();
    }

    fn serve_requests(&mut self) -> io::Result<()> {
        for request in self.editor.take_requests() {
            self.is_stale = true;
            match request {
                Request::Repaint => self.repaint(),
                Request::Copy(text) => {
                    if let Err(obstacle) = self.terminal.copy(text) {
                        self.editor.say(obstacle);
                    }
                }
                Request::Suspend => {
                    // A caller such as git stops at once, and then the shell wants its terminal as it left it.
                    self.terminal.leave();
                    if let Err(error) = platform::request_suspend() {
                        self.terminal.enter()?;
                        self.repaint();
                        self.editor.fail(format!("Cannot suspend: {}", describe(&error)));
                    }
                }
                Request::ReadClipboard => self.terminal.read_clipboard(),
                Request::HandOver(run) => self.terminal.hand_over(run)?,
            }
        }
        Ok(())
    }

    /// Whether colours should wait: the link is slow, and typing has not paused.
    fn is_text_first(&self) -> bool {
        self.editor.colours_may_wait()
            && self.terminal.link.is_slow()
            && self.last_input.is_some_and(|at| at.elapsed() < PAUSE)
    }

    /// Whether something should go out as soon as the link allows.
    fn has_more(&self) -> bool {
        match self.lacking {
            Lacking::Nothing => self.is_stale,
            Lacking::Rows => true,
            Lacking::Colours => self.is_stale || !self.is_text_first(),
        }
    }

    /// Sends as much of the newest frame as the link allows, and returns whether it allowed anything.
    fn draw(&mut self) -> io::Result<bool> {
        let would_be_wasted = self.terminal.is_flooded() && self.last_frame.elapsed() < LONGEST_WITHOUT_FRAME;
        if !self.has_more() || !self.terminal.is_ours() || would_be_wasted {
            return Ok(false);
        }
        let allowance = self.terminal.link.allowance();
        if allowance == 0 {
            return Ok(false);
        }
        self.last_frame = Instant::now();
        if std::mem::take(&mut self.is_stale) {
            self.compose();
        }
        let mut report = self.show(allowance, self.is_text_first())?;
        if report.rows_behind == 0 && (1..=CHEAP_ROWS).contains(&report.rows_put_off) {
            report = self.show(allowance, false)?;
        }
        self.lacking = if report.rows_behind > 0 {
            Lacking::Rows
        } else if report.rows_put_off > 0 {
            Lacking::Colours
        } else {
            Lacking::Nothing
        };
        if self.lacking == Lacking::Nothing {
            self.show_cost()?;
        }
        self.terminal.set_mouse(self.editor.wants_mouse());
        if !self.has_complained
            && let Some(complaint) = self.terminal.complaint()
        {
            self.has_complained = true;
            self.is_stale = true;
            self.editor.say(complaint);
        }
        Ok(true)
    }

    /// Has the editor draw a new frame, for the terminal and the link as they are known by now.
    fn compose(&mut self) {
        self.link_shown.is_slow = self.terminal.link.is_slow();
        self.editor.set_link(self.link_shown);
        self.frame.set_cluster_widths(self.terminal.cluster_widths());
        self.urgent_rows = self.editor.draw(&mut self.frame);
    }

    fn show(&mut self, allowance: usize, text_first: bool) -> io::Result<Report> {
        let budget = Budget::new(allowance).urgent_rows(&self.urgent_rows).text_first(text_first);
        let report = self.terminal.show(&self.frame, &budget)?;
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
    fn show_cost(&mut self) -> io::Result<()> {
        let report = std::mem::take(&mut self.cost);
        if let Some(readout) = self.editor.readout().filter(|_| report.bytes > 0) {
            *readout = Readout { report, repaint_bytes: self.terminal.repaint_cost(&self.frame) };
            self.link_shown.bytes_per_second = self.terminal.link.pacer.rate();
            self.link_shown.round_trip = self.terminal.link.pacer.round_trip();
            self.compose();
            self.terminal.show(&self.frame, &Budget::new(usize::MAX))?;
        }
        Ok(())
    }
}
