//! The round trip of the idle link, and how much it varies.

use std::collections::VecDeque;

use super::Seconds;

/// The least of this many samples is the round trip.
const KEPT: usize = 5;
/// Fewer samples say nothing of the jitter.
const ENOUGH: usize = 3;
/// So many late replies in a row on the idle link mean that the round trip has grown.
const LATE_TO_BELIEVE: usize = 2;
/// A round trip that was timed this recently is not worth stopping the output for.
const FRESH: Seconds = 1.0;
/// A round trip that has grown may be a queue that drains again, for this long.
const SETTLING: Seconds = 3.0;
/// A reply that beats the round trip by this share of it, and by this much, shows that the round trip has shrunk.
const MUCH_SHORTER: f64 = 0.2;
const NOTICEABLE: Seconds = 0.005;

#[derive(Clone, Debug, Default)]
pub(super) struct RoundTrips {
    samples: VecDeque<Seconds>,
    /// The idle link has been timed at least once.
    is_measured: bool,
    /// A late reply may mean a longer round trip as well as a lower rate. Only the idle link can tell.
    is_in_doubt: bool,
    is_urgent: bool,
    late_in_a_row: usize,
    last_light_at: Seconds,
    grown_at: Option<Seconds>,
}

impl RoundTrips {
    pub fn least(&self) -> Option<Seconds> {
        self.samples.iter().copied().min_by(f64::total_cmp)
    }

    /// The median less the least, which one stray sample does not move.
    pub fn jitter(&self) -> Seconds {
        if self.samples.len() < ENOUGH {
            return 0.0;
        }
        let is_upper_half = |&sample: &Seconds| {
            self.samples.iter().filter(|&&other| other <= sample).count() > self.samples.len() / 2
        };
        let median = self.samples.iter().copied().filter(is_upper_half).min_by(f64::total_cmp);
        median.zip(self.least()).map_or(0.0, |(median, least)| median - least)
    }

    pub fn is_measured(&self) -> bool {
        self.is_measured
    }

    pub fn has_shrunk_to(&self, delay: Seconds) -> bool {
        self.least().is_some_and(|least| least - delay > NOTICEABLE.max(least * MUCH_SHORTER))
    }

    /// Whether the round trip may well be shorter than `least` by now.
    pub fn is_unsettled(&self, now: Seconds) -> bool {
        self.grown_at.is_some_and(|at| now < at + SETTLING)
    }

    pub fn wants_sample(&self) -> bool {
        !self.is_measured || self.is_in_doubt || self.is_urgent || self.samples.len() < ENOUGH
    }

    /// Whether output should stop until the idle link has been timed.
    pub fn is_urgent(&self) -> bool {
        self.is_urgent
    }

    /// If the round trip has grown, as when a download fills a modem's buffer, every batch looks slow. The rate then
    /// falls until one batch crosses in each round trip, and the link is never idle for that to be found out.
    pub fn suspect(&mut self, now: Seconds) {
        self.is_urgent |= now >= self.last_light_at + FRESH;
    }

    /// Takes the time from a query to its reply on the idle link.
    pub fn observe_light(&mut self, delay: Seconds, was_late: bool, now: Seconds) {
        if !self.is_measured {
            self.samples.clear();
        }
        self.push(delay);
        self.is_measured = true;
        self.last_light_at = now;
        self.late_in_a_row = if was_late { self.late_in_a_row + 1 } else { 0 };
        if self.late_in_a_row == LATE_TO_BELIEVE {
            self.samples.drain(..self.samples.len().saturating_sub(LATE_TO_BELIEVE));
            self.late_in_a_row = 0;
            self.grown_at = Some(now);
        }
        self.is_in_doubt = self.late_in_a_row > 0;
        self.is_urgent &= self.is_in_doubt;
    }

    /// The same for a query behind other bytes, whose time is only an upper bound.
    pub fn observe_loaded(&mut self, delay: Seconds, was_late: bool) {
        self.is_in_doubt |= was_late;
        if self.least().is_none_or(|least| delay < least) {
            self.push(delay);
        }
    }

    fn push(&mut self, delay: Seconds) {
        // The old round trips would pass for jitter.
        if self.has_shrunk_to(delay) {
            self.samples.clear();
        }
        if self.samples.len() == KEPT {
            self.samples.pop_front();
        }
        self.samples.push_back(delay);
    }
}
