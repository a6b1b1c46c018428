//! A program that pages through a file, on a simulated link with a simulated clock.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Pacer;

const PAGE: usize = 1850;
const ROW: usize = 47;
const TICK: f64 = 0.001;

#[derive(Clone, Copy, PartialEq)]
enum Answers {
    All,
    AttributesOnly,
    Nothing,
}

struct Simulation {
    pacer: Pacer,
    origin: Instant,
    random: fastrand::Rng,
    now: f64,
    rate: f64,
    round_trip: f64,
    jitter: f64,
    answers: Answers,
    replies_to_lose: usize,
    is_serial: bool,
    /// The size of the token bucket: so many bytes pass at once after a rest.
    burst: f64,
    tells_of_input: bool,
    free_at: f64,
    /// When the last byte that draws anything has left the queue.
    drawn_at: f64,
    replies: VecDeque<(f64, &'static [u8])>,
    /// Bytes that the newest frame still needs.
    owed: usize,
    wake_at: Option<Instant>,
    drawing_bytes: usize,
    query_bytes: usize,
    writes: usize,
}

impl Simulation {
    fn new(bits_per_second: f64, round_trip: f64) -> Self {
        let origin = Instant::now();
        Self {
            pacer: Pacer::new(origin),
            origin,
            random: fastrand::Rng::with_seed(1),
            now: 0.0,
            rate: bits_per_second / 10.0,
            round_trip,
            jitter: 0.0,
            answers: Answers::All,
            replies_to_lose: 0,
            is_serial: false,
            burst: 0.0,
            tells_of_input: false,
            free_at: 0.0,
            drawn_at: 0.0,
            replies: VecDeque::new(),
            owed: 0,
            wake_at: None,
            drawing_bytes: 0,
            query_bytes: 0,
            writes: 0,
        }
    }

    /// Sends the first query and the first page, and lets the link come to rest.
    fn started(mut self) -> Self {
        self.turn();
        self.hold_page(1);
        self
    }

    fn instant(&self) -> Instant {
        self.origin + Duration::from_secs_f64(self.now)
    }

    fn enqueue(&mut self, bytes: usize) {
        self.free_at = self.free_at.max(self.now - self.burst / self.rate) + bytes as f64 / self.rate;
    }

    /// Moves the time at which each thing that is still queued leaves the queue.
    fn delay_queue(&mut self, new_wait: impl Fn(f64) -> f64) {
        let (now, round_trip) = (self.now, self.round_trip);
        let moved = |at: f64| if at > now { now + new_wait(at - now) } else { at };
        self.free_at = moved(self.free_at);
        self.drawn_at = moved(self.drawn_at);
        self.replies.iter_mut().for_each(|(at, _)| *at = moved(*at - round_trip) + round_trip);
    }

    /// A new page thirty times a second.
    fn flip_pages(&mut self, pages: usize, is_by_key: bool) {
        for _ in 0..pages {
            if is_by_key && self.tells_of_input {
                self.pacer.note_input(self.instant());
            }
            self.owed = PAGE;
            self.turn();
            self.run_for(1.0 / 30.0);
        }
    }

    fn turn(&mut self) {
        let now = self.instant();
        if self.is_serial {
            self.pacer.note_unsent(((self.free_at - self.now).max(0.0) * self.rate) as usize, now);
        }
        let allowance = self.pacer.allowance(now);
        if allowance > 0 && self.owed > 0 {
            let bytes = self.owed.min((allowance / ROW).max(1) * ROW);
            self.pacer.note_sent(&vec![b'x'; bytes], now);
            self.enqueue(bytes);
            self.drawn_at = self.free_at.max(self.now);
            self.owed -= bytes;
            self.drawing_bytes += bytes;
            self.writes += 1;
        }
        if let Some(query) = self.pacer.take_query(now) {
            self.query_bytes += query.len();
            self.enqueue(query.len());
            self.answer(query);
        }
        self.wake_at = self.pacer.wake_at(now, self.owed > 0);
    }

    fn answer(&mut self, query: &[u8]) {
        let reply: &[u8] = match (query, self.answers) {
            (b"\x1b[5n", Answers::All) => b"\x1b[0n",
            (b"\x1b[c", Answers::All | Answers::AttributesOnly) => b"\x1b[?62;22c",
            _ => return,
        };
        if self.replies_to_lose > 0 {
            self.replies_to_lose -= 1;
            return;
        }
        self.replies.push_back((
            self.free_at.max(self.now) + self.round_trip + self.random.f64() * self.jitter,
            reply,
        ));
    }

