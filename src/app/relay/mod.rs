//! `undula --relay`: runs any program on a pseudo-terminal, and shows its screen only as fast as the link takes it.
//!
//! The program writes to an emulator at full speed. What the emulator holds is then a frame like the editor's, and
//! goes out through the same screen manager and pacer. Keys go the other way as they are.

mod emulator;
mod keys;
mod picture;
mod requests;
mod settings;

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use emulator::Emulator;
use keys::KeyTranslator;
use picture::Picture;

use super::event_loop::{PANICKED, SIGNALLED, catch_panic};
use super::terminal::{Terminal, TerminalEvent};
use crate::platform::{self, HANG_UP, Pty, clock};
use crate::screen::Budget;
use crate::text::load::describe;

/// A program draws a page in several writes. It counts as done after this much quiet, which is longer on a slow link,
/// where half a page is dear to send.
const QUIET: Duration = Duration::from_millis(2);
const QUIET_ON_SLOW_LINK: Duration = Duration::from_millis(5);
/// On a fast link, so little output is the echo of a key, and does not wait.
const ECHO_BYTES: usize = 512;
/// Output that never pauses is shown this often.
const LONGEST_UNSHOWN: Duration = Duration::from_millis(16);
/// Keys are looked for after this much output. It is also more than the kernel holds of a program that has ended.
const OUTPUT_A_TURN: usize = 128 << 10;
/// For this long after a key, rows that must wait are blanked. At other times they keep their text, or a program that
/// updates itself faster than the link can follow, such as `top`, would never be seen whole.
const MOVING: Duration = Duration::from_secs(1);
/// A program that asks and never reads gets no more answers than this.
const MOST_UNREAD_ANSWERS: usize = 1 << 20;
/// As a shell has them.
const NOT_FOUND: u8 = 127;
const CANNOT_RUN: u8 = 126;

/// Output that the frame does not show yet.
#[derive(Clone, Copy)]
struct Unshown {
    since: Instant,
    latest: Instant,
    bytes: usize,
}

struct Relay {
    terminal: Terminal,
    pty: Pty,
    emulator: Emulator,
    picture: Picture,
    keys: KeyTranslator,
    /// What the program has yet to be given, and how many bytes of answers were added since that was last nothing.
    input: VecDeque<u8>,
    unread_answers: usize,
    unshown: Option<Unshown>,
    /// The terminal lacks some of the frame.
    is_behind: bool,
}

/// Runs `words` as a command, or the user's shell if there are none.
pub fn run(words: &[OsString], is_paced: bool) -> Result<ExitCode, String> {
    let words = words.strip_prefix(&["--".into()]).unwrap_or(words);
    let shell = std::env::var_os("SHELL").filter(|shell| !shell.is_empty()).unwrap_or_else(|| "sh".into());
    let program = words.first().unwrap_or(&shell);
    let mut command = Command::new(program);
    command.args(words.iter().skip(1)).env("TERM", "xterm-256color");
    // These would make the program send what only the terminal outside understands.
    for name in ["STY", "TERM_PROGRAM", "TERM_PROGRAM_VERSION", "KITTY_WINDOW_ID"] {
        command.env_remove(name);
    }
    let mut terminal = Terminal::open_bare(settings::BLIND_RESET, is_paced).map_err(|cause| {
        if io::stdin().is_terminal() { cause } else { cause + "; over SSH, use `ssh -t`" }
    })?;
    let size = emulator::fitted(terminal.size());
    let pty = match Pty::spawn(command, &terminal.link.console, size) {
        Ok(pty) => pty,
        Err(error) => {
            terminal.leave();
            super::complain(&format!("cannot run {}: {}", program.display(), describe(&error)));
            return Ok(if error.kind() == io::ErrorKind::NotFound { NOT_FOUND } else { CANNOT_RUN }.into());
        }
    };
    let mut relay = Relay {
        terminal,
        pty,
        emulator: Emulator::new(size),
        picture: Picture::default(),
        keys: KeyTranslator::new(),
        input: VecDeque::new(),
        unread_answers: 0,
        unshown: None,
        is_behind: false,
    };
    let outcome = catch_panic(|| {
        // An error means that the terminal is gone.
        let status = relay.run().unwrap_or(SIGNALLED + HANG_UP);
        relay.finish();
        status
    });
    Ok(ExitCode::from(outcome.unwrap_or_else(|message| {
        relay.terminal.reset_screen();
        relay.leave(&[]);
        super::complain(&format!("a bug stopped the relay: {message}"));
        PANICKED
    })))
}

impl Relay {
    /// Returns the exit status.
    fn run(&mut self) -> io::Result<u8> {
        loop {
            self.write_input();
            // Before the read, so that all that the program wrote is in by then.
            let status = self.pty.take_status();
            self.read_output();
            if let Some(status) = status.or(self.terminal.ended().map(|signal| SIGNALLED + signal)) {
                return Ok(status);
            }
            self.answer();
            self.draw()?;
            self.terminal.flush()?;
            self.pty.watch(&mut self.terminal.link.console, !self.input.is_empty());
            for event in self.terminal.wait(self.wake_at())? {
                self.take(event)?;
            }
        }
    }

