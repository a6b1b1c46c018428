//! Finds out whether the terminal has margins and REP, in a program whose input crossterm reads.
//!
//! A [`Probe`](crate::screen::Probe) will not do there. crossterm turns its replies into keys, and reading them past
//! crossterm would lose the keys typed meanwhile. The one reply that crossterm hands over is the cursor's position.
//! So both commands are tried out, and the place where they leave the cursor tells which of them worked.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use ::ratatui::crossterm::{cursor, terminal};
use ratatui_core::layout::Size;

use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::{Control, PrivateMode};

/// The cursor starts on the second row, and setting margins sends it to the first. Then comes a space, repeated.
const COMMANDS: [Control; 6] = [
    Control::Position { row: 1, col: 0 },
    Control::Set(PrivateMode::Margins, true),
    Control::Margins { left: 0, end: None },
    Control::Set(PrivateMode::Margins, false),
    Control::Spaces(1),
    Control::Repeat(REPEATS as usize),
];
const REPEATS: u16 = 2;
/// On a smaller screen, the edges would decide where the cursor ends up.
const LEAST_COLS: u16 = 8;
const LEAST_ROWS: u16 = 2;

/// How long the first frame waits for the answer. One that comes later is used from then on.
const PATIENCE: Duration = Duration::from_millis(400);
/// A little more than the two seconds after which crossterm gives up.
const LONGEST_WAIT: Duration = Duration::from_millis(2100);

/// Of a trial whose answer was late. It is disconnected once the answer has been read, or given up on.
static UNANSWERED: Mutex<Option<Receiver<()>>> = Mutex::new(None);

#[derive(Clone, Copy, Debug)]
pub(super) struct TrialResult {
    margins: bool,
    repeat: bool,
}

impl TrialResult {
    /// Nothing if the commands cannot have left the cursor there.
    fn from_cursor(col: u16, row: u16) -> Option<Self> {
        let repeat = col == 1 + REPEATS;
        (row <= 1 && (repeat || col == 1)).then_some(Self { margins: row == 0, repeat })
    }

    pub fn raise(self, capabilities: &mut Capabilities) {
        capabilities.repeat |= self.repeat;
        // WezTerm's margins have had bugs, and only the environment can tell that this is WezTerm.
        let is_wezterm = std::env::var_os("TERM_PROGRAM").is_some_and(|program| program == "WezTerm");
        if self.margins && !is_wezterm {
            capabilities.margins = true;
            // Margins came with the VT420, which has SU and SD.
            capabilities.scroll_by = true;
        }
    }
}

/// A trial that has been sent to the terminal on standard output.
#[derive(Debug)]
pub(super) struct Trial(Arc<OnceLock<TrialResult>>);

impl Trial {
    /// The cells at the top left within which the commands print their blanks.
    pub const BLANKED: Size = Size::new(1 + REPEATS, 2);

    /// Sends the commands, and waits a little for the answer.
    pub fn start(cols: u16, rows: u16) -> io::Result<Self> {
        let result = Arc::new(OnceLock::new());
        let can_answer = io::stdout().is_terminal() && terminal::is_raw_mode_enabled()?;
        if !can_answer || cols < LEAST_COLS || rows < LEAST_ROWS {
            return Ok(Self(result));
        }
        let mut bytes = Vec::new();
        for command in COMMANDS {
            command.encode(&mut bytes);
        }
        io::stdout().write_all(&bytes)?;

        // crossterm waits two seconds for a terminal that does not answer, which the first frame should not.
        let (running, ended) = mpsc::channel();
        let shared_result = Arc::clone(&result);
        let asking = thread::Builder::new().spawn(move || read_answer(&shared_result, running));
        if asking.is_ok() && ended.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            *UNANSWERED.lock().unwrap_or_else(PoisonError::into_inner) = Some(ended);
        }
        Ok(Self(result))
    }

    pub fn result(&self) -> Option<TrialResult> {
        self.0.get().copied()
    }
}

/// Dropping `_running` tells those who wait that this has ended.
fn read_answer(result: &OnceLock<TrialResult>, _running: Sender<()>) {
    if let Ok((col, row)) = cursor::position()
        && let Some(found) = TrialResult::from_cursor(col, row)
    {
        result.get_or_init(|| found);
    }
}

/// Waits for an answer that is still on its way, which would otherwise land in the shell.
pub(super) fn await_late_answer() {
    let unanswered = UNANSWERED.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(ended) = unanswered {
        // Nothing is ever sent, so both outcomes are errors.
        let _ = ended.recv_timeout(LONGEST_WAIT);
    }
}
