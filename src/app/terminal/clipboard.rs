//! The system's clipboard, by the desktop's programs where there are any and by the terminal (OSC 52) elsewhere.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::link::Link;
use super::replies::Make;
use crate::platform::{self, Waker, clock};
use crate::text::raw;

/// A program that takes longer has lost its display.
const PROGRAM_PATIENCE: Duration = Duration::from_secs(2);
/// How long a user may take over the terminal's question whether we may read.
const USER_PATIENCE: Duration = Duration::from_secs(20);
/// Nothing is drawn while a copy crosses the link, so it may take no longer than this.
const LONGEST_COPY: Duration = Duration::from_secs(5);
/// A copy this soon after the last waits as long for yet another. Holding Ctrl+K gathers lines, and would otherwise
/// send all of them again with each.
const IN_A_ROW: Duration = Duration::from_millis(250);
/// GNU screen prints whatever exceeds the 768 bytes that its strings hold, and 256 before version 4.2.
const SCREEN_STRING: usize = 240;
/// Every terminal answers the second query, so a refusal of the first takes one round trip to show.
const ASK_FOR_TEXT: &[u8] = b"\x1b]52;c;?\x07\x1b[c";

enum Errand {
    Write(String),
    Read,
}

/// The thread that runs the programs, one after another, so that a paste never overtakes a copy.
struct Worker {
    errands: Sender<Errand>,
    texts: Receiver<Option<String>>,
}

/// Whose answer the oldest paste is waiting for.
#[derive(Clone, Copy)]
enum Awaiting {
    Programs,
    /// `until` is set while the terminal's user may be thinking, or its reply is flowing.
    Terminal {
        until: Option<Instant>,
    },
}

#[derive(Default)]
pub struct Clipboard {
    worker: Option<Worker>,
    last_copy_at: Option<Instant>,
    /// The sequence of a copy that may yet be replaced.
    held: Option<Vec<u8>>,
    awaiting: Option<Awaiting>,
    /// Pastes that wait. They share one answer.
    unanswered: usize,
    /// Asking the terminal again would only cost a round trip.
    has_refused: bool,
    /// Our last copy did not go to the terminal, so its text is older than ours.
    is_outdated: bool,
    answers: Vec<Option<String>>,
}

impl Clipboard {
    /// Returns why the text stays in the editor, if it surely does.
    pub fn copy(&mut self, text: String, make: Make, link: &mut Link) -> Result<(), String> {
        let sequence = copying_sequence(&text, make);
        let crossing = link.time_for(sequence.len());
        let follows_another = self.last_copy_at.is_some_and(|at| clock::now() < at + IN_A_ROW);
        self.last_copy_at = Some(clock::now());
        self.held = None;
        let obstacle = if make == Make::LinuxConsole {
            Some("The Linux console has no clipboard; the text can be pasted here".into())
        } else if crossing > LONGEST_COPY {
            let seconds = crossing.as_secs();
            Some(format!(
                "The terminal's clipboard would take {seconds} s on this link; the text can be pasted here"
            ))
        } else if follows_another {
            self.held = Some(sequence);
            None
        } else {
            link.queue(&sequence);
            None
        };
        self.is_outdated = obstacle.is_some();
        let has_programs =
            !platform::clipboard_writers().is_empty() || platform::tmux_clipboard_writer().is_some();
        if has_programs && self.send(Errand::Write(text), link) {
            return Ok(());
        }
        obstacle.map_or(Ok(()), Err)
    }

    /// When to call `send_held`.
    pub fn held_until(&self) -> Option<Instant> {
        self.held.as_ref().and(self.last_copy_at).map(|at| at + IN_A_ROW)
    }

    pub fn send_held(&mut self, link: &mut Link) {
        if let Some(sequence) = self.held.take() {
            link.queue(&sequence);
        }
    }

    /// Starts to read the clipboard. Each call gets one answer from `take_answers`.
    pub fn read(&mut self, make: Make, link: &mut Link) {
        self.unanswered += 1;
        if self.awaiting.is_some() {
            return;
        }
        if !platform::clipboard_readers().is_empty() && self.send(Errand::Read, link) {
            self.awaiting = Some(Awaiting::Programs);
        } else {
            self.ask_terminal(make, link);
        }
    }

    fn ask_terminal(&mut self, make: Make, link: &mut Link) {
        let has_answered_before = link.pacer.round_trip().is_some();
        let cannot_tell = matches!(make, Make::GnuScreen | Make::LinuxConsole);
        if !has_answered_before || cannot_tell || self.has_refused || self.is_outdated {
            return self.answer(None);
        }
        self.send_held(link);
        link.queue(ASK_FOR_TEXT);
        let until = (make == Make::AsksBeforePasting).then(|| clock::now() + USER_PATIENCE);
        self.awaiting = Some(Awaiting::Terminal { until });
    }

    /// More of a reply has come. A large one takes long on a slow link.
    pub fn note_progress(&mut self) {
        if let Some(Awaiting::Terminal { until }) = &mut self.awaiting {
            *until = Some(clock::now() + LONGEST_COPY);
        }
    }

