//! Runs the editor on a terminal.
//!
//! All waiting input is handled before anything is drawn, so a slow link gets one frame for many keys and never
//! falls behind. With nothing to do, the loop blocks.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::config::{self, Config};
use super::keys::{self, Piece, Splitter};
use super::terminal::Terminal;
use super::watcher::Watcher;
use crate::editor::{Editor, Event, Input, Post, Readout, Request, Setup};
use crate::platform::{self, Happening};
use crate::screen::{Capabilities, Frame, Probe};
use crate::text::load::describe;

/// Even under an endless stream of input, a frame goes out this often.
const LONGEST_WITHOUT_FRAME: Duration = Duration::from_millis(250);
/// How long to wait, before handing the terminal back, for replies that would otherwise reach the shell.
const REPLY_PATIENCE: Duration = Duration::from_millis(1000);
const HANG_UP: u8 = 1;

enum Message {
    Outside(Happening),
    Editor(Event),
}

struct EventLoop {
    editor: Editor,
    terminal: Terminal,
    inbox: Receiver<Message>,
    /// What jobs sent while the terminal was being handed back.
    postponed: Vec<Event>,
    splitter: Splitter,
    last_bytes: Instant,
    probe: Probe,
    watcher: Watcher,
    frame: Frame,
    is_stale: bool,
    /// The signal that asks us to end.
    ended: Option<u8>,
}

/// Runs the editor until it quits. `prepare` opens what it should start with.
pub fn run(config: Config, readonly: bool, prepare: impl FnOnce(&mut Editor)) -> Result<ExitCode, String> {
    let no_terminal = |error| format!("cannot use the terminal: {}", describe(&error));
    let capabilities = Capabilities::detect();
    let mut terminal = Terminal::open(capabilities.clone()).map_err(no_terminal)?;
    let (sender, inbox) = channel();
    let outside = sender.clone();
    platform::listen(move |happening| drop(outside.send(Message::Outside(happening))))
        .map_err(no_terminal)?;
    terminal.enter().map_err(no_terminal)?;

    let post: Post = Arc::new(move |event| drop(sender.send(Message::Editor(event))));
    let Config { settings, keymap, mistakes } = config;
    let (cols, rows) = Terminal::size();
    let setup =
        Setup { settings, keymap, readonly, recovery_folder: config::recovery_folder(), post: post.clone() };
    let mut state = EventLoop {
        editor: Editor::new(setup, cols, rows),
        terminal,
        inbox,
        postponed: Vec::new(),
        splitter: Splitter::default(),
        last_bytes: Instant::now(),
        probe: Probe::new(&capabilities),
        watcher: Watcher::new(post),
        frame: Frame::new(cols, rows),
        is_stale: true,
        ended: None,
    };

    // A message printed now would be lost with the alternate screen.
    let panic_message = Arc::new(Mutex::new(String::new()));
    let slot = Arc::clone(&panic_message);
    panic::set_hook(Box::new(move |info| {
        slot.lock().into_iter().for_each(|mut slot| *slot = info.to_string())
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        mistakes.into_iter().for_each(|mistake| state.editor.fail(mistake));
        prepare(&mut state.editor);
        state.editor.start();
        state.run()
    }));
    drop(panic::take_hook());

    if outcome.is_err() {
        // The screen manager may be what panicked, so its notes on the terminal are not to be trusted.
        let _ = state.terminal.send(crate::screen::RESET);
    }
    let recoverable = state.editor.abandon();
    state.hand_back_terminal();
    if outcome.is_err() {
        super::complain(&format!(
            "a bug stopped the editor: {}",
            panic_message.lock().map_or_else(|_| String::new(), |text| text.replace('\n', " "))
        ));
    }
    for name in recoverable {
        super::complain(&format!("open {name} again to recover its unsaved edits"));
    }
    // Freeing a huge rope node by node would only delay the shell's prompt.
    std::mem::forget(state.editor);
    Ok(ExitCode::from(match outcome {
        Err(_) => 101,
        Ok(Err(_)) => 128 + HANG_UP,
        Ok(Ok(())) => state.ended.map_or(0, |signal| 128 + signal),
    }))
}

impl EventLoop {
    fn is_over(&self) -> bool {
        self.editor.has_quit() || self.ended.is_some()
    }

    /// An error means that the terminal is gone.
    fn run(&mut self) -> io::Result<()> {
        loop {
            let started = Instant::now();
            while !self.is_over()
                && started.elapsed() < LONGEST_WITHOUT_FRAME
                && let Ok(message) = self.inbox.try_recv()
            {
                self.take(message)?;
            }
            self.postponed.drain(..).for_each(|event| self.editor.handle(event));
            self.is_stale |= self.editor.run_timers();
            self.serve_requests()?;
            if self.is_over() {
                return Ok(());
            }
            if self.is_stale && self.terminal.is_ours() {
                self.draw()?;
            } else if let Some(redraw) = self.editor.work_while_idle() {
                self.is_stale |= redraw;
            } else {
                self.wait()?;
            }
            self.watcher.follow(self.editor.watched_paths());
        }
    }