    fn write_input(&mut self) {
        while !self.input.is_empty() {
            match self.pty.write(self.input.as_slices().0) {
                0 => return,
                written => drop(self.input.drain(..written)),
            }
        }
        self.unread_answers = 0;
    }

    fn read_output(&mut self) {
        let mut block = [0; 4096];
        let mut bytes = 0;
        while bytes < OUTPUT_A_TURN
            && let length @ 1.. = self.pty.read(&mut block)
        {
            self.emulator.feed(&self.terminal.decode_output(&block[..length]));
            bytes += length;
        }
        let is_overdue = self.emulator.update_deadline().is_some_and(|at| at <= clock::now());
        if is_overdue {
            self.emulator.end_update();
        }
        if bytes > 0 || is_overdue {
            self.note_change(bytes);
        }
    }

    fn note_change(&mut self, bytes: usize) {
        let now = clock::now();
        let earlier = self.unshown.unwrap_or(Unshown { since: now, latest: now, bytes: 0 });
        self.unshown = Some(Unshown { latest: now, bytes: earlier.bytes.saturating_add(bytes), ..earlier });
    }

    fn answer(&mut self) {
        while let Some(answer) = self.emulator.requests().next_answer(&self.terminal.link.pacer) {
            if self.unread_answers < MOST_UNREAD_ANSWERS {
                self.unread_answers += answer.len();
                self.input.extend(answer.as_bytes());
            }
        }
    }

    /// When the newest output should be shown, if the link allows.
    fn due_at(&self) -> Option<Instant> {
        let Unshown { since, latest, bytes } = self.unshown?;
        let quiet = match bytes {
            _ if self.terminal.link.is_slow() => QUIET_ON_SLOW_LINK,
            ..ECHO_BYTES => Duration::ZERO,
            _ => QUIET,
        };
        Some((latest + quiet).min(since + LONGEST_UNSHOWN))
    }

    fn has_more(&self) -> bool {
        let is_due = self.due_at().map_or(self.is_behind, |at| at <= clock::now());
        self.terminal.is_ours() && (is_due || self.emulator.has_questions())
    }

    fn wake_at(&self) -> Option<Instant> {
        let now = clock::now();
        // Read first: if it passes while we work this out, `has_more` is true.
        let due_at = self.due_at().filter(|&at| at > now);
        let link = self.terminal.link.wake_at(self.has_more()).filter(|_| self.terminal.is_ours());
        [due_at, link, self.emulator.update_deadline(), self.emulator.answer_deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    fn draw(&mut self) -> io::Result<()> {
        let allowance = if self.has_more() { self.terminal.link.allowance() } else { 0 };
        if allowance == 0 {
            return Ok(());
        }
        if self.unshown.take().is_some() {
            self.picture.copy(&self.emulator, self.terminal.size(), &mut self.terminal.screen);
        }
        let frame = &self.picture.frame;
        let last_row = frame.rows().saturating_sub(1);
        let urgent = [frame.cursor().map_or(0, |(_, row)| row), last_row];
        let is_moving = self.terminal.link.last_input().is_some_and(|at| clock::now() < at + MOVING);
        let budget = Budget::new(allowance).urgent_rows(&urgent).blank_stale_text(is_moving);
        self.is_behind = !self.terminal.show(frame, &budget)?.is_complete();
        let requests = self.emulator.requests();
        self.terminal.send_text(requests.take_effects().as_bytes());
        self.terminal.send_text(requests.take_questions().as_bytes());
        Ok(())
    }

    fn take(&mut self, event: TerminalEvent) -> io::Result<()> {
        match event {
            TerminalEvent::Bytes(bytes) => {
                self.input.extend(self.keys.translate(&bytes, self.emulator.has_application_cursor()));
            }
            TerminalEvent::Capabilities => self.note_change(0),
            TerminalEvent::Resized => self.repaint(),
            TerminalEvent::Suspend => {
                self.leave(&[]);
                platform::stop();
            }
            TerminalEvent::Resumed => {
                self.terminal.enter()?;
                self.repaint();
            }
            // These come only to the editor.
            TerminalEvent::Input(_)
            | TerminalEvent::Complaint(_)
            | TerminalEvent::Clipboard(_)
            | TerminalEvent::Background { .. } => {}
        }
        Ok(())
    }

    fn repaint(&mut self) {
        let size = emulator::fitted(self.terminal.size());
        self.emulator.resize(size);
        self.pty.resize(&self.terminal.link.console, size);
        self.terminal.invalidate();
        // This waits like a page, since the program is about to draw one.
        self.note_change(ECHO_BYTES);
    }

    /// Leaves the last screen among the shell's lines, as if the program had run there.
    fn finish(&mut self) {
        self.emulator.end_update();
        self.terminal.send_text(self.emulator.requests().take_effects().as_bytes());
        self.picture.copy(&self.emulator, self.terminal.size(), &mut self.terminal.screen);
        self.picture.frame.set_cursor(Some(self.emulator.cursor()));
        let lines = self.terminal.screen.as_lines(&self.picture.frame);
        self.leave(&lines);
    }

    fn leave(&mut self, lines: &[u8]) {
        self.terminal.send_text(self.emulator.requests().settings.take_undoing().as_bytes());
        self.terminal.leave_showing(lines);
    }
}
