//! The rules of `Viewport::follow`, over texts with many repeated lines, wrapped and not.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use undula::compare::{Metric, WindowMethod};
use undula::screen::{Placement, RowDigest, Viewport, WindowCause, WindowPolicy, WindowRequest};

use crate::oracle::distance;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request is passed unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds the contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A row: which line it is part of, and which part.
type Row = (u32, u32);

fn bytes(&(line, part): &Row) -> usize {
    12 + (line * 7 + part) as usize % 50
}

/// An editor in miniature, which hands the viewport only the rows near its cursor.
struct Pane {
    rng: Rng,
    kinds: u32,
    wraps: bool,
    rows: Vec<Row>,
    cursor: usize,
    top: usize,
    height: usize,
    margin: usize,
    policy: WindowPolicy,
    viewport: Viewport,
    /// How often the last frame allocated.
    allocations: usize,
}

impl Pane {
    fn new(seed: u64, height: usize) -> Pane {
        let mut rng = Rng::with_seed(seed);
        let mut pane = Pane {
            kinds: [1, 2, 3, 8, 30, 5000][seed as usize % 6],
            wraps: rng.bool(),
            margin: rng.usize(..5).min((height - 1) / 2),
            rng,
            rows: Vec::new(),
            cursor: 0,
            top: 0,
            height,
            policy: WindowPolicy::Optimal,
            viewport: Viewport::new(),
            allocations: 0,
        };
        pane.rows = pane.lines(5 * height);
        pane.frame(WindowCause::Jump, 0..0);
        pane
    }

    /// 100 different lines, in a window of 23 rows with a margin of 3.
    fn numbered() -> Pane {
        let mut pane = Pane::new(0, 23);
        pane.rows = (0..100).map(|line| (line, 0)).collect();
        pane.margin = 3;
        pane.frame(WindowCause::Stay, 0..0);
        pane
    }

    fn lines(&mut self, count: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        for _ in 0..count {
            let line = self.rng.u32(..self.kinds);
            let parts = if self.wraps { 1 + line % 3 } else { 1 };
            rows.extend((0..parts).map(|part| (line, part)));
        }
        rows
    }

    fn frame(&mut self, cause: WindowCause, inserted: Range<usize>) -> Placement {
        let reach = if cause == WindowCause::Jump { 2 * self.height } else { self.height };
        let start = self.cursor.saturating_sub(reach);
        let near = &self.rows[start..self.rows.len().min(self.cursor + reach + 1)];
        let index = |row: usize| row.saturating_sub(start).min(near.len());
        let request = WindowRequest::new(cause, index(self.cursor), self.height)
            .top(index(self.top))
            .margin(self.margin)
            .policy(self.policy)
            .inserted(index(inserted.start)..index(inserted.end));
        let before = ALLOCATIONS.get();
        let placement = self.viewport.follow(near, |row| RowDigest::new(row, bytes(row)), &request);
        self.allocations = ALLOCATIONS.get() - before;
        self.top = start + placement.top;
        placement
    }

    fn go(&mut self, cause: WindowCause, row: usize) -> Placement {
        self.cursor = row.min(self.rows.len() - 1);
        self.frame(cause, 0..0)
    }

    /// Inserts rows before the cursor's, and leaves the cursor after them.
    fn paste(&mut self, rows: Vec<Row>) -> Range<usize> {
        let inserted = self.cursor..self.cursor + rows.len();
        self.rows.splice(self.cursor..self.cursor, rows);
        self.cursor = inserted.end;
        self.frame(WindowCause::Edit, inserted.clone());
        inserted
    }

    fn cut(&mut self, count: usize) -> Vec<Row> {
        let end = (self.cursor + count).min(self.rows.len() - 1);
        let cut = self.rows.drain(self.cursor..end).collect();
        self.frame(WindowCause::Edit, 0..0);
        cut
    }

