//! The terminal as the event loop sees it: frames go out as fast as the link takes them, and input comes in whole.
//! Nothing here blocks but `wait` and `leave`.

mod charset;
mod clipboard;
mod input;
mod link;
mod modes;
mod multiplexer;
mod passthrough;
mod replies;

use std::io;
use std::time::{Duration, Instant};

use charset::Charset;
use clipboard::Clipboard;
pub use link::Link;
use modes::Modes;
use passthrough::Passthrough;
use replies::Make;
pub use replies::environment_says_light;

use super::keys::{KeyDecoder, Splitter};
use crate::editor::Input;
use crate::platform::{self, Console, HANG_UP, Happening, clock};
use crate::screen::{Budget, Capabilities, ClusterWidths, Frame, Probe, RESET, Report, Screen};
use crate::text::load::describe;

/// Once a signal has asked us to end, a stalled link holds that up no longer than this.
const LAST_WORDS: Duration = Duration::from_secs(3);

/// Something for the event loop to act on.
pub enum TerminalEvent {
    Input(Input),
    /// Under the relay, in place of `Input`: one escape sequence, or a run of other bytes.
    #[cfg_attr(not(unix), expect(dead_code, reason = "only the relay reads them"))]
    Bytes(Vec<u8>),
    /// The answer to `read_clipboard`.
    Clipboard(Option<String>),
    /// What a program of the clipboard's said when it failed.
    Complaint(String),
    /// The terminal can do more than was thought, so the frame may come out differently.
    Capabilities,
    Background {
        is_light: bool,
    },
    Resized,
    Suspend,
    Resumed,
}

pub struct Terminal {
    pub link: Link,
    /// It writes to memory, from where the bytes go to the link.
    pub screen: Screen<Vec<u8>>,
    probe: Probe,
    /// The questions that go out with the modes have no query behind them yet, whose reply would end their replies.
    has_open_questions: bool,
    make: Make,
    modes: Modes,
    charset: Option<Charset>,
    /// Set under the relay, whose input is not decoded.
    passthrough: Option<Passthrough>,
    splitter: Splitter,
    decoder: KeyDecoder,
    clipboard: Clipboard,
    events: Vec<TerminalEvent>,
    is_flooded: bool,
    /// The signal that asks us to end, and when it came.
    ended: Option<(u8, Instant)>,
}

impl Terminal {
    /// Takes the terminal over, or says why it cannot be used.
    pub fn open(is_paced: bool) -> Result<Self, String> {
        Self::open_for(None, is_paced)
    }

    /// The same for the relay, whose program chooses the modes. `blind_reset` undoes whichever it may have chosen.
    #[cfg(unix)]
    pub fn open_bare(blind_reset: &[u8], is_paced: bool) -> Result<Self, String> {
        Self::open_for(Some(blind_reset), is_paced)
    }

    fn open_for(relay_reset: Option<&[u8]>, is_paced: bool) -> Result<Self, String> {
        let term = std::env::var("TERM").unwrap_or_default();
        let has_profile = std::env::var_os("UNDULA_TERMINAL").is_some_and(|name| !name.is_empty());
        let decoder = KeyDecoder::new(&term);
        let description = decoder.trusted_description();
        if !has_profile && (term == "dumb" || description.is_some_and(|description| !description.is_ansi)) {
            return Err(format!(
                "TERM={term} names a terminal that cannot place the cursor as undula needs; \
                 if yours can, set TERM to its name, such as xterm-256color or vt100"
            ));
        }
        let modes = match description {
            _ if relay_reset.is_some() => Modes::bare(),
            Some(found) => Modes::with_keypad(found.keypad_on.clone(), found.keypad_off.clone()),
            None => Modes::default(),
        };
        let mut capabilities = Capabilities::detect();
        capabilities.queries &= platform::HEARS_REPLIES;
        // Even a VT100 answers the pacer, though it must not be probed.
        let may_ask = platform::HEARS_REPLIES && !has_profile && !term.is_empty();
        let charset = Charset::of_locale();
        let unusable = |error| format!("cannot use the terminal: {}", describe(&error));
        let console = Console::open().map_err(unusable)?;
        let farewell = [RESET, relay_reset.unwrap_or_default(), &modes.reset_blindly()].concat();
        console.restore_on_abort(farewell).map_err(unusable)?;
        let mut terminal = Self {
            link: Link::new(console, may_ask, is_paced),
            probe: Probe::new(&capabilities),
            has_open_questions: capabilities.queries && relay_reset.is_none(),
            screen: Screen::new(Vec::new(), capabilities),
            make: Make::from_environment(&term),
            modes,
            passthrough: relay_reset.map(|_| Passthrough::default()),
            splitter: Splitter::new(charset.is_none(), clock::now()),
            charset,
            decoder,
            clipboard: Clipboard::default(),
            events: Vec::new(),
            is_flooded: false,
            ended: None,
        };
        terminal.enter().map_err(unusable)?;
        Ok(terminal)
    }

    /// A terminal that does not know its size, such as a serial line, gets the traditional one.
    pub fn size(&self) -> (u16, u16) {
        self.link.console.size().filter(|&(cols, rows)| cols > 0 && rows > 0).unwrap_or((80, 24))
    }

    pub fn is_ours(&self) -> bool {
        self.modes.are_set()
    }

    /// The signal that asks us to end. A terminal that has closed counts as a hang-up.
    pub fn ended(&self) -> Option<u8> {
        self.ended.map(|(signal, _)| signal)
    }

