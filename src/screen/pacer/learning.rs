//! What each reply teaches of the link.

use super::queries::PendingQuery;
use super::writes::RateSample;
use super::{Pacer, SMALLEST_SAMPLE, Seconds};

/// One reply that is late by less than this is put down to a busy terminal or a resent packet, not to a lower rate.
const HICCUP: Seconds = 0.5;
/// The least that a link is ever thought to carry, in bytes a second: 300 bit/s.
const SLOWEST_RATE: f64 = 30.0;
/// While the round trip is unsettled, one reply raises the rate by no more than this factor.
const CAUTIOUS_RISE: f64 = 1.5;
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
            // What passed for the round trip may have been the time of bytes. SSH often packs the very first query
            // together with the first frame, and delivers a packet only when all of it has come.
            let in_hindsight = self.writes.rate_in_hindsight(self.latency(), self.blur());
            self.rate = in_hindsight.map(|rate| rate.max(SLOWEST_RATE)).or(self.rate);
            if !query.is_light {
                self.round_trips.suspect(now);
            }
        } else if self.round_trips.is_measured() {
            self.learn_rate(sample, lateness, now);
        }
        if sample.bytes >= SMALLEST_SAMPLE {
            self.writes.keep_evidence(query.offset, now);
        }
    }

    /// Clocks and schedulers blur a short time, and the least round trip may not be the true least.
    fn blur(&self) -> Seconds {
        0.001 + 0.01 * self.latency()
    }

    fn learn_rate(&mut self, sample: RateSample, lateness: Seconds, now: Seconds) {
        let found = sample.rate.max(SLOWEST_RATE);
        // What did get through is proof, however little it was.
        if let Some(rate) = self.rate.filter(|&rate| found > rate) {
            // With too long a round trip taken off, a batch seems to cross in no time at all.
            self.rate = Some(if self.round_trips.is_unsettled(now) {
                found.min(rate * CAUTIOUS_RISE)
            } else {
                found
            });
        }
        if sample.bytes < SMALLEST_SAMPLE {
            return;
        }
        // A reply that nothing held up shows only that the link is at least so fast.
        let was_held_up = lateness > self.blur() + self.round_trips.jitter();
        let is_hiccup = lateness < HICCUP && !self.was_sample_late;
        self.was_sample_late = self.was_late;
        match self.rate {
            None if was_held_up || found > FAST_RATE => self.rate = Some(found),
            Some(rate) if found >= rate => {}
            Some(_) if self.was_late && is_hiccup => {}
            Some(_) if self.was_late => {
                self.rate = Some(found);
                self.round_trips.suspect(now);
            }
            Some(rate) if was_held_up => self.rate = Some(rate + (found - rate) / 4.0),
            _ => {}
        }
    }
}
