//! What was written and when, and what follows from that for a queue that drains at a steady rate.

use std::collections::VecDeque;

use super::Seconds;
use super::queries::QUERY_BYTES;

/// Confirmed writes are kept this long, as evidence of the rate.
const HISTORY: Seconds = 1.0;
/// Where no replies come, the oldest writes are forgotten beyond this many.
const MOST_WRITES: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Write {
    /// The stream's length before and after it.
    start: u64,
    end: u64,
    at: Seconds,
}

/// A rate in bytes a second, and how many bytes it rests on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RateSample {
    pub rate: f64,
    pub bytes: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct WriteLog {
    writes: VecDeque<Write>,
    sent: u64,
    /// The stream up to here is known to have passed the link, at `confirmed_at`.
    confirmed: u64,
    confirmed_at: Seconds,
    /// For each write before the last telling reply: the bytes from it on, and the time until that reply.
    evidence: Vec<(u64, Seconds)>,
}

impl WriteLog {
    pub fn sent(&self) -> u64 {
        self.sent
    }

    pub fn unconfirmed(&self) -> u64 {
        self.sent - self.confirmed
    }

    pub fn record(&mut self, bytes: usize, now: Seconds) {
        if bytes == 0 {
            return;
        }
        if self.writes.len() == MOST_WRITES {
            self.writes.pop_front();
        }
        let start = self.sent;
        self.sent += bytes as u64;
        self.writes.push_back(Write { start, end: self.sent, at: now });
    }

    /// When the stream up to `offset` will have passed a link of this rate. An unknown rate counts as endless.
    pub fn finish_time(&self, offset: u64, rate: Option<f64>) -> Seconds {
        let mut free_at = self.confirmed_at;
        for write in self.writes.iter().filter(|write| write.start >= self.confirmed && write.end <= offset) {
            let crossing = rate.map_or(0.0, |rate| (write.end - write.start) as f64 / rate);
            free_at = free_at.max(write.at) + crossing;
        }
        free_at
    }

    /// Keeps what a reply at `now` shows of the stream up to `offset`, in case the round trip turns out shorter.
    pub fn keep_evidence(&mut self, offset: u64, now: Seconds) {
        let before = self.writes.iter().filter(|write| write.end <= offset);
        self.evidence.clear();
        self.evidence.extend(before.map(|write| (offset - write.start, now - write.at)));
    }

    /// The rate that the kept evidence shows with this round trip.
    pub fn rate_in_hindsight(&self, round_trip: Seconds, blur: Seconds) -> Option<f64> {
        let rate = |&(bytes, time): &(u64, Seconds)| bytes as f64 / ((time - round_trip).max(0.0) + blur);
        self.evidence.iter().map(rate).max_by(f64::total_cmp)
    }

    /// Notes that the stream up to `offset` had passed at `passed_at`, and returns the rate that explains it.
    ///
    /// The link has been busy without a break since some write, and from that write on it worked at its full rate.
    /// Every other write gives a lower figure, so the highest is the rate. `blur` is added to each time.
    pub fn confirm(&mut self, offset: u64, passed_at: Seconds, blur: Seconds) -> RateSample {
        while self
            .writes
            .front()
            .is_some_and(|write| write.end <= self.confirmed && write.at < passed_at - HISTORY)
        {
            self.writes.pop_front();
        }
        let mut since_last_reply = RateSample::default();
        let mut since_writing = 0.0_f64;
        for write in self.writes.iter().filter(|write| write.end <= offset) {
            let bytes = (offset - write.start).saturating_sub(QUERY_BYTES);
            let rate_from = |start: Seconds| bytes as f64 / ((passed_at - start).max(0.0) + blur);
            since_writing = since_writing.max(rate_from(write.at));
            let rate = rate_from(write.at.max(self.confirmed_at));
            if write.start >= self.confirmed && rate > since_last_reply.rate {
                since_last_reply = RateSample { rate, bytes };
            }
        }
        self.confirmed = offset;
        self.confirmed_at = passed_at;
        // The first follows a falling rate at once, but soars when replies bunch up on their way back. The second
        // cannot soar, since nothing arrives before it was written.
        RateSample { rate: since_last_reply.rate.min(since_writing), ..since_last_reply }
    }
}