    /// Sets the modes. Also right when they are set already, or were reset behind our back.
    pub fn enter(&mut self) -> io::Result<()> {
        self.link.console.enter_raw_mode()?;
        self.screen.invalidate();
        self.link.set_holding(true);
        // First of all, so that the first query finds the link empty.
        self.link.ask();
        self.link.queue(&self.modes.set(self.has_open_questions));
        self.link.flush()
    }

    /// Puts every mode back, and takes in the replies that would otherwise reach the shell. Keys typed meanwhile are
    /// dropped. Errors are of no use here: the terminal may be gone.
    pub fn leave(&mut self) {
        self.leave_showing(&[]);
    }

    /// The same, and `text` is written to the shell's screen.
    pub fn leave_showing(&mut self, text: &[u8]) {
        if !self.is_ours() {
            return;
        }
        self.link.set_holding(false);
        if self.has_open_questions {
            self.send_probe();
        }
        // One of the replies may say how a mode is to be put back.
        self.linger(|terminal| terminal.link.pacer.reply_deadline().filter(|_| terminal.probe.is_waiting()));
        self.clipboard.send_held(&mut self.link);
        let _ = self.screen.release();
        self.send_drawing();
        self.link.queue(&self.modes.reset());
        self.send_text(text);
        self.linger(|terminal| terminal.link.pacer.reply_deadline());
        self.link.console.leave_raw_mode();
    }

    /// Waits until all is written, and until the time that `deadline` names, if it names one.
    fn linger(&mut self, deadline: impl Fn(&Self) -> Option<Instant>) {
        while self.link.flush().is_ok() && self.ended() != Some(HANG_UP) {
            let now = clock::now();
            let awaited = deadline(self).filter(|&deadline| deadline > now);
            let limit = self.ended.map(|(_, at)| at + LAST_WORDS);
            if awaited.is_none() && !self.link.is_blocked() || limit.is_some_and(|limit| limit <= now) {
                break;
            }
            let kept = self.events.len();
            if self.listen(true, [awaited, limit].into_iter().flatten().min()).is_err() {
                break;
            }
            self.events.truncate(kept);
        }
    }

    /// Lets `run` have the terminal, as for a password.
    pub fn hand_over(&mut self, run: impl FnOnce()) -> io::Result<()> {
        self.leave();
        run();
        for happening in self.link.console.signals_but_interrupts() {
            // A stop came to both programs, and the other one's has been seen through.
            if !matches!(happening, Happening::Suspend) {
                self.take(happening);
            }
        }
        self.events.push(TerminalEvent::Resized);
        self.enter()
    }

    /// Makes the next frame start from nothing.
    pub fn invalidate(&mut self) {
        self.screen.invalidate();
    }

    /// Undoes the screen manager's modes without trusting its notes, as after a panic.
    pub fn reset_screen(&mut self) {
        self.screen.writer_mut().clear();
        self.link.queue(RESET);
    }

    pub fn cluster_widths(&self) -> ClusterWidths {
        self.screen.capabilities().cluster_widths
    }

    pub fn repaint_cost(&self, frame: &Frame) -> usize {
        self.screen.repaint_cost(frame)
    }

    /// Queues what brings the terminal towards `frame`.
    pub fn show(&mut self, frame: &Frame, budget: &Budget<'_>) -> io::Result<Report> {
        let report = self.screen.refresh_within(frame, budget)?;
        self.send_drawing();
        Ok(report)
    }

    /// The same for a frame that differs from the last one only in these rows.
    pub fn show_rows(&mut self, frame: &Frame, rows: &[u16]) -> io::Result<()> {
        self.screen.refresh_rows(frame, rows)?;
        self.send_drawing();
        Ok(())
    }

    /// Queues UTF-8 that changes no cell of the frame, in the terminal's own encoding.
    pub fn send_text(&mut self, text: &[u8]) {
        self.screen.writer_mut().extend_from_slice(text);
        self.send_drawing();
    }

    fn send_drawing(&mut self) {
        let drawing = self.screen.writer_mut();
        match &mut self.charset {
            Some(charset) => {
                let mut encoded = Vec::new();
                charset.encode(&String::from_utf8_lossy(drawing), &mut encoded);
                self.link.queue(&encoded);
            }
            None => self.link.queue(drawing),
        }
        drawing.clear();
    }

    /// Once a character has shown as `?`, the reason.
    pub fn complaint(&self) -> Option<String> {
        self.charset.as_ref()?.complaint()
    }

    pub fn set_mouse(&mut self, wanted: bool) {
        self.link.queue(self.modes.set_mouse(wanted));
    }

    /// Returns why the text stays in the editor, if it surely does.
    pub fn copy(&mut self, text: String) -> Result<(), String> {
        self.clipboard.copy(text, self.make, &mut self.link)
    }

    /// The text comes as `TerminalEvent::Clipboard`.
    pub fn read_clipboard(&mut self) {
        self.clipboard.read(self.make, &mut self.link);
    }

    /// Writes what is queued, with any query that is due behind it.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.is_ours() {
            if self.clipboard.held_until().is_some_and(|at| at <= clock::now()) {
                self.clipboard.send_held(&mut self.link);
            }
            self.send_probe();
            self.link.ask();
        }
        self.link.flush()
    }

    fn send_probe(&mut self) {
        if let Some(query) = self.probe.take_query() {
            self.link.queue(&query);
            self.has_open_questions = false;
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}