    fn undo_cut(&mut self, rows: Vec<Row>) {
        let inserted = self.cursor..self.cursor + rows.len();
        self.rows.splice(self.cursor..self.cursor, rows);
        self.frame(WindowCause::Edit, inserted);
    }

    /// Changes a few places anywhere, and perhaps sends the cursor elsewhere, as a reload or a search does.
    fn disturb(&mut self) {
        for _ in 0..self.rng.usize(..8) {
            let start = self.rng.usize(..self.rows.len());
            let end = (start + self.rng.usize(..3)).min(self.rows.len() - 1);
            let count = self.rng.usize(..3);
            let lines = self.lines(count);
            self.rows.splice(start..end, lines);
        }
        let away = self.rng.usize(..=self.height) * self.rng.usize(..3);
        let cursor = if self.rng.bool() { self.cursor + away } else { self.cursor.saturating_sub(away) };
        self.cursor = cursor.min(self.rows.len() - 1);
    }

    fn keeps_margins_at(&self, top: usize) -> bool {
        let lowest = (self.cursor + self.margin).min(self.rows.len() - 1);
        top <= self.cursor.saturating_sub(self.margin) && lowest < top + self.height
    }

    fn least_scroll_from(&self, top: usize) -> usize {
        let tops = (0..self.rows.len()).filter(|&top| self.keeps_margins_at(top));
        tops.min_by_key(|other| other.abs_diff(top)).unwrap()
    }

    fn window(&self, top: usize) -> Vec<Option<Row>> {
        (top..top + self.height).map(|row| self.rows.get(row).copied()).collect()
    }

    /// Makes one random move, and checks it against its rule.
    fn check_a_move(&mut self) {
        let top = self.top;
        let count = self.rng.usize(..=self.height + 2);
        match self.rng.u8(..6) {
            0 | 1 => {
                let by = self.rng.isize(-3..=4);
                let placement = self.go(WindowCause::Step, self.cursor.saturating_add_signed(by));
                assert_eq!(self.top, self.least_scroll_from(top));
                assert_eq!(placement.search, None);
            }
            2 => {
                let rows = self.lines(count);
                let inserted = self.paste(rows);
                let fits = inserted.len() < self.height;
                let least = self.least_scroll_from(top);
                assert_eq!(self.top, if fits { least.min(inserted.start) } else { least });
                assert!((self.top..self.top + self.height).contains(&self.cursor));
                // The margin may have been given up, and a redraw must not take it back.
                let placed = self.top;
                self.frame(WindowCause::Stay, 0..0);
                assert_eq!(self.top, placed);
            }
            3 => {
                let was_within_margins = self.keeps_margins_at(top);
                let cut = self.cut(2 * count);
                assert_eq!(self.top, self.least_scroll_from(top));
                if was_within_margins && self.rng.bool() {
                    self.undo_cut(cut);
                    assert_eq!(self.top, top);
                }
            }
            _ => self.check_a_jump(),
        }
    }

    fn check_a_jump(&mut self) {
        let screen = self.window(self.top);
        self.disturb();
        let mut last = self.rows.len().saturating_sub(self.height);
        if self.keeps_margins_at(self.top) {
            last = last.max(self.top);
        }
        let tops: Vec<usize> = (0..=last).filter(|&top| self.keeps_margins_at(top)).collect();
        let search = self.frame(WindowCause::Jump, 0..0).search.unwrap();
        assert!(tops.contains(&self.top));

        let rank = |top: usize| {
            let mut new_rows = self.window(top);
            for row in &screen {
                if let Some(at) = new_rows.iter().position(|other| other == row) {
                    new_rows.remove(at);
                }
            }
            let new_bytes: usize = new_rows.iter().flatten().map(bytes).sum();
            (distance(&screen, &self.window(top), Metric::Levenshtein), new_bytes)
        };
        let best = tops.iter().map(|&top| rank(top)).min().unwrap();
        assert_eq!((search.positions, search.distance), (tops.len(), best.0));
        if 2 * search.distance <= self.height {
            assert_eq!(rank(self.top), best);
        }
        // With equal heights, the indel distance is twice the number of rows that are not kept.
        let keeps_half = |&top: &usize| distance(&screen, &self.window(top), Metric::Indel) <= self.height;
        assert_eq!(search.method == WindowMethod::Waves, tops.iter().any(keeps_half));
        assert_eq!(search.method == WindowMethod::Waves, search.steps > 0);
    }
}

