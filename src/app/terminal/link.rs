//! The way out to the terminal: bytes wait here until there is room, and the pacer hears of each.

use std::io;
use std::time::{Duration, Instant};

use crate::platform::{Console, clock};
use crate::screen::Pacer;

/// Below this many bytes a second, a page takes over a tenth of a second, and decoration is worth putting off.
const SLOW_RATE: f64 = 25_000.0;
/// The longest key in common use, such as Ctrl+Right, is this long.
const KEY_BYTES: f64 = 6.0;

pub struct Link {
    pub console: Console,
    pub pacer: Pacer,
    /// The `pacing` setting. Without it the pacer only listens.
    pub is_paced: bool,
    /// What the kernel had no room for.
    waiting: Vec<u8>,
}

impl Link {
    pub fn new(console: Console, may_ask: bool, is_paced: bool) -> Self {
        let now = clock::now();
        let pacer = if may_ask { Pacer::new(now) } else { Pacer::without_queries(now) };
        Self { console, pacer, is_paced, waiting: Vec::new() }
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
            self.waiting.extend_from_slice(query);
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
        self.pacer.allowance(now)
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
