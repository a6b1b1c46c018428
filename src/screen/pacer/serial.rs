//! The kernel's queue in front of a serial line, which can be watched without the terminal's help.

use super::Seconds;

/// The queue counts as empty below this, or below `LOW_TIME` of output: what a UART holds itself.
const LOW_BYTES: f64 = 32.0;
const LOW_TIME: Seconds = 0.010;
/// The count falls in steps of a UART's or a USB packet's size, so a rate needs several of them.
const SMALLEST_SAMPLE: u64 = 64;
/// Nothing tells when the count falls, so it is looked at within these bounds.
const SHORTEST_LOOK: Seconds = 0.002;
const LONGEST_LOOK: Seconds = 0.050;

/// A look at a queue that was not empty.
#[derive(Clone, Copy, Debug)]
struct QueueSample {
    sent: u64,
    left: u64,
    at: Seconds,
}

#[derive(Clone, Debug, Default)]
pub(super) struct KernelQueue {
    unsent: u64,
    earlier: Option<QueueSample>,
    rate: Option<f64>,
}

impl KernelQueue {
    pub fn rate(&self) -> Option<f64> {
        self.rate
    }

    pub fn is_full(&self) -> bool {
        self.unsent as f64 > self.low_mark()
    }

    pub fn time_to_drain(&self) -> Seconds {
        let excess = self.unsent as f64 - self.low_mark();
        self.rate.map_or(SHORTEST_LOOK, |rate| (excess / rate).clamp(SHORTEST_LOOK, LONGEST_LOOK))
    }

    fn low_mark(&self) -> f64 {
        self.rate.map_or(LOW_BYTES, |rate| LOW_BYTES.max(rate * LOW_TIME))
    }

    /// `sent` is all that was ever written.
    pub fn observe(&mut self, unsent: u64, sent: u64, now: Seconds) {
        self.unsent = unsent;
        let left = sent.saturating_sub(unsent);
        // While bytes of the earlier look still wait, the line has been busy throughout.
        if let Some(earlier) = self.earlier.filter(|earlier| left < earlier.sent) {
            let carried = left.saturating_sub(earlier.left);
            if carried < SMALLEST_SAMPLE || now <= earlier.at {
                return;
            }
            self.rate = Some(carried as f64 / (now - earlier.at));
        }
        self.earlier = (unsent > 0).then_some(QueueSample { sent, left, at: now });
    }
}
