//! Keeps a program from running ahead of a slow link.
//!
//! SSH takes output as fast as it is written and queues it, so a write that succeeds says nothing of what the user
//! sees. But a terminal answers a query only when the query has come through that queue. The pacer puts a cheap query
//! behind the output now and then, learns the link from when the replies come, and holds output back while the link
//! is still busy. What is held back can be replaced by something newer; what has been written cannot.

mod learning;
mod queries;
mod round_trip;
mod serial;
#[cfg(test)]
mod tests;
mod writes;

use std::time::{Duration, Instant};

use queries::{PendingQuery, QUERY_BYTES, Queries, QueryKind};
use round_trip::RoundTrips;
use serial::KernelQueue;
use writes::WriteLog;

/// A length of time, or a moment counted from the pacer's start.
type Seconds = f64;

/// More is sent when the link has this much left to do, so that a late timer does not leave it idle.
const QUEUE_GOAL: Seconds = 0.010;
/// A batch costs some 15 bytes in cursor moves and its query, and over SSH a packet. Smaller ones waste too much.
const SMALLEST_BATCH: f64 = 160.0;
/// A link that has been idle for `RESTED` is given `WHOLE_FRAME` of work at once, so that single keys get whole frames.
const RESTED: Seconds = 0.050;
const WHOLE_FRAME: Seconds = 0.100;
/// While a reply is overdue, this much may be on its way, so that typing still echoes through a hiccup.
const TRICKLE: u64 = 512;
/// What may be on its way before the rate is known: about two pages.
const FIRST_WINDOW: u64 = 4096;
/// On a fast link a query follows this many bytes, which costs 0.4%. On a slow one it follows `QUERY_SPACING` of output.
const MOST_BETWEEN_QUERIES: f64 = 1024.0;
const FEWEST_BETWEEN_QUERIES: f64 = 48.0;
const QUERY_SPACING: Seconds = 0.030;
/// The time that fewer bytes take is lost in the noise of the round trip.
const SMALLEST_SAMPLE: u64 = 64;
/// A reply is late when it is this far behind its time, and some jitter more. Terminals pause so long to paint.
const TOLERANCE: Seconds = 0.040;
/// How long a late reply is waited for before a query of the other kind checks whether it was lost.
const RECHECK: Seconds = 0.250;
/// After this long without a reply that is due, the link has stalled or the terminal has stopped answering.
const SILENCE: Seconds = 5.0;
/// Input shows that the link has not stalled, for this long: time for a page at 9,600 bit/s.
const PROOF_OF_LIFE: Seconds = 3.0;

/// Learns a link's rate and round trip, and says how much may be sent now. It does no I/O and reads no clock.
///
/// In each turn of the event loop:
///
/// 1. Send no more than [`allowance`](Self::allowance), by [`Screen::refresh_within`](super::Screen::refresh_within),
///    and show the pacer every byte with [`note_sent`](Self::note_sent).
/// 2. Send what [`take_query`](Self::take_query) returns, in the same write if you can.
/// 3. Wait for input, but no longer than [`wake_at`](Self::wake_at). Offer each escape sequence that arrives to
///    [`feed`](Self::feed), before a [`Probe`](super::Probe) sees it. Tell
///    [`note_input`](Self::note_input) of the rest.
///
/// Before leaving raw mode, read replies until [`reply_deadline`](Self::reply_deadline).
///
/// A terminal that never answers is asked twice and never held back.
///
/// ```
/// use std::time::{Duration, Instant};
/// use undula::screen::Pacer;
///
/// let start = Instant::now();
/// let after = |milliseconds| start + Duration::from_millis(milliseconds);
/// let mut pacer = Pacer::new(start);
/// assert_eq!(pacer.take_query(start), Some(&b"\x1b[5n"[..]));
/// assert!(pacer.feed(b"\x1b[0n", after(20)));
///
/// // A page takes two seconds to arrive.
/// pacer.note_sent(&[b'x'; 2000], after(20));
/// assert!(pacer.take_query(after(20)).is_some());
/// assert!(pacer.feed(b"\x1b[0n", after(2040)));
/// assert_eq!(pacer.rate().map(|rate| (rate / 100.0).round()), Some(10.0));
/// assert!(pacer.allowance(after(3000)) < 200);
/// ```
#[derive(Clone, Debug)]
pub struct Pacer {
    origin: Instant,
    may_ask: bool,
    writes: WriteLog,
    queries: Queries,
    round_trips: RoundTrips,
    kernel: KernelQueue,
    /// Bytes a second, as the replies show it.
    rate: Option<f64>,
    /// The last reply came late, so the next query should also show whether one was lost.
    was_late: bool,
    /// The rate that was found when the link last proved full.
    full_at: Option<f64>,
    /// The bytes that have arrived in good time since some last came late.
    bytes_on_time: u64,
    /// `None` for a program that does not tell of its input.
    last_input_at: Option<Seconds>,
}