    /// Takes the terminal's reply.
    pub fn hear(&mut self, bytes: &[u8]) {
        if let Some(Awaiting::Terminal { .. }) = self.awaiting {
            self.answer((!bytes.is_empty()).then(|| raw::carry(bytes)));
        }
    }

    /// When to call `take_answers` even if nothing happens.
    pub fn deadline(&self, link: &Link) -> Option<Instant> {
        match self.awaiting {
            _ if !self.answers.is_empty() => Some(clock::now()),
            Some(Awaiting::Terminal { until: Some(until) }) => Some(until),
            // Once the query behind ours has been answered, no reply is due any more.
            Some(Awaiting::Terminal { .. }) => Some(link.pacer.reply_deadline().unwrap_or_else(clock::now)),
            _ => None,
        }
    }

    /// `None` stands for a clipboard that is empty or cannot be read.
    pub fn take_answers(&mut self, make: Make, link: &mut Link) -> Vec<Option<String>> {
        match self.awaiting {
            Some(Awaiting::Programs) => match self.worker.as_ref().map(|worker| worker.texts.try_recv()) {
                Some(Ok(Some(text))) => self.answer(Some(text)),
                Some(Ok(None)) => self.ask_terminal(make, link),
                _ => {}
            },
            Some(Awaiting::Terminal { .. }) if self.deadline(link).is_some_and(|at| at <= clock::now()) => {
                self.has_refused = true;
                self.answer(None);
            }
            _ => {}
        }
        std::mem::take(&mut self.answers)
    }

    fn answer(&mut self, text: Option<String>) {
        self.awaiting = None;
        self.answers.extend(std::iter::repeat_n(text, std::mem::take(&mut self.unanswered)));
    }

    /// Returns whether there is a thread to take the errand.
    fn send(&mut self, errand: Errand, link: &Link) -> bool {
        if self.worker.is_none() {
            self.worker = Worker::start(link.console.waker());
        }
        self.worker.as_ref().is_some_and(|worker| worker.errands.send(errand).is_ok())
    }
}

impl Worker {
    fn start(waker: Waker) -> Option<Self> {
        let (errands, queue) = channel();
        let (found, texts) = channel();
        let work = move || {
            for errand in queue {
                match errand {
                    Errand::Write(text) => write_by_programs(&text),
                    Errand::Read => {
                        let _ = found.send(read_by_programs());
                        waker.wake();
                    }
                }
            }
        };
        std::thread::Builder::new().name("clipboard".into()).spawn(work).ok()?;
        Some(Self { errands, texts })
    }
}

fn write_by_programs(text: &str) {
    for program in platform::clipboard_writers() {
        if run(program, Some(text.into())).is_some() {
            break;
        }
    }
    if let Some(tmux) = platform::tmux_clipboard_writer() {
        run(tmux, Some(text.into()));
    }
}

fn read_by_programs() -> Option<String> {
    let bytes = platform::clipboard_readers().into_iter().find_map(|program| run(program, None))?;
    (!bytes.is_empty()).then(|| raw::carry(&bytes))
}

/// Gives the program `input`, or else returns its output. `None` if it is missing, fails or hangs.
fn run(mut program: Command, input: Option<String>) -> Option<Vec<u8>> {
    let piped_if = |is_used| if is_used { Stdio::piped() } else { Stdio::null() };
    // A writer stays behind to serve the text, and would hold a pipe for its output open.
    program.stdin(piped_if(input.is_some())).stdout(piped_if(input.is_none())).stderr(Stdio::null());
    let mut child = program.spawn().ok()?;
    let (stdin, stdout) = (child.stdin.take(), child.stdout.take());
    let pipes = std::thread::Builder::new().spawn(move || {
        if let Some((mut stdin, input)) = stdin.zip(input) {
            stdin.write_all(input.as_bytes()).ok()?;
        }
        let mut output = Vec::new();
        if let Some(mut stdout) = stdout {
            stdout.read_to_end(&mut output).ok()?;
        }
        Some(output)
    });
    let deadline = Instant::now() + PROGRAM_PATIENCE;
    while Instant::now() < deadline {
        match child.try_wait() {
            Ok(Some(status)) if !status.success() => return None,
            Ok(Some(_)) if pipes.as_ref().is_ok_and(|pipes| pipes.is_finished()) => {
                return pipes.ok()?.join().ok()?;
            }
            _ => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    let _ = child.kill().and_then(|()| child.wait());
    None
}

fn copying_sequence(text: &str, make: Make) -> Vec<u8> {
    let sequence = format!("\x1b]52;c;{}\x07", data_encoding::BASE64.encode(text.as_bytes())).into_bytes();
    if make != Make::GnuScreen {
        return sequence;
    }
    // screen knows no OSC 52, but passes the contents of a DCS string on to the terminal outside.
    sequence.chunks(SCREEN_STRING).flat_map(|chunk| [b"\x1bP", chunk, b"\x1b\\"].concat()).collect()
}
