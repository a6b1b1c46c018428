//! What each reply teaches of the link.

use super::queries::PendingQuery;
use super::writes::RateSample;
use super::{Pacer, SMALLEST_SAMPLE, Seconds};

/// A token bucket lets a few kilobytes through at any speed. Only more than this proves that a link is fast.
const LARGEST_BURST: u64 = 8192;
/// Up to this rate a batch is small, so little is lost by trusting the rate once too often.
pub(super) const MODEST_RATE: f64 = 16_000.0;
/// Less than a page.
const SMALL_SAMPLE: u64 = 1024;
/// The least that a link is ever thought to carry, in bytes a second: 300 bit/s.
const SLOWEST_RATE: f64 = 30.0;
/// Once the link has been full, its rate rises by no more than this factor in a round trip. A batch can seem to cross
/// in no time: in the burst of a token bucket, or when the round trip that is taken off is too long.
const GREATEST_RISE: f64 = 1.25;
/// The same just after the round trip has grown. That was at first taken for a fall of the rate, which is now too low.
const GREATEST_RISE_IN_DOUBT: f64 = 2.0;
/// A link that carries so many times the rate at which it was last full is no longer the slow link that it was.
const CLEARLY_FASTER: f64 = 16.0;
/// At this rate a page takes one frame of a monitor, so no harm comes of taking a faster link for it.
const FAST_RATE: f64 = 100_000.0;

impl Pacer {
    pub(super) fn learn(&mut self, query: &PendingQuery, now: Seconds) {
        let delay = now - query.asked_at;
        let lateness = now - self.expected_reply(query);
        let has_round_trip_shrunk = self.round_trips.has_shrunk_to(delay);
        self.was_late = self.round_trips.least().is_some() && lateness > self.tolerance();
        if query.is_light {
            self.round_trips.observe_light(delay, self.was_late, now);
        } else {
            self.round_trips.observe_loaded(delay, self.was_late);
        }
        // When the query left the slowest part of the link, by the clock of its sender.
        let passed_at = now - self.latency();
        let sample = self.writes.confirm(query.offset, passed_at, self.blur());
        if has_round_trip_shrunk {
            // The earlier round trip may have included the time that a frame took to cross, so the rate is worked out
            // again. SSH often packs the first query with the first frame, and delivers a packet only when it is whole.
            let in_hindsight = self.writes.rate_in_hindsight(self.latency(), self.blur());
            self.rate = in_hindsight.map(|rate| rate.max(SLOWEST_RATE)).or(self.rate);
            self.full_at = self.rate.filter(|&rate| rate < FAST_RATE).or(self.full_at);
            if !query.is_light {
                self.round_trips.suspect(now);
            }
        } else if self.round_trips.is_measured() {
            self.learn_rate(query, sample, lateness, now);
        }
        if sample.bytes >= SMALLEST_SAMPLE {
            self.writes.keep_evidence(query.offset, now);
        }
    }

    /// Clocks and schedulers blur a short time, and the least round trip may not be the true least.
    fn blur(&self) -> Seconds {
        0.001 + 0.01 * self.latency()
    }

    fn greatest_rise(&self, rate: f64, now: Seconds) -> f64 {
        match self.full_at {
            Some(full_at) if rate > CLEARLY_FASTER * full_at => f64::INFINITY,
            Some(_) if self.round_trips.is_unsettled(now) => GREATEST_RISE_IN_DOUBT,
            Some(_) => GREATEST_RISE,
            None => f64::INFINITY,
        }
    }

    fn learn_rate(&mut self, query: &PendingQuery, sample: RateSample, lateness: Seconds, now: Seconds) {
        let found = sample.rate.max(SLOWEST_RATE);
        // What did get through is proof, however little it was.
        if let Some(rate) = self.rate.filter(|&rate| found > rate) {
            self.rate = Some(found.min(query.rate.unwrap_or(rate) * self.greatest_rise(rate, now)).max(rate));
        }
        if sample.bytes < SMALLEST_SAMPLE {
            return;
        }
        let is_hiccup = self.is_hiccup(sample);
        self.bytes_on_time = if self.was_late { 0 } else { self.bytes_on_time + sample.bytes };
        // A reply that nothing held up shows only that the link is at least so fast.
        let was_held_up = lateness > self.blur() + self.round_trips.jitter();
        match self.rate {
            None if was_held_up || found > FAST_RATE => {
                self.rate = Some(found);
                self.full_at =
                    (found < FAST_RATE && sample.bytes > SMALL_SAMPLE || self.was_late).then_some(found);
            }
            Some(rate) if found >= rate => {}
            Some(_) if self.was_late && is_hiccup => {}
            Some(_) if self.was_late => {
                self.rate = Some(found);
                self.full_at = Some(found);
                self.round_trips.suspect(now);
            }
            Some(rate) if was_held_up && self.tests_rate(sample, rate) => {
                self.rate = Some(rate + (found - rate) / 4.0);
            }
            _ => {}
        }
    }

    /// Whether a late reply would be put down to a busy terminal, a resent packet or a stall, and not to a lower rate.
    /// That is so for the first after some in good time. But if a whole page comes late, a high rate must have been
    /// proven by more than a burst.
    fn is_hiccup(&self, sample: RateSample) -> bool {
        let needs_proof = self.rate.is_some_and(|rate| rate > MODEST_RATE) && sample.bytes > SMALL_SAMPLE;
        self.bytes_on_time > if needs_proof { LARGEST_BURST } else { 0 }
    }

    /// A much smaller batch than the rate allows is held up by jitter alone.
    fn tests_rate(&self, sample: RateSample, rate: f64) -> bool {
        sample.bytes > SMALL_SAMPLE || sample.bytes as f64 >= self.batch(rate) / 2.0
    }
}
