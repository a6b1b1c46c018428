//! Runs the editor on a terminal.
//!
//! Input is handled as it comes, whatever the state of the output. With nothing to do, the loop blocks.

mod display;

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use display::{Display, LONGEST_WITHOUT_FRAME};

use super::config::{self, Config};
use super::terminal::{self, Terminal, TerminalEvent};
use super::watcher::Watcher;
use crate::editor::{Editor, Event, Input, Post, Request, Setup};
use crate::platform::{self, HANG_UP, clock};
use crate::text::load::describe;
use crate::text::some_names;

/// After a frame, other work waits this long. The kernel and the terminal often take the frame on this very core, and
/// would queue behind that work.
const HEAD_START: Duration = Duration::from_millis(1);
/// As Rust's own exit status after a panic.
pub const PANICKED: u8 = 101;
/// Shells report a process that a signal ended as this and the signal's number.
pub const SIGNALLED: u8 = 128;

struct EventLoop {
    editor: Editor,
    terminal: Terminal,
    /// What jobs and the watcher send.
    inbox: Receiver<Event>,
    watcher: Watcher,
    display: Display,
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
        display: Display::new(cols, rows),
    };

    let outcome = catch_panic(|| {
        for mistake in mistakes {
            state.editor.fail(mistake);
        }
        prepare(&mut state.editor);
        state.start()?;
        state.run()?;
        state.pass_text_on()
    });

    if outcome.is_err() {
        // The screen manager may be what panicked.
        state.terminal.reset_screen();
    }
    // The journals come first, since handing the terminal back may wait for the link.
    let recoverable = state.editor.end();
    let status = state.editor.exit_status();
    let signal = state.terminal.ended();
    state.terminal.leave();
    if let Err(message) = &outcome {
        super::complain(&format!("a bug stopped the editor: {message}"));
    }
    match &recoverable[..] {
        [] => {}
        [name] => super::complain(&format!("open {name} again to recover its unsaved edits")),
        names => {
            let names = some_names(names.iter().cloned());
            super::complain(&format!("start undula here again to recover the unsaved edits to {names}"));
        }
    }
    // Freeing a huge rope node by node would only delay the shell's prompt.
    std::mem::forget(state.editor);
    Ok(ExitCode::from(match outcome {
        Err(_) => PANICKED,
        Ok(Err(_)) => SIGNALLED + HANG_UP,
        Ok(Ok(())) => signal.map_or(status, |signal| SIGNALLED + signal),
    }))
}

/// Returns a panic's message instead of printing it, since it would be lost with the alternate screen.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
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
    /// Shows the text before anything that can wait.
    fn start(&mut self) -> io::Result<()> {
        if terminal::environment_says_light() {
            self.editor.set_light_background(true);
        }
        self.editor.start_for_first_frame();
        self.display.draw(&mut self.editor, &mut self.terminal)?;
        self.terminal.flush()?;
        std::thread::sleep(HEAD_START);
        self.editor.start();
        self.display.is_stale = true;
        Ok(())
    }

    /// An error means that the terminal is gone.
    fn run(&mut self) -> io::Result<()> {
        loop {
            self.take_posted();
            self.display.is_stale |= self.editor.run_timers();
            self.serve_requests()?;
            if self.is_over() {
                return Ok(());
            }
            self.terminal.link.is_paced = self.editor.wants_pacing();
            let has_drawn = self.display.draw(&mut self.editor, &mut self.terminal)?;
            self.terminal.flush()?;
            let deadline = if has_drawn {
                Some(clock::now() + HEAD_START)
            } else {
                self.watcher.follow(self.editor.watched_paths());
                if self.work_while_idle() { Some(clock::now()) } else { self.next_deadline() }
            };
            for event in self.terminal.wait(deadline)? {
                self.take(event)?;
            }
        }
    }

    /// The next program may use the terminal too, so that is handed back first. If the write fails, the editor goes on.
    fn pass_text_on(&mut self) -> io::Result<()> {
        let Some(bytes) = self.editor.output() else { return Ok(()) };
        self.terminal.leave();
        self.editor.output_written(platform::write_standard_output(&bytes));
        if self.is_over() {
            return Ok(());
        }
        self.terminal.enter()?;
        self.repaint();
        self.run()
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
        self.display.is_stale |= outcome == Some(true);
        outcome.is_some()
    }

    fn next_deadline(&self) -> Option<Instant> {
        let drawing = self.display.wake_at(&self.editor, &self.terminal);
        [drawing, self.editor.next_timer(), self.watcher.retry_at()].into_iter().flatten().min()
    }

    fn take_posted(&mut self) {
        let deadline = clock::now() + LONGEST_WITHOUT_FRAME;
        while !self.is_over()
            && let Ok(event) = self.inbox.try_recv()
        {
            if matches!(event, Event::DiskChanged) {
                self.watcher.note_news();
            }
            self.editor.handle(event);
            self.display.is_stale = true;
            if clock::now() >= deadline {
                // The rest are taken after the next frame.
                return self.terminal.link.console.waker().wake();
            }
        }
    }

    fn take(&mut self, event: TerminalEvent) -> io::Result<()> {
        self.display.is_stale = true;
        match event {
            TerminalEvent::Input(input) => self.give(input),
            TerminalEvent::Clipboard(text) => self.editor.handle(Event::Clipboard(text)),
            TerminalEvent::Complaint(text) => self.editor.fail(text),
            TerminalEvent::Capabilities | TerminalEvent::Bytes(_) => {}
            TerminalEvent::Background { is_light } => self.editor.set_light_background(is_light),
            TerminalEvent::Resized => self.repaint(),
            TerminalEvent::Suspend => {
                self.terminal.leave();
                platform::stop();
            }
            TerminalEvent::Resumed => {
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
        self.display.note_input();
        self.editor.handle(Event::Input(input));
    }

    /// A terminal that was reattached reports the size it had, but none of what it showed.
    fn repaint(&mut self) {
        let (cols, rows) = self.terminal.size();
        self.editor.resize(cols, rows);
        self.display.start_over(&mut self.terminal);
    }

    fn serve_requests(&mut self) -> io::Result<()> {
        for request in self.editor.take_requests() {
            self.display.is_stale = true;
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
}
