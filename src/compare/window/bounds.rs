//! What can be said of each window without computing its distance.
//!
//! The waves take a step for each window that they pass, and a step costs in proportion to their threshold. A
//! lower bound for each window saves on both: most windows need no visit, and the threshold can start near
//! the answer.

use crate::compare::bits::BitTable;
use crate::compare::intern::Interned;

/// One window, as far as it is known before it is weighed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prospect {
    /// Its distance from the screen is at least this.
    pub bound: usize,
    /// How many of its rows are on the screen, in any order. No script keeps more.
    pub shared: usize,
    /// What its other rows cost to send.
    pub cost: usize,
}

/// The prospects of a run of windows, and the memory to work them out in.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    /// By top.
    pub prospects: Vec<Prospect>,
    /// By symbol, how many more of it the screen has than the window.
    surplus: Vec<i32>,
    reversed: Interned,
}

impl Bounds {
    /// Makes room for a screen of `height` rows and as many windows.
    pub fn reserve(&mut self, height: usize) {
        self.prospects.clear();
        self.prospects.reserve(height + 1);
        self.surplus.clear();
        self.surplus.reserve(height + 1);
        self.reversed.reserve(height, 2 * height);
    }

    /// Bounds the windows with tops up to `last` by the rows that they share with the screen, in linear time.
    /// `text` holds the screen and the lines. A line beyond `costs` costs nothing.
    pub fn count_shared_rows(&mut self, text: &Interned, costs: &[usize], last: usize, height: usize) {
        let Interned { a: screen, b: lines, alphabet } = text;
        self.surplus.clear();
        self.surplus.resize(*alphabet, 0);
        for &row in screen {
            self.surplus[row as usize] += 1;
        }
        let cost_of = |line: usize| costs.get(line).copied().unwrap_or(0);
        let mut shared = 0;
        let mut cost = 0usize;
        let mut end = 0;
        self.prospects.clear();
        for top in 0..=last {
            while end < lines.len().min(top + height) {
                let surplus = &mut self.surplus[lines[end] as usize];
                if *surplus > 0 {
                    shared += 1;
                } else {
                    cost = cost.saturating_add(cost_of(end));
                }
                *surplus -= 1;
                end += 1;
            }
            // Each row of the longer side is either kept or the subject of an edit.
            let longer = screen.len().max(end.saturating_sub(top));
            self.prospects.push(Prospect { bound: longer - shared, shared, cost });
            if top < end {
                let surplus = &mut self.surplus[lines[top] as usize];
                *surplus += 1;
                if *surplus > 0 {
                    shared -= 1;
                } else {
                    cost = cost.saturating_sub(cost_of(top));
                }
            }
        }
    }

    /// Raises the bounds by two bit-vector scans, which heed the order of the rows. A window is no nearer than the
    /// nearest stretch of any length that ends where it does, or that starts where it does. A window as tall as
    /// the screen is then at most twice as far as its bound.
    pub fn sharpen(&mut self, text: &Interned, height: usize, bits: &mut BitTable) {
        let prospects = &mut self.prospects;
        let last_top = prospects.len() - 1;
        let lines = &text.b[..text.b.len().min(last_top + height)];
        let by_end = bits.early_substring_distances(&text.a, lines, last_top).skip(height);
        for (prospect, distance) in prospects.iter_mut().zip(by_end) {
            prospect.bound = prospect.bound.max(distance);
        }

        self.reversed.set_reversed(&text.a, lines);
        let by_start = bits.early_substring_distances(&self.reversed.a, &self.reversed.b, last_top);
        for (from_end, distance) in by_start.enumerate() {
            if let Some(prospect) = prospects.get_mut(lines.len() - from_end) {
                prospect.bound = prospect.bound.max(distance);
            }
        }
    }
}