#[test]
fn every_move_obeys_its_rule_and_allocates_nothing() {
    for (height, seeds) in [(1, 12), (2, 12), (7, 120), (24, 36), (60, 6)] {
        for seed in 0..seeds {
            let mut pane = Pane::new(seed, height);
            assert!(pane.allocations > 0, "the allocator counts");
            for index in 0..120 {
                pane.check_a_move();
                assert_eq!(pane.allocations, 0, "height {height}, seed {seed}, move {index}");
            }
        }
    }
}

#[test]
fn a_paste_does_not_hide_its_own_first_lines() {
    let mut pane = Pane::numbered();
    pane.go(WindowCause::Step, 4);
    pane.paste((200..206).map(|line| (line, 0)).collect());
    assert_eq!(pane.top, 0);
}

#[test]
fn a_long_jump_that_keeps_nothing_is_centred_and_a_short_one_scrolls() {
    let mut pane = Pane::numbered();
    pane.go(WindowCause::Jump, 60);
    assert_eq!(pane.top, 49);
    let search = pane.go(WindowCause::Jump, 78).search.unwrap();
    assert_eq!((pane.top, search.distance, search.method), (59, 20, WindowMethod::Waves));
}

#[test]
fn rewriting_every_row_leaves_the_window_alone() {
    let mut pane = Pane::numbered();
    pane.go(WindowCause::Step, 40);
    let top = pane.top;
    pane.rows = (200..300).map(|line| (line, 0)).collect();
    pane.frame(WindowCause::Jump, 0..0);
    assert_eq!(pane.top, top);
}

#[test]
fn the_other_policies_never_search() {
    for (policy, after_step, after_jump) in [(WindowPolicy::Steady, 1, 41), (WindowPolicy::Center, 9, 49)] {
        let mut pane = Pane::numbered();
        pane.policy = policy;
        pane.go(WindowCause::Step, 19);
        assert_eq!(pane.top, 0);
        pane.go(WindowCause::Step, 20);
        assert_eq!(pane.top, after_step);
        assert_eq!(pane.go(WindowCause::Jump, 60).search, None);
        assert_eq!(pane.top, after_jump);
        pane.top = 70;
        pane.go(WindowCause::Page, 71);
        assert_eq!(pane.top, 68);
    }
}

#[test]
fn no_request_is_too_odd_to_answer() {
    let mut rng = Rng::with_seed(1);
    let mut viewport = Viewport::new();
    let causes =
        [WindowCause::Stay, WindowCause::Page, WindowCause::Step, WindowCause::Edit, WindowCause::Jump];
    for _ in 0..20_000 {
        let rows: Vec<u8> = (0..rng.usize(..12)).map(|_| rng.u8(..3)).collect();
        let cause = rng.choice(causes).unwrap();
        let height = rng.usize(..8);
        let mut index = || if rng.u8(..8) == 0 { usize::MAX } else { rng.usize(..14) };
        let cursor = index();
        let request =
            WindowRequest::new(cause, cursor, height).top(index()).margin(index()).inserted(index()..index());
        let top = viewport.follow(&rows, |row| RowDigest::new(row, usize::MAX / 16), &request).top;
        assert!(top < rows.len().max(1));
        if cause != WindowCause::Stay && cursor < rows.len() {
            assert!((top..top + height.max(1)).contains(&cursor), "{request:?}");
        }
    }
}
