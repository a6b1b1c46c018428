//! Lets the pacer see through tmux and GNU screen.
//!
//! A multiplexer answers a query at once, however long its own output waits for the link. Passing queries through it
//! does not work, since the replies are typed into whichever pane has the focus. But the kernel knows how much of the
//! SSH connection has arrived. So each reply is held back until all that had been written to the connection when it
//! came is acknowledged. It then comes about when the real terminal's would, and the pacer needs no second method.
//!
//! A terminal that may not be asked anything is paced the same way, by replies that we make up.

use std::collections::VecDeque;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::platform::{Delivery, SshConnection};
use crate::screen::Pacer;

/// The time that the multiplexer and sshd get to pass our output on. The kernel is asked no more often than this.
const SHORTEST_LOOK: Duration = Duration::from_millis(4);
const LONGEST_LOOK: Duration = Duration::from_millis(50);
/// The user may attach from elsewhere at any time, and nothing tells us. So while there is output, we look this often.
const SEARCH_INTERVAL: Duration = Duration::from_secs(1);
/// A queue this long is not ours alone, and waiting for its end could freeze the screen. So each time that as many
/// bytes have arrived, `OUR_SHARE` may be sent. That is a whole frame, and still lets a queue of our own drain.
const CROWDED: u64 = 8192;
const OUR_SHARE: usize = 4096;
/// The other side may put off acknowledging one last packet, by 40 to 200 ms. That would make a fast link seem slow,
/// so on a fast one this much is not waited for.
const LAST_PACKET: u64 = 1500;
/// In bytes a second. A page whose acknowledgement was put off by 100 ms still seems faster than this.
const FAST_RATE: f64 = 16_000.0;

struct HeldReply {
    bytes: Vec<u8>,
    came_at: Instant,
    /// How much had been written to the connection, once the multiplexer had had its time.
    written: Option<u64>,
}

#[derive(Default)]
pub struct HeldReplies {
    pub is_on: bool,
    connection: Option<SshConnection>,
    search: Option<JoinHandle<Option<SshConnection>>>,
    searched_at: Option<Instant>,
    has_searched: bool,
    replies: VecDeque<HeldReply>,
    next_look: Option<Instant>,
    /// What had been acknowledged when the queue was last short, or we last had our share.
    shared_at: u64,
    has_share: bool,
}

impl HeldReplies {
    pub fn count(&self) -> usize {
        self.replies.len()
    }

    /// When to call `release`.
    pub fn next_look(&self) -> Option<Instant> {
        self.next_look
    }

    /// Returns whether the sequence is a reply for the pacer, and is now held.
    pub fn hold(&mut self, sequence: &[u8], pacer: &mut Pacer, now: Instant) -> bool {
        if !self.is_on || !matches!(sequence, b"\x1b[0n" | [0x1B, b'[', b'?', .., b'c']) {
            return false;
        }
        self.follow_client(pacer, now);
        // Those that are held already must not be overtaken.
        let is_held = self.connection.is_some() || self.is_first_search() || !self.replies.is_empty();
        if is_held {
            self.replies.push_back(HeldReply { bytes: sequence.to_vec(), came_at: now, written: None });
            self.next_look = self.next_look.into_iter().chain([now + SHORTEST_LOOK]).min();
        }
        is_held
    }

    /// Gives the pacer the replies that the real terminal would have sent by now.
    pub fn release(&mut self, pacer: &mut Pacer, now: Instant) {
        if self.next_look.is_none_or(|at| self.is_on && now < at) {
            return;
        }
        self.follow_client(pacer, now);
        let is_fast = pacer.rate().is_some_and(|rate| rate > FAST_RATE);
        let due = match self.connection.as_ref().filter(|_| self.is_on).and_then(SshConnection::delivery) {
            Some(delivery) => self.count_delivered(delivery, if is_fast { LAST_PACKET } else { 0 }, now),
            None if self.is_first_search() => 0,
            None => self.replies.len(),
        };
        for reply in self.replies.drain(..due) {
            pacer.feed(&reply.bytes, now);
        }
        // A long wait need not be timed as finely.
        let interval = |oldest: &HeldReply| ((now - oldest.came_at) / 32).clamp(SHORTEST_LOOK, LONGEST_LOOK);
        self.next_look = self.replies.front().map(|oldest| now + interval(oldest));
    }

    /// The bytes that may be sent whatever the pacer says.
    pub fn take_share(&mut self) -> usize {
        if std::mem::take(&mut self.has_share) { OUR_SHARE } else { 0 }
    }

    fn count_delivered(&mut self, delivery: Delivery, leeway: u64, now: Instant) -> usize {
        let Delivery { written, acknowledged, round_trip } = delivery;
        let is_crowded = written - acknowledged > CROWDED;
        if !is_crowded || acknowledged.abs_diff(self.shared_at) >= CROWDED {
            self.shared_at = acknowledged;
            self.has_share = is_crowded;
        }
        for reply in self.replies.iter_mut().filter(|reply| now >= reply.came_at + SHORTEST_LOOK) {
            reply.written.get_or_insert(written);
        }
        // The kernel reads its two counts one after the other, so an earlier `written` can be more than ever was.
        let has_arrived = |end: u64| end.min(written) <= acknowledged + leeway;
        // A query with nothing before it leaves nothing to acknowledge, and must still take a round trip.
        let is_delivered =
            |reply: &&HeldReply| now >= reply.came_at + round_trip && reply.written.is_some_and(has_arrived);
        self.replies.iter().take_while(is_delivered).count()
    }

    /// The replies to the first frame wait for it, or the link would seem fast until the next.
    fn is_first_search(&self) -> bool {
        self.is_on && self.search.is_some() && !self.has_searched
    }

    /// Takes the result of the last search for the attached connection, and starts the next if it is due.
    fn follow_client(&mut self, pacer: &mut Pacer, now: Instant) {
        if let Some(search) = self.search.take_if(|search| search.is_finished()) {
            let found = search.join().ok().flatten();
            self.has_searched = true;
            if found != self.connection {
                let delivery = found.as_ref().and_then(SshConnection::delivery);
                pacer.change_link(delivery.map_or(Duration::ZERO, |it| it.round_trip + SHORTEST_LOOK), now);
                self.connection = found;
                // What they waited for was written to the old one.
                self.replies.iter_mut().for_each(|reply| reply.written = None);
            }
        }
        if self.search.is_none() && self.searched_at.is_none_or(|at| now >= at + SEARCH_INTERVAL) {
            self.searched_at = Some(now);
            self.search = std::thread::Builder::new().spawn(SshConnection::attached).ok();
        }
    }
}