impl Pacer {
    /// A pacer that knows nothing yet. Send its first query before anything else, to measure the empty link.
    pub fn new(now: Instant) -> Self {
        Self {
            origin: now,
            may_ask: true,
            writes: WriteLog::default(),
            queries: Queries::default(),
            round_trips: RoundTrips::default(),
            kernel: KernelQueue::default(),
            rate: None,
            was_late: false,
            full_at: None,
            bytes_on_time: 0,
            last_input_at: None,
        }
    }

    /// A pacer that sends no queries of its own, and goes by [`note_unsent`](Self::note_unsent).
    pub fn without_queries(now: Instant) -> Self {
        Self { may_ask: false, ..Self::new(now) }
    }

    /// How many bytes may be sent now: 0 while the link is busy, and `usize::MAX` where no limit is known.
    pub fn allowance(&self, now: Instant) -> usize {
        let now = self.seconds(now);
        if self.kernel.is_full() || self.needs_reply(now) {
            return 0;
        }
        let Some(rate) = self.rate else {
            return self.kernel.rate().map_or(usize::MAX, |rate| self.batch(rate) as usize);
        };
        let backlog = self.writes.finish_time(self.writes.sent(), self.rate) - now;
        if backlog > self.queue_goal() {
            0
        } else if backlog < -RESTED {
            self.batch(rate).max(rate * WHOLE_FRAME) as usize
        } else {
            self.batch(rate) as usize
        }
    }

    /// When to look again even if no input comes. `has_more` says whether output is waiting for an allowance.
    pub fn wake_at(&self, now: Instant, has_more: bool) -> Option<Instant> {
        let now = self.seconds(now);
        let allowed_at = has_more.then(|| {
            if self.kernel.is_full() {
                now + self.kernel.time_to_drain()
            } else if self.needs_reply(now) {
                // In a stall, only input ends the wait.
                self.silent_at().map_or(now, |at| if at > now { at } else { f64::INFINITY })
            } else {
                self.writes.finish_time(self.writes.sent(), self.rate) - self.queue_goal()
            }
        });
        let earliest = [allowed_at, self.recheck_at()].into_iter().flatten().min_by(f64::total_cmp)?;
        earliest.is_finite().then(|| self.instant(earliest.max(now)))
    }

    /// Counts bytes that were written, other than those of [`take_query`](Self::take_query).
    ///
    /// If they end in a request for the device attributes, as a [`Probe`](super::Probe)'s queries do, its reply is
    /// timed too, and [`feed`](Self::feed) leaves it for whoever asked.
    pub fn note_sent(&mut self, bytes: &[u8], now: Instant) {
        let now = self.seconds(now);
        self.writes.record(bytes.len(), now);
        if bytes.ends_with(QueryKind::Attributes.bytes()) {
            self.note_query(QueryKind::Attributes, false, now);
        }
    }

    /// Takes the kernel's count of bytes that have not left yet (`TIOCOUTQ`), just before each
    /// [`allowance`](Self::allowance). A serial line has such a count; on a pseudo-terminal it is always 0.
    pub fn note_unsent(&mut self, unsent: usize, now: Instant) {
        self.kernel.observe(unsent as u64, self.writes.sent(), self.seconds(now));
    }

    /// Call this at the start, and whenever the user gives input. The pacer then waits out a stall of any length.
    ///
    /// Without it, a stalled link cannot be told from a terminal that has stopped answering, so after five seconds
    /// output goes on at the last known rate. With it, that happens only while input shows that the link is alive.
    pub fn note_input(&mut self, now: Instant) {
        self.last_input_at = Some(self.seconds(now));
    }