    /// The program gets a turn only for a reply, or at the time that the pacer named.
    fn run_for(&mut self, seconds: f64) {
        let end = self.now + seconds;
        while self.now < end {
            self.now += TICK;
            let mut is_woken = self.wake_at.is_some_and(|at| at <= self.instant());
            while let Some((_, reply)) = self.replies.pop_front_if(|&mut (at, _)| at <= self.now) {
                assert!(self.pacer.feed(reply, self.instant()));
                is_woken = true;
            }
            if is_woken {
                self.turn();
            }
        }
    }

    /// Returns the seconds from the last key to its finished page, as the user sees them.
    fn hold_page(&mut self, keys: usize) -> f64 {
        self.flip_pages(keys - 1, true);
        let last_key = self.now;
        self.flip_pages(1, true);
        while self.owed > 0 || !self.replies.is_empty() || self.now < self.free_at + 1.0 {
            assert!(self.now < last_key + 300.0, "the page never came");
            self.run_for(0.1);
        }
        self.drawn_at + self.round_trip - last_key
    }

    /// One round trip and one page.
    fn limit(&self) -> f64 {
        self.round_trip + PAGE as f64 / self.rate
    }

    #[track_caller]
    fn keeps_up(&mut self) {
        let behind = self.hold_page(55);
        let allowed = 1.3 * self.limit() + 2.0 * self.jitter + 0.01;
        assert!(behind <= allowed, "{behind} s behind at {} B/s and {} s", self.rate, self.round_trip);
    }