    fn wait(&mut self) -> io::Result<()> {
        let patience_ends = self.splitter.patience().map(|patience| self.last_bytes + patience);
        let message = match [patience_ends, self.editor.next_timer(), self.watcher.retry_at()]
            .into_iter()
            .flatten()
            .min()
        {
            Some(deadline) => {
                self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
            }
            None => self.inbox.recv().ok(),
        };
        match message {
            Some(message) => return self.take(message),
            None if patience_ends.is_some_and(|end| end <= Instant::now()) => self.take_pieces(true),
            None => {}
        }
        Ok(())
    }

    fn take(&mut self, message: Message) -> io::Result<()> {
        self.is_stale = true;
        match message {
            Message::Editor(event) => {
                if matches!(event, Event::DiskChanged) {
                    self.watcher.check_folders();
                }
                self.editor.handle(event);
            }
            Message::Outside(Happening::Bytes(bytes)) => {
                self.last_bytes = Instant::now();
                self.splitter.push(&bytes);
                self.take_pieces(false);
            }
            Message::Outside(Happening::Decoded(event)) => {
                keys::from_event(event).into_iter().for_each(|input| self.give(input))
            }
            Message::Outside(Happening::Resized) => self.repaint(),
            Message::Outside(Happening::Suspend) => {
                self.hand_back_terminal();
                platform::stop();
            }
            Message::Outside(Happening::Resumed) => {
                self.terminal.enter()?;
                self.repaint();
                self.editor.handle(Event::DiskChanged);
            }
            Message::Outside(Happening::Ended(signal)) => self.ended = self.ended.or(Some(signal)),
        }
        Ok(())
    }

    fn take_pieces(&mut self, out_of_patience: bool) {
        self.is_stale = true;
        while let Some(piece) = self.splitter.next(out_of_patience) {
            match piece {
                Piece::Paste(text) => self.give(Input::Paste(text)),
                Piece::Sequence(sequence) if self.probe.feed(sequence) => {
                    self.terminal.screen.set_capabilities(self.probe.capabilities());
                }
                Piece::Sequence(sequence) => {
                    keys::decode(sequence).into_iter().for_each(|input| self.give(input))
                }
            }
        }
    }

    fn give(&mut self, input: Input) {
        // Lets the tests see what a real bug would do to the terminal and the journal.
        #[cfg(debug_assertions)]
        assert!(input != Input::Paste("\0panic".into()), "asked to panic");
        self.editor.handle(Event::Input(input));
    }

    /// A terminal that was reattached reports the size it had, but none of what it showed.
    fn repaint(&mut self) {
        let (cols, rows) = Terminal::size();
        self.editor.resize(cols, rows);
        self.terminal.screen.invalidate();
    }

    fn serve_requests(&mut self) -> io::Result<()> {
        for request in self.editor.take_requests() {
            match request {
                Request::Repaint => self.repaint(),
                Request::Copy(text) => self.terminal.copy(text)?,
                Request::Suspend => {
                    // A caller such as git stops at once, and then the shell wants its terminal as it left it.
                    self.hand_back_terminal();
                    if let Err(error) = platform::request_suspend() {
                        self.terminal.enter()?;
                        self.editor.fail(format!("Cannot suspend: {}", describe(&error)));
                    }
                }
            }
        }
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        self.is_stale = false;
        self.editor.draw(&mut self.frame);
        let report = self.terminal.screen.refresh(&self.frame)?;
        if let Some(readout) = self.editor.readout().filter(|_| report.bytes > 0) {
            // The figures go out in a frame of their own, so that they do not count themselves.
            *readout = Readout { report, repaint_bytes: self.terminal.screen.repaint_cost(&self.frame) };
            self.editor.draw(&mut self.frame);
            self.terminal.screen.refresh(&self.frame)?;
        }
        self.terminal.set_mouse(self.editor.wants_mouse())?;
        // Only where the replies arrive as bytes can they be told from keys.
        match self.probe.take_query().filter(|_| cfg!(unix)) {
            Some(query) => self.terminal.send(&query),
            None => Ok(()),
        }
    }

    fn hand_back_terminal(&mut self) {
        let deadline = Instant::now() + REPLY_PATIENCE;
        while cfg!(unix)
            && self.probe.is_waiting()
            && self.ended != Some(HANG_UP)
            && let Ok(message) = self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            match message {
                Message::Outside(Happening::Bytes(bytes)) => self.splitter.push(&bytes),
                Message::Outside(Happening::Ended(signal)) => self.ended = self.ended.or(Some(signal)),
                Message::Editor(event) => self.postponed.push(event),
                Message::Outside(_) => {}
            }
            while let Some(piece) = self.splitter.next(false) {
                if let Piece::Sequence(sequence) = piece {
                    self.probe.feed(sequence);
                }
            }
        }
        self.terminal.leave();
    }
}
