//! The system's clipboard, by the desktop's programs where there are any and by the terminal (OSC 52) elsewhere.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::TerminalEvent;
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

/// What the worker has to tell.
enum Report {
    Text(String),
    /// No program could read the clipboard, or it is empty.
    Unreadable,
    /// The desktop still has what it had when our copy failed.
    Outdated,
    /// tmux has not taken our copy, and would answer with an older one.
    TmuxIsOutdated,
    Complaint(String),
}

/// The thread that runs the programs, one after another, so that a paste never overtakes a copy.
struct Worker {
    errands: Sender<Errand>,
    reports: Receiver<Report>,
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
    answers: Vec<TerminalEvent>,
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
        let has_answered_before = link.has_terminal_answered();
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
        if self.answers.is_empty() { self.reply_deadline(link) } else { Some(clock::now()) }
    }

    fn reply_deadline(&self, link: &Link) -> Option<Instant> {
        match self.awaiting {
            Some(Awaiting::Terminal { until: Some(until) }) => Some(until),
            // Once the query behind ours has been answered, no reply is due any more.
            Some(Awaiting::Terminal { .. }) => Some(link.pacer.reply_deadline().unwrap_or_else(clock::now)),
            _ => None,
        }
    }

    /// The answers to `read`, in which `None` stands for our own last copy, and what failing programs have said.
    pub fn take_answers(&mut self, make: Make, link: &mut Link) -> Vec<TerminalEvent> {
        while let Some(report) = self.worker.as_ref().and_then(|worker| worker.reports.try_recv().ok()) {
            match report {
                Report::Text(text) => self.answer(Some(text)),
                Report::Unreadable => self.ask_terminal(make, link),
                Report::Outdated => self.answer(None),
                Report::TmuxIsOutdated => self.is_outdated = true,
                Report::Complaint(complaint) => self.answers.push(TerminalEvent::Complaint(complaint)),
            }
        }
        if self.reply_deadline(link).is_some_and(|at| at <= clock::now()) {
            self.has_refused = true;
            self.answer(None);
        }
        std::mem::take(&mut self.answers)
    }

    fn answer(&mut self, text: Option<String>) {
        self.awaiting = None;
        let texts = std::iter::repeat_n(text, std::mem::take(&mut self.unanswered));
        self.answers.extend(texts.map(TerminalEvent::Clipboard));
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
        let (sender, reports) = channel();
        let tell = move |report| {
            let _ = sender.send(report);
            waker.wake();
        };
        std::thread::Builder::new().name("clipboard".into()).spawn(move || run_errands(queue, tell)).ok()?;
        Some(Self { errands, reports })
    }
}

fn run_errands(queue: Receiver<Errand>, tell: impl Fn(Report)) {
    // Returns what the first program that works has printed. If none does, the user hears why.
    let run_first = |programs: Vec<Command>, input: Option<&str>| {
        let mut complaint = None;
        for program in programs {
            match run(program, input.map(String::from)) {
                Ok(output) => return Some(output),
                Err(said) => complaint = complaint.or(said),
            }
        }
        tell(Report::Complaint(complaint?));
        None
    };
    let mut has_copy_failed = false;
    // What the desktop held after that. Anything else has been copied since, and is newer than our copy.
    let mut outdated_text = None;
    for errand in queue {
        match errand {
            Errand::Write(text) => {
                has_copy_failed = run_first(platform::clipboard_writers(), Some(&text)).is_none();
                let mut readers = platform::clipboard_readers().into_iter().filter(|_| has_copy_failed);
                outdated_text = readers.find_map(|reader| run(reader, None).ok());
                if let Some(tmux) = platform::tmux_clipboard_writer()
                    && run_first(vec![tmux], Some(&text)).is_none()
                {
                    tell(Report::TmuxIsOutdated);
                }
            }
            Errand::Read => match run_first(platform::clipboard_readers(), None) {
                Some(text)
                    if has_copy_failed && text == *outdated_text.get_or_insert_with(|| text.clone()) =>
                {
                    tell(Report::Outdated);
                }
                Some(text) if !text.is_empty() => tell(Report::Text(text)),
                _ => tell(Report::Unreadable),
            },
        }
    }
}

/// Gives the program `input`, or else returns its output. The error is its complaint, or `None` if it is not installed.
fn run(mut program: Command, input: Option<String>) -> Result<String, Option<String>> {
    let name = program.get_program().to_string_lossy().into_owned();
    let piped_if = |is_used| if is_used { Stdio::piped() } else { Stdio::null() };
    // A writer stays behind to serve the text, and would hold a pipe for its output open.
    program.stdin(piped_if(input.is_some())).stdout(piped_if(input.is_none())).stderr(Stdio::piped());
    let mut child = program.spawn().map_err(|_| None)?;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let complaint = in_background(move || platform::read_complaint(stderr?));
    let output = in_background(move || {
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
    let time_left = || deadline.saturating_duration_since(Instant::now());
    while !time_left().is_zero() {
        let Ok(Some(status)) = child.try_wait() else {
            std::thread::sleep(Duration::from_millis(1));
            continue;
        };
        if status.success()
            && let Ok(Some(output)) = output.recv_timeout(time_left())
        {
            return Ok(raw::carry(&output));
        }
        let complaint = complaint.recv_timeout(time_left()).ok().flatten();
        return Err(Some(format!("{name} failed: {}", complaint.unwrap_or_else(|| status.to_string()))));
    }
    let _ = child.kill().and_then(|()| child.wait());
    Err(Some(format!("{name} does not answer")))
}

/// Nothing is received if there is no thread to be had.
fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, result) = channel();
    let _ = std::thread::Builder::new().spawn(move || drop(sender.send(work())));
    result
}

fn copying_sequence(text: &str, make: Make) -> Vec<u8> {
    let sequence = format!("\x1b]52;c;{}\x07", data_encoding::BASE64.encode(text.as_bytes())).into_bytes();
    if make != Make::GnuScreen {
        return sequence;
    }
    // screen knows no OSC 52, but passes the contents of a DCS string on to the terminal outside.
    sequence.chunks(SCREEN_STRING).flat_map(|chunk| [b"\x1bP", chunk, b"\x1b\\"].concat()).collect()
}