    /// The query to send now, if one is due. It counts as sent.
    pub fn take_query(&mut self, now: Instant) -> Option<&'static [u8]> {
        let now = self.seconds(now);
        let kind = self.due_query(now)?;
        if self.is_silent(now) {
            self.queries.write_off();
        }
        self.writes.record(kind.bytes().len(), now);
        self.note_query(kind, true, now);
        Some(kind.bytes())
    }

    /// Takes one whole escape sequence from the input. Returns whether it was the reply to a query of the pacer's.
    pub fn feed(&mut self, sequence: &[u8], now: Instant) -> bool {
        let now = self.seconds(now);
        let Some(kind) = QueryKind::answered_by(sequence) else { return false };
        match self.queries.answer(kind, now) {
            Some(query) => {
                self.learn(&query, now);
                query.is_ours
            }
            // Nobody else asks for the status, so this one had been written off.
            None => kind == QueryKind::Status,
        }
    }

    /// Whether a query is unanswered.
    pub fn is_waiting(&self) -> bool {
        self.queries.oldest().is_some()
    }

    /// The link is another one from now on, and has this round trip. A low rate is kept, as it is a safe guess.
    #[cfg(feature = "editor")]
    pub(crate) fn change_link(&mut self, round_trip: Duration, now: Instant) {
        self.round_trips = RoundTrips::default();
        self.round_trips.observe_light(round_trip.as_secs_f64(), false, self.seconds(now));
        self.rate = self.rate.filter(|&rate| rate < learning::MODEST_RATE);
        self.full_at = self.rate;
        self.bytes_on_time = 0;
        self.queries.expect_replies(self.seconds(now));
    }

    /// How many queries are unanswered, and whether one of them is not the pacer's own.
    #[cfg(feature = "editor")]
    pub(crate) fn unanswered(&self) -> (usize, bool) {
        self.queries.unanswered()
    }

    /// Until when a reply should be waited for, if one is due. Read it before leaving raw mode, or it lands in the
    /// shell. The time may have passed already.
    pub fn reply_deadline(&self) -> Option<Instant> {
        let hoped_until = self.queries.oldest()?.asked_at + SILENCE;
        Some(self.instant(self.silent_at().unwrap_or(hoped_until)))
    }

    /// The link's rate in bytes a second, once it is known. A fast link may be faster still.
    pub fn rate(&self) -> Option<f64> {
        self.rate.or(self.kernel.rate())
    }

    /// The time from a query to its reply on the idle link, once it is known.
    pub fn round_trip(&self) -> Option<Duration> {
        self.round_trips.least().map(Duration::from_secs_f64)
    }

    /// By how much a usual round trip exceeds the shortest.
    pub fn jitter(&self) -> Duration {
        Duration::from_secs_f64(self.round_trips.jitter())
    }

    fn seconds(&self, now: Instant) -> Seconds {
        now.saturating_duration_since(self.origin).as_secs_f64()
    }

    /// Rounded up, so that whatever was due at `seconds` is due at the result.
    fn instant(&self, seconds: Seconds) -> Instant {
        self.origin + Duration::from_secs_f64(seconds.max(0.0)) + Duration::from_micros(1)
    }

    fn latency(&self) -> Seconds {
        self.round_trips.least().unwrap_or(0.0)
    }

    /// Where round trips vary, a queue that is too short cannot be told from a long one, and the link would starve.
    fn queue_goal(&self) -> Seconds {
        QUEUE_GOAL + 2.0 * self.round_trips.jitter()
    }

    fn tolerance(&self) -> Seconds {
        TOLERANCE + 3.0 * self.round_trips.jitter()
    }

    /// A key's effect waits behind one batch, so a batch is a small share of what the user must wait for anyway.
    fn batch(&self, rate: f64) -> f64 {
        SMALLEST_BATCH + rate * (0.02 + 0.08 * self.latency())
    }

    fn expected_reply(&self, query: &PendingQuery) -> Seconds {
        self.writes.finish_time(query.offset, self.rate).max(query.asked_at) + self.latency()
    }

    /// When the oldest unanswered query becomes late. A terminal that has never answered is never late.
    fn overdue_at(&self) -> Option<Seconds> {
        self.queries.last_reply_at()?;
        Some(self.expected_reply(self.queries.oldest()?) + self.tolerance())
    }

    fn silent_at(&self) -> Option<Seconds> {
        let due_since = self.overdue_at()?.max(self.queries.last_reply_at()?);
        // Until the rate is known, what is on its way may be crossing a line of 2,400 bit/s.
        let crossing =
            if self.rate.is_none() { self.writes.unconfirmed().min(FIRST_WINDOW) / 240 } else { 0 };
        Some(due_since + SILENCE + crossing as f64)
    }

    fn is_silent(&self, now: Seconds) -> bool {
        let seems_alive = self.last_input_at.is_none_or(|at| now < at + PROOF_OF_LIFE);
        seems_alive && self.silent_at().is_some_and(|at| now >= at)
    }

    /// Whether only a reply can tell that the link is free, since the rate is unknown or has proved wrong.
    fn needs_reply(&self, now: Seconds) -> bool {
        let must_time_idle_link = self.may_ask && self.round_trips.is_urgent();
        let Some(overdue_at) = self.overdue_at() else { return must_time_idle_link };
        let on_its_way = self.writes.unconfirmed();
        // After one late reply, the next shows whether the rate has fallen.
        let is_stalled = (now >= overdue_at || self.was_late) && on_its_way > TRICKLE;
        // A rate that rests on few bytes may be that of a burst, so what is risked grows with what has arrived.
        let proven = if self.rate.is_some() { self.writes.sent() - on_its_way } else { 0 };
        let is_blind = on_its_way > FIRST_WINDOW + 2 * proven;
        (is_stalled || is_blind || must_time_idle_link) && !self.is_silent(now)
    }

    /// When to check whether a late reply was lost. Each check waits twice as long as the last.
    fn recheck_at(&self) -> Option<Seconds> {
        if !self.may_ask || !self.queries.has_two_kinds() {
            return None;
        }
        // Where the round trip has grown, every check is late too. Checking on checks would never end.
        if !self.queries.oldest()?.is_worth_checking && self.writes.unconfirmed() <= TRICKLE {
            return None;
        }
        let overdue_at = self.overdue_at()?;
        let waited = (self.queries.newest()?.asked_at - overdue_at).max(0.0);
        let at = overdue_at + 2.0 * waited + RECHECK;
        (!self.is_silent(at)).then_some(at)
    }

    fn due_query(&self, now: Seconds) -> Option<QueryKind> {
        if !self.may_ask {
            return None;
        }
        let unasked = self.writes.sent() - self.queries.last_offset();
        if self.queries.last_reply_at().is_none() {
            return self.queries.opening(unasked >= SMALLEST_SAMPLE);
        }
        if self.is_silent(now) {
            let has_rested = self.queries.newest().is_some_and(|query| now >= query.asked_at + SILENCE);
            return (has_rested && unasked > 0).then(|| self.queries.contrasting());
        }
        if self.recheck_at().is_some_and(|at| now >= at) {
            return Some(self.queries.contrasting());
        }
        let spacing = self.rate.map_or(f64::INFINITY, |rate| rate * QUERY_SPACING);
        let is_spaced = unasked as f64 >= spacing.clamp(FEWEST_BETWEEN_QUERIES, MOST_BETWEEN_QUERIES);
        let can_time_round_trip = self.round_trips.wants_sample() && self.queries.oldest().is_none();
        if is_spaced && self.was_late {
            Some(self.queries.contrasting())
        } else {
            (is_spaced || can_time_round_trip).then(|| self.queries.usual())
        }
    }

    fn note_query(&mut self, kind: QueryKind, is_ours: bool, now: Seconds) {
        let is_light = self.writes.unconfirmed() <= QUERY_BYTES && self.queries.oldest().is_none();
        let offset = self.writes.sent();
        let is_worth_checking = is_light || offset - self.queries.last_offset() > QUERY_BYTES;
        self.queries.push(PendingQuery {
            kind,
            is_ours,
            is_light,
            is_worth_checking,
            offset,
            asked_at: now,
            rate: self.rate,
        });
    }
}