    #[track_caller]
    fn knows_the_link(&self) {
        let rate = self.pacer.rate().unwrap();
        assert!((rate / self.rate - 1.0).abs() < 0.15, "{rate} for {}", self.rate);
        let round_trip = self.pacer.round_trip().unwrap().as_secs_f64();
        assert!((round_trip - self.round_trip).abs() < 0.005 + 5.0 / self.rate, "{round_trip}");
    }
}

#[test]
fn a_held_key_ends_within_a_round_trip_and_a_page() {
    for bits_per_second in [2_400.0, 9_600.0, 64_000.0, 256_000.0, 1e6] {
        for round_trip in [0.002, 0.02, 0.1, 0.3, 1.2] {
            let mut link = Simulation::new(bits_per_second, round_trip).started();
            if link.rate * round_trip > 100_000.0 {
                // So much is risked only once the link has carried more than a burst.
                link.hold_page(10);
            }
            link.keeps_up();
            if bits_per_second <= 64_000.0 {
                link.knows_the_link();
            }
        }
    }
}

#[test]
fn a_key_held_from_the_very_start_does_not_flood_the_link() {
    let mut link = Simulation::new(9_600.0, 0.02);
    link.turn();
    assert!(link.hold_page(150) < 3.0 * link.limit());
}

#[test]
fn a_first_query_that_arrives_with_the_first_frame_does_not_hide_the_rate() {
    for bits_per_second in [9_600.0, 64_000.0] {
        let mut link = Simulation::new(bits_per_second, 0.02);
        link.turn();
        link.owed = PAGE;
        link.turn();
        link.replies[0].0 = link.replies[1].0;
        link.run_for(15.0);
        link.knows_the_link();
    }
}

#[test]
fn a_fast_link_gets_whole_frames_and_few_queries() {
    for round_trip in [0.0, 0.05, 0.3] {
        let mut link = Simulation::new(1e8, round_trip).started();
        // It takes a few round trips to show that the speed is more than a burst.
        link.hold_page(20);
        let before = link.writes;
        link.hold_page(100);
        assert_eq!(link.writes - before, 100);
        assert!(link.query_bytes * 200 < link.drawing_bytes);
    }
}

#[test]
fn a_hiccup_does_not_make_a_fast_link_slow() {
    let mut link = Simulation::new(1e8, 0.001).started();
    link.hold_page(5);
    link.free_at = link.now + 0.3;
    link.hold_page(1);
    link.hold_page(1);
    assert_eq!(link.writes, 8);
}

#[test]
fn small_frames_on_a_fast_and_uneven_link_do_not_slow_the_next_pages() {
    for round_trip in [0.02, 0.1, 0.3] {
        let mut link = Simulation { jitter: 0.02, ..Simulation::new(1e8, round_trip) }.started();
        for key in 0..200 {
            // Now and then a packet is sent again.
            link.free_at = link.now + if key % 50 == 20 { 0.25 } else { 0.0 };
            link.owed = 2 * ROW;
            link.turn();
            link.run_for(0.3);
        }
        assert!(link.hold_page(1) < round_trip + 0.1);
        assert!(link.hold_page(1) < round_trip + 0.01);
    }
}

#[test]
fn the_burst_of_a_token_bucket_is_not_taken_for_the_rate() {
    for (bits_per_second, burst) in
        [(32_000.0, 1600.0), (64_000.0, 1600.0), (64_000.0, 4000.0), (256_000.0, 4000.0)]
    {
        for round_trip in [0.001, 0.05, 0.3] {
            for keys in (30..90).step_by(7) {
                let mut link = Simulation { burst, ..Simulation::new(bits_per_second, round_trip) }.started();
                let behind = link.hold_page(keys);
                let context = format!("{bits_per_second} bit/s, burst {burst}, {round_trip} s, {keys} keys");
                // The bucket hides a rate that is too high until it is empty, and the replies take long to say so.
                let hidden = if round_trip > 0.1 { 1.5 * burst / link.rate } else { 0.0 };
                assert!(behind < 1.5 * link.limit() + hidden + 0.05, "{behind} s behind at {context}");
            }
        }
    }
}

#[test]
fn when_the_rate_falls_under_a_held_key_only_what_was_on_its_way_is_waited_for() {
    for round_trip in [0.002, 0.02, 0.1, 0.3] {
        for keys_after in [5, 20, 60, 150] {
            let mut link = Simulation::new(1e6, round_trip).started();
            link.flip_pages(40, true);
            link.rate /= 50.0;
            link.delay_queue(|wait| 50.0 * wait);
            // The fall cannot show until a reply is overdue.
            let pages_on_their_way = ((round_trip + 0.08) * 30.0).ceil();
            let left = pages_on_their_way * PAGE as f64 / link.rate - keys_after as f64 / 30.0;
            let behind = link.hold_page(keys_after);
            assert!(
                behind < left.max(0.0) + 1.4 * link.limit(),
                "{behind} s at {round_trip} s, {keys_after} keys"
            );
        }
    }
}

#[test]
fn a_long_stall_is_waited_out_and_leaves_no_queue() {
    for (bits_per_second, round_trip) in [(64_000.0, 0.02), (64_000.0, 0.3), (1e7, 0.05)] {
        let mut link =
            Simulation { tells_of_input: true, ..Simulation::new(bits_per_second, round_trip) }.started();
        link.flip_pages(60, false);
        link.free_at = link.free_at.max(link.now) + 30.0;
        link.flip_pages(900, false);
        let back_at = link.now;
        link.run_for(10.0);
        let behind = link.drawn_at + round_trip / 2.0 - back_at;
        assert!(link.owed == 0 && behind < 1.5, "{behind} s at {bits_per_second} bit/s and {round_trip} s");
        link.keeps_up();
    }
}

#[test]
fn keys_are_answered_on_a_terminal_that_has_stopped_answering() {
    let mut link = Simulation { tells_of_input: true, ..Simulation::new(64_000.0, 0.1) }.started();
    link.answers = Answers::Nothing;
    assert!(link.hold_page(200) < 1.3 * link.limit());
    link.run_for(60.0);
    link.keeps_up();
}

#[test]
fn uneven_round_trips_do_not_starve_the_link() {
    for bits_per_second in [9_600.0, 64_000.0, 1e7] {
        let mut link = Simulation { jitter: 0.06, ..Simulation::new(bits_per_second, 0.15) }.started();
        (0..5).for_each(|_| link.keeps_up());
    }
}

#[test]
fn it_follows_a_rate_or_round_trip_that_changes() {
    let mut link = Simulation::new(1e7, 0.02).started();
    for (rate, round_trip) in [
        (960.0, 0.02),
        (6400.0, 0.02),
        (6400.0, 0.4),
        (1500.0, 0.4),
        (12_000.0, 0.05),
        (1e6, 0.02),
        (1e6, 1.0),
        (960.0, 1.0),
        (960.0, 0.02),
    ] {
        let was_fast = link.rate * link.round_trip > 50_000.0;
        link.rate = rate;
        link.round_trip = round_trip;
        // What was sent before the change could be noticed is past recall, but that is a few pages of the 55.
        let behind = link.hold_page(55);
        assert!(
            behind < 6.0 * link.limit() || was_fast,
            "{behind} s behind at {rate} B/s and {round_trip} s"
        );
        link.keeps_up();
        if rate < 20_000.0 {
            link.knows_the_link();
        }
    }
}

#[test]
fn replies_that_queue_behind_a_held_key_do_not_make_the_link_seem_fast() {
    for keys in (30..150).step_by(7) {
        let mut link = Simulation::new(9_600.0, 0.02).started();
        // Over SSH, each key is a packet of some 40 bytes, and thirty a second are more than this line carries.
        for _ in 0..keys {
            link.owed = PAGE;
            link.round_trip += 0.012;
            link.turn();
            link.run_for(1.0 / 30.0);
        }
        while link.round_trip > 0.03 {
            link.round_trip -= 0.01;
            link.owed = PAGE;
            link.turn();
            link.run_for(0.01);
            assert!(
                link.free_at < link.now + 1.0,
                "{} s are queued after {keys} keys",
                link.free_at - link.now
            );
        }
    }
}

#[test]
fn a_lost_reply_costs_a_moment_and_leaves_no_trace() {
    for lost in 1..=3 {
        let mut link = Simulation::new(64_000.0, 0.1).started();
        link.replies_to_lose = lost;
        assert!(link.hold_page(55) < link.limit() + 1.0);
        link.keeps_up();
        link.knows_the_link();
        assert_eq!(link.pacer.reply_deadline(), None);
    }
}

#[test]
fn a_terminal_without_the_status_query_is_paced_by_its_attributes() {
    let mut link = Simulation { answers: Answers::AttributesOnly, ..Simulation::new(9_600.0, 0.1) }.started();
    link.hold_page(1);
    link.keeps_up();
    link.knows_the_link();
    link.replies_to_lose = 1;
    link.hold_page(55);
    link.run_for(10.0);
    link.hold_page(1);
    link.keeps_up();
}

#[test]
fn a_terminal_that_never_answers_is_asked_twice_and_never_held_back() {
    let mut link = Simulation { answers: Answers::Nothing, ..Simulation::new(64_000.0, 0.3) }.started();
    link.hold_page(55);
    assert_eq!((link.writes, link.query_bytes, link.wake_at), (56, 7, None));
    assert!(link.pacer.reply_deadline().unwrap() < link.instant());
}

#[test]
fn a_terminal_that_stops_answering_keeps_its_last_rate_until_it_answers_again() {
    let mut link = Simulation::new(64_000.0, 0.1).started();
    link.answers = Answers::Nothing;
    assert!(link.hold_page(55) < 6.0);
    link.keeps_up();
    assert_eq!(link.wake_at, None);
    link.answers = Answers::All;
    link.run_for(10.0);
    link.hold_page(1);
    link.rate = 2000.0;
    link.hold_page(55);
    link.knows_the_link();
}

#[test]
fn the_kernels_count_paces_a_serial_line_without_a_query() {
    for bits_per_second in [9_600.0, 115_200.0] {
        let mut link = Simulation { is_serial: true, ..Simulation::new(bits_per_second, 0.0) };
        link.pacer = Pacer::without_queries(link.origin);
        link.hold_page(2);
        link.keeps_up();
        assert_eq!(link.query_bytes, 0);
        assert!((link.pacer.rate().unwrap() / link.rate - 1.0).abs() < 0.1);
    }
}

#[test]
fn the_reply_to_a_probe_is_timed_and_left_for_the_probe() {
    let start = Instant::now();
    let mut pacer = Pacer::new(start);
    pacer.note_sent(b"\x1b[>c\x1b[c", start);
    assert!(!pacer.feed(b"\x1b[A", start));
    assert!(!pacer.feed(b"\x1b[?62c", start + Duration::from_millis(250)));
    assert_eq!(pacer.round_trip(), Some(Duration::from_millis(250)));
}
