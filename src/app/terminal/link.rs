//! The way out to the terminal: bytes wait here until there is room, and the pacer hears of each.

use std::io;
use std::time::{Duration, Instant};

use super::multiplexer::HeldReplies;
use crate::platform::{Console, SshConnection, clock};
use crate::screen::Pacer;

/// Below this many bytes a second, a page takes over a tenth of a second, and decoration is worth putting off.
const SLOW_RATE: f64 = 25_000.0;
/// The longest key in common use, such as Ctrl+Right, is this long.
const KEY_BYTES: f64 = 6.0;

/// When no input has come for this long, the frame is likely to stay. It then goes out in batches of `SETTLED_BATCH`
/// seconds, since over SSH each batch costs some 120 bytes of headers.
const SETTLED: Duration = Duration::from_millis(60);
const SETTLED_BATCH: f64 = 0.2;
/// How long the rest of a reply is waited for: from a terminal that answers, and from one that may not.
const REST_OF_REPLY: Duration = Duration::from_secs(3);
const REST_OF_DOUBTFUL_REPLY: Duration = Duration::from_millis(500);

pub struct Link {
    pub console: Console,
    pub pacer: Pacer,
    /// The `pacing` setting. Without it the pacer only listens.
    pub is_paced: bool,
    /// What the kernel had no room for.
    waiting: Vec<u8>,
    held: HeldReplies,
    /// The pacer's queries are not sent, but answered by the progress of the SSH connection.
    answers_itself: bool,
    last_input: Option<Instant>,
}

impl Link {
    pub fn new(console: Console, may_ask: bool, is_paced: bool) -> Self {
        let now = clock::now();
        let answers_itself = !may_ask && SshConnection::is_likely();
        let mut pacer = if may_ask || answers_itself { Pacer::new(now) } else { Pacer::without_queries(now) };
        pacer.note_input(now);
        Self {
            console,
            pacer,
            is_paced,
            waiting: Vec::new(),
            held: HeldReplies::default(),
            answers_itself,
            last_input: None,
        }
    }

    /// The user has pressed a key, pasted or clicked.
    pub fn note_input(&mut self) {
        self.last_input = Some(clock::now());
        self.pacer.note_input(clock::now());
    }

    pub fn last_input(&self) -> Option<Instant> {
        self.last_input
    }

    /// Offers a sequence from the terminal to the pacer. Returns whether it is known that nobody else wants it.
    pub fn take_reply(&mut self, sequence: &[u8]) -> bool {
        let is_held =
            self.is_paced && self.is_reply_due() && self.held.hold(sequence, &mut self.pacer, clock::now());
        if is_held {
            return sequence == b"\x1b[0n";
        }
        self.pacer.feed(sequence, clock::now())
    }

    /// Gives the pacer the held replies whose time has come.
    pub fn release_replies(&mut self) {
        self.held.release(&mut self.pacer, clock::now());
    }

    /// When to call `release_replies`.
    pub fn release_at(&self) -> Option<Instant> {
        self.held.next_look()
    }

    /// On leaving, only the replies that have yet to arrive are worth a wait.
    pub fn set_holding(&mut self, is_holding: bool) {
        self.held.is_on = is_holding && (self.answers_itself || SshConnection::is_behind_multiplexer());
        self.release_replies();
    }

    pub fn has_terminal_answered(&self) -> bool {
        !self.answers_itself && self.pacer.round_trip().is_some()
    }

    pub fn is_reply_due(&self) -> bool {
        self.pacer.unanswered().0 > self.held.count()
    }

    /// How long to wait for the rest of what may be the start of a reply.
    pub fn patience_for_reply(&self) -> Duration {
        let is_in_time = self.pacer.reply_deadline().is_some_and(|deadline| clock::now() < deadline);
        match (self.has_terminal_answered(), is_in_time) {
            _ if !self.is_reply_due() => Duration::ZERO,
            (true, true) => REST_OF_REPLY,
            (false, false) => Duration::ZERO,
            _ => REST_OF_DOUBTFUL_REPLY,
        }
    }

    /// The bytes go out with the next `flush`.
    pub fn queue(&mut self, bytes: &[u8]) {
        self.pacer.note_sent(bytes, clock::now());
        self.waiting.extend_from_slice(bytes);
    }

    /// Queues the pacer's query, if it has one.
    pub fn ask(&mut self) {
        if self.is_paced
            && let Some(query) = self.pacer.take_query(clock::now())
        {
            match query {
                _ if !self.answers_itself => self.waiting.extend_from_slice(query),
                b"\x1b[5n" => _ = self.take_reply(b"\x1b[0n"),
                _ => _ = self.take_reply(b"\x1b[?1c"),
            }
        }
    }

    /// Writes as much as there is room for. An error means that the terminal is gone.
    pub fn flush(&mut self) -> io::Result<()> {
        while !self.waiting.is_empty() {
            match self.console.write(&self.waiting)? {
                0 => break,
                written => drop(self.waiting.drain(..written)),
            }
        }
        Ok(())
    }

    pub fn is_blocked(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// How many bytes of a frame may be queued now.
    pub fn allowance(&mut self) -> usize {
        if self.is_blocked() {
            return 0;
        }
        if !self.is_paced {
            return usize::MAX;
        }
        let now = clock::now();
        if let Some(unsent) = self.console.unsent() {
            self.pacer.note_unsent(unsent, now);
        }
        let is_settled = self.last_input.is_none_or(|at| now >= at + SETTLED);
        let allowance = match (self.pacer.allowance(now), self.pacer.rate()) {
            (bytes @ 1.., Some(rate)) if is_settled => bytes.max((rate * SETTLED_BATCH) as usize),
            (bytes, _) => bytes,
        };
        allowance.max(self.held.take_share())
    }

    /// When the pacer has something to allow or to ask. While blocked, it is room that ends the wait.
    pub fn wake_at(&self, has_more: bool) -> Option<Instant> {
        let now = clock::now();
        let could_send = has_more && !self.is_blocked();
        if self.is_paced { self.pacer.wake_at(now, could_send) } else { could_send.then_some(now) }
    }

    pub fn is_slow(&self) -> bool {
        self.is_paced && self.pacer.rate().is_some_and(|rate| rate < SLOW_RATE)
    }

    pub fn time_for(&self, bytes: usize) -> Duration {
        self.pacer.rate().map_or(Duration::ZERO, |rate| Duration::from_secs_f64(bytes as f64 / rate))
    }

    /// The longest gap that is to be expected between two bytes of one key.
    pub fn unevenness(&self) -> Duration {
        let crossing = self.pacer.rate().map_or(0.0, |rate| KEY_BYTES / rate);
        let one_way = self.pacer.round_trip().unwrap_or_default() / 2;
        one_way + 2 * self.pacer.jitter() + Duration::from_secs_f64(crossing)
    }
}
